"""Flat charts for lines and areas, with the keep-out zones drawn on them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats
from ...base.errors import InputError
from ...grounds.base import Ground
from ...grounds.chart import Chart, EarthChart, PlaneChart
from ...grounds.keep_out import KeepOut
from ...grounds.obstacles import Obstacles
from .sweeps import polygons_of

#: The share of an area that its passes cover.
COVERED = 0.995
# Metres. Mission files round positions to about a centimetre.
_HAIR_ON_EARTH, _CLEARANCE_ON_EARTH = 0.02, 0.05


class Atlas:
    """Makes a sheet for each feature, since one chart is true to scale only near its middle."""

    def __init__(self, ground: Ground, outlines: Sequence[Floats], swath: float) -> None:
        self.geographic, self.swath = ground.geographic, swath
        self.margin, self.obstacles = 0.0, None
        if isinstance(ground, KeepOut):
            positions = np.concatenate([ground.positions, *outlines])
            self.margin = ground.margin
            self.obstacles = Obstacles(
                ground.zones, self.margin, positions, geographic=self.geographic
            )
            self.grown = shapely.STRtree(shapely.get_parts(self.obstacles.grown))
            self.solids = shapely.STRtree(self.obstacles.solids)

    def sheet(self, outlines: Sequence[Floats], name: str) -> Sheet:
        positions = np.concatenate(outlines)
        chart: Chart = EarthChart(positions) if self.geographic else PlaneChart(positions)
        if not chart.shows(positions).all():
            raise InputError(f"{name} must lie within 8,000 km of the middle")
        return Sheet(self, chart, positions)


class Sheet:
    def __init__(self, atlas: Atlas, chart: Chart, positions: Floats) -> None:
        self._atlas, self.chart, self._positions = atlas, chart, positions
        self._exact: dict[tuple[float, ...], Floats] = {}
        size = float(np.ptp(chart.spots(positions), axis=0).max())
        rounding = 1e-13 * float(np.abs(positions).max())
        #: Spots this near are one.
        self.hair = _HAIR_ON_EARTH if atlas.geographic else max(1e-7 * size, rounding)
        #: What a pass keeps from an edge that it may not cross, so that rounding cannot matter.
        self.clearance = (
            _CLEARANCE_ON_EARTH + atlas.margin / 100 if atlas.geographic else 10 * self.hair
        )
        if atlas.obstacles:
            self.clearance += 20 * atlas.obstacles.hair

    def spots(self, positions: Floats, *, remember: bool = False) -> Floats:
        """With `remember`, these come back from `positions` to the last digit."""
        spots = self.chart.spots(positions)
        if remember:
            self._exact.update(zip(map(tuple, spots.tolist()), positions, strict=True))
        return spots

    def positions(self, spots: Floats) -> Floats:
        positions = self.chart.positions(spots)
        if self._exact:
            keys = map(tuple, spots.tolist())
            return np.array([self._exact.get(*pair) for pair in zip(keys, positions, strict=True)])
        return positions

    @cached_property
    def zones(self) -> Any:
        return self._near(self._atlas.solids) if self._atlas.obstacles else shapely.Polygon()

    @cached_property
    def margins(self) -> Any:
        """The zones with their margin."""
        return self._near(self._atlas.grown) if self._atlas.obstacles else shapely.Polygon()

    @cached_property
    def barred(self) -> Any:
        """Where no pass is laid."""
        barred = self.margins.buffer(self.clearance, join_style="mitre", mitre_limit=1.5)
        shapely.prepare(barred)
        return barred

    def _near(self, tree: Any) -> Any:
        """What a tree on the zones' chart has of this sheet. Both keep straight lines straight."""
        assert self._atlas.obstacles
        theirs = self._atlas.obstacles.chart
        spots = theirs.spots(self._positions)
        rim = (3 * self._atlas.swath + 10 * self.clearance) * theirs.stretch(self._positions)
        window = shapely.box(*spots.min(axis=0) - rim, *spots.max(axis=0) + rim)
        found = shapely.intersection(tree.geometries[tree.query(window)], window)
        moved = shapely.transform(polygons_of(found), lambda at: self.spots(theirs.positions(at)))
        return shapely.union_all(shapely.make_valid(moved)) if len(moved) else shapely.Polygon()


def mended(polygons: Sequence[Sequence[Floats]], sheet: Sheet) -> tuple[Any, bool]:
    """All that the outer rings enclose, less the holes, and whether any was faulty."""
    parts, is_faulty = [], False
    for rings in polygons:
        outer, *holes = (sheet.spots(ring) for ring in rings)
        if min(map(len, rings)) >= 4 and (polygon := shapely.Polygon(outer, holes)).is_valid:
            parts.append(polygon)
        else:
            is_faulty = True
            parts.append(
                _enclosed(outer).difference(
                    shapely.union_all([shapely.Polygon(), *map(_enclosed, holes)])
                )
            )
    whole = shapely.union_all(parts)
    pieces = [part for part in polygons_of(whole) if part.area > sheet.hair * part.length / 2]
    return shapely.MultiPolygon(pieces), is_faulty or len(pieces) < len(polygons_of(whole))


def _enclosed(ring: Floats) -> Any:
    """Also where it winds twice, which the usual repair would make a hole."""
    if len(ring) < 4:
        return shapely.Polygon()
    faces = shapely.get_parts(shapely.polygonize([shapely.node(shapely.LineString(ring))]))
    tails, heads = (at[:, 0] + 1j * at[:, 1] for at in (ring[:-1], ring[1:]))
    inside = [
        face
        for face, (x, y) in zip(
            faces, shapely.get_coordinates(shapely.point_on_surface(faces)), strict=True
        )
        if abs(np.angle((heads - complex(x, y)) * np.conj(tails - complex(x, y))).sum()) > 1
    ]
    return shapely.union_all([shapely.Polygon(), *inside])

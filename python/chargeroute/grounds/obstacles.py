"""Zones and their margin as polygons on a chart, and where places stand among them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.errors import InputError, import_optional
from .chart import Chart, EarthChart, PlaneChart, circle, outline
from .zone import Zone

shapely = import_optional("shapely", "geo", "keeping out of zones")

CIRCLE_SIDES = 32
_TRUE_CIRCLE_SIDES = 1024
# In outlines of the zone. With a wider margin, its corners are lost in rounding.
_WIDEST_MARGIN = 1e9
# Corners on one line enclose this little, for the length of their outline, by rounding alone.
_SLIVER = 1e-14
# A margin's corner is cut off square, just outside the arc: two bends, where an arc takes many.
_CORNERS = {"join_style": "mitre", "mitre_limit": 1.02}


class Obstacles:
    """What may not be entered: `solids` has each zone, and `grown` them all with their margin.

    The solid of a zone to stay inside is the rest of the chart.
    """

    def __init__(
        self, zones: Sequence[Zone], margin: float, positions: Floats, *, geographic: bool
    ) -> None:
        self.geographic = geographic
        self.chart: Chart = EarthChart(positions) if geographic else PlaneChart(positions)
        if not self.chart.shows(positions).all():
            raise InputError(
                "with keep-out zones, all places must lie within 8,000 km of their middle"
            )
        self.spots = self.chart.spots(positions)
        self.numbers: list[int] = []
        self.solids: list[Any] = []
        self.margins: list[float] = []
        grown = []
        for number, zone in enumerate(zones):
            shown = self.chart.shows(outline(zone, CIRCLE_SIDES, geographic=geographic))
            if not shown.any() and not zone.inclusion:
                continue
            if not shown.all():
                raise InputError(f"zone {number + 1} reaches over 8,000 km from the places")
            solid, wide, stretched = self._shapes(number, zone, margin)
            self.numbers.append(number)
            self.solids.append(solid)
            self.margins.append(stretched)
            grown.append(wide)
        self.grown = shapely.union_all(grown)
        reach = np.abs(np.concatenate([self.spots, shapely.get_coordinates(self.grown)])).max()
        #: A length that is far too small to matter, and far above the error of rounding.
        self.hair = 1e-9 * float(reach)

    def _shapes(self, number: int, zone: Zone, margin: float) -> tuple[Any, Any, float]:
        """A zone without and with its margin, and the margin as the chart measures it."""
        edge = outline(zone, _TRUE_CIRCLE_SIDES, geographic=self.geographic)
        holes = [self.chart.spots(np.array(hole)) for hole in zone.holes]
        drawn = shapely.make_valid(shapely.Polygon(self.chart.spots(edge), holes))
        if drawn.area <= _SLIVER * drawn.length**2:
            raise InputError(f"zone {number + 1} has no area")
        area = shapely.union_all([part for part in shapely.get_parts(drawn) if part.area])
        stretched = margin * self.chart.stretch(edge)
        if stretched > _WIDEST_MARGIN * area.length:
            raise InputError(f"zone {number + 1} is too small for a margin of {margin:g}")
        # Grown by less than rounding can show, a zone may vanish.
        stretched = stretched if stretched > _SLIVER * area.length else 0.0
        if zone.radius is None:
            wide = area.buffer(-stretched if zone.inclusion else stretched, **_CORNERS)
        else:
            around = (zone.radius + margin) / math.cos(math.pi / CIRCLE_SIDES)
            radius = max(zone.radius - margin, 0) if zone.inclusion else around
            ring = circle(np.array(zone.points), radius, CIRCLE_SIDES, geographic=self.geographic)
            wide = shapely.Polygon(self.chart.spots(ring) if radius else None)
        if not zone.inclusion:
            return area, wide, stretched
        everything = shapely.multipoints(np.concatenate([self.spots, self.chart.spots(edge)]))
        frame = everything.envelope.buffer(math.sqrt(area.area), join_style="mitre")
        return frame.difference(area), frame.difference(wide), stretched

    def are_in_the_way(self) -> bool:
        hull = shapely.multipoints(self.spots).convex_hull
        return not self.grown.is_empty and bool(hull.distance(self.grown) <= self.hair)

    def rings(self) -> list[Floats]:
        """The outlines and holes of `grown`, each with the zone on its left and no spot twice."""
        rings = []
        for polygon in shapely.get_parts(self.grown):
            for number, ring in enumerate(shapely.get_rings(polygon)):
                spots = shapely.get_coordinates(ring)
                spots = spots[1:][(spots[1:] != spots[:-1]).any(axis=1)]
                rings.append(spots if ring.is_ccw == (number == 0) else spots[::-1])
        return rings

    def enclosed(self) -> NDArray[np.int64]:
        """The places that are in `grown`, or on its edge."""
        shapely.prepare(self._outside)
        return np.flatnonzero(shapely.intersects_xy(self._outside, *self.spots.T))

    @cached_property
    def _outside(self) -> Any:
        return self.grown.buffer(4 * self.hair, join_style="mitre")

    @cached_property
    def _tree(self) -> Any:
        return shapely.STRtree(self.solids)

    def breach(self, place: int) -> tuple[int, float | None] | None:
        """A zone whose margin the place is in, and how far it is from that zone: None if inside."""
        point = shapely.Point(self.spots[place])
        near = self._tree.query(point, "dwithin", max(self.margins) + self.hair).tolist()
        breaches = []
        for index in sorted(near):
            solid = self.solids[index]
            if solid.contains(point) and solid.boundary.distance(point) > self.hair:
                return self.numbers[index], None
            if (gap := solid.distance(point)) < self.margins[index] - self.hair:
                breaches.append((gap, self.numbers[index]))
        return min(breaches)[::-1] if breaches else None

    def way_out(self, place: int) -> Floats | None:
        """The nearest spot outside `grown`, unless the line there would cross a zone."""
        line = shapely.shortest_line(shapely.Point(self.spots[place]), self._outside.boundary)
        spot: Floats = shapely.get_coordinates(line)[-1]
        crossed = self._tree.query(line, "intersects").tolist()
        inside = sum(self.solids[index].intersection(line).length for index in crossed)
        return spot if inside <= 4 * self.hair else None

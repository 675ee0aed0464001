"""Open ground with zones to keep out of, or to stay inside: legs bend by the shortest way."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from ..base import limits, units
from ..base.arrays import LARGEST_NUMBER, Floats, Places
from ..base.errors import InputError, warn_about
from . import points as open_ground
from .base import Ground
from .obstacles import CIRCLE_SIDES, Obstacles
from .pace import Pace
from .points import Points
from .routed import Routed, flat_positions, spelled
from .zone import Zone, zone_from_json

#: Metres, in latitude and longitude: satellite positions are not exact, and autopilots cut corners.
DEFAULT_MARGIN = 5.0
_MOST_TABULATED = 2000


class Layout(NamedTuple):
    """The core's nodes: the places, the ways out of margins, and the rings round the zones."""

    spots: Floats
    positions: Floats
    entrances: list[int | None]
    ring_sizes: list[int]
    obstructed: dict[int, str]


class KeepOut(Routed):
    """A place within the margin is obstructed, unless it is among the `excused`.

    Places added later are excused, as a robot may have drifted there. So are all, if the margin is
    only the default.
    """

    points: Points
    positions: Floats
    zones: tuple[Zone, ...]
    margin: float
    excused: frozenset[int]
    #: Whether ways are searched for one by one, where a table of them all would be large.
    spares_table: bool = False

    def __init__(
        self, points: Points, zones: Sequence[Zone], margin: float, excused: Iterable[int] = ()
    ) -> None:
        if points.metric not in ("euclidean", "geodesic"):
            raise InputError(f"keep-out zones cannot be used with the {points.metric} metric")
        if points.rounding != "none":
            raise InputError("keep-out zones cannot be used with rounding: set rounding to none")
        if not 0 <= margin <= LARGEST_NUMBER:
            raise InputError(f"margin must be zero or more, not {margin:g}")
        limits.ZONE_CORNERS.enforce(sum(map(_count_corners, zones)))
        self._set(
            points=points,
            positions=flat_positions(points.positions, "positions"),
            zones=tuple(_checked(zone, n + 1, points.geographic) for n, zone in enumerate(zones)),
            margin=float(margin),
            excused=frozenset(map(int, excused)),
            geographic=points.geographic,
            speed=points.speed,
            unit=points.unit,
            wind=points.wind,
        )

    def __len__(self) -> int:
        return len(self.points)

    def _at_pace(self, pace: Pace) -> KeepOut:
        points = self.points.paced(pace)
        return self._with(points=points, speed=pace.speed, acceleration=pace.acceleration, unit="s")

    @cached_property
    def _obstacles(self) -> Obstacles:
        return Obstacles(self.zones, self.margin, self.positions, geographic=self.geographic)

    @cached_property
    def _is_open(self) -> bool:
        """Whether no leg comes near a zone, so that no table of times is needed."""
        return not self._obstacles.are_in_the_way()

    @property
    def _is_on_demand(self) -> bool:
        return self.spares_table and len(self) > _MOST_TABULATED

    @cached_property
    def _layout(self) -> Layout:
        if not self._is_on_demand:
            limits.MATRIX.enforce(len(self), "with keep-out zones among the places")
        obstacles = self._obstacles
        spots, positions = [obstacles.spots], [self.positions]
        entrances: list[int | None] = list(range(len(self)))
        obstructed = {}
        for place in obstacles.enclosed().tolist():
            entrances[place] = None
            breach = obstacles.breach(place)
            may_leave = breach is None or (breach[1] is not None and place in self.excused)
            if not may_leave or (spot := obstacles.way_out(place)) is None:
                obstructed[place] = f"at {spelled(self.positions[place])} {self._word(breach)}"
                continue
            entrances[place] = len(self) + len(spots) - 1
            is_on_edge = math.dist(spot, obstacles.spots[place]) < 100 * obstacles.hair
            spots.append(spot[None])
            positions.append(
                self.positions[[place]] if is_on_edge else obstacles.chart.positions(spot[None])
            )
        rings = obstacles.rings()
        return Layout(
            np.concatenate(spots + rings),
            np.concatenate([*positions, *map(obstacles.chart.positions, rings)]),
            entrances,
            list(map(len, rings)),
            obstructed,
        )

    def _word(self, breach: tuple[int, float | None] | None) -> str:
        if breach is None:
            return "is hemmed in by the margins of keep-out zones"
        number, gap = breach
        stays_inside = self.zones[number].inclusion
        name = f"{'inclusion' if stays_inside else 'keep-out'} zone {number + 1}"
        if gap is None:
            return f"is {'outside' if stays_inside else 'inside'} {name}"
        gap_text, margin = (
            units.show(one, "m" if self.unit else None) for one in (gap, self.margin)
        )
        return f"is {gap_text} from the edge of {name}, within the margin of {margin}"

    def obstructed(self) -> dict[int, str]:
        return {} if self._is_open else dict(self._layout.obstructed)

    def build_ways(self) -> _core.Ways:
        spots, positions, entrances, ring_sizes, _ = self._layout
        straight = self.points.at(positions).travel
        return _core.Ways.round_zones(
            straight, spots, entrances, ring_sizes, self._obstacles.hair, self._is_on_demand
        )

    @cached_property
    def ways(self) -> _core.Ways:
        return self.build_ways()

    def open_ways(self) -> tuple[Points, _core.Ways | None]:
        """The open ground among the core's nodes, and the ways through them if any is bent."""
        if self._is_open:
            return self.points, None
        return self.points.at(self._layout.positions), self.ways

    def trace(self, nodes: Places) -> Floats:
        return self._layout.positions[nodes]

    def build_travel(self) -> _core.Travel:
        return self.points.travel if self._is_open else super().build_travel()

    def legs(self, origins: Places, destinations: Places) -> Floats:
        if self._is_open:
            return self.points.legs(origins, destinations)
        return super().legs(origins, destinations)

    def paths(self, origins: Places, destinations: Places) -> list[Floats]:
        if self._is_open:
            return self.points.paths(origins, destinations)
        return super().paths(origins, destinations)

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        if self._is_open:
            return self.points.lengths(origins, destinations)
        if self.wind == open_ground.CALM:
            return super().lengths(origins, destinations)
        return self.lengths_along_ways(origins, destinations)

    def take(self, places: Places) -> KeepOut:
        excused = np.flatnonzero(np.isin(places, list(self.excused)))
        return self._among(self.points.take(places), excused)

    def _among(self, points: Points, excused: Iterable[int]) -> KeepOut:
        return self._with(
            points=points, positions=points.positions, excused=frozenset(map(int, excused))
        )

    def extend(self, locations: Sequence[Any]) -> KeepOut:
        points = self.points.extend(locations)
        return self._among(points, self.excused).excusing(range(len(self), len(points)))

    def excusing(self, places: range) -> KeepOut:
        """The same ground, on which these places may be within the margin."""
        obstacles = self._obstacles
        breaches = {
            at: obstacles.breach(at) for at in obstacles.enclosed().tolist() if at in places
        }
        near = [at for at, breach in breaches.items() if breach and breach[1] is not None]
        warn_about(
            "places within the margin of a zone are reached by the shortest line through it",
            map(spelled, self.positions[near]),
        )
        return self._among(self.points, [*self.excused, *near]) if near else self

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": "keep_out",
            "points": self.points.to_json(),
            "margin": self.margin,
            "excused": sorted(self.excused),
            "zones": [asdict(zone) for zone in self.zones],
        }


def from_json(data: dict[str, Any]) -> KeepOut:
    zones = tuple(map(zone_from_json, data["zones"]))
    return KeepOut(open_ground.from_json(data["points"]), zones, data["margin"], data["excused"])


def around(points: Points, avoid: Any, *, margin: float | None = None) -> Ground:
    """`avoid` lists zones: each a `Zone`, rows of positions, or a shapely or GeoJSON polygon."""
    if hasattr(avoid, "__geo_interface__") or isinstance(avoid, Mapping | Zone):
        avoid = [avoid]
    if isinstance(avoid, str) or not isinstance(avoid, Iterable):
        raise InputError(f"avoid must be a list of polygons, not {avoid!r:.60}")
    zones = [zone for given in avoid for zone in _as_zones(given, points.geographic)]
    if not zones or not len(points):
        return points
    if margin is None and points.geographic:
        return KeepOut(points, zones, DEFAULT_MARGIN).excusing(range(len(points)))
    return KeepOut(points, zones, margin or 0.0)


def _as_zones(given: Any, geographic: bool) -> Iterator[Zone]:
    shape = getattr(given, "__geo_interface__", given)
    if isinstance(shape, Zone):
        yield shape
    elif not isinstance(shape, Mapping):
        yield Zone(_ring(shape, "each polygon of avoid", geographic))
    elif parts := shape.get("features") or shape.get("geometries"):
        for part in parts:
            yield from _as_zones(part, geographic)
    elif shape.get("type") == "Feature":
        yield from _as_zones(shape.get("geometry"), geographic)
    elif shape.get("type") in ("Polygon", "MultiPolygon"):
        # These have x first, which is the longitude.
        axes = [1, 0] if geographic else [0, 1]
        rings = shape.get("coordinates", ())
        for polygon in filter(len, [rings] if shape["type"] == "Polygon" else rings):
            outer, *holes = (
                _ring(open_ground.as_positions(ring, "avoid")[:, axes], "avoid", geographic)
                for ring in polygon
            )
            yield Zone(outer, holes=tuple(holes))
    else:
        raise InputError(f"avoid takes polygons, not a {shape.get('type')}")


def _ring(points: object, name: str, geographic: bool) -> tuple[tuple[float, float], ...]:
    return tuple(map(tuple, flat_positions(points, name, geographic=geographic).tolist()))


def _count_corners(zone: Zone) -> int:
    """A ring may end on its first corner again, which counts once."""
    if zone.radius is not None:
        return CIRCLE_SIDES
    rings = (ring for ring in (zone.points, *zone.holes) if len(ring))
    return sum(len(ring) - np.array_equal(ring[0], ring[-1]) for ring in rings)


def _checked(zone: Zone, number: int, geographic: bool) -> Zone:
    outer, *holes = (_ring(one, f"zone {number}", geographic) for one in (zone.points, *zone.holes))
    if zone.radius is not None:
        if len(outer) != 1 or holes or not 0 < zone.radius <= LARGEST_NUMBER:
            raise InputError(
                f"zone {number} is a circle, and needs one centre and a radius above 0"
            )
    elif any(len(set(ring)) < 3 for ring in (outer, *holes)):
        raise InputError(f"zone {number} needs at least three corners")
    return replace(zone, points=outer, holes=tuple(holes))

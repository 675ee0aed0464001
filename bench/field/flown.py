"""What makes flown paths a valid plan for lines and areas. This never imports chargeroute."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import shapely

from ..judge import Invalid, Score

Point = tuple[float, float]
Segment = tuple[Point, Point]
#: In metres, and in seconds.
TOLERANCE = 0.01
LEAST_COVERED = 0.995


class Flown(NamedTuple):
    """The segments of each trip, and those among them on which the payload works."""

    trips: list[list[Segment]]
    working: list[Segment]

    @classmethod
    def from_geojson(cls, collection: dict[str, Any]) -> Flown:
        def of_kind(kind: str) -> list[list[Segment]]:
            shapes = (one for one in collection["features"] if one["properties"]["kind"] == kind)
            return [segments(one["geometry"]["coordinates"]) for one in shapes]

        return cls(of_kind("trip"), [segment for one in of_kind("pass") for segment in one])


def segments(path: Iterable[Sequence[float]]) -> list[Segment]:
    return [(a, b) for a, b in pairwise((x, y) for x, y, *_ in path) if a != b]


@dataclass(frozen=True, kw_only=True)
class Survey:
    """Trips begin and end on docks. A plan's figure is the seconds of all its trips."""

    docks: Sequence[Point]
    lines: Sequence[Segment] = ()
    areas: Sequence[shapely.Geometry] = ()
    swath: float = 0
    keep_out: shapely.Geometry = field(default_factory=shapely.Polygon)
    battery: float
    speed: float
    work_speed: float
    #: The air's velocity. It cannot be combined with an acceleration.
    wind: Point = (0, 0)
    #: The robot stops at each end of each segment.
    acceleration: float = math.inf

    def score(self, flown: Flown) -> Score:
        """Raises `Invalid` if the paths are no plan."""
        to_work = Counter(flown.working)
        durations = [self._fly(trip, to_work) for trip in flown.trips if trip]
        if +to_work:
            raise Invalid("a pass is no part of a trip")
        if self.lines:
            self._require_lines(flown.working)
        if self.areas:
            self._require_areas(flown.working)
        inside = self.keep_out.buffer(-TOLERANCE)
        shapely.prepare(inside)
        if any(inside.intersects(shapely.MultiLineString(trip)) for trip in flown.trips):
            raise Invalid("a trip crosses a keep-out zone")
        return Score(len(durations), sum(durations))

    def _fly(self, trip: list[Segment], to_work: Counter[Segment]) -> float:
        for end in (trip[0][0], trip[-1][1]):
            if all(math.dist(end, dock) > TOLERANCE for dock in self.docks):
                raise Invalid(f"a trip starts or ends at {end}, where there is no dock")
        duration = 0.0
        for segment in trip:
            duration += self._seconds(
                segment, self.work_speed if to_work[segment] > 0 else self.speed
            )
            to_work[segment] -= 1
        if duration > self.battery + TOLERANCE:
            raise Invalid(f"a trip takes {duration:.1f} s, and the battery lasts {self.battery:g}")
        return duration

    def _seconds(self, segment: Segment, airspeed: float) -> float:
        start, end = (complex(*point) for point in segment)
        length = abs(end - start)
        # Turned so that its real part is the tailwind, and the other the crosswind.
        wind = complex(*self.wind) * length / (end - start)
        speed = wind.real + math.sqrt(airspeed**2 - wind.imag**2)
        if length < speed**2 / self.acceleration:
            return 2 * math.sqrt(length / self.acceleration)
        return length / speed + speed / self.acceleration

    def _require_lines(self, working: list[Segment]) -> None:
        wanted, worked = shapely.MultiLineString(self.lines), shapely.MultiLineString(working)
        # Where two lines lie on each other, only the lengths show that both were flown.
        if worked.length < wanted.length - 0.1 or not worked.buffer(TOLERANCE).covers(wanted):
            raise Invalid("a line is not flown from end to end")

    def _require_areas(self, working: list[Segment]) -> None:
        centres = [shapely.LineString(segment) for segment in working]
        strips = shapely.STRtree(shapely.buffer(centres, self.swath / 2, cap_style="square"))
        for number, area in enumerate(self.areas, 1):
            swept = shapely.union_all(strips.geometries[strips.query(area)])
            if (share := swept.intersection(area).area / area.area) < LEAST_COVERED:
                raise Invalid(f"only {share:.2%} of area {number} is covered")

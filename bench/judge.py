"""What makes walks a valid plan. This shares no code with chargeroute, and never imports it."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import NamedTuple

#: Rounded lengths are whole tenths, so the judge adds integers and needs no tolerance.
TENTHS = 10

#: For each rule of rounding, the tenths in a leg with this squared length.
ROUNDINGS = {
    "none": lambda square: TENTHS * math.sqrt(square),
    "nearest": lambda square: TENTHS * int(math.sqrt(square) + 0.5),
    "up": lambda square: TENTHS * math.ceil(math.sqrt(square)),
    "tenths": lambda square: math.isqrt(int(square * TENTHS**2)),
}


class Invalid(Exception):
    """A walk breaks a rule."""


class Score(NamedTuple):
    #: Under the objective `robots`, the robots that set out.
    trips: int
    #: One robot's travel, without service. For a fleet, the makespan: its slowest robot's time.
    length: float


@dataclass(frozen=True)
class Instance:
    """Every place that is no depot must be served, and each robot come back to where it began."""

    places: Mapping[str, Sequence[float]]
    depots: Sequence[str]
    battery: float
    rounding: str
    #: What serving a task takes from the battery.
    service: Mapping[str, float] = field(default_factory=dict)
    #: The depot to start at, or None if any will do.
    start: str | None = None
    robots: int = 1
    #: The time of each stop between two trips.
    recharge_time: float = 0
    #: Where given, these are the only legs that exist.
    legs: Collection[tuple[str, str]] | None = None

    @property
    def tasks(self) -> list[str]:
        depots = frozenset(self.depots)
        return [place for place in self.places if place not in depots]

    def score(self, *walks: Sequence[str]) -> Score:
        """Raises `Invalid` if the walks are no plan. A hop between two depots counts as a trip."""
        if len(walks) > self.robots:
            raise Invalid(f"{len(walks)} robots set out, and there are {self.robots}")
        self._require_all_tasks_once(chain(*walks))
        routes = list(map(self._score_route, walks))
        return Score(sum(route.trips for route in routes), max(route.length for route in routes))

    def _score_route(self, walk: Sequence[str]) -> Score:
        self._require_round_trip(walk)
        travels = [self._travel_within_battery(trip) for trip in self._trips(walk)]
        length = sum(travels) / TENTHS
        if self.robots > 1:
            length += sum(self.service.get(place, 0) for place in walk)
            length += self.recharge_time * len(travels[1:])
        return Score(len(travels), length)

    def _require_all_tasks_once(self, stops: Iterator[str]) -> None:
        waiting, depots = set(self.tasks), frozenset(self.depots)
        for place in stops:
            if place not in self.places:
                raise Invalid(f"there is no place {place!r}")
            if place not in waiting and place not in depots:
                raise Invalid(f"task {place} is served twice")
            waiting.discard(place)
        if waiting:
            raise Invalid(f"{len(waiting)} of {len(self.tasks)} tasks are left out")

    def _require_round_trip(self, walk: Sequence[str]) -> None:
        starts = self.depots if self.start is None else [self.start]
        if not walk or walk[0] not in starts:
            raise Invalid(f"the walk must start at {self.start or 'a depot'}")
        if walk[-1] != walk[0]:
            raise Invalid(f"the walk ends at {walk[-1]}, not back at {walk[0]}")

    def _trips(self, walk: Sequence[str]) -> Iterator[Sequence[str]]:
        depots = frozenset(self.depots)
        landings = [at for at, place in enumerate(walk) if place in depots]
        return (walk[first : last + 1] for first, last in pairwise(landings))

    def _travel_within_battery(self, trip: Sequence[str]) -> float:
        for leg in pairwise(trip) if self.legs is not None else ():
            if leg not in self.legs:
                raise Invalid(f"there is no leg from {leg[0]} to {leg[1]}")
        rounded, points = ROUNDINGS[self.rounding], [self.places[place] for place in trip]
        travel = sum(rounded((x - u) ** 2 + (y - v) ** 2) for (x, y), (u, v) in pairwise(points))
        energy = travel + sum(round(TENTHS * self.service.get(place, 0)) for place in trip)
        if energy > round(TENTHS * self.battery):
            raise Invalid(
                f"the trip from {trip[0]} by {trip[1]} takes {energy / TENTHS:g}, "
                f"and the battery holds {self.battery:g}"
            )
        return travel

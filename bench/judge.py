"""What makes a walk a valid plan. This shares no code with chargeroute, and never imports it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

#: Every case's lengths are whole tenths, so the judge adds integers and needs no tolerance.
TENTHS = 10

#: For each rule of rounding, the tenths in a leg with this squared length.
ROUNDINGS = {
    "nearest": lambda square: TENTHS * int(math.sqrt(square) + 0.5),
    "up": lambda square: TENTHS * math.ceil(math.sqrt(square)),
    "tenths": lambda square: math.isqrt(int(square * TENTHS**2)),
}


class Invalid(Exception):
    """A walk breaks a rule."""


class Score(NamedTuple):
    trips: int
    #: Travel alone, without service.
    length: float


@dataclass(frozen=True)
class Instance:
    """One robot must serve every place that is no depot, and come back to where it began."""

    places: Mapping[str, Sequence[float]]
    depots: Sequence[str]
    battery: float
    rounding: str
    #: What serving a task takes from the battery.
    service: Mapping[str, float] = field(default_factory=dict)
    #: The depot to start at, or None if any will do.
    start: str | None = None

    @property
    def tasks(self) -> list[str]:
        depots = frozenset(self.depots)
        return [place for place in self.places if place not in depots]

    def score(self, walk: Sequence[str]) -> Score:
        """Raises `Invalid` if the walk is no plan. A hop between two depots counts as a trip."""
        self._require_all_tasks_once(walk)
        self._require_round_trip(walk)
        travels = [self._travel_within_battery(trip) for trip in self._trips(walk)]
        return Score(len(travels), sum(travels) / TENTHS)

    def _require_all_tasks_once(self, walk: Sequence[str]) -> None:
        waiting, depots = set(self.tasks), frozenset(self.depots)
        for place in walk:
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

    def _travel_within_battery(self, trip: Sequence[str]) -> int:
        rounded, points = ROUNDINGS[self.rounding], [self.places[place] for place in trip]
        travel = sum(rounded((x - u) ** 2 + (y - v) ** 2) for (x, y), (u, v) in pairwise(points))
        energy = travel + sum(round(TENTHS * self.service.get(place, 0)) for place in trip)
        if energy > round(TENTHS * self.battery):
            raise Invalid(
                f"the trip from {trip[0]} by {trip[1]} takes {energy / TENTHS:g}, "
                f"and the battery holds {self.battery:g}"
            )
        return travel

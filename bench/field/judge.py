"""What makes routes among points a valid plan. This never imports chargeroute."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..judge import Invalid, Score

#: Of the battery and of the capacity as a share, and of the clock as a time.
TOLERANCE = 1e-6


class Task(NamedTuple):
    service: float = 0
    load: float = 0
    earliest: float = 0
    latest: float = math.inf
    value: float = 0


class Charger(NamedTuple):
    """The time from empty to each of some levels. It is straight between them."""

    levels: Sequence[float] = (0,)
    times: Sequence[float] = (0,)

    def time(self, level: float, target: float) -> float:
        began, ended = np.interp([level, target], self.levels, self.times)
        return float(ended - began)


class Vehicle(NamedTuple):
    battery: float = math.inf
    #: Energy for a unit of distance.
    consumption: float = 1
    speed: float = 1
    capacity: float = math.inf


class Trip(NamedTuple):
    stops: Sequence[str]
    #: The share of a full battery that it leaves with. It counts only where charges are partial.
    charge: float = 1


@dataclass
class Tally:
    """A robot's state along its route, and what it has spent."""

    level: float
    load: float = 0
    clock: float = 0
    distance: float = 0
    driving: float = 0
    charging: float = 0


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Robots leave full and as early as they can. Only travel uses energy."""

    distance: Callable[[str, str], float]
    tasks: Mapping[str, Task]
    start: str
    #: If it is not the start.
    end: str | None = None
    chargers: Mapping[str, Charger] = field(default_factory=dict)
    refills: Collection[str] = ()
    #: One for each robot, or with `any_number` the one that all are like.
    vehicles: Sequence[Vehicle] = (Vehicle(),)
    any_number: bool = False
    partial: bool = False
    shift: float = math.inf
    most_trips: float = math.inf
    #: `travel` and `robots` count distance, and `time` driving and charging.
    objective: str = "travel"

    def score(self, *routes: Sequence[Trip]) -> Score:
        """Raises `Invalid` if the routes, of which each robot has one, are no plan."""
        vehicles = self.vehicles * len(routes) if self.any_number else self.vehicles
        if len(routes) > len(vehicles):
            raise Invalid(f"{len(routes)} robots set out, and there are {len(vehicles)}")
        served = self._served(routes)
        tallies = [self._drive(*pair) for pair in zip(routes, vehicles, strict=False) if pair[0]]
        count = len(tallies) if self.objective == "robots" else sum(map(len, routes))
        if self.objective == "value":
            return Score(count, sum(self.tasks[task].value for task in served))
        if self.objective == "time":
            return Score(count, sum(tally.driving + tally.charging for tally in tallies))
        return Score(count, sum(tally.distance for tally in tallies))

    def _served(self, routes: Sequence[Sequence[Trip]]) -> Collection[str]:
        visits = Counter(stop for route in routes for trip in route for stop in trip.stops[1:-1])
        for stop, count in visits.items():
            if stop not in self.tasks:
                raise Invalid(f"{stop} is inside a trip, and is no task")
            if count > 1:
                raise Invalid(f"task {stop} is served twice")
        if len(visits) < len(self.tasks) and self.objective != "value":
            missing = len(self.tasks) - len(visits)
            raise Invalid(f"{missing} of {len(self.tasks)} tasks are left out")
        return visits

    def _drive(self, route: Sequence[Trip], vehicle: Vehicle) -> Tally:
        end = self.end or self.start
        if (route[0].stops[0], route[-1].stops[-1]) != (self.start, end):
            raise Invalid(f"a route must start at {self.start} and end at {end}")
        if len(route) > self.most_trips:
            raise Invalid(f"a route has {len(route)} trips, and may have {self.most_trips}")
        tally = Tally(vehicle.battery)
        for before, trip in pairwise([None, *route]):
            if before:
                self._stop(before.stops[-1], trip, vehicle, tally)
            for here, there in pairwise(trip.stops):
                self._move(here, there, vehicle, tally)
                if there in self.tasks:
                    self._serve(there, vehicle, tally)
        if tally.clock > self.shift + TOLERANCE:
            raise Invalid(f"a route ends at {tally.clock:g}, after the shift of {self.shift:g}")
        return tally

    def _stop(self, depot: str, following: Trip, vehicle: Vehicle, tally: Tally) -> None:
        if following.stops[0] != depot:
            raise Invalid(f"a trip ends at {depot}, and the next starts at {following.stops[0]}")
        if depot not in self.chargers and depot not in self.refills:
            raise Invalid(f"a route stops at {depot}, which neither recharges nor refills")
        if depot in self.refills:
            tally.load = 0
        if depot in self.chargers:
            share = min(following.charge, 1) if self.partial else 1
            target = max(tally.level, share * vehicle.battery)
            stay = self.chargers[depot].time(tally.level, target)
            tally.level = target
            tally.clock += stay
            tally.charging += stay

    def _move(self, here: str, there: str, vehicle: Vehicle, tally: Tally) -> None:
        distance = 0 if here == there else self.distance(here, there)
        if distance == math.inf:
            raise Invalid(f"there is no leg from {here} to {there}")
        tally.distance += distance
        tally.driving += distance / vehicle.speed
        tally.clock += distance / vehicle.speed
        tally.level -= distance * vehicle.consumption
        if tally.level < -TOLERANCE * vehicle.battery:
            raise Invalid(f"the battery runs flat between {here} and {there}")

    def _serve(self, name: str, vehicle: Vehicle, tally: Tally) -> None:
        task = self.tasks[name]
        if tally.clock > task.latest + TOLERANCE:
            raise Invalid(f"task {name} is reached at {tally.clock:g}, after {task.latest:g}")
        tally.clock = max(tally.clock, task.earliest) + task.service
        tally.load += task.load
        if tally.load > vehicle.capacity * (1 + TOLERANCE):
            raise Invalid(f"the load is over the capacity at task {name}")


def on_plane(places: Mapping[str, Sequence[float]]) -> Callable[[str, str], float]:
    return lambda here, there: math.dist(places[here], places[there])

"""One robot's route, its trips, and their timeline."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Places
from ..base.errors import counted
from ..base.frozen import Frozen
from ..problem import Problem


class Timeline(NamedTuple):
    """A route in numbers. A trip's launch is counted on its first leg."""

    ends: Places  # Where in the walk each trip begins, and the last one ends.
    legs: Floats
    arrivals: Floats
    departures: Floats
    battery_left: Floats  # On arrival.
    fees: float


def _timeline(problem: Problem, places: Places, charge: float) -> Timeline:
    tasks, depots = len(problem.tasks), len(problem.depots)
    is_task = places < tasks
    is_end = ~is_task
    is_end[[0, -1]] = True
    ends = np.flatnonzero(is_end)
    legs = problem.ground.legs(places[:-1], places[1:])
    moving = legs + problem.launch * (is_end[:-1] & (places[:-1] != places[1:]))
    stays = np.zeros(len(places))
    stays[is_task] = problem.service[places[is_task]]

    used = np.concatenate([[0.0], np.cumsum(moving + stays[:-1] * problem.service_drain)])
    trip_of_leg = np.cumsum(is_end[:-1]) - 1
    left = np.empty(len(places))
    left[0] = problem.battery * charge
    in_hand = np.where(trip_of_leg == 0, left[0], problem.battery)
    with np.errstate(invalid="ignore"):  # An invalid plan may take a missing leg.
        left[1:] = in_hand - (used[1:] - used[ends[trip_of_leg]])
        stops = ends[1:-1][places[ends[1:-1]] < tasks + depots]
        at = places[stops] - tasks
        missing = problem.battery - left[stops]
        stays[stops] = problem.recharge_time[at] + problem.recharge_rate[at] * missing
    arrivals = np.concatenate([[0.0], np.cumsum(moving + stays[:-1])])
    departures = arrivals + stays
    for array in (ends, legs, arrivals, departures, left):
        array.flags.writeable = False
    return Timeline(ends, legs, arrivals, departures, left, float(problem.fee[at].sum()))


class Route(Frozen):
    """One robot's trips, in order. The clock starts at zero."""

    problem: Problem
    robot: int
    places: Places

    def __init__(self, problem: Problem, robot: int, places: Places) -> None:
        self._set(problem=problem, robot=robot, places=places)

    @cached_property
    def timeline(self) -> Timeline:
        return _timeline(self.problem, self.places, self.problem.fleet[self.robot].charge)

    @cached_property
    def walk(self) -> tuple[str, ...]:
        """The ids in order, depots included. A robot that stays home has only its depot."""
        return tuple(map(self.problem.ids.__getitem__, self.places.tolist()))

    @cached_property
    def trips(self) -> tuple[Trip, ...]:
        return tuple(Trip(self, number) for number in range(len(self.timeline.ends) - 1))

    @property
    def travel(self) -> float:
        """Time on the move alone."""
        return float(self.timeline.legs.sum())

    @property
    def distance(self) -> float | None:
        """Metres over the ground, where the problem has units."""
        return _distance(self.problem, self.places)

    @property
    def duration(self) -> float:
        return float(self.timeline.arrivals[-1])

    @property
    def cost(self) -> float:
        return self.duration + self.timeline.fees

    @property
    def recharges(self) -> int:
        return max(len(self.timeline.ends) - 2, 0)

    def __repr__(self) -> str:
        trips = counted(len(self.timeline.ends) - 1, "trip")
        return f"<Route: {trips}, {self.problem.show(self.duration)}>"


class Trip(Frozen):
    """From one depot to the next. Arrays have an entry for each of `stops`, both ends included."""

    route: Route
    number: int

    def __init__(self, route: Route, number: int) -> None:
        self._set(route=route, number=number)

    @cached_property
    def _span(self) -> slice:
        first, last = self.route.timeline.ends[self.number : self.number + 2].tolist()
        return slice(first, last + 1)

    @property
    def places(self) -> Places:
        return self.route.places[self._span]

    @property
    def stops(self) -> tuple[str, ...]:
        return self.route.walk[self._span]

    @property
    def tasks(self) -> tuple[str, ...]:
        return self.stops[1:-1]

    @property
    def start(self) -> str:
        return self.stops[0]

    @property
    def end(self) -> str:
        return self.stops[-1]

    @property
    def is_top_up(self) -> bool:
        """Whether the robot only stays on its depot to recharge, and never sets out."""
        return len(self.places) == 2 and self.start == self.end

    @property
    def arrivals(self) -> Floats:
        """When the robot reaches each stop. The first entry is when it sets out."""
        times = self.route.timeline.arrivals[self._span].copy()
        times[0] = self.route.timeline.departures[self._span.start]
        return times

    @property
    def departures(self) -> Floats:
        """When the robot leaves each stop, served or recharged."""
        return self.route.timeline.departures[self._span]

    @property
    def battery_left(self) -> Floats:
        """The travel time in hand on reaching each stop, reserve included."""
        left = self.route.timeline.battery_left[self._span].copy()
        if self.number > 0:
            left[0] = self.route.problem.battery
        return left

    @property
    def travel(self) -> float:
        return float(self.route.timeline.legs[self._span][: len(self.places) - 1].sum())

    @property
    def distance(self) -> float | None:
        return _distance(self.route.problem, self.places)

    @property
    def duration(self) -> float:
        """From setting out to arriving, without the recharge that follows."""
        return float(self.route.timeline.arrivals[self._span.stop - 1] - self.departures[0])

    @property
    def recharge_duration(self) -> float:
        """How long the robot then stays at the trip's last depot."""
        return float(self.departures[-1] - self.route.timeline.arrivals[self._span.stop - 1])

    @property
    def margin(self) -> float:
        """The battery left above the reserve at the end."""
        problem = self.route.problem
        left = float(self.route.timeline.battery_left[self._span.stop - 1])
        margin = left - problem.battery * problem.reserve
        return 0.0 if abs(margin) <= min(1e-9 * problem.battery, 0.5) else margin

    def paths(self) -> list[Floats]:
        """The real path of each leg, as positions with both of its ends."""
        return self.route.problem.ground.paths(self.places[:-1], self.places[1:])

    def __repr__(self) -> str:
        return f"<Trip: {self.start} to {self.end}, {counted(len(self.places) - 2, 'task')}>"


def _distance(problem: Problem, places: Places) -> float | None:
    measure = problem.ground.legs if problem.unit == "m" else problem.ground.lengths
    lengths = measure(places[:-1], places[1:])
    return None if lengths is None else float(lengths.sum())

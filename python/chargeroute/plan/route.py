"""One robot's route, and its trips."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Places
from ..base.errors import counted
from ..base.frozen import Frozen
from ..problem import Problem
from ..problem.kinds import Kind
from .course import Decisions, Flags, entries_and_exits, passes_in, paths_flown
from .timeline import Timeline, timeline_of


class FlownPass(NamedTuple):
    """A pass, with the positions at which it is entered and left."""

    id: str
    start: tuple[float, ...]
    end: tuple[float, ...]


class Route(Frozen):
    """One robot's trips, in order. The clock starts at zero."""

    problem: Problem
    #: The robot's number, from 0.
    robot: int
    #: Task numbers, whichever way a pass is flown.
    places: Places
    #: None in a plain problem, whose walks leave nothing open.
    decisions: Decisions | None = None
    #: The wait for a plug at each stop, which follows from the whole fleet's routes.
    _queued: Floats | None = None

    def __init__(
        self,
        problem: Problem,
        robot: int,
        places: Places,
        decisions: Decisions | None = None,
        queued: Floats | None = None,
    ) -> None:
        self._set(problem=problem, robot=robot, places=places)
        if decisions is not None:
            self._set(decisions=decisions, _queued=queued)

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self.problem, self.robot, self.places, self.decisions, self._queued)

    @property
    def kind(self) -> Kind:
        return self.problem.kind(self.robot)

    @cached_property
    def backward(self) -> Flags:
        """For each stop, whether it is a pass that is flown from its far end."""
        return self.decisions.backward if self.decisions else np.zeros(len(self.places), bool)

    @cached_property
    def levels(self) -> Floats:
        """For each stop, the energy that the robot charges up to, or NaN if it does not charge."""
        if self.decisions:
            return self.decisions.levels
        levels = np.full(len(self.places), np.nan)
        levels[self.timeline.ends[1:-1]] = self.kind.battery
        return levels

    @cached_property
    def not_before(self) -> Floats:
        """For each stop, the time until which the robot is held on that depot, or 0."""
        return self.decisions.not_before if self.decisions else np.zeros(len(self.places))

    @cached_property
    def _sides(self) -> tuple[Places, Places]:
        return entries_and_exits(self.problem, self.places, self.backward)

    @property
    def entries(self) -> Places:
        """The place of the ground at which each stop is entered."""
        return self._sides[0]

    @property
    def exits(self) -> Places:
        """The place of the ground at which each stop is left."""
        return self._sides[1]

    @cached_property
    def walk(self) -> tuple[str, ...]:
        """The ids in order, depots included. A robot that stays home has only its depot."""
        return tuple(map(self.problem.ids.__getitem__, self.places.tolist()))

    @cached_property
    def trips(self) -> tuple[Trip, ...]:
        """From each depot to the next, hops and top-ups included."""
        return tuple(Trip(self, number) for number in range(len(self.timeline.ends) - 1))

    @property
    def travel(self) -> float:
        """Time on the move alone."""
        return float(self.timeline.legs.sum() + self.timeline.flown.sum())

    @property
    def distance(self) -> float | None:
        """Metres over the ground, where the problem has units."""
        return _distance(self, slice(None))

    @property
    def duration(self) -> float:
        """When the robot is done, from second 0."""
        return float(self.timeline.arrivals[-1])

    @property
    def cost(self) -> float:
        """The time from first setting out until the robot is done, and the fees."""
        timeline = self.timeline
        return self.duration - float(timeline.arrivals[0] + timeline.waits[0]) + timeline.fees

    @property
    def energy(self) -> float:
        """What the route takes from the battery, in the battery's unit."""
        timeline = self.timeline
        return float(timeline.battery_left[0] + timeline.charged.sum() - timeline.battery_left[-1])

    @property
    def recharges(self) -> int:
        """The stops on a depot between two trips."""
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
        """The ids in order, both ends included."""
        return self.route.walk[self._span]

    @property
    def tasks(self) -> tuple[str, ...]:
        """The ids of the tasks that it serves, in order. A hop has none."""
        return self.stops[1:-1]

    @property
    def start(self) -> str:
        """The id of the depot that it leaves, or of a start off a depot."""
        return self.stops[0]

    @property
    def end(self) -> str:
        """The id of the depot that it ends on."""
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
        """The battery on reaching each stop, reserve included, in the unit of `problem.battery`.

        The first entry is what the trip leaves with.
        """
        left = self.route.timeline.battery_left[self._span].copy()
        left[0] = self.route.timeline.battery_after[self._span.start]
        return left

    @property
    def load_left(self) -> Floats:
        """The load on reaching each stop. The first entry is what the trip leaves with."""
        left = self.route.timeline.load_left[self._span].copy()
        left[0] = self.route.timeline.load_after[self._span.start]
        return left

    @property
    def waits(self) -> Floats:
        """The wait at each task for its window to open.

        The first entry is how long the robot stayed on its depot though it was ready to leave.
        """
        waits = self.route.timeline.waits[self._span].copy()
        waits[-1] = 0
        return waits

    @property
    def queued(self) -> float:
        """How long the robot waits for a plug at the trip's last depot."""
        return float(self.route.timeline.queued[self._span.stop - 1])

    @property
    def charged(self) -> float:
        """The energy that the robot takes at the trip's last depot."""
        return float(self.route.timeline.charged[self._span.stop - 1])

    @property
    def backward(self) -> Flags:
        return self.route.backward[self._span]

    @property
    def entries(self) -> Places:
        return self.route.entries[self._span]

    @property
    def exits(self) -> Places:
        return self.route.exits[self._span]

    @property
    def passes(self) -> tuple[FlownPass, ...]:
        """The passes among the trip's tasks, in order."""
        stops = self.stops
        return tuple(
            FlownPass(stops[stop], tuple(path[0].tolist()), tuple(path[-1].tolist()))
            for stop, path in self.pass_paths().items()
        )

    @property
    def travel(self) -> float:
        """Time on the move alone."""
        timeline = self.route.timeline
        legs = timeline.legs[self._span][: len(self.places) - 1]
        return float(legs.sum() + timeline.flown[self._span].sum())

    @property
    def distance(self) -> float | None:
        """Metres over the ground, where the problem has units."""
        return _distance(self.route, self._span)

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
        kind = self.route.kind
        left = float(self.route.timeline.battery_left[self._span.stop - 1])
        margin = left - kind.battery * kind.reserve
        return 0.0 if abs(margin) <= min(1e-9 * kind.battery, 0.5) else margin

    def paths(self) -> list[Floats]:
        """The real path of each leg, as positions with both of its ends. A pass is no leg."""
        problem = self.route.problem
        movement = problem.movements[problem.kind_of[self.route.robot]]
        return movement.paths(self.exits[:-1], self.entries[1:])

    def pass_paths(self) -> dict[int, Floats]:
        """The line of each pass as it is flown, by its index in `stops`."""
        problem = self.route.problem
        at, numbers = passes_in(problem, self.places)
        if not len(at):
            return {}
        return dict(zip(at.tolist(), paths_flown(problem, numbers, self.backward[at]), strict=True))

    def __repr__(self) -> str:
        return f"<Trip: {self.start} to {self.end}, {counted(len(self.places) - 2, 'task')}>"


def _distance(route: Route, span: slice) -> float | None:
    problem = route.problem
    measure = problem.ground.legs if problem.unit == "m" else problem.ground.lengths
    lengths = measure(route.exits[span][:-1], route.entries[span][1:])
    if lengths is None:
        return None
    _, passes = passes_in(problem, route.places[span])
    return float(lengths.sum() + (problem.passes.lengths[passes].sum() if len(passes) else 0))

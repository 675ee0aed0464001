"""What a walk takes in time and energy, before any waiting or recharging."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Places
from ..problem import Problem
from ..problem.kinds import Kind

Flags = NDArray[np.bool_]


class Decisions(NamedTuple):
    """What a walk leaves open. Each has an entry for each of its stops."""

    backward: Flags  # Whether a pass is flown from its far end.
    levels: Floats  # The energy that the robot charges up to, or NaN where it does not charge.
    not_before: Floats  # The robot stays on a depot until then.


class Course(NamedTuple):
    """Arrays have an entry for each stop, or for each leg. A launch counts on its trip's first."""

    problem: Problem
    robot: int
    places: Places
    ends: Places  # Where in the walk each trip begins, and the last one ends.
    trip_of_leg: Places
    legs: Floats
    moving: Floats  # Each leg with its launch.
    work: Floats  # Service, and the pass.
    flown: Floats  # The pass alone.
    work_drains: Floats
    drains: Floats  # For each leg, with its launch and the work before it.

    @property
    def kind(self) -> Kind:
        return self.problem.kind(self.robot)

    @property
    def stops(self) -> tuple[Places, Places]:
        """Where in the walk the robot stops between two trips, and the numbers of those depots."""
        inner = self.ends[1:-1]
        depots = self.places[inner] - len(self.problem.tasks)
        is_depot = depots < len(self.problem.depots)
        return inner[is_depot], depots[is_depot]


def trip_ends(problem: Problem, places: Places) -> Flags:
    """Whether a trip begins or ends at each stop."""
    is_end = places >= len(problem.tasks)
    is_end[[0, -1]] = True
    return is_end


def entries_and_exits(problem: Problem, places: Places, backward: Flags) -> tuple[Places, Places]:
    """The places of the ground at which each stop is entered and left."""
    if not problem.passes:
        return places, places
    far, is_task = places.copy(), places < len(problem.tasks)
    far[is_task] = problem.far_end[places[is_task]]
    return np.where(backward, far, places), np.where(backward, places, far)


def passes_in(problem: Problem, places: Places) -> tuple[Places, Places]:
    """Where in a walk the passes are, and their numbers in `problem.passes`."""
    if not problem.passes:
        return places[:0], places[:0]
    at = np.flatnonzero(places < len(problem.tasks))
    numbers = problem.far_end[places[at]] - len(problem.ids)
    return at[numbers >= 0], numbers[numbers >= 0]


def paths_flown(problem: Problem, numbers: Places, backward: Flags) -> list[Floats]:
    """The line of each of these passes, the way that it is flown."""
    paths = problem.passes.paths
    ways = zip(numbers.tolist(), backward.tolist(), strict=True)
    return [paths[number][::-1] if is_backward else paths[number] for number, is_backward in ways]


def course_of(problem: Problem, robot: int, places: Places, backward: Flags) -> Course:
    kind, movement = problem.kind(robot), problem.movements[problem.kind_of[robot]]
    is_task, is_end = places < len(problem.tasks), trip_ends(problem, places)
    entries, exits = entries_and_exits(problem, places, backward)
    legs, leg_drains = movement.legs(exits[:-1], entries[1:])
    launches = kind.launch * (is_end[:-1] & (places[:-1] != places[1:]))

    work, flown = np.zeros(len(places)), np.zeros(len(places))
    work[is_task] = problem.service[places[is_task]]
    work_drains = work * kind.hover_draw
    at, numbers = passes_in(problem, places)
    if len(at):
        paths = paths_flown(problem, numbers, backward[at])
        flown[at], pass_drains = movement.along(paths, places[at])
        work += flown
        work_drains[at] += pass_drains
    return Course(
        problem,
        robot,
        places,
        ends=np.flatnonzero(is_end),
        trip_of_leg=np.cumsum(is_end[:-1]) - 1,
        legs=legs,
        moving=legs + launches,
        work=work,
        flown=flown,
        work_drains=work_drains,
        drains=leg_drains + launches * kind.launch_draw + work_drains[:-1],
    )


def running(amounts: Floats) -> Floats:
    """The sum of the legs' `amounts` before each stop."""
    return np.concatenate([[0.0], np.cumsum(amounts)])

"""From walks to routes, with the decisions that walks leave open and the queues that follow."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .. import _core
from ..base.arrays import Places
from ..base.errors import InvalidPlan, counted, first_few
from ..problem import Problem
from ..problem.job import job_of, with_robots
from .course import Decisions, course_of
from .directions import thriftiest_entries
from .route import Route
from .stays import queues

#: As the core gives them, for each robot: a walk, its `levels` and its `not_before`.
CoreRoutes = Sequence[tuple[Sequence[int], Sequence[float], Sequence[float]]]


def numbered(problem: Problem, walks: Iterable[Iterable[Hashable]]) -> list[list[int]]:
    named = [list(map(str, walk)) for walk in walks]
    if unknown := [name for walk in named for name in walk if name not in problem.place_of]:
        raise InvalidPlan([f"it visits unknown ids: {first_few(unknown)}"])
    return [[problem.place_of[name] for name in walk] for walk in named]


def from_core(problem: Problem, routes: CoreRoutes) -> tuple[list[Places], list[Decisions]]:
    """The core names a pass that is flown backwards by the place of its far end."""
    walks, decisions = [], []
    for walk, levels, not_before in routes:
        places = np.array(walk, dtype=np.int64)
        backward = places >= len(problem.ids)
        if backward.any():
            places[backward] = problem.passes.tasks[places[backward] - len(problem.ids)]
        walks.append(places)
        # A level under zero is rounding, or follows a trip that the check will name.
        charged_to = np.array(levels, float).clip(min=0)
        decisions.append(Decisions(backward, charged_to, np.array(not_before, float)))
    return walks, decisions


def routed(
    problem: Problem,
    walks: Sequence[Sequence[int] | Places],
    decisions: Sequence[Decisions] | None = None,
) -> dict[str, Any]:
    """A plan's `problem` and `routes`."""
    if problem.any_robots and walks:
        problem = with_robots(problem, len(walks))
    if len(walks) != len(problem.fleet):
        given, robots = counted(len(walks), "route"), counted(len(problem.fleet), "robot")
        raise InvalidPlan([f"it has {given} for {robots}"])
    if not all(map(len, walks)):
        raise InvalidPlan(["a walk is empty, without even the robot's start"])
    arrays = [np.array(walk, dtype=np.int64) for walk in walks]
    if problem.is_plain:
        routes = [Route(problem, robot, places) for robot, places in enumerate(arrays)]
        return {"problem": problem, "routes": tuple(routes)}
    if decisions is None:
        job = job_of(problem, len(arrays)) if problem.any_robots else problem.job
        entries = [thriftiest_entries(problem, *walk).tolist() for walk in enumerate(arrays)]
        arrays, decisions = from_core(problem, _core.schedule(job, entries))
    return {"problem": problem, "routes": _decided(problem, arrays, decisions)}


def _decided(
    problem: Problem, walks: Sequence[Places], decisions: Sequence[Decisions]
) -> tuple[Route, ...]:
    rows = list(zip(range(len(walks)), walks, decisions, strict=True))
    for chosen in decisions:
        for array in chosen:
            array.flags.writeable = False
    if not (problem.plugs < len(walks)).any():
        return tuple(Route(problem, *row) for row in rows)
    with np.errstate(invalid="ignore"):  # An invalid plan may take a missing leg.
        courses = [course_of(problem, robot, walk, chosen.backward) for robot, walk, chosen in rows]
        queued = queues(courses, decisions)
    return tuple(Route(problem, *row, own) for row, own in zip(rows, queued, strict=True))

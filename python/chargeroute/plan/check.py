"""Holds a plan to the rules of its problem. Nothing here is shared with a solver."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ..base.arrays import Places
from ..base.errors import InputError, InvalidPlan, first_few
from ..problem import Problem
from ..problem.features import WIDER, require_supported
from ..problem.passes.shapes import require_shapely
from ..problem.robots import PlacedRobot
from .meetings import warn_of_meetings
from .plan import Plan
from .rules import route_faults

#: The features whose rules are checked here.
CHECKED = WIDER | {"passes", "terrain"}


def check(plan: Plan) -> None:
    """Recompute a plan from its problem, and raise `InvalidPlan` with every rule that it breaks.

    Robots that meet break no rule, but are warned of.
    """
    require_valid(plan)
    warn_of_hazards(plan)


def warn_of_hazards(plan: Plan) -> None:
    """Of what breaks no rule: robots that meet, and flight that is unusually high."""
    warn_of_meetings(plan)
    if plan.problem.terrain is not None:
        from .clearance import warn_of_height

        warn_of_height(plan)


def require_valid(plan: Plan) -> None:
    if not hasattr(plan, "routes"):
        raise InputError(f"check takes a Plan, not {type(plan).__name__}")
    problem = plan.problem
    require_supported(problem, CHECKED, "check")
    faults = list(_service_faults(plan))
    for robot, route in zip(problem.fleet, plan.routes, strict=True):
        who = f"robot {route.robot + 1}" if len(plan.routes) > 1 else "the robot"
        found = chain(_walk_faults(problem, robot, route.places), route_faults(route))
        faults += (f"{who} {fault}" for fault in found)
    if problem.passes.shapes:
        require_shapely()
        from .coverage import coverage_faults

        faults += coverage_faults(problem)
    if not faults:
        if problem.terrain is not None:
            from .clearance import clearance_faults

            faults += clearance_faults(plan)
        faults += _claim_faults(plan)
    if faults:
        raise InvalidPlan(faults)


def _service_faults(plan: Plan) -> Iterator[str]:
    problem = plan.problem
    visited = np.concatenate([route.places for route in plan.routes])
    visits = np.bincount(visited, minlength=len(problem.ids))[: len(problem.tasks)]
    due = np.ones(len(problem.tasks), dtype=bool)
    for name in plan.skipped:
        if problem.place_of.get(name, len(due)) < len(due):
            due[problem.place_of[name]] = False
        else:
            yield f"{name} is listed as skipped, but is not a task"
    for what, wrong in (
        ("never served", due & (visits == 0)),
        ("served more than once", visits > 1),
        ("served, but listed as skipped", ~due & (visits > 0)),
    ):
        if wrong.any():
            yield f"tasks {what}: {first_few(problem.ids[at] for at in np.flatnonzero(wrong))}"


def _walk_faults(problem: Problem, robot: PlacedRobot, walk: Places) -> Iterator[str]:
    ids, tasks = problem.ids, len(problem.tasks)
    depots = range(tasks, tasks + len(problem.depots))
    first, last = int(walk[0]), int(walk[-1])
    if robot.start is None and first not in depots:
        yield f"starts at {ids[first]}, which is not a depot"
    elif robot.start not in (None, first):
        yield f"starts at {ids[first]}, not at {ids[robot.start or 0]}"
    end = first if robot.end == "start" else robot.end
    if last not in depots:
        yield f"ends at {ids[last]}, which is not a depot"
    elif isinstance(end, int) and end != last:
        yield f"ends at {ids[last]}, not at {ids[end]}"
    for place in walk[1:-1][walk[1:-1] >= depots.stop]:
        yield f"stops at {ids[place]}, which is neither a task nor a depot"
    if problem.keep_order:
        served = walk[walk < tasks]
        for at in np.flatnonzero(np.diff(served) < 0)[:1]:
            yield f"serves {ids[served[at]]} before {ids[served[at + 1]]}, against the given order"


def _claim_faults(plan: Plan) -> Iterator[str]:
    bound = plan.lower_bound
    if (
        bound is not None
        and bound > plan.value
        and not math.isclose(bound, plan.value, rel_tol=1e-6)
    ):
        yield f"its lower bound, {bound:g}, is above its own {plan.value:g}"
    if plan._claims is not None:
        from .file import misstatements

        yield from misstatements(plan, plan._claims)

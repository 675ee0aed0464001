"""Holds a plan to the rules of its problem. Nothing here is shared with a solver."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..base.arrays import Places
from ..base.errors import InputError, InvalidPlan, first_few
from ..problem import Problem
from ..problem.features import BASIC, require_supported
from ..problem.robots import PlacedRobot
from .meetings import warn_of_meetings
from .plan import Plan

#: The features whose rules are checked here.
CHECKED = BASIC


def check(plan: Plan) -> None:
    """Recompute a plan from its problem, and raise `InvalidPlan` with every rule that it breaks.

    Robots that meet break no rule, but are warned of.
    """
    require_valid(plan)
    warn_of_meetings(plan)


def require_valid(plan: Plan) -> None:
    if not hasattr(plan, "routes"):
        raise InputError(f"check takes a Plan, not {type(plan).__name__}")
    problem = plan.problem
    require_supported(problem, CHECKED, "check")
    faults = list(_service_faults(plan))
    for number, (robot, route) in enumerate(zip(problem.fleet, plan.routes, strict=True), 1):
        who = f"robot {number}" if len(plan.routes) > 1 else "the robot"
        faults += (f"{who} {fault}" for fault in _route_faults(problem, robot, route.places))
    if not faults:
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


def _route_faults(problem: Problem, robot: PlacedRobot, walk: Places) -> Iterator[str]:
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
    if len(walk) > 1:
        yield from _battery_faults(problem, robot.charge, walk)


def _battery_faults(problem: Problem, charge: float, walk: Places) -> Iterator[str]:
    ids, tasks = problem.ids, len(problem.tasks)
    here, there = walk[:-1], walk[1:]
    drains = np.array(problem.ground.legs(here, there))
    missing = np.flatnonzero(~np.isfinite(drains))
    for leg in missing:
        yield f"goes from {ids[here[leg]]} to {ids[there[leg]]}, where there is no direct leg"
    drains[missing] = 0
    drains[there < tasks] += problem.service[there[there < tasks]] * problem.service_drain

    firsts = np.flatnonzero(np.concatenate([[True], here[1:] >= tasks]))
    sets_out = here[firsts] != there[firsts]
    needed = np.add.reduceat(drains, firsts) + problem.launch
    usable = np.full(len(firsts), problem.battery * (1 - problem.reserve))
    usable[0] -= problem.battery * (1 - charge)
    over = needed - usable
    for trip in np.flatnonzero(sets_out & (over > min(1e-9 * problem.battery, 0.5))):
        yield (
            f"runs {problem.show(over[trip])} over its battery on trip {trip + 1}, from "
            f"{ids[here[firsts[trip]]]}: it needs {problem.show(needed[trip])} and may use "
            f"{problem.show(max(usable[trip], 0))}"
        )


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

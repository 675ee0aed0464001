"""The part of the model that the paper's proofs cover."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ... import _core
from ...base.errors import Infeasible, InputError
from ...problem import Problem
from ..feasibility import require_feasible


def uncovered(problem: Problem) -> list[str]:
    """The options of `problem` that the proofs do not cover, each by its name."""
    start, end, charge = problem.fleet[0]
    is_off_depot = start is not None and start >= len(problem.tasks) + len(problem.depots)
    is_two_way = _core.is_two_way(problem.instance)
    applies = {
        "robots (more than one)": len(problem.fleet) > 1,
        "start (off a depot)": is_off_depot,
        "end (other than the start)": end not in ("start", start) and not is_off_depot,
        "charge (less than full)": charge < 1,
        "service_drain (above 1)": problem.service_drain > 1 and problem.service.any(),
        "recharge_time (differing by depot)": np.ptp(problem.recharge_time) > 0,
        "recharge_rate": problem.recharge_rate.any(),
        "fee": problem.fee.any(),
        "keep_order": problem.keep_order,
        "one-way travel (wind, or times that differ by direction)": not is_two_way,
        "missing legs between tasks": is_two_way and not _core.is_complete(problem.instance),
    }
    return [option for option, is_used in applies.items() if is_used]


def island_for(problem: Problem, subject: str, threads: int | None = None) -> _core.Island | None:
    """The depots that serve every task by a round trip, if hops join them all."""
    if options := uncovered(problem):
        raise InputError(
            f"{subject} cannot take {', '.join(options)}: "
            "the paper's proofs do not cover that, but the method 'search' takes it"
        )
    return _core.Island.serving(problem.instance, threads)


def island_to_study(problem: Problem, threads: int | None = None) -> _core.Island:
    """The same for `chargeroute.paper`, which has nothing to show without one."""
    if not isinstance(problem, Problem):
        raise InputError(f"a Problem is needed, not {type(problem).__name__}")
    if island := island_for(problem, "chargeroute.paper", threads):
        return island
    require_feasible(problem)
    raise Infeasible(
        "no cover was found: no depots that hops join have a round trip to every task. "
        "Travel here breaks the triangle inequality, so a plan may still exist"
    )


def named(problem: Problem, lists: Iterable[Iterable[int]]) -> list[tuple[str, ...]]:
    return [tuple(problem.ids[place] for place in places) for places in lists]

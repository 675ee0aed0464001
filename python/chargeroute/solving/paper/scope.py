"""The part of the model that the paper's proofs cover."""

from __future__ import annotations

from collections.abc import Iterable

from ... import _core
from ...base.errors import Infeasible, InputError
from ...problem import Problem
from ..feasibility import require_feasible
from ..supported import PAPER, require_for_solving


def island_for(problem: Problem, subject: str, threads: int | None = None) -> _core.Island | None:
    """The depots that serve every task by a round trip, if hops join them all."""
    require_for_solving(problem, PAPER, subject)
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

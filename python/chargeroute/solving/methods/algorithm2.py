"""The paper's Algorithm 2, as printed."""

from __future__ import annotations

from collections.abc import Iterable

from ... import _core
from ...base.errors import InputError, warn
from ...problem import Problem
from ..paper.best import best_plan
from ..paper.improvements import AS_PRINTED, Improvements
from ..paper.walk import approximate
from .settings import Outcome, Settings, Walks


def run(
    problem: Problem, settings: Settings, method: str = "algorithm2", on: Improvements = AS_PRINTED
) -> Outcome:
    island = island_to_solve(problem, settings, method)
    if island is None:
        return unguaranteed(problem, settings, on)
    return Outcome(best_of(problem, settings, [approximate(island, on).walk]))


def island_to_solve(problem: Problem, settings: Settings, method: str) -> _core.Island | None:
    if settings.initial is not None:
        raise InputError(f"the method {method!r} cannot take initial: use 'search'")
    return _core.Island.serving(problem.instance, settings.threads)


def unguaranteed(problem: Problem, settings: Settings, on: Improvements) -> Outcome:
    """Any plan at all, where one needs a way through a task that beats the direct leg."""
    walks = best_of(problem, settings, _core.any_plan(problem.instance) or [])
    if walks and on == AS_PRINTED:
        warn(
            "this plan is valid, but it is not the paper's: travel here breaks the triangle "
            "inequality, and no depots that hops join have a round trip to every task"
        )
    return Outcome(walks)


def best_of(
    problem: Problem, settings: Settings, walks: Iterable[list[int] | None]
) -> Walks | None:
    """The best of the walks that were found, which is also reported as progress."""
    best = best_plan(problem, settings.objective, walks)
    if best is None:
        return None
    if settings.on_progress:
        settings.on_progress(best.cost, best.makespan, best.recharges)
    return [best.routes[0].places.tolist()]

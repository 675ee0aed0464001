"""The paper's Algorithm 2, on the smaller of its two covers."""

from __future__ import annotations

from collections.abc import Iterable

from .. import _core
from ..errors import InputError
from ..paper.scope import island_for, uncovered
from ..paper.walk import smaller_cover, walk_through
from ..plan import Plan
from ..problem import Problem
from . import Outcome, Settings, Walks


def run(problem: Problem, settings: Settings) -> Outcome:
    island = island_to_solve(problem, settings, "approx")
    if island is None:
        return unguaranteed(problem, settings)
    walk = walk_through(island, smaller_cover(island, len(problem.tasks)))
    return Outcome(best_of(problem, settings, [walk]))


def guaranteed_walks(problem: Problem, threads: int | None = None) -> Walks | None:
    """Algorithm 2 on Algorithm 1's cover, or None where the paper does not apply."""
    island = None if uncovered(problem) else _core.Island.serving(problem.instance, threads)
    walk = None if island is None else walk_through(island, island.cover_by_classes())
    return None if walk is None else [walk]


def island_to_solve(problem: Problem, settings: Settings, method: str) -> _core.Island | None:
    if settings.initial is not None:
        raise InputError(f"the method {method!r} cannot take initial: use 'search'")
    return island_for(problem, f"the method {method!r}", settings.threads)


def unguaranteed(problem: Problem, settings: Settings) -> Outcome:
    """Any plan at all, where one needs a way through a task that beats the direct leg."""
    return Outcome(best_of(problem, settings, _core.any_plan(problem.instance) or []))


def best_of(
    problem: Problem, settings: Settings, walks: Iterable[list[int] | None]
) -> Walks | None:
    """The best of the walks that were found, which is also reported as progress."""

    def rank(plan: Plan) -> tuple[float, float]:
        by_recharges = settings.objective == "recharges"
        return (plan.recharges, plan.cost) if by_recharges else (plan.cost, plan.recharges)

    best = min(
        (Plan.from_places(problem, [walk]) for walk in walks if walk), key=rank, default=None
    )
    if best is None:
        return None
    if settings.on_progress:
        settings.on_progress(best.cost, best.makespan, best.recharges)
    return [best.routes[0].places.tolist()]

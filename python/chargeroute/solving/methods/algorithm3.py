"""The paper's Algorithm 3, as printed."""

from __future__ import annotations

import time

from ...base.errors import warn
from ...problem import Problem
from ..paper.bundles import Heuristic
from ..paper.improvements import AS_PRINTED, Improvements
from .algorithm2 import best_of, island_to_solve, unguaranteed
from .settings import Outcome, Settings


def run(
    problem: Problem, settings: Settings, method: str = "algorithm3", on: Improvements = AS_PRINTED
) -> Outcome:
    limit = settings.time_limit
    deadline = None if limit is None else time.perf_counter() + limit
    island = island_to_solve(problem, settings, method)
    if island is None:
        return unguaranteed(problem, settings, on)
    heuristic = Heuristic(island, on, settings.objective, settings.max_trees, deadline)
    walks = heuristic.run(settings.bundle)
    if heuristic.is_cut_short and not heuristic.interrupted and on == AS_PRINTED:
        warn(
            "the time limit ended Algorithm 3 before it had tried every b and k. "
            "For a plan that can be repeated, give more time, or limit k with --max-trees"
        )
        if not any(walks):
            heuristic = Heuristic(island, on, settings.objective, max_trees=1)
            walks = heuristic.run(settings.bundle or 1)
    return Outcome(best_of(problem, settings, walks), heuristic.interrupted)

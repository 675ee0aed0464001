"""The paper's Algorithm 3 over all bundle sizes, or Algorithm 2's walk where that is better."""

from __future__ import annotations

import time

from ..paper.walk import smaller_cover, walk_through
from ..problem import Problem
from . import Outcome, Settings
from .approx import best_of, island_to_solve, unguaranteed


def run(problem: Problem, settings: Settings) -> Outcome:
    began = time.perf_counter()
    island = island_to_solve(problem, settings, "heuristic")
    if island is None:
        return unguaranteed(problem, settings)
    guaranteed = walk_through(island, smaller_cover(island, len(problem.tasks)))
    limit = settings.time_limit
    left = None if limit is None else max(limit - (time.perf_counter() - began), 0.0)
    bundled, interrupted = island.heuristic(settings.objective, left)
    return Outcome(best_of(problem, settings, [bundled, guaranteed]), interrupted)

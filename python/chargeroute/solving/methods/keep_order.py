"""The best recharges for tasks in their given order.

A fleet shares the order out: the robots, as listed, each serve the next stretch of it.
"""

from __future__ import annotations

from ... import _core
from ...problem import Problem
from .settings import Outcome, Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    if not settings.fit_instance(problem):
        routes, proven, interrupted = _core.keep_job_order(
            problem.job,
            settings.objective,
            time_limit=settings.time_limit,
            threads=settings.threads,
        )
        return Outcome.of_job(problem, routes, interrupted, proven=proven)
    walks, proven, interrupted = _core.keep_order(
        problem.instance,
        settings.objective,
        time_limit=settings.time_limit,
        threads=settings.threads,
    )
    return Outcome(walks, interrupted, proven=proven)

"""The default method: the anytime search of the core."""

from __future__ import annotations

import time
from typing import Any

from ... import _core
from ...base import memory
from ...problem import Problem
from .approx import guaranteed_walks
from .settings import Outcome, Settings, Walks

#: Generous figures for Algorithm 2, the first of which covers importing networkx.
APPROX_SECONDS, APPROX_SECONDS_PER_TASK = 0.3, 3e-5
#: The share of a time limit that Algorithm 2 may take.
APPROX_SHARE = 0.02
#: Beyond so many, the search leaves enough memory behind to raise the peak of checking its plan.
MANY_TASKS = 200_000


def run(problem: Problem, settings: Settings) -> Outcome:
    began = time.perf_counter()
    limit = settings.time_limit
    initial: list[Walks] = [] if settings.initial is None else [settings.initial]

    def run_options() -> dict[str, Any]:
        return {
            "time_limit": None if limit is None else max(limit - time.perf_counter() + began, 0.0),
            "iterations": settings.iterations,
            "seed": settings.seed,
            "threads": settings.threads,
            "initial": initial,
            "on_progress": settings.on_progress,
        }

    if not settings.fit_instance(problem):
        routes, interrupted = _core.search_job(
            problem.job, settings.objective, **run_options(), may_skip=settings.may_skip
        )
        return Outcome.of_job(problem, routes, interrupted)

    approx_seconds = APPROX_SECONDS + APPROX_SECONDS_PER_TASK * len(problem.tasks)
    # The search never returns worse than a plan it is given, so the paper's guarantee carries over.
    fits = limit is None or approx_seconds <= APPROX_SHARE * limit
    if fits and (guaranteed := guaranteed_walks(problem, settings.threads)):
        initial.append(guaranteed)
    walks, interrupted = _core.search(problem.instance, settings.objective, **run_options())
    if len(problem.tasks) > MANY_TASKS:
        memory.release()
    return Outcome(walks, interrupted)

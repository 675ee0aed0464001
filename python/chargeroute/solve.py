"""From a problem to a checked plan."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from numbers import Integral

from .check import check
from .errors import Infeasible, InputError, first_few
from .methods import METHODS, Report, Settings, Walks, method_named
from .plan import Plan, require_objective
from .problem import Problem
from .units import Quantity, parse_seconds

MOST_THREADS = 1024


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The best plan so far, as `on_progress` sees it."""

    cost: float
    makespan: float
    recharges: int
    lower_bound: float | None
    seconds: float


def solve(
    problem: Problem,
    *,
    method: str = "search",
    objective: str = "time",
    time_limit: Quantity | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Plan | Iterable[Hashable] | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
    skip_unreachable: bool = False,
) -> Plan:
    """Plan a route for each robot, or raise `Infeasible`."""
    began = time.perf_counter()
    require_objective(objective)
    settings = Settings(
        objective=objective,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
    )
    outcome = method_named("keep_order" if problem.keep_order else method)(problem, settings)
    if outcome.walks is None:
        raise Infeasible("no plan was found")
    plan = Plan.from_places(
        problem,
        outcome.walks,
        objective=objective,
        method=method,
        solve_seconds=time.perf_counter() - began,
    )
    check(plan)
    return plan

"""From a problem to a checked plan."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

from .check import check
from .errors import Infeasible, InputError, InvalidPlan, first_few, warn_about
from .ids import as_ids
from .methods import METHODS, Report, Settings, Walks, method_named
from .plan import Plan, require_objective
from .problem import Problem
from .units import Quantity, parse_seconds, parse_whole

try:
    from . import feasibility
except ImportError:
    feasibility = None

MOST_THREADS = 1024


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The best plan so far, as `on_progress` sees it."""

    cost: float
    makespan: float
    recharges: int
    #: A bound on the objective's first term, if the method knows one.
    lower_bound: float | None
    #: A bound on the cost, once the fewest recharges are proven.
    cost_bound: float | None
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
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not {type(problem).__name__}")
    problem.require_depots()
    require_objective(objective)
    if not (on_progress is None or callable(on_progress)):
        raise InputError(f"on_progress must be a function, not {on_progress!r}")
    method = _method_for(problem, method)
    run = method_named(method)
    limit = None if time_limit is None else parse_seconds(time_limit, "time_limit")
    settings = Settings(
        objective=objective,
        iterations=None if iterations is None else parse_whole(iterations, "iterations", 0),
        seed=parse_whole(seed, "seed", 0),
        threads=None if threads is None else parse_whole(threads, "threads", 1, MOST_THREADS),
    )

    reachable, skipped = _without_unreachable(problem) if skip_unreachable else (problem, {})
    if feasibility:
        feasibility.require_feasible(reachable)
    settings = replace(
        settings,
        initial=None if initial is None else _initial_walks(initial, problem, reachable),
        on_progress=on_progress and _reporter(on_progress, began),
        time_limit=None if limit is None else max(limit - (time.perf_counter() - began), 0.0),
    )
    outcome = run(reachable, settings)
    if outcome.walks is None:
        if outcome.interrupted:
            raise KeyboardInterrupt
        raise feasibility.none_found(reachable) if feasibility else Infeasible("none found")

    walks = outcome.walks
    if skipped:
        walks = [[problem.place_of[reachable.ids[place]] for place in walk] for walk in walks]
    plan = Plan.from_places(
        problem,
        walks,
        objective=objective,
        method=method,
        status="optimal" if outcome.proven else "feasible",
        lower_bound=outcome.lower_bound,
        interrupted=outcome.interrupted,
        _skipped=skipped,
    )
    try:
        check(plan)
    except InvalidPlan as error:
        raise RuntimeError(f"a bug in the method {method!r}: {error}") from error
    warn_about("depots where robots recharge at the same time", crowded_depots(plan))
    plan._set(solve_seconds=time.perf_counter() - began)
    return plan


def crowded_depots(plan: Plan) -> list[str]:
    """The depots at which two robots' recharges overlap."""
    if len(plan.routes) < 2:
        return []
    stays = sorted(
        (trip.end, trip.arrivals[-1], trip.departures[-1])
        for trip in plan.trips
        if trip.recharge > 0
    )
    overlaps = (
        depot
        for (depot, _, leaves), (next_depot, arrives, _) in pairwise(stays)
        if depot == next_depot and arrives < leaves * (1 - 1e-12)
    )
    return list(dict.fromkeys(overlaps))


def _method_for(problem: Problem, method: str) -> str:
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if not problem.keep_order:
        return method
    if method in ("heuristic", "approx"):
        raise InputError(f"the method {method!r} cannot take keep_order: use 'search'")
    return "keep_order"


def _without_unreachable(problem: Problem) -> tuple[Problem, dict[str, str]]:
    skipped: dict[str, str] = {}
    # Where legs are missing, a task may be in reach only by way of one that is not.
    while reasons := feasibility.unreachable(problem):
        skipped |= reasons
        problem = problem.replace(tasks=[task for task in problem.tasks if task not in reasons])
    warn_about("tasks left out as unreachable", skipped)
    return problem, skipped


def _initial_walks(initial: Plan | Iterable[Hashable], whole: Problem, problem: Problem) -> Walks:
    """A plan may be for another problem, whose other ids are passed over. An order may not."""
    if isinstance(initial, Plan):
        walks = [list(route.walk) for route in initial.routes]
    else:
        walks = [as_ids(initial, "initial")]
        if unknown := [name for name in walks[0] if name not in whole.place_of]:
            raise InputError(f"initial has unknown ids: {first_few(unknown)}")
    place_of, robots = problem.place_of, len(problem.fleet)
    places = [[place_of[name] for name in walk if name in place_of] for walk in walks]
    return places[:robots] + [[] for _ in range(robots - len(places))]


def _reporter(on_progress: Callable[[Progress], bool | None], began: float) -> Report:
    def report(
        cost: float,
        makespan: float,
        recharges: int,
        lower_bound: float | None = None,
        cost_bound: float | None = None,
        /,
    ) -> bool:
        progress = Progress(
            cost=cost,
            makespan=makespan,
            recharges=recharges,
            lower_bound=lower_bound,
            cost_bound=cost_bound,
            seconds=time.perf_counter() - began,
        )
        return bool(on_progress(progress))

    return report


def _largest(*bounds: float | None) -> float | None:
    return max((bound for bound in bounds if bound is not None), default=None)

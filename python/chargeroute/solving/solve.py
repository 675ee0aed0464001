"""From a problem to a checked plan."""

from __future__ import annotations

import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..base.errors import InputError, InvalidPlan, warn, warn_about
from ..base.threads import limited_to, parse_threads
from ..base.units import Quantity, parse_seconds, parse_whole
from ..plan import Plan
from ..plan.check import require_valid, warn_of_hazards
from ..plan.meetings import meetings_of
from ..plan.plan import require_objective
from ..problem import Problem
from . import bound, feasibility, methods, no_plan
from .initial import initial_walks
from .methods.settings import Outcome, Report, Settings

# What a time limit keeps back for turning walks into a checked plan.
CHECK_SECONDS_PER_TASK = 1e-6
MEETING_SECONDS_PER_TASK = 3e-6
WIDER_SECONDS_PER_TASK = 2e-6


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
    #: The time since the solve began.
    seconds: float


def solve(
    problem: Problem,
    *,
    method: str = "search",
    objective: str | None = None,
    time_limit: Quantity | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    initial: Plan | Iterable[Hashable] | None = None,
    on_progress: Callable[[Progress], bool | None] | None = None,
    skip_unreachable: bool = False,
    bundle: int | None = None,
    max_trees: int | None = None,
) -> Plan:
    """Plan a route for each robot, or raise `Infeasible`.

    The `objective` is "time", unless the problem is from a benchmark file that has its own.
    The run ends after `time_limit` seconds or `iterations` steps, when `on_progress` returns True,
    or on Ctrl-C; with no limit its effort follows the problem's size. `initial` is a plan, or task
    ids in order, to start from. Without a time limit, the same `seed` and `threads` give the same
    plan. `skip_unreachable` leaves out the tasks that are out of reach, and lists them in the plan.
    `bundle` and `max_trees` are the b and the largest k of the method "algorithm3".
    """
    began = time.perf_counter()
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not {type(problem).__name__}")
    problem.require_depots()
    objective = objective_for(problem, objective)
    if not (on_progress is None or callable(on_progress)):
        raise InputError(f"on_progress must be a function, not {on_progress!r}")
    asked, method = method, methods.method_for(problem, method)
    limit = None if time_limit is None else parse_seconds(time_limit, "time_limit")
    deadline = None if limit is None else began + limit
    settings = Settings(
        objective=_aim(problem, objective),
        iterations=None if iterations is None else parse_whole(iterations, "iterations", 0),
        seed=parse_whole(seed, "seed", 0),
        threads=parse_threads(threads),
        bundle=_for_algorithm3(bundle, "bundle", asked),
        max_trees=_for_algorithm3(max_trees, "max_trees", asked),
    )
    _warn_of_free_order(problem)
    _warn_of_unused_values(problem, objective)

    with limited_to(settings.threads):
        reachable, skipped = _without_unreachable(problem) if skip_unreachable else (problem, {})
        may_skip = objective == "value" or (
            skip_unreachable and not (reachable.is_plain or problem.keep_order)
        )
        no_plan.require_feasible(reachable, deadline, may_skip=may_skip)
        seconds = None
        if limit is not None:
            per_task = CHECK_SECONDS_PER_TASK + MEETING_SECONDS_PER_TASK * (len(problem.fleet) > 1)
            per_task += 0 if problem.is_plain else WIDER_SECONDS_PER_TASK
            kept_back = limit * bound.SHARE + per_task * len(problem.tasks)
            seconds = max(limit - kept_back - (time.perf_counter() - began), 0.0)
        settings = replace(
            settings,
            initial=None if initial is None else initial_walks(initial, problem, reachable),
            on_progress=on_progress and _reporter(on_progress, began, reachable, objective),
            time_limit=seconds,
            may_skip=may_skip and objective != "value",
        )
        outcome = methods.run(method, reachable, settings)
        if outcome.walks is None and not (outcome.proven or outcome.interrupted or may_skip):
            outcome = no_plan.last_try(reachable, settings, deadline)
        if problem.any_robots and outcome.walks:
            outcome = _without_idle(reachable, outcome) or _alone(
                method, reachable, settings, deadline
            )
        if outcome.walks is None:
            if outcome.interrupted:
                raise KeyboardInterrupt
            raise no_plan.none_found(
                reachable, proven=outcome.proven, deadline=deadline, may_skip=may_skip
            )
        left_out = no_plan.left_out(reachable, outcome.walks or [], objective) if may_skip else {}

        notes = {"objective": objective, "method": method, "_skipped": skipped | left_out}
        try:
            plan = _checked_plan(problem, reachable, outcome, notes)
            meetings_of(plan)  # Now, so that the bound gets only the time that is left.
            if not (left_out or outcome.proven or outcome.interrupted):
                fair_share = bound.SHARE * (time.perf_counter() - began)
                left = None if deadline is None else min(fair_share, deadline - time.perf_counter())
                plan = _with_bound(plan, reachable, method, left, settings.iterations)
        except KeyboardInterrupt:
            plan = _checked_plan(problem, reachable, replace(outcome, interrupted=True), notes)
    warn_of_hazards(plan)
    return plan._with(solve_seconds=time.perf_counter() - began)


def objective_for(problem: Problem, asked: str | None) -> str:
    objective = (problem.mission.objective or "time") if asked is None else asked
    require_objective(objective)
    return objective


def _aim(problem: Problem, objective: str) -> str:
    """Where nothing but travel varies in the cost, the least cost is the least travel."""
    if objective != "travel" or not problem.is_plain or problem.kinds[0].launch:
        return objective
    stops_cost = problem.recharge_time.any() or problem.recharge_rate.any() or problem.fee.any()
    return objective if stops_cost else "time"


def _without_idle(problem: Problem, outcome: Outcome) -> Outcome | None:
    """Only the robots that serve a task, if any does."""
    walks, decisions = outcome.walks or [], outcome.decisions
    busy = [robot for robot, walk in enumerate(walks) if min(walk) < len(problem.tasks)]
    if not busy:
        return None
    return replace(
        outcome,
        walks=[walks[robot] for robot in busy],
        decisions=decisions and [decisions[robot] for robot in busy],
    )


def _alone(method: str, problem: Problem, settings: Settings, deadline: float | None) -> Outcome:
    """A plan has a robot even if none is of use. Unlike a spare, that one must reach its end."""
    seconds = None if deadline is None else max(deadline - time.perf_counter(), 0.0)
    settings = replace(settings, time_limit=seconds, initial=None, on_progress=None)
    return methods.run(method, problem._with(any_robots=False), settings)


def _warn_of_unused_values(problem: Problem, objective: str) -> None:
    if objective != "value" and problem.has_values:
        warn(
            "the plan will not obey the tasks' values, which count only with --objective value; "
            "for a column of them, --columns value= ends this warning"
        )


def _warn_of_free_order(problem: Problem) -> None:
    if problem.keep_order or not problem.mission.commands:
        return
    from ..problem.payload import Programme  # Only missions need it, which keeps start-up quick.

    if Programme(problem.mission).needing_order:
        warn(
            "the source's payload works from one waypoint to another, and this plan is free to "
            "reorder them, so it cannot be exported as a mission; solve with --keep-order"
        )


def _checked_plan(whole: Problem, solved: Problem, outcome: Outcome, notes: dict[str, Any]) -> Plan:
    walks = outcome.walks or []
    if solved is not whole:
        walks = [[whole.place_of[solved.ids[place]] for place in walk] for walk in walks]
    try:
        plan = Plan.from_places(
            whole,
            walks,
            outcome.decisions,
            status="optimal" if outcome.proven else "feasible",
            interrupted=outcome.interrupted,
            **notes,
        )
        plan = plan._with(lower_bound=_on_first_term(plan, outcome.lower_bound))
        require_valid(plan)
    except InvalidPlan as error:
        raise RuntimeError(f"a bug in the method {notes['method']!r}: {error}") from error
    return plan._with(lower_bound=plan.value) if outcome.proven else plan


def _on_first_term(plan: Plan, least: float | None) -> float | None:
    """For the objective "travel", a bound is one on the cost: see `_aim`."""
    if least is None or plan.objective != "travel":
        return least
    return max(least - (plan.cost - plan.travel), 0.0)


def _with_bound(
    plan: Plan, solved: Problem, method: str, seconds: float | None, iterations: int | None
) -> Plan:
    quick = bound.lower_bound(
        solved,
        plan.objective,
        cost=plan.cost,
        makespan=plan.makespan,
        recharges=plan.recharges,
        travel=plan.travel,
        seconds=None if seconds is None else max(seconds, 0.0),
        method=method,
        iterations=iterations,
    )
    known = [value for value in (plan.lower_bound, quick.value) if value is not None]
    status = "optimal" if quick.proven else "feasible"
    return plan._with(lower_bound=max(known, default=None), status=status)


def _for_algorithm3(value: int | None, name: str, method: str) -> int | None:
    if value is None:
        return None
    if method != "algorithm3":
        raise InputError(f"the method {method!r} cannot take {name}: it is for 'algorithm3'")
    return parse_whole(value, name, 1)


def _without_unreachable(problem: Problem) -> tuple[Problem, dict[str, str]]:
    skipped: dict[str, str] = {}
    # Where legs are missing, a task may be in reach only by way of one that is not.
    while reasons := no_plan.unreachable(problem):
        skipped |= reasons
        problem = feasibility.without(problem, reasons)
    warn_about("tasks left out as unreachable", skipped)
    return problem, skipped


def _reporter(
    on_progress: Callable[[Progress], bool | None], began: float, problem: Problem, objective: str
) -> Report:
    beyond_first_term = float(problem.service.sum()) if objective == "travel" else 0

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
            lower_bound=lower_bound and max(lower_bound - beyond_first_term, 0),
            cost_bound=cost_bound,
            seconds=time.perf_counter() - began,
        )
        return bool(on_progress(progress))

    return report

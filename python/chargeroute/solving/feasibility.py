"""Whether the battery allows one kind of robot a plan, and if not, what to tell the user."""

from __future__ import annotations

import time
from collections.abc import Container

from .. import _core
from ..base.errors import Infeasible
from ..grounds.routed import Routed
from ..problem import Problem
from .amounts import as_typed, battery_unit, rounded_up
from .feasibility_reasons import Shortfall
from .gauge import Gauge

#: The share of the time left that each step here may take.
SHARE = 0.5
#: However little time is left, each step has this much, so that ordinary problems get an answer.
LEAST_SECONDS = 1.0
#: The test before a search has less, since it would otherwise take all of a short limit.
LEAST_SECONDS_BEFORE = 0.2


def require_feasible(problem: Problem, deadline: float | None = None) -> None:
    """Raise `Infeasible` if it can be proven that there is no plan.

    Each `deadline` in this module is a reading of `time.perf_counter`.
    """
    if _plan_exists(problem, seconds_left(deadline, LEAST_SECONDS_BEFORE)) is False:
        raise none_found(problem, proven=True, deadline=deadline)


def none_found(
    problem: Problem, *, proven: bool = False, deadline: float | None = None
) -> Infeasible:
    """The error for a problem left without a plan. `proven` says that it has none."""
    if not proven and deadline is not None:
        proven = _plan_exists(problem, seconds_left(deadline)) is False
    shortfall = Shortfall(problem, seconds_left(deadline))
    lines = shortfall.sentences(proven=proven)
    least = None
    if lines:
        least = least_battery(problem, seconds_left(deadline))
        lines += _advice(problem, shortfall, least, proven)
    elif problem.keep_order:
        how = "not in" if proven else "no way was found to keep"
        lines = [f"Every task can be served, but {how} the given order."]
        if len(problem.fleet) > 1:
            lines.append("The robots take their stretches of it in the order they are listed.")
    else:
        lines = ["There is one, which the method 'search' will find."]
    headline = "no plan exists" if proven else "no plan was found, though one may exist"
    if not proven and not shortfall:
        headline = "no plan was found"
    error = Infeasible("\n".join([f"{headline}.", *lines]))
    error.proven, error.least_battery = proven, least
    if not shortfall.is_doubtful:
        error.tasks = tuple(problem.ids[task] for task in shortfall.left_out)
        error.nearest = shortfall.nearest_by_id()
    error.islands = tuple(tuple(problem.ids[at] for at in island) for island in shortfall.islands)
    return error


def unreachable(problem: Problem) -> dict[str, str]:
    """The tasks to leave out so that the rest can be planned, each with its reason."""
    if _plan_exists(problem):
        return {}
    shortfall = Shortfall(problem)
    if shortfall.is_doubtful:
        return {}
    return {problem.ids[task]: shortfall.reason(task) for task in shortfall.left_out}


def without(problem: Problem, tasks: Container[str]) -> Problem:
    """The problem less `tasks`. Ways that were searched for once are not searched for again."""
    rest = problem.replace(tasks=[task for task in problem.tasks if task not in tasks])
    if isinstance(ground := problem.base_ground, Routed) and not problem.passes:
        places = [problem.place_of[name] for name in rest.ids]
        rest.base_ground._set(travel=ground.travel.among(places))
    return rest


def _plan_exists(problem: Problem, seconds: float | None = None) -> bool | None:
    return _core.plan_exists(Gauge(problem).whole(), seconds)


def seconds_left(deadline: float | None, least: float = LEAST_SECONDS) -> float | None:
    if deadline is None:
        return None
    return max(SHARE * (deadline - time.perf_counter()), least)


def least_battery(problem: Problem, seconds: float | None) -> float | None:
    gauge = Gauge(problem)
    least = _core.least_battery(gauge.whole(), seconds)
    return None if least is None else rounded_up(least * gauge.scale)


def _advice(problem: Problem, shortfall: Shortfall, least: float | None, proven: bool) -> list[str]:
    if shortfall.is_out_of_charge:
        return []
    lines = []
    if least is not None:
        figure, now = as_typed(least, battery_unit(problem)), problem.show_energy(problem.battery)
        in_any_order = " in some order" if problem.keep_order else ""
        verdict = f"would do{in_any_order}" if problem.is_plain else "would bring all in reach"
        lines.append(f"A battery of {figure} {verdict}; it is {now}.")
    if shortfall.left_out and not shortfall.is_doubtful:
        lines.append(
            "`chargeroute site` finds where to add depots; --skip-unreachable plans the rest."
        )
    elif proven:
        lines.append("`chargeroute site` finds where to add depots.")
    if not proven and not problem.keep_order:
        lines.append("A way through other tasks may be shorter: a longer search may find a plan.")
    return lines

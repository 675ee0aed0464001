"""Whether a plan exists, and if not, what to tell the user."""

from __future__ import annotations

import time
from collections.abc import Container

from .. import _core
from ..base.errors import Infeasible, warn_about
from ..grounds.routed import Routed
from ..problem import Problem
from ..problem.features import require_supported
from .feasibility_reasons import Shortfall, obstructed_depots
from .supported import FEASIBILITY

SIGNIFICANT_DIGITS = 4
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
    warn_about("depots that cannot be reached", obstructed_depots(problem).values())
    if _plan_exists(problem, _seconds(deadline, LEAST_SECONDS_BEFORE)) is False:
        raise none_found(problem, proven=True, deadline=deadline)


def none_found(
    problem: Problem, *, proven: bool = False, deadline: float | None = None
) -> Infeasible:
    """The error for a problem left without a plan. `proven` says that it has none."""
    if not proven and deadline is not None:
        proven = _plan_exists(problem, _seconds(deadline)) is False
    shortfall = Shortfall(problem, _seconds(deadline))
    lines = shortfall.sentences(proven=proven)
    least = None
    if lines:
        least = _least_battery(problem, _seconds(deadline))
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
    if isinstance(ground := problem.base_ground, Routed):
        places = [problem.place_of[name] for name in rest.ids]
        rest.base_ground._set(travel=ground.travel.among(places))
    return rest


def _plan_exists(problem: Problem, seconds: float | None = None) -> bool | None:
    require_supported(problem, FEASIBILITY, "the test for whether a plan exists")
    return _core.plan_exists(problem.instance, seconds)


def _seconds(deadline: float | None, least: float = LEAST_SECONDS) -> float | None:
    if deadline is None:
        return None
    return max(SHARE * (deadline - time.perf_counter()), least)


def _least_battery(problem: Problem, seconds: float | None) -> float | None:
    """Rounded up to a few digits, but never beyond the next whole number."""
    from decimal import ROUND_CEILING, Decimal  # Seldom needed, and slow to load.

    least = _core.least_battery(problem.instance, seconds)
    if least is None:
        return None
    # The margin drops the noise of floating point, and is less than the battery's own tolerance.
    exact = Decimal(least * (1 - 1e-14))
    step = Decimal(10) ** min(exact.adjusted() + 1 - SIGNIFICANT_DIGITS, 0)
    return float((exact / step).to_integral_value(ROUND_CEILING) * step)


def _advice(problem: Problem, shortfall: Shortfall, least: float | None, proven: bool) -> list[str]:
    if shortfall.is_out_of_charge:
        return []
    lines = []
    if least is not None:
        figure = f"{least:.17g}" if least.is_integer() else repr(least)
        figure += problem.unit or ""
        in_any_order = " in some order" if problem.keep_order else ""
        lines.append(
            f"A battery of {figure} would do{in_any_order}; it is {problem.show(problem.battery)}."
        )
    if shortfall.left_out and not shortfall.is_doubtful:
        lines.append(
            "`chargeroute site` finds where to add depots; --skip-unreachable plans the rest."
        )
    elif proven:
        lines.append("`chargeroute site` finds where to add depots.")
    if not proven and not problem.keep_order:
        lines.append("A way through other tasks may be shorter: a longer search may find a plan.")
    return lines

"""The quick lower bound that every plan carries. docs/proofs.md says why it holds."""

from __future__ import annotations

from typing import NamedTuple

from .. import _core
from ..problem import Problem
from ..problem.features import unsupported
from .relaxed import relaxed
from .supported import BOUND

BOUNDED = ("time", "recharges", "makespan", "travel")
#: The share of a time limit that is set aside for the bound.
SHARE = 0.04
#: Times that differ by less than this share count as equal, unless they are whole numbers.
TOLERANCE = 1e-9
#: A bound under this share of the plan's figure says nothing useful.
USEFUL_SHARE = 0.25
#: Even the shortest run spares this much.
LEAST_SECONDS = 0.0005


class Bound(NamedTuple):
    #: No plan has less of the objective's first term.
    value: float | None
    #: The plan is the best in every term of the objective.
    proven: bool = False


def lower_bound(
    problem: Problem,
    objective: str,
    *,
    cost: float,
    makespan: float,
    recharges: int,
    travel: float = 0.0,
    seconds: float | None,
    iterations: int | None = None,
    method: str = "search",
) -> Bound:
    """Bound the objective, and judge a plan with these figures.

    Without `seconds` the work is fixed: a share of what `method` and `iterations` usually take.
    """
    if objective not in BOUNDED or unsupported(problem, BOUND):
        return Bound(None)
    by_clock = seconds is not None and seconds > 2 * LEAST_SECONDS
    if seconds is None:
        seconds = LEAST_SECONDS + _usual_share(len(problem.ids), method, iterations)
    seconds = max(seconds, LEAST_SECONDS)
    instance = relaxed(problem, objective, ample=2 * max(cost, makespan) + 1)
    if instance is None:
        return Bound(None)
    aim = "time" if objective == "travel" else objective
    least = _core.lower_bound(instance, aim, seconds=seconds, by_clock=by_clock)
    if least is None:
        return Bound(None)
    least_cost, least_makespan, least_recharges = least
    is_cheapest = _meets(cost, least_cost)
    if objective == "recharges":
        return Bound(int(least_recharges), is_cheapest and recharges == least_recharges)
    figure, bound = {
        "time": (cost, least_cost),
        "makespan": (makespan, least_makespan),
        "travel": (travel, least_cost - float(problem.service.sum())),
    }[objective]
    if _meets(figure, bound):
        return Bound(figure, is_cheapest)
    return Bound(bound if bound >= USEFUL_SHARE * figure else None)


def _usual_share(places: int, method: str, iterations: int | None) -> float:
    if method in ("search", "exact") and iterations is None:
        return min(1e-6 * places**2, 0.003 * places**0.5)
    return 1.5e-6 * places + 5e-8 * (iterations or 0)


def _meets(figure: float, bound: float) -> bool:
    return figure - bound <= min(TOLERANCE * figure, 0.25)

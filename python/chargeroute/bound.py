"""The quick lower bound that every plan carries. docs/proofs.md says why it holds."""

from __future__ import annotations

from typing import NamedTuple

from . import _core
from .problem import Problem

#: The share of a time limit that is set aside for the bound.
SHARE = 0.04
#: Times that differ by less than this share count as equal, unless they are whole numbers.
TOLERANCE = 1e-9
#: A bound under this share of the plan's figure says nothing useful.
USEFUL_SHARE = 0.25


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
    seconds: float | None,
    iterations: int | None = None,
) -> Bound:
    """Bound the objective, and judge a plan with these figures.

    Without `seconds` the work depends on the problem and on `iterations` alone.
    """
    least = _core.lower_bound(
        problem.instance,
        objective,
        seconds=_nominal_seconds(problem, iterations) if seconds is None else seconds,
        by_clock=seconds is not None,
    )
    if least is None:
        return Bound(None)
    least_cost, least_makespan, least_recharges = least
    is_cheapest = _meets(cost, least_cost)
    if objective == "recharges":
        return Bound(int(least_recharges), is_cheapest and recharges == least_recharges)
    figure, bound = (cost, least_cost) if objective == "time" else (makespan, least_makespan)
    if _meets(figure, bound):
        return Bound(figure, is_cheapest)
    return Bound(bound if bound >= USEFUL_SHARE * figure else None)


def _nominal_seconds(problem: Problem, iterations: int | None) -> float:
    return 0.002 + 1e-5 * len(problem.ids) + 2e-7 * (iterations or 0)


def _meets(figure: float, bound: float) -> bool:
    return figure - bound <= min(TOLERANCE * figure, 0.25)

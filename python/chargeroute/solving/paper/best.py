"""The choice among finished walks."""

from __future__ import annotations

from collections.abc import Iterable

from ...plan import Plan
from ...problem import Problem


def best_plan(problem: Problem, objective: str, walks: Iterable[list[int] | None]) -> Plan | None:
    """The first of the best of the walks that were found."""

    def rank(plan: Plan) -> tuple[float, float]:
        by_recharges = objective == "recharges"
        return (plan.recharges, plan.cost) if by_recharges else (plan.cost, plan.recharges)

    plans = (Plan.from_places(problem, [walk], objective=objective) for walk in walks if walk)
    return min(plans, key=rank, default=None)

"""The best recharges for an order of all the tasks."""

from __future__ import annotations

from collections.abc import Sequence

from .... import _core
from ....problem import Problem
from .. import keep_order
from ..settings import Settings, Walks


def best_walks(problem: Problem, order: Sequence[int], objective: str) -> Walks | None:
    if problem.is_plain:
        return _core.insert_depots(problem.instance, order, objective)
    ordered = problem.replace(tasks=[problem.tasks[task] for task in order], keep_order=True)
    walks = keep_order.run(ordered, Settings(objective=objective, threads=1)).walks
    return walks and [[problem.place_of[ordered.ids[at]] for at in walk] for walk in walks]

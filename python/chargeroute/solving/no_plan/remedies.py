"""What would let tasks be served together, found by short searches with a rule eased."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.errors import counted
from ...plan import Plan
from ...problem import Problem
from ...problem.job import most_robots
from ..amounts import as_typed, battery_unit
from ..trials import Trials, variant

#: How often the span between too little and enough is halved.
HALVINGS = 4
MOST_SEARCHES = 6 + HALVINGS


class Remedies:
    """Each is vouched for by a plan that was found with it."""

    def __init__(self, problem: Problem, seconds: float | None) -> None:
        self.problem = problem
        self._trials = Trials(None if seconds is None else seconds / MOST_SEARCHES)
        #: The plan that serves most tasks, and those that it leaves out.
        self.fullest = None if problem.keep_order else self._trials.plan(problem, may_skip=True)
        self.left_out = [] if self.fullest is None else unserved(problem, self.fullest)

    def lateness(self) -> dict[int, float]:
        """The tasks that are late in a plan that keeps all other rules, and by how much."""
        problem = self.problem
        if np.isinf(problem.latest).all():
            return {}
        for eased in (self.left_out, range(len(problem.tasks))):
            if len(eased) and (late := self._late_by(eased, math.inf)) is not None:
                break
        else:
            return {}
        too_little = 0.0
        for _ in range(HALVINGS):
            room = (too_little + late.max()) / 2
            if (less := self._late_by(eased, room)) is None:
                too_little = room
            else:
                late = less
        return {task: float(late[task]) for task in np.flatnonzero(late > 1e-6).tolist()}

    def _late_by(self, tasks: Sequence[int], room: float) -> Floats | None:
        problem, latest = self.problem, self.problem.latest.copy()
        latest[tasks] += room
        if (plan := self._with("makespan", latest=latest)) is None:
            return None
        starts = np.zeros(len(problem.ids))
        for route in plan.routes:
            starts[route.places] = route.timeline.starts
        return (starts[: len(latest)] - problem.latest).clip(min=0)

    def sentences(self) -> Iterator[str]:
        problem = self.problem
        if problem.shift < math.inf and (plan := self._with("makespan", shift=math.inf)):
            over = plan.makespan - problem.shift
            if over > 0:
                yield (
                    f"A shift of {as_typed(plan.makespan, problem.unit)} would do, which is "
                    f"{problem.show(over)} more than its {problem.show(problem.shift)}."
                )
        if problem.max_recharges < math.inf:
            plan = self._with("recharges", max_recharges=math.inf)
            if plan and (most := max(r.recharges for r in plan.routes)) > problem.max_recharges:
                now = f"{problem.max_recharges:g}"
                yield f"{counted(most, 'recharge')} for a robot would do; max_recharges is {now}."
        yield from self._capacity()
        yield from self._battery()

    def _capacity(self) -> Iterator[str]:
        problem = self.problem
        if not problem.load.any() or (problem.refills.all() and problem.max_recharges == math.inf):
            return
        fillings = 1 + (problem.max_recharges if problem.refills.any() else 0)
        total, now = problem.load.sum(), max(kind.capacity for kind in problem.kinds)
        shared = total / (fillings * most_robots(problem))
        tries = [size for size in dict.fromkeys([shared, total]) if size > now]
        if capacity := self._enough("capacity", max(now, shared), tries):
            yield f"A capacity of {as_typed(capacity, problem.load_unit)} would do."

    def _battery(self) -> Iterator[str]:
        """Where recharges are few, the battery may fall short though each task is in reach."""
        problem = self.problem
        if problem.recharges.all() and problem.max_recharges == math.inf:
            return
        now = max(kind.battery for kind in problem.kinds)
        if battery := self._enough("battery", now, [2 * now, 16 * now]):
            yield f"A battery of {as_typed(battery, battery_unit(problem))} would do."

    def _enough(self, name: str, low: float, tries: Sequence[float]) -> float | None:
        """The first of `tries` with which a plan is found, brought nearer to `low`."""
        high = next((amount for amount in tries if self._with_each(name, amount)), None)
        for _ in range(HALVINGS):
            if high is not None and high > low:
                middle = math.sqrt(low * high)
                low, high = (low, middle) if self._with_each(name, middle) else (middle, high)
        return high

    def _with(self, objective: str, **attributes: Any) -> Plan | None:
        return self._trials.plan(variant(self.problem, **attributes), objective, self.fullest)

    def _with_each(self, name: str, amount: float) -> bool:
        """Whether a plan is found if every robot has this much."""
        problem = self.problem
        eased = problem.replace(
            tasks=problem.tasks, **{name: problem.restated(name, float(amount))}
        )
        return self._trials.has_plan(eased, self.fullest)


def unserved(problem: Problem, plan: Plan) -> list[int]:
    visited = np.concatenate([route.places for route in plan.routes])
    return list(np.setdiff1d(np.arange(len(problem.tasks)), visited).tolist())

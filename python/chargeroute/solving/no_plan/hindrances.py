"""What rules out a task or a robot by itself, whatever the rest of the plan."""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property

import numpy as np

from ...base.arrays import Floats, Places
from ...problem import Problem
from ...problem.job import may_serve
from .reach import SLACK, Costs, Over, Reach
from .ways import MOST_IN_A_TABLE, are_legs_shortest, straight_lines


class Rule(IntEnum):
    """In the order in which they are tested."""

    NEEDS = 0
    LOAD = 1
    BATTERY = 2
    WINDOW = 3
    SHIFT = 4
    NONE = 5


class Hindrances:
    """Robots that are alike, and in the same state, are looked at once."""

    def __init__(self, problem: Problem, over: Over = "legs") -> None:
        self.problem = problem
        #: Whether no plan gets past them. If not, a way through other tasks might.
        self.are_proven = over != "legs" or are_legs_shortest(problem)
        self._costs = [Costs(problem, n, over) for n in range(len(problem.kinds))]
        states = zip(
            problem.fleet, problem.kind_of, problem.load_used, problem.busy_until, strict=True
        )
        firsts: dict[object, int] = {}
        self._like = [firsts.setdefault(state, robot) for robot, state in enumerate(states)]
        self._reaches = {robot: self._reach(robot) for robot in firsts.values()}

    def closely(self) -> Hindrances:
        """Those of them that can be proven, or else the same."""
        if self.are_proven:
            return self
        if len(self.problem.ground) <= MOST_IN_A_TABLE:
            return Hindrances(self.problem, "any ways")
        if straight_lines(self.problem, 0) is None:
            return self
        return Hindrances(self.problem, "straight lines")

    def _reach(self, robot: int, battery_factor: float = 1.0) -> Reach:
        problem = self.problem
        battery = problem.kind(robot).battery * battery_factor
        return Reach(problem, robot, self._costs[problem.kind_of[robot]], battery)

    def reach(self, robot: int) -> Reach:
        return self._reaches[self._like[robot]]

    @cached_property
    def stranded(self) -> list[int]:
        """The robots that cannot get to their end."""
        return [robot for robot in range(len(self._like)) if self.reach(robot).is_stranded]

    @cached_property
    def overdue(self) -> list[int]:
        """The robots that cannot get to their end within the shift."""
        if (shift := self.problem.shift) == math.inf:
            return []
        robots = (robot for robot in range(len(self._like)) if robot not in self.stranded)
        return [robot for robot in robots if self.reach(robot).home_at > _with_slack(shift)]

    @cached_property
    def _nearest_misses(self) -> tuple[Places, Places, Floats]:
        count = len(self.problem.tasks)
        rules, robots, excess = np.full(count, -1), np.zeros(count, int), np.full(count, np.inf)
        for robot, reach in self._reaches.items():
            if (rules == Rule.NONE).all():
                break
            own, over = np.full(count, Rule.NONE), np.zeros(count)
            for rule, amounts, limits in _tests(reach):
                fails = (own == Rule.NONE) & (amounts > limits)
                own[fails], over[fails] = rule, amounts[fails] - limits[fails]
            is_nearer = (own > rules) | ((own == rules) & (over < excess))
            rules[is_nearer], excess[is_nearer] = own[is_nearer], over[is_nearer]
            robots[is_nearer] = robot
        return rules, robots, excess

    @property
    def rules(self) -> Places:
        """For each task, the rule at which the robot that comes nearest to serving it fails."""
        return self._nearest_misses[0]

    def nearest(self, task: int) -> Reach:
        """That robot."""
        return self._reaches[int(self._nearest_misses[1][task])]

    @cached_property
    def tasks(self) -> list[int]:
        """Those that no robot can serve."""
        return list(np.flatnonzero(self.rules != Rule.NONE).tolist())

    def worst_first(self, tasks: list[int]) -> list[int]:
        """The worst for each rule lead, so that the first few name every cause."""
        ranked = np.array(tasks)[np.argsort(-self._nearest_misses[2][tasks], kind="stable")]
        leaders = ranked[np.unique(self.rules[ranked], return_index=True)[1]]
        return list(dict.fromkeys([*leaders.tolist(), *ranked.tolist()]))

    def battery_factor(self) -> float | None:
        """How many times their size the batteries must be, not to rule out anything."""
        wanted = self.rules >= Rule.BATTERY

        def is_enough(factor: float) -> bool:
            reaches = [self._reach(robot, factor) for robot in self._reaches]
            missed = wanted.copy()
            for reach in reaches:
                energies, available = reach.trips
                missed &= ~(
                    (energies <= available + 1e-10 * reach.battery)
                    & (self.problem.load <= reach.most_load)
                )
            return not (missed.any() or any(reach.is_stranded for reach in reaches))

        low, high = 1.0, 2.0
        while not is_enough(high):
            low, high = high, high * high
            if high > 1e12:
                return None
        while high > low * (1 + 1e-11):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if is_enough(middle) else (middle, high)
        return high


def _with_slack(time: float | Floats) -> Floats:
    return np.asarray(time * (1 + SLACK) + 2e-7)


def _tests(reach: Reach) -> Iterator[tuple[Rule, Floats, Floats]]:
    """Each rule, with what each task takes and what the rule allows."""
    problem = reach.problem
    ones = np.ones(len(problem.tasks))
    yield Rule.NEEDS, ones, ones * may_serve(problem, reach.kind.has)
    if reach.kind.capacity < math.inf:
        yield Rule.LOAD, problem.load, ones * (reach.most_load + SLACK * reach.kind.capacity)
    energies, available = reach.trips
    yield Rule.BATTERY, energies, available + SLACK * reach.battery
    if (problem.latest < math.inf).any():
        yield Rule.WINDOW, reach.arrivals, _with_slack(problem.latest)
    if problem.shift < math.inf:
        yield Rule.SHIFT, reach.returns, ones * _with_slack(problem.shift)

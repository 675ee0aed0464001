"""The least that it takes to get from some places to others, with no stop to recharge."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ... import _core
from ...base.arrays import Floats, Places
from ...grounds.points import Points
from ...grounds.routed import Routed
from ...problem import Problem
from ..gauge import Gauge

#: With more places than this, ways through other places are not looked for.
MOST_IN_A_TABLE = 2_000
Sources = tuple[int, ...]


def are_legs_shortest(problem: Problem) -> bool:
    """Whether it is certain that no way through other places takes less than a direct leg."""
    ground, kinds = problem.ground, problem.kinds
    if problem.passes or problem.energy_matrix is not None or any(k.climb_rate for k in kinds):
        return False
    accelerates = any(kind.acceleration for kind in kinds)
    if any(ground.wind) and (ground.geographic or accelerates or any(k.top_speed for k in kinds)):
        return False
    if type(ground) is Points:
        return ground.rounding in ("none", "up") and ground.metric in ("euclidean", "geodesic")
    is_excused = bool(getattr(ground, "excused", ()))
    return isinstance(ground, Routed) and not (accelerates or is_excused)


def straight_lines(problem: Problem, number: int) -> _core.Travel | None:
    """Times that no way undercuts: straight, level and at the kind's highest speed, if known."""
    ground, kind = problem.ground, problem.kinds[number]
    points = getattr(ground, "points", ground)
    if type(points) is not Points or points.rounding != "none" or points.positions.shape[1] != 2:
        return None
    # The further hundredth allows for the Earth's curvature under a wind.
    speed = 1.01 * max(kind.speed or 1.0, kind.work_speed or 0.0)
    return Points(points.positions, metric=points.metric, speed=speed, wind=points.wind).travel


class Ways:
    """Over direct legs of `travel`, or with `by_others` through any places and passes.

    `work` has what it takes to fly a pass, at each place where one may be entered.
    """

    def __init__(
        self, gauge: Gauge, travel: _core.Travel, scale: float, work: Floats, *, by_others: bool
    ) -> None:
        self._gauge, self._travel, self._scale, self._work = gauge, travel, scale, work
        self._by_others = by_others
        self._known: dict[tuple[Sources, bool], tuple[Floats, Floats]] = {}

    def out(self, sources: Sources, *, to_depots: bool = False) -> Floats:
        """The least from any of `sources` to each place, or to each depot."""
        return self._both(sources, to_depots)[0]

    def back(self, sources: Sources, *, to_depots: bool = False) -> Floats:
        """The same in the other direction."""
        return self._both(sources, to_depots)[1]

    def _both(self, sources: Sources, to_depots: bool) -> tuple[Floats, Floats]:
        if (sources, to_depots) not in self._known:
            problem = self._gauge.problem
            first = len(problem.tasks)
            span = (first, first + len(problem.depots)) if to_depots else (0, len(self._work))
            out, back = self._measure(sources, np.arange(*span))
            self._known[sources, to_depots] = out * self._scale, back * self._scale
        return self._known[sources, to_depots]

    def _measure(self, sources: Sources, places: Places) -> tuple[Floats, Floats]:
        if not sources:
            return np.full(len(places), np.inf), np.full(len(places), np.inf)
        if self._by_others:
            return _spread(self._table, sources)[places], _spread(self._table.T, sources)[places]
        if len(sources) == 1:
            here = np.full_like(places, sources[0])
            return self._travel.legs(here, places), self._travel.legs(places, here)
        found = np.array(_core.nearest_depots(self._instance, places.tolist(), sources))
        return found[:, 1], found[:, 3]

    @cached_property
    def _instance(self) -> _core.Instance:
        gauge, problem = self._gauge, self._gauge.problem
        anywhere = [(None, "any", 1.0)]
        return gauge.instance(self._travel, problem.service, len(problem.depots), anywhere)

    @cached_property
    def _table(self) -> Floats:
        problem, count = self._gauge.problem, len(self._work)
        table = self._travel.legs(*np.divmod(np.arange(count**2), count)).reshape(count, count)
        near = problem.passes.tasks
        far = problem.far_end[near]
        for entries, exits in ((near, far), (far, near)):
            flown = self._work[entries] / self._scale
            table[entries, exits] = np.minimum(table[entries, exits], flown)
        return table


def _spread(table: Floats, sources: Sources) -> Floats:
    least = np.full(len(table), np.inf)
    improved = np.array(sources)
    least[improved] = 0
    while len(improved):
        onward = (least[improved, None] + table[improved]).min(axis=0)
        improved = np.flatnonzero(onward < least * (1 - 1e-13))
        least[improved] = onward[improved]
    return least

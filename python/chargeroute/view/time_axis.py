"""The axis that all charts share."""

import math
from datetime import timezone

from ..base import daytime
from ..base.units import axis
from ..plan import Plan

_ROUND_SECONDS = (
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    3600,
    7200,
    10800,
    21600,
    43200,
)
MOST_TICKS = 9
#: A shift that ends later than so many times the plan would squeeze it into a corner.
FURTHEST_SHIFT = 1.5


class TimeAxis:
    def __init__(self, plan: Plan) -> None:
        self._problem = problem = plan.problem
        is_near = problem.shift <= FURTHEST_SHIFT * plan.makespan
        #: The end of the shift, if it is to be marked.
        self.shift = problem.shift if is_near else None
        self.end = (1.01 * problem.shift if is_near else plan.makespan) or 1.0
        #: Without times of day, the axis counts in this many of the problem's unit.
        self.unit, self.label = axis(self.end, problem.unit)

    def times_of_day(self) -> dict[float, str]:
        """Round ones by their second, or none if the problem has no `begin`."""
        if (begin := self._problem.begin) is None:
            return {}
        step = self.step(MOST_TICKS)
        first = -(begin.hour * 3600 + begin.minute * 60 + begin.second) % min(step, daytime.DAY)
        seconds = (first + step * tick for tick in range(int((self.end - first) // step) + 1))
        return {one: self._problem.show_clock(one).replace(" ", "\n", 1) for one in seconds}

    def wall_clock(self) -> float | None:
        """What the clock reads at second 0, in seconds from 1970, if it runs evenly from there."""
        if (begin := self._problem.begin) is None:
            return None
        first, last = daytime.at(begin, 0), daytime.at(begin, self.end)
        is_even = first.utcoffset() == last.utcoffset()
        return first.replace(tzinfo=timezone.utc).timestamp() if is_even else None

    def step(self, most: int) -> float:
        """A round time, of which the axis has at most so many."""
        least = self.end / most
        if self._problem.unit != "s":
            return float(10 ** math.ceil(math.log10(least)))
        days = math.ceil(least / daytime.DAY) * daytime.DAY
        return next((step for step in _ROUND_SECONDS if step >= least), days)

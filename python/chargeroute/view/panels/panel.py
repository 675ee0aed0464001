"""What a chart is made of. Along x are the problem's own times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...plan import Plan
from ...plan.route import Route, Trip
from ...problem import Problem
from ..colours import INK, robot_colour

Ticks = dict[float, str]
LANE, LANE_PITCH = 100, 125
MOST_INCHES = 5.0
BAR_HEIGHT = 0.8
#: A bar has room for a digit if the axis is at most so many times as long.
DIGITS_ACROSS = 90


class Look(NamedTuple):
    """How a kind of bar is drawn. Without a colour it takes its robot's."""

    label: str
    colour: str | None = None
    alpha: float = 1.0
    is_hatched: bool = False

    @property
    def ink(self) -> str:
        """For what is written on it."""
        return INK if self.is_hatched or self.alpha < 1 else "white"


class Bar(NamedTuple):
    start: float
    end: float
    row: float
    look: Look
    robot: int | None
    words: str
    """For whoever points at it."""
    mark: str = ""
    """Written on it."""

    @property
    def colour(self) -> str:
        return self.look.colour or robot_colour(self.robot or 0)

    def has_room_for_mark(self, axis_length: float) -> bool:
        return 0 < len(self.mark) * axis_length <= (self.end - self.start) * DIGITS_ACROSS


class Limit(NamedTuple):
    """A dashed line at `level`. From there to `beyond` is forbidden."""

    level: float
    beyond: float
    note: str


class View(NamedTuple):
    bottom: float
    top: float
    ticks: Ticks


@dataclass(frozen=True)
class Panel:
    name: str
    label: str
    view: View
    inches: float
    #: By robot, the part that shows it alone.
    views: dict[int, View] = field(default_factory=dict)
    trips: Sequence[Trip] = ()
    #: One for each of `trips`.
    lines: Sequence[Floats] = ()
    #: The lines between trips.
    stays: Sequence[Floats] = ()
    #: The outlines of filled shapes.
    grounds: Sequence[Floats] = ()
    bars: Sequence[Bar] = ()
    limits: Sequence[Limit] = ()
    rules: Sequence[float] = ()

    @property
    def looks(self) -> list[Look]:
        return list(dict.fromkeys(bar.look for bar in self.bars))

    def is_noted_below(self, limit: Limit) -> bool:
        """A note stands on the forbidden side, clear of the lines, if that has room for it."""
        has_room = abs(limit.level - limit.beyond) >= 0.12 * (self.view.top - self.view.bottom)
        return has_room == (limit.beyond <= limit.level)


class Lanes:
    """A lane for each robot, the first on top, each with a scale of its own."""

    def __init__(self, plan: Plan, scales: dict[int, tuple[float, float]], unit: str) -> None:
        self._scales, self._unit, self._is_fleet = scales, unit, len(plan.routes) > 1
        self.floors = {robot: LANE_PITCH * lane for lane, robot in enumerate(reversed(scales))}
        self.inches = min(1.1 + 0.4 * len(scales), MOST_INCHES)
        self.rules = [floor + LANE for floor in self.floors.values()]

    def level(self, robot: int, amounts: float | Floats) -> Floats:
        low, high = self._scales[robot]
        return np.asarray(LANE * (amounts - low) / (high - low) + self.floors[robot], np.float64)

    def line(self, robot: int, times: Floats, amounts: Floats) -> Floats:
        return np.column_stack([times, self.level(robot, amounts)])

    @property
    def views(self) -> dict[int, View]:
        return {
            robot: View(floor, floor + LANE + 6, self._ticks(robot))
            for robot, floor in self.floors.items()
        }

    @property
    def view(self) -> View:
        if not self._is_fleet:
            return self.views[0]
        ticks: Ticks = {}
        for robot, floor in self.floors.items():
            high = self._scales[robot][1]
            ticks[floor + 0.45 * LANE] = f"robot {robot + 1}"
            if len(self.floors) <= 4:
                ticks[floor + LANE] = self._show(high)
            elif len(set(self._scales.values())) > 1:
                ticks[floor + 0.45 * LANE] += f", {self._show(high)}"
        return View(0, max(self.rules) + 6, ticks)

    def label(self, subject: str) -> str:
        """With the scale, if the ticks have no room for it."""
        (low, high), *others = set(self._scales.values())
        is_told = others or not self._is_fleet or (len(self.floors) <= 4 and not low)
        return subject if is_told else f"{subject}, {low:,g} to {self._show(high)}"

    def _ticks(self, robot: int) -> Ticks:
        low, high = self._scales[robot]
        step = 25 if self._unit == "%" else round_below((high - low) / 2.5)
        amounts = np.arange(math.ceil(low / step) * step, high - 0.45 * step, step).tolist()
        return {float(self.level(robot, one)): self._show(one) for one in (*amounts, high)}

    def _show(self, amount: float) -> str:
        number = f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:.4g}"
        return f"{number}%" if self._unit == "%" else f"{number} {self._unit}".rstrip()


def round_below(amount: float) -> float:
    """The greatest 1, 2 or 5 times a power of ten that is no greater."""
    power = 10.0 ** math.floor(math.log10(amount))
    return power * max(digit for digit in (1, 2, 5) if digit == 1 or digit * power <= amount)


def rows_of_bars(name: str, bars: Sequence[Bar], ticks: Ticks) -> Panel:
    """Rows are numbered 0, -1, -2 and so on, downwards."""
    lowest = min(bar.row for bar in bars)
    inches = min(0.6 - 0.17 * lowest, 0.7 * MOST_INCHES)
    return Panel(name, name, View(lowest - 0.6, 0.6, ticks), inches, bars=bars)


def during(problem: Problem, start: float, end: float) -> str:
    return f"from {problem.show_clock(start)} to {problem.show_clock(end)}"


def busy_routes(plan: Plan) -> list[Route]:
    return [route for route in plan.routes if route.trips]


def driven_trips(plan: Plan) -> list[Trip]:
    return [trip for trip in plan.trips if not trip.is_top_up]

"""What the map shows, worked out once for both the picture and the page."""

import math
from collections.abc import Container
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Places
from ..plan import Plan
from ..plan.meetings import meetings_of
from ..plan.stops import name_of, track
from ..problem import Problem
from .backdrop import backdrop
from .colours import are_numbered, trip_colour
from .names import short
from .panels.panel import driven_trips
from .projection import choose_projection
from .work import Stretch, Work

ARROWS_ACROSS = 5
PASS_ARROWS_ACROSS = 30
MOST_DEPOT_LABELS = 12
MOST_TASK_LABELS = 15
#: What a depot may be, by whether it recharges and whether it refills.
DEPOT, CHARGER, TAP, BERTH = "depot", "only charges", "only refills", "only a start or an end"


class Arrow(NamedTuple):
    x: float
    y: float
    angle: float
    """Radians from the x axis, as seen."""
    colour: str
    line: int


class Label(NamedTuple):
    x: float
    y: float
    text: str
    side: int
    """1 for above its place, -1 for below."""


class MapScene:
    def __init__(self, plan: Plan, *, mercator: bool = False) -> None:
        problem = plan.problem
        assert problem.positions is not None
        self.projection = choose_projection(problem, mercator=mercator)
        self._seen = np.array([1, self.projection.aspect])
        self.backdrop = backdrop(problem, self.projection)
        self.places = self.projection.apply(problem.positions)
        self.trips = driven_trips(plan)
        self.lines = [self.projection.apply(track(trip)) for trip in self.trips]
        self.colours = [trip_colour(trip) for trip in self.trips]
        self.work = Work(plan, self.trips, self.projection)
        self._is_point = np.ones(len(problem.ids), bool)
        self._is_point[problem.passes.tasks] = False
        visited = {place for route in plan.routes for place in route.places.tolist()}
        depots = range(len(problem.tasks), len(problem.tasks) + len(problem.depots))
        self.used_depots = [depot for depot in depots if depot in visited]
        self.unused_depots = [depot for depot in depots if depot not in visited]
        self._problem = problem
        self.starts = sorted({int(route.places[0]) for route in plan.routes})
        self.skipped = [
            problem.place_of[one] for one in plan.skipped if one not in self.work.skipped
        ]
        meetings = meetings_of(plan)
        self.meetings = [meetings.describe(meeting) for meeting in meetings.first]
        spots = np.array([meeting.position for meeting in meetings.first], dtype=np.float64)
        self.meeting_spots = self.projection.apply(spots.reshape(-1, problem.positions.shape[1]))
        #: From 1 for a few tasks down to 0.25 for a crowd: the size of lines and markers.
        self.weight = _weight(len(problem.tasks))
        self.dot_weight = _weight(len(problem.tasks) - len(problem.passes))

    def points_of(self, line: int) -> Places:
        """Where in that trip the tasks are that are no passes."""
        return np.flatnonzero(self._is_point[self.trips[line].places[1:-1]]) + 1

    def by_role(self, depots: list[int]) -> dict[str, list[int]]:
        roles: dict[str, list[int]] = {}
        for depot in depots:
            roles.setdefault(_role(self._problem, depot), []).append(depot)
        return roles

    def bounds(self) -> Floats:
        """The lower left and upper right corners of all that matters, never of zero size."""
        unvisited = self.unused_depots + self.skipped
        lines = [*self.lines, *self.work.outlines()]
        points = np.concatenate([np.delete(self.places, unvisited, axis=0), *lines])
        # An unvisited place far away would shrink the mission to a speck.
        spare, reach = self.places[unvisited], np.ptp(points, axis=0).max()
        is_near = (spare >= points.min(axis=0) - reach) & (spare <= points.max(axis=0) + reach)
        points = np.concatenate([points, spare[is_near.all(axis=1)]])
        low, high = points.min(axis=0), points.max(axis=0)
        if (walls := self.backdrop.walls) is not None:
            corner = np.array([walls.left, walls.bottom])
            low = np.minimum(low, corner)
            high = np.maximum(high, corner + np.array([walls.width, walls.height]))
        least = 0.001 if self.projection.aspect != 1 else 1.0
        margin = (0.02 + 0.04 * self.weight) * (
            ((high - low) * [1, self.projection.aspect]).max() or least
        )
        return np.array([low - margin, high + margin])

    def labels(self, lacking: Container[str] = ()) -> list[Label]:
        """The depots' names, if they are few, each on the side that has fewer lines.

        A name with a character that the fonts are `lacking` gives way to the depot's id or number.
        """
        depots = self.used_depots + self.unused_depots
        if len(depots) > MOST_DEPOT_LABELS:
            depots = self.used_depots if len(self.used_depots) <= MOST_DEPOT_LABELS else []
        rises = dict.fromkeys(depots, 0.0)
        for trip, line in zip(self.trips, self.lines, strict=True):
            for end, (x, y) in ((0, line[1] - line[0]), (-1, line[-2] - line[-1])):
                if (depot := int(trip.places[end])) in rises:
                    rises[depot] += math.sin(math.atan2(y, x)) ** 3
        labels = []
        for depot, rise in rises.items():
            number = f"depot {depot - len(self._problem.tasks) + 1}"
            names = map(short, (name_of(self._problem, depot), self._problem.ids[depot]))
            name = next((one for one in names if not any(c in lacking for c in one)), number)
            x, y = self.places[depot]
            labels.append(Label(x, y, name, side=-1 if rise > 0 else 1))
        return labels

    def task_labels(self) -> list[Label]:
        """The names of the tasks that are points, if they are few."""
        tasks = np.flatnonzero(self._is_point[: len(self._problem.tasks)]).tolist()
        return [
            Label(
                self.places[task, 0],
                self.places[task, 1],
                short(name_of(self._problem, task)),
                side=1,
            )
            for task in (tasks if len(tasks) <= MOST_TASK_LABELS else ())
        ]

    def trip_numbers(self) -> list[tuple[Arrow, str]]:
        """Where hues repeat, each trip's number, on the middle one of its passes."""
        if not are_numbered(self.trips):
            return []
        passes = (list(own) for _, own in groupby(self.work.passes, lambda one: one.line))
        spots = (self.arrow_on(own[len(own) // 2]) for own in passes)
        return [(spot, str(self.trips[spot.line].number + 1)) for spot in spots]

    def arrows(self) -> list[Arrow]:
        """Each trip is cut into equal parts, and the longest stretch of each gets an arrow.

        With passes, the arrows are on the longer transits, and on passes where there is room.
        """
        extent = (np.diff(self.bounds(), axis=0) * self._seen).max()
        if self.work.transits:
            return [
                *self._spaced(self.work.transits, extent / 12, extent / 40),
                *self._spaced(self.work.passes, extent / 60, extent / PASS_ARROWS_ACROSS),
            ]
        spacing = extent / ARROWS_ACROSS / self.weight
        arrows = []
        for number, line in enumerate(self.lines):
            lengths = self._lengths(line)
            parts = (np.cumsum(lengths) - lengths / 2) // spacing
            for part in np.unique(parts[lengths > extent / 1000]):
                at = int(np.where(parts == part, lengths, 0).argmax())
                arrows.append(self._arrow(line, at, number))
        return arrows

    def arrow_on(self, stretch: Stretch) -> Arrow:
        return self._arrow(
            stretch.points, int(self._lengths(stretch.points).argmax()), stretch.line
        )

    def _spaced(self, stretches: list[Stretch], shortest: float, apart: float) -> list[Arrow]:
        """An arrow on each stretch, the longest first, unless another is close by."""
        lengths = np.array([self._lengths(stretch.points).sum() for stretch in stretches])
        arrows: list[Arrow] = []
        spots = np.empty((0, 2))
        for number in np.argsort(-lengths)[: (lengths >= shortest).sum()]:
            arrow = self.arrow_on(stretches[number])
            spot = self._seen * (arrow.x, arrow.y)
            if (np.hypot(*(spots - spot).T) >= apart).all():
                arrows.append(arrow)
                spots = np.vstack([spots, spot])
        return arrows

    def _arrow(self, points: Floats, at: int, line: int) -> Arrow:
        step = points[at + 1] - points[at]
        # Off the middle, so that the arrows of a way out and back do not hide each other.
        x, y = points[at] + 0.58 * step
        return Arrow(x, y, math.atan2(*(step * self._seen)[::-1]), self.colours[line], line)

    def _lengths(self, points: Floats) -> Floats:
        lengths: Floats = np.hypot(*(np.diff(points, axis=0) * self._seen).T)
        return lengths


def _weight(tasks: int) -> float:
    return min(max(math.pow(100 / max(tasks, 1), 0.25), 0.25), 1.0)


def _role(problem: Problem, depot: int) -> str:
    number = depot - len(problem.tasks)
    refills = problem.refills[number] and problem.has_loads
    if problem.recharges[number]:
        return DEPOT if refills or not problem.has_loads else CHARGER
    return TAP if refills else BERTH

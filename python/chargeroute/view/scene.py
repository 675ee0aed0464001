"""What is drawn, worked out once for both the picture and the page."""

import math
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import printable
from ..base.units import axis
from ..plan import Plan
from ..plan.meetings import meetings_of
from ..plan.route import Route, Trip
from ..plan.stops import name_of, track
from .backdrop import backdrop
from .colours import trip_colour
from .projection import choose_projection

ARROWS_ACROSS = 5
LANE_HEIGHT = 125
MOST_DEPOT_LABELS = 12
LONGEST_LABEL = 24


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
        self.backdrop = backdrop(problem, self.projection)
        self.places = self.projection.apply(problem.positions)
        self.trips = driven_trips(plan)
        self.lines = [self.projection.apply(track(trip)) for trip in self.trips]
        self.colours = [trip_colour(trip) for trip in self.trips]
        visited = {place for route in plan.routes for place in route.places.tolist()}
        depots = range(len(problem.tasks), len(problem.tasks) + len(problem.depots))
        self.used_depots = [depot for depot in depots if depot in visited]
        self.unused_depots = [depot for depot in depots if depot not in visited]
        self._problem = problem
        self.starts = sorted({int(route.places[0]) for route in plan.routes})
        self.skipped = [problem.place_of[task] for task in plan.skipped]
        meetings = meetings_of(plan)
        self.meetings = [meetings.describe(meeting) for meeting in meetings.first]
        spots = np.array([meeting.position for meeting in meetings.first], dtype=np.float64)
        self.meeting_spots = self.projection.apply(spots.reshape(-1, problem.positions.shape[1]))
        #: From 1 for a few tasks down to 0.25 for a crowd: the size of lines and markers.
        self.weight = min(max((100 / max(len(problem.tasks), 1)) ** 0.25, 0.25), 1.0)

    def bounds(self) -> Floats:
        """The lower left and upper right corners of all that matters, never of zero size."""
        unvisited = self.unused_depots + self.skipped
        points = np.concatenate([np.delete(self.places, unvisited, axis=0), *self.lines])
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
            names = map(printable, (name_of(self._problem, depot), self._problem.ids[depot]))
            name = next((one for one in names if not any(c in lacking for c in one)), number)
            text = name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 1] + "…"
            x, y = self.places[depot]
            labels.append(Label(x, y, text, side=-1 if rise > 0 else 1))
        return labels

    def arrows(self) -> list[Arrow]:
        """Each trip is cut into equal parts, and the longest stretch of each gets an arrow."""
        seen = np.array([1, self.projection.aspect])
        extent = (np.diff(self.bounds(), axis=0) * seen).max()
        spacing = extent / ARROWS_ACROSS / self.weight
        arrows = []
        for number, (line, colour) in enumerate(zip(self.lines, self.colours, strict=True)):
            steps = np.diff(line, axis=0) * seen
            lengths = np.hypot(*steps.T)
            parts = (np.cumsum(lengths) - lengths / 2) // spacing
            for part in np.unique(parts[lengths > extent / 1000]):
                at = int(np.where(parts == part, lengths, 0).argmax())
                # Off the middle, so that the arrows of a way out and back do not hide each other.
                x, y = line[at] + 0.58 * (line[at + 1] - line[at])
                arrows.append(Arrow(x, y, math.atan2(steps[at, 1], steps[at, 0]), colour, number))
        return arrows


class BatteryScene:
    """Percent of the battery against the clock, in a lane for each robot that sets out."""

    def __init__(self, plan: Plan) -> None:
        problem = plan.problem
        self._unit, self.label = axis(plan.makespan, problem.unit)
        self.end = plan.makespan / self._unit or 1.0
        self.reserve = 100 * problem.reserve
        routes = [route for route in plan.routes if route.trips] or [plan.routes[0]]
        self.floors = {route.robot: LANE_HEIGHT * lane for lane, route in enumerate(routes[::-1])}
        self.top = LANE_HEIGHT * (len(routes) - 1) + 106
        self.trips = driven_trips(plan)
        self.lines = [self._drain(trip) for trip in self.trips]
        self.colours = [trip_colour(trip) for trip in self.trips]
        self.recharges = [self._recharge(trip) for route in routes for trip in route.trips[:-1]]
        self.level_label = "battery" if len(plan.routes) == 1 else "battery, 0 to 100%"
        self.ticks: dict[int, str] = (
            {floor + 50: f"robot {robot + 1}" for robot, floor in self.floors.items()}
            if len(plan.routes) > 1
            else {level: f"{level}%" for level in range(0, 101, 25)}
        )

    def points(self, route: Route, times: Floats, battery_left: Floats) -> Floats:
        levels = 100 * battery_left / route.problem.battery + self.floors.get(route.robot, 0)
        return np.column_stack([times / self._unit, levels])

    def _drain(self, trip: Trip) -> Floats:
        arrivals, departures, left = trip.arrivals, trip.departures, trip.battery_left
        served = left - (departures - arrivals) * trip.route.problem.service_drain
        times, levels = np.column_stack([arrivals, departures]), np.column_stack([left, served])
        return self.points(trip.route, times.ravel()[:-1], levels.ravel()[:-1])

    def _recharge(self, trip: Trip) -> Floats:
        times = np.array([trip.arrivals[-1], trip.departures[-1]])
        levels = np.array([trip.battery_left[-1], trip.route.problem.battery])
        return self.points(trip.route, times, levels)


def driven_trips(plan: Plan) -> list[Trip]:
    return [trip for trip in plan.trips if not trip.is_top_up]

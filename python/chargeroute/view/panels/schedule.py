"""What each robot does when, and each task's service within its window."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, repeat

import numpy as np

from ...plan import Plan
from ...plan.details import DUST
from ...plan.route import Route
from ...plan.stops import name_of, trip_name
from ...problem.features import CLOCK, FEATURES, unsupported
from ..colours import DANGER, FAINT, INK
from ..names import short
from ..time_axis import TimeAxis
from .panel import Bar, Look, Panel, Ticks, View, busy_routes, during, rows_of_bars

MOVING = Look("on the move", alpha=0.3)
WORKING = Look("at work")
WAITING = Look("waits", FAINT, is_hatched=True)
QUEUED = Look("queues for a plug", DANGER, is_hatched=True)
CHARGING = Look("charges", INK)
REFILLING = Look("refills", FAINT)
WINDOW = Look("window", FAINT, alpha=0.4)
SERVED = Look("served")
MISSED = Look("window of a task left out", DANGER, alpha=0.35)
MOST_NAMED_ROWS = 20


def goes_by_the_clock(plan: Plan) -> bool:
    return bool(unsupported(plan.problem, FEATURES.keys() - CLOCK))


def activities(plan: Plan) -> Panel | None:
    routes = busy_routes(plan)
    bars = [
        Bar(start, end, -row, look, route.robot, f"{words}, {during(plan.problem, start, end)}")
        for row, route in enumerate(routes if goes_by_the_clock(plan) else ())
        for start, end, look, words in _doings(route)
        if end - start > DUST * route.duration
    ]
    if not bars:
        return None
    ticks: Ticks = {-row: f"robot {route.robot + 1}" for row, route in enumerate(routes)}
    views = {
        route.robot: View(-row - 0.5, -row + 0.5, {-row: ticks[-row]})
        for row, route in enumerate(routes)
    }
    return replace(rows_of_bars("schedule", bars, ticks), views=views)


def _doings(route: Route) -> Iterator[tuple[float, float, Look, str]]:
    """Later ones are drawn over earlier ones."""
    problem, timeline = route.problem, route.timeline
    for trip in route.trips:
        yield trip.departures[0], trip.arrivals[-1], MOVING, trip_name(trip)
    columns = (timeline.arrivals, timeline.starts, timeline.departures, timeline.charging)
    rows = zip(*(one.tolist() for one in (route.places, timeline.waits, *columns)), strict=True)
    for place, wait, arrival, start, departure, charging in rows:
        name = name_of(problem, place)
        if place < len(problem.tasks):
            yield start, departure, WORKING, f"serves {name}"
            yield arrival, start, WAITING, f"waits at {name}"
            continue
        yield start + charging, departure - wait, REFILLING, f"refills at {name}"
        yield start, start + charging, CHARGING, f"charges at {name}"
        yield arrival, start, QUEUED, f"queues at {name}"
        yield departure - wait, departure, WAITING, f"waits at {name}"


def windows(plan: Plan) -> Panel | None:
    """A row for each task that has one, in the order in which each robot serves them."""
    problem = plan.problem
    has_one = np.zeros(len(problem.ids), bool)
    has_one[: len(problem.tasks)] = (problem.earliest > 0) | (problem.latest < math.inf)
    rows: list[tuple[int | None, int, float, float]] = []
    for route in plan.routes:
        at, timeline = has_one[route.places], route.timeline
        times = (timeline.starts[at].tolist(), timeline.departures[at].tolist())
        rows += zip(repeat(route.robot), route.places[at].tolist(), *times)
    skipped = map(problem.place_of.__getitem__, plan.skipped)
    rows += [(None, task, 0, 0) for task in skipped if has_one[task]]
    if not rows:
        return None

    bars, end = [], TimeAxis(plan).end
    for row, (robot, task, start, departure) in enumerate(rows):
        name, opens, closes = name_of(problem, task), problem.earliest[task], problem.latest[task]
        look, words = MISSED if robot is None else WINDOW, f"{name}: {window_of(plan, task)}"
        bars.append(Bar(opens, min(closes, max(opens, end)), -row, look, robot, words))
        if robot is not None:
            words = f"serves {name}, {during(problem, start, departure)}"
            bars.append(Bar(start, departure, -row, SERVED, robot, words))

    ticks: Ticks = {}
    views = {}
    for robot, own in groupby(range(len(rows)), lambda row: rows[row][0]):
        numbers = list(own)
        names: Ticks = {-row: short(name_of(problem, rows[row][1])) for row in numbers}
        whole: Ticks = {
            -(numbers[0] + numbers[-1]) / 2: "left out" if robot is None else f"robot {robot + 1}"
        }
        ticks |= names if len(rows) <= MOST_NAMED_ROWS else whole
        if robot is not None:
            shown = names if len(names) <= MOST_NAMED_ROWS else whole
            views[robot] = View(-numbers[-1] - 0.5, -numbers[0] + 0.5, shown)
    return replace(rows_of_bars("windows", bars, ticks), views=views)


def window_of(plan: Plan, task: int) -> str:
    """Empty if it has none."""
    problem = plan.problem
    opens, closes = problem.earliest[task], problem.latest[task]
    if closes == math.inf:
        return f"from {problem.show_clock(opens)}" if opens > 0 else ""
    first = f"{problem.show_clock(opens)} to" if opens > 0 else "by"
    return f"{first} {problem.show_clock(closes)}"

"""Who is on which depot when: on a plug, in its queue, or beside it."""

from collections.abc import Iterator

from ...plan import Plan
from ...plan.details import DUST
from ...plan.stops import name_of
from ..names import short
from .panel import Bar, Look, Panel, Ticks, during, rows_of_bars
from .schedule import QUEUED, goes_by_the_clock

PLUGGED = Look("charges, by robot number")
PARKED = Look("stays without a plug", alpha=0.3)
#: For each look, the title of its rows and what a robot does there.
_WORDS = {PLUGGED: ("plug", "charges"), QUEUED: ("queue", "queues"), PARKED: ("parked", "stays")}


def docks(plan: Plan) -> Panel | None:
    problem = plan.problem
    if plan.robots_used < 2 or (problem.is_plain and not goes_by_the_clock(plan)):
        return None
    stays: dict[tuple[int, int], list[tuple[float, float, int]]] = {}
    dust = DUST * plan.makespan
    for depot, look, start, end, robot in _stays(plan):
        if end - start > dust:
            stays.setdefault((depot, list(_WORDS).index(look)), []).append((start, end, robot))
    bars: list[Bar] = []
    ticks: Ticks = {}
    top, last = 0.5, None
    for (depot, kind), own in sorted(stays.items()):
        name, (look, (title, verb)) = name_of(problem, depot), list(_WORDS.items())[kind]
        top, last = top - 0.5 * (depot != last), depot
        ticks[top] = f"{short(name)}: {title}"
        free_from: list[float] = []
        for start, end, robot in sorted(own):
            free = (row for row, time in enumerate(free_from) if time <= start + dust)
            row = next(free, len(free_from))
            free_from[row : row + 1] = [end]
            words = f"robot {robot + 1} {verb} at {name}, {during(problem, start, end)}"
            bars.append(Bar(start, end, top - row, look, robot, words, str(robot + 1)))
        top -= len(free_from)
    return rows_of_bars("docks", bars, ticks) if bars else None


def _stays(plan: Plan) -> Iterator[tuple[int, Look, float, float, int]]:
    for route in plan.routes:
        timeline = route.timeline
        for stop in timeline.stops[0].tolist():
            depot, start = int(route.places[stop]), timeline.starts[stop]
            done = start + timeline.charging[stop]
            yield depot, QUEUED, timeline.arrivals[stop], start, route.robot
            yield depot, PLUGGED, start, done, route.robot
            yield depot, PARKED, done, timeline.departures[stop], route.robot

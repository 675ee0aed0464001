"""What the page's script needs to move the robots, and to give each a sheet of its own."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...plan import Plan
from ...plan.details import DUST
from ...plan.route import Route, Trip
from ...plan.stops import name_of
from ..colours import robot_colour
from ..motion import motions
from ..panels.panel import Panel, busy_routes
from ..panels.schedule import window_of
from ..scene import MapScene
from ..time_axis import TimeAxis
from .charts import Scale

MOST_SLIDER_STEPS = 3000


def slider(plan: Plan, axis: TimeAxis) -> dict[str, Any]:
    step = axis.step(MOST_SLIDER_STEPS)
    times = (step * np.arange(math.ceil(plan.makespan / step) + 1)).clip(max=plan.makespan)
    labels = list(map(plan.problem.show_clock, times.tolist()))
    return {"times": times.tolist(), "labels": labels, **Scale.of(axis)._asdict()}


def robots(
    plan: Plan, scene: MapScene | None, panels: list[Panel], line_of: dict[Trip, int]
) -> list[dict[str, Any]]:
    """Those that have a trip."""
    moving, found = motions(plan) if scene else {}, []
    for route in busy_routes(plan):
        timeline, views = route.timeline, {one.name: one.views.get(route.robot) for one in panels}
        robot = {
            "number": route.robot + 1,
            "colour": robot_colour(route.robot),
            "facts": _facts(route),
            "lines": [line_of[trip] for trip in route.trips if trip in line_of],
            "views": {name: (*one[:2], [*one.ticks.items()]) for name, one in views.items() if one},
            "arrivals": timeline.arrivals.tolist(),
            "starts": timeline.starts.tolist(),
            "ends": (timeline.starts + timeline.charging).tolist(),
            "departures": timeline.departures.tolist(),
            "depots": timeline.ends.tolist(),
            "stops": _stops(plan, route),
        }
        if scene:
            times, spots = np.zeros(1), scene.places[route.places[:1]]
            if motion := moving.get(route.robot):
                times, spots = motion.times, scene.projection.apply(motion.positions)
            robot["track"] = [times.tolist(), *spots.T.tolist()]
        found.append(robot)
    return found


def _facts(route: Route) -> str:
    problem, kind = route.problem, route.kind
    facts = [
        f"Sets out at {problem.show_clock(route.timeline.departures[0])}",
        f"done at {problem.show_clock(route.duration)}",
        f"battery {problem.show_energy(kind.battery)}",
        f"reserve {100 * kind.reserve:.3g}%" * bool(kind.reserve),
        f"capacity {problem.show_load(kind.capacity)}" * (kind.capacity < math.inf),
    ]
    return ", ".join(filter(None, facts))


def _stops(plan: Plan, route: Route) -> dict[str, list[str]]:
    """The columns of its sheet by title, without those that are empty."""
    problem, timeline, kind = route.problem, route.timeline, route.kind
    places, dust = route.places.tolist(), DUST * route.duration

    def shown(amounts: Floats, show: Callable[[float], str], where: Any = True) -> list[str]:
        pairs = zip(amounts.tolist(), np.broadcast_to(where, len(places)).tolist(), strict=True)
        return [show(amount) if is_shown else "" for amount, is_shown in pairs]

    def level(energy: float) -> str:
        share = f"{energy / kind.battery + 1e-9:.0%}"
        return f"{problem.show_energy(energy)}, {share}" if problem.counts_energy else share

    stop, trips = np.arange(len(places)), [""] * len(places)
    for number, first in enumerate(timeline.ends[:-1].tolist(), 1):
        trips[first] = str(number)
    load = timeline.load_left
    columns = {
        "Trip": trips,
        "Stop": [name_of(problem, place) for place in places],
        "Arrives": shown(timeline.arrivals, problem.show_clock, stop > 0),
        "Window": [window_of(plan, one) if one < len(problem.tasks) else "" for one in places],
        "Waits": shown(timeline.waits, problem.show, timeline.waits > dust),
        "Queues": shown(timeline.queued, problem.show, timeline.queued > dust),
        "Leaves": shown(timeline.departures, problem.show_clock, stop < stop[-1]),
        "Battery": shown(timeline.battery_left, level),
        "Charges to": shown(timeline.battery_after, level, timeline.charged > 0),
        "Load": shown(load.round(6).clip(min=0), problem.show_load, load < math.inf),
        "Refills to": shown(timeline.load_after, problem.show_load, timeline.load_after > load),
    }
    return {title: cells for title, cells in columns.items() if any(cells) or title == "Stop"}

"""Waypoints for Nav2, as its RViz panel saves and loads them."""

import math
import re

import numpy as np

from ..arrays import Floats
from ..errors import warn
from ..plan import Plan
from ..route import Trip
from ..stops import name_of, zones_of
from .options import Options

HEADER = "# Nav2 waypoints, written by chargeroute"
SIGNATURE = re.compile(re.escape(HEADER.encode()))


def yaml_texts(plan: Plan, options: Options) -> dict[Trip, str]:
    if zones_of(plan.problem):
        warn("Nav2 finds its own way between waypoints: give it the keep-out zones as a filter")
    return {trip: _yaml_text(trip) for trip in plan.trips if not trip.is_top_up}


def _yaml_text(trip: Trip) -> str:
    problem = trip.route.problem
    lines = [HEADER, f"dock: {_quoted(name_of(problem, int(trip.places[-1])))}", "waypoints:"]
    yaw = 0.0
    for number, (stop, path) in enumerate(zip(trip.stops[1:], trip.paths(), strict=True)):
        yaw = _arrival_yaw(path, yaw)
        lines += [
            f"  waypoint{number}:",
            f"    id: {_quoted(stop)}",
            f"    pose: {_numbers(*path[-1, :2], 0)}",
            f"    orientation: {_numbers(math.cos(yaw / 2), 0, 0, math.sin(yaw / 2))}",
        ]
    return "\n".join(lines) + "\n"


def _arrival_yaw(path: Floats, otherwise: float) -> float:
    steps = np.diff(path[:, :2], axis=0)
    steps = steps[steps.any(axis=1)]
    return math.atan2(steps[-1, 1], steps[-1, 0]) if len(steps) else otherwise


def _numbers(*numbers: float) -> str:
    written = (np.format_float_positional(float(n), precision=9, trim="0") for n in numbers)
    return f"[{', '.join(written)}]"


def _quoted(text: str) -> str:
    """A double-quoted scalar, which is text whatever it holds."""
    escaped = (c if c.isprintable() and c not in '"\\' else f"\\U{ord(c):08x}" for c in text)
    return f'"{"".join(escaped)}"'

"""Waypoints for Nav2, as its RViz panel saves and loads them."""

import math
import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError, warn, warn_about
from ...grounds.graph import OnGraph
from ...plan import Plan
from ...plan.route import Trip
from ...plan.stops import name_of, tidy, trip_name, zones_of
from ...problem import Problem
from ..options import Options

HEADER = "# Nav2 waypoints, written by chargeroute"
SIGNATURE = re.compile(re.escape(HEADER.encode()))


class Goal(NamedTuple):
    id: str
    path: Floats
    """The way to it, on its floor."""
    floor: str | None = None
    service: float = 0.0


def yaml_texts(plan: Plan, options: Options) -> dict[Trip, list[str]]:
    """For each trip, a file for each floor in turn."""
    problem, ground = plan.problem, plan.problem.ground
    if isinstance(ground, OnGraph) and ground.graph.has_floors and ground.graph.floors is None:
        raise InputError(
            "the plan has several floors, but does not say which place is on which: "
            "solve it again from its Open-RMF file"
        )
    if zones_of(problem):
        warn("Nav2 finds its own way between waypoints: give it the keep-out zones as a filter")
    _warn_of_service(problem)
    texts = {trip: _texts(trip) for trip in plan.trips if not trip.is_top_up}
    warn_about(
        "trips with a file for each floor, between which the robot must ride the lift and change "
        "its map",
        (trip_name(trip) for trip, parts in texts.items() if len(parts) > 1),
    )
    return texts


def _warn_of_service(problem: Problem) -> None:
    if not problem.service.any():
        return
    longest = float(problem.service.max())
    if problem.service.min() < longest:
        remedy = "its one waypoint_pause_duration cannot vary, so have your task executor wait"
    else:
        value = f"to {longest * 1000:.0f}" if problem.unit == "s" else "to match, in milliseconds"
        remedy = f"set its waypoint follower's waypoint_pause_duration {value}"
    warn(f"Nav2 does not read the service time, which the files give as `service`: {remedy}")


def _goals(trip: Trip) -> Iterator[Goal]:
    """Each stop after the first, and on the way each lift that the robot enters."""
    problem, ground = trip.route.problem, trip.route.problem.ground
    services = [*problem.service[trip.places[1:-1]].tolist(), 0.0]
    if not isinstance(ground, OnGraph) or ground.graph.floors is None:
        for stop, path, service in zip(trip.stops[1:], trip.paths(), services, strict=True):
            yield Goal(stop, path, service=service)
        return
    graph, floors = ground.graph, ground.graph.floors
    ways = ground.nodes_along(trip.places[:-1], trip.places[1:])
    for stop, way, service in zip(trip.stops[1:], ways, services, strict=True):
        *to_lifts, last = np.split(way, np.flatnonzero(np.diff(floors[way])) + 1)
        # One node alone is a floor that the lift only passes, or a stop that is in the lift.
        for nodes in (nodes for nodes in to_lifts if len(nodes) > 1):
            floor = graph.floor_names[floors[nodes[0]]]
            yield Goal(graph.ids[nodes[-1]], ground.trace(nodes), floor)
        yield Goal(stop, ground.trace(last), graph.floor_names[floors[last[0]]], service)


def _texts(trip: Trip) -> list[str]:
    problem = trip.route.problem
    parts = [list(goals) for _, goals in groupby(_goals(trip), lambda goal: goal.floor)]
    endings = [f"next_floor: {_quoted(str(goals[0].floor))}" for goals in parts[1:]]
    endings.append(f"dock: {_quoted(name_of(problem, int(trip.places[-1])))}")
    return [_text(problem, *part) for part in zip(parts, endings, strict=True)]


def _text(problem: Problem, goals: list[Goal], ending: str) -> str:
    floor = [] if goals[0].floor is None else [f"floor: {_quoted(goals[0].floor)}"]
    lines, yaw = [HEADER, *floor, ending, "waypoints:"], 0.0
    for number, goal in enumerate(goals):
        yaw = problem.mission.headings.get(goal.id, _arrival_yaw(goal.path, yaw))
        lines += [
            f"  waypoint{number}:",
            f"    id: {_quoted(goal.id)}",
            f"    pose: {_numbers(*goal.path[-1, :2], 0)}",
            f"    orientation: {_numbers(math.cos(yaw / 2), 0, 0, math.sin(yaw / 2))}",
        ]
        if goal.service:
            lines.append(f"    service: {tidy(goal.service)}")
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

"""Waypoints for Nav2, as its RViz panel saves and loads them."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError, warn, warn_about
from ...grounds.graph import OnGraph
from ...plan import Plan
from ...plan.route import Trip
from ...plan.stops import name_of, tidy, trip_name, zones_of
from ...problem import Problem
from ..briefing import briefing
from ..options import Options

HEADER = "# Nav2 waypoints, written by chargeroute"
SIGNATURE = re.compile(re.escape(HEADER.encode()))


class Goal(NamedTuple):
    id: str
    path: Floats
    """The way to it, on its floor."""
    floor: str | None = None
    notes: Mapping[str, float | str | bool] = MappingProxyType({})
    """For the robot's own code."""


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
    if problem.earliest.any():
        warn("Nav2 does not wait for a window: have your task executor heed `earliest`")
    if problem.passes:
        warn(
            "Nav2 finds its own way between a pass's waypoints, and switches no payload: have your "
            "task executor drive straight to each one that is `at_work`, with the payload on"
        )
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
    ground = trip.route.problem.ground
    notes = [*(_notes(trip, stop) for stop in range(1, len(trip.places) - 1)), {}]
    if not isinstance(ground, OnGraph) or ground.graph.floors is None:
        passes, speed = trip.pass_paths(), trip.route.kind.work_speed
        at_work = {"at_work": True} | ({"speed": speed} if speed else {})
        legs = zip(trip.stops[1:], trip.paths(), notes, strict=True)
        for number, (stop, path, note) in enumerate(legs, 1):
            line = passes.get(number, path[:0])
            # A pass is entered facing along it.
            yield Goal(stop, line[0] - (line[1::-1] - line[0]) if len(line) else path, notes=note)
            yield from (Goal(stop, line[n - 1 : n + 1], notes=at_work) for n in range(1, len(line)))
        return
    graph, floors = ground.graph, ground.graph.floors
    ways = ground.nodes_along(trip.places[:-1], trip.places[1:])
    for stop, way, note in zip(trip.stops[1:], ways, notes, strict=True):
        *to_lifts, last = np.split(way, np.flatnonzero(np.diff(floors[way])) + 1)
        # One node alone is a floor that the lift only passes, or a stop that is in the lift.
        for nodes in (nodes for nodes in to_lifts if len(nodes) > 1):
            floor = graph.floor_names[floors[nodes[0]]]
            yield Goal(graph.ids[nodes[-1]], ground.trace(nodes), floor)
        yield Goal(stop, ground.trace(last), graph.floor_names[floors[last[0]]], note)


def _notes(trip: Trip, stop: int) -> dict[str, float]:
    problem, task = trip.route.problem, trip.places[stop]
    amounts = {name: getattr(problem, name)[task] for name in ("service", "earliest", "load")}
    notes = {name: amount for name, amount in amounts.items() if amount}
    return notes | ({"latest": problem.latest[task]} if problem.latest[task] < math.inf else {})


def _texts(trip: Trip) -> list[str]:
    problem = trip.route.problem
    parts = [list(goals) for _, goals in groupby(_goals(trip), lambda goal: goal.floor)]
    endings = [f"next_floor: {_quoted(str(goals[0].floor))}" for goals in parts[1:]]
    endings.append(f"dock: {_quoted(name_of(problem, int(trip.places[-1])))}")
    beginnings = [_entries(briefing(trip))] + [[]] * len(parts[1:])
    return [_text(problem, *part) for part in zip(parts, beginnings, endings, strict=True)]


def _entries(notes: Mapping[str, float | str | bool]) -> list[str]:
    def scalar(value: float | str | bool) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        return _quoted(value) if isinstance(value, str) else str(tidy(value))

    return [f"{name}: {scalar(value)}" for name, value in notes.items()]


def _text(problem: Problem, goals: list[Goal], beginning: list[str], ending: str) -> str:
    floor = [] if goals[0].floor is None else [f"floor: {_quoted(goals[0].floor)}"]
    lines, yaw = [HEADER, *beginning, *floor, ending, "waypoints:"], 0.0
    for number, goal in enumerate(goals):
        yaw = problem.mission.headings.get(goal.id, _arrival_yaw(goal.path, yaw))
        lines += [
            f"  waypoint{number}:",
            f"    id: {_quoted(goal.id)}",
            f"    pose: {_numbers(*goal.path[-1, :2], 0)}",
            f"    orientation: {_numbers(math.cos(yaw / 2), 0, 0, math.sin(yaw / 2))}",
        ]
        lines += (f"    {entry}" for entry in _entries(goal.notes))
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

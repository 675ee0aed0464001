"""How high each robot flies, above the ground and above the sea."""

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.units import show_metres
from ...grounds.pace import Pace
from ...grounds.profiles import between, open_ground_of
from ...plan import Plan
from ...plan.route import Trip
from ...problem import Problem
from ..motion import Motion, motions
from .panel import LANE, Lanes, Limit, Panel, driven_trips, round_below

#: The ground under a whole plan is measured at about this many places, at most.
MOST_SAMPLES = 40_000


class Flight(NamedTuple):
    trip: Trip
    times: Floats
    heights: Floats
    ground: Floats


def heights(plan: Plan) -> list[Panel]:
    """None where heights are no part of the plan, or all is flown at one over level ground."""
    problem = plan.problem
    has_transits = not problem.is_plain and "transit_altitude" in _given(problem)
    if problem.positions is None or not (has_transits or "climb_rate" in _given(problem)):
        return []
    moving = motions(plan)
    flights = [
        flight
        for trip in driven_trips(plan)
        if (motion := moving.get(trip.route.robot)) and (flight := _flight(trip, motion, plan))
    ]
    if not flights:
        return []
    panels = [_above_ground(plan, flights)]
    return panels if problem.terrain is None else [_above_sea(plan, flights), *panels]


def _given(problem: Problem) -> set[str]:
    names = ("climb_rate", "transit_altitude")
    return {name for name in names for kind in problem.kinds if getattr(kind, name) is not None}


def _flight(trip: Trip, motion: Motion, plan: Plan) -> Flight | None:
    problem, (start, end) = plan.problem, trip.arrivals[[0, -1]]
    levels = problem.movements[problem.kind_of[trip.route.robot]].levels
    dust = 1e-9 * end
    span = slice(*np.searchsorted(motion.times, [start - dust, end + dust]))
    is_known = ~np.isnan(motion.heights[span])
    times, positions, flown = (column[span][is_known] for column in motion)
    if levels is None or not len(times):
        return None
    ground = np.zeros(len(times))
    if (terrain := problem.terrain) is not None:
        most = MOST_SAMPLES * trip.duration / sum(route.duration for route in plan.routes)
        times, positions, flown = _sampled(problem, Motion(times, positions, flown), most)
        ground = terrain.heights(positions)
    first, last = ground[[0, -1]] + levels.heights[trip.places[[0, -1]]]
    return Flight(
        trip, np.r_[start, times, end], np.r_[first, flown, last], np.pad(ground, 1, mode="edge")
    )


def _sampled(problem: Problem, motion: Motion, most: float) -> Motion:
    """With rows in between, so that the ground shows between the waypoints."""
    assert problem.terrain is not None
    times, positions, flown = motion
    ground = problem.base_ground
    lengths = open_ground_of(ground, Pace()).distances_between(positions[:-1], positions[1:])
    step = max(problem.terrain.spacing / 2, lengths.sum() / max(most, 1))
    counts = np.ceil(lengths / step).clip(min=1).astype(np.int64)
    piece = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece] + 1) / counts[piece]
    spots = between(positions[piece], positions[piece + 1], shares, geographic=ground.geographic)
    rows, known = np.append(0, piece + shares), np.arange(len(times))
    return Motion(
        np.interp(rows, known, times),
        np.concatenate([positions[:1], spots]),
        np.interp(rows, known, flown),
    )


def _lanes(plan: Plan, flights: list[Flight], low: float, high: float) -> Lanes:
    step = round_below(max(high - low, 1) / 4)
    scale = (math.floor(low / step + 1e-6) * step, (high // step + 1) * step)
    return Lanes(plan, {flight.trip.route.robot: scale for flight in flights}, "m")


def _above_ground(plan: Plan, flights: list[Flight]) -> Panel:
    clear = [flight.heights - flight.ground for flight in flights]
    ceiling, every = plan.problem.ceiling, np.concatenate(clear)
    lanes = _lanes(plan, flights, min(np.nanmin(every), 0), max(np.nanmax(every), ceiling or 0))
    limits = [
        Limit(float(lanes.level(robot, ceiling)), floor + LANE, f"ceiling {show_metres(ceiling)}")
        for robot, floor in lanes.floors.items()
        if ceiling is not None
    ]
    return Panel(
        "height",
        lanes.label("height" if plan.problem.terrain is None else "above the ground"),
        lanes.view,
        0.8 * lanes.inches,
        lanes.views,
        [flight.trip for flight in flights],
        [
            lanes.line(flight.trip.route.robot, flight.times, one)
            for flight, one in zip(flights, clear, strict=True)
        ],
        limits=limits,
        rules=list(lanes.floors.values()),
    )


def _above_sea(plan: Plan, flights: list[Flight]) -> Panel:
    low = min(np.nanmin(flight.ground) for flight in flights)
    lanes = _lanes(plan, flights, low, max(np.nanmax(flight.heights) for flight in flights))
    lines, grounds = [], []
    for trip, times, flown, ground in flights:
        robot = trip.route.robot
        lines.append(lanes.line(robot, times, flown))
        base = [(times[-1], lanes.floors[robot]), (times[0], lanes.floors[robot])]
        grounds.append(np.concatenate([lanes.line(robot, times, ground), base]))
    trips = [flight.trip for flight in flights]
    label = lanes.label("above the sea")
    return Panel(
        "terrain", label, lanes.view, lanes.inches, lanes.views, trips, lines, grounds=grounds
    )

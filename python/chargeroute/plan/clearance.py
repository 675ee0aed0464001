"""Holds the waypoints of a plan to the terrain, by measuring the ground under every few metres."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import warn
from ..base.units import show_metres
from ..grounds.pace import Pace
from ..grounds.profiles import Pieces, Profile, between, open_ground_of
from ..grounds.routed import spelled
from .plan import Plan
from .route import Trip
from .stops import trip_name

#: Metres above the ground that most countries allow a drone without a permit.
USUAL_CEILING = 120.0
_LEAST_SHARE = 5 / 6
#: The ground is measured this often in metres, and at least four times between two of its samples.
_STEP = 5.0
_ROUNDING = 1e-3


class Clearance(NamedTuple):
    """Metres above the ground along a trip, but for its moves straight up and down."""

    positions: Floats
    heights: Floats
    #: The height that the robot is to hold there; of a sloping leg, that of its lower end.
    wanted: Floats


def clearance_of(trip: Trip) -> Clearance:
    problem, profiles = trip.route.problem, _flown(trip)
    assert problem.terrain is not None
    ground = problem.base_ground
    pieces = Pieces.of([np.column_stack([one.positions, one.heights]) for one, _ in profiles])
    here, there = pieces.here[:, :2], pieces.there[:, :2]
    lengths = open_ground_of(ground, Pace()).distances_between(here, there)
    counts = np.ceil(lengths / min(_STEP, problem.terrain.spacing / 4)).astype(np.int64)
    taken = counts + (counts > 0)
    piece = np.repeat(np.arange(len(counts)), taken)
    shares = (np.arange(len(piece)) - (np.cumsum(taken) - taken)[piece]) / counts[piece]
    positions = between(here[piece], there[piece], shares, geographic=ground.geographic)
    levels = pieces.here[piece, 2] * (1 - shares) + pieces.there[piece, 2] * shares
    wanted = np.array([height for _, height in profiles])[pieces.path[piece]]
    return Clearance(positions, levels - problem.terrain.heights(positions), wanted)


def _flown(trip: Trip) -> list[tuple[Profile, float]]:
    """Each leg and pass, with the height above the ground that it is to hold."""
    problem = trip.route.problem
    movement = problem.movements[problem.kind_of[trip.route.robot]]
    assert movement.levels is not None
    legs, passes = (trip.exits[:-1], trip.entries[1:]), trip.pass_paths()
    tasks = trip.places[list(passes)]
    profiles = movement.profiles(*legs) + movement.profiles_along(list(passes.values()), tasks)
    wanted = [*np.minimum(*movement.levels.cruising(*legs)), *movement.levels.heights[tasks]]
    return list(zip(profiles, wanted, strict=True))


def _clearances(plan: Plan) -> Iterator[tuple[Trip, Clearance]]:
    if plan.problem.terrain is not None:
        for trip in (trip for route in plan.routes for trip in route.trips):
            if math.isfinite(trip.duration) and len((found := clearance_of(trip)).heights):
                yield trip, found


def _at(trip: Trip, clearance: Clearance, row: np.intp) -> str:
    height, position = show_metres(clearance.heights[row]), spelled(clearance.positions[row])
    return f"{trip_name(trip)} flies {height} above the ground at {position}"


def clearance_faults(plan: Plan) -> Iterator[str]:
    ceiling = plan.problem.ceiling or math.inf
    for trip, clearance in _clearances(plan):
        least = clearance.wanted * _LEAST_SHARE
        low, high = np.argmin(clearance.heights - least), np.argmax(clearance.heights)
        if not clearance.heights[low] >= least[low] - _ROUNDING:
            yield f"{_at(trip, clearance, low)}, under the least of {show_metres(least[low])}"
        if clearance.heights[high] > ceiling + _ROUNDING:
            yield f"{_at(trip, clearance, high)}, over the ceiling of {show_metres(ceiling)}"


def warn_of_height(plan: Plan) -> None:
    if warning := height_warning(plan):
        warn(warning)


def height_warning(plan: Plan) -> str | None:
    if plan.problem.ceiling is not None or not (found := list(_clearances(plan))):
        return None
    trip, clearance = max(found, key=lambda pair: pair[1].heights.max())
    if clearance.heights.max() <= USUAL_CEILING + _ROUNDING:
        return None
    return (
        f"{_at(trip, clearance, np.argmax(clearance.heights))}, over the {USUAL_CEILING:g} m "
        "that most countries allow: give a ceiling to stay under it, or to say what yours is"
    )


def clearance_line(plan: Plan) -> str | None:
    """For the summary."""
    if not (found := [one.heights for _, one in _clearances(plan)]):
        return None
    low, high = math.floor(min(map(np.min, found))), math.ceil(max(map(np.max, found)))
    return f"Terrain: flown from {low} m to {high} m above the ground"

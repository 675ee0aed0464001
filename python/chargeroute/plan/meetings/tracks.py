"""Where every robot is at every moment, as straight pieces at a steady speed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base import earth
from ...base.arrays import Floats, Places
from ...grounds.graph import OnGraph
from ...grounds.points import Points
from ...problem import Problem
from ..plan import Plan

#: Floors count as heights this many metres apart.
STOREY = 1000.0
#: Heights less than this many metres apart count as one.
ONE_HEIGHT = 10.0


class Visits(NamedTuple):
    """The walks of the robots that set out, one after another."""

    robots: Places
    places: Places
    arrivals: Floats
    departures: Floats
    """With the launch, which is spent over the place that a trip leaves."""
    legs: Places
    """The visits that are not their robot's last."""


class Pieces(NamedTuple):
    """`here` and `there` have rows of a position and a height, which is NaN if it may be any."""

    robots: Places
    starts: Floats
    ends: Floats
    here: Floats
    there: Floats


def visits_of(plan: Plan) -> Visits:
    problem, routes = plan.problem, [route for route in plan.routes if len(route.places) > 1]
    robots = np.repeat([route.robot for route in routes], [len(route.places) for route in routes])
    places = np.concatenate([route.places for route in routes])
    arrivals = np.concatenate([route.timeline.arrivals for route in routes])
    departures = np.concatenate([route.timeline.departures for route in routes])
    legs = np.flatnonzero(robots[:-1] == robots[1:])
    launches = legs[(places[legs] >= len(problem.tasks)) & (places[legs] != places[legs + 1])]
    departures[launches] += problem.launch
    return Visits(robots, places, arrivals, departures, legs)


def pieces_of(problem: Problem, visits: Visits, altitude: float | None) -> Pieces:
    """A robot is out from its launch to its landing: one that recharges is in nobody's way."""
    robots, places, arrivals, departures, legs = visits
    legs = legs[places[legs] != places[legs + 1]]
    points, sizes, efforts = _paths(problem, places[legs], places[legs + 1])
    firsts = np.cumsum(sizes) - sizes
    leg_of = np.repeat(legs, sizes)
    done = efforts - np.repeat(efforts[firsts], sizes)
    whole = np.repeat(done[firsts + sizes - 1], sizes)
    shares = np.divide(done, whole, out=np.ones(len(done)), where=whole > 0)
    shares[firsts] = 0
    times = departures[leg_of] + shares * (arrivals[leg_of + 1] - departures[leg_of])

    is_task = places < len(problem.tasks)
    is_flown = problem.ground.geographic and not isinstance(problem.ground, OnGraph)
    if is_flown:
        leaving, reaching = _flight_heights(problem, visits, altitude)
        points[:, 2] = leaving[leg_of] + shares * (reaching[leg_of] - leaving[leg_of])
    waits = points[firsts]
    if is_flown:
        waits[~is_task[legs], 2] = np.nan  # A launch climbs through every height.
    waits_from = np.where(is_task[legs], arrivals[legs], departures[legs] - problem.launch)

    moves = np.flatnonzero(leg_of[:-1] == leg_of[1:])
    pieces = Pieces(
        robots[np.concatenate([legs, leg_of[moves]])],
        np.concatenate([waits_from, times[moves]]),
        np.concatenate([departures[legs], times[moves + 1]]),
        np.concatenate([waits, points[moves]]),
        np.concatenate([waits, points[moves + 1]]),
    )
    lasting = np.flatnonzero(pieces.ends > pieces.starts)
    return Pieces._make(column[lasting] for column in pieces)


def _paths(
    problem: Problem, origins: Places, destinations: Places
) -> tuple[Floats, Places, Floats]:
    """All legs' points with heights, how many each leg has, and a running time along each leg."""
    ground, base = problem.ground, problem.base_ground
    if isinstance(ground, OnGraph):
        rows = [ground.timed_trace(nodes) for nodes in ground.nodes_along(origins, destinations)]
        timed = np.concatenate(rows)
        return timed[:, :3] * [1, 1, STOREY], np.array(list(map(len, rows))), timed[:, 3]
    if isinstance(ground, Points):
        points = ground.positions[np.column_stack([origins, destinations]).ravel()]
        sizes, efforts = np.full(len(origins), 2), np.arange(len(points), dtype=np.float64)
    else:
        paths = ground.paths(origins, destinations)
        points, sizes = np.concatenate(paths), np.array(list(map(len, paths)))
        metric = "geodesic" if base.geographic else "euclidean"
        moving = Points((), metric=metric, speed=base.speed, wind=base.wind)
        efforts = np.append(0, np.cumsum(moving.times_between(points[:-1], points[1:])))
    if base.geographic:
        points = earth.unwrapped(points, points[0, 1])
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1]))), sizes, efforts


def _flight_heights(
    problem: Problem, visits: Visits, altitude: float | None
) -> tuple[Floats, Floats]:
    """Above the sea, at the two ends of the leg that follows each visit.

    A robot flies from its depot at its first task's height, and to the next at its last task's.
    """
    mission, places = problem.mission, visits.places
    if not mission.waypoints and altitude is None:
        return np.zeros(len(places)), np.zeros(len(places))
    own = [mission.waypoints.get(name) for name in problem.ids]
    given = np.nan if altitude is None else altitude
    metres = np.array([given if one is None else one.altitude for one in own])[places]
    frames = np.array(["home" if one is None else one.frame for one in own])[places]
    is_task = places < len(problem.tasks)
    grounds = np.array([mission.elevations.get(name, np.nan) for name in problem.ids])[places]
    if not mission.elevations and (frames[is_task] != "sea").all():
        grounds[:] = 0  # Nothing says that the ground is not level.
    homes = grounds[np.maximum.accumulate(np.where(is_task, 0, np.arange(len(places))))]
    if mission.home_elevation is not None:
        # As the exports do, wherever the depot's own elevation is known.
        homes = np.where(np.isnan(homes), np.nan, mission.home_elevation)
    heights = metres + np.select([frames == "home", frames == "terrain"], [homes, grounds], 0.0)
    following, to_task = np.roll(heights, -1), np.roll(is_task, -1)
    leaving = np.where(is_task | ~to_task, heights, following)
    reaching = np.where(to_task, following, heights)
    # A mission may climb higher than its tasks, to clear a depot or as its source's take-off did.
    climbs = ~is_task & (leaving < grounds + ONE_HEIGHT)
    climbs |= ~to_task & (reaching < np.roll(grounds, -1) + ONE_HEIGHT)
    if (takeoff := mission.takeoff) is not None:
        is_above = (np.roll(frames, -1) == takeoff.frame) & (
            np.roll(metres, -1) >= takeoff.altitude
        )
        climbs |= ~is_task & ~is_above
    return np.where(climbs, np.nan, leaving), reaching

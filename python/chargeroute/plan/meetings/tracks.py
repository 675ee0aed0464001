"""Where every robot is at every moment, as straight pieces at a steady speed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Places
from ...grounds.graph import OnGraph
from ...problem import Problem
from ..course import paths_flown
from ..plan import Plan
from .lines import Lines, by_paths, by_profiles, of_passes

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
    entries: Places
    exits: Places
    launches: Floats
    """How long a launch takes that visit's robot."""
    flown: Floats
    """The time on a pass, with which the visit ends."""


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
    launch = np.array([problem.kind(robot).launch for robot in range(len(plan.routes))])[robots]
    departures[launches] += launch[launches]
    entries = exits = places
    if problem.passes:
        entries = np.concatenate([route.entries for route in routes])
        exits = np.concatenate([route.exits for route in routes])
    flown = np.concatenate([route.timeline.flown for route in routes])
    return Visits(robots, places, arrivals, departures, legs, entries, exits, launch, flown)


def pieces_of(problem: Problem, visits: Visits, altitude: float | None) -> Pieces:
    """A robot is out from its launch to its landing: one that recharges is in nobody's way."""
    legs = visits.legs[visits.places[visits.legs] != visits.places[visits.legs + 1]]
    kinds = np.array(problem.kind_of)[visits.robots[legs]]
    parts = [
        part
        for kind in np.flatnonzero(np.bincount(kinds)).tolist()
        for part in _pieces_of_kind(problem, visits, kind, legs[kinds == kind], altitude)
    ]
    pieces = Pieces._make(map(np.concatenate, zip(*parts, strict=True)))
    lasting = np.flatnonzero(pieces.ends > pieces.starts)
    return Pieces._make(column[lasting] for column in pieces)


def _pieces_of_kind(
    problem: Problem, visits: Visits, kind: int, legs: Places, altitude: float | None
) -> list[Pieces]:
    """Standing at these visits, on the legs that follow them, and on those that are passes."""
    robots, places, arrivals, departures, _, entries, exits, launches, flown = visits
    movement, is_task = problem.movements[kind], places < len(problem.tasks)
    has_heights = [
        bool(one.climb_rate) or (one.altitude is not None and not problem.mission.waypoints)
        for one in problem.kinds
    ]
    # At one height, all fly alike whatever it is.
    is_profiled = has_heights[kind] and (not problem.is_plain or bool(movement.climb_rate))
    ends = exits[legs], entries[legs + 1]
    lines = (by_profiles if is_profiled else by_paths)(problem, movement, *ends)
    is_flown = problem.ground.geographic and not isinstance(problem.ground, OnGraph)
    is_unknown = any(has_heights) and not has_heights[kind]
    if is_unknown:
        lines.points[:, 2] = np.nan
    elif is_flown and not is_profiled:
        leaving, reaching = (
            np.repeat(heights[legs], lines.sizes)
            for heights in _flight_heights(problem, visits, altitude)
        )
        lines.points[:, 2] = leaving + lines.shares * (reaching - leaving)
    moves = [_along(lines, robots[legs], departures[legs], arrivals[legs + 1])]

    spots = lines.points[lines.firsts]
    if is_flown or is_profiled:
        spots[~is_task[legs], 2] = np.nan  # A launch climbs through every height.
    is_pass = flown[legs] > 0
    if len(at := legs[is_pass]):
        numbers = problem.far_end[places[at]] - len(problem.ids)
        paths = paths_flown(problem, numbers, entries[at] != places[at])
        lines = of_passes(problem, movement, paths, places[at])
        if not is_profiled:
            lines.points[:, 2] = np.repeat(spots[is_pass, 2], lines.sizes)
        spots[is_pass] = lines.points[lines.firsts]
        moves.append(_along(lines, robots[at], departures[at] - flown[at], departures[at]))
    stands_from = np.where(is_task[legs], arrivals[legs], departures[legs] - launches[legs])
    return [Pieces(robots[legs], stands_from, departures[legs] - flown[legs], spots, spots), *moves]


def _along(lines: Lines, robots: Places, starts: Floats, ends: Floats) -> Pieces:
    line = np.repeat(np.arange(len(lines.sizes)), lines.sizes)
    times = starts[line] + lines.shares * (ends - starts)[line]
    at = np.flatnonzero(line[:-1] == line[1:])
    return Pieces(
        robots[line[at]], times[at], times[at + 1], lines.points[at], lines.points[at + 1]
    )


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

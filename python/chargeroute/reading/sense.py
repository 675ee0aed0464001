"""Holds what was read, as a whole, to common sense: each file may be sound, and the sum absurd."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..base import columns, units
from ..base.arrays import Floats
from ..base.errors import InputError, warn, warn_about
from ..base.input.file import quoted
from ..grounds.points import Points
from ..problem import Problem
from . import coordinates
from .places import Places
from .travel import Times

_HIGHEST_USUAL_FLIGHT = 120.0  # Metres.
_FASTEST_ROBOT = 70.0  # Metres a second.
_PLACES_SAMPLED = 300


def settle_heights(places: Places) -> None:
    """A GPS receiver calls the ground's height "altitude", and a flight planner the drone's."""
    if places.heights is None or not (sign := _sign_of_ground(places, places.heights.metres)):
        return
    title, mission = places.heights.title, places.mission
    elevations = {**places.heights.metres, **mission.elevations}
    places.mission = replace(mission, waypoints={}, elevations=elevations)
    warn(
        f"{places.source}: {quoted(title)} is taken as the ground's height above sea level, as "
        f"{sign}, so a mission needs --altitude. To settle it, give --columns elevation=NAME, or "
        "for flight heights above take-off --columns altitude=NAME"
    )


def _sign_of_ground(places: Places, metres: dict[str, float]) -> str | None:
    # A point that the user made a depot keeps the flight height that the file gave it.
    pads = {one: metres[one] for one in places.depots if one in metres}
    marked = {one: metres[one] for one in metres if one not in places.mission.waypoints}
    heights = np.array([height for one, height in metres.items() if abs(marked.get(one, 2)) > 1])
    if not heights.size or not places.mission.waypoints:
        return None
    is_level = np.ptp(heights) == 0
    is_round = any(np.allclose(step := heights / one / 5, step.round()) for one in (1, units.FOOT))
    looks_typed = is_level or is_round
    for one, height in (pads | marked).items():
        is_high = height > _HIGHEST_USUAL_FLIGHT and (one in marked or not is_level)
        if is_high or (one in marked and abs(height) > 1 and not looks_typed):
            return f"the depot {one} has {units.show_metres(height)} there"
    if not marked and heights.min() > _HIGHEST_USUAL_FLIGHT and not looks_typed:
        return f"it runs from {heights.min():g} to {heights.max():g} m"
    return None


def check_plane(places: Places, problem: Problem, *, has_units: bool) -> None:
    """Degrees that were taken as metres make a plan of a few centimetres."""
    if not places.axes or places.positions is None:
        return
    xy = places.positions[:, :2]
    titles = " and ".join(map(quoted, places.axes))
    sizes = units.sizes("m")
    if has_units and any(sizes.get(word, 1) != 1 for word in columns.words(titles)):
        warn(f"{places.source}: {titles} are taken as metres; convert them, or give their --crs")
    is_depot = np.fromiter(map(set(places.depots).__contains__, places.ids), bool)
    known = xy.any(axis=1)  # Programs write 0,0 for "unknown".
    whole = _huddle(xy[known | is_depot], either_way=is_depot[known | is_depot])
    if whole and has_units and _is_absurd(whole, problem):
        raise InputError(
            f"{places.source}: the positions in {titles} look like degrees: as metres, the "
            f"whole site is {units.show_metres(whole)} across. For longitude and latitude give "
            "--crs EPSG:4326, and for a true plane --crs none"
        )
    spreads = (coordinates.spread_as_degrees(xy[rows]) for rows in (known, known & ~is_depot))
    if any(spread and spread < 1 for spread in spreads):
        warn(
            f"{places.source}: x and y look like longitude and latitude; if so, give "
            "--crs EPSG:4326, and if not --crs none"
        )


def _huddle(xy: Floats, either_way: NDArray[np.bool_]) -> float | None:
    if not len(xy):
        return None
    # A depot is typed with its latitude first, and a table has the longitude first.
    swapped = np.abs(xy[:, ::-1] - xy[0]).max(axis=1) < np.abs(xy - xy[0]).max(axis=1) / 10
    return coordinates.spread_as_degrees(np.where((swapped & either_way)[:, None], xy[:, ::-1], xy))


def _is_absurd(metres_across: float, problem: Problem) -> bool:
    kind = problem.kinds[0]
    lasts = kind.battery / (kind.draw or 1)
    if speed := problem.base_ground.speed:
        seconds = metres_across / speed
        return seconds < 1 and lasts > 1000 * seconds
    return lasts > 10_000 * metres_across


def check_matrix(places: Places, problem: Problem, matrix: Times) -> None:
    """No way is shorter than the straight line. One that seems so is in another unit, or row."""
    ground, source = problem.base_ground, matrix.source
    if matrix.unit or not problem.unit:  # A router's reply states its unit; bare numbers have none.
        return
    if ground.positions is None or not (ground.geographic or places.axes):
        return
    sample = np.arange(0, len(ground), 1 + len(ground) // _PLACES_SAMPLED)
    origins, ends = (one.ravel() for one in np.meshgrid(sample, sample, indexing="ij"))
    metric = "geodesic" if ground.geographic else "euclidean"
    straight = Points(ground.positions, metric=metric).legs(origins, ends)
    given = ground.legs(origins, ends) * (ground.speed or 1)
    compared = np.flatnonzero((straight > 1) & np.isfinite(given))
    if not compared.size:
        return
    shares = given[compared] / straight[compared]
    typical = compared[np.argsort(shares)[len(shares) // 2]]

    def leg(index: int) -> str:
        return f"{problem.ids[origins[index]]} to {problem.ids[ends[index]]}"

    apart = f"{leg(typical)} is {units.show_metres(straight[typical])} in a straight line"
    if problem.unit == "s" and not ground.speed:
        if straight[typical] > _FASTEST_ROBOT * given[typical]:
            warn(
                f"{source}: {apart}, but takes only {units.show_seconds(given[typical])}; a matrix "
                "must hold seconds, or with --speed metres"
            )
    elif given[typical] < 0.7 * straight[typical]:
        cause = (
            f"{source} is taken as metres, and is far too short: {apart}, but "
            f"{units.show_metres(given[typical])} in the matrix. If it holds seconds, leave out "
            "--speed and give the battery as a time; any other unit must be converted"
        )
        # On a plane, it may be the positions that are not in metres.
        if ground.geographic and given[typical] < 0.5 * straight[typical]:
            raise InputError(cause)
        warn(cause)
    else:
        # Places are often moved to the nearest road, which may bring two of them closer.
        short = compared[given[compared] < 0.5 * straight[compared] - 100]
        cause = f"{source}: legs far shorter than the straight line, as if rows were out of order"
        warn_about(cause, map(leg, short))

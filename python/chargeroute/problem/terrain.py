"""What a terrain and a ceiling ask of a problem."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Floats, Places
from ..base.errors import InputError, first_few
from ..base.units import show_metres
from ..grounds.chart import outline
from ..grounds.levels import Levels
from ..grounds.points import Points
from ..grounds.routed import spelled
from .kinds import Kind
from .mission import HOME

if TYPE_CHECKING:
    from ..grounds.terrain import Terrain

#: A `Problem`, which imports this module.
_Problem = Any
#: In metres. No terrain model is good enough to be followed any lower.
_LEAST_HEIGHT = 1.0
#: The share of a ceiling that is flown at in its place, to leave room for rounding.
_UNDER_THE_CEILING = 0.9965


def terrain_under(problem: _Problem, given: object) -> Terrain:
    """The part of the `given` files or terrain that the problem needs."""
    from ..grounds.terrain import covering

    ground = problem.base_ground
    _require_flight(problem)
    names, needed = list(problem.ids), [ground.positions[:, :2]]
    if passes := problem.passes:
        names += np.repeat(passes.feature, list(map(len, passes.paths))).tolist()
        needed += [path[:, :2] for path in passes.paths]
    for task, waypoint in problem.mission.waypoints.items():
        if waypoint.line_from is not None and task in problem.place_of:
            names.append(task)
            needed.append(np.array([waypoint.line_from]))
    positions = np.concatenate(needed)

    def refusal(rows: Places, fault: str) -> InputError:
        first_rows = {names[row]: row for row in reversed(rows.tolist())}
        which = (
            f"{names[row]} at {spelled(positions[row])}" for row in sorted(first_rows.values())
        )
        verb = "is" if len(first_rows) == 1 else "are"
        return InputError(f"{first_few(which, 3)} {verb} {fault}: give a terrain that covers all")

    detours = _round_zones(ground, positions)
    terrain = covering(given, positions, detours, refusal, geographic=ground.geographic)
    pads = np.arange(len(problem.tasks), len(problem.ids))
    # Heights go out above the take-off, so ground that is guessed too high there lowers them all.
    if len(guessed := pads[terrain.guesses(positions[pads])]):
        raise refusal(guessed, "on a void of the terrain, where no take-off height can be told")
    return terrain


def _require_flight(problem: _Problem) -> None:
    ground = getattr(problem.base_ground, "points", problem.base_ground)
    if not isinstance(ground, Points) or ground.metric not in ("euclidean", "geodesic"):
        raise InputError(
            "terrain needs straight legs between positions: it cannot be used with a matrix, a "
            "graph, a map or another metric"
        )
    if problem.energy_matrix is not None:
        raise InputError("terrain cannot be used with an energy_matrix, which knows no climbs")
    if any(kind.climb_rate is None for kind in problem.kinds):
        raise InputError("terrain needs a climb_rate for every robot, such as 3m/s")


def _round_zones(ground: Any, positions: Floats) -> Floats:
    """The corners of the zones that legs among `positions` may have to go round."""
    rings = [
        outline(zone, 16, geographic=ground.geographic)
        for zone in getattr(ground, "zones", ())
        if not zone.inclusion
    ]
    low, high, corners = positions.min(axis=0), positions.max(axis=0), [np.empty((0, 2))]
    for ring in rings:
        if (ring.min(axis=0) <= high).all() and (ring.max(axis=0) >= low).all():
            corners.append(ring)
    return np.concatenate(corners)


def heights_above_ground(problem: _Problem, altitude: float | None) -> Floats:
    """For each id. A z is above the sea, and a mission file's heights are as it measures them."""
    mission, positions, tasks = problem.mission, problem.positions, len(problem.tasks)
    grounds = problem.terrain.heights(positions)
    heights = np.zeros(len(problem.ids))
    heights[:tasks] = np.nan if altitude is None else altitude
    if positions.shape[1] == 3:
        points = np.setdiff1d(np.arange(tasks), problem.passes.tasks)
        heights[points] = positions[points, 2] - grounds[points]
    for place, task in enumerate(problem.tasks if mission.waypoints else ()):
        if (own := mission.waypoints.get(task)) is None:
            continue
        datum = 0.0 if own.frame == "sea" else grounds[place]
        if own.frame == "home" and mission.measures_from_home:
            datum = (
                grounds[problem.place_of[HOME]]
                if HOME in problem.place_of
                else mission.home_elevation
            )
        if datum is None:
            raise InputError(
                "the mission's heights are above its home, which it does not place: give the "
                f"place where it took off as a depot with the id `{HOME}`"
            )
        heights[place] = own.altitude + (datum - grounds[place])
    return heights


def within_bounds(problem: _Problem, kind: Kind, levels: Levels | None) -> Levels:
    """Refuse heights that are over the ceiling, or too near the terrain."""
    if levels is None:
        raise InputError("ceiling needs an altitude, to hold to it")
    ceiling, least = (
        problem.ceiling or np.inf,
        -np.inf if problem.terrain is None else _LEAST_HEIGHT,
    )
    names = [
        "altitude",
        "transit_altitude",
        *(f"the height of task {one}" for one in problem.tasks),
    ]
    altitude, transit = (one or np.nan for one in (kind.altitude, kind.transit_altitude))
    heights = np.append([altitude, transit], levels.heights[: len(problem.tasks)])
    heights[2:] -= min(levels.heights[levels.is_grounded], default=0.0)
    for at in np.flatnonzero((heights > ceiling) | (heights < least))[:1]:
        height = f"{show_metres(abs(heights[at]))} {'under' if heights[at] < 0 else 'above'}"
        bound = (
            f"the ceiling is {show_metres(ceiling)}"
            if heights[at] > ceiling
            else (f"a terrain is followed at {show_metres(least)} or more")
        )
        raise InputError(f"{names[at]} is {height} the ground, but {bound}")
    if problem.terrain is None:
        return levels
    top = ceiling * _UNDER_THE_CEILING
    capped: dict[str, Any] = {
        "heights": np.minimum(levels.heights, top),
        "hop": min(levels.hop, top),
    }
    return replace(levels, **capped, transit=levels.transit and min(levels.transit, top))

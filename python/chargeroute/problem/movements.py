"""How each kind of robot moves on a problem's ground, and at what heights."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Floats, Places
from ..base.errors import InputError, counted, first_few, warn
from ..grounds.movement import Movement
from ..grounds.pace import Pace
from .kinds import Kind

# Heights and terrain are imported where a problem has them, to keep start-up short.
if TYPE_CHECKING:
    from ..grounds.levels import Levels

#: A `Problem`, which imports this module.
_Problem = Any
#: Metres between depots' elevations that heights above take-off can pass over.
_LEVEL_ENOUGH = 30.0


def movement_of(problem: _Problem, kind: Kind) -> Movement:
    levels = _levels(problem, kind)
    traits: dict[str, Any] = {
        "pace": Pace(kind.speed, kind.acceleration, kind.top_speed),
        "work_speed": kind.work_speed,
        "draw": kind.draw,
        "climb_draw": kind.climb_draw,
        "climb_rate": kind.climb_rate,
        "descent_rate": kind.descent_rate,
        "energy_matrix": problem.energy_matrix,
    }
    if problem.terrain is None and problem.ceiling is None:
        return Movement(problem.ground, levels=levels, **traits)
    from .terrain import within_bounds

    levels = within_bounds(problem, kind, levels)
    if problem.terrain is None:
        return Movement(problem.ground, levels=levels, **traits)
    from ..grounds.terrain import OverTerrain

    return OverTerrain(problem.ground, problem.terrain, problem.ceiling, levels=levels, **traits)


def _levels(problem: _Problem, kind: Kind) -> Levels | None:
    """None if nothing has a height."""
    positions, tasks = problem.ground.positions, len(problem.tasks)
    is_grounded = np.zeros(len(problem.ground), dtype=np.bool_)
    is_grounded[tasks : len(problem.ids)] = True
    if problem.terrain is not None:
        from .terrain import heights_above_ground

        heights = heights_above_ground(problem, kind.altitude)
        hop = kind.altitude or float(np.nanmax(heights[:tasks], initial=1.0))
    elif positions is not None and positions.shape[1] == 3:
        heights, hop = positions[:, 2], kind.altitude or 0.0
    elif kind.altitude is not None or problem.mission.waypoints:
        heights = _stated_heights(problem, kind)
        hop = kind.altitude or float(np.nanmax(heights[:tasks], initial=0.0))
    else:
        if kind.climb_rate is not None:
            if kind.transit_altitude is not None:
                raise InputError("transit_altitude needs an altitude, at which the tasks are flown")
            warn("climb_rate counts for nothing, as no task has a height: give an altitude")
        return None
    if len(heights) < len(is_grounded):
        heights = np.append(heights, heights[problem.passes.tasks])
    if kind.climb_rate is not None and len(lacking := np.flatnonzero(np.isnan(heights[:tasks]))):
        which = f"{counted(len(lacking), 'task')} ({first_few(problem.ids[at] for at in lacking)})"
        subject = "climb_rate" if problem.terrain is None else "terrain"
        raise InputError(f"{subject} needs a height for {which}: give an altitude")
    groups = np.zeros(len(heights), dtype=np.int64)
    if kind.transit_altitude is not None:
        groups = _groups(problem)
    from ..grounds.levels import Levels

    return Levels(heights, is_grounded, groups, hop, kind.transit_altitude)


def _stated_heights(problem: _Problem, kind: Kind) -> Floats:
    """For each id, above the take-off: that of the mission's home, if its elevation is known."""
    mission, tasks = problem.mission, len(problem.tasks)
    heights = np.zeros(len(problem.ids))
    heights[:tasks] = np.nan if kind.altitude is None else kind.altitude
    pads = [mission.elevations.get(one) for one in problem.ids[tasks:]]
    known = [pad for pad in pads if pad is not None]
    datum = mission.home_elevation
    if datum is None and known and any(one.frame != "home" for one in mission.waypoints.values()):
        datum = known[0]
    if datum is not None:
        heights[tasks:] = [0.0 if pad is None else pad - datum for pad in pads]
    elif kind.climb_rate is not None and known and max(known) - min(known) > _LEVEL_ENOUGH:
        warn(
            f"the depots' elevations differ by {max(known) - min(known):.0f} m, which heights "
            "above take-off leave out of the climbs: give a terrain"
        )
    for place, task in enumerate(problem.tasks if mission.waypoints else ()):
        if (own := mission.waypoints.get(task)) is None:
            continue
        above = 0.0
        if own.frame == "terrain" and datum is not None:
            above = mission.elevations.get(task, datum) - datum
        elif own.frame == "sea":
            if datum is None and kind.climb_rate is not None:
                raise InputError(
                    f"the height of task {task} is above sea level, so climb_rate needs the "
                    "depots' elevations, or a terrain"
                )
            above = np.nan if datum is None else -datum
        heights[place] = own.altitude + above
    return heights


def _groups(problem: _Problem) -> Places:
    """Points are one group, as are each area's passes and the ends of lines at one position."""
    places, tasks, ids = len(problem.ground), len(problem.tasks), len(problem.ids)
    groups = np.zeros(places, dtype=np.int64)
    groups[tasks:ids] = -np.arange(tasks, ids) - 1
    if passes := problem.passes:
        ends = np.concatenate([passes.tasks, np.arange(ids, places)])
        number_of = {name: number + 1 for number, name in enumerate(passes.shapes)}
        areas = [number_of[name] * bool(passes.shapes[name].areas) for name in passes.feature] * 2
        _, spots = np.unique(problem.ground.positions[ends], axis=0, return_inverse=True)
        groups[ends] = np.where(areas, areas, len(number_of) + 1 + spots.ravel())
    return groups

"""What counts as a meeting on each kind of ground."""

from __future__ import annotations

import numpy as np

from ...base import earth
from ...base.arrays import Floats, Places
from ...grounds.graph import OnGraph
from ...grounds.grid import OnGrid
from ...grounds.matrix import Matrix
from ...problem import Problem
from ..course import Flags
from ..plan import Plan
from .crowds import Crowds, find_crowds
from .lines import STOREY
from .meeting import MOST_KEPT, Meeting, Meetings
from .passes import Passes, find_passes
from .tracks import Pieces, pieces_of, visits_of

#: Metres. Indoors, 20 would take in the next aisle and the room behind the wall.
REACH, REACH_INDOORS = 20.0, 2.0
#: Robots that share a depot are close on their way in and out, for about this many reaches.
DEPOT_REACHES = 3


def find(plan: Plan, altitude: float | None) -> Meetings:
    problem, visits = plan.problem, visits_of(plan)
    crowds = find_crowds(problem, visits)
    end = plan.makespan
    unplanned = np.flatnonzero(~(_has_room(problem, crowds.depots) | _is_instant(problem, crowds)))
    earliest = unplanned[np.argsort(crowds.starts[unplanned], kind="stable")][:MOST_KEPT].tolist()
    meetings = [_on_depot(problem, crowds, crowd, end) for crowd in earliest]
    total, are_all_counted = len(unplanned), True
    sets_out = (visits.places[visits.legs] != visits.places[visits.legs + 1]).any()
    reach = _reach(problem)
    if reach and sets_out and len((pieces := pieces_of(problem, visits, altitude)).starts):
        passes, are_all_counted = find_passes(pieces, reach, geographic=problem.ground.geographic)
        passes = _apart_from(crowds, passes, DEPOT_REACHES * reach / _speed(problem, pieces))
        total += len(passes.starts)
        earliest = np.argsort(passes.starts, kind="stable")[:MOST_KEPT].tolist()
        meetings += (_in_passing(problem, passes, row) for row in earliest)
    meetings.sort(key=lambda meeting: meeting.start)
    return Meetings(problem, tuple(meetings[:MOST_KEPT]), total, are_all_counted, reach)


def _has_room(problem: Problem, depots: Places) -> Flags:
    """The queue at a depot with a number of plugs is planned. But launches still need room."""
    launches = any(kind.launch or kind.climb_rate for kind in problem.kinds)
    has_queue: Flags = np.isfinite(problem.plugs[depots - len(problem.tasks)])
    return has_queue & (not launches)


def _is_instant(problem: Problem, crowds: Crowds) -> Flags:
    """A stay that takes no time is in nobody's way. But on the Earth it may be a take-off."""
    is_over_at_once: Flags = crowds.ends <= crowds.starts
    return is_over_at_once & (not problem.base_ground.geographic)


def _reach(problem: Problem) -> float:
    """How close is too close, or zero where paths in metres are not known."""
    ground = problem.base_ground
    if isinstance(ground, Matrix) or ground.positions is None:
        return 0.0
    if isinstance(ground, OnGrid):
        return max(REACH_INDOORS, 2 * ground.grid.robot_radius)
    if not (ground.geographic or ground.speed or problem.unit == "m"):
        return 0.0
    return REACH_INDOORS if isinstance(ground, OnGraph) and not ground.geographic else REACH


def _speed(problem: Problem, pieces: Pieces) -> float:
    """Metres in a unit of the problem's time."""
    if problem.ground.speed or problem.unit != "s":
        return problem.ground.speed or 1.0
    # A street graph with times of its own.
    here, there = earth.centred(pieces.here[:, :2]), earth.centred(pieces.there[:, :2])
    speeds = np.linalg.norm(there - here, axis=1) / (pieces.ends - pieces.starts)
    return float(np.median(speeds[speeds > 0])) if speeds.any() else 1.0


def _apart_from(crowds: Crowds, passes: Passes, grace: float) -> Passes:
    """Without the passes that only repeat a crowd, beginning and ending within `grace` of it."""
    if not len(crowds.starts):
        return passes
    crowd_of, robots = crowds.members.T
    order = np.lexsort((crowds.starts[crowd_of], robots))
    crowd_of, robots = crowd_of[order], robots[order]
    keys = robots + 1j * (crowds.starts[crowd_of] - grace)
    latest = np.searchsorted(keys, passes.pairs + 1j * passes.starts[:, None], side="right") - 1
    one, other = crowd_of[latest].T
    repeats = ((latest >= 0) & (robots[latest] == passes.pairs)).all(axis=1) & (one == other)
    return passes.take(np.flatnonzero(~repeats | (passes.ends > crowds.ends[one] + grace)))


def _on_depot(problem: Problem, crowds: Crowds, crowd: int, makespan: float) -> Meeting:
    depot = int(crowds.depots[crowd])
    position = None if problem.positions is None else tuple(problem.positions[depot].tolist())
    start, end = float(crowds.starts[crowd]), min(float(crowds.ends[crowd]), makespan)
    return Meeting(crowds.robots(crowd), start, end, position, depot)


def _in_passing(problem: Problem, passes: Passes, row: int) -> Meeting:
    assert problem.positions is not None
    ground, floor = problem.ground, None
    spot: Floats = passes.spots[row]
    if isinstance(ground, OnGraph) and ground.graph.floor_names:
        floor = ground.graph.floor_names[round(spot[2] / STOREY)]
    spot = earth.wrapped(spot[None, :2])[0] if ground.geographic else spot
    return Meeting(
        tuple(passes.pairs[row].tolist()),
        float(passes.starts[row]),
        float(passes.ends[row]),
        tuple(spot[: problem.positions.shape[1]].tolist()),
        gap=float(passes.gaps[row]),
        floor=floor,
    )

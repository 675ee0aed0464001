"""Where each robot is at each moment."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..plan import Plan
from ..plan.meetings.tracks import pieces_of, visits_of


class Motion(NamedTuple):
    """A robot goes straight from each row to the next, at a steady speed."""

    times: Floats
    positions: Floats
    heights: Floats
    """NaN where unknown, as during a launch."""


def motions(plan: Plan) -> dict[int, Motion]:
    """By robot, for those that move. The problem must have positions."""
    if not plan.robots_used or all(trip.is_top_up for trip in plan.trips):
        return {}
    pieces = pieces_of(plan.problem, visits_of(plan), None)
    order = np.lexsort((pieces.starts, pieces.robots))
    robots, firsts = np.unique(pieces.robots[order], return_index=True)
    found = {}
    for robot, own in zip(robots.tolist(), np.split(order, firsts[1:]), strict=False):
        times = np.column_stack([pieces.starts[own], pieces.ends[own]]).ravel()
        rows = np.hstack([pieces.here[own], pieces.there[own]]).reshape(-1, 3)
        is_new = np.append(True, (np.diff(times) > 0) | (np.diff(rows, axis=0) != 0).any(axis=1))
        found[robot] = Motion(times[is_new], rows[is_new, :2], rows[is_new, 2])
    return found

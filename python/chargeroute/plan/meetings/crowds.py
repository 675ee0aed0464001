"""The stays on a depot that overlap."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Places
from ...problem import Problem
from .tracks import Visits


class Crowds(NamedTuple):
    """A crowd is two robots or more on one depot, each while one of the others is."""

    depots: Places
    starts: Floats
    ends: Floats
    members: Places
    """Rows of a crowd's number and one of its robots, in order."""

    def robots(self, crowd: int) -> tuple[int, ...]:
        first, stop = np.searchsorted(self.members[:, 0], [crowd, crowd + 1])
        return tuple(self.members[first:stop, 1].tolist())


def find_crowds(problem: Problem, visits: Visits) -> Crowds:
    """A robot holds its depot from its arrival until its launch is over.

    Its last landing takes as long as a launch, and then it is taken to be out of the way.
    """
    robots, places, starts, ends, legs, *_ = visits
    landings = visits.launches.copy()
    landings[legs] = 0
    tasks = len(problem.tasks)
    is_stay = (places >= tasks) & (places < tasks + len(problem.depots))
    # A top-up names its depot twice, and is one stay.
    is_stay[legs] &= (places[legs] != places[legs + 1]) | (ends[legs] > starts[legs])
    stays = np.flatnonzero(is_stay)
    stays = stays[np.lexsort((starts[stays], places[stays]))]
    robots, places = robots[stays], places[stays]
    starts, ends = starts[stays], (ends + landings)[stays]
    if not len(stays):
        return Crowds(places, starts, ends, np.empty((0, 2), np.int64))

    # NumPy orders complex numbers by their real parts first, so each depot starts afresh.
    held_until = np.maximum.accumulate(places + 1j * ends).imag[:-1]
    rounding = 1e-12 * starts[1:]
    overlaps = (starts[1:] < held_until - rounding) | (starts[1:] <= starts[:-1] + rounding)
    joins = np.append(False, overlaps & (places[1:] == places[:-1]))
    groups, fleet = np.cumsum(~joins) - 1, len(problem.fleet)
    group_of, members = np.divmod(np.unique(groups * fleet + robots), fleet)
    is_crowd = np.bincount(group_of) > 1
    firsts = np.flatnonzero(~joins)
    shared_until = np.where(joins, np.minimum(ends, np.append(0, held_until)), 0)
    return Crowds(
        places[firsts[is_crowd]],
        starts[firsts[is_crowd] + 1],
        np.maximum.reduceat(shared_until, firsts)[is_crowd],
        np.column_stack([(np.cumsum(is_crowd) - 1)[group_of], members])[is_crowd[group_of]],
    )

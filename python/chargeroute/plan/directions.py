"""Which way to fly each pass of a walk that does not say."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Places
from ..problem import Problem
from .course import entries_and_exits, passes_in, paths_flown


def thriftiest_entries(problem: Problem, robot: int, places: Places) -> Places:
    """The place at which to enter each stop, so that each trip takes the least energy."""
    at, numbers = passes_in(problem, places)
    if not len(at):
        return places
    movement = problem.movements[problem.kind_of[robot]]
    sides = entries_and_exits(problem, places, np.zeros(len(places), bool))
    work = np.zeros((len(places), 2))
    for way in (0, 1):
        paths = paths_flown(problem, numbers, np.full(len(at), bool(way)))
        work[at, way] = movement.along(paths, places[at])[1]
    work[at[problem.passes.oneway[numbers]], 1] = np.inf
    # Way 0 is forwards. A stop is entered at the side of its way's number, and left at the other.
    steps = [
        (movement.legs(sides[1 - before][:-1], sides[way][1:])[1] + work[1:, way]).tolist()
        for way in (0, 1)
        for before in (0, 1)
    ]

    forth, back = work[0].tolist()
    follows_back = []
    for forth_forth, back_forth, forth_back, back_back in zip(*steps, strict=True):
        to_forth = forth + forth_forth, back + back_forth
        to_back = forth + forth_back, back + back_back
        follows_back.append((to_forth[1] < to_forth[0], to_back[1] < to_back[0]))
        forth, back = min(to_forth), min(to_back)
    backward = [back < forth]
    for choices in reversed(follows_back):
        backward.append(choices[backward[-1]])
    return np.where(backward[::-1], sides[1], sides[0])

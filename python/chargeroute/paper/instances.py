"""Instances in the style of Table I, whose own depots are not published."""

from __future__ import annotations

import random

import numpy as np

from ..base.errors import InputError, counted
from ..base.files import PathLike
from ..base.units import parse_whole
from ..problem import Problem
from ..reading.read import read_with_candidates

MOST_SWAPS = 20_000
#: The most points times depots: a byte is kept for each pair.
MOST_PAIRS = 200_000_000
#: The swaps together look at no more pairs than this.
SWAPPING_BUDGET = 5_000_000_000


def draw_depots(path: PathLike, *, depots: int, battery: float, seed: int = 0) -> Problem:
    """A feasible problem in which so many points of a TSPLIB file are depots, and the rest tasks.

    They are drawn at random. Some are then swapped for other points, until every task has a round
    trip and hops join all depots. The same `seed` gives the same problem.
    """
    points, _ = read_with_candidates(path, None, battery=battery)
    most = min(len(points.ids) - 1, MOST_PAIRS // len(points.ids))
    depots = parse_whole(depots, "depots", 1, most)
    # In the order of their numbers, whichever of them the file itself marks as depots.
    ids = sorted(points.ids, key=lambda name: (len(name), name))
    points, count = points.replace(tasks=ids[:-1], depots=ids[-1:]), len(ids)
    chance = random.Random(parse_whole(seed, "seed", 0))
    draw = _Draw(points, chance.sample(range(count), depots))
    astray = draw.astray()
    for _ in range(min(MOST_SWAPS, SWAPPING_BUDGET // (count * depots))):
        if not astray:
            break
        at, new = chance.randrange(depots), chance.choice(chance.choice([astray, range(count)]))
        if new in draw.depots:
            continue
        old = draw.swap(at, new)
        # A rare step backwards leads out of dead ends.
        if len(now := draw.astray()) <= len(astray) or chance.random() < 0.01:
            astray = now
        else:
            draw.swap(at, old)
    if astray:
        raise InputError(
            f"no draw of {counted(depots, 'depot')} was found that serves every point with a "
            f"battery of {points.battery:g}: give more depots, or a larger battery"
        )
    chosen = set(draw.depots)
    return points.replace(
        tasks=[name for place, name in enumerate(ids) if place not in chosen],
        depots=[ids[place] for place in sorted(chosen)],
    )


class _Draw:
    """Some depots, with the points that each serves and the hops among them."""

    def __init__(self, points: Problem, depots: list[int]) -> None:
        self.points, self.depots = points, depots
        self.service = np.pad(points.service, (0, 1), "maximum")
        self.serves = np.zeros((len(depots), len(points.ids)), dtype=bool)
        self.hops = np.zeros((len(depots), len(depots)), dtype=bool)
        for at, depot in enumerate(depots):
            self.swap(at, depot)

    def swap(self, at: int, depot: int) -> int:
        old, self.depots[at] = self.depots[at], depot
        places, legs = np.arange(len(self.points.ids)), self.points.ground.legs
        here = np.full_like(places, depot)
        there, back = legs(here, places), legs(places, here)
        self.serves[at] = there + self.service + back <= self.points.battery
        self.serves[at, depot] = True
        self.hops[at] = self.hops[:, at] = (np.maximum(there, back) <= self.points.battery)[
            self.depots
        ]
        return old

    def astray(self) -> list[int]:
        """The points that the first depot's island does not serve, and the depots off it."""
        joined = newest = np.arange(len(self.depots)) == 0
        while newest.any():
            newest = self.hops[newest].any(axis=0) & ~joined
            joined = joined | newest
        served = self.serves[joined].any(axis=0)
        served[self.depots] = joined
        return list(np.flatnonzero(~served).tolist())

"""The waypoints that a leg or a pass is flown by."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base import earth
from ..base.arrays import Floats, Places
from .base import Ground
from .pace import Pace, headings, is_straight_on
from .points import Points


class Profile(NamedTuple):
    """A robot flies straight from each waypoint to the next. Two at one position are vertical."""

    positions: Floats
    heights: Floats
    """Metres above the sea with terrain, and otherwise above the take-off. NaN if unknown."""
    ground: Floats
    """The terrain's height under each waypoint, or else zero."""


class Pieces(NamedTuple):
    """The straight pieces of many paths, one after another."""

    here: Floats
    there: Floats
    path: Places
    """The number of the path that each is a piece of."""

    @classmethod
    def of(cls, paths: Sequence[Floats]) -> Pieces:
        points = np.concatenate(paths)
        path = np.repeat(np.arange(len(paths)), [len(one) for one in paths])
        goes_on = path[:-1] == path[1:]
        return cls(points[:-1][goes_on], points[1:][goes_on], path[:-1][goes_on])

    def totals(self, amounts: Floats) -> Floats:
        return np.asarray(np.bincount(self.path, amounts), dtype=np.float64)


def open_ground_of(ground: Ground, pace: Pace) -> Points:
    """Straight lines between any positions, in the ground's air."""
    points = getattr(ground, "base", ground)
    points = getattr(points, "points", points)
    if isinstance(points, Points):
        metric, wind = points.metric, points.wind
    else:
        metric, wind = "geodesic" if ground.geographic else "euclidean", ground.wind
    paced = Points((), metric=metric, speed=pace.speed or ground.speed, wind=wind).paced(pace)
    assert isinstance(paced, Points)
    return paced


def between(here: Floats, there: Floats, shares: Floats, *, geographic: bool) -> Floats:
    """The positions at these shares of straight legs."""
    if not geographic:
        return here + shares[:, None] * (there - here)
    start, end = earth.centred(here), earth.centred(there)
    return earth.below(start + shares[:, None] * (end - start))


def between_bends(paths: Sequence[Floats], *, geographic: bool) -> list[Floats]:
    """The paths without the points at which they go straight on."""

    def straightened(path: Floats) -> Floats:
        directions = headings(path[:-1], path[1:], geographic=geographic)
        kept, since = [0], directions[:1]
        for point in range(1, len(path) - 1):
            # Held to the stretch's first direction, many slight turns add up to a bend.
            if not is_straight_on(since, directions[point : point + 1])[0]:
                kept.append(point)
                since = directions[point : point + 1]
        return path[[*kept, -1]]

    return [path if len(path) < 3 else straightened(path) for path in paths]


def sloped(ground: Points, paths: Sequence[Floats], firsts: Floats, lasts: Floats) -> list[Profile]:
    """Each path, flown at a steady rate of climb from its first height to its last."""
    profiles = []
    for path, first, last in zip(paths, firsts.tolist(), lasts.tolist(), strict=True):
        heights = np.full(len(path), first)
        if len(path) > 2 and first != last:
            elapsed = np.cumsum(ground.times_between(path[:-1], path[1:]))
            heights[1:] += (last - first) * elapsed / (elapsed[-1] or 1)
        heights[-1] = last
        profiles.append(Profile(path, heights, np.zeros(len(path))))
    return profiles


def with_verticals(profile: Profile, first: float, last: float) -> Profile:
    """The same, begun and ended at these heights above its ground."""
    positions, heights, ground = profile
    ends = ground[[0, -1]] + [first, last]
    before, after = (np.abs(ends - heights[[0, -1]]) > 1e-9).tolist()
    rows = [0] * before + list(range(len(heights))) + [-1] * after
    heights = np.concatenate([ends[:1][:before], heights, ends[1:][:after]])
    return Profile(positions[rows], heights, ground[rows])

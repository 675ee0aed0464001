"""The lines that legs and passes follow, and how far along in time each of their points is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...base import earth
from ...base.arrays import Floats, Places
from ...grounds.graph import OnGraph
from ...grounds.points import Points
from ...problem import Problem

if TYPE_CHECKING:
    from ...grounds.movement import Movement
    from ...grounds.profiles import Profile

#: Floors count as heights this many metres apart.
STOREY = 1000.0


class Lines(NamedTuple):
    """Many lines, one after another."""

    points: Floats
    """Rows of a position and a height."""
    sizes: Places
    firsts: Places
    shares: Floats
    """Of its line's time, on reaching each point."""


def by_paths(problem: Problem, movement: Movement, origins: Places, destinations: Places) -> Lines:
    ground, base = movement.ground, problem.base_ground
    if isinstance(ground, OnGraph):
        rows = [ground.timed_trace(nodes) for nodes in ground.nodes_along(origins, destinations)]
        timed = np.concatenate(rows)
        return _lines(timed[:, :3] * [1, 1, STOREY], np.array(list(map(len, rows))), timed[:, 3])
    if isinstance(ground, Points):
        points = ground.positions[np.column_stack([origins, destinations]).ravel()]
        sizes, efforts = np.full(len(origins), 2), np.arange(len(points), dtype=np.float64)
    else:
        paths = ground.paths(origins, destinations)
        points, sizes = np.concatenate(paths), np.array(list(map(len, paths)))
        metric = "geodesic" if base.geographic else "euclidean"
        moving = Points((), metric=metric, speed=ground.speed, wind=base.wind)
        efforts = np.append(0, np.cumsum(moving.times_between(points[:-1], points[1:])))
    points = _unwrapped(problem, points)
    return _lines(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))), sizes, efforts)


def by_profiles(
    problem: Problem, movement: Movement, origins: Places, destinations: Places
) -> Lines:
    """With the heights that are flown, and the time that it takes to reach them."""
    return _profiled(problem, movement, movement.profiles(origins, destinations), at_work=False)


def of_passes(problem: Problem, movement: Movement, paths: list[Floats], tasks: Places) -> Lines:
    return _profiled(problem, movement, movement.profiles_along(paths, tasks), at_work=True)


def _profiled(
    problem: Problem, movement: Movement, profiles: Sequence[Profile], *, at_work: bool
) -> Lines:
    positions = np.concatenate([profile.positions for profile in profiles])
    heights = np.concatenate([profile.heights for profile in profiles])
    times, _ = movement.flown(positions, np.nan_to_num(heights), at_work=at_work)
    points = np.column_stack([_unwrapped(problem, positions)[:, :2], heights])
    sizes = np.array([len(profile.heights) for profile in profiles])
    return _lines(points, sizes, np.append(0, np.cumsum(times)))


def _unwrapped(problem: Problem, points: Floats) -> Floats:
    """With longitudes that run on across the date line, alike for all lines of a problem."""
    if not problem.base_ground.geographic:
        return points
    assert problem.positions is not None
    return earth.unwrapped(points, problem.positions[len(problem.tasks), 1])


def _lines(points: Floats, sizes: Places, efforts: Floats) -> Lines:
    """`efforts` is a running time along all the points."""
    firsts = np.cumsum(sizes) - sizes
    done = efforts - np.repeat(efforts[firsts], sizes)
    whole = np.repeat(done[firsts + sizes - 1], sizes)
    shares = np.divide(done, whole, out=np.ones(len(done)), where=whole > 0)
    shares[firsts] = 0
    return Lines(points, sizes, firsts, shares)

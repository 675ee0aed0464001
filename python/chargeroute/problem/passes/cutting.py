"""Cuts long passes, so that a trip can break off where it suits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...base import limits
from ...base.arrays import Floats
from .timing import Timing

# Pieces to what one trip can do there: usually, and at the least.
_FINE, _COARSE = 8, 2
# At the edge of its reach, a robot's pieces still are this share of its range.
_SMALLEST = 1 / 512
# With acceleration, a piece lasts this many times what its stop costs, if it may.
_STOPS = 50


class Reach(NamedTuple):
    """What one kind of robot can do on a trip."""

    timing: Timing
    endurance: float
    capacity: float


@dataclass(frozen=True)
class Cutter:
    reaches: Sequence[Reach]
    #: One robot's share of all the passes' length, or infinity if it is alone.
    share: float

    def cut(self, paths: list[Floats], depots: Any, load: float) -> list[list[Floats]]:
        """Each path's pieces. `depots` is a tree of them, and `load` is for a unit of length."""
        lengths = np.array([length_of(path) for path in paths])
        starts = np.array([path[0] for path in paths])
        # No spot of a path is farther from a depot than its start is, by more than its length.
        rooms = self._rooms(distances_to(depots, starts) + lengths, load, beyond_reach=0.0)
        is_short = lengths <= np.minimum(rooms, self.share) / _FINE
        return [
            [path] if short else self._pieces(path, depots, load)
            for path, short in zip(paths, is_short, strict=True)
        ]

    def _rooms(self, distances: Floats, load: float, beyond_reach: float) -> Floats:
        """The length that a trip can work, so far from a depot, with the least robot that can."""
        rooms = np.full(len(distances), np.inf)
        for timing, endurance, capacity in self.reaches:
            there_and_back = timing.round_trip(distances) + timing.stop
            pace = timing.upwind(timing.work_speed)
            room = np.maximum(endurance - there_and_back, endurance * _SMALLEST * _COARSE) * pace
            room = np.where(there_and_back < endurance, room, beyond_reach)
            rooms = np.minimum(rooms, np.minimum(room, capacity / load if load else np.inf))
        return rooms

    def _pieces(self, path: Floats, depots: Any, load: float) -> list[Floats]:
        bends = np.append(0, np.cumsum(np.hypot(*np.diff(path, axis=0).T)))
        stations = np.union1d(bends, np.linspace(0, bends[-1], 257))
        rooms = self._rooms(distances_to(depots, _at(path, bends, stations)), load, np.inf)
        rooms = np.minimum(rooms, self.share * _COARSE)
        sizes = np.minimum(rooms, self.share) / _FINE
        if worth := max(_STOPS * one.timing.stop * one.timing.work_speed for one in self.reaches):
            if len(path) == 2 and bends[-1] <= rooms.min() / _COARSE:
                return [path]
            sizes = np.minimum(np.maximum(sizes, worth), rooms / _COARSE)
        with np.errstate(divide="ignore"):
            counts = np.append(0, np.cumsum(np.diff(stations) / np.minimum(sizes[1:], sizes[:-1])))
        limits.PASSES.enforce(counts[-1], "so small a battery or tank")
        if (count := math.ceil(counts[-1] - 1e-9)) <= 1:
            return [path]
        marks = np.linspace(0, counts[-1], count + 1)
        cuts = np.interp(marks, counts, stations)
        # A bend near by is the better place: the robot slows there, and no waypoint is added.
        at_bends = np.interp(bends, stations, counts)
        nearest = np.rint(np.interp(marks, at_bends, np.arange(len(bends)))).astype(int)
        cuts = np.where(np.abs(at_bends[nearest] - marks) < 0.4 * marks[1], bends[nearest], cuts)
        cuts[[0, -1]] = bends[[0, -1]]
        stations = np.union1d(bends, cuts)
        spots, rows = _at(path, bends, stations), np.unique(np.searchsorted(stations, cuts))
        return [spots[first : last + 1] for first, last in pairwise(rows)]


def length_of(path: Floats) -> float:
    return float(np.hypot(*(path[1:] - path[:-1]).T).sum())


def distances_to(depots: Any, spots: Floats) -> Floats:
    """To the nearest. Zeros while there are no depots."""
    if not len(depots):
        return np.zeros(len(spots))
    found = depots.query_nearest(shapely.points(spots), return_distance=True, all_matches=False)
    return np.asarray(found[1])


def _at(path: Floats, bends: Floats, stations: Floats) -> Floats:
    return np.column_stack([np.interp(stations, bends, axis) for axis in path.T])

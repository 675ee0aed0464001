"""Ground on which the way from one place to another has to be searched for."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

import numpy as np

from .. import _core
from ..base import limits
from ..base.arrays import Floats, Places
from ..base.errors import InputError
from .base import Ground
from .points import Points, as_positions


class Routed(Ground):
    """The times between all places are found once, when first needed, and paths on request."""

    @abstractmethod
    def build_ways(self) -> _core.Ways: ...

    @abstractmethod
    def trace(self, nodes: Places) -> Floats:
        """The positions along a way through these of the core's nodes."""

    @cached_property
    def ways(self) -> _core.Ways:
        limits.MATRIX.enforce(len(self))
        return self.build_ways()

    def build_travel(self) -> _core.Travel:
        return self.ways.travel()

    def legs(self, origins: Places, destinations: Places) -> Floats:
        return self.travel.legs(np.asarray(origins, np.int64), np.asarray(destinations, np.int64))

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        if self.acceleration is None:
            return super().lengths(origins, destinations)
        return self.lengths_along_ways(origins, destinations)

    def lengths_along_ways(self, origins: Places, destinations: Places) -> Floats:
        paths = map(self.trace, self.nodes_along(origins, destinations))
        measure = Points(
            (), metric="geodesic" if self.geographic else "euclidean"
        ).distances_between
        return np.array([measure(at[:-1], at[1:]).sum() if len(at) else np.inf for at in paths])

    def nodes_along(self, origins: Places, destinations: Places) -> list[Places]:
        legs = [(int(a), int(b)) for a, b in zip(origins, destinations, strict=True)]
        return [np.array(nodes, dtype=np.int64) for nodes in self.ways.paths(legs)]

    def paths(self, origins: Places, destinations: Places) -> list[Floats]:
        if self.positions is None:
            raise InputError("the graph's nodes have no positions")
        ways = self.nodes_along(origins, destinations)
        if not all(map(len, ways)):
            raise InputError("a leg has no path: there is no way between its ends")
        return [_without_repeats(self.trace(nodes)) for nodes in ways]


def _without_repeats(path: Floats) -> Floats:
    """No position twice in a row, but for the two ends of a leg that goes nowhere."""
    kept: Floats = path[np.append(True, (path[1:] != path[:-1]).any(axis=1))]
    return kept if len(kept) > 1 else kept[[0, 0]]


def flat_positions(values: object, name: str, *, geographic: bool = False) -> Floats:
    positions = as_positions(values, name, geographic=geographic)
    if positions.shape[1] != 2:
        raise InputError(f"{name} must be rows of x, y: maps and zones have no heights")
    return positions


def spelled(position: Floats) -> str:
    return "({:.9g}, {:.9g})".format(*position)

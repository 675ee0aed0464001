"""How high a robot is at each place, and so how high it flies from one to another."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Places

CoreLevels = tuple[list[tuple[float, bool, int]], float, float | None, float, float]


@dataclass(frozen=True, eq=False)
class Levels:
    """Metres above the terrain, if there is one, and otherwise above one level for all places."""

    heights: Floats
    """For each place; NaN where it is unknown. A depot's is that of the ground that it is on."""
    is_grounded: NDArray[np.bool_]
    """Whether a robot takes off from the place and lands on it."""
    groups: Places
    """A leg between places of different groups is a transit."""
    hop: float
    """How high to climb over a depot, where the leg's other end is no higher than it."""
    transit: float | None = None

    def cruising(self, origins: Places, destinations: Places) -> tuple[Floats, Floats]:
        """The heights at which each leg's ground track begins and ends."""
        here, there = self.heights[origins], self.heights[destinations]
        takes_off, lands = self.is_grounded[origins], self.is_grounded[destinations]
        floor = np.maximum(np.where(takes_off, here, -np.inf), np.where(lands, there, -np.inf))
        first = np.where(takes_off, np.where(there <= here, here + self.hop, there), here)
        last = np.where(lands, np.where(here <= there, there + self.hop, here), there)
        ends = [np.where(takes_off & lands, floor + self.hop, end) for end in (first, last)]
        if self.transit is not None:
            is_transit = self.groups[origins] != self.groups[destinations]
            level = np.where(takes_off | lands, floor, 0) + self.transit
            ends = [np.where(is_transit, level, end) for end in ends]
        first, last = (np.where(np.equal(origins, destinations), here, end) for end in ends)
        return first, last

    def for_core(self, climb_rate: float, descent_rate: float) -> CoreLevels:
        columns = (column.tolist() for column in (self.heights, self.is_grounded, self.groups))
        return list(zip(*columns, strict=True)), self.hop, self.transit, climb_rate, descent_rate

"""Rough times of flight, by which layouts are compared and cuts are placed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats


class Timing(NamedTuple):
    speed: float
    work_speed: float
    acceleration: float | None
    #: The air's velocity, east and north.
    wind: tuple[float, float]
    #: Counted for each pass. Where turns are free, it makes fewer passes win a tie.
    bother: float = 0.0

    @property
    def stop(self) -> float:
        """The time that one more stop adds to a long pass."""
        return self.work_speed / self.acceleration if self.acceleration else 0.0

    def transit(self, lengths: Floats) -> Floats:
        return self._times(lengths, self.speed)

    def round_trip(self, lengths: Floats) -> Floats:
        """At worst, which is along the wind."""
        upwind = self.upwind(self.speed)
        return self._times(lengths, upwind) + self._times(lengths, 2 * self.speed - upwind)

    def work(self, lengths: Floats, headings: Floats) -> Floats:
        """The mean of both directions. Headings are radians from the x axis."""
        east, north = self.wind
        across = east * np.sin(headings) - north * np.cos(headings)
        spare = max(self.work_speed**2 - east**2 - north**2, 1e-6 * self.work_speed**2)
        return self._times(
            lengths, spare / np.sqrt(np.maximum(self.work_speed**2 - across**2, spare))
        )

    def upwind(self, speed: float) -> float:
        """The least speed over the ground."""
        return max(speed - math.hypot(*self.wind), 1e-3 * speed)

    def _times(self, lengths: Floats, speed: Floats | float) -> Floats:
        if not self.acceleration:
            return lengths / speed
        ramps = speed / self.acceleration
        short = 2 * np.sqrt(lengths / self.acceleration)
        return np.where(lengths < speed * ramps, short, lengths / speed + ramps)

"""How a robot covers a straight stretch, between one stop and the next."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base import earth
from ..base.arrays import Floats

#: The sine of the largest turn that is still straight on: rounded coordinates wobble this much.
_SLIGHTEST_BEND = 0.002


class Pace(NamedTuple):
    """In metres and seconds. None is the ground's own speed, no time lost in stops, and no cap."""

    speed: float | None = None
    acceleration: float | None = None
    top_speed: float | None = None
    """The most over the ground, whatever the wind adds."""


def with_stops(times: Floats, lengths: Floats, acceleration: float | None) -> Floats:
    """`times` at a steady speed, with speeding up from rest and braking to it."""
    if acceleration is None:
        return times
    with np.errstate(invalid="ignore", divide="ignore"):
        lost = lengths / times / acceleration
        stopping = np.where(times >= lost, times + lost, 2 * np.sqrt(lengths / acceleration))
    return np.where(np.isfinite(times) & (times > 0), stopping, times)


def headings(here: Floats, there: Floats, *, geographic: bool) -> Floats:
    """Directions of length one, in three dimensions. A step that goes nowhere has NaN."""
    steps = earth.centred(there) - earth.centred(here) if geographic else there - here
    steps = np.pad(steps, [(0, 0), (0, 3 - steps.shape[1])])
    with np.errstate(invalid="ignore"):
        directions: Floats = steps / np.linalg.norm(steps, axis=1, keepdims=True)
    return directions


def is_straight_on(before: Floats, after: Floats) -> NDArray[np.bool_]:
    straight: NDArray[np.bool_] = np.linalg.norm(after - before, axis=1) < _SLIGHTEST_BEND
    return straight

"""Small gaps in an elevation model, filled on the safe side."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Places
from .surface import Samples

#: A void is small if none of it is further than this from a sample, in metres or else in samples.
_REACH, _LEAST_STEPS, _MOST_STEPS = 50.0, 2, 25


def fill(samples: Samples, spacing: float, keep_open: NDArray[np.bool_]) -> Places:
    """Give each small void the highest sample on its rim. Returns the numbers of those filled.

    A void that touches `keep_open` or the grid's edge may be part of a larger one, and stays.
    """
    is_void = np.isnan(samples)
    if not (is_void & ~keep_open).any():
        return np.zeros(0, dtype=np.int64)
    deep = is_void
    for _ in range(min(max(round(_REACH / spacing), _LEAST_STEPS), _MOST_STEPS)):
        deep = ~_grown(~deep)
    deep = deep | (is_void & keep_open)
    # What stays open counts as infinitely high, and so spreads through all of its void.
    heights = np.where(deep, np.float32(np.inf), np.where(is_void, np.float32(-np.inf), samples))
    heights = np.pad(heights, 1, constant_values=np.inf)
    is_shallow, flat = np.pad(is_void & ~deep, 1).ravel(), heights.ravel()
    around = (np.arange(-1, 2)[:, None] * heights.shape[1] + np.arange(-1, 2)).ravel()
    waiting = np.flatnonzero(is_shallow)
    while len(waiting):
        highest = np.max([flat[waiting + step] for step in around], axis=0)
        risen = waiting[highest > flat[waiting]]
        flat[waiting] = highest
        beside = np.unique(risen[:, None] + around)
        waiting = beside[is_shallow[beside]]
    is_filled = is_void & np.isfinite(heights[1:-1, 1:-1])
    samples[is_filled] = heights[1:-1, 1:-1][is_filled]
    return np.flatnonzero(is_filled)


def _grown(marks: NDArray[np.bool_]) -> NDArray[np.bool_]:
    wide = np.pad(marks, 1)
    rows = wide[:-2] | wide[1:-1] | wide[2:]
    grown: NDArray[np.bool_] = rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]
    return grown

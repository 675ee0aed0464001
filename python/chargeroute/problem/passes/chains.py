"""A quick order for an area's passes. It prices a layout, and numbers the passes."""

from __future__ import annotations

import numpy as np

from ...base.arrays import Floats
from .timing import Timing

_MOST_MATCHED, _NEIGHBOURS = 1000, 3


def chained(segments: Floats) -> Floats:
    """The segments, turned and ordered so that each starts near the end of the last."""
    if len(segments) > _MOST_MATCHED:
        return np.concatenate([chained(half) for half in np.array_split(segments, 2)])
    if len(segments) < 2:
        return segments
    # End 2n is the tail of segment n, and end 2n + 1 its head.
    ends = segments.reshape(-1, 2)
    joined = _joins(ends[:, 0] + 1j * ends[:, 1])
    order = [joined.index(-1)]
    while (following := joined[order[-1] ^ 1]) >= 0:
        order.append(following)
    tails = np.array(order)
    return np.stack([ends[tails], ends[tails ^ 1]], axis=1)


def _joins(ends: np.ndarray) -> list[int]:
    """For each end the one that it is joined to, or -1: the shortest first, and never a loop."""
    joined, far = [-1] * len(ends), [end ^ 1 for end in range(len(ends))]
    loose = np.arange(len(ends))
    while len(loose) > 2:
        gaps, rows = np.abs(ends[loose, None] - ends[loose]), np.arange(len(loose))
        gaps[rows, rows] = gaps[rows, np.searchsorted(loose, np.array(far)[loose])] = np.inf
        count = min(_NEIGHBOURS, len(loose) - 2)
        nearest = np.argpartition(gaps, count - 1, axis=1)[:, :count]
        order = np.argsort(gaps[rows[:, None], nearest], axis=None, kind="stable")
        pairs = zip(
            loose[order // count].tolist(), loose[nearest.ravel()[order]].tolist(), strict=True
        )
        for a, b in pairs:
            if joined[a] < 0 and joined[b] < 0 and far[a] != b:
                joined[a], joined[b] = b, a
                first, last = far[a], far[b]
                far[first], far[last] = last, first
        loose = np.flatnonzero(np.array(joined) < 0)
    return joined


def work_times(segments: Floats, timing: Timing) -> Floats:
    dx, dy = (segments[:, 1] - segments[:, 0]).T
    return timing.work(np.hypot(dx, dy), np.arctan2(dy, dx)) + timing.bother


def flight_time(segments: Floats, timing: Timing) -> float:
    """Of the passes, and of the turns between them."""
    segments = chained(segments)
    turns = np.hypot(*(segments[1:, 0] - segments[:-1, 1]).T)
    return float(work_times(segments, timing).sum() + timing.transit(turns).sum())

"""Filling polygons with a square grid of tasks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...base import earth, limits
from ...base.arrays import Floats
from ...base.input.file import File

# An outline that crosses the rows more often than this is too intricate for its spacing.
_CROSSINGS_PER_TASK = 4


def cover(
    file: File, polygons: Sequence[Sequence[Floats]], spacing: float, *, latlon: bool
) -> list[Floats]:
    """For each polygon, its tasks row by row, to and fro. Every polygon gets at least one."""
    grids, count = [], 0
    for rings in polygons:
        if latlon:
            rings = [earth.unwrapped(ring, rings[0][0, 1]) for ring in rings]
        else:
            rings = [ring[:, ::-1] for ring in rings]
        centre = (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2
        step = spacing / (earth.metres_per_degree(centre[0]) if latlon else 1.0)
        grid = centre + step * _fill([(ring - centre) / step for ring in rings], count, file.name)
        grids.append(earth.wrapped(grid) if latlon else grid[:, ::-1])
        count += len(grid)
    return grids


def _fill(rings: Sequence[Floats], so_far: int, where: str) -> Floats:
    """Points one apart inside rings of (north, east) that are centred on the origin."""
    size = np.ptp(rings[0], axis=0)
    limits.COVER.enforce(max(np.abs(ring).max() for ring in rings), where)
    # Centred, so that no edge of a rectangle is more than half a step from the grid.
    shift = (np.maximum(np.ceil(size - 1e-3), 1) - 1) / 2
    rows, west, east = _spans([ring + shift for ring in rings], where)
    counts = (np.ceil(east) - np.ceil(west)).astype(np.int64)
    limits.COVER.enforce(so_far + max(counts.sum(), 1), where)
    if not counts.any():
        return _inner_point(rings, where)
    north, along = np.repeat(rows, counts), _ranges(np.ceil(west), counts)
    order = np.lexsort((np.where(north % 2, -along, along), north))
    return np.asarray(np.column_stack([north, along])[order] - shift)


def _spans(rings: Sequence[Floats], where: str) -> tuple[Floats, Floats, Floats]:
    """The row and two ends of each stretch of a whole-numbered row that lies inside."""
    start = np.concatenate(rings)
    end = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
    first, last = np.ceil(np.sort([start[:, 0], end[:, 0]], axis=0))
    counts = (last - first).astype(np.int64)
    limits.COVER.enforce(counts.sum() / _CROSSINGS_PER_TASK, where)
    rows = _ranges(first, counts)
    start, end = np.repeat(start, counts, axis=0), np.repeat(end, counts, axis=0)
    share = (rows - start[:, 0]) / (end[:, 0] - start[:, 0])
    crossings = start[:, 1] + share * (end[:, 1] - start[:, 1])
    order = np.lexsort((crossings, rows))
    return rows[order[::2]], crossings[order[::2]], crossings[order[1::2]]


def _ranges(firsts: Floats, counts: NDArray[np.int64]) -> Floats:
    """first, first + 1, ... for each of them, end to end."""
    return np.asarray(
        np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    )


def _inner_point(rings: Sequence[Floats], where: str) -> Floats:
    """The middle of the widest stretch across the polygon's centre."""
    flattened = [ring / (2 * np.abs(ring[:, 0]).max() + 1, 1) for ring in rings]  # Only row 0.
    _, west, east = _spans(flattened, where)
    if not len(west):
        return np.zeros((1, 2))
    widest = np.argmax(east - west)
    return np.array([[0.0, (west[widest] + east[widest]) / 2]])

"""Nav2's keep-out masks: a second ROS map, whose occupied cells forbid those of the first."""

from __future__ import annotations

from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ...base.input.file import File
from ...grounds.grid import Grid
from ..places import Places
from . import ros

_SLIVER = 1e-6  # Of a cell. Cells that share no more than this only touch.


def lay_over(grid: Grid, file: File, places: Places) -> Grid:
    """The map, with each cell blocked that a forbidden one overlaps at all."""
    mask = ros.read_mask(file, file.yaml)
    covered = mask.blocked
    for axis, count in enumerate(grid.blocked.shape):
        edges = grid.origin[1 - axis] + np.arange(count + 1) * grid.resolution
        covered = _any_between(covered, (edges - mask.origin[1 - axis]) / mask.resolution, axis)
    if not mask.blocked.any():
        file.warn("forbids nothing, as it has no occupied cell; check negate and occupied_thresh")
    elif not covered.any():
        file.warn("forbids nothing on the map; check its origin and resolution")
    if places.positions is not None and not places.latlon:
        is_inside = np.pad(covered, 1).flat[grid.cells(np.nan_to_num(places.positions[:, :2]))]
        file.warn("places that it forbids", list(compress(places.ids, is_inside)))
    return Grid(
        grid.blocked | covered,
        resolution=grid.resolution,
        origin=grid.origin,
        robot_radius=grid.robot_radius,
    )


def _any_between(
    cells: NDArray[np.bool_], edges: NDArray[np.floating], axis: int
) -> NDArray[np.bool_]:
    """Whether any cell is set between each edge and the next. Edges count cells along `axis`."""
    lines = np.moveaxis(cells, axis, 0)
    firsts = np.floor(edges[:-1] + _SLIVER).clip(0, len(lines)).astype(int)
    ends = np.ceil(edges[1:] - _SLIVER).clip(0, len(lines)).astype(int)
    found = [lines[first:end].any(axis=0) for first, end in zip(firsts, ends, strict=True)]
    return np.moveaxis(np.array(found), 0, axis)

"""Parallel passes over a region, at one heading."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...base.arrays import Floats, Places

#: In swaths. A pass that could be a mere point still needs a direction, and time to switch on.
SHORTEST = 0.25
# Of a swath. Where neighbours only abut, geometry libraries now and then lose one in a union.
_OVERLAP = 2e-7


class Sweep(NamedTuple):
    segments: Floats
    #: The length of the stretches that have work in their swath, but are not allowed.
    barred: float


def edges_of(region: Any) -> Floats:
    """A tail and a head for each edge of each ring."""
    corners, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(region)), return_index=True
    )
    return np.asarray(np.stack([corners[:-1], corners[1:]], axis=1)[ring[:-1] == ring[1:]])


def polygons_of(geometry: Any, least_area: float = 0.0) -> list[Any]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return list(parts[shapely.area(parts) > least_area])


def footprints(segments: Floats, swath: float) -> Any:
    """What each segment covers: its swath, and half a swath past each end."""
    tails, heads = segments[:, 0], segments[:, 1]
    along = (heads - tails) * (swath / 2 / np.hypot(*(heads - tails).T))[:, None]
    across = along[:, ::-1] * (-1, 1)
    tails, heads = tails - along, heads + along
    return shapely.polygons(
        np.stack([tails - across, heads - across, heads + across, tails + across], axis=1)
    )


def sweep(
    region: Floats, allowed: Floats, swath: float, heading: float, shift: float, trim: float
) -> Sweep:
    """Covers the region as far as it can without leaving what is allowed.

    Both are given by their edges. The swaths span more than the region does, and `shift` is the
    share of that excess which lies on the right. A segment ends `trim` swaths short of the region.
    """
    swath *= 1 - _OVERLAP
    cos, sin = math.cos(heading), math.sin(heading)
    turn = np.array([[cos, -sin], [sin, cos]])
    # From here on a swath is 1 wide, and row n has its centre line at y = n.
    region, allowed = region @ turn / swath, allowed @ turn / swath
    low, high = region.min(axis=(0, 1)), region.max(axis=(0, 1))
    count = max(math.ceil(high[1] - low[1] - 1e-3), 1)
    shift = shift if count > 1 else 0.5
    origin = np.array([low[0] - 1, low[1] + 0.5 - shift * (count - high[1] + low[1])])
    region, allowed, width = region - origin, allowed - origin, high[0] - low[0] + 2

    # The rows are laid end to end on one axis, so that all their stretches are found at once.
    pitch = width + 1
    wanted = np.concatenate([_inside(region, count, width), _shadows(region, count, width)])
    wanted, free = _joined(wanted), _inside(allowed, count, width)
    due = float(np.diff(wanted).sum())
    firsts = np.searchsorted(free[:, 1], wanted[:, 0], side="right")
    counts = np.maximum(np.searchsorted(free[:, 0], wanted[:, 1]) - firsts, 0)
    wanted, free = np.repeat(wanted, counts, axis=0), free[ranges(firsts, counts)]
    fits = free[:, 1] - free[:, 0] > SHORTEST / 10
    wanted, (lows, highs) = wanted[fits], free[fits].T
    reached = np.minimum(wanted[:, 1], highs) - np.maximum(wanted[:, 0], lows)
    starts, ends = np.maximum(wanted[:, 0] + trim, lows), np.minimum(wanted[:, 1] - trim, highs)
    least = np.minimum(SHORTEST, highs - lows) / 2
    middles = np.clip((starts + ends) / 2, lows + least, highs - least)
    starts, ends = np.minimum(starts, middles - least), np.maximum(ends, middles + least)
    rows = np.floor((middles + 0.5) / pitch)
    spots = np.stack([[starts - rows * pitch, rows], [ends - rows * pitch, rows]])
    segments = (spots.transpose(2, 0, 1) + origin) * swath @ turn.T
    return Sweep(segments, (due - float(reached.sum())) * swath)


def ranges(firsts: Places, counts: Places) -> Places:
    """first, first + 1, ... for each of them, end to end."""
    return np.repeat(firsts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


def _by_row(edges: Floats, count: int, reach: float) -> tuple[Floats, Places]:
    """Each edge once for each row whose centre line it comes within `reach` of."""
    heights = np.sort(edges[:, :, 1], axis=1) + np.array([-reach, reach])
    firsts, lasts = np.clip(np.ceil(heights), 0, count).astype(np.int64).T
    return np.repeat(edges, lasts - firsts, axis=0), ranges(firsts, lasts - firsts)


def _inside(edges: Floats, count: int, width: float) -> Floats:
    """The stretches of the centre lines that are inside."""
    edges, rows = _by_row(edges, count, 0.0)
    (x, y), (dx, dy) = edges[:, 0].T, (edges[:, 1] - edges[:, 0]).T
    crossings = np.clip(x + (rows - y) / dy * dx, 0, width)
    return np.sort(crossings + rows * (width + 1)).reshape(-1, 2)


def _shadows(edges: Floats, count: int, width: float) -> Floats:
    """The stretches of the centre lines that have an edge within their swath."""
    reach = 0.5 - 1e-3
    edges, rows = _by_row(edges, count, reach)
    (x, y), (dx, dy) = edges[:, 0].T, (edges[:, 1] - edges[:, 0]).T
    dy = np.where(dy == 0, 1e-300, dy)
    shares = np.clip([(rows - reach - y) / dy, (rows + reach - y) / dy], 0, 1)
    return np.asarray(np.sort(x + shares * dx + rows * (width + 1), axis=0).T)


def _joined(stretches: Floats) -> Floats:
    if not len(stretches):
        return stretches
    starts, ends = stretches[np.argsort(stretches[:, 0])].T
    ends = np.maximum.accumulate(ends)
    gaps = starts[1:] > ends[:-1] + 1e-6
    return np.column_stack([starts[np.append(True, gaps)], ends[np.append(gaps, True)]])

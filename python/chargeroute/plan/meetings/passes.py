"""The stretches of time for which two robots are close, solved exactly for each two pieces."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base import earth
from ...base.arrays import Floats, Places
from .tracks import ONE_HEIGHT, Pieces

#: With so many pairs of pieces found close, or compared, the rest of the mission is not searched.
MOST_FOUND, MOST_COMPARED = 20_000, 1_000_000
_FEW_PIECES = 200_000
_PIECES_AT_ONCE = 20_000
_PAIRS_AT_ONCE = 50_000


class Passes(NamedTuple):
    """`pairs` has rows of two robots. `spots` is where `gaps`, the least distances, occur."""

    pairs: Places
    starts: Floats
    ends: Floats
    gaps: Floats
    spots: Floats

    def take(self, rows: Places) -> Passes:
        return Passes._make(column[rows] for column in self)


def find_passes(pieces: Pieces, reach: float, *, geographic: bool) -> tuple[Passes, bool]:
    """The passes within `reach` metres, and whether the whole mission was searched."""
    flat = _in_metres(pieces) if geographic else pieces
    velocities = (flat.there - flat.here) / (flat.ends - flat.starts)[:, None]
    none = np.empty(0, np.int64)
    found = [_close(pieces, flat, velocities, none, none, reach)]
    count, to_compare, is_whole = 0, MOST_COMPARED + len(flat.starts), True
    for one, other in _candidates(flat, velocities, reach):
        if count > MOST_FOUND or to_compare < 0:
            is_whole = False
            break
        found.append(_close(pieces, flat, velocities, one, other, reach))
        count, to_compare = count + len(found[-1].starts), to_compare - len(one)
    return _joined(Passes._make(map(np.concatenate, zip(*found, strict=True)))), is_whole


def _in_metres(pieces: Pieces) -> Pieces:
    """On the plane that touches the Earth amid the mission."""
    here, there = earth.centred(pieces.here[:, :2]), earth.centred(pieces.there[:, :2])
    plane = np.linalg.svd(here.sum(axis=0, keepdims=True))[2][1:].T
    return pieces._replace(
        here=np.column_stack([here @ plane, pieces.here[:, 2]]),
        there=np.column_stack([there @ plane, pieces.there[:, 2]]),
    )


def _candidates(
    pieces: Pieces, velocities: Floats, reach: float
) -> Iterator[tuple[Places, Places]]:
    """Pairs of pieces that may be close, the earliest first.

    Time is cut into slots, and pieces in one slot are paired if the boxes round them touch.
    """
    slot = _slot(pieces)
    firsts, lasts = (np.asarray(at // slot, np.int64) for at in (pieces.starts, pieces.ends))
    rows, slots = _spread(firsts, lasts + 1)
    order = np.argsort(slots, kind="stable")
    rows, slots = rows[order], slots[order]
    cuts = np.unique(np.searchsorted(slots, slots[_PIECES_AT_ONCE::_PIECES_AT_ONCE]))
    for row, at in zip(np.split(rows, cuts), np.split(slots, cuts), strict=True):
        starts, ends = pieces.starts[row], pieces.ends[row]
        here, velocity = pieces.here[row, :2], velocities[row, :2]
        a, b = (
            here + velocity * (np.clip(edge * slot, starts, ends) - starts)[:, None]
            for edge in (at, at + 1)
        )
        for one, other in _touching(at, np.minimum(a, b), np.maximum(a, b) + reach):
            one, other = row[one], row[other]
            are_two = pieces.robots[one] != pieces.robots[other]
            yield one[are_two], other[are_two]


def _slot(pieces: Pieces) -> float:
    """As long as a piece; or shorter, where pieces are long beside the room that each robot has."""
    length = np.abs(pieces.there - pieces.here)[:, :2].max(axis=1).mean()
    room = np.ptp(pieces.here[:, :2], axis=0).max() / np.sqrt(pieces.robots.max() + 1)
    cuts = min(length / (room or 1.0), _FEW_PIECES / len(pieces.starts))
    return float((pieces.ends - pieces.starts).mean() / max(cuts, 1))


def _touching(slots: Places, low: Floats, high: Floats) -> Iterator[tuple[Places, Places]]:
    """The boxes of one slot that overlap, by a sweep along x within strips of y."""
    if not len(slots):
        return
    height = 2 * (high - low)[:, 1].mean()
    bottoms, tops = (np.asarray(y[:, 1] // height, np.int64) for y in (low, high))
    boxes, strips = _spread(bottoms, tops + 1)
    lanes = (slots[boxes] - slots[0]) * (np.ptp(strips) + 1.0) + (strips - strips.min())
    west, width = low[:, 0].min(), 2 * (high[:, 0].max() - low[:, 0].min())
    # The whole part of a key is its slot and strip, and the fraction its x.
    lefts, rights = (lanes + (x[boxes, 0] - west) / width for x in (low, high))
    order = np.argsort(lefts)
    boxes, strips = boxes[order], strips[order]
    nexts = np.arange(1, len(boxes) + 1)
    stops = np.searchsorted(lefts[order], rights[order], side="right")
    batches = np.cumsum(stops - nexts) // _PAIRS_AT_ONCE
    for batch in np.split(nexts - 1, np.flatnonzero(np.diff(batches)) + 1):
        index, later = _spread(nexts[batch], stops[batch])
        one, other = boxes[batch[index]], boxes[later]
        touch = (low[one, 1] <= high[other, 1]) & (low[other, 1] <= high[one, 1])
        touch &= strips[later] == np.maximum(bottoms[one], bottoms[other])  # In one strip only.
        yield one[touch], other[touch]


def _spread(starts: Places, stops: Places) -> tuple[Places, Places]:
    """Every number of every range, after the range that it is from."""
    sizes = stops - starts
    ranges = np.repeat(np.arange(len(sizes)), sizes)
    return ranges, np.arange(len(ranges)) + (stops - np.cumsum(sizes))[ranges]


def _close(
    pieces: Pieces, flat: Pieces, velocities: Floats, one: Places, other: Places, reach: float
) -> Passes:
    starts = np.maximum(flat.starts[one], flat.starts[other])
    spans = np.minimum(flat.ends[one], flat.ends[other]) - starts
    both = np.flatnonzero(spans > 0)
    one, other, starts, spans = one[both], other[both], starts[both], spans[both]
    a, b = (flat.here[i] + velocities[i] * (starts - flat.starts[i])[:, None] for i in (one, other))
    offsets, drifts = b - a, velocities[other] - velocities[one]
    near_from, nearest, near_to = _within(offsets[:, :2], drifts[:, :2], reach)
    level_from, _, level_to = _within(offsets[:, 2:], drifts[:, 2:], ONE_HEIGHT)
    # fmax and fmin pass over the NaN of an unknown height.
    begins = np.fmax(np.maximum(near_from, 0), level_from)
    ends = np.fmin(np.minimum(near_to, spans), level_to)
    met = np.flatnonzero(begins < ends)
    nearest, starts = np.clip(nearest[met], begins[met], ends[met]), starts[met]
    one, other = one[met], other[met]
    return Passes(
        np.sort(np.column_stack([flat.robots[one], flat.robots[other]]), axis=1),
        starts + begins[met],
        starts + ends[met],
        np.hypot(*(offsets[met, :2] + drifts[met, :2] * nearest[:, None]).T),
        (_at(pieces, one, starts + nearest) + _at(pieces, other, starts + nearest)) / 2,
    )


def _within(offsets: Floats, drifts: Floats, reach: float) -> tuple[Floats, Floats, Floats]:
    """When `offsets + time * drifts` gets shorter than `reach`, is shortest, and ceases to be."""
    squared = (drifts * drifts).sum(axis=1).clip(min=1e-24)
    nearest = -(offsets * drifts).sum(axis=1) / squared
    least = offsets + drifts * nearest[:, None]
    room = (reach * reach * (1 - 1e-9) - (least * least).sum(axis=1)).clip(min=0)
    half = np.sqrt(room / squared)
    return nearest - half, nearest, nearest + half


def _at(pieces: Pieces, rows: Places, times: Floats) -> Floats:
    shares = (times - pieces.starts[rows]) / (pieces.ends[rows] - pieces.starts[rows])
    spots: Floats = pieces.here[rows] + (pieces.there[rows] - pieces.here[rows]) * shares[:, None]
    return spots


def _joined(passes: Passes) -> Passes:
    """One pass for each run of two robots' stretches that follow on from each other."""
    if not len(passes.starts):
        return passes
    passes = passes.take(np.lexsort((passes.ends, passes.starts, *passes.pairs.T)))
    is_later = passes.starts[1:] > passes.ends[:-1] + 1e-6
    is_new = np.append(True, (passes.pairs[1:] != passes.pairs[:-1]).any(axis=1) | is_later)
    firsts = np.flatnonzero(is_new)
    closest = np.lexsort((passes.gaps.round(3), np.cumsum(is_new)))[firsts]
    ends = np.maximum.reduceat(passes.ends, firsts)
    return passes.take(closest)._replace(starts=passes.starts[firsts], ends=ends)

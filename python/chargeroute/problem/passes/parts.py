"""Splits an area into parts that each have a good heading of their own."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats
from .sweeps import edges_of, polygons_of
from .timing import Timing

_EVEN_HEADINGS = np.radians(np.arange(0, 180, 10))
_EDGE_HEADINGS = 16
# A split must save this share of the time, since the estimate is rough.
_WORTHWHILE = 0.005


def best_headings(region: Any, swath: float, timing: Timing) -> tuple[Floats, Floats]:
    """Headings from the most promising down, and the time that each is estimated to take."""
    steps = np.diff(edges_of(region.simplify(swath / 8)), axis=1)[:, 0]
    lengths, slopes = np.hypot(*steps.T), np.arctan2(steps[:, 1], steps[:, 0]) % math.pi
    longest = slopes[np.argsort(-lengths, kind="stable")[:_EDGE_HEADINGS]]
    headings = np.concatenate([longest, _EVEN_HEADINGS])
    headings = headings[np.sort(np.unique(headings.round(3), return_index=True)[1])]
    angles = slopes - headings[:, None]
    sines, cosines = np.abs(np.sin(angles)) + 1e-12, np.abs(np.cos(angles))
    ends = lengths * sines / swath
    # On a slanting edge a pass runs on until all its swath is out, and the turn is longer.
    overruns = np.minimum(ends, 1) * np.minimum(swath / 2 * cosines / sines, lengths / 2)
    overruns *= np.maximum(ends, 1)
    turns = timing.transit(np.minimum(swath / sines, np.maximum(lengths, swath)))
    turns += timing.stop + timing.bother
    flown = region.area / swath + overruns.sum(axis=1)
    times = timing.work(flown, headings) + (ends * turns).sum(axis=1) / 2
    order = np.argsort(times, kind="stable")
    return headings[order], times[order]


def split(region: Any, swath: float, timing: Timing, tries: int, deepest: int) -> list[Any]:
    """It compares `tries` cuts at each step, and takes at most `deepest` steps."""

    def cost(part: Any) -> float:
        # A part ends on a swath that it needs only half of, and has to be reached.
        spare = math.sqrt(part.area) / 2
        return float(best_headings(part, swath, timing)[1][0] + timing.transit(np.array(spare)))

    def divided(part: Any, whole: float, depth: int) -> list[tuple[Any, float]]:
        best = [(part, whole)]
        for cut in _cuts(part, swath)[:tries] if depth < deepest else ():
            pieces = [(piece, cost(piece)) for piece in _sides(part, cut)]
            if sum(time for _, time in pieces) < min(
                sum(time for _, time in best), whole * (1 - _WORTHWHILE)
            ):
                best = pieces
        return (
            best
            if len(best) == 1
            else [one for piece in best for one in divided(*piece, depth + 1)]
        )

    parts = divided(region, cost(region), 0)
    # A cut runs right across, and may have parted what belongs together.
    merged: list[tuple[Any, float]] = []
    for part, time in sorted(parts, key=lambda one: -one[1]):
        for number, (other, its_time) in enumerate(merged if len(parts) > 2 else ()):
            both = shapely.union(part, other) if part.intersects(other) else None
            if both is not None and (together := cost(both)) < time + its_time:
                merged[number] = both, together
                break
        else:
            merged.append((part, time))
    return [part for part, _ in merged]


def _cuts(region: Any, swath: float) -> Floats:
    """Lines through inward corners, along the edges there and across: those by long edges first."""
    outline = shapely.geometry.polygon.orient(region.simplify(swath / 2))
    cuts, weights = [], []
    for ring in shapely.get_rings(outline):
        corners = shapely.get_coordinates(ring)[:-1]
        after = np.roll(corners, -1, axis=0) - corners
        before = np.roll(after, 1, axis=0)
        inward = before[:, 0] * after[:, 1] < before[:, 1] * after[:, 0]
        corners, before, after = corners[inward], before[inward], after[inward]
        (first, second) = np.hypot(*before.T)[:, None], np.hypot(*after.T)[:, None]
        between = before / first - after / second
        bend = np.hypot(*between.T)
        for step, length in (
            (before, first),
            (after, second),
            (between, np.minimum(first, second)),
        ):
            cuts.append(np.stack([corners, step / np.hypot(*step.T)[:, None]], axis=1))
            weights.append(length[:, 0] * bend)
    return np.asarray(np.concatenate(cuts)[np.argsort(-np.concatenate(weights), kind="stable")])


def _sides(region: Any, cut: Floats) -> list[Any]:
    corner, along = cut[0], cut[1] * region.length
    across = along[::-1] * (-1, 1)
    ends = [corner - along, corner + along]
    halves = shapely.polygons(
        [[*ends, ends[1] + side, ends[0] + side] for side in (across, -across)]
    )
    return polygons_of(shapely.intersection(region, halves), 1e-9 * region.area)

"""Covers one area, on a flat chart, with the passes that promise the least time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...base.arrays import Floats
from . import parts
from .chains import chained, flight_time, work_times
from .patches import Patcher
from .sweeps import Sweep, edges_of, footprints, polygons_of, sweep
from .timing import Timing

# A pass that covers less than this share of what a long one does in its time may be left out.
_WEAK = 0.35


class Effort(NamedTuple):
    """How many of each choice are compared."""

    cuts: int
    depth: int
    headings: int
    shifts: Sequence[float]
    layouts: int


THOROUGH = Effort(cuts=18, depth=5, headings=8, shifts=(0.5, 0, 1), layouts=6)
USUAL = Effort(cuts=9, depth=4, headings=3, shifts=(0.5, 0, 1), layouts=2)
QUICK = Effort(cuts=2, depth=1, headings=1, shifts=(0.5,), layouts=1)


class Layout(NamedTuple):
    #: The area that it misses beyond the allowance.
    shortfall: float
    time: float
    segments: Floats


@dataclass
class Area:
    #: What is to be covered, and how much of that may be missed.
    target: Any
    allowance: float
    #: Where a pass's centre line may be.
    allowed: Any
    swath: float
    timing: Timing
    #: Radians from the x axis, if the user chose.
    heading: float | None
    #: Then passes run up to the edge, so that the ends get their dose, but keep off it sideways.
    is_dosed: bool

    def cover(self, effort: Effort) -> Layout:
        wholes = polygons_of(self.target)
        choices = [wholes]
        if self.heading is None:
            split = [
                one
                for whole in wholes
                for one in parts.split(whole, self.swath, self.timing, effort.cuts, effort.depth)
            ]
            if len(split) > len(wholes):
                choices = [split, wholes][: effort.layouts]
        layouts = (
            self._finished(one) for regions in choices for one in self._swept(regions, effort)
        )
        best = min(layouts, key=lambda layout: layout[:2])
        return best._replace(segments=chained(best.segments))

    def _swept(self, regions: Sequence[Any], effort: Effort) -> list[Floats]:
        """A few ways to sweep the regions in turn. Each leaves to those before what they cover."""
        if len(regions) == 1:
            return self._sweeps(regions[0], effort)[: effort.layouts]
        laid = np.empty((0, 2, 2))
        for region in regions:
            covered = footprints(laid, self.swath)
            rest = region.difference(
                shapely.union_all(covered[shapely.intersects(region, covered)])
            )
            if pieces := polygons_of(rest, 1e-2 * self.swath**2):
                laid = np.concatenate(
                    [laid, self._sweeps(shapely.multipolygons(pieces), effort)[0]]
                )
        return [laid]

    def _sweeps(self, region: Any, effort: Effort) -> list[Floats]:
        headings = [self.heading]
        if self.heading is None:
            headings = parts.best_headings(region, self.swath, self.timing)[0][
                : effort.headings
            ].tolist()
        edges = edges_of(region)
        sweeps = [
            sweep(
                edges,
                self._bounds,
                self.swath,
                heading or 0.0,
                shift,
                0.0 if self.is_dosed else 0.5,
            )
            for heading in headings
            for shift in effort.shifts
        ]
        if len(sweeps) > 1:
            sweeps.sort(key=self._promise)
        return [one.segments for one in sweeps]

    def _promise(self, one: Sweep) -> float:
        """What is barred is left to patches."""
        return flight_time(one.segments, self.timing) + one.barred / self.timing.work_speed

    def _finished(self, segments: Floats) -> Layout:
        """Without the passes that do too little, and with patches where too much is missed."""
        swath, timing = self.swath, self.timing
        covered = footprints(segments, swath)
        turn = float(timing.transit(np.array(swath)))
        gains = shapely.area(shapely.intersection(covered, self.target))
        rates = gains / (work_times(segments, timing) + turn)
        worthwhile = _WEAK * rates.max(initial=0)
        strong = rates >= worthwhile
        missed = self.target.difference(shapely.union_all(covered[strong]))
        kept, left = segments[strong], missed.area
        if left > self.allowance or left > swath**2:
            tracks = np.concatenate([segments[~strong], self._rims[0]])
            for more in (tracks, self._rims[1]):
                patcher = Patcher(missed, more, kept.reshape(-1, 2), swath, timing)
                patches = patcher.patches(self.allowance, worthwhile)
                kept, left = np.concatenate([kept, patches]), patcher.missed
                if left <= self.allowance:
                    break
                missed = missed.difference(shapely.union_all(footprints(patches, swath)))
        return Layout(max(left - self.allowance, 0), flight_time(kept, timing), kept)

    @cached_property
    def _bounds(self) -> Floats:
        return edges_of(self.allowed)

    @cached_property
    def _rims(self) -> tuple[Floats, Floats]:
        """Tracks along the edges of what is allowed: the first choice, and the last resort."""
        inset, smoothing = (0.4, 0.1) if self.is_dosed else (0.25, 0.24)
        inner = self.allowed.buffer(-inset * self.swath, join_style="mitre", mitre_limit=1.5)
        smooth = edges_of(inner.simplify(smoothing * self.swath))
        tracks = smooth if self.is_dosed else np.concatenate([self._bounds, smooth])
        return self._usable(tracks), self._usable(self._bounds)

    def _usable(self, tracks: Floats) -> Floats:
        return np.asarray(tracks[np.hypot(*(tracks[:, 1] - tracks[:, 0]).T) > 1e-4 * self.swath])

"""Further passes for what parallel ones miss: the notches along edges that they may not cross."""

from __future__ import annotations

import heapq
from typing import Any

import numpy as np
import shapely

from ...base.arrays import Floats
from .chains import work_times
from .sweeps import SHORTEST, footprints, polygons_of
from .timing import Timing

# In swaths: one pass takes notches this far apart, and is drawn out this far to meet another.
_GAP, _REACH = 4, 2


class Patcher:
    """Chooses among stretches of `tracks`, those that cover most for their time first."""

    def __init__(
        self, missed: Any, tracks: Floats, ends: Floats, swath: float, timing: Timing
    ) -> None:
        """`ends` are those of the other passes: a patch that starts on one saves a stop."""
        self._notches = np.array(polygons_of(missed, 1e-4 * swath**2), dtype=object)
        self._tracks, self._ends, self._swath, self._timing = tracks, ends, swath, timing
        self._areas = shapely.area(self._notches)
        self.missed = float(missed.area)

    def patches(self, allowance: float, worthwhile: float) -> Floats:
        """Until `allowance` is missed, and on while one covers `worthwhile` in a unit of time."""
        # An offer is worked out only once the most that it could be is the best.
        offers = [
            (-self._most(near), number, track, near)
            for number, (track, near) in enumerate(self._runs())
        ]
        heapq.heapify(offers)
        chosen = []
        while offers and (self.missed > allowance or -offers[0][0] >= worthwhile):
            _, number, track, near = heapq.heappop(offers)
            if (offer := self._offer(track, near)) is None:
                continue
            rate, segment = offer
            if offers and -rate > offers[0][0]:
                heapq.heappush(offers, (-rate, number, track, near))
            elif self.missed > allowance or rate >= worthwhile:
                chosen.append(segment)
                self._cover(segment)
        return np.array(chosen).reshape(-1, 2, 2)

    def _most(self, near: np.ndarray) -> float:
        """Roughly, of area for a unit of time."""
        area, timing = float(self._areas[near].sum()), self._timing
        length = max(area / self._swath - self._swath, SHORTEST * self._swath)
        return area / (float(timing.transit(np.array(length))) + timing.bother)

    def _runs(self) -> list[tuple[Floats, np.ndarray]]:
        """Each track with each group of notches along it."""
        self._tree = shapely.STRtree(self._notches)
        tracks, notches = self._tree.query(footprints(self._tracks, self._swath), "intersects")
        runs = []
        for number in np.unique(tracks).tolist():
            track, near = self._tracks[number], notches[tracks == number]
            if len(near) == 1:
                runs.append((track, near))
                continue
            spans = np.array([_span(notch, track) for notch in self._notches[near]])
            order = np.argsort(spans[:, 0])
            gaps = spans[order[1:], 0] - np.maximum.accumulate(spans[order[:-1], 1])
            cuts = np.flatnonzero(gaps > _GAP * self._swath) + 1
            runs += [(track, group) for group in np.split(near[order], cuts)]
        return runs

    def _offer(self, track: Floats, near: np.ndarray) -> tuple[float, Floats] | None:
        """The area for a unit of time, and the stretch of the track that covers it."""
        swath, length = self._swath, float(np.hypot(*(track[1] - track[0])))
        gained = shapely.intersection(self._notches[near], footprints(track[None], swath))
        areas = shapely.area(gained)
        if areas.sum() < 1e-4 * swath**2:
            return None
        first, last = _span(gained[areas > 1e-3 * areas.sum()], track)
        least = min(SHORTEST * swath, length) / 2
        middle = min(max((first + last) / 2, least), length - least)
        first = max(min(first + swath / 2, middle - least), 0)
        last = min(max(last - swath / 2, middle + least), length)
        along = (track[1] - track[0]) / length
        segment, loose = track[0] + np.outer([first, last], along), 2
        if self._timing.acceleration:
            reach, aside = ((self._ends - track[0]) @ [along, along[::-1] * (1, -1)]).T
            on_track = (np.abs(aside) < 1e-6 * swath) & (
                np.abs(reach - length / 2) < length / 2 + 1e-6
            )
            for side, beyond in enumerate((first - reach, reach - last)):
                beyond = np.where(on_track & (beyond > -1e-6), beyond, np.inf)
                if beyond.min(initial=np.inf) < _REACH * swath:
                    segment[side], loose = self._ends[beyond.argmin()], loose - 1
        detour = self._timing.transit(np.array(swath)) * loose / 2
        return float(areas.sum() / (work_times(segment[None], self._timing)[0] + detour)), segment

    def _cover(self, segment: Floats) -> None:
        covered = footprints(segment[None], self._swath)[0]
        near = self._tree.query(covered)
        before = shapely.area(self._notches[near]).sum()
        self._notches[near] = shapely.difference(self._notches[near], covered)
        self.missed -= before - shapely.area(self._notches[near]).sum()


def _span(geometry: Any, track: Floats) -> tuple[float, float]:
    along = track[1] - track[0]
    reach = (shapely.get_coordinates(geometry) - track[0]) @ along / np.hypot(*along)
    return float(reach.min()), float(reach.max())

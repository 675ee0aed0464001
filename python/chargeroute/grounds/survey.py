"""A survey's lines: whoever flies to the end of one flies it from its beginning."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from ..base import limits
from ..base.arrays import Floats, Places
from .base import Ground
from .pace import Pace

SAME_PLACE_DEGREES = 1e-7


def is_at(positions: Floats, position: Sequence[float] | Floats) -> Any:
    """Which rows of latitude and longitude lie within about a centimetre of `position`."""
    offsets = (positions - position + 180) % 360 - 180
    return (np.abs(offsets) < SAME_PLACE_DEGREES).all(axis=-1)


def resuming(base: Ground, beginnings: Sequence[tuple[float, float] | None]) -> Ground:
    """`base`, where every leg to a task that ends a line of work passes that line's beginning."""
    assert base.positions is not None
    entries = np.arange(len(base))
    missing: list[tuple[float, float]] = []
    for place, beginning in enumerate(beginnings):
        if beginning is None:
            continue
        if place > 0 and is_at(base.positions[place - 1], beginning):
            entries[place] = place - 1
        else:
            entries[place] = len(base) + len(missing)
            missing.append(beginning)
    return Survey(base, base.extend(missing) if missing else base, entries)


class Survey(Ground):
    """`entries` has the place of `whole` by way of which each place of `base` is reached."""

    base: Ground
    whole: Ground
    entries: Places

    def __init__(self, base: Ground, whole: Ground, entries: Places) -> None:
        shared = ("positions", "geographic", "speed", "unit", "needs_speed")
        self._set(base=base, whole=whole, entries=entries)
        self._set(**{name: getattr(base, name) for name in shared})

    def __len__(self) -> int:
        return len(self.base)

    def paced(self, pace: Pace) -> Ground:
        whole = self.whole.paced(pace)
        return self if whole is self.whole else Survey(self.base.paced(pace), whole, self.entries)

    def build_travel(self) -> _core.Travel:
        limits.MATRIX.enforce(len(self), "a survey")
        travel, places = self.whole.travel, np.arange(len(self))
        times = np.empty((len(self), len(self)))
        for place in places:
            times[place] = travel.legs(np.full(len(self), place), self.entries)
        times += travel.legs(self.entries, places)
        np.fill_diagonal(times, 0)
        return _core.Travel.from_matrix(times)

    def legs(self, origins: Places, destinations: Places) -> Floats:
        vias = self._vias(origins, destinations)
        return self.whole.legs(origins, vias) + self.whole.legs(vias, destinations)

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        vias = self._vias(origins, destinations)
        approach, line = self.whole.lengths(origins, vias), self.whole.lengths(vias, destinations)
        return None if approach is None or line is None else approach + line

    def paths(self, origins: Places, destinations: Places) -> list[Floats]:
        vias = self._vias(origins, destinations)
        paths = self.whole.paths(origins, destinations)
        legs = np.flatnonzero((vias != origins) & (vias != destinations))
        approaches = self.whole.paths(origins[legs], vias[legs])
        lines = self.whole.paths(vias[legs], destinations[legs])
        for leg, approach, line in zip(legs, approaches, lines, strict=True):
            paths[leg] = np.concatenate([approach, line[1:]])
        return paths

    def _vias(self, origins: Places, destinations: Places) -> Places:
        return np.where(np.equal(origins, destinations), origins, self.entries[destinations])

    def take(self, places: Places) -> Ground:
        return self.base.take(places)

    def extend(self, locations: Sequence[Any]) -> Ground:
        return self.base.extend(locations)

    def to_json(self) -> dict[str, Any]:
        return self.base.to_json()

"""What each leg over a terrain takes, for the core."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ... import _core
from ...base import limits
from ...base.arrays import Floats
from ...base.errors import warn
from ..levels import CoreLevels
from ..points import Points
from ..routed import spelled
from .surface import Terrain

if TYPE_CHECKING:  # It needs Shapely, which a terrain does not.
    from ..keep_out import KeepOut

#: Up to this many cells under all legs, a table is soon made, and quicker to search with.
MOST_TABULATED = 10_000_000


class Flights:
    """Places that are alike in position and height are worked out once."""

    def __init__(
        self, ground: Points | KeepOut, terrain: Terrain, levels: CoreLevels, ceiling: float
    ) -> None:
        self._ground, self._terrain, self._levels = ground, terrain, levels
        alike = np.column_stack([ground.positions, levels[0]])
        _, self._places, numbers = np.unique(alike, axis=0, return_index=True, return_inverse=True)
        self._numbers, places = numbers.ravel(), self._places.tolist()
        limits.TERRAIN_PLACES.enforce(len(places))
        self._open, self._ways = (
            (ground, None) if isinstance(ground, Points) else ground.open_ways()
        )
        self._spots = terrain.warp.spots(ground.positions[places])
        distinct = ([levels[0][place] for place in places], *levels[1:])
        self._core = terrain.core.flights(self._open.travel, places, distinct, ceiling)

    def priced(self, draw: float, surcharge: float) -> _core.Travel:
        """A search tries few of the long legs, so many are worked out only when it asks."""
        if self._crossings > MOST_TABULATED and self._has_every_leg():
            numbers = self._numbers.tolist()
            return self._core.on_demand(self._open.travel, numbers, self._levels, draw, surcharge)
        times, rises = self._tables
        prices = draw * times + surcharge * rises
        return _core.Travel.from_matrix(prices[np.ix_(self._numbers, self._numbers)])

    @property
    def _crossings(self) -> float:
        """The cells under the straight lines between all pairs of places."""
        count = len(self._spots)
        return float(((2 * np.arange(count) + 1 - count) @ np.sort(self._spots, axis=0)).sum())

    def _has_every_leg(self) -> bool:
        bow = 1 + np.ptp(self._spots, axis=0).max() / 100  # A straight leg curves on the grid.
        ends = np.array([self._spots.min(axis=0) - bow, self._spots.max(axis=0) + bow + 1])
        (left, top), (right, bottom) = ends.astype(np.int64).clip(min=0)
        under = self._terrain.samples[top:bottom, left:right]
        return self._ways is None and bool(np.isfinite(under).all())

    @cached_property
    def _tables(self) -> list[Floats]:
        where = "with keep-out zones or gaps in the terrain among the places"
        limits.MATRIX.enforce(len(self._ground), where)
        limits.TERRAIN_CROSSINGS.enforce(self._crossings, where)
        tables = [table.reshape(len(self._places), -1) for table in self._core.tables(self._ways)]
        origins, destinations = (self._places[ends] for ends in np.nonzero(np.isinf(tables[0])))
        for leg in np.flatnonzero(np.isfinite(self._ground.legs(origins, destinations)))[:1]:
            here, there = map(spelled, self._ground.positions[[origins[leg], destinations[leg]]])
            warn(
                "legs over ground that the terrain has no heights for are not flown, as that from "
                f"{here} to {there}: add the tiles that lie between"
            )
        return tables

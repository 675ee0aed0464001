"""Movement that holds its height above the ground."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ... import _core
from ...base import limits
from ...base.arrays import Floats, Places
from ...base.errors import InputError
from ..base import Ground
from ..levels import Levels
from ..movement import Costs, Movement
from ..profiles import Profile, between, between_bends, with_verticals
from ..routed import spelled
from ..survey import Survey
from .flights import Flights
from .surface import Terrain

if TYPE_CHECKING:
    from ..keep_out import KeepOut
    from ..points import Points


class OverTerrain(Movement):
    """Its `levels` are above the ground, which a robot follows to within a sixth of them.

    The core chooses the waypoints. What they take is worked out apart from it.
    """

    terrain: Terrain
    ceiling: float
    levels: Levels

    def __init__(
        self, ground: Ground, terrain: Terrain, ceiling: float | None, **rest: Any
    ) -> None:
        super().__init__(ground, **rest)
        self._set(terrain=terrain, ceiling=ceiling or math.inf)

    def legs(self, origins: Places, destinations: Places) -> Costs:
        origins, destinations = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
        costs = np.where(origins == destinations, 0.0, np.full((2, len(origins)), np.inf))
        exists = np.isfinite(self.ground.legs(origins, destinations)) & (origins != destinations)
        legs = np.flatnonzero(exists)
        costs[:, legs] = self._costs(self._legs_followed(origins[legs], destinations[legs]))
        return costs[0], costs[1]

    def profiles(self, origins: Places, destinations: Places) -> list[Profile]:
        origins, destinations = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
        return _all_known(self._legs_followed(origins, destinations))

    def along(self, paths: Sequence[Floats], tasks: Places | None = None) -> Costs:
        return self._costs(self._passes_followed(paths, tasks), at_work=True)

    def profiles_along(self, paths: Sequence[Floats], tasks: Places | None = None) -> list[Profile]:
        return _all_known(self._passes_followed(paths, tasks))

    def _legs_followed(self, origins: Places, destinations: Places) -> list[Profile]:
        cruise = self.levels.cruising(origins, destinations)
        # A robot that stays on its depot has no height to hold.
        stays = self.levels.is_grounded[origins] & (origins == destinations)
        flown = (np.where(stays, self.levels.hop, heights) for heights in cruise)
        profiles = self._followed(self.paths(origins, destinations), *flown)
        for leg in np.flatnonzero(stays):
            profiles[leg] = profiles[leg]._replace(heights=profiles[leg].ground)
        ends = self.levels.heights[origins], self.levels.heights[destinations]
        return list(map(with_verticals, profiles, *ends))

    def _passes_followed(self, paths: Sequence[Floats], tasks: Places | None) -> list[Profile]:
        heights = self._heights_of_passes(len(paths), tasks)
        paths = between_bends([path[:, :2] for path in paths], geographic=self.ground.geographic)
        return self._followed(paths, heights, heights)

    def _followed(self, paths: Sequence[Floats], firsts: Floats, lasts: Floats) -> list[Profile]:
        """A path over unknown ground keeps its positions, and has NaN for heights."""
        if not paths:
            return []
        corners, bounds = np.concatenate(paths), np.cumsum([0, *map(len, paths)])
        asked = zip(map(range, bounds, bounds[1:]), firsts.tolist(), lasts.tolist(), strict=True)
        found = self.terrain.core.follow(self._open.at(corners).travel, list(asked), self.ceiling)
        found = [
            waypoints or [(corner, math.nan) for corner in range(len(path))]
            for waypoints, path in zip(found, paths, strict=True)
        ]
        counts = list(map(len, found))
        along, heights = np.array([waypoint for one in found for waypoint in one]).T
        passed = along.astype(np.int64) + np.repeat(bounds[:-1], counts)
        positions, is_added = corners[passed], along % 1 > 0
        positions[is_added] = between(
            positions[is_added],
            corners[passed[is_added] + 1],
            along[is_added] % 1,
            geographic=self.ground.geographic,
        )
        columns = (positions, heights, self.terrain.heights(positions))
        return list(map(Profile, *(np.split(one, np.cumsum(counts)[:-1]) for one in columns)))

    def _costs(self, profiles: list[Profile], *, at_work: bool = False) -> Costs:
        times, energies = self._costs_of(profiles, at_work=at_work)
        return np.where(np.isnan(times), np.inf, times), np.where(np.isnan(times), np.inf, energies)

    def _priced(self, draw: float, surcharge: float) -> _core.Travel:
        if not isinstance(self.ground, Survey):
            return self._flights.priced(draw, surcharge)
        # A survey keeps its order, so only the legs to the next task and the depots' are flown.
        is_grounded, places = self.levels.is_grounded, len(self.ground)
        limits.MATRIX.enforce(places, "a survey")
        legs = np.nonzero(is_grounded | is_grounded[:, None] | np.eye(places, k=1, dtype=np.bool_))
        table = np.full((places, places), np.inf)
        table[legs] = self.legs(*legs)[bool(surcharge)]
        return _core.Travel.from_matrix(table)

    @cached_property
    def _flights(self) -> Flights:
        ground = cast("Points | KeepOut", self.ground)
        return Flights(ground, self.terrain, self._core_levels, self.ceiling)


def _all_known(profiles: list[Profile]) -> list[Profile]:
    for positions, heights, _ in profiles:
        if np.isnan(heights).any():
            way = f"from {spelled(positions[0])} to {spelled(positions[-1])}"
            raise InputError(f"the terrain has no heights for some of the ground {way}")
    return profiles

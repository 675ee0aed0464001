"""What a leg or a pass takes in time and energy, for one kind of robot."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .. import _core
from ..base.arrays import Floats, Places
from ..base.errors import InputError
from ..base.frozen import Frozen
from .base import Ground
from .pace import Pace
from .points import Points
from .profiles import Pieces, Profile, between_bends, open_ground_of, sloped, with_verticals

if TYPE_CHECKING:
    from .levels import CoreLevels, Levels

Costs = tuple[Floats, Floats]
"""Times and energies."""


class Movement(Frozen):
    """`draw` is the energy of a unit of time on the move, and `climb_draw` that of one climbing.

    Heights cost nothing without a `climb_rate`. `travel` and `energy` are for the core; the rest
    is worked out apart from it, so that `check` can hold one to the other.
    """

    #: The ground, at this robot's pace.
    ground: Ground
    pace: Pace
    work_speed: float | None
    draw: float
    climb_draw: float
    climb_rate: float | None
    descent_rate: float | None
    levels: Levels | None
    energy_matrix: Floats | None

    def __init__(
        self,
        ground: Ground,
        *,
        pace: Pace = Pace(),  # noqa: B008
        work_speed: float | None = None,
        draw: float = 1.0,
        climb_draw: float | None = None,
        climb_rate: float | None = None,
        descent_rate: float | None = None,
        levels: Levels | None = None,
        energy_matrix: Floats | None = None,
    ) -> None:
        climbs = climb_rate is not None and levels is not None
        if climbs and getattr(ground, "rounding", "none") != "none":
            raise InputError("climb_rate cannot be used with rounding: set rounding to none")
        if climbs and isinstance(ground, Points) and ground.positions.shape[1] == 3:
            ground = ground.at(ground.positions[:, :2])
        self._set(
            ground=ground.paced(pace),
            pace=pace,
            work_speed=work_speed,
            draw=draw,
            climb_draw=draw if climb_draw is None else climb_draw,
            climb_rate=climb_rate if climbs else None,
            descent_rate=(descent_rate or climb_rate) if climbs else None,
            levels=levels,
            energy_matrix=energy_matrix,
        )

    def legs(self, origins: Places, destinations: Places) -> Costs:
        """Infinite where there is no leg."""
        origins, destinations = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
        times = self.ground.legs(origins, destinations)
        rises = None
        if self.levels is not None and self.climb_rate is not None:
            ends = self.levels.heights[origins], self.levels.heights[destinations]
            changes = np.diff(
                [ends[0], *self.levels.cruising(origins, destinations), ends[1]], axis=0
            )
            leaving, sloping, arriving = self._vertical_times(changes)
            times = leaving + np.maximum(times, sloping) + arriving
            rises = changes.clip(min=0).sum(axis=0)
        if self.energy_matrix is not None:
            return times, self.energy_matrix[origins, destinations]
        return times, self._energies(times, rises)

    def paths(self, origins: Places, destinations: Places) -> list[Floats]:
        """Each leg's real path, as positions with both of its ends."""
        return self.ground.paths(origins, destinations)

    def profiles(self, origins: Places, destinations: Places) -> list[Profile]:
        """Each leg's waypoints. At a depot, the first or the last is on the ground."""
        origins, destinations = np.asarray(origins, np.int64), np.asarray(destinations, np.int64)
        paths = self.paths(origins, destinations)
        if self.levels is None:
            return sloped(self._open, paths, *np.full((2, len(paths)), np.nan))
        profiles = sloped(self._open, paths, *self.levels.cruising(origins, destinations))
        ends = self.levels.heights[origins], self.levels.heights[destinations]
        return list(map(with_verticals, profiles, *ends))

    def along(self, paths: Sequence[Floats], tasks: Places | None = None) -> Costs:
        """What it takes to fly passes. `tasks` are their numbers, if some have their own height."""
        if not len(paths):
            return np.zeros(0), np.zeros(0)
        if self.climb_rate is not None and paths[0].shape[1] == 3:
            return self._costs_of(self.profiles_along(paths, tasks), at_work=True)
        pieces = Pieces.of(between_bends(paths, geographic=self.ground.geographic))
        times = pieces.totals(self._at_work.times_between(pieces.here, pieces.there))
        return times, self._energies(times, None)

    def profiles_along(self, paths: Sequence[Floats], tasks: Places | None = None) -> list[Profile]:
        paths = between_bends(paths, geographic=self.ground.geographic)
        if paths and paths[0].shape[1] == 3:
            axes = 3 if self.climb_rate is None else 2
            return [Profile(path[:, :axes], path[:, 2], np.zeros(len(path))) for path in paths]
        heights = self._heights_of_passes(len(paths), tasks)
        return sloped(self._at_work, paths, heights, heights)

    def flown(self, positions: Floats, heights: Floats, *, at_work: bool = False) -> Costs:
        """What each straight piece takes, from one of these waypoints to the next."""
        return self._pieces(positions[:-1], positions[1:], np.diff(heights), at_work)

    def _pieces(self, here: Floats, there: Floats, changes: Floats, at_work: bool) -> Costs:
        times = (self._at_work if at_work else self._open).times_between(here, there)
        if self.climb_rate is None:
            return times, self._energies(times, None)
        times = np.maximum(times, self._vertical_times(changes))
        return times, self._energies(times, changes.clip(min=0))

    def _costs_of(self, profiles: Sequence[Profile], *, at_work: bool) -> Costs:
        if not profiles:
            return np.zeros(0), np.zeros(0)
        here, there, _ = pieces = Pieces.of([np.column_stack(one[:2]) for one in profiles])
        changes = there[:, -1] - here[:, -1]
        times, energies = self._pieces(here[:, :-1], there[:, :-1], changes, at_work)
        return pieces.totals(times), pieces.totals(energies)

    def _heights_of_passes(self, count: int, tasks: Places | None) -> Floats:
        if self.levels is None or tasks is None:
            return np.full(count, np.nan if self.levels is None else self.levels.hop)
        return self.levels.heights[tasks]

    @cached_property
    def travel(self) -> _core.Travel:
        if self.climb_rate is None:
            return self.ground.travel
        return self._priced(1.0, 0.0)

    @cached_property
    def energy(self) -> _core.Travel | None:
        """Each leg's energy. None if that is `draw` times its time."""
        if self.energy_matrix is not None:
            return _core.Travel.from_matrix(self.energy_matrix)
        return self._priced(self.draw, self.surcharge) if self.surcharge else None

    def _priced(self, draw: float, surcharge: float) -> _core.Travel:
        return self.ground.travel.at_heights(self._core_levels, draw=draw, surcharge=surcharge)

    @property
    def _core_levels(self) -> CoreLevels:
        assert self.levels is not None
        return self.levels.for_core(self.climb_rate or 1.0, self.descent_rate or 1.0)

    @property
    def surcharge(self) -> float:
        """The energy of a metre's climb, beyond that of the time that it takes."""
        return (self.climb_draw - self.draw) / self.climb_rate if self.climb_rate else 0.0

    @cached_property
    def _open(self) -> Points:
        return open_ground_of(self.ground, self.pace)

    @cached_property
    def _at_work(self) -> Points:
        if self.work_speed is None:
            return self._open
        return open_ground_of(self.ground, self.pace._replace(speed=self.work_speed))

    def _vertical_times(self, changes: Floats) -> Floats:
        assert self.climb_rate is not None
        assert self.descent_rate is not None
        return np.maximum(changes / self.climb_rate, -changes / self.descent_rate)

    def _energies(self, times: Floats, rises: Floats | None) -> Floats:
        energies = times if self.draw == 1 else times * self.draw
        return energies if rises is None else energies + self.surcharge * rises

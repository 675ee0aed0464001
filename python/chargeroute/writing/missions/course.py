"""The line that a trip flies: its legs and passes, with their speeds and any planned heights."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...grounds.profiles import Profile
from ...plan.route import Trip
from ...plan.stops import joined
from ..geo.features import eastings_first
from .airframe import Airframe
from .heights import NEARLY_ZERO, Height, Heights


class Leg(NamedTuple):
    path: Floats
    speeds: list[float | None]
    """One for each straight piece of the path."""
    heights: tuple[Height, ...] = ()
    """One for each point of the path, if the plan has chosen them."""

    def until(self, point: int) -> Leg:
        return Leg(self.path[: point + 1], self.speeds[:point], self.heights[: point + 1])

    def since(self, point: int) -> Leg:
        return Leg(self.path[point:], self.speeds[point:], self.heights[point:])


class Course:
    """Leg n leads to the trip's task n, counted from 0, and the last one to its depot."""

    def __init__(self, airframe: Airframe, trip: Trip) -> None:
        self._airframe, self._trip = airframe, trip
        movement, lines = airframe.movement, trip.pass_paths()
        legs = movement.profiles(trip.exits[:-1], trip.entries[1:])
        passes = movement.profiles_along(list(lines.values()), trip.places[list(lines)])
        elevations = airframe.mission.elevations
        if airframe.has_terrain:
            ends = {trip.start: float(legs[0].ground[0]), trip.end: float(legs[-1].ground[-1])}
            elevations = {**elevations, **ends}
        #: The take-off's height above the sea, if that is known.
        self.elevation = elevations.get(trip.start)
        mission = replace(airframe.mission, elevations=elevations)
        self.heights = Heights(mission, airframe.altitude, self.elevation)

        # A robot that starts off a depot may be in the air, with its home far above or below.
        self._is_above_sea = airframe.has_terrain and trip.start not in airframe.problem.depots
        self._datum = float(legs[0].heights[0])
        if airframe.keeps_planned_heights:
            legs[0] = _off_the_ground(legs[0], 0)
            legs[-1] = _off_the_ground(legs[-1], -1)
            paths = [leg.positions for leg in legs]
        else:
            paths = trip.paths()
        self.legs = self._timed(paths, legs, at_work=False)
        at_work = self._timed([one.positions for one in passes], passes, at_work=True)
        #: Each pass, by the number of the leg that leads to it.
        self.passes = {stop - 1: one for stop, one in zip(lines, at_work, strict=True)}
        #: The legs and the passes, in the order flown.
        self.stretches = [
            one for step, leg in enumerate(self.legs) for one in (leg, self.passes.get(step)) if one
        ]
        self.track = joined([stretch.path for stretch in self.stretches])

    def _timed(self, paths: list[Floats], profiles: list[Profile], *, at_work: bool) -> list[Leg]:
        if not paths:
            return []
        positions = eastings_first(self._airframe.problem, np.concatenate(paths))[:, ::-1]
        speeds = self._speeds(positions, [len(path) for path in paths], at_work)
        spans = pairwise(accumulate(map(len, paths), initial=0))
        return [
            Leg(positions[first:end], speeds[first : end - 1], self._planned(profile))
            for (first, end), profile in zip(spans, profiles, strict=True)
        ]

    def _planned(self, profile: Profile) -> tuple[Height, ...]:
        if not self._airframe.keeps_planned_heights:
            return ()
        if self._is_above_sea:
            return tuple(Height(round(one, 3), "sea") for one in profile.heights.tolist())
        above = (profile.heights - self._datum).tolist()
        return tuple(Height(round(one, 3) or NEARLY_ZERO) for one in above)

    def _speeds(self, positions: Floats, counts: list[int], at_work: bool) -> list[float | None]:
        """The speed to command from each position to the next, for it to take the planned time."""
        airframe = self._airframe
        air = airframe.air_at_work if at_work else airframe.air
        if airframe.problem.unit != "s":
            return [None] * len(positions)
        if airframe.dialect.speed == "air" and air.speed:
            return [air.speed] * len(positions)
        lengths = airframe.metres(positions)
        if air.speed is None:
            legs = np.repeat(np.arange(len(counts)), counts)[:-1]
            lengths = np.bincount(legs, lengths).astype(np.float64)[legs]
            times = airframe.movement.ground.legs(self._trip.exits[:-1], self._trip.entries[1:])
            times = times[legs]
        else:
            times = air.times_between(positions[:-1], positions[1:])
        on_the_spot = None if airframe.keeps_planned_heights else air.speed
        # Rounded up, since the least bit slower could overrun a battery that just suffices.
        return [
            math.ceil(length / time * 1000 - 1e-6) / 1000 if length * time > 0 else on_the_spot
            for length, time in zip(lengths.tolist(), times.tolist(), strict=True)
        ]


def _off_the_ground(leg: Profile, end: int) -> Profile:
    """Without the waypoint on a depot, for which there is a take-off or a landing."""
    return Profile(*(np.delete(column, end, axis=0) for column in leg))

"""What every trip of a problem shares: the dialect, the payload's programme and the speeds."""

from __future__ import annotations

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ...base import earth
from ...base.arrays import Floats
from ...grounds.points import Points
from ...plan.route import Trip
from ...plan.stops import joined
from ...problem import Problem, mavlink
from ...problem.payload import Programme, Work
from ..geo.features import eastings_first
from ..options import Options
from .dialects import DIALECTS
from .heights import Heights


class Leg(NamedTuple):
    path: Floats
    speeds: list[float | None]
    """One for each straight piece of the path."""


class Airframe:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.options = options
        self.mission = mission = problem.mission
        named = mission.firmware if mission.firmware in mavlink.AUTOPILOTS.values() else None
        self.vehicle = options.vehicle or mission.vehicle or mavlink.MULTIROTOR
        self.dialect = DIALECTS[
            options.autopilot or named or mavlink.ANY_AUTOPILOT,
            mavlink.kind_of_vehicle(self.vehicle),
        ]
        self.programme = Programme(mission)
        self.air = Points(
            np.empty((0, 2)),
            metric="geodesic",
            speed=problem.ground.speed,
            wind=problem.base_ground.wind,
        )

    @property
    def item_limit(self) -> int:
        return self.options.item_limit or self.dialect.items

    @property
    def top_speed(self) -> float:
        """What the autopilot holds the vehicle to, whatever speed a mission asks for."""
        default = self.dialect.top_speed
        return math.inf if default is None else self.options.top_speed or default

    def heights(self, home: float | None) -> Heights:
        return Heights(self.mission, self.options.altitude, home)

    def work(self, task: str | None) -> Work:
        return self.programme.work.get(task or "", Work())

    def yaw(self, task: str) -> float | None:
        """The heading that the source meant. Only to PX4 is a yaw of zero more than a blank."""
        waypoint, firmware = self.mission.waypoints.get(task), self.mission.firmware
        if waypoint is None or waypoint.yaw is None or firmware == mavlink.ARDUPILOT:
            return None
        return waypoint.yaw % 360 if waypoint.yaw or firmware == mavlink.PX4 else None

    def metres(self, path: Floats) -> Floats:
        """The length of each straight piece."""
        return self.air.distances_between(path[:-1], path[1:])

    def legs(self, trip: Trip) -> list[Leg]:
        paths = trip.paths()
        counts = [len(path) - 1 for path in paths]
        positions = eastings_first(self.problem, joined(paths))[:, ::-1]
        speeds = self._speeds(trip, positions, counts)
        ends = pairwise(accumulate(counts, initial=0))
        return [Leg(positions[first : last + 1], speeds[first:last]) for first, last in ends]

    def _speeds(self, trip: Trip, positions: Floats, counts: list[int]) -> list[float | None]:
        """The speed to command on each piece of the trip, for it to take the planned time."""
        if self.problem.unit != "s":
            return [None] * sum(counts)
        if self.dialect.speed == "air" and self.air.speed:
            return [self.air.speed] * sum(counts)
        lengths = self.metres(positions)
        if self.air.speed is None:
            legs = np.repeat(np.arange(len(counts)), counts)
            lengths = np.bincount(legs, lengths).astype(np.float64)[legs]
            times = self.problem.ground.legs(trip.places[:-1], trip.places[1:])[legs]
        else:
            times = self.air.times_between(positions[:-1], positions[1:])
        # Rounded up, since the least bit slower could overrun a battery that just suffices.
        return [
            math.ceil(length / time * 1000 - 1e-6) / 1000 if length * time > 0 else self.air.speed
            for length, time in zip(lengths.tolist(), times.tolist(), strict=True)
        ]


def between(start: Floats, end: Floats, share: float) -> Floats:
    """The position that share of the way along, or beyond."""
    step = earth.unwrapped(end[None], start[1])[0] - start
    position: Floats = earth.wrapped((start + share * step)[None])[0]
    return position


def offset(start: Floats, end: Floats) -> Floats:
    """Metres north and east."""
    step: Floats = earth.unwrapped(end[None], start[1])[0] - start
    return step * earth.metres_per_degree(start[0])

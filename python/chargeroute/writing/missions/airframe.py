"""What the trips of one kind of robot share: the dialect, the payload and the way it moves."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ...base import earth
from ...base.arrays import Floats
from ...base.errors import InputError
from ...grounds.movement import Movement
from ...grounds.pace import Pace
from ...grounds.points import Points
from ...problem import Problem, mavlink
from ...problem.payload import Programme, Work
from ...problem.switch import Payload, Switch, parse_payload, switch_of
from ..options import Options
from .dialects import DIALECTS
from .heights import Heights


class Airframe:
    """`kind` is a number among the problem's kinds."""

    def __init__(self, problem: Problem, options: Options, kind: int = 0) -> None:
        self.problem = problem
        self.options = options
        self.kind, self._kind_number = problem.kinds[kind], kind
        self.mission = mission = problem.mission
        named = mission.firmware if mission.firmware in mavlink.AUTOPILOTS.values() else None
        self.vehicle = options.vehicle or mission.vehicle or mavlink.MULTIROTOR
        autopilot = options.autopilot or named or mavlink.ANY_AUTOPILOT
        if (key := (autopilot, mavlink.kind_of_vehicle(self.vehicle))) not in DIALECTS:
            raise InputError(
                f"DJI's missions are for multirotors, and this is for a "
                f"{mavlink.vehicle_name(key[1])}: give --vehicle multirotor, or write .plan"
            )
        self.dialect = DIALECTS[key]
        self.programme = Programme(mission)
        #: Straight lines at a steady speed: between the passes, and on them.
        self.air = self._air(self.kind.speed)
        self.air_at_work = self._air(self.kind.work_speed or self.kind.speed)

    def _air(self, speed: float | None) -> Points:
        wind = self.problem.base_ground.wind
        air = Points(np.empty((0, 2)), metric="geodesic", speed=speed, wind=wind)
        paced = air.paced(Pace(speed, top_speed=self.kind.top_speed))
        assert isinstance(paced, Points)
        return paced

    @property
    def movement(self) -> Movement:
        return self.problem.movements[self._kind_number]

    @property
    def has_terrain(self) -> bool:
        return self.problem.terrain is not None

    @property
    def altitude(self) -> float | None:
        """A robot's own height, or else the export's, or else the problem's."""
        is_own = self.kind.altitude != self.problem.altitude
        return self.kind.altitude if is_own else self.options.altitude or self.kind.altitude

    @cached_property
    def has_source_heights(self) -> bool:
        """Whether some tasks' heights are more than so much above each trip's take-off."""
        return self.mission.measures_from_home or any(
            one.frame != "home" or one.altitude <= 0 for one in self.mission.waypoints.values()
        )

    @cached_property
    def keeps_planned_heights(self) -> bool:
        """Whether the plan has chosen every height on the way. If not, the writer does."""
        if self.dialect.vehicle != mavlink.MULTIROTOR or self.movement.levels is None:
            return False
        has_chosen = self.kind.climb_rate or self.kind.transit_altitude
        return self.has_terrain or bool(has_chosen and not self.has_source_heights)

    @cached_property
    def payload(self) -> Payload:
        """What is on during a pass."""
        passes = self.problem.passes
        if not passes:
            return Payload("none")
        usual = "photo" if passes.pattern.camera else "spray" if passes.pattern.dose else "none"
        return parse_payload(self.options.payload or self.problem.payload or usual)

    @cached_property
    def switch(self) -> Switch | None:
        passes = self.problem.passes
        return switch_of(self.payload, passes.pattern.trigger_distance) if passes else None

    @property
    def item_limit(self) -> int:
        return self.options.item_limit or self.dialect.items

    @property
    def top_speed(self) -> float:
        """What the autopilot holds the vehicle to, whatever speed a mission asks for."""
        default = self.dialect.top_speed
        given = self.options.top_speed or self.kind.top_speed
        if default is None:
            return math.inf
        return min(given or default, default) if self.dialect.is_dji else given or default

    def heights(self, home: float | None) -> Heights:
        return Heights(self.mission, self.altitude, home)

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


def airframes(problem: Problem, options: Options) -> list[Airframe]:
    """One for each kind of robot."""
    return [Airframe(problem, options, kind) for kind in range(len(problem.kinds))]


def between(start: Floats, end: Floats, share: float) -> Floats:
    """The position that share of the way along, or beyond."""
    step = earth.unwrapped(end[None], start[1])[0] - start
    position: Floats = earth.wrapped((start + share * step)[None])[0]
    return position


def offset(start: Floats, end: Floats) -> Floats:
    """Metres north and east."""
    step: Floats = earth.unwrapped(end[None], start[1])[0] - start
    return step * earth.metres_per_degree(start[0])

"""A trip, turned into the items that an autopilot flies."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..grounds.points import Points
from ..grounds.survey import is_at
from ..mission import Command, Waypoint
from ..problem import Problem
from ..route import Trip
from ..stops import joined, zones_of
from . import mavlink, payload
from .features import eastings_first
from .heights import Height, Heights
from .mavlink import FRAMES, NO_POSITION, Sortie
from .options import VEHICLES, Options

GENERIC_AUTOPILOT = 0
SURFACE_VEHICLES = (10, 11)
VTOL_VEHICLES = range(19, 26)
FALLBACK_RALLY_HEIGHT = 50.0
_GROUND_SPEED, _SAME_THROTTLE = 1, -1
_PLAIN = Waypoint(altitude=0.0)


class Leg(NamedTuple):
    path: Floats
    speeds: list[float | None]
    """One for each stretch of the path."""


class Airframe:
    """What every trip of a problem shares."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.options = options
        self.mission = problem.mission
        self.vehicle = options.vehicle or self.mission.vehicle or VEHICLES["multirotor"]
        self.flies = self.vehicle not in SURFACE_VEHICLES
        self.firmware = options.autopilot or self.mission.firmware or GENERIC_AUTOPILOT
        self.states = payload.states_on_arrival(self.mission)
        self.predecessors = {task: before for before, task in pairwise(self.mission.waypoints)}
        self.air = Points(
            np.empty((0, 2)),
            metric="geodesic",
            speed=problem.ground.speed,
            wind=problem.base_ground.wind,
        )

    def heights(self, home: float | None) -> Heights:
        return Heights(self.mission, self.options.altitude, home)

    def legs(self, trip: Trip) -> list[Leg]:
        paths = trip.paths()
        counts = [len(path) - 1 for path in paths]
        positions = eastings_first(self.problem, joined(paths))[:, ::-1]
        speeds = self._speeds(trip, positions, counts)
        ends = pairwise(accumulate(counts, initial=0))
        return [Leg(positions[first : last + 1], speeds[first:last]) for first, last in ends]

    def _speeds(self, trip: Trip, positions: Floats, counts: list[int]) -> list[float | None]:
        """The speed over the ground that the plan reckons with, on each stretch of the trip."""
        if self.problem.unit != "s":
            return [None] * sum(counts)
        lengths = self.air.distances_between(positions[:-1], positions[1:])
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


class SortieBuilder:
    def __init__(self, airframe: Airframe, trip: Trip) -> None:
        self._airframe = airframe
        self._mission = airframe.mission
        self._trip = trip
        self._home = self._mission.elevations.get(trip.start)
        self._heights = airframe.heights(self._home)
        self._items: list[Command] = []
        self._payload = payload.Payload()
        self._speed: float | None = None
        self._height = Height(0)

    def build(self) -> Sortie:
        airframe, trip = self._airframe, self._trip
        legs = airframe.legs(trip)
        start, end = legs[0].path[0], legs[-1].path[-1]
        holds = airframe.problem.service[trip.places[1:-1]].tolist()
        self._set_out(start)
        for task, leg, hold in zip(trip.tasks, legs, holds, strict=False):
            self._serve(task, leg, hold if airframe.problem.unit == "s" else 0)
        self._come_in(legs[-1])
        return Sortie(
            home=(*_position(start), self._home or 0.0),
            items=tuple(self._items),
            fence=zones_of(airframe.problem),
            rally_points=self._rally_points(end),
            speed=airframe.air.speed,
            firmware=airframe.firmware,
            vehicle=airframe.vehicle,
        )

    def _set_out(self, depot: Floats) -> None:
        airframe, trip = self._airframe, self._trip
        if airframe.flies:
            self._height = self._heights.of_takeoff(self._first_height(), trip.start)
            code = mavlink.VTOL_TAKEOFF if airframe.vehicle in VTOL_VEHICLES else mavlink.TAKEOFF
            self._move(code, depot, self._height)
        # The vehicle may still be in whatever state an aborted trip left it.
        self._items += payload.all_stops(self._mission)
        self._command([one for one in self._mission.preamble if not payload.is_lasting(one)])

    def _serve(self, task: str, leg: Leg, hold: float) -> None:
        source = self._mission.waypoints.get(task, _PLAIN)
        height = self._task_height(task)
        state = self._airframe.states.get(task, self._payload.idle())
        path, speeds = leg
        line = 0 if source.line_from is None else int(is_at(path, source.line_from).argmax())
        if line > 0:
            entry = self._task_height(self._airframe.predecessors.get(task, task))
            self._reach(self._payload.idle())
            self._bend(path[1:line], speeds, self._heights.higher(entry, self._height))
            self._bend(path[line : line + 1], speeds[line - 1 :], entry)
        self._reach(state)
        self._bend(path[line + 1 : -1], speeds[line:], self._heights.higher(height, self._height))
        self._keep_speed(speeds[-1])
        values = (hold, source.acceptance_radius, source.pass_radius, source.yaw)
        self._move(mavlink.WAYPOINT, path[-1], height, values)
        self._command(source.commands)

    def _come_in(self, leg: Leg) -> None:
        airframe, depot = self._airframe, self._trip.end
        path, speeds = leg
        self._reach(self._payload.idle())
        self._bend(path[1:-1], speeds, self._height)
        self._keep_speed(speeds[-1])
        if not airframe.flies:
            self._move(mavlink.WAYPOINT, path[-1], self._height)
            return
        self._heights.require_approach(self._height, depot)
        code = mavlink.VTOL_LAND if airframe.vehicle in VTOL_VEHICLES else mavlink.LAND
        approach = self._height
        self._move(code, path[-1], self._touchdown(self._mission.elevations.get(depot)))
        self._height = approach

    def _task_height(self, task: str) -> Height:
        return self._heights.of_task(task) if self._airframe.flies else Height(0)

    def _first_height(self) -> Height:
        if not self._trip.tasks:
            return self._heights.of_hop()
        task = self._trip.tasks[0]
        resumes = self._mission.waypoints.get(task, _PLAIN).line_from is not None
        return self._task_height(self._airframe.predecessors.get(task, task) if resumes else task)

    def _touchdown(self, elevation: float | None) -> Height:
        if self._height.frame == "terrain":
            return Height(0, "terrain")
        if elevation is not None and self._height.frame == "sea":
            return Height(elevation, "sea")
        return Height(0 if elevation is None or self._home is None else elevation - self._home)

    def _rally_points(self, depot: Floats) -> tuple[tuple[float, float, float], ...]:
        sources = self._mission.rally_points
        if any(is_at(depot[None], point[:2])[0] for point in sources):
            return sources
        height = self._heights.above_home(self._height)
        if height is None and self._height.frame == "terrain":
            height = self._height.metres + max(self._rise(), 0)
        elif height is None:
            height = self._airframe.options.altitude or FALLBACK_RALLY_HEIGHT
        return (*sources, (*_position(depot), height))

    def _rise(self) -> float:
        landing = self._mission.elevations.get(self._trip.end)
        return 0 if landing is None or self._home is None else landing - self._home

    def _bend(self, bends: Floats, speeds: Sequence[float | None], height: Height) -> None:
        for bend, speed in zip(bends, speeds, strict=False):
            self._keep_speed(speed)
            self._move(mavlink.WAYPOINT, bend, height)

    def _keep_speed(self, speed: float | None) -> None:
        if speed is not None and speed != self._speed:
            values = (_GROUND_SPEED, speed, _SAME_THROTTLE, 0, 0, 0, 0)
            self._items.append(Command(mavlink.CHANGE_SPEED, NO_POSITION, values))
            self._speed = speed

    def _move(
        self,
        code: int,
        position: Floats,
        height: Height,
        values: tuple[float | None, ...] = (0, 0, 0, None),
    ) -> None:
        params = (*values, *_position(position), height.metres)
        self._items.append(Command(code, FRAMES[height.frame], params))
        self._height = height

    def _reach(self, state: payload.Payload) -> None:
        self._command(self._payload.commands_to_reach(state))

    def _command(self, commands: Sequence[Command]) -> None:
        self._items += commands
        self._payload = self._payload.after(commands)


def _position(row: Floats) -> tuple[float, float]:
    return round(float(row[0]), 9), round(float(row[1]), 9)

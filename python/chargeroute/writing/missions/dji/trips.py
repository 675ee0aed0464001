"""A .kmz for each trip of a plan, and what DJI's aircraft need beyond any other's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from ....base.errors import InputError, first_few, warn, warn_about
from ....plan import Plan
from ....plan.route import Trip
from ....plan.stops import trip_name, zones_of
from ....problem import Problem, dji
from ....problem.mavlink import Code
from ...options import Options
from .. import refusals, trips
from ..airframe import Airframe, airframes
from ..sortie import Sortie
from ..wording import gimbal_angles
from . import wpml
from .wayline import Mark, Wayline, parts

_USUAL_DRONE = "M30"
_LOWEST_FROM_A_DOCK = 8.0
_MOST_WAYPOINTS = 65_535
_FLY_SECONDS_BETWEEN_PHOTOS = 2.0


def for_dji(options: Options) -> Options:
    if options.autopilot not in (None, *dji.APPS.values()):
        raise InputError("a .kmz is DJI's mission, for --autopilot dji or dji-fly; use .plan")
    return replace(options, autopilot=options.autopilot or dji.PILOT)


def require_flyable(problem: Problem, options: Options) -> None:
    options = for_dji(options)
    if options.drone and options.autopilot == dji.FLY:
        raise InputError("DJI Fly's missions name no model, so leave out --drone")
    if problem.unit != "s":
        raise InputError("a DJI mission states its speed: solve with --speed, such as 8m/s")
    refusals.require_flyable(problem, options)
    airframe = Airframe(problem, options)
    _require_gimbal_range(airframe)
    if not airframe.has_terrain:
        _require_elevations(airframe)


def _require_gimbal_range(airframe: Airframe) -> None:
    low, high = _drone(airframe).pitches
    for command in (action.command for action in airframe.programme.actions):
        is_gimbal = command.code in (Code.GIMBAL_ANGLE, Code.MOUNT_ANGLE)
        if is_gimbal and not low <= (pitch := gimbal_angles(command)[0]) <= high:
            raise InputError(
                f"{refusals.named(command)} tilts to {pitch:g}°, and this aircraft's gimbal is "
                f"taken to go from {low}° to {high}°: change it in the source, or see --drone"
            )


def _require_elevations(airframe: Airframe) -> None:
    problem, mission = airframe.problem, airframe.mission
    above_sea = [task for task, one in mission.waypoints.items() if one.frame == "sea"]
    if above_sea and not any(depot in mission.elevations for depot in problem.depots):
        raise InputError(
            f"waypoints {first_few(above_sea)} are above sea level, and DJI's heights are above "
            "the take-off or the ellipsoid: give the depots a column `elevation`, or a --terrain"
        )


def _drone(airframe: Airframe) -> dji.Drone:
    if airframe.dialect.autopilot == dji.FLY:
        return dji.FLY_DRONE
    name = airframe.options.drone or airframe.mission.drone
    return dji.DRONES.get(name or "", dji.DRONES[_USUAL_DRONE])


def kmz_files(plan: Plan, options: Options) -> dict[Trip, list[bytes]]:
    fleet = airframes(plan.problem, for_dji(options))
    airframe, drone = fleet[0], _drone(fleet[0])
    waylines = {sortie: Wayline(sortie).marks for sortie in trips.rehearsed(plan, fleet)}
    most = trips.most_items(airframe)
    files = {one: parts(marks, most) if most else [marks] for one, marks in waylines.items()}
    for sortie, cut in files.items():
        if len(cut[0]) > _MOST_WAYPOINTS:
            raise InputError(
                f"{trip_name(sortie.trip)} has {len(cut[0]):,} waypoints, and a DJI mission "
                f"holds {_MOST_WAYPOINTS:,}: see --split-items"
            )
    trips.warn_of_files(airframe, files)
    _warn_of_aircraft(airframe)
    _warn_of_depots(drone, waylines)
    _warn_of_photo_rate(waylines)
    return {sortie.trip: _rendered(sortie.trip, cut, drone) for sortie, cut in files.items()}


def _rendered(trip: Trip, cut: Sequence[list[Mark]], drone: dji.Drone) -> list[bytes]:
    returns = trip.start == trip.end
    highest = max(mark.height for part in cut for mark in part)
    last: Literal["goHome", "autoLand"] = "goHome" if returns else "autoLand"
    return [
        wpml.kmz_bytes(
            wpml.Upload(part, drone, last if part is cut[-1] else "noAction", returns, highest)
        )
        for part in cut
    ]


def _warn_of_aircraft(airframe: Airframe) -> None:
    problem, mission = airframe.problem, airframe.mission
    if airframe.dialect.autopilot == dji.PILOT:
        if mission.firmware == dji.FLY and airframe.options.drone is None:
            warn("the source is DJI Fly's, and the missions are Pilot 2's: see --autopilot dji-fly")
        if not (airframe.options.drone or mission.drone in dji.DRONES):
            warn(f"the missions are for the {_USUAL_DRONE}; name your aircraft with --drone")
    if not all(kind.acceleration for kind in problem.kinds):
        warn(
            "a DJI aircraft stops at each waypoint, which takes some seconds that the plan does "
            "not count: see --acceleration"
        )
    if zones_of(problem) or mission.rally_points:
        warn(
            "a .kmz carries no fence, keep-out zones or rally points, and a return to home flies "
            "straight: set them in DJI's app"
        )


def _warn_of_photo_rate(waylines: dict[Sortie, list[Mark]]) -> None:
    warn_about(
        f"trips with photos less than {_FLY_SECONDS_BETWEEN_PHOTOS:g} s apart, which the camera "
        "may miss; fly them more slowly, or with less overlap",
        (
            trip_name(sortie.trip)
            for sortie, marks in waylines.items()
            if any(
                mark.metres_to(ahead) < mark.speed * _FLY_SECONDS_BETWEEN_PHOTOS
                for mark, ahead in pairwise(marks)
                if not mark.stops
            )
        ),
    )


def _warn_of_depots(drone: dji.Drone, waylines: dict[Sortie, list[Mark]]) -> None:
    by_dock = (
        "; a dock's aircraft must be sent with `multi_dock_task` in the cloud command "
        "`flighttask_execute`, which names the dock to land in, and with the finish action "
        "changed to return to home"
    )
    warn_about(
        "trips that land at another depot, whose home point stays the take-off, so that a return "
        f"on low battery may turn back{by_dock * drone.has_dock}",
        (
            f"{trip_name(one.trip)} at {one.trip.end}"
            for one in waylines
            if one.trip.start != one.trip.end
        ),
    )
    warn_about(
        f"trips that climb less than the {_LOWEST_FROM_A_DOCK:g} m that a dock demands",
        (
            trip_name(sortie.trip)
            for sortie, marks in waylines.items()
            if drone.has_dock and marks[0].height < _LOWEST_FROM_A_DOCK
        ),
    )

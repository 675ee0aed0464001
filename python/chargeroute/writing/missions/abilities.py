"""What a problem asks of its vehicles that an autopilot or an airframe cannot do."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ...base.errors import InputError
from ...base.units import show_metres
from ...problem import Problem, mavlink
from ...problem.mavlink import Code, command_name
from ..options import Options
from .airframe import Airframe, airframes


def binding_top_speed(problem: Problem, options: Options) -> float | None:
    """The autopilot's top speed, if a robot that has none of its own could pass it."""
    wind = math.hypot(*problem.base_ground.wind)
    for airframe in airframes(problem, options):
        kind = airframe.kind
        fastest = max(kind.speed or 0, kind.work_speed or 0) + wind
        if kind.top_speed is None and fastest > airframe.top_speed:
            return airframe.top_speed
    return None


def require_switchable(airframe: Airframe) -> None:
    if (
        airframe.switch
        and (code := airframe.switch.on.command.code) not in airframe.dialect.commands
    ):
        written = " and write .plan" * airframe.dialect.is_dji
        raise InputError(
            f"a mission for {airframe.dialect.name} cannot switch the payload {airframe.payload} "
            f"({command_name(code)}): give --autopilot ardupilot{written} if that is what flies "
            "it, or give --payload none and switch it by other means"
        )


def require_able(airframe: Airframe) -> None:
    """For one kind of robot."""
    if beyond := list(_beyond_vehicle(airframe)):
        raise InputError(
            f"a {mavlink.vehicle_name(airframe.dialect.vehicle)} mission cannot take "
            f"{', '.join(beyond)}, which only a multirotor can fly as planned: solve without that"
        )
    _require_planned_altitude(airframe)
    _require_under_ceiling(airframe)
    _require_room_for_source(airframe)


def _beyond_vehicle(airframe: Airframe) -> Iterator[str]:
    """A wing cannot slow down for a slope, climb on the spot, or stop at a bend."""
    dialect, kind = airframe.dialect, airframe.kind
    if dialect.vehicle != mavlink.MULTIROTOR:
        yield from ["terrain"] * airframe.has_terrain
        yield from ["transit_altitude"] * (kind.transit_altitude is not None)
        yield from ["acceleration"] * bool(dialect.has_wings and kind.acceleration)


def _require_planned_altitude(airframe: Airframe) -> None:
    problem, kind = airframe.problem, airframe.kind
    if not airframe.dialect.flies or airframe.altitude == kind.altitude:
        return
    has_camera = problem.passes and problem.passes.pattern.camera
    needs_one = any(task not in airframe.mission.waypoints for task in problem.tasks)
    if has_camera or ((kind.climb_rate or kind.transit_altitude) and needs_one):
        planned = "no altitude" if kind.altitude is None else show_metres(kind.altitude)
        raise InputError(
            f"the plan was made for {planned}, and its {'photos' if has_camera else 'climbs'} "
            "depend on that: leave out --altitude, or solve again with it"
        )


def _require_under_ceiling(airframe: Airframe) -> None:
    """The plan has seen to its own heights. These are the ones that an export adds."""
    ceiling, takeoff = airframe.problem.ceiling or math.inf, airframe.mission.takeoff
    added = {"--altitude": airframe.options.altitude}
    if takeoff and takeoff.frame != "sea":
        added["the source's take-off height"] = takeoff.altitude
    for name, height in added.items():
        if airframe.dialect.flies and height is not None and height > ceiling:
            raise InputError(
                f"{name}, {show_metres(height)}, is over the ceiling of {show_metres(ceiling)}: "
                "lower it, or solve again with a higher --ceiling"
            )


def _require_room_for_source(airframe: Airframe) -> None:
    if airframe.kind.transit_altitude and airframe.has_source_heights:
        raise InputError(
            "transit_altitude cannot be flown beside the heights of a mission file, or heights "
            "that are not above take-off: solve without it"
        )
    programme = airframe.programme
    placed = (
        action
        for action in programme.actions
        if action.role == "cue"
        or action.command.code == Code.LANDING
        or (action.role == "start" and not action.is_camera and programme.needing_order)
    )
    if airframe.has_terrain and (action := next(placed, None)):
        raise InputError(
            f"terrain changes the waypoints between which the source has "
            f"{command_name(action.command.code)}: solve without --terrain, or remove that item"
        )

"""A list of MAVLink mission items, as tasks and what goes with them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base import earth, limits
from ...base.input.file import File
from ...problem import mavlink
from ...problem.mavlink import Code
from ...problem.mission import HOME, Mission
from ...problem.payload import Programme
from .. import coordinates
from ..places import Places, unique
from .items import Course, Item

_ONLY_VTOL = {Code.VTOL_TAKEOFF, Code.VTOL_LANDING, Code.TRANSITION}


def to_places(
    file: File,
    items: Sequence[Item],
    home: Sequence[float | None],
    mission: Mission,
    *,
    by_ardupilot: bool = False,
) -> Places:
    """`home` is a latitude, a longitude and a height above sea level.

    `by_ardupilot` says that one of ArduPilot's ground stations seems to have saved the file.
    """
    limits.POINTS.enforce(len(items), file.name)
    base = Item(0, HOME, Code.WAYPOINT, 0, (0, 0, 0, 0, *home)).position
    if mission.firmware not in mavlink.AUTOPILOTS.values():
        items = _with_north(items)
    course = Course(file, items, base, home[2])
    stops = dict(zip(unique([str(s.item.number) for s in course.stops]), course.stops, strict=True))
    ids = list(stops)
    positions = [stop.position for stop in course.stops]
    where = [stop.item.where for stop in course.stops]
    holds = {one: f"{stop.seconds}s" for one, stop in stops.items() if stop.seconds > 0}
    elevations = {one: s.item.elevation for one, s in stops.items() if s.item.elevation is not None}
    places = Places(file.name, ids, None, latlon=True, times={"service": dict(holds)})
    if base:
        ids.append(HOME)
        positions.append(base)
        where.append(HOME)
        places.depots, places.defaults = [HOME], {"start": HOME}
        if home[2]:  # Ground stations write 0 where they do not know it.
            elevations[HOME] = home[2]
    table = np.array(positions, float).reshape(-1, 2)
    coordinates.require_latlon(file, table, where)
    places.positions = earth.wrapped(table)

    waypoints = {one: replace(s.waypoint, commands=tuple(s.commands)) for one, s in stops.items()}
    mission = replace(mission, waypoints=waypoints, preamble=tuple(course.preamble))
    programme = Programme(mission)
    has_payload = any(a.role != "set" and a.command.code != Code.TAKEOFF for a in programme.actions)
    lines = {
        task: replace(waypoints[task], line_from=stops[work.previous].position)
        for task, work in programme.work.items()
        if work.is_stretch and work.previous
    }
    mission = replace(
        mission,
        waypoints=waypoints | lines,
        elevations=elevations,
        takeoff=course.takeoff,
        firmware=mission.firmware or _autopilot(items) or mission.firmware,
        uncarried=course.uncarried(has_payload=has_payload),
    )
    places.mission = _with_vehicle(mission, items, by_ardupilot)
    return places


def _with_north(items: Sequence[Item]) -> Sequence[Item]:
    """Where other waypoints leave their yaw unset, 0 is no blank, and 360 says so."""
    if all(item.params[3] is not None for item in items if item.command == Code.WAYPOINT):
        return items
    return [
        replace(item, params=(*item.params[:3], 360.0, *item.params[4:]))
        if item.command == Code.WAYPOINT and item.params[3] == 0
        else item
        for item in items
    ]


def _autopilot(items: Sequence[Item]) -> int | None:
    """ArduPilot, if PX4 could not have flown the items. The converse changes with each release."""
    codes = [item.command for item in items]
    follows_terrain = any(
        mavlink.FRAMES.get(item.frame) == "terrain"
        for item in items
        if item.command in mavlink.MOVES
    )
    is_its_own = not mavlink.ONLY_ARDUPILOT.isdisjoint(codes) or Code.SPLINE in codes
    takes_off_again = codes.count(Code.TAKEOFF) > 1
    return mavlink.ARDUPILOT if follows_terrain or is_its_own or takes_off_again else None


def _with_vehicle(mission: Mission, items: Sequence[Item], by_ardupilot: bool) -> Mission:
    codes = {item.command for item in items}
    if codes & _ONLY_VTOL and mavlink.kind_of_vehicle(mission.vehicle or 0) != mavlink.VTOL:
        return replace(mission, vehicle=mavlink.VTOL)
    if mission.vehicle:
        return mission
    takeoffs = [item for item in items if item.command == Code.TAKEOFF]
    if Code.LANDING_START in codes or any(item.params[0] for item in takeoffs):
        doubt = "the source has a take-off pitch or a landing sequence, as a fixed wing's would"
    elif takeoffs or Code.LANDING in codes:
        return replace(mission, vehicle=mavlink.MULTIROTOR)
    elif by_ardupilot or mission.firmware == mavlink.ARDUPILOT:
        doubt = "the source has no take-off, which ArduPilot needs to fly, so it may be a rover's"
    else:
        return mission
    return replace(mission, vehicle_doubt=doubt)

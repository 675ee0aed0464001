"""A list of MAVLink mission items, as tasks and what goes with them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import earth, limits
from ..mission import TRIGGER_DISTANCE, Command, Frame, Mission, Waypoint
from . import coordinates
from .file import File, spot
from .places import Places, unique

HOME = "home"
_WAYPOINT, _LOITER_TIME, _SPLINE, _DELAY, _RETURN, _JUMP, _SPEED = 16, 19, 82, 93, 20, 177, 178
_LOITERS = (17, 18, 31)
_TAKEOFFS, _LANDINGS = (22, 84), (21, 85)
_FRAMES: dict[int, Frame] = {0: "sea", 5: "sea", 3: "home", 6: "home", 10: "terrain", 11: "terrain"}
# Commands that work a payload or turn the vehicle, and so mean the same in any trip.
_CARRIED = {
    *(112, 114, 115),  # Conditions and yaw.
    *range(181, 185),  # Relays and servos.
    187,
    *range(195, 198),  # Regions of interest.
    *range(200, 207),  # Cameras and mounts.
    *(211, 214, 216),  # Gripper, trigger interval, sprayer.
    *range(530, 535),  # Camera modes.
    *(1000, 1001),  # Gimbals.
    *(2000, 2001, 2003, 2500, 2501),  # Pictures and video.
}
_SAME_SPOT_METRES = 30.0


@dataclass(frozen=True)
class Item:
    number: int
    where: int | str
    command: int
    frame: int
    params: tuple[float | None, ...]
    """Seven, with None for NaN."""

    @property
    def position(self) -> tuple[float, float] | None:
        """Autopilots take 0,0 to mean "wherever the vehicle is"."""
        latitude, longitude = self.params[4:6]
        if latitude is None or longitude is None or latitude == longitude == 0:
            return None
        return latitude, longitude


@dataclass
class _Stop:
    item: Item
    position: tuple[float, float]
    waypoint: Waypoint
    hold: float
    commands: list[Command]


def to_places(
    file: File, items: Sequence[Item], home: Sequence[float | None], mission: Mission
) -> Places:
    """`home` is a latitude, a longitude and a height above sea level."""
    limits.POINTS.enforce(len(items), file.name)
    base = Item(0, HOME, _WAYPOINT, 0, (0, 0, 0, 0, *home)).position
    stops, mission = _follow(file, items, base, mission)
    ids = unique([str(stop.item.number) for stop in stops])
    positions = [stop.position for stop in stops]
    where = [stop.item.where for stop in stops]
    waypoints = {
        one: replace(stop.waypoint, commands=tuple(stop.commands))
        for one, stop in zip(ids, stops, strict=True)
    }
    holds = {one: f"{stop.hold}s" for one, stop in zip(ids, stops, strict=True) if stop.hold > 0}
    places = Places(file.name, ids, None, latlon=True, times={"service": dict(holds)})
    if base:
        ids.append(HOME)
        positions.append(base)
        where.append(HOME)
        places.depots, places.defaults = [HOME], {"start": HOME}
    table = np.array(positions, float).reshape(-1, 2)
    coordinates.require_latlon(file, table, where)
    places.positions = earth.wrapped(table)
    # Ground stations write 0 where they do not know the height of home.
    elevations = {HOME: home[2]} if base and home[2] else {}
    places.mission = replace(mission, waypoints=waypoints, elevations=elevations)
    return places


def _follow(
    file: File, items: Sequence[Item], home: tuple[float, float] | None, mission: Mission
) -> tuple[list[_Stop], Mission]:
    stops: list[_Stop] = []
    preamble: list[Command] = []
    notes: dict[str, list[int | str]] = defaultdict(list)
    triggering = False
    for item in items:
        command, position = item.command, item.position
        if command in (_WAYPOINT, _LOITER_TIME, _SPLINE, *_LOITERS):
            hold = 0.0 if command in _LOITERS else max(item.params[0] or 0.0, 0.0)
            if command not in (_WAYPOINT, _LOITER_TIME):
                notes["loiters and splines that become plain waypoints"].append(item.where)
            if position:
                line_from = stops[-1].position if stops and triggering else None
                waypoint = replace(_waypoint(file, item), line_from=line_from)
                stops.append(_Stop(item, position, waypoint, hold, []))
            elif stops and hold:
                stops[-1].hold += hold
                notes["waits at 0,0, added to the waypoint before"].append(item.where)
            else:
                notes["waypoints left out for lying at 0,0"].append(item.where)
        elif command == _DELAY and stops and (item.params[0] or 0) > 0:
            stops[-1].hold += item.params[0] or 0
        elif command in _CARRIED:
            carried = Command(command, item.frame, item.params)
            (stops[-1].commands if stops else preamble).append(carried)
            if command == TRIGGER_DISTANCE:
                triggering = (item.params[0] or 0) > 0
        elif command in _TAKEOFFS:
            if mission.takeoff is None and item.frame in _FRAMES and item.params[6]:
                mission = replace(mission, takeoff=_waypoint(file, item))
        elif command in _LANDINGS:
            if position and not (home and _metres(home, position) < _SAME_SPOT_METRES):
                cause = "landings away from home left out; add one as a depot with --depot LAT,LON"
                notes[cause].append(item.where)
        elif command == _JUMP:
            notes["jumps left out, so that each waypoint is visited once"].append(item.where)
        elif command == _SPEED:
            notes["changes of speed left out, since the plan flies at --speed"].append(item.where)
        elif command != _RETURN:
            notes["commands that cannot be carried"].append(
                f"{spot(item.where)}: command {command}"
            )
    for cause, places in notes.items():
        file.warn(cause, places)
    return stops, replace(mission, preamble=tuple(preamble))


def _waypoint(file: File, item: Item) -> Waypoint:
    _, acceptance, passing, yaw, _, _, altitude = item.params
    if item.frame not in _FRAMES:
        cause = f"frame {item.frame} is not above home (3), sea level (0) or terrain (10)"
        raise file.error(cause, item.where)
    if altitude is None:
        raise file.error("a waypoint needs an altitude", item.where)
    if item.command != _WAYPOINT:  # Their parameters mean other things.
        return Waypoint(altitude, _FRAMES[item.frame])
    return Waypoint(altitude, _FRAMES[item.frame], acceptance or 0.0, passing or 0.0, yaw)


def _metres(here: tuple[float, float], there: tuple[float, float]) -> float:
    steps = np.clip(there, -360, 360) - np.clip(here, -360, 360)
    return float(np.hypot(*(steps * earth.metres_per_degree(here[0]))))

"""What a wing needs: a direction to leave in, an approach, and room to turn."""

from __future__ import annotations

import math

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.units import show_metres
from ...problem.mavlink import FIXED_WING, VTOL
from .airframe import Airframe, between, offset
from .heights import Height
from .script import Script

TAKEOFF_PITCH = 15.0
# The least and the most. A VTOL needs only a direction, and takes up its speed after that point.
_CLIMB_OUT_METRES = {FIXED_WING: (15.0, 300.0), VTOL: (15.0, 50.0)}
# Older QuadPlanes hover all the way from the last waypoint.
_HOVER_METRES = 80.0
# PX4 refuses a slope over 5 degrees unless it is set otherwise.
_GLIDE_SLOPE = math.tan(math.radians(4.9))
_SHORTEST_FINAL_METRES = 200.0
_SIDEWAYS_ACCELERATION = 9.81 * math.tan(math.radians(30))
_APART_METRES = 1.0


def climb_out(airframe: Airframe, track: Floats) -> Floats:
    """A position on the first leg that leaves the pad, to take off and to transition towards."""
    pad, ahead = track[0], _first_apart(airframe, track)
    metres = math.hypot(*offset(pad, ahead))
    least, most = _CLIMB_OUT_METRES[airframe.dialect.vehicle]
    return between(pad, ahead, min(max(metres / 2, least), most) / metres)


def approach(airframe: Airframe, script: Script, track: Floats, ground: Height) -> None:
    """Bring the vehicle from its last waypoint to where it begins to land, at the track's end."""
    depot, here, height = track[-1], script.position, script.height
    metres = float(airframe.metres(np.array([here, depot]))[0])
    if airframe.dialect.vehicle == VTOL:
        if metres > _HOVER_METRES + _APART_METRES:
            script.go(between(depot, here, _HOVER_METRES / metres), height)
        return
    if ground.frame != height.frame:
        raise InputError(
            "a fixed wing that flies above sea level needs its depots' elevations to land; give "
            "them in a column `elevation`"
        )
    final = (height.metres - ground.metres) / _GLIDE_SLOPE
    if metres >= final:
        script.go(between(depot, here, final / metres), height)
        return
    shortened = min(final, max(metres, _SHORTEST_FINAL_METRES))
    if shortened > metres:
        behind = _first_apart(airframe, track[::-1])
        entry = between(depot, behind, shortened / math.hypot(*offset(depot, behind)))
        _require_free(airframe, here, entry, depot)
        script.go(entry, height)
    if shortened < final:
        script.climb(Height(round(ground.metres + shortened * _GLIDE_SLOPE, 2), height.frame))


def turning_radius(speed: float) -> float:
    return speed**2 / _SIDEWAYS_ACCELERATION


def has_tight_bend(path: Floats, speed: float, margin: float) -> bool:
    """Whether a turn at some bend would not fit between its neighbours, or would cut the margin."""
    radius = turning_radius(speed)
    for before, bend, after in zip(path, path[1:], path[2:], strict=False):
        inward, onward = offset(before, bend), offset(bend, after)
        lengths = math.hypot(*inward), math.hypot(*onward)
        if min(lengths) == 0:
            continue
        half = math.acos(np.clip(inward @ onward / math.prod(lengths), -1, 1)) / 2
        if radius * math.tan(half) > min(lengths) or radius * (1 / math.cos(half) - 1) > margin:
            return True
    return False


def _first_apart(airframe: Airframe, track: Floats) -> Floats:
    away = airframe.air.distances_between(track[:1], track) > _APART_METRES
    if not away.any():
        raise InputError("a trip never leaves its depot, so a wing has no direction to fly in")
    position: Floats = track[away.argmax()]
    return position


def _require_free(airframe: Airframe, *corners: Floats) -> None:
    ground = airframe.problem.base_ground
    if not getattr(ground, "zones", ()):
        return
    wider = ground.extend([tuple(corner) for corner in corners])
    places = np.arange(len(ground), len(wider))
    is_blocked = not np.isfinite(wider.legs(places[:-1], places[1:])).all()
    if is_blocked or any(len(path) > 2 for path in wider.paths(places[:-1], places[1:])):
        raise InputError(
            f"a fixed wing needs {show_metres(_SHORTEST_FINAL_METRES)} of straight approach, and a "
            "zone is in the way; move the depot, or the last task before it"
        )

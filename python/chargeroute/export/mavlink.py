"""One trip as MAVLink items, and the two file formats that hold them."""

import json
import re
from dataclasses import dataclass
from typing import Any

from ..mission import Command, Frame, Zone

WAYPOINT = 16
LAND = 21
TAKEOFF = 22
VTOL_TAKEOFF = 84
VTOL_LAND = 85
CHANGE_SPEED = 178
DELAY = 93
MOVES = (WAYPOINT, LAND, TAKEOFF, VTOL_TAKEOFF, VTOL_LAND)

FRAMES: dict[Frame, int] = {"sea": 0, "home": 3, "terrain": 10}
NO_POSITION = 2
_QGC_ALTITUDE_MODES = {FRAMES["home"]: 1, FRAMES["sea"]: 2, FRAMES["terrain"]: 4}
_QGC_MIXED_ALTITUDES = 0
_QGC_DEFAULT_SPEED = 5.0

PLAN_SIGNATURE = re.compile(rb'\{\s*"fileType": "Plan",\s*"groundStation": "chargeroute"')
WAYPOINTS_SIGNATURE = re.compile(rb"QGC WPL 110\r?\n0\t1\t0\t16(\t0){4}(\t-?[0-9]+\.[0-9]{9}){2}\t")


@dataclass(frozen=True)
class Sortie:
    """All that one mission file holds."""

    home: tuple[float, float, float]
    """Latitude, longitude and elevation."""
    items: tuple[Command, ...]
    fence: tuple[Zone, ...]
    rally_points: tuple[tuple[float, float, float], ...]
    speed: float | None
    firmware: int
    vehicle: int


def plan_text(sortie: Sortie) -> str:
    """A QGroundControl .plan."""
    frames = {item.frame for item in sortie.items if item.code == WAYPOINT}
    mode = _QGC_ALTITUDE_MODES[frames.pop()] if len(frames) == 1 else _QGC_MIXED_ALTITUDES
    document = {
        "fileType": "Plan",
        "groundStation": "chargeroute",
        "version": 1,
        "mission": {
            "version": 2,
            "firmwareType": sortie.firmware,
            "vehicleType": sortie.vehicle,
            "cruiseSpeed": sortie.speed or _QGC_DEFAULT_SPEED,
            "hoverSpeed": sortie.speed or _QGC_DEFAULT_SPEED,
            "globalPlanAltitudeMode": mode,
            "plannedHomePosition": sortie.home,
            "items": [_simple_item(item, n) for n, item in enumerate(sortie.items, start=1)],
        },
        "geoFence": {
            "version": 2,
            "circles": [_circle(zone) for zone in sortie.fence if zone.radius is not None],
            "polygons": [_polygon(zone) for zone in sortie.fence if zone.radius is None],
        },
        "rallyPoints": {"version": 2, "points": sortie.rally_points},
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def waypoints_text(sortie: Sortie) -> str:
    """A QGC WPL 110 file, whose first row is home and is not flown."""
    home = Command(WAYPOINT, FRAMES["sea"], (0, 0, 0, 0, *sortie.home))
    rows = ["QGC WPL 110"]
    for index, item in enumerate((home, *sortie.items)):
        *values, latitude, longitude, altitude = _portable_params(item)
        cells = [str(number) for number in (index, int(index == 0), item.frame, item.code)]
        cells += ["NaN" if value is None else _decimal(value) for value in values]
        cells += [f"{latitude:.9f}", f"{longitude:.9f}", f"{altitude:.6f}", "1"]
        rows.append("\t".join(cells))
    return "\n".join(rows) + "\n"


def _decimal(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def _portable_params(item: Command) -> list[float | None]:
    """ArduPilot refuses NaN but for a yaw left open, where to PX4 zero would mean north."""
    return [
        0 if value is None and not (slot == 3 and item.code in MOVES) else value
        for slot, value in enumerate(item.params)
    ]


def _simple_item(item: Command, number: int) -> dict[str, Any]:
    record = {
        "type": "SimpleItem",
        "doJumpId": number,
        "command": item.code,
        "frame": item.frame,
        "params": _portable_params(item),
        "autoContinue": True,
    }
    if item.code in MOVES:
        record["Altitude"] = item.params[6]
        record["AltitudeMode"] = _QGC_ALTITUDE_MODES[item.frame]
        record["AMSLAltAboveTerrain"] = None
    return record


def _circle(zone: Zone) -> dict[str, Any]:
    circle = {"center": zone.points[0], "radius": zone.radius}
    return {"version": 1, "inclusion": zone.inclusion, "circle": circle}


def _polygon(zone: Zone) -> dict[str, Any]:
    closed = zone.points[0] == zone.points[-1]
    corners = zone.points[:-1] if closed else zone.points
    return {"version": 1, "inclusion": zone.inclusion, "polygon": corners}

"""The two file formats that hold MAVLink items."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...grounds.zone import Zone
from ...problem.mavlink import FRAME_NUMBERS, MOVES, Code
from ...problem.mission import Command

_QGC_ALTITUDE_MODES = {
    FRAME_NUMBERS["home"]: 1,
    FRAME_NUMBERS["sea"]: 2,
    FRAME_NUMBERS["terrain"]: 4,
}
_QGC_MIXED_ALTITUDES = 0
_QGC_DEFAULT_SPEED = 5.0

PLAN_SIGNATURE = re.compile(rb'\{\s*"fileType": "Plan",\s*"groundStation": "chargeroute"')
WAYPOINTS_SIGNATURE = re.compile(rb"QGC WPL 110\r?\n0\t1\t0\t16(\t0){4}(\t-?[0-9]+\.[0-9]{9}){2}\t")


@dataclass(frozen=True)
class Upload:
    """All that one mission file holds."""

    home: tuple[float, float, float]
    """Latitude, longitude and elevation."""
    items: tuple[Command, ...]
    fence: tuple[Zone, ...]
    rally_points: tuple[tuple[float, float, float], ...]
    speed: float | None
    firmware: int
    vehicle: int
    briefing: Mapping[str, object]
    """Ground stations pass over it."""


def plan_text(upload: Upload) -> str:
    """A QGroundControl .plan."""
    frames = {item.frame for item in upload.items if item.code == Code.WAYPOINT}
    mode = _QGC_ALTITUDE_MODES[frames.pop()] if len(frames) == 1 else _QGC_MIXED_ALTITUDES
    speed = math.ceil(upload.speed or _QGC_DEFAULT_SPEED)  # Mission Planner reads no fractions.
    document = {
        "fileType": "Plan",
        "groundStation": "chargeroute",
        "version": 1,
        **({"briefing": upload.briefing} if upload.briefing else {}),
        "mission": {
            "version": 2,
            "firmwareType": upload.firmware,
            "vehicleType": upload.vehicle,
            "cruiseSpeed": speed,
            "hoverSpeed": speed,
            "globalPlanAltitudeMode": mode,
            "plannedHomePosition": upload.home,
            "items": [_simple_item(item, n) for n, item in enumerate(upload.items, start=1)],
        },
        "geoFence": {
            "version": 2,
            "circles": [_circle(zone) for zone in upload.fence if zone.radius is not None],
            "polygons": [_polygon(zone) for zone in upload.fence if zone.radius is None],
        },
        "rallyPoints": {"version": 2, "points": upload.rally_points},
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def waypoints_text(home: tuple[float, float, float], items: Sequence[Command]) -> str:
    """A QGC WPL 110 file, whose first row is home and is not flown."""
    first = Command(Code.WAYPOINT.value, FRAME_NUMBERS["sea"], (0, 0, 0, 0, *home))
    rows = ["QGC WPL 110"]
    for index, item in enumerate((first, *items)):
        *values, latitude, longitude, altitude = item.params
        cells = [str(number) for number in (index, int(index == 0), item.frame, item.code)]
        cells += [_decimal(value, 6).rstrip("0").rstrip(".") for value in values]
        cells += [_decimal(latitude, 9), _decimal(longitude, 9), _decimal(altitude, 6), "1"]
        rows.append("\t".join(cells))
    return "\n".join(rows) + "\n"


def _decimal(value: float | None, places: int) -> str:
    return "NaN" if value is None else f"{value:.{places}f}"


def _simple_item(item: Command, number: int) -> dict[str, Any]:
    record = {
        "type": "SimpleItem",
        "doJumpId": number,
        "command": item.code,
        "frame": item.frame,
        "params": item.params,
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
    return {"version": 1, "inclusion": zone.inclusion, "polygon": zone.points}

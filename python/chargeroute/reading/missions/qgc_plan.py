"""QGroundControl's .plan files, and the .mission files that came before them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ...base.input.file import File, quoted
from ...grounds.zone import Zone
from ...problem.mavlink import FRAMES
from ...problem.mission import Mission
from .. import coordinates
from ..geo.shapes import fence_corners
from ..numbers import optional_number, plain_number, whole_number
from ..places import Places
from .items import Item
from .places import to_places

T = TypeVar("T")

_LANDING_PATTERNS = ("fwLandingPattern", "vtolLandingPattern")
# The altitude mode in which heights above the terrain are worked out as heights above the sea.
_CALCULATED_ABOVE_TERRAIN = 3


def is_plan(document: Any) -> bool:
    if not isinstance(document, dict):
        return False
    return document.get("fileType") == "Plan" or _is_bare_mission(document)


def _is_bare_mission(document: dict[str, Any]) -> bool:
    return "fileType" not in document and {"items", "plannedHomePosition"} <= document.keys()


def read_plan(file: File) -> Places:
    is_bare = _is_bare_mission(file.json)
    mission = file.json if is_bare else _field(file, file.json, "mission", dict, None)
    items = list(_items(file, _field(file, mission, "items", list, "mission")))
    home = mission.get("plannedHomePosition") or [None] * 3
    if isinstance(home, dict):  # In the oldest files, home is an item.
        home = home.get("coordinate")
    firmware, vehicle = (
        whole_number(file, mission[key], key) if key in mission else None
        for key in ("firmwareType", "vehicleType")
    )
    known = Mission(
        fence=read_fence(file), rally_points=_rally_points(file), firmware=firmware, vehicle=vehicle
    )
    return to_places(file, items, _numbers(file, home, 3, "plannedHomePosition"), known)


def _field(file: File, record: Any, key: str, kind: type[T], where: str | None) -> T:
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, kind):
        raise file.error(f"`{key}` is missing or wrong: {quoted(value)}", where)
    return value


def _listed(file: File, section: str, key: str) -> list[Any]:
    """A list that old files, and those of other programs, may leave out."""
    record = file.json.get(section) or {}
    return _field(
        file, {key: [], **record} if isinstance(record, dict) else None, key, list, section
    )


def _numbers(file: File, values: Any, count: int, where: str) -> tuple[float | None, ...]:
    if not isinstance(values, list) or len(values) != count:
        raise file.error(f"expected {count} numbers, not {quoted(values)}", where)
    return tuple(optional_number(file, value, where) for value in values)


def _items(file: File, records: list[Any]) -> Iterator[Item]:
    number = 0
    for record in records:
        where = f"item {number + 1}"
        is_complex = _field(file, record, "type", str, where) == "ComplexItem"
        clearance = _clearance(record)
        for simple in _expanded(file, record, where) if is_complex else [record]:
            stated = simple.get("doJumpId") if isinstance(simple, dict) else None
            number = stated if type(stated) is int and number < stated < 1e9 else number + 1
            item = _item(file, simple, number)
            altitude = item.params[6]
            if clearance and altitude is not None and FRAMES.get(item.frame) == "sea":
                item = replace(item, elevation=altitude - clearance)
            yield item


def _clearance(record: dict[str, Any]) -> float | None:
    """How far above the terrain an item or a survey was planned, if it was."""
    mode, height = record.get("AltitudeMode"), record.get("Altitude")
    transects = record.get("TransectStyleComplexItem")
    if isinstance(transects, dict) and isinstance(camera := transects.get("CameraCalc"), dict):
        mode, height = camera.get("DistanceMode"), camera.get("DistanceToSurface")
        if transects.get("FollowTerrain") is True:
            mode = _CALCULATED_ABOVE_TERRAIN
    is_height = isinstance(height, int | float) and abs(height) < 1e6
    return height if mode == _CALCULATED_ABOVE_TERRAIN and is_height else None


def _expanded(file: File, record: dict[str, Any], where: str) -> list[Any]:
    kind = record.get("complexItemType")
    if kind in _LANDING_PATTERNS:
        file.warn("landing patterns left out, since each trip lands at its depot", [where])
        return []
    transects = record.get("TransectStyleComplexItem")
    if isinstance(transects, dict) and transects.get("Items"):
        return _field(file, transects, "Items", list, where)
    raise file.error(
        f"the {quoted(kind)} item stores no waypoints. In QGroundControl, upload the plan to a "
        "vehicle or simulator, download it again as plain waypoints, and save that",
        where,
    )


def _item(file: File, record: Any, number: int) -> Item:
    where = f"item {number}"
    if isinstance(record, dict) and "param1" in record:  # As in the oldest files.
        record = {"params": [record.get(f"param{n}") for n in range(1, 5)], **record}
    params = _field(file, record, "params", list, where)
    if len(params) == 4 and "coordinate" in record:
        params = params + _field(file, record, "coordinate", list, where)
    command, frame = (whole_number(file, record.get(key), where) for key in ("command", "frame"))
    return Item(number, where, command, frame, _numbers(file, params, 7, where))


def read_fence(file: File) -> tuple[Zone, ...]:
    zones = []
    if outline := _listed(file, "geoFence", "polygon"):  # Version 1 had one, to stay inside.
        zones.append(Zone(_points(file, outline, 3, "fence"), inclusion=True))
    for number, record in enumerate(_listed(file, "geoFence", "polygons"), 1):
        where = f"fence polygon {number}"
        points = _points(file, _field(file, record, "polygon", list, where), 3, where)
        zones.append(Zone(points, None, _field(file, record, "inclusion", bool, where)))
    for number, record in enumerate(_listed(file, "geoFence", "circles"), 1):
        where = f"fence circle {number}"
        circle = _field(file, record, "circle", dict, where)
        radius = plain_number(file, circle.get("radius"), where)
        if radius <= 0:
            raise file.error("the radius must be above zero", where)
        centre = _points(file, [circle.get("center")], 1, where)
        zones.append(Zone(centre, radius, _field(file, record, "inclusion", bool, where)))
    return tuple(zones)


def _points(
    file: File, pairs: list[Any], least: int, where: str
) -> tuple[tuple[float, float], ...]:
    if not all(isinstance(pair, list) and len(pair) >= 2 for pair in pairs):
        raise file.error("each point needs a latitude and a longitude", where)
    ring = np.array([[plain_number(file, value, where) for value in pair[:2]] for pair in pairs])
    points = fence_corners(file, ring, least, where)
    coordinates.require_latlon(file, ring, [where] * len(ring))
    return points


def _rally_points(file: File) -> tuple[tuple[float, float, float], ...]:
    points, reframed = [], []
    for number, record in enumerate(_listed(file, "rallyPoints", "points"), 1):
        where = f"rally point {number}"
        if isinstance(record, dict) and record.get("frame", 3) not in (3, 6):
            reframed.append(where)
            continue
        values = record.get("coordinate") if isinstance(record, dict) else record
        height = _numbers(file, values, 3, where)[2]
        points.append((*_points(file, [values], 1, where)[0], height or 0.0))
    file.warn("rally points left out, since their height is not above home", reframed)
    return tuple(points)

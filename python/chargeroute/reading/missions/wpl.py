"""The plain-text missions that begin "QGC WPL", often named .waypoints."""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.input.file import File, quoted
from ...grounds.zone import Zone
from ...problem.mavlink import Code
from ...problem.mission import Mission
from .. import coordinates
from ..geo.shapes import fence_corners
from ..numbers import optional_number, whole_number
from ..places import Places
from .items import Item
from .places import to_places
from .wpl_signs import HEADER

# ArduPilot's ground stations mark home as the current item.
_CURRENT_HOME = re.compile(r"0[\s,;]+1[\s,;]")
_FENCE_POLYGONS = {5001: True, 5002: False}
_FENCE_CIRCLES = {5003: True, 5004: False}
_FENCE_RETURN_POINT = 5000


def read_wpl(file: File) -> Places:
    limits.POINTS.enforce(sum(map(bool, file.lines)) - 1, file.name)
    lines = ((number, text.strip()) for number, text in enumerate(file.lines, 1))
    rows = ((number, text) for number, text in lines if text and not text.startswith("#"))
    line, first = next(rows)
    header = HEADER.match(first)
    if not header or header[1] not in ("110", "120"):
        raise file.error(f"expected `QGC WPL 110` or 120, not {quoted(first)}", line)
    texts = list(rows)
    items = [_item(file, text, line) for line, text in texts]
    fence = _fence(file, items)
    items = [item for item in items if not _FENCE_RETURN_POINT <= item.command <= 5004]
    home: tuple[float | None, ...] = (None,) * 3
    if header[1] == "110" and items:
        if items[0].number == 0 and items[0].command in (0, Code.WAYPOINT, Code.SET_HOME):
            home = items.pop(0).params[4:]
        else:
            file.warn("the first row is not a home position, so it is flown", [items[0].where])
    by_ardupilot = bool(texts and _CURRENT_HOME.match(texts[0][1]))
    return to_places(file, items, home, Mission(fence=fence), by_ardupilot=by_ardupilot)


def _item(file: File, text: str, line: int) -> Item:
    words = text.split()
    if len(words) != 12:
        words = text.replace(",", " ").replace(";", " ").split()
    if len(words) != 12:
        hint = "; the file may be cut off" if len(words) < 12 else ""
        raise file.error(f"a row has 12 values, not {len(words)}{hint}", line)
    words = [word.strip(",").replace(",", ".") for word in words]
    number, _, frame, command = (whole_number(file, word, line) for word in words[:4])
    params = tuple(optional_number(file, word, line) for word in words[4:11])
    return Item(number, line, command, frame, params)


def _fence(file: File, items: list[Item]) -> tuple[Zone, ...]:
    """Mission Planner saves fences in this format too. Each corner says how many there are."""
    zones: list[Zone] = []
    ring: list[tuple[float, float]] = []
    for item in items:
        if item.command not in _FENCE_POLYGONS and item.command not in _FENCE_CIRCLES:
            continue
        size = item.params[0] or 0
        if item.position is None or size <= 0 or (item.command in _FENCE_POLYGONS and size < 3):
            raise file.error("a fence item needs a position and a size", item.where)
        coordinates.require_latlon(file, np.array([item.position]), [item.where])
        if item.command in _FENCE_CIRCLES:
            zones.append(Zone((item.position,), size, _FENCE_CIRCLES[item.command]))
            continue
        ring.append(item.position)
        if len(ring) == size:
            outline = fence_corners(file, np.array(ring), 3, item.where)
            zones.append(Zone(outline, None, _FENCE_POLYGONS[item.command]))
            ring = []
    if ring:
        raise file.error("a fence polygon lacks corners; the file may be cut off")
    return tuple(zones)

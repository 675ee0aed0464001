"""Mission files, read as strictly as a ground station reads them."""

import json
import math
from pathlib import Path
from typing import NamedTuple


class Rejected(Exception):
    """The ground station or the autopilot would not take the mission."""


class Item(NamedTuple):
    command: int
    frame: int = 2
    p1: float = 0
    p2: float = 0
    p3: float = 0
    p4: float = 0
    lat: float = 0
    lon: float = 0
    alt: float = 0


class Mission(NamedTuple):
    home: tuple
    """Latitude, longitude and height above sea level."""
    items: list
    polygons: tuple = ()
    circles: tuple = ()
    rally: tuple = ()


def require(holds, complaint):
    if not holds:
        raise Rejected(complaint)


def load(path):
    text = Path(path).read_text(encoding="utf-8")
    return _waypoints(text) if text.startswith("QGC") else _plan(json.loads(text))


def _waypoints(text):
    header, *lines = text.splitlines()
    require(header == "QGC WPL 110", f"the header is {header!r}")
    items = []
    for number, line in enumerate(lines):
        cells = line.split("\t")
        require(len(cells) == 12, f"row {number} has {len(cells)} fields")
        require(int(cells[0]) == number, f"row {number} is numbered {cells[0]}")
        require(int(cells[11]) == 1, f"row {number} does not continue")
        items.append(Item(int(cells[3]), int(cells[2]), *map(float, cells[4:11])))
    return Mission(items[0][-3:], items[1:])


def _plan(plan):
    require((plan["fileType"], plan["version"]) == ("Plan", 1), "not a plan of version 1")
    mission, fence, rally = plan["mission"], plan["geoFence"], plan["rallyPoints"]
    require(fence["version"] == rally["version"] == 2, "the fence or rally is not of version 2")
    items = [item for entry in mission["items"] for item in _items(entry)]
    home = tuple(mission["plannedHomePosition"])
    return Mission(home, items, fence["polygons"], fence["circles"], rally["points"])


def _items(entry):
    if entry["type"] == "ComplexItem":
        require("TransectStyleComplexItem" in entry, f"no items in a {entry['complexItemType']}")
        return [one for part in entry["TransectStyleComplexItem"]["Items"] for one in _items(part)]
    require(len(entry["params"]) == 7, "an item does not have seven params")
    require(entry["autoContinue"] is True, "an item does not continue")
    params = (math.nan if value is None else value for value in entry["params"])
    return [Item(entry["command"], entry["frame"], *params)]

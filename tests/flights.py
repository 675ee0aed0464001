"""Plans to export, and a pilot who flies mission files knowing nothing but the file."""

import json
import math
from typing import NamedTuple

import numpy as np
import pyproj
from pymavlink import mavwp

import chargeroute as cr

WGS84 = pyproj.Geod(ellps="WGS84")
HOME = (-34.62, 146.2)
HOSTILE_NAMES = [
    "</script><script>window.hacked=1</script>",
    '"><img src=x onerror="window.hacked=1">',
    "=HYPERLINK(\"http://localhost/\",'x')",
    "$$\\frac{1}{$$ & ]]> <!-- @name{safe} $title",
    "no: [yes] # \\ \x07\nŁódź 風車 🛸",
]


def at(east, north):
    """The latitude and longitude so many metres from HOME."""
    bearing, distance = math.degrees(math.atan2(east, north)), math.hypot(east, north)
    longitude, latitude, _ = WGS84.fwd(HOME[1], HOME[0], bearing, distance)
    return latitude, longitude


def field(count=20, seed=0, **options):
    """Tasks scattered between three depots, too many for one battery."""
    spots = np.random.default_rng(seed).uniform(0, 1500, (count, 2))
    spots = spots[np.argsort(np.arctan2(*(spots - 750).T))]
    depots = [at(-40, 200), at(1550, 500), at(700, 1560)]
    defaults = {"battery": "6min", "speed": 12, "reserve": "20%", "launch": "30s", "service": "5s"}
    return cr.Problem.from_latlon([at(*spot) for spot in spots], depots, **defaults | options)


def in_order(problem):
    return cr.solve(problem.replace(keep_order=True), threads=1)


class Item(NamedTuple):
    command: int
    frame: int
    params: tuple

    @property
    def position(self):
        return self.params[4:6]

    @property
    def altitude(self):
        return self.params[6]


def load(path):
    """The home position and the items of either kind of mission file."""
    if path.suffix == ".plan":
        mission = json.loads(path.read_text())["mission"]
        items = [Item(i["command"], i["frame"], tuple(i["params"])) for i in mission["items"]]
        return tuple(mission["plannedHomePosition"]), items
    loader = mavwp.MAVWPLoader()
    loader.load(str(path))
    home, *items = (
        Item(w.command, w.frame, (w.param1, w.param2, w.param3, w.param4, w.x, w.y, w.z))
        for w in loader.wpoints
    )
    return home.params[4:], items


class Stretch(NamedTuple):
    start: tuple
    end: tuple
    metres: float
    bearing: float
    speed: float
    trigger_distance: float


def fly(path):
    """The seconds that a file takes, without climb and descent, and the stretches flown."""
    home, items = load(path)
    here, speed, trigger, seconds, stretches = home[:2], None, 0, 0.0, []
    for item in items:
        if item.command == 178:
            speed = item.params[1]
        elif item.command == 206:
            trigger = item.params[0]
        elif item.command == 93:
            seconds += item.params[0]
        elif item.command in (16, 21, 22, 84, 85):
            bearing, _, metres = WGS84.inv(*here[::-1], *item.position[::-1])
            if metres > 0.001:
                seconds += metres / speed
                stretches.append(Stretch(here, item.position, metres, bearing, speed, trigger))
            seconds += item.params[0]
            here = item.position
    return seconds, stretches

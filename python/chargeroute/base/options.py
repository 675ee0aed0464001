"""The model's options, a row for each.

Keywords, flags, sweeps, `replace`, a table's columns, the plan file and the manual all follow it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")
Each = Literal["task", "depot", "robot"]
# fmt: off
#: A "time" may also be a distance, and a "moment" a time of day. The ground, not the problem, takes
#: what is "motion", and the passes what is "pattern". A "limit" is a whole number, or none.
Amount = Literal[
    "battery", "time", "moment", "date", "share", "ratio", "number", "limit", "length", "speed",
    "acceleration", "power", "consumption", "charging", "curve", "load", "names", "answer",
    "switch", "motion", "place", "count", "file", "pattern", "payload",
]
# fmt: on


class Option(NamedTuple):
    name: str
    kind: Amount
    #: What stands for the value in the help.
    symbol: str
    help: str
    #: A value; for a place, what is done without one.
    default: float | str | None = None
    #: Who may have a value of their own.
    each: Each | None = None
    #: The usual titles of its column, best first, and words that may stand beside them.
    titles: str = ""
    beside_titles: str = ""
    #: What a method or a format must support, to take a problem that uses this option.
    feature: str | None = None
    #: Whether a robot of a fleet may differ from the others in it.
    of_kind: bool = False
    #: The attribute of a problem that holds it, where its name is taken.
    held_as: str = ""

    @property
    def attribute(self) -> str:
        return self.held_as or self.name

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def shown_default(self) -> str:
        if self.kind == "answer":
            return "yes" if self.default else "no"
        if self.kind == "share" and self.default == 1:
            return "100%"
        return "no limit" if self.default == math.inf else str(self.default)

    @property
    def by_id(self) -> bool:
        return self.each in ("task", "depot")

    def among(self, tasks: T, depots: T) -> T:
        """Of the two, those that it is given for."""
        return tasks if self.each == "task" else depots

    def is_used(self, problem: object) -> bool:
        """Whether a problem holds it at other than its default."""
        held = getattr(problem, self.attribute)
        if self.kind in ("names", "curve"):
            return any(held)
        differs = held is not None and held != self.default
        return bool(differs.any() if isinstance(differs, np.ndarray) else differs)


# fmt: off
_BASICS = (
    Option("battery", "battery", "B",
           "travel time, range or energy on a full charge, as in 25min, 18km or 77Wh",
           of_kind=True),
    Option("speed", "motion", "V", "cruising speed, as in 12m/s, 40km/h, 25mph or 20kn",
           of_kind=True),
    Option("wind", "motion", "V@DEG", "wind and where it blows from: 5m/s@270 is a west wind",
           feature="one_way"),
    Option("reserve", "share", "SHARE", "share of the battery that is never touched, as in 20%",
           default=0, of_kind=True),
    Option("service", "time", "T", "time at each task, or with ID= at one; may be repeated",
           default=0, each="task",
           titles="service servicetime hold holdtime dwell", beside_titles="time duration"),
    Option("service_drain", "ratio", "X", "battery used per unit of service time: 0 if parked",
           default=1, feature="service_drain", of_kind=True),
    Option("launch", "time", "T", "time and battery that each trip spends on take-off and landing",
           default=0, of_kind=True),
    Option("recharge_time", "time", "T", "fixed time of a recharge, at each depot or at one",
           default=0, each="depot", feature="recharge_time",
           titles="rechargetime chargetime chargingtime recharge", beside_titles="time duration"),
    Option("recharge_rate", "charging", "X",
           "further time for each unit of battery put back, or a charger's power, as in 200W",
           default=0, each="depot", feature="recharge_rate", titles="rechargerate"),
    Option("fee", "time", "T", "a recharge's price as a time: in the cost, not on the clock",
           default=0, each="depot", feature="fee", titles="fee"),
)
_ROBOTS = (
    Option("start", "place", "ID|POSITION", "a depot, or a position such as 47.4,8.5",
           default="the best depot", each="robot", feature="start"),
    Option("charge", "share", "SHARE", "share of a full battery in hand at the start",
           default="100%", each="robot", feature="charge"),
    Option("end", "place", "ID|start|any", "the depot to end on",
           default="start, or any if not from a depot", each="robot", feature="end"),
    Option("robots", "count", "N|any", "how many, or any for as many as are of use",
           default=1, feature="robots"),
    Option("profile", "file", "FILE", "a TOML file of options by these names; flags win over it"),
    Option("keep_order", "switch", "",
           "serve the tasks in the file's order, and only choose where to recharge",
           default=False, feature="keep_order"),
)
_ENERGY = (
    Option("power", "power", "P", "draw while travelling at full load, as in 180W",
           feature="energy", of_kind=True),
    Option("consumption", "consumption", "E", "the same for a distance, as in 14Wh/km",
           feature="energy", of_kind=True),
    Option("energy_matrix", "file", "FILE", "each leg's energy, beside a matrix of travel times",
           feature="energy_matrix"),
    Option("hover_power", "power", "P",
           "draw while serving, launching or waiting at a task; else the service drain sets it",
           feature="energy", of_kind=True),
    Option("climb_rate", "speed", "V", "vertical speed going up; without it, heights cost nothing",
           feature="climb_rate", of_kind=True),
    Option("descent_rate", "speed", "V", "vertical speed going down, if not the climb rate",
           feature="climb_rate", of_kind=True),
    Option("climb_power", "power", "P", "draw while climbing, if not that while travelling",
           feature="climb_power", of_kind=True),
    Option("acceleration", "acceleration", "A",
           "stop at each place and bend, and gain or lose speed at this rate, as in 2m/s2",
           feature="acceleration", of_kind=True),
    Option("altitude", "length", "H", "height to fly at, where a task has none of its own",
           of_kind=True),
    Option("transit_altitude", "length", "H",
           "height to and from depots, and between areas or lines, if not the altitude",
           feature="transit_altitude", of_kind=True),
    Option("terrain", "file", "FILE",
           "elevations (GeoTIFF or SRTM .hgt) that heights are then above; may be repeated",
           feature="terrain"),
    Option("ceiling", "length", "H", "the most above the ground that a robot may fly"),
    Option("work_speed", "speed", "V", "speed on a pass, if not the cruising speed",
           feature="work_speed", of_kind=True),
    Option("top_speed", "speed", "V", "the most over the ground, as with a tailwind",
           feature="top_speed", of_kind=True),
)
_LOADS = (
    Option("capacity", "load", "Q", "what a robot carries between refills, as in 40, 16L or 25kg",
           default=math.inf, feature="loads", of_kind=True, held_as="load_capacity"),
    Option("load", "load", "Q", "what a task takes from the tank or the hold; needs a capacity",
           default=0, each="task", feature="loads"),
    Option("refills", "answer", "yes|no", "whether a depot refills the tank or the hold",
           default=True, each="depot", feature="loads"),
    Option("refill_time", "time", "T", "time of a refill, which runs beside the recharge",
           default=0, each="depot", feature="loads"),
    Option("recharges", "answer", "yes|no", "whether a depot recharges",
           default=True, each="depot", feature="recharges"),
    Option("has", "names", "NAME,...", "what a robot is equipped with, as in thermal,zoom",
           of_kind=True),
    Option("needs", "names", "NAME,...", "what a robot must have, to serve a task",
           each="task", feature="needs"),
    Option("value", "number", "X", "what a task is worth, under the objective value",
           default=1, each="task"),
    Option("max_recharges", "limit", "N", "the most stops at depots that each robot may make",
           default=math.inf, feature="max_recharges"),
)
_PASSES = (
    Option("lines", "pattern", "", "fly along lines, rather than visit their vertices"),
    Option("oneway", "answer", "yes|no", "fly a line only in the direction that it was drawn in",
           default=False, each="task"),
    Option("swath", "pattern", "W", "cover areas with parallel passes this far apart, as in 7m"),
    Option("angle", "pattern", "DEG",
           "direction of those passes, clockwise from north; else the best for each part"),
    Option("camera", "pattern", "SPEC",
           "pixels, sensor and focal length, as in 5280x3956px,17.3x13mm,12.3mm; sets the swath"),
    Option("gsd", "pattern", "LENGTH",
           "ground that one of the camera's pixels spans, as in 2cm; sets the altitude"),
    Option("overlap", "pattern", "FRONT,SIDE",
           "how much the camera's photos overlap, if not 80%,70%"),
    Option("dose", "pattern", "RATE", "what passes spray or spread, as in 20L/ha"),
    Option("payload", "payload", "DEVICE",
           "what missions switch on for each pass: photo, video, spray, relay:0, "
           "servo:9,1900,1100 or none; else photo with a camera, and spray with a dose"),
)
_CLOCK = (
    Option("begin", "date", "WHEN", "the time of day, or date and time, at which the plan begins",
           feature="begin"),
    Option("earliest", "moment", "WHEN", "service starts no sooner, as in 20min or 8:30",
           default=0, each="task", feature="windows"),
    Option("latest", "moment", "WHEN", "service starts no later",
           default=math.inf, each="task", feature="windows"),
    Option("shift", "time", "T", "every route ends within this time of the beginning",
           default=math.inf, feature="shift"),
    Option("partial", "switch", "", "let a robot leave a depot before it is full",
           default=False, feature="partial"),
    Option("charge_curve", "curve", "CURVE",
           "time from empty to each level, as in 80%:30min,100%:60min; in place of a rate",
           each="depot", feature="charge_curve"),
    Option("charge_to", "share", "SHARE", "share of the battery at which a recharge stops",
           default=1, feature="charge_to"),
    Option("plugs", "limit", "N", "robots that can recharge at a depot at once; others wait",
           default=math.inf, each="depot", feature="plugs"),
)
# fmt: on

#: The rows, by the heading that they have in the help.
GROUPS = {
    "battery and time": _BASICS,
    "robots": _ROBOTS,
    "energy and heights": _ENERGY,
    "loads and value": _LOADS,
    "lines and areas": _PASSES,
    "the clock": _CLOCK,
}
_ROWS = [option for group in GROUPS.values() for option in group]
OPTIONS = {option.name: option for option in _ROWS}
#: Those that `amounts.settle` makes attributes of. A problem's robots and ground hold the others.
_NOT_HELD = ("motion", "count", "file", "pattern")
HELD = [one for one in _ROWS if one.kind not in _NOT_HELD and one.each != "robot"]
OF_PATTERN = [option for option in _ROWS if option.kind == "pattern"]
#: Those that make a kind of robot.
OF_KIND = [option for option in _ROWS if option.of_kind]
COLUMNS = [option for option in _ROWS if option.titles]
#: Two ways to say one thing. Where one is given, the other is not inherited.
RIVALS = {"power": "consumption", "consumption": "power"}
#: The same for a depot.
CHARGING_RIVALS = {"recharge_rate": "charge_curve", "charge_curve": "recharge_rate"}


def each(owner: Each) -> list[Option]:
    return [option for option in _ROWS if option.each == owner]


def overlaid(under: Mapping[str, T], over: Mapping[str, T]) -> dict[str, T]:
    """Two layers of options, of which the upper wins."""
    return {name: value for name, value in under.items() if RIVALS.get(name) not in over} | {**over}

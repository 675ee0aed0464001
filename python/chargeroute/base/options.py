"""The model's options, a row for each.

Keywords, flags, sweeps, `replace`, a table's columns, the plan file and the manual all follow it.
"""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")
Each = Literal["task", "depot", "robot"]


class Option(NamedTuple):
    name: str
    #: A "time" may also be a distance. The ground, not the problem, takes what is "motion".
    kind: Literal["time", "share", "ratio", "motion", "place", "count", "switch"]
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

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def by_id(self) -> bool:
        return self.each in ("task", "depot")

    def among(self, tasks: T, depots: T) -> T:
        """Of the two, those that it is given for."""
        return tasks if self.each == "task" else depots

    def is_used(self, problem: object) -> bool:
        """Whether a problem holds it at other than its default."""
        return bool(np.any(getattr(problem, self.name) != self.default))


# fmt: off
_ROWS = (
    Option("battery", "time", "B", "travel time or range on a full charge, as in 25min or 18km"),
    Option("speed", "motion", "V", "cruising speed, as in 12m/s, 40km/h, 25mph or 20kn"),
    Option("wind", "motion", "V@DEG", "wind and where it blows from: 5m/s@270 is a west wind",
           feature="one_way"),
    Option("reserve", "share", "SHARE", "share of the battery that is never touched, as in 20%",
           default=0),
    Option("service", "time", "T", "time at each task, or with ID= at one; may be repeated",
           default=0, each="task",
           titles="service servicetime hold holdtime dwell", beside_titles="time duration"),
    Option("service_drain", "ratio", "X", "battery used per unit of service time: 0 if parked",
           default=1, feature="service_drain"),
    Option("launch", "time", "T", "time and battery that each trip spends on take-off and landing",
           default=0),
    Option("recharge_time", "time", "T", "fixed time of a recharge, at each depot or at one",
           default=0, each="depot", feature="recharge_time",
           titles="rechargetime chargetime chargingtime recharge", beside_titles="time duration"),
    Option("recharge_rate", "ratio", "X", "further time for each unit of battery put back",
           default=0, each="depot", feature="recharge_rate", titles="rechargerate"),
    Option("fee", "time", "T", "a recharge's price as a time: in the cost, not on the clock",
           default=0, each="depot", feature="fee", titles="fee"),
    Option("start", "place", "ID|POSITION", "a depot, or a position such as 47.4,8.5",
           default="the best depot", each="robot", feature="start"),
    Option("charge", "share", "SHARE", "share of a full battery in hand at the start",
           default="100%", each="robot", feature="charge"),
    Option("end", "place", "ID|start|any", "the depot to end on",
           default="start, or any if not from a depot", each="robot", feature="end"),
    Option("robots", "count", "N", "how many", default=1, feature="robots"),
    Option("keep_order", "switch", "",
           "serve the tasks in the file's order, and only choose where to recharge",
           default=False, feature="keep_order"),
)
# fmt: on

OPTIONS = {option.name: option for option in _ROWS}
#: Those that are a number in a problem, or an array with one for each id.
AMOUNTS = [one for one in _ROWS if one.kind in ("time", "share", "ratio") and one.each != "robot"]
#: Those that a problem holds under their names. Its robots and its ground hold the others.
HELD = AMOUNTS + [option for option in _ROWS if option.kind == "switch"]
COLUMNS = [option for option in _ROWS if option.titles]


def each(owner: Each) -> list[Option]:
    return [option for option in _ROWS if option.each == owner]

"""A flag for each row of the model."""

from __future__ import annotations

import argparse
from collections.abc import Collection, Sequence
from typing import Any

from ..base.errors import InputError
from ..problem.robots import Robot

# Each flag's name, its value's name, and its help.
_BATTERY = (
    ("battery", "B", "travel time or range on a full charge, as in 25min or 18km"),
    ("speed", "V", "cruising speed, as in 12m/s, 40km/h, 25mph or 20kn"),
    ("wind", "V@DEG", "wind and where it blows from: 5m/s@270 is a west wind"),
    ("reserve", "SHARE", "share of the battery that is never touched, as in 20%% (default 0)"),
    ("service", "[ID=]T", "time at each task, or with ID= at one; may be repeated (default 0)"),
    ("service_drain", "X", "battery used per unit of service time: 0 if parked (default 1)"),
    ("launch", "T", "time and battery that each trip spends on take-off and landing (default 0)"),
    ("recharge_time", "[ID=]T", "fixed time of a recharge, at each depot or at one (default 0)"),
    ("recharge_rate", "[ID=]X", "further time for each unit of battery put back (default 0)"),
    ("fee", "[ID=]T", "a recharge's price as a time: in the cost, not on the clock (default 0)"),
)
_ROBOTS = (
    ("start", "ID|POSITION", "a depot, or a position such as 47.4,8.5 (default: the best depot)"),
    ("charge", "SHARE", "share of a full battery in hand at the start (default 100%%)"),
    ("end", "ID|start|any", "the depot to end on (default: start, or any if not from a depot)"),
)
_FOR_EACH = ("service", "recharge_time", "recharge_rate", "fee")


def add(
    parser: argparse.ArgumentParser, without: Collection[str] = (), *, show_defaults: bool = True
) -> None:
    """Add the flags, but for the keywords in `without`."""
    battery = parser.add_argument_group("battery and time")
    robots = parser.add_argument_group("robots")
    for group, flags in ((battery, _BATTERY), (robots, _ROBOTS)):
        for name, metavar, text in flags:
            if name not in without:
                action = "append" if name in _FOR_EACH else "store"
                flag = "--" + name.replace("_", "-")
                shown = text if show_defaults else text.partition(" (default")[0]
                group.add_argument(flag, metavar=metavar, help=shown, action=action)
    if "robots" not in without:
        robots.add_argument("--robots", type=int, metavar="N", help="how many (default 1)")
    if "robot" not in without:
        robots.add_argument(
            "--robot",
            nargs="+",
            action="append",
            metavar="KEY=VALUE",
            help="one robot of a fleet, as in --robot start=north charge=60%% end=any; repeat it",
        )
    if "keep_order" not in without:
        robots.add_argument(
            "--keep-order",
            action="store_true",
            default=None,
            help="serve the tasks in the file's order, and only choose where to recharge",
        )


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for the flags that were given."""
    names = (*(flag[0] for flag in _BATTERY + _ROBOTS), "robots", "keep_order")
    given: dict[str, Any] = {name: getattr(arguments, name, None) for name in names}
    given = {name: value for name, value in given.items() if value is not None}
    for name in given.keys() & _FOR_EACH:
        given[name] = _for_each(given[name])
    if fleet := getattr(arguments, "robot", None):
        if given.get("robots", len(fleet)) != len(fleet):
            raise InputError("give --robot once for each robot, or --robots alone")
        given["robots"] = [_robot(words) for words in fleet]
    return given


def _for_each(values: Sequence[str]) -> str | dict[str | None, str]:
    pairs = (value.rpartition("=") for value in values)
    by_id = {name if equals else None: amount for name, equals, amount in pairs}
    return by_id[None] if list(by_id) == [None] else by_id


def _robot(words: Sequence[str]) -> Robot:
    fields = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals or key not in ("start", "end", "charge") or key in fields:
            advice = f"; for a number of robots, write --robots {word}" * word.isdecimal()
            raise InputError(
                f"--robot takes start=, end= and charge= once each, not {word!r}{advice}"
            )
        fields[key] = value
    return Robot(**fields)

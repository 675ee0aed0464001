"""Settles what each robot of a fleet has of its own."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..base import units
from ..base.errors import InputError
from ..base.options import OF_KIND, RIVALS, overlaid
from .parsers import Parsers
from .robots import PLACE_KEYS, Robot, own_options
from .windows import Begin, moment_in_seconds

_KIND_NAMES = [option.name for option in OF_KIND]


def options_of_each(robots: Sequence[Robot], given: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each robot's options over the common ones, as they were given. Just one if none has any."""
    common = {name: given[name] for name in _KIND_NAMES if name in given}
    owns = [
        {name: value for name, value in own_options(robot).items() if name not in PLACE_KEYS}
        for robot in robots
    ]
    merged = [overlaid(common, own) for own in owns] if any(owns) else [common]
    for number, options in enumerate(merged, 1):
        if "battery" not in options:
            whose = f" for robot {number}" * any("battery" in own for own in owns)
            raise InputError(
                f"battery is required{whose}: the travel time, or range, on a full charge"
            )
    return merged


def settle_fleet(
    merged: Sequence[Mapping[str, Any]],
    given: Mapping[str, Any],
    count: int,
    parsers: Parsers,
    begin: Begin,
) -> dict[str, Any]:
    """The attribute for each common option, and `own`. What all robots share becomes common."""
    robots = []
    for number, options in enumerate(merged, 1):
        try:
            robots.append(_settled(options, parsers, begin))
        except InputError as error:
            if len(merged) == 1:
                raise
            raise InputError(f"robot {number}: {error}") from None
    common: dict[str, Any] = {}
    for option in OF_KIND:
        name, values = option.name, [robot[option.name] for robot in robots]
        if name == "speed":
            common[name] = parsers.clock.speed
        elif len(set(values)) == 1:
            common[name] = values[0]
        elif name == "battery" and name not in given:
            common[name] = max(values)
        else:
            common[name] = parsers.of(option)(given.get(name, option.default), name)
    owns = tuple(_differences(robot, common) for robot in robots)
    held = {one.attribute: common[one.name] for one in OF_KIND if one.name != "speed"}
    return held | {"own": owns * (count // len(owns)) if any(owns) else ()}


def _differences(robot: Mapping[str, Any], common: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in robot.items()
        if value is not None
        and (value != common.get(name) or common.get(RIVALS.get(name, "")) is not None)
    }


def _settled(options: Mapping[str, Any], parsers: Parsers, begin: Begin) -> dict[str, Any]:
    """A range is set against the robot's own speed."""
    if "speed" in options:
        if parsers.clock.speed is None:
            raise InputError("speed needs a problem that has lengths, and was made with a speed")
        speed = units.parse_speed(options["speed"])
        parsers = replace(parsers, clock=parsers.clock._replace(speed=speed))
    robot = {
        option.name: parsers.of(option)(options.get(option.name, option.default), option.name)
        for option in OF_KIND
    }
    robot["speed"] = parsers.clock.speed
    if robot["reserve"] == 1:
        raise InputError("reserve must be under 100%")
    if "load" in options:
        robot["load"] = _in_hand(options["load"], robot["capacity"], parsers)
    if "busy_until" in options:
        second = moment_in_seconds(options["busy_until"], "busy_until", begin)
        robot["busy_until"] = parsers.time(second, "busy_until") or None
    return robot


def _in_hand(load: object, capacity: float, parsers: Parsers) -> float | None:
    """None if it is full."""
    name = "a robot's load"
    if capacity == math.inf:
        raise InputError(f"{name} needs a capacity")
    is_share = units.parse(load, name)[1] == "%"
    amount = units.parse_share(load, name) * capacity if is_share else parsers.load(load, name)
    if amount > capacity:
        raise InputError(f"{name} of {load} is more than its capacity of {capacity:g}")
    return None if amount == capacity else amount

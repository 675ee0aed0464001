"""The options that a file states itself: which the caller asks for, and which give way."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..base import units
from ..base.errors import InputError
from ..base.options import CHARGING_RIVALS, RIVALS
from .places import Places


def take_asked(options: dict[str, Any]) -> frozenset[str]:
    """For `Hints.asked`. The options that only say "file" are taken out."""
    asked = set()
    robots = options.get("robots")
    if "capacity" in options or (
        isinstance(robots, list) and any(robot.capacity is not None for robot in robots)
    ):
        asked.add("load")
    for name in ("capacity", "windows"):
        if isinstance(value := options.get(name), str) and value.strip().lower() == "file":
            del options[name]
            asked.add(name)
    if "windows" in options:
        raise InputError("--windows takes only the word file; else give --earliest and --latest")
    return frozenset(asked)


def settle(places: Places, options: dict[str, Any], asked: frozenset[str]) -> None:
    """Leave in `places` only what can stand beside the options."""
    if "capacity" in asked and "capacity" not in places.defaults:
        raise InputError(f"{places.source}: states no capacity for --capacity file; give an amount")
    if "windows" in asked and not {"earliest", "latest"} & places.times.keys():
        raise InputError(f"{places.source}: states no windows for --windows file")
    if "consumption" not in places.defaults:
        return
    if "speed" in places.defaults:
        options.setdefault("speed", places.defaults.pop("speed"))
    is_stopwatch = units.parse(options.get("battery", 0), "battery")[1] in ("s", "m")
    if is_stopwatch or RIVALS["consumption"] in options:
        del places.defaults["consumption"]
    for name, rival in CHARGING_RIVALS.items():
        if name in places.times and (given := options.get(rival)) is not None:
            is_for_some = isinstance(given, Mapping) and None not in given
            for depot in map(str, given) if is_for_some else places.depots:
                places.times[name].pop(depot, None)

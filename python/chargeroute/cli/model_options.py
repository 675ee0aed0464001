"""A flag for each row of the model."""

from __future__ import annotations

import argparse
from collections.abc import Collection, Sequence
from typing import Any

from ..base.errors import InputError
from ..base.options import OPTIONS, Option
from ..problem.robots import ROBOT_KEYS, Robot


def add(
    parser: argparse.ArgumentParser, without: Collection[str] = (), *, show_defaults: bool = True
) -> None:
    """Add the flags, but for the keywords in `without`."""
    battery = parser.add_argument_group("battery and time")
    robots = parser.add_argument_group("robots")
    for option in OPTIONS.values():
        of_fleet = option.each == "robot" or option.kind in ("count", "switch")
        if option.name not in without:
            group = robots if of_fleet else battery
            group.add_argument(option.flag, **_settings(option, show_defaults))
        if option.name == "robots":
            robots.add_argument(
                "--robot",
                nargs="+",
                action="append",
                metavar="KEY=VALUE",
                help="one robot of a fleet, as in --robot start=north charge=60%% end=any; "
                "repeat it",
            )


def _settings(option: Option, show_default: bool) -> dict[str, Any]:
    text = option.help.replace("%", "%%")
    if option.kind == "switch":
        return {"help": text, "action": "store_true", "default": None}
    if show_default and option.default is not None:
        colon = ":" if option.kind == "place" else ""
        text += f" (default{colon} {option.default})".replace("%", "%%")
    if option.by_id:
        return {"help": text, "metavar": f"[ID=]{option.symbol}", "action": "append"}
    return {"help": text, "metavar": option.symbol, "type": int if option.kind == "count" else str}


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for the flags that were given."""
    given: dict[str, Any] = {
        name: _for_each(value) if option.by_id else value
        for name, option in OPTIONS.items()
        if (value := getattr(arguments, name, None)) is not None
    }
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
        if not equals or key not in ROBOT_KEYS or key in fields:
            advice = f"; for a number of robots, write --robots {word}" * word.isdecimal()
            keys = "=, ".join(ROBOT_KEYS[:-1]) + f"= and {ROBOT_KEYS[-1]}="
            raise InputError(f"--robot takes {keys} once each, not {word!r}{advice}")
        fields[key] = value
    return Robot(**fields)

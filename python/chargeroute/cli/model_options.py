"""A flag for each row of the model."""

from __future__ import annotations

import argparse
import math
from collections.abc import Collection, Sequence
from typing import Any

from ..base.errors import InputError
from ..base.options import GROUPS, OPTIONS, Option
from ..problem.robots import ROBOT_KEYS, AnyNumber, Robot, list_robots

# The flags for exports have it too, and a command that has both shares it.
_SHARED_WITH_EXPORTS = {"altitude", "payload", "top_speed"}


def add(
    parser: argparse.ArgumentParser,
    without: Collection[str] = (),
    *,
    show_defaults: bool = True,
    exports: bool = True,
) -> None:
    """Add the flags, but for the keywords in `without`."""
    shared = _SHARED_WITH_EXPORTS - (set() if exports else {"altitude"})
    for title, options in GROUPS.items():
        group = parser.add_argument_group(title)
        for option in options:
            if option.name not in {*without, *shared}:
                group.add_argument(option.flag, **_settings(option, show_defaults))
            if option.name == "robots":
                group.add_argument(
                    "--robot",
                    nargs="+",
                    action="append",
                    metavar="KEY=VALUE",
                    help="one robot of a fleet, as in --robot start=north charge=60%% end=any, "
                    "or several, as in --robot count=3 battery=77Wh has=thermal; repeat it",
                )


def _settings(option: Option, show_default: bool) -> dict[str, Any]:
    text = option.help.replace("%", "%%")
    if not option.symbol:
        # A file may turn it on.
        action = argparse.BooleanOptionalAction if option.name == "partial" else "store_true"
        return {"help": text, "action": action, "default": None}
    if show_default and option.default not in (None, math.inf):
        colon = ":" if option.kind == "place" else ""
        text += f" (default{colon} {option.shown_default})".replace("%", "%%")
    if option.kind == "answer" and not option.default:  # The flag alone says yes.
        metavar = f"[ID=]{option.symbol}"
        return {"help": text, "metavar": metavar, "action": "append", "nargs": "?", "const": "yes"}
    if option.name == "terrain":
        return {"help": text, "metavar": option.symbol, "action": "extend", "nargs": "+"}
    if option.by_id:
        return {"help": text, "metavar": f"[ID=]{option.symbol}", "action": "append"}
    return {
        "help": text,
        "metavar": option.symbol,
        "type": count if option.kind == "count" else str,
    }


def count(text: str) -> int | str:
    """Its name is in argparse's refusal."""
    return text if text == "any" else int(text)


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords for the flags that were given."""
    given: dict[str, Any] = {
        name: _for_each(value) if option.by_id else value
        for name, option in OPTIONS.items()
        # As a flag, the top speed only describes the vehicle to an export.
        if (value := getattr(arguments, name, None)) is not None and name != "top_speed"
    }
    if listed := getattr(arguments, "robot", None):
        fleet = list_robots([_robot(words) for words in listed])
        if given.get("robots") == "any" and len(fleet) == 1:
            given["robots"] = AnyNumber(fleet)
        elif given.get("robots", len(fleet)) == len(fleet):
            given["robots"] = fleet
        else:
            raise InputError("give --robot once for each robot, or --robots alone")
    return given


def _for_each(values: Sequence[str]) -> str | dict[str | None, str]:
    pairs = (value.rpartition("=") for value in values)
    by_id = {name if equals else None: amount for name, equals, amount in pairs}
    return by_id[None] if list(by_id) == [None] else by_id


def _robot(words: Sequence[str]) -> Robot:
    fields: dict[str, Any] = {}
    for word in words:
        key, equals, value = word.partition("=")
        key = key.replace("-", "_")
        if not equals or key not in ROBOT_KEYS or key in fields:
            advice = f"; for a number of robots, write --robots {word}" * word.isdecimal()
            keys = "=, ".join(ROBOT_KEYS[:-1]) + f"= and {ROBOT_KEYS[-1]}="
            raise InputError(f"--robot takes {keys} once each, not {word!r}{advice}")
        # A list of names would otherwise swallow the options after it.
        if key == "has" and "=" in value:
            raise InputError(f"--robot takes its options with spaces between, not as {word!r}")
        fields[key] = value
    return Robot(**fields)

"""Profiles: TOML files of options."""

from __future__ import annotations

import sys
from collections.abc import Collection, Mapping
from datetime import time
from typing import Any

from ..base import limits
from ..base.errors import InputError
from ..base.files import PathLike
from ..base.options import HELD, OF_KIND, OPTIONS, Option, overlaid
from ..base.units import parse_speed
from .amounts import Clock
from .each import is_single
from .parsers import Parsers
from .robots import AnyNumber, Robot, is_any_number, list_robots, own_options

_OF_A_ROBOT = [option.name for option in OF_KIND]
_OF_A_PROBLEM = [name for name, one in OPTIONS.items() if one.kind != "file" and name != "wind"]


def with_profiles(speed: Any, options: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The speed for the ground, and the other options with all profiles written out."""
    given = written_out({**options, "speed": speed})
    return fleet_speed(given.pop("speed", None), given.get("robots")), given


def fleet_speed(speed: Any, robots: object) -> Any:
    """The common speed, unless the robots agree on another or there is none."""
    if not isinstance(robots, list | AnyNumber):
        return speed
    speeds = [speed if robot.speed is None else robot.speed for robot in robots]
    if None not in speeds:
        return speeds[0] if speed is None or len(set(map(parse_speed, speeds))) == 1 else speed
    if any(one is not None for one in speeds):
        raise InputError(f"robot {speeds.index(None) + 1} has no speed, though another has")
    return speed


def written_out(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are given, with those of their profile and of each robot's."""
    given = _over_profile(options, _OF_A_PROBLEM)
    robots = given.get("robots", 1)
    if not isinstance(robots, int | str):
        listed = list_robots(robots)
        distinct = {id(robot): robot for robot in listed}
        full = {
            key: Robot(**_over_profile(own_options(robot), _OF_A_ROBOT))
            for key, robot in distinct.items()
        }
        gather = AnyNumber if is_any_number(robots) else list
        given["robots"] = gather(full[id(robot)] for robot in listed)
    return given


def _over_profile(options: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    if "profile" not in given:
        return given
    return overlaid(read_profile(given.pop("profile"), known), given)


def read_profile(path: PathLike, known: Collection[str]) -> dict[str, Any]:
    from ..base.input.file import File

    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib

    file = File(path, most_bytes=limits.PROFILE_BYTES)
    try:
        table = tomllib.loads(file.text)
    except (ValueError, RecursionError) as error:
        advice = 'write each option as battery = "77Wh", with quotes around what has a unit'
        raise file.error(f"is not a TOML profile ({error}); {advice}") from None
    options: dict[str, Any] = {}
    for key, value in table.items():
        name = key.replace("-", "_")
        if name not in known:
            raise file.error(_why_unknown(key, value, known))
        if name in options:
            raise file.error(f"gives {name} twice")
        if isinstance(value, time) and OPTIONS[name].kind not in ("date", "moment"):
            raise file.error(f'{key} = {value} is a time of day; write a time such as "25min"')
        if fault := _fault(OPTIONS[name], value):
            raise file.error(fault)
        options[name] = value
    if not options:
        raise file.error('has no options; write one on each line, as battery = "77Wh"')
    return options


def _fault(option: Option, value: object) -> str | None:
    """Why no problem could take the value, whatever its units. The rest is judged later."""
    is_amount = option in (*HELD, *OF_KIND) and option.kind != "moment"
    if not is_amount or (option.by_id and not is_single(value, option)):
        return None
    in_metres, in_seconds = Clock("m", None), Clock("s", 1.0)
    for parsers in (Parsers(in_metres), Parsers(in_seconds), Parsers(in_seconds, "Wh")):
        try:
            parsers.of(option)(value, option.name)
        except InputError as error:
            fault = str(error)
        else:
            return None
    return fault


def _why_unknown(key: str, value: object, known: Collection[str]) -> str:
    from difflib import get_close_matches

    if key.replace("-", "_") in OPTIONS:
        return f"{key} is not an option of a robot, so give it beside the profile"
    if isinstance(value, dict):
        return f"has the table [{key[:60]}]; a profile has its options at the top, with no heading"
    close = get_close_matches(key.lower(), known, 1)
    advice = f"did you mean {close[0]}?" if close else f"a robot has {', '.join(_OF_A_ROBOT)}"
    return f"{key[:60]!r} is not an option; {advice}"

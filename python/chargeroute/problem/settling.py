"""Turns the model's options, with or without units, into a problem's attributes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..base import daytime, units
from ..base.errors import InputError, warn
from ..base.ids import Ids
from ..base.options import CHARGING_RIVALS, HELD, OPTIONS, Option
from ..grounds.base import Ground
from . import contradictions, covering, windows
from .amounts import Clock, FromFile, SettledEach
from .each import are_all, for_each, gathered, is_single
from .energy import energy_unit
from .fleet import options_of_each, settle_fleet
from .mission import Mission
from .model import Model
from .parsers import Parsers
from .places import number_places
from .profiles import written_out
from .robots import PLACE_KEYS, is_any_number, list_robots

# Options that count only if some robot has the option beside them.
COUNTS_WITH = {"load": "capacity", "refills": "capacity", "refill_time": "capacity", "needs": "has"}


def settle_all(
    ground: Ground,
    ids: list[str],
    depots: Ids,
    tasks: Ids | None,
    unit: units.Unit,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """All of a problem's attributes."""
    given = written_out(options)
    fleet = given.get("robots", OPTIONS["robots"].default)
    robots = list_robots(fleet, *map(given.get, PLACE_KEYS))
    held = number_places(ground, ids, depots, tasks, robots, given.get("energy_matrix"))
    given |= covering.camera_height(given, robots)
    merged = options_of_each(robots, given)
    held["energy_unit"] = energy_unit(merged, "energy_matrix" in given)
    clock = Clock.of(held["base_ground"], merged[0], unit)
    parsers = Parsers(clock, held["energy_unit"])

    begin = daytime.parse_begin(given["begin"]) if "begin" in given else None
    if begin is not None and clock.unit != "s":
        raise InputError("begin needs times in seconds: give a speed, or a battery such as 25min")
    held |= settle_fleet(merged, given, len(robots), parsers, begin)
    given |= windows.in_seconds(given, held["tasks"], begin)
    others = [option for option in HELD if not option.of_kind]
    held |= settle(others, given, parsers, held["tasks"], held["depots"])
    _set_aside(held, given, parsers)
    _choose_charging(held, given)
    held |= {
        "unit": clock.unit,
        "load_unit": _load_unit(parsers.load_units),
        "any_robots": is_any_number(fleet),
        "mission": given.get("mission", Mission()),
    }
    model = Model()
    model._set(**held)
    contradictions.refuse(model, given)
    return held | covering.expanded(model, given)


def settle(
    options: Iterable[Option],
    given: Mapping[str, Any],
    parsers: Parsers,
    tasks: Sequence[str],
    depots: Sequence[str],
) -> dict[str, Any]:
    """A problem's attribute for each option, and `largest`."""
    settled: dict[str, Any] = {"largest": {}}
    for option in options:
        name, value, parse = option.name, given.get(option.name, option.default), parsers.of(option)
        if option.by_id:
            each = for_each(value, option, option.among(tasks, depots), parse)
            settled[name], settled["largest"][name] = each.values, each.largest
            if each.unit:
                parsers.load_units.setdefault(each.unit, name)
        else:
            settled[option.attribute] = parse(value, name)
    return settled


def _set_aside(held: dict[str, Any], given: Mapping[str, Any], parsers: Parsers) -> None:
    """Put what does not count back to its default, and keep it as `dormant`."""
    owns = [{"capacity": held["load_capacity"], "has": held["has"], **own} for own in held["own"]]
    owns = owns or [{"capacity": held["load_capacity"], "has": held["has"]}]
    is_there = {
        "capacity": any(own["capacity"] < math.inf for own in owns),
        "has": any(own["has"] for own in owns),
    }
    held["dormant"] = {}
    for name, needed in COUNTS_WITH.items():
        if name not in given or is_there[needed]:
            continue
        default = settle([OPTIONS[name]], {}, parsers, held["tasks"], held["depots"])
        if not are_all(held[name], default["largest"][name]):
            unit = _load_unit(parsers.load_units) if name == "load" else None
            held["dormant"][name] = SettledEach(held[name], held["largest"][name], unit)
            if not isinstance(given[name], SettledEach | FromFile):
                warn(f"the plan will not obey {name}, which counts only with {how_to_give(needed)}")
        held[name], held["largest"][name] = default[name], default["largest"][name]
    if not is_there["capacity"]:
        parsers.load_units.clear()


def _choose_charging(held: dict[str, Any], given: Mapping[str, Any]) -> None:
    """A curve or a rate that is given for a depot wins there over the other, given for all."""
    if not given.keys() >= CHARGING_RIVALS.keys():
        return

    def own(name: str) -> set[str]:
        if isinstance(given[name], Mapping):
            return {str(depot) for depot in given[name] if depot is not None}
        return set() if is_single(given[name], OPTIONS[name]) else set(held["depots"])

    for name, rival in CHARGING_RIVALS.items():
        lost = {depot for depot, has in zip(held["depots"], held[rival], strict=True) if has}
        lost &= own(rival) - own(name)
        if lost and len(lost) < len(held["depots"]):
            values = zip(held["depots"], held[name], strict=True)
            option = OPTIONS[name]
            held[name] = gathered(
                (option.default if d in lost else one for d, one in values), option
            )


def how_to_give(name: str) -> str:
    return "a robot that has something: --robot has=NAME" if name == "has" else OPTIONS[name].flag


def _load_unit(first_to_use: Mapping[str, str]) -> str | None:
    if len(first_to_use) > 1:
        raise InputError(
            f"{first_to_use['L']} is in litres, but {first_to_use['kg']} is in kilograms: "
            "give both in one of them"
        )
    return next(iter(first_to_use), None)

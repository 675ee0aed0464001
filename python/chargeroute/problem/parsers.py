"""How each kind of amount in the table of options is read."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from ..base import daytime, limits, units
from ..base.arrays import LARGEST_NUMBER
from ..base.errors import InputError
from ..base.options import Option
from .amounts import Clock, Settled
from .each import Parse
from .kinds import SECONDS_IN_AN_HOUR

YES, NO = {"1", "true", "yes", "y", "x"}, {"0", "false", "no", "n"}
_NO_LIMIT = {"inf", "none", "unlimited", "no limit"}


@dataclass
class Parsers:
    """Each method named for a kind of amount takes a value and its name, and settles it."""

    clock: Clock
    energy_unit: str | None = None
    #: The units that loads were given in, each with the first to use it.
    load_units: dict[str, str] = field(default_factory=dict)

    def of(self, option: Option) -> Parse:
        parse: Parse = _FIXED.get(option.kind) or getattr(self, option.kind)
        if option.default == math.inf:
            return lambda value, name: math.inf if is_no_limit(value) else parse(value, name)
        if option.default is None and option.kind != "names":
            return lambda value, name: None if value is None else parse(value, name)
        return parse

    def time(self, value: object, name: str) -> float:
        if isinstance(value, str) and ":" in value:
            raise InputError(f"{name} is a length of time, so write it as 8h30min, not {value}")
        return self.clock.time(value, name)

    #: Times of day are turned into seconds beforehand, since a window's two ends go together.
    moment = time

    def battery(self, value: object, name: str) -> float:
        amount, kind = units.parse(value, name)
        if kind == "Ah":
            raise InputError(f"{name} {value} needs the pack's voltage, as in {value}@22.2V")
        if kind not in (None, "s", "m", "Wh"):
            raise InputError(f"{name} must be a time or a distance, or an energy, not {value}")
        amount = amount if kind == "Wh" else self.clock.time(value, name)
        if amount < 1 / LARGEST_NUMBER:
            raise InputError(f"{name} must be above zero (at least {1 / LARGEST_NUMBER:g})")
        return amount

    def power(self, value: object, name: str) -> float:
        watts = units.parse_as(value, name, "W", "a power, such as 180W")
        self._require_watt_hours(value, name)
        if watts and self.clock.unit == "m":
            raise InputError(f"{name} {value} needs a speed, such as 12m/s")
        return watts

    def consumption(self, value: object, name: str) -> float:
        amount = units.parse_as(value, name, "Wh/m", "an energy for a distance, such as 14Wh/km")
        self._require_watt_hours(value, name)
        if self.energy_unit and not (units.parse(value, name)[1] or isinstance(value, Settled)):
            raise InputError(f"{name} {value} needs a unit beside watt-hours, as in {value}Wh/km")
        if self.clock.unit == "s" and self.clock.speed is None:
            raise InputError(f"{name} is for a distance, but travel is given in time: give power")
        return amount

    def charging(self, value: object, name: str) -> float:
        """The time for a unit of energy."""
        if units.parse(value, name)[1] != "W":
            return units.parse_ratio(value, name)
        if (watts := self.power(value, name)) < 1 / LARGEST_NUMBER**0.5:
            raise InputError(f"{name} must be above 0W; if a depot has no charger, set recharges")
        return SECONDS_IN_AN_HOUR / watts

    def _require_watt_hours(self, value: object, name: str) -> None:
        if units.parse(value, name)[1] and not self.energy_unit:
            raise InputError(f"{name} {value} needs a battery in watt-hours, such as 77Wh")

    def load(self, value: object, name: str) -> float:
        amount, kind = units.parse(value, name)
        if kind not in (None, "L", "kg"):
            raise InputError(f"{name} must be a number, litres or kilograms, not {value}")
        if kind:
            self.load_units.setdefault(kind, name)
        return amount

    def curve(self, value: Any, name: str) -> tuple[tuple[float, float], ...] | None:
        """Each share, with the time to reach it from empty. The point for empty is left out."""
        if isinstance(value, str):
            parts = [] if value.strip().lower() in ("", "none") else re.split("[,;]", value)
            value = [part.split(":") for part in parts]
        pairs = list(value) if isinstance(value, Iterable) else [value]
        if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
            raise InputError(f"{name} must be levels with their times, as in 80%:30min,100%:60min")
        points = [(units.parse_share(share, name), self.time(at, name)) for share, at in pairs]
        points = points[1:] if points[:1] == [(0, 0)] else points
        limits.CURVE_POINTS.enforce(len(points), name)
        for before, after in pairwise([(0.0, 0.0), *points]):
            if after[0] <= before[0] + 1e-12 or after[1] < before[1]:
                first, second = (
                    f"{share:.0%} after {units.show(at, self.clock.unit)}"
                    for share, at in (before, after)
                )
                raise InputError(
                    f"{name} must rise, so {second} cannot follow {first}; "
                    "each time counts from empty"
                )
        return tuple(points) or None


def is_no_limit(value: object) -> bool:
    if isinstance(value, str):
        return value.strip().lower() in _NO_LIMIT
    return value is None or (isinstance(value, float) and value == math.inf)


def parse_answer(value: object, name: str) -> bool:
    word = str(value).strip().lower().removesuffix(".0")
    if word not in YES | NO:
        raise InputError(f"{name} must be yes or no, not {value!r}")
    return word in YES


def parse_names(value: object, name: str) -> frozenset[str]:
    """From "thermal,zoom", or a list. Letter case does not count."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return frozenset()
    listed = re.split("[,;|+]", value) if isinstance(value, str) else value
    if not isinstance(listed, Iterable) or isinstance(listed, dict):
        raise InputError(f"{name} must be names, such as thermal,zoom, not {value!r}")
    names = frozenset(" ".join(str(one).casefold().split()) for one in listed) - {"", "none"}
    limits.NAMES.enforce(len(names), name)
    return names


def _parse_limit(value: object, name: str) -> float:
    if not (amount := units.parse_number(value, name)).is_integer():
        raise InputError(f"{name} must be a whole number, not {value}")
    return amount


def _parse_switch(value: object, name: str) -> bool:
    if isinstance(value, np.ndarray) or value not in (True, False):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _parse_acceleration(value: object, name: str) -> float:
    amount = units.parse_as(value, name, "m/s2", "an acceleration, such as 2m/s2")
    if amount < 1 / LARGEST_NUMBER:
        raise InputError(f"{name} must be above zero")
    return amount


def _parse_payload(value: object, _: str) -> str:
    from .switch import parse_payload  # Only missions need it, which keeps start-up quick.

    return str(parse_payload(value))


_FIXED: dict[str, Parse] = {
    "share": units.parse_share,
    "ratio": units.parse_ratio,
    "number": units.parse_number,
    "length": units.parse_metres,
    "speed": units.parse_speed,
    "motion": units.parse_speed,
    "date": daytime.parse_begin,
    "acceleration": _parse_acceleration,
    "limit": _parse_limit,
    "switch": _parse_switch,
    "answer": parse_answer,
    "names": parse_names,
    "payload": _parse_payload,
}

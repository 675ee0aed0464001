"""Turns the model's options, with or without units, into a problem's own numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base import labels, units
from ..base.arrays import LARGEST_NUMBER, Floats
from ..base.errors import InputError, warn
from ..base.options import Option
from ..grounds.base import Ground

# Many programs spell minutes "m". Up to this many, that is likelier meant than metres.
_BARE_M, _MOST_MINUTES = re.compile(r"[\d.]\s*m\s*$", re.IGNORECASE), 120


class Settled(float):
    """A number that is in the problem's own unit already."""


class SettledEach(NamedTuple):
    """The same, for each task or each depot."""

    values: Floats
    #: Also what a task or depot that is added later gets.
    largest: float

    @classmethod
    def of(cls, values: Floats) -> SettledEach:
        return cls(values, float(values.max(initial=0.0)))


class Clock(NamedTuple):
    """How a problem counts time."""

    unit: units.Unit
    speed: float | None

    @classmethod
    def of(cls, ground: Ground, battery: object, unit: units.Unit) -> Clock:
        """Where the ground has no unit, it is taken to have `unit`, or else the battery's."""
        _, kind = units.parse(battery, "battery")
        if kind is None and ground.geographic and not isinstance(battery, Settled):
            raise InputError(
                f"battery {battery} is ambiguous with latitude and longitude: give it a unit, "
                "as in 25min (with a speed) or 18km"
            )
        if ground.unit is None and kind == "s" and ground.needs_speed:
            raise InputError(f"battery {battery} is a time, so give a speed too, such as 12m/s")
        own: units.Unit = "s" if kind == "s" else "m" if kind == "m" else None
        return cls(ground.unit or unit or own, ground.speed)

    def time(self, value: object, name: str) -> float:
        amount, kind = units.parse(value, name)
        if kind not in (None, "s", "m"):
            raise InputError(f"{name} must be a time or a distance, not {value}")
        if amount == 0 or kind == self.unit or isinstance(value, Settled):
            return amount
        if self.unit == "m" and not (kind is None and name == "battery"):
            raise InputError(
                f"{name} {value} cannot be set against distances without a speed: "
                "give a speed, such as 12m/s"
            )
        if kind is None:
            return amount
        if self.unit is None:
            raise InputError(f"{name} {value} has a unit, so the battery needs one too")
        if self.speed is None:
            raise InputError(f"{name} {value} is a distance, but travel is given in time")
        if amount <= _MOST_MINUTES and _BARE_M.search(str(value)):
            taken = units.show_seconds(amount / self.speed)
            warn(f"{value} is metres, which makes {taken}; for minutes write {amount:g}min")
        return amount / self.speed


def settle(
    options: Iterable[Option],
    given: Mapping[str, Any],
    clock: Clock,
    tasks: Sequence[str],
    depots: Sequence[str],
) -> dict[str, Any]:
    """A problem's attribute for each option, and `largest`."""
    parsers = {"time": clock.time, "share": units.parse_share, "ratio": units.parse_ratio}
    settled: dict[str, Any] = {"largest": {}}
    for option in options:
        name, value = option.name, given.get(option.name, option.default)
        if option.kind == "switch":
            if value not in (True, False):
                raise InputError(f"{name} must be True or False, not {value!r}")
            settled[name] = bool(value)
        elif option.by_id:
            amounts = for_each(value, option, option.among(tasks, depots), parsers[option.kind])
            settled[name], settled["largest"][name] = amounts
        else:
            settled[name] = parsers[option.kind](value, name)
    return settled


def for_each(
    value: object, option: Option, ids: Sequence[str], parse: Callable[[object, str], float]
) -> SettledEach:
    """One value for all, a sequence in order, or a mapping by id with None for the rest."""
    if isinstance(value, SettledEach):
        return value
    name, noun = option.name, option.each
    value = labels.in_order(value, ids, name)
    if isinstance(value, Mapping):
        given = {str(key): amount for key, amount in value.items() if key is not None}
        if unknown := given.keys() - set(ids):
            raise InputError(f"{name} is given for {min(unknown)!r}, which is not a {noun}")
        value = [given.get(id_, value.get(None, option.default)) for id_ in ids]
    if isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        single = value[()] if isinstance(value, np.ndarray) else value
        amount = parse(single, name)
        return SettledEach(np.full(len(ids), amount), amount)
    listed = value if isinstance(value, np.ndarray) else list(value)
    if len(listed) != len(ids):
        raise InputError(f"{name} has {len(listed):,} values for {len(ids):,} {noun}s")
    if len(ids) and (numbers := _plain_numbers(listed)) is not None:
        parse(numbers.max(), name)  # What holds for one bare number holds for all.
        return SettledEach.of(numbers)
    named = zip(ids, listed, strict=True)
    return SettledEach.of(np.array([parse(one, f"{name} of {noun} {id_}") for id_, one in named]))


def _plain_numbers(values: Sequence[object] | Floats) -> Floats | None:
    """The quick way, for values that are all bare numbers in range."""
    if isinstance(values, np.ndarray):
        if values.ndim != 1 or values.dtype.kind not in "iuf":
            return None
    elif not set(map(type, values)) <= {int, float}:
        return None
    try:
        numbers = np.array(values, dtype=np.float64)
    except OverflowError:
        return None
    return np.abs(numbers) if ((numbers >= 0) & (numbers <= LARGEST_NUMBER)).all() else None

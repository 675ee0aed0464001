"""A problem's own numbers, and how it counts time."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..base import units
from ..base.errors import InputError, warn
from ..grounds.base import Ground

# Many programs spell minutes "m". Up to this many, that is likelier meant than metres.
_BARE_M, _MOST_MINUTES = re.compile(r"[\d.]\s*m\s*$", re.IGNORECASE), 120


class Settled(float):
    """A number that is in the problem's own unit already."""


class SettledEach(NamedTuple):
    """The same, for each task or each depot."""

    #: An array, or a tuple of what is no number.
    values: Any
    #: What a task or depot that is added later gets.
    largest: Any
    #: "L" or "kg", for loads that have one.
    unit: str | None = None


class FromFile(dict[Any, Any]):
    """Values by id from a file, whose reader has warned if they do not count."""


class Clock(NamedTuple):
    """How a problem counts time."""

    unit: units.Unit
    speed: float | None

    @classmethod
    def of(cls, ground: Ground, robot: Mapping[str, Any], unit: units.Unit) -> Clock:
        """Where the ground has no unit, it is taken to have `unit`, or else the battery's."""
        battery = robot["battery"]
        _, kind = units.parse(battery, "battery")
        if kind == "Wh":
            if "power" in robot and (ground.unit or unit) is None and ground.needs_speed:
                raise InputError(f"power {robot['power']} needs a speed, such as 12m/s")
            return cls(
                ground.unit or unit or ("m" if "consumption" in robot else "s"), ground.speed
            )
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

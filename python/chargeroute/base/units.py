"""Quantities as people write them, and as they like to read them."""

from __future__ import annotations

import math
import re
from datetime import timedelta
from numbers import Integral, Real
from typing import Literal

import numpy as np

from .arrays import LARGEST_NUMBER, as_floats
from .errors import InputError

Quantity = float | str | timedelta
# What a problem's times are counted in: seconds, metres (a range but no speed), or nothing known.
Unit = Literal["s", "m"] | None

FOOT = 0.3048
_SIZES = {
    "s": {
        "s sec secs second seconds": 1.0,
        "min mins minute minutes": 60.0,
        "h hr hrs hour hours": 3600.0,
    },
    "m": {
        "m metre metres meter meters": 1.0,
        "mm": 0.001,
        "cm": 0.01,
        "km": 1000.0,
        "ft foot feet": FOOT,
        "mi mile miles": 1609.344,
        "nmi": 1852.0,
    },
    "m/s": {
        "m/s mps": 1.0,
        "km/h kmh kph": 1 / 3.6,
        "ft/s": FOOT,
        "mph": 0.44704,
        "kn kt kts knot knots": 1852 / 3600,
    },
    "m/s2": {"m/s2 m/s^2 m/s² m/s/s": 1.0, "ft/s2 ft/s^2 ft/s²": FOOT},
    "Wh": {"wh": 1.0, "kwh": 1000.0},
    "Ah": {"ah": 1.0, "mah": 0.001},
    "V": {"v": 1.0},
    "W": {"w watt watts": 1.0, "kw": 1000.0},
    "Wh/m": {
        "wh/m kwh/km": 1.0,
        "wh/km": 0.001,
        "kwh/100km": 0.01,
        "wh/mi": 1 / 1609.344,
        "kwh/mi": 1 / 1.609344,
    },
    "L": {"l litre litres liter liters": 1.0, "ml": 0.001},
    "kg": {"kg kgs": 1.0, "g": 0.001, "lb lbs": 0.45359237},
    "%": {"%": 1.0},
}
_UNITS = {
    name: (size, kind)
    for kind, by_names in _SIZES.items()
    for names, size in by_names.items()
    for name in names.split()
}
_TERM = re.compile(
    r"\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)"
    r"\s*([a-z/%]*(?:(?<=/s)(?:\^?2|²)|(?<=/)100km)?)\s*"
)


def sizes(kind: str) -> dict[str, float]:
    """The size of each unit of one kind, by each of its names."""
    return {name: size for name, (size, own) in _UNITS.items() if own == kind}


def parse(value: object, name: str) -> tuple[float, str | None]:
    """An amount of zero or more, and its kind, such as 's' or 'Wh', or None for a bare number."""
    amount: float
    if isinstance(value, timedelta):
        amount, kind = value.total_seconds(), "s"
    elif isinstance(value, np.timedelta64):
        amount, kind = float(as_floats(value, name)), "s"
    elif isinstance(value, str):
        amount, kind = _parse_text(value, name)  # type: ignore[assignment]
    elif isinstance(value, Real) and not isinstance(value, bool):
        amount, kind = value, None  # type: ignore[assignment]
    else:
        raise InputError(f"{name} must be a number, or text with a unit, not {value!r}")
    if not 0 <= amount <= LARGEST_NUMBER:
        raise InputError(f"{name} must be from 0 to {LARGEST_NUMBER:g}, not {value}")
    return abs(float(amount)), kind


def _parse_text(text: str, name: str) -> tuple[float, str | None]:
    charge, at, voltage = text.partition("@")
    if at and "ah" in charge.lower():
        hours = parse_as(charge, name, "Ah", "a charge and a voltage, such as 5000mAh@22.2V")
        return hours * parse_as(voltage, f"the voltage of {name}", "V", "such as 22.2V"), "Wh"
    total, rest = 0.0, text.lower()
    kinds: list[str | None] = []
    while term := _TERM.match(rest):
        number, unit = term.groups()
        if unit and unit not in _UNITS:
            raise InputError(
                f"{name}: {text!r} has the unknown unit {unit!r}; "
                "use s, min, h; m, km, ft, mi, nmi; m/s, km/h, mph, kn; m/s2; Wh, kWh; W, kW; "
                "Wh/km; L, mL; kg, g, lb; or %"
            )
        if kinds and number[0] in "+-":
            break
        size, kind = _UNITS[unit] if unit else (1.0, None)
        total += float(number) * size
        kinds.append(kind)
        rest = rest[term.end() :]
    # Only times come in several terms, as in 1h30min.
    if rest or not kinds or (len(kinds) > 1 and (set(kinds) != {"s"} or "-" in text)):
        raise InputError(f"{name}: {text!r} is not a number, or a number with a unit")
    return total, kinds[0]


def parse_as(value: object, name: str, kind: str | None, example: str) -> float:
    """An amount of this kind, or a bare number."""
    amount, found = parse(value, name)
    if found not in (None, kind):
        raise InputError(f"{name} must be {example}, not {value}")
    return amount


def parse_number(value: object, name: str) -> float:
    return parse_as(value, name, None, "a plain number")


def parse_whole(value: object, name: str, least: int, most: int = 2**63 - 1) -> int:
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not least <= int(value) <= most:
        bound = f"at least {least}" if int(value) < least else f"at most {most:,}"
        raise InputError(f"{name} must be {bound}, not {value}")
    return int(value)


def parse_seconds(value: object, name: str) -> float:
    return parse_as(value, name, "s", "a time, such as 30s or 25min")


def parse_metres(value: object, name: str) -> float:
    return parse_as(value, name, "m", "a length, such as 30m or 100ft")


def parse_speed(value: object, name: str = "speed") -> float:
    """Metres a second."""
    speed = parse_as(value, name, "m/s", "a speed, such as 12m/s or 40km/h")
    if speed < 1 / LARGEST_NUMBER:
        raise InputError(f"{name} must be above zero")
    return speed


def parse_ratio(value: object, name: str) -> float:
    amount = parse_as(value, name, "%", "a number or a percentage")
    return amount / 100 if parse(value, name)[1] else amount


def parse_share(value: object, name: str) -> float:
    """A share of the battery: 0.2 or '20%'."""
    share = parse_ratio(value, name)
    if share > 1:
        raise InputError(f"{name} must be a share such as 0.2 or 20%, at most 100%, not {value}")
    return share


def parse_wind(value: object) -> tuple[float, float]:
    """The air's velocity, east and north, from '5m/s@270' or (5, 270): a west wind."""
    parts = value.split("@") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"wind must be a speed and where it blows from, as 5m/s@270, not {value}")
    speed = parse_as(parts[0], "wind", "m/s", "a speed, such as 5m/s")
    degrees = parse_number(parts[1], "the wind's direction")
    if degrees > 360:
        raise InputError(f"the wind's direction must be from 0 to 360 degrees, not {parts[1]}")
    return -speed * math.sin(math.radians(degrees)), -speed * math.cos(math.radians(degrees))


def show_number(number: float) -> str:
    if 0 < abs(number) < 1:
        return f"{number:.3g}"
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def show_watt_hours(energy: float) -> str:
    if abs(energy) >= 10_000:
        return f"{show_number(energy / 1000)} kWh"
    return f"{show_number(round(energy, 1) if abs(energy) >= 10 else energy)} Wh"


def show_metres(metres: float) -> str:
    if abs(metres) >= 1000:
        return f"{metres / 1000:,.{2 if abs(metres) < 10_000 else 1}f} km"
    return f"{metres:.0f} m" if abs(metres) >= 100 else f"{metres:.3g} m"


def show_seconds(seconds: float) -> str:
    if seconds < 0:
        return "-" + show_seconds(-seconds)
    if seconds < 59.95:
        return f"{seconds:.3g} s"
    if seconds < 3599.5:
        minutes, rest = divmod(round(seconds), 60)
        return f"{minutes} min {rest:02} s" if rest else f"{minutes} min"
    hours, rest = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {rest:02} min" if rest else f"{hours:,} h"


def show(amount: float, unit: Unit) -> str:
    """An amount of a problem's time, in the units that a person would use."""
    if unit is None or not math.isfinite(amount):
        return show_number(amount)
    return show_seconds(amount) if unit == "s" else show_metres(amount)


def axis(longest: float, unit: Unit) -> tuple[float, str]:
    """The size of a step, and the title, of a chart's axis that runs to `longest`."""
    if unit is None:
        return 1.0, "time"
    if unit == "m":
        return (1000.0, "distance (km)") if longest >= 2000 else (1.0, "distance (m)")
    if longest >= 3 * 3600:
        return 3600.0, "time (h)"
    return (60.0, "time (min)") if longest >= 180 else (1.0, "time (s)")

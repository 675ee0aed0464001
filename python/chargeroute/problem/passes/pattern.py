"""The options that say how an area is covered: swath, angle, camera and dose."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...base import units
from ...base.errors import InputError

_NUMBER = r"\s*(\d+(?:\.\d*)?|\.\d+)\s*"
_LENGTH = rf"{_NUMBER}(?:mm)?\s*"
_CAMERA = rf"{_NUMBER}[x×]{_NUMBER}(?:px)?\s*,{_LENGTH}[x×]{_LENGTH},{_LENGTH}"
_DOSE = rf"{_NUMBER}([a-z]*)\s*/\s*([a-z]+[2²]?)\s*"
_AMOUNTS = {
    "l": (1.0, "L"),
    "ml": (1e-3, "L"),
    "gal": (3.785411784, "L"),
    "kg": (1.0, "kg"),
    "g": (1e-3, "kg"),
    "lb": (0.45359237, "kg"),
}
_ACRE = 4046.8564224
_SQUARE_METRES = {"ha": 1e4, "m2": 1.0, "m²": 1.0, "ac": _ACRE, "acre": _ACRE}
DEFAULT_OVERLAP = "80%,70%"


class Camera(NamedTuple):
    """The picture's width lies across the pass. Lengths are in millimetres."""

    pixels_wide: float
    pixels_high: float
    sensor_width: float
    sensor_height: float
    focal_length: float


@dataclass(frozen=True)
class Pattern:
    #: The options as they were given, from which the rest follows.
    given: Mapping[str, Any] = field(default_factory=dict)
    swath: float | None = None
    #: Degrees clockwise from north.
    angle: float | None = None
    camera: Camera | None = None
    #: The camera's metres above the ground, for a pixel, and between photos.
    height: float | None = None
    gsd: float | None = None
    trigger_distance: float | None = None
    #: The load for a square metre, in "L" or "kg".
    dose: float | None = None
    dose_unit: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any], altitude: float | None) -> Pattern:
        """`altitude` is the lowest at which a robot works."""
        found: dict[str, Any] = {"given": {name: _plain(one) for name, one in given.items()}}
        if "swath" in given:
            found["swath"] = _length(given["swath"], "swath")
        if "angle" in given:
            found["angle"] = _angle(given["angle"])
        if "camera" in given:
            found |= _photography(given, altitude)
        elif lacking := sorted(given.keys() & {"gsd", "overlap"}):
            raise InputError(f"{lacking[0]} needs a camera, such as 5280x3956px,17.3x13mm,12.3mm")
        if "dose" in given:
            found["dose"], found["dose_unit"] = _dose(given["dose"])
        if "swath" not in found and (lacking := sorted(given.keys() & {"angle", "dose"})):
            raise InputError(
                f"{lacking[0]} needs a swath, the width that a pass covers, such as 7m"
            )
        return cls(**found)


def _plain(value: Any) -> Any:
    """As the plan file can hold it."""
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value


def _length(value: object, name: str) -> float:
    if (metres := units.parse_metres(value, name)) < 1e-6:
        raise InputError(f"{name} must be above zero")
    return metres


def _angle(value: Any) -> float:
    try:
        degrees = float(re.sub(r"(°|deg)\s*$", "", value) if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        degrees = math.nan
    if not abs(degrees) <= 360 or isinstance(value, bool):
        raise InputError(f"angle must be degrees clockwise from north, up to 360, not {value}")
    return degrees


def _photography(given: Mapping[str, Any], altitude: float | None) -> dict[str, Any]:
    found = re.fullmatch(_CAMERA, str(given["camera"])[:200].lower())
    if not found or not all(0.01 <= float(number) <= 1e6 for number in found.groups()):
        raise InputError(
            "camera must be its pixels, its sensor and its focal length, as in "
            f"5280x3956px,17.3x13mm,12.3mm, not {given['camera']}"
        )
    camera = Camera(*map(float, found.groups()))
    if "swath" in given:
        raise InputError("the camera sets the swath, so give one or the other")
    pixel = camera.sensor_width / camera.pixels_wide / camera.focal_length
    if "gsd" in given:
        gsd = _length(given["gsd"], "gsd")
        if units.parse(given["gsd"], "gsd")[1] is None and gsd >= 0.5:
            raise InputError(f"gsd {given['gsd']} needs a unit, as in {gsd:g}cm")
        height = gsd / pixel
    elif altitude:
        height = altitude
    else:
        raise InputError("camera needs a gsd, the ground that a pixel spans, or else an altitude")
    front, side = _overlaps(given.get("overlap", DEFAULT_OVERLAP))
    scale = height / camera.focal_length
    return {
        "camera": camera,
        "height": height,
        "gsd": height * pixel,
        "swath": scale * camera.sensor_width * (1 - side),
        "trigger_distance": scale * camera.sensor_height * (1 - front),
    }


def _overlaps(value: Any) -> tuple[float, float]:
    parts = value.split(",") if isinstance(value, str) else value
    parts = parts if isinstance(parts, list | tuple) else [parts]
    shares = [units.parse_ratio(part, "overlap") for part in parts]
    if len(shares) not in (1, 2) or max(shares) > 0.99:
        raise InputError(f"overlap must be front and side, up to 99%, as in 80%,70%, not {value}")
    return shares[0], shares[-1]


def _dose(value: object) -> tuple[float, str]:
    found = re.fullmatch(_DOSE, str(value)[:200].lower())
    if not found or found[2] not in _AMOUNTS or found[3] not in _SQUARE_METRES:
        raise InputError(
            f"dose must be L, mL, gal, kg, g or lb for each ha, ac or m2, as in 20L/ha, not {value}"
        )
    if not 0 < float(found[1]) <= 1e9:
        raise InputError(f"dose must be above zero, not {value}")
    size, unit = _AMOUNTS[found[2]]
    return float(found[1]) * size / _SQUARE_METRES[found[3]], unit

"""A zone on the ground, to keep out of or to stay inside."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Zone:
    """A polygon, or with a `radius` a circle about its one point."""

    points: tuple[tuple[float, float], ...]
    radius: float | None = None
    inclusion: bool = False
    """True for a zone to stay inside, False for one to keep out of."""
    holes: tuple[tuple[tuple[float, float], ...], ...] = ()


def zone_from_json(record: Mapping[str, Any]) -> Zone:
    points = tuple(map(position_from_json, record["points"]))
    holes = tuple(tuple(map(position_from_json, hole)) for hole in record.get("holes", ()))
    radius = optional_from_json(record["radius"])
    if radius is None and min(map(len, (points, *holes))) < 3:
        raise ValueError("a polygon of the fence needs at least three corners")
    if radius is not None and (len(points) != 1 or radius <= 0):
        raise ValueError("a circle of the fence needs one centre and a radius above 0")
    return Zone(points, radius, bool(record["inclusion"]), holes)


def number_from_json(value: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise ValueError(f"{number:g} is no number that a mission can hold")
    return number


def optional_from_json(value: Any) -> float | None:
    return None if value is None else number_from_json(value)


def position_from_json(pair: Any) -> tuple[float, float]:
    first, second = pair
    return number_from_json(first), number_from_json(second)

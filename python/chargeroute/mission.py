"""What a source file knew beyond the model, carried through the plan to its exports.

Positions are latitude and longitude in degrees, or x and y where the problem has no others.
Heights are metres. Whatever belongs to one place is keyed by that place's id.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

Frame = Literal["home", "sea", "terrain"]
"""What an altitude is measured from: the take-off point, mean sea level, or the ground below."""

TRIGGER_DISTANCE = 206


@dataclass(frozen=True)
class Command:
    """A MAVLink command that moves nothing, as the source had it. None stands for NaN."""

    code: int
    frame: int
    params: tuple[float | None, ...]


@dataclass(frozen=True)
class Waypoint:
    """How a task is flown. Its hold time is the problem's service time."""

    altitude: float
    frame: Frame = "home"
    acceptance_radius: float = 0.0
    pass_radius: float = 0.0
    yaw: float | None = None
    commands: tuple[Command, ...] = ()
    """What followed the waypoint in the source."""
    line_from: tuple[float, float] | None = None
    """The position before this one, if the camera fires by distance all the way from there."""


@dataclass(frozen=True)
class Zone:
    """A polygon, or with a `radius` a circle about its one point."""

    points: tuple[tuple[float, float], ...]
    radius: float | None = None
    inclusion: bool = False
    """True for a zone to stay inside, False for one to keep out of."""
    holes: tuple[tuple[tuple[float, float], ...], ...] = ()


@dataclass(frozen=True)
class Mission:
    names: Mapping[str, str] = field(default_factory=dict)
    """Only those that differ from the id."""
    waypoints: Mapping[str, Waypoint] = field(default_factory=dict)
    """In source order, for tasks with a flight height from a mission file or altitude column."""
    elevations: Mapping[str, float] = field(default_factory=dict)
    """The ground's height above sea level, for the tasks and depots where a file gave it."""
    preamble: tuple[Command, ...] = ()
    """What came before the first waypoint."""
    takeoff: Waypoint | None = None
    """The height that the source climbed to at take-off."""
    fence: tuple[Zone, ...] = ()
    """The source's fence, and the zones to avoid."""
    rally_points: tuple[tuple[float, float, float], ...] = ()
    """Latitude, longitude, and height above home."""
    firmware: int | None = None
    vehicle: int | None = None

    @property
    def triggers_by_distance(self) -> bool:
        """Whether this is a survey that makes sense only in its own order."""
        return any(waypoint.line_from is not None for waypoint in self.waypoints.values())

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if value not in ({}, (), None)}

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> Mission:
        """A malformed record raises KeyError, TypeError, ValueError or AttributeError."""
        return cls(
            names={key: str(name) for key, name in record.get("names", {}).items()},
            waypoints={key: _waypoint(one) for key, one in record.get("waypoints", {}).items()},
            elevations={key: _number(one) for key, one in record.get("elevations", {}).items()},
            preamble=tuple(map(_command, record.get("preamble", ()))),
            takeoff=_waypoint(record["takeoff"]) if "takeoff" in record else None,
            fence=tuple(map(_zone, record.get("fence", ()))),
            rally_points=tuple(
                (_number(latitude), _number(longitude), _number(height))
                for latitude, longitude, height in record.get("rally_points", ())
            ),
            firmware=int(record["firmware"]) if "firmware" in record else None,
            vehicle=int(record["vehicle"]) if "vehicle" in record else None,
        )


def _number(value: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise ValueError(f"{number:g} is no number that a mission can hold")
    return number


def _optional(value: Any) -> float | None:
    return None if value is None else _number(value)


def _position(pair: Any) -> tuple[float, float]:
    first, second = pair
    return _number(first), _number(second)


def _command(record: Mapping[str, Any]) -> Command:
    if len(record["params"]) != 7:
        raise ValueError("a command has seven parameters")
    params = tuple(map(_optional, record["params"]))
    return Command(int(record["code"]), int(record["frame"]), params)


def _waypoint(record: Mapping[str, Any]) -> Waypoint:
    if record["frame"] not in ("home", "sea", "terrain"):
        raise ValueError(f"unknown altitude frame {record['frame']!r}")
    return Waypoint(
        altitude=_number(record["altitude"]),
        frame=record["frame"],
        acceptance_radius=_number(record["acceptance_radius"]),
        pass_radius=_number(record["pass_radius"]),
        yaw=_optional(record["yaw"]),
        commands=tuple(map(_command, record["commands"])),
        line_from=None if record["line_from"] is None else _position(record["line_from"]),
    )


def _zone(record: Mapping[str, Any]) -> Zone:
    points = tuple(map(_position, record["points"]))
    holes = tuple(tuple(map(_position, hole)) for hole in record.get("holes", ()))
    radius = _optional(record["radius"])
    if radius is None and min(map(len, (points, *holes))) < 3:
        raise ValueError("a polygon of the fence needs at least three corners")
    if radius is not None and (len(points) != 1 or radius <= 0):
        raise ValueError("a circle of the fence needs one centre and a radius above 0")
    return Zone(points, radius, bool(record["inclusion"]), holes)

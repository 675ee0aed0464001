"""What a source file knew beyond the model, carried through the plan to its exports.

Positions are latitude and longitude in degrees, or x and y where the problem has no others.
Heights are metres. Whatever belongs to one place is keyed by that place's id.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..grounds.zone import (
    Zone,
    number_from_json,
    optional_from_json,
    position_from_json,
    zone_from_json,
)
from .mavlink import Code
from .mavlink import Frame as Frame

HOME = "home"
"""The id of the depot that a mission file's home becomes."""


@dataclass(frozen=True)
class Command:
    """A MAVLink command, as the source had it. None stands for NaN.

    Among a waypoint's commands, a landing has the seconds that it and the lift-off take as its
    first parameter.
    """

    code: int
    frame: int
    params: tuple[float | None, ...]
    item: int | None = field(default=None, compare=False)
    """Its number in the source."""


@dataclass(frozen=True)
class Waypoint:
    """How a task is flown. Its hold, delays and landing together are its service time."""

    altitude: float
    frame: Frame = "home"
    acceptance_radius: float = 0.0
    pass_radius: float = 0.0
    yaw: float | None = None
    commands: tuple[Command, ...] = ()
    """What followed the waypoint in the source."""
    line_from: tuple[float, float] | None = None
    """The position before this one, if the payload works on the way from there."""
    loiter_radius: float = 0.0


@dataclass(frozen=True)
class Mission:
    names: Mapping[str, str] = field(default_factory=dict)
    """Only those that differ from the id."""
    waypoints: Mapping[str, Waypoint] = field(default_factory=dict)
    """In source order, for tasks with a flight height from a mission file or altitude column."""
    elevations: Mapping[str, float] = field(default_factory=dict)
    """The ground's height above sea level, for the tasks and depots where a file gave it."""
    headings: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    """The way to face at a task or depot on a map, in radians from the x axis."""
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
    drone: str | None = field(default=None, kw_only=True)
    """The model that a DJI mission is for."""
    vehicle_doubt: str | None = None
    """Why the source does not tell what vehicle it is for, if it does not."""
    uncarried: tuple[str, ...] = ()
    """The source's items that no trip can carry, and that matter."""
    abridged: bool = False
    """Whether it was saved by a release that dropped items from missions and kept no note of it."""
    objective: str | None = field(default=None, kw_only=True, compare=False)
    """What the source's format ranks plans by. `solve` takes it, if it is given no other."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"headings": {}, **state})
        if "abridged" not in state:
            vars(self)["abridged"] = self.is_from_mission_file

    @property
    def commands(self) -> list[Command]:
        following = (one for waypoint in self.waypoints.values() for one in waypoint.commands)
        return [*self.preamble, *following]

    @property
    def is_from_mission_file(self) -> bool:
        """As far as can be told: a table gives heights, but no take-off, commands or yaws."""
        has_yaws = any(
            one.yaw is not None for key, one in self.waypoints.items() if key.isdecimal()
        )
        return bool(self.waypoints and (self.takeoff or has_yaws or self.commands))

    @property
    def measures_from_home(self) -> bool:
        """Whether its heights above take-off are above its own home, and not above any depot."""
        return self.is_from_mission_file or self.firmware is not None

    @property
    def home_elevation(self) -> float | None:
        """The height above sea level that they are measured from, if that is known."""
        return self.elevations.get(HOME) if self.measures_from_home else None

    @property
    def has_stretches(self) -> bool:
        """Whether some legs are work, so that the waypoints make sense only in their own order."""
        return any(waypoint.line_from is not None for waypoint in self.waypoints.values())

    @property
    def triggers_by_distance(self) -> bool:
        return self.has_stretches and any(
            one.code == Code.TRIGGER_DISTANCE and one.params[0] for one in self.commands
        )

    def to_json(self) -> dict[str, Any]:
        record = asdict(self, dict_factory=_without_unset_extras)
        record.pop("objective", None)  # A plan states its own.
        if self.abridged or not self.is_from_mission_file:
            del record["abridged"]  # The releases that abridged did not say so.
        return {key: value for key, value in record.items() if value not in ({}, (), None)}

    @classmethod
    def from_json(cls, record: Mapping[str, Any]) -> Mission:
        """A malformed record raises KeyError, TypeError, ValueError or AttributeError."""
        mission = cls(
            names={key: str(name) for key, name in record.get("names", {}).items()},
            waypoints={key: _waypoint(one) for key, one in record.get("waypoints", {}).items()},
            elevations={
                key: number_from_json(one) for key, one in record.get("elevations", {}).items()
            },
            headings={
                key: number_from_json(one) for key, one in record.get("headings", {}).items()
            },
            preamble=tuple(map(_command, record.get("preamble", ()))),
            takeoff=_waypoint(record["takeoff"]) if "takeoff" in record else None,
            fence=tuple(map(zone_from_json, record.get("fence", ()))),
            rally_points=tuple(
                (number_from_json(latitude), number_from_json(longitude), number_from_json(height))
                for latitude, longitude, height in record.get("rally_points", ())
            ),
            firmware=int(record["firmware"]) if "firmware" in record else None,
            vehicle=int(record["vehicle"]) if "vehicle" in record else None,
            drone=str(record["drone"]) if "drone" in record else None,
            vehicle_doubt=str(record["vehicle_doubt"]) if "vehicle_doubt" in record else None,
            uncarried=tuple(map(str, record.get("uncarried", ()))),
        )
        return replace(mission, abridged=bool(record.get("abridged", mission.is_from_mission_file)))


def _without_unset_extras(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key: value for key, value in pairs if value or key not in ("item", "loiter_radius")}


def _command(record: Mapping[str, Any]) -> Command:
    if len(record["params"]) != 7:
        raise ValueError("a command has seven parameters")
    params = tuple(map(optional_from_json, record["params"]))
    item = int(record["item"]) if "item" in record else None
    return Command(int(record["code"]), int(record["frame"]), params, item)


def _waypoint(record: Mapping[str, Any]) -> Waypoint:
    if record["frame"] not in ("home", "sea", "terrain"):
        raise ValueError(f"unknown altitude frame {record['frame']!r}")
    return Waypoint(
        altitude=number_from_json(record["altitude"]),
        frame=record["frame"],
        acceptance_radius=number_from_json(record["acceptance_radius"]),
        pass_radius=number_from_json(record["pass_radius"]),
        yaw=optional_from_json(record["yaw"]),
        commands=tuple(map(_command, record["commands"])),
        line_from=None if record["line_from"] is None else position_from_json(record["line_from"]),
        loiter_radius=number_from_json(record.get("loiter_radius", 0)),
    )

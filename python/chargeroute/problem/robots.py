"""Where each robot starts and ends, and with how much charge."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, NamedTuple

import numpy as np

from ..base import limits
from ..base.errors import InputError, first_few
from ..base.ids import unused_id
from ..base.units import parse_share
from ..grounds.base import Ground


@dataclass(frozen=True, kw_only=True)
class Robot:
    """One robot of a fleet. What is left as None follows the problem's own option.

    `start` is an id or a position, `end` is "start", "any" or a depot's id, and `charge` is a
    share of a full battery, such as 0.4 or "40%".
    """

    start: Hashable | Sequence[float] | None = None
    end: Hashable | None = None
    charge: float | str | None = None


class PlacedRobot(NamedTuple):
    """A robot as the core takes it. A start of None leaves the choice of depot to the solver."""

    start: int | None
    end: int | Literal["start", "any"]
    charge: float


class DepotId(str):
    """An end that names a depot, even one called "start" or "any"."""


def list_robots(robots: object, start: Any, end: Any, charge: Any) -> list[Robot]:
    """A `Robot` for each, with the common start, end and charge filled in."""
    if isinstance(robots, Integral) and not isinstance(robots, bool):
        limits.ROBOTS.enforce(int(robots))
        listed = [Robot()] * max(int(robots), 0)
    elif isinstance(robots, Iterable) and not isinstance(robots, str | Mapping):
        listed = [_as_robot(robot) for robot in robots]
    else:
        raise InputError(f"robots must be a whole number or a list of Robot, not {robots!r}")
    limits.ROBOTS.enforce(len(listed))
    if not listed:
        raise InputError("there must be at least one robot")
    return [
        Robot(
            start=start if robot.start is None else robot.start,
            end=end if robot.end is None else robot.end,
            charge=charge if robot.charge is None else robot.charge,
        )
        for robot in listed
    ]


def _as_robot(robot: object) -> Robot:
    if isinstance(robot, Robot):
        return robot
    if isinstance(robot, Mapping) and set(robot) <= {"start", "end", "charge"}:
        return Robot(**robot)
    raise InputError(f"a robot has a start, an end and a charge; {robot!r} is not one")


def as_location(value: Any) -> Any:
    """The position that text such as '47.4,8.5' spells, or else the value itself."""
    if isinstance(value, str) and "," in value:
        try:
            return tuple(float(part) for part in value.split(","))
        except ValueError:
            return value
    return tuple(value) if isinstance(value, list | np.ndarray) and np.ndim(value) else value


class Starts:
    """Gives robots their places, and gathers the starts that are off a depot."""

    def __init__(self, ground: Ground, rows: Mapping[str, int], order: list[int], tasks: int):
        """`rows` has the ground's places by id, and `order` the tasks' and then the depots'."""
        self.ground = ground
        self.ids: list[str] = []
        self.rows: list[int] = []
        self._known = rows
        self._order = order
        self._depots = {row: tasks + number for number, row in enumerate(order[tasks:])}
        self._placed: dict[str, int] = {}

    def place(self, robot: Robot) -> PlacedRobot:
        start = None
        if robot.start is not None:
            location = as_location(robot.start)
            name = str(robot.start if str(robot.start) in self._known else location)
            if name not in self._placed:
                self._placed[name] = self._place_start(name, location)
            start = self._placed[name]
        charge = 1.0 if robot.charge is None else parse_share(robot.charge, "charge")
        on_depot = start is None or start < len(self._order)
        return PlacedRobot(start, self._place_end(robot.end, on_depot), charge)

    def _place_start(self, name: str, location: Any) -> int:
        row = self._known.get(name)
        if row is None:
            try:
                ground = self.ground.with_start(location, list(self._depots))
            except InputError as error:
                if isinstance(location, tuple):
                    raise InputError(f"start: {error}") from None
                raise InputError(
                    f"start: {name!r} is no known id, and no position; "
                    f"the depots are {self._depot_ids() or 'none'}"
                ) from None
            row = self._depot_at(location, ground)
            if row is None:
                self.ground, row = ground, len(ground) - 1
        if row in self._depots:
            return self._depots[row]
        has_own_id = name in self._known and row not in self._order
        self.ids.append(name if has_own_id else unused_id("start", self._known, self.ids))
        self.rows.append(row)
        return len(self._order) + len(self.rows) - 1

    def _depot_at(self, location: Any, extended: Ground) -> int | None:
        """The row of a depot that stands exactly on the newest place."""
        if extended.positions is None or not isinstance(location, tuple):
            return None
        rows = list(self._depots)
        same = (extended.positions[rows] == extended.positions[-1]).all(axis=1)
        return rows[int(same.argmax())] if same.any() else None

    def _depot_ids(self) -> str:
        return first_few(name for name, row in self._known.items() if row in self._depots)

    def _place_end(self, end: object, on_depot: bool) -> int | Literal["start", "any"]:
        if end is None:
            return "start" if on_depot else "any"
        if not isinstance(end, DepotId):
            if str(end) == "any":
                return "any"
            if str(end) == "start" and on_depot:
                return "start"
            if str(end) == "start":
                raise InputError("end cannot be 'start' when the start is not a depot")
        if (row := self._known.get(str(end))) not in self._depots:
            depots = self._depot_ids()
            raise InputError(f"end must be 'start', 'any' or a depot ({depots}), not {end!r}")
        assert row is not None
        return self._depots[row]

"""Where each robot starts and ends, and with how much charge."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, NamedTuple

from ..base import limits
from ..base.errors import InputError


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


ROBOT_KEYS = tuple(Robot.__annotations__)


def list_robots(robots: object, *common: Any) -> list[Robot]:
    """A `Robot` for each, filled in with what is `common`, in the order of `ROBOT_KEYS`."""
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
    shared = dict(zip(ROBOT_KEYS, common, strict=False))
    return [Robot(**shared | own_options(robot)) for robot in listed]


def own_options(robot: Robot) -> dict[str, Any]:
    return {key: value for key in ROBOT_KEYS if (value := getattr(robot, key)) is not None}


def _as_robot(robot: object) -> Robot:
    if isinstance(robot, Robot):
        return robot
    if isinstance(robot, Mapping) and set(robot) <= set(ROBOT_KEYS):
        return Robot(**robot)
    raise InputError(f"a robot has a start, an end and a charge; {robot!r} is not one")

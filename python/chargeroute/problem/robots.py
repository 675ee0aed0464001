"""Each robot of a fleet, as it is given."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal, NamedTuple

from ..base import limits
from ..base.daytime import Moment
from ..base.errors import InputError, first_few
from ..base.files import PathLike
from ..base.units import Quantity, parse_whole

Names = str | Iterable[str]


@dataclass(frozen=True, kw_only=True, repr=False)
class Robot:
    """One robot of a fleet. What is left as None follows the problem's own option.

    `start` is an id or a position, `end` is "start", "any" or a depot's id, and `charge` is a
    share of a full battery, such as 0.4 or "40%". `load` is what it has in hand, and `busy_until`
    when it is free to start. `count` makes it stand for several alike. The rest are the problem's
    options of those names.
    """

    start: Hashable | Sequence[float] | None = None
    end: Hashable | None = None
    charge: float | str | None = None
    load: float | str | None = None
    busy_until: Moment | None = None
    count: int | str | None = None
    profile: PathLike | None = None
    battery: Quantity | None = None
    speed: float | str | None = None
    reserve: float | str | None = None
    service_drain: float | str | None = None
    launch: Quantity | None = None
    power: float | str | None = None
    consumption: float | str | None = None
    hover_power: float | str | None = None
    climb_rate: float | str | None = None
    descent_rate: float | str | None = None
    climb_power: float | str | None = None
    acceleration: float | str | None = None
    altitude: float | str | None = None
    transit_altitude: float | str | None = None
    work_speed: float | str | None = None
    top_speed: float | str | None = None
    capacity: float | str | None = None
    has: Names | None = None

    def __repr__(self) -> str:
        shown = dict.fromkeys(PLACE_KEYS) | own_options(self)
        return f"Robot({', '.join(f'{key}={value!r}' for key, value in shown.items())})"


class PlacedRobot(NamedTuple):
    """A robot as the core takes it. A start of None leaves the choice of depot to the solver."""

    start: int | None
    end: int | Literal["start", "any"]
    charge: float


class DepotId(str):
    """An end that names a depot, even one called "start" or "any"."""


class AnyNumber(tuple[Robot, ...]):
    """Robots that are alike, of which there may be as many as are of use."""


ROBOT_KEYS = tuple(Robot.__annotations__)
PLACE_KEYS = PlacedRobot._fields
#: What says where a robot is in its work, rather than what kind it is.
STATE_KEYS = (*PLACE_KEYS, "load", "busy_until")


def is_any_number(robots: object) -> bool:
    return isinstance(robots, AnyNumber) or (isinstance(robots, str) and robots == "any")


def list_robots(robots: object, *common: Any) -> list[Robot]:
    """A `Robot` for each, filled in with what is `common`, in the order of `PLACE_KEYS`."""
    if isinstance(robots, Integral) and not isinstance(robots, bool):
        limits.ROBOTS.enforce(int(robots))
        given = [Robot()] * max(int(robots), 0)
    elif isinstance(robots, Iterable) and not isinstance(robots, str | Mapping):
        given = [_as_robot(robot) for robot in robots]
    elif is_any_number(robots):
        given = [Robot()]
    else:
        raise InputError(f"robots must be a whole number, 'any' or a list of Robot, not {robots!r}")
    shared = dict(zip(PLACE_KEYS, common, strict=False))
    listed: list[Robot] = []
    for robot in given:
        own = own_options(robot)
        count = own.pop("count", 1)
        is_digits = isinstance(count, str) and count.isdecimal() and len(count) < 20
        count = parse_whole(int(count) if is_digits else count, "a robot's count", 1)
        limits.ROBOTS.enforce(len(listed) + count)
        listed += [Robot(**shared | own)] * count
    if not listed:
        raise InputError("there must be at least one robot")
    return listed


def own_options(robot: Robot) -> dict[str, Any]:
    return {key: value for key, value in vars(robot).items() if value is not None}


def _as_robot(robot: object) -> Robot:
    if isinstance(robot, Robot):
        return robot
    if not isinstance(robot, Mapping):
        raise InputError(f"a robot has a start, an end and a charge; {robot!r} is not one")
    if unknown := [repr(key) for key in robot if key not in ROBOT_KEYS]:
        raise InputError(
            f"a robot has a start, an end and a charge, and may have {', '.join(ROBOT_KEYS[3:])}; "
            f"but no {first_few(unknown)}"
        )
    return Robot(**robot)

"""A problem, as the plan file holds it."""

from __future__ import annotations

from typing import Any

from ..base.arrays import plain, plain_list
from ..base.errors import InputError
from ..base.options import HELD, Option
from ..base.units import parse_number
from ..grounds import ground_from_json
from ..problem import Problem
from ..problem.amounts import Settled, for_each
from ..problem.mission import Mission
from ..problem.robots import DepotId, Robot

# The options of version 1, in the file's order. Any other is written only where it is used, and
# then makes the file version 2, so that an older reader refuses what it would not obey.
_FIRST_AMOUNTS = "battery reserve service_drain launch service recharge_time recharge_rate fee"
_FIRST = [*_FIRST_AMOUNTS.split(), "keep_order"]
_LATER = [option for option in HELD if option.name not in _FIRST]
NEWEST_VERSION = 2 if _LATER else 1


def _later_in_use(problem: Problem) -> list[str]:
    return [option.name for option in _LATER if option.is_used(problem)]


def version_of(problem: Problem) -> int:
    return 2 if _later_in_use(problem) else 1


def problem_to_json(problem: Problem) -> dict[str, Any]:
    def written(name: str) -> Any:
        value = getattr(problem, name)
        if (largest := problem.largest.get(name)) is not None:
            return plain(largest) if (value == largest).all() else plain_list(value)
        return value if isinstance(value, bool) else plain(value)

    return {
        "tasks": problem.tasks,
        "depots": problem.depots,
        "starts": problem.ids[len(problem.tasks) + len(problem.depots) :],
        **{name: written(name) for name in _FIRST_AMOUNTS.split() + _later_in_use(problem)},
        "robots": [
            vars(robot) | ({"end": {"depot": robot.end}} if isinstance(robot.end, DepotId) else {})
            for robot in problem.robots
        ],
        "keep_order": problem.keep_order,
        "ground": problem.base_ground.to_json(),
        "mission": problem.mission.to_json(),
    }


def problem_from_json(record: dict[str, Any], unit: Any) -> Problem:
    if unit not in ("s", "m", None):
        raise InputError(f"unit must be 's', 'm' or null, not {unit!r}")
    tasks, depots, starts = (typed(record, key, list) for key in ("tasks", "depots", "starts"))

    def read(option: Option) -> Any:
        value = record[option.name]
        if option.kind == "switch":
            return typed(record, option.name, bool)
        if option.by_id and isinstance(value, list):
            return for_each(value, option, option.among(tasks, depots), parse_number)
        return Settled(parse_number(value, option.name))

    problem = Problem(
        ground_from_json(typed(record, "ground", dict)),
        ids=tasks + depots + starts,
        tasks=tasks,
        depots=depots,
        unit=unit,
        **{one.name: read(one) for one in HELD if one.name in _FIRST or one.name in record},
        robots=[_robot_from(robot) for robot in typed(record, "robots", list)],
        mission=Mission.from_json(typed(record, "mission", dict)),
    )
    problem.require_depots()
    return problem


def _robot_from(record: Any) -> Robot:
    end = typed(record, "end", str | dict)
    return Robot(
        start=typed(record, "start", str | None),
        end=DepotId(end["depot"]) if isinstance(end, dict) else end,
        charge=typed(record, "charge", int | float),
    )


def typed(record: Any, key: str, kind: Any) -> Any:
    if not isinstance(record, dict) or not isinstance(record[key], kind):
        raise InputError(f"{key!r} is of the wrong type")
    return record[key]

"""A problem, as the plan file holds it."""

from __future__ import annotations

import math
from datetime import datetime, time
from typing import Any

import numpy as np

from ..base.arrays import array_from_json, array_to_json, plain, plain_list
from ..base.errors import InputError
from ..base.options import HELD, OPTIONS, Option
from ..base.units import parse_number
from ..grounds import ground_from_json
from ..problem import Problem
from ..problem.amounts import Clock, Settled
from ..problem.each import are_all, for_each
from ..problem.mission import Mission
from ..problem.model import STOPWATCH
from ..problem.parsers import Parsers
from ..problem.passes import NO_PASSES, Passes
from ..problem.robots import PLACE_KEYS, ROBOT_KEYS, AnyNumber, DepotId, Robot

# The options of version 1. Any other is written only where it is used, and then makes the file
# version 2, so that an older reader refuses what it would not obey.
_FIRST = [*STOPWATCH, "keep_order"]
_LATER = [option for option in HELD if option.name not in _FIRST]
# These are no rule by themselves, so an older reader may overlook them.
_PASSIVE = ("value", "altitude")
NEWEST_VERSION = 2


def version_of(problem: Problem) -> int:
    """The least that can hold it. A plan's objective may ask for more."""
    rules = (option for option in _LATER if option.name not in _PASSIVE)
    is_wider = (
        problem.passes.shapes
        or problem.own
        or problem.any_robots
        or problem.energy_matrix is not None
        or problem.terrain is not None
    )
    return 2 if is_wider or any(option.is_used(problem) for option in rules) else 1


def problem_to_json(problem: Problem, version: int = 1) -> dict[str, Any]:
    """In the form of `version`, or of a later one if it needs that."""

    def written(option: Option) -> Any:
        value = getattr(problem, option.attribute)
        if not option.by_id:
            return _plain(value)
        if option.kind not in ("names", "curve") and are_all(value, problem.largest[option.name]):
            return _plain(problem.largest[option.name])
        is_numbers = isinstance(value, np.ndarray) and value.dtype != bool
        return plain_list(value) if is_numbers else list(map(_plain, value))

    later = {option.name: written(option) for option in _LATER if option.is_used(problem)}
    if max(version, version_of(problem)) > 1:
        matrix = problem.energy_matrix
        always = ("energy_unit", "load_unit", "any_robots")
        later = {name: getattr(problem, name) for name in always} | later
        later |= {} if matrix is None else {"energy_matrix": array_to_json(matrix)}
        later |= {} if problem.terrain is None else {"terrain": problem.terrain.to_json()}
        later |= {"passes": problem.passes.to_json()} if problem.passes.shapes else {}
    return {
        "tasks": problem.tasks,
        "depots": problem.depots,
        "starts": problem.ids[len(problem.tasks) + len(problem.depots) :],
        **{name: written(OPTIONS[name]) for name in STOPWATCH},
        **later,
        "robots": [
            {
                "start": robot.start,
                "end": {"depot": robot.end} if isinstance(robot.end, DepotId) else robot.end,
                "charge": robot.charge,
                **{name: _plain(value) for name, value in own.items()},
            }
            for robot, own in zip(problem.robots, problem._own_of_each, strict=True)
        ],
        "keep_order": problem.keep_order,
        "ground": problem.base_ground.to_json(),
        "mission": problem.mission.to_json(),
    }


def _plain(value: Any) -> Any:
    """A settled value as JSON holds it, with null for no limit."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, time | datetime):
        return value.isoformat()
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return plain(value) if isinstance(value, float) else value


def problem_from_json(record: dict[str, Any], unit: Any) -> Problem:
    if unit not in ("s", "m", None):
        raise InputError(f"unit must be 's', 'm' or null, not {unit!r}")
    if record.get("energy_unit") not in ("Wh", None) or record.get("load_unit") not in (
        "L",
        "kg",
        None,
    ):
        raise InputError("energy_unit must be 'Wh' or null, and load_unit 'L', 'kg' or null")
    tasks, depots, starts = (typed(record, key, list) for key in ("tasks", "depots", "starts"))
    unit_of = {"battery": record.get("energy_unit"), "capacity": record.get("load_unit")}
    # Numbers are in the problem's unit already, which a clock without one leaves them in.
    parsers = Parsers(Clock(None, None))

    def one(name: str, value: Any) -> Any:
        """As a keyword takes it."""
        if name in OPTIONS and OPTIONS[name].kind in ("names", "date", "payload"):
            return value
        if value is None and name in OPTIONS and OPTIONS[name].default == math.inf:
            return math.inf
        number = parse_number(value, name)
        return f"{number!r}{unit_of[name]}" if unit_of.get(name) else Settled(number)

    def read(option: Option) -> Any:
        value = record[option.name]
        if option.kind == "switch":
            return typed(record, option.name, bool)
        if not option.by_id:
            return one(option.name, value)
        return for_each(value, option, option.among(tasks, depots), parsers.of(option))

    def robot_from(entry: Any) -> Robot:
        end = typed(entry, "end", str | dict)
        own = [key for key in ROBOT_KEYS if key in entry and key not in (*PLACE_KEYS, "profile")]
        return Robot(
            start=typed(entry, "start", str | None),
            end=DepotId(end["depot"]) if isinstance(end, dict) else end,
            charge=typed(entry, "charge", int | float),
            **{key: one(key, entry[key]) for key in own},
        )

    robots = [robot_from(entry) for entry in typed(record, "robots", list)]
    matrix = record.get("energy_matrix")
    ground, passes = ground_from_json(typed(record, "ground", dict)), NO_PASSES
    if "passes" in record:
        passes = Passes.from_json(typed(record, "passes", dict), ground.geographic)
    problem = Problem(
        ground,
        ids=tasks + depots + starts,
        tasks=tasks,
        depots=depots,
        unit=unit,
        **{row.name: read(row) for row in HELD if row.name in _FIRST or row.name in record},
        energy_matrix=None if matrix is None else array_from_json(matrix),
        terrain=_terrain_from(record) if "terrain" in record else None,
        robots=AnyNumber(robots) if record.get("any_robots") else robots,
        passes=passes,
        mission=Mission.from_json(typed(record, "mission", dict)),
    )
    problem.require_depots()
    return problem


def _terrain_from(record: dict[str, Any]) -> Any:
    from ..grounds.terrain import Terrain

    return Terrain.from_json(typed(record, "terrain", dict))


def typed(record: Any, key: str, kind: Any) -> Any:
    if not isinstance(record, dict) or not isinstance(record[key], kind):
        raise InputError(f"{key!r} is of the wrong type")
    return record[key]

"""What a changed copy of a problem keeps of the old one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .amounts import Settled, SettledEach
from .arrays import Floats
from .errors import InputError
from .ids import Ids, as_ids
from .robots import DepotId, Robot, as_location, list_robots

if TYPE_CHECKING:
    from .problem import Problem


def changed(
    problem: Problem,
    tasks: Ids | None,
    depots: Ids | None,
    add: Mapping[Any, Any] | None,
    options: dict[str, Any],
) -> Problem:
    if not isinstance(add, Mapping | None):
        raise InputError("add must map each new id to its position")
    ground, added = problem.base_ground, as_ids(add or (), "add")
    if add:
        ground = ground.extend([as_location(location) for location in add.values()])
    depot_ids = problem.depots if depots is None else as_ids(depots, "depots")
    if tasks is None:
        is_depot = set(depot_ids)
        task_ids = [name for name in (*problem.tasks, *added) if name not in is_depot]
    else:
        task_ids = as_ids(tasks, "tasks")
    kept: dict[str, Any] = {
        "battery": Settled(problem.battery),
        "reserve": problem.reserve,
        "service_drain": problem.service_drain,
        "launch": Settled(problem.launch),
        "keep_order": problem.keep_order,
        "mission": problem.mission,
    }
    given = {name: value for name, value in options.items() if value is not None}
    for name in problem.largest:
        old, new = (problem.tasks, task_ids) if name == "service" else (problem.depots, depot_ids)
        kept[name] = _carried(getattr(problem, name), problem.largest[name], old, new)
        if isinstance(some := given.get(name), Mapping) and None not in some:
            rest = dict(zip(new, map(Settled, kept[name].values), strict=True))
            given[name] = rest | {str(key): value for key, value in some.items()}
    return type(problem)(
        ground,
        ids=(*problem.ids, *added),
        tasks=task_ids,
        depots=depot_ids,
        unit=problem.unit,
        **(kept | given | _robots(problem.robots, options)),
    )


def _carried(values: Floats, largest: float, old: Sequence[str], new: Sequence[str]) -> SettledEach:
    if (values == largest).all():
        return SettledEach(np.full(len(new), largest), largest)
    by_id = dict(zip(old, values.tolist(), strict=True))
    return SettledEach(np.array([by_id.get(name, largest) for name in new]), largest)


def _robots(old: Sequence[Robot], options: dict[str, Any]) -> dict[str, Any]:
    """The old robots, less what the options replace. `start=None` frees the start."""
    count = options.get("robots")
    if isinstance(count, Iterable):
        return {}
    if count is not None and count != len(old):
        if len(set(old)) > 1:
            raise InputError("the robots differ, so list them rather than give a number")
        old = list_robots(count, old[0].start, old[0].end, old[0].charge)

    def keeps_end(robot: Robot) -> bool:
        returns = robot.end == "start" and not isinstance(robot.end, DepotId)
        return "end" not in options and not returns  # A return is the default, where it can be.

    return {
        "robots": [
            Robot(
                start=None if "start" in options else robot.start,
                end=robot.end if keeps_end(robot) else None,
                charge=None if "charge" in options else robot.charge,
            )
            for robot in old
        ]
    }

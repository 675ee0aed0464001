"""What a changed copy of a problem keeps of the old one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.options import HELD
from .amounts import Settled, SettledEach
from .robots import ROBOT_KEYS, DepotId, Robot, list_robots, own_options


def changed_options(
    old: Mapping[str, Any], options: Mapping[str, Any], tasks: Sequence[str], depots: Sequence[str]
) -> dict[str, Any]:
    """The options that are given, over a problem's attributes carried to new tasks and depots."""
    kept = {"mission": old["mission"]}
    given = {name: value for name, value in options.items() if value is not None}
    for option in HELD:
        name = option.name
        if option.by_id:
            before, after = option.among(old["tasks"], old["depots"]), option.among(tasks, depots)
            kept[name] = _carried(old[name], old["largest"][name], before, after)
            if isinstance(some := given.get(name), Mapping) and None not in some:
                rest = dict(zip(after, map(Settled, kept[name].values), strict=True))
                given[name] = rest | {str(key): value for key, value in some.items()}
        else:
            kept[name] = Settled(old[name]) if option.kind == "time" else old[name]
    return kept | given


def _carried(values: Floats, largest: float, old: Sequence[str], new: Sequence[str]) -> SettledEach:
    if (values == largest).all():
        return SettledEach(np.full(len(new), largest), largest)
    by_id = dict(zip(old, values.tolist(), strict=True))
    return SettledEach(np.array([by_id.get(name, largest) for name in new]), largest)


def changed_robots(old: Sequence[Robot], options: Mapping[str, Any]) -> dict[str, Any]:
    """The old robots, less what the options replace. `start=None` frees the start."""
    count = options.get("robots")
    if isinstance(count, Iterable):
        return {}
    if count is not None and count != len(old):
        if len(set(old)) > 1:
            raise InputError("the robots differ, so list them rather than give a number")
        old = list_robots(count, *(getattr(old[0], key) for key in ROBOT_KEYS))

    def kept(robot: Robot) -> Robot:
        own = own_options(robot)
        if robot.end == "start" and not isinstance(robot.end, DepotId):
            del own["end"]  # A return is the default, where it can be.
        return Robot(**{key: value for key, value in own.items() if key not in options})

    return {"robots": [kept(robot) for robot in old]}

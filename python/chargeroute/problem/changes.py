"""What a changed copy of a problem keeps of the old one."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from .amounts import SettledEach
from .robots import DepotId, Robot, list_robots


def carried(values: Floats, largest: float, old: Sequence[str], new: Sequence[str]) -> SettledEach:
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

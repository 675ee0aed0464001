"""How the rules that a benchmark file states become options of the problem."""

from __future__ import annotations

from collections.abc import Container

import numpy as np

from ...base.arrays import Floats
from ...base.input.file import File, quoted
from ...problem.mission import Mission
from ..places import Places


def add_each(places: Places, option: str, values: Floats) -> None:
    """`values` has one for each of the places."""
    places.times[option] = dict(zip(places.ids, values.tolist(), strict=True))


def allow_only(places: Places, option: str, depots: Container[str]) -> None:
    """Say which of the depots recharge, or refill."""
    places.times[option] = {one: one in depots for one in places.depots}


def add_windows(file: File, places: Places, windows: Floats) -> None:
    """`windows` has a row for each of the places. That of the first depot is the shift."""
    if len(shut := np.flatnonzero(windows[:, 0] > windows[:, 1])):
        name, (opens, closes) = quoted(places.ids[shut[0]]), windows[shut[0]]
        raise file.error(f"the window of {name} opens at {opens:g}, after it closes at {closes:g}")
    add_each(places, "earliest", windows[:, 0])
    add_each(places, "latest", windows[:, 1])
    if not places.depots:
        return
    earliest, latest = places.times["earliest"], places.times["latest"]
    shift = places.defaults["shift"] = float(latest[places.depots[0]])
    file.warn(
        "depots are open all through the shift, so the plan will not obey the windows of these",
        [quoted(one) for one in places.depots if earliest[one] or float(latest[one]) < shift],
    )


def add_electric_fleet(places: Places, objective: str, **defaults: object) -> None:
    """Any number of vehicles leave the first depot, and use energy only on the move."""
    places.defaults |= {"start": places.depots[0], "robots": "any", "service_drain": 0, **defaults}
    places.mission = Mission(objective=objective)

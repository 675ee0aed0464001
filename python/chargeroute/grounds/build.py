"""Grounds from the arguments of `Problem`'s constructors."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import units
from ..errors import InputError
from ..ids import Ids, ids_or_numbers
from .base import Ground
from .matrix import Matrix, as_times
from .points import CALM, Points, as_positions

# A ground with the tasks' places and then the depots', the tasks' ids, and the depots' ids.
Built = tuple[Ground, list[str], list[str]]


def open_ground(
    tasks: object,
    depots: object,
    task_ids: Ids | None,
    depot_ids: Ids | None,
    metric: str,
    rounding: str,
    speed: object,
    wind: object,
    avoid: Any,
    margin: object,
) -> Built:
    task_rows = as_positions(tasks, "tasks", geographic=metric == "geodesic")
    depot_rows = as_positions(depots, "depots", geographic=metric == "geodesic")
    filled = [rows for rows in (task_rows, depot_rows) if len(rows)] or [depot_rows]
    if filled[0].shape[1] != filled[-1].shape[1]:
        raise InputError("tasks and depots must have the same number of coordinates")
    points = Points(
        np.concatenate(filled),
        metric=metric,
        rounding=rounding,
        speed=_speed(speed),
        wind=CALM if wind is None else units.parse_wind(wind),
    )
    names = (
        ids_or_numbers(task_ids, "task_ids", len(task_rows)),
        ids_or_numbers(depot_ids, "depot_ids", len(depot_rows), "d"),
    )
    if avoid is None:
        if margin is not None:
            raise InputError("margin is the clearance from keep-out zones, so it needs avoid")
        return points, *names
    from .keep_out import around

    clearance = None if margin is None else units.parse_metres(margin, "margin")
    return around(points, avoid, margin=clearance), *names


def matrix_ground(matrix: object, positions: object, speed: object) -> Ground:
    if (pace := _speed(speed)) is None:
        return Matrix(matrix, positions=positions)
    return Matrix(as_times(matrix) / pace, speed=pace, positions=positions)


def graph_ground(
    graph: Any,
    tasks: Iterable[Any] | None,
    depots: Iterable[Any],
    task_ids: Ids | None,
    depot_ids: Ids | None,
    weight: str | None,
    speed: object,
) -> Built:
    """A node is its own id; a position is numbered."""
    from .graph import from_networkx

    if not hasattr(graph, "is_directed"):
        raise InputError(f"graph must be a networkx graph, not {type(graph).__name__}")
    for name, given in (("tasks", [] if tasks is None else tasks), ("depots", depots)):
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"{name} must be a list of nodes or positions, not {given!r}")
    depots = list(depots)
    if tasks is None:
        taken = {depot for depot in depots if depot in graph}
        tasks = (node for node in graph if node not in taken)
    tasks = list(tasks)

    def names(locations: list[Any], prefix: str) -> list[str]:
        return [str(at) if at in graph else f"{prefix}{n}" for n, at in enumerate(locations)]

    ground = from_networkx(graph, tasks + depots, weight=weight, speed=_speed(speed))
    return (
        ground,
        names(tasks, "t") if task_ids is None else ids_or_numbers(task_ids, "task_ids", len(tasks)),
        names(depots, "d")
        if depot_ids is None
        else ids_or_numbers(depot_ids, "depot_ids", len(depots)),
    )


def _speed(speed: object) -> float | None:
    return None if speed is None else units.parse_speed(speed)

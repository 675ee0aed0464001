"""Grounds from the arguments of `Problem`'s constructors."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..base import labels, limits, units
from ..base.errors import InputError, warn
from ..base.ids import Ids, as_ids, ids_or_numbers, unused_id
from ..base.options import each
from .base import Ground
from .matrix import Matrix, as_times
from .points import CALM, Points, as_positions
from .routed import flat_positions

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
    tasks, task_ids = _by_label(tasks, task_ids, "task")
    depots, depot_ids = _by_label(depots, depot_ids, "depot")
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


def matrix_ground(
    matrix: Any, ids: Ids | None, depots: list[str], positions: object, speed: object
) -> tuple[Ground, list[str]]:
    """Also the ids of its rows."""
    names = None if ids is None else as_ids(ids, "ids")
    if labels.is_labelled(matrix):
        matrix = labels.square(matrix)
        names = _own_ids(matrix, depots) if names is None else names
        if names is not None and matrix.ndim == 2:
            by_row = labels.in_order(matrix, names, "the matrix")
            if by_row is not matrix:
                matrix = labels.in_order(by_row.T.set_axis(matrix.index), names, "the matrix").T
    if names is not None:
        positions = labels.in_order(positions, names, "positions")
    pace = _speed(speed)
    times = matrix if pace is None else as_times(matrix) / pace
    ground = Matrix(times, speed=pace, positions=positions)
    return ground, ids_or_numbers(names, "ids", len(ground))


def _own_ids(frame: Any, depots: list[str]) -> list[str] | None:
    """A frame's labels, unless the depots are given by the numbers of their rows."""
    own, numbers = list(map(str, frame.index)), list(map(str, range(len(frame))))
    if not set(numbers).issuperset(depots):
        return own
    if own != numbers and set(own).issuperset(depots) and depots:
        warn("depots are taken as rows counted from 0; to go by the labels, give ids=matrix.index")
    return None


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
    from .attributes import graph_of
    from .graph import on_graph

    if not hasattr(graph, "is_directed"):
        raise InputError(f"graph must be a networkx graph, not {type(graph).__name__}")
    limits.GRAPH_NODES.enforce(len(graph))
    limits.GRAPH_EDGES.enforce(graph.number_of_edges())
    # A node may be named by anything equal to it, as 1.0 is to 1, or by its id.
    id_of = {node: str(node) for node in graph}
    known = set(id_of.values())

    def listed(given: object, name: str) -> list[Any]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"{name} must be a list of nodes or positions, not {given!r}")
        return [id_of[at] if at in graph else at for at in given]

    def names(places: list[Any], ids: Ids | None, name: str) -> list[str]:
        if ids is not None:
            return ids_or_numbers(ids, name, len(places))
        return [
            at if isinstance(at, str) else unused_id(f"{name[0]}{number}", known)
            for number, at in enumerate(places)
        ]

    depot_places = listed(depots, "depots")
    taken = {at for at in depot_places if isinstance(at, str)}
    others = (name for name in id_of.values() if name not in taken)
    task_places = list(others) if tasks is None else listed(tasks, "tasks")
    task_names = names(task_places, task_ids, "task_ids")
    depot_names = names(depot_places, depot_ids, "depot_ids")
    network = graph_of(
        dict(graph.nodes(data=True)),
        list(graph.edges(data=True)),
        directed=graph.is_directed(),
        crs=graph.graph.get("crs"),
        weight=weight,
    )
    places, ids = task_places + depot_places, task_names + depot_names
    return on_graph(network, places, ids, speed=_speed(speed)), task_names, depot_names


def grid_ground(
    blocked: object,
    tasks: object,
    depots: object,
    task_ids: Ids | None,
    depot_ids: Ids | None,
    resolution: object,
    origin: object,
    robot_radius: object,
    speed: object,
) -> Built:
    from .grid import Grid

    grid = Grid(
        blocked,
        resolution=units.parse_metres(resolution, "resolution"),
        origin=origin,
        robot_radius=units.parse_metres(robot_radius, "robot_radius"),
    )
    tasks, task_ids = _by_label(tasks, task_ids, "task")
    depots, depot_ids = _by_label(depots, depot_ids, "depot")
    task_rows, depot_rows = flat_positions(tasks, "tasks"), flat_positions(depots, "depots")
    task_names = ids_or_numbers(task_ids, "task_ids", len(task_rows))
    depot_names = ids_or_numbers(depot_ids, "depot_ids", len(depot_rows), "d")
    places, ids = np.concatenate([task_rows, depot_rows]), task_names + depot_names
    return grid.ground(places, ids, speed=_speed(speed)), task_names, depot_names


def beside_frames(
    options: Mapping[str, object],
    tasks: tuple[object, Ids | None],
    depots: tuple[object, Ids | None],
) -> dict[str, Any]:
    """Where places are given as a frame without ids, a series goes by that frame's labels."""
    given, of_tasks = dict(options), {one.name for one in each("task")}
    for name, values in options.items():
        frame, ids = tasks if name in of_tasks else depots
        if ids is None:
            given[name] = labels.beside(values, frame, name)
    return given


def _by_label(positions: object, ids: Ids | None, noun: str) -> tuple[object, Ids | None]:
    if ids is None:
        return positions, None
    names = as_ids(ids, f"{noun}_ids")
    return labels.in_order(positions, names, f"{noun}s"), names


def _speed(speed: object) -> float | None:
    return None if speed is None else units.parse_speed(speed)

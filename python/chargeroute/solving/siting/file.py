"""A table of depots that `--depots` reads back."""

from __future__ import annotations

import csv
import io
from collections.abc import Collection
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.files import PathLike, as_path
from ...base.options import each
from ...grounds.graph import OnGraph
from ...grounds.matrix import Matrix
from ...problem import Problem


def require_csv(path: PathLike) -> None:
    if as_path(path).suffix.lower() != ".csv":
        raise InputError(f"{path}: depots are written as .csv")


def depots_as_csv(problem: Problem, without: Collection[str] = ()) -> str:
    """`without` names recharge columns to leave out."""
    columns = {"id": problem.depots, **_whereabouts(problem)}
    if heights := problem.mission.elevations.keys() & set(problem.depots):
        elevations = problem.mission.elevations
        columns["elevation"] = [elevations[d] if d in heights else "" for d in problem.depots]
    for option in each("depot"):
        if option.name not in without and option.is_used(problem):
            unit = "m" if problem.unit == "m" and option.kind in ("time", "curve") else ""
            columns[option.name] = [_cell(one, unit) for one in getattr(problem, option.name)]
    text = io.StringIO()
    rows = zip(*columns.values(), strict=True)
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    return text.getvalue()


def _cell(value: Any, unit: str) -> str:
    if isinstance(value, np.bool_):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ",".join(f"{share}:{time}{unit}" for share, time in value)
    return "" if value is None or value == np.inf else f"{float(value)}{unit}"


def _whereabouts(problem: Problem) -> dict[str, Any]:
    ground = problem.base_ground
    places = range(len(problem.tasks), len(problem.tasks) + len(problem.depots))
    if isinstance(ground, OnGraph):
        return {"node": [ground.graph.ids[node] for node in ground.nodes[places]]}
    if isinstance(ground, Matrix):
        return {"at": [problem.ids[_first_alike(ground, place)] for place in places]}
    assert ground.positions is not None
    axes = ("lat", "lon") if ground.geographic else "xyz"
    return dict(zip(axes, ground.positions[places].T.tolist(), strict=False))


def _first_alike(matrix: Matrix, place: int) -> int:
    """The place whose row and column this one repeats, or else itself."""
    times = matrix.times
    return next(
        int(other)
        for other in np.flatnonzero(times[place] == 0)
        if (times[other] == times[place]).all() and (times[:, other] == times[:, place]).all()
    )

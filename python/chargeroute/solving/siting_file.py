"""A table of depots that `--depots` reads back."""

from __future__ import annotations

import csv
import io
from collections.abc import Collection
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.files import PathLike, as_path
from ..base.options import each
from ..grounds.graph import OnGraph
from ..grounds.matrix import Matrix
from ..problem import Problem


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
        name, unit = option.name, "m" if problem.unit == "m" and option.kind == "time" else ""
        if name not in without and (values := getattr(problem, name)).any():
            columns[name] = [f"{value}{unit}" for value in values.tolist()]
    text = io.StringIO()
    rows = zip(*columns.values(), strict=True)
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    return text.getvalue()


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

"""A table of depots that `--depots` reads back."""

from __future__ import annotations

import csv
import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .files import PathLike, write_whole
from .grounds.matrix import Matrix

if TYPE_CHECKING:
    from .siting import Siting


def require_csv(path: PathLike) -> None:
    if Path(path).suffix.lower() != ".csv":
        raise InputError(f"{path}: depots are written as .csv")


def save(siting: Siting, path: PathLike) -> None:
    require_csv(path)
    write_whole(path, as_csv(siting))


def as_csv(siting: Siting) -> str:
    problem = siting.problem
    columns = {"id": problem.depots, **_whereabouts(siting)}
    for name in ("recharge_time", "recharge_rate", "fee"):
        if len(set(values := getattr(problem, name).tolist())) > 1:
            columns[name] = values
    text = io.StringIO()
    rows = zip(*columns.values(), strict=True)
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    return text.getvalue()


def _whereabouts(siting: Siting) -> dict[str, Any]:
    problem, ground = siting.problem, siting.problem.base_ground
    places = range(len(problem.tasks), len(problem.tasks) + len(problem.depots))
    if isinstance(ground, Matrix) or ground.positions is None:
        return {"at": [siting.at.get(depot, depot) for depot in problem.depots]}
    axes = ("lat", "lon") if ground.geographic else "xyz"
    return dict(zip(axes, ground.positions[places].T.tolist(), strict=False))

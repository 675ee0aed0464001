"""Passes cut anew: where a robot broke off, and at the edge of a new zone.

The pieces that are not to be flown stay among those laid, so that the work is still covered.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import shapely
from shapely.ops import substring

from ...base import units
from ...base.arrays import Floats
from ...base.errors import warn_about
from ...base.ids import unused_id
from ...problem import Problem
from ...problem.changes import changed
from ...problem.covering import collapsed
from ...problem.passes.drawing import Atlas, Sheet
from ...problem.passes.passes import Pass

#: For a pass, the ids and paths of its pieces. Those with an @ in place of its id are not flown.
Pieces = Mapping[str, Mapping[str, Floats]]


def cut_at(problem: Problem, name: str, share: float, *, backward: bool) -> tuple[Floats, Floats]:
    """The first `share` of a pass as it is flown, and the rest. Both point as the pass does."""
    path = problem.passes.laid[name].path
    sheet = _sheet(problem, [path])
    line = shapely.LineString(sheet.spots(path, remember=True))
    cut = 1 - share if backward else share
    first, second = (
        _path(sheet, substring(line, *span, normalized=True)) for span in ((0, cut), (cut, 1))
    )
    return (second, first) if backward else (first, second)


def outside_zones(problem: Problem, names: Iterable[str]) -> Pieces:
    """The pieces of those passes that enter a zone or its margin."""
    paths = {name: problem.passes.laid[name].path for name in names}
    if not paths:
        return {}
    sheet, pieces, lost = _sheet(problem, list(paths.values())), {}, []
    taken = set(problem.passes.laid).union(problem.ids)
    shapely.prepare(sheet.margins)
    for name, path in paths.items():
        line = shapely.LineString(sheet.spots(path, remember=True))
        if not sheet.margins.intersects(line):
            continue
        own: dict[str, Floats] = {}
        inside = line.intersection(sheet.barred)
        for stem, parts in ((name, line.difference(sheet.barred)), (f"{name}@zone", inside)):
            for part in shapely.get_parts(shapely.line_merge(parts, directed=True)):
                if part.length > sheet.hair:
                    is_first = stem == name and name not in own
                    own[name if is_first else unused_id(stem, taken, list(own))] = _path(
                        sheet, part
                    )
        pieces[name] = own
        length = problem.passes.length_of[name] * inside.length / line.length
        lost.append(f"{units.show(length, 'm' if problem.unit else None)} of {name}")
    warn_about("stretches of passes in a blocked zone are left out", lost)
    return pieces


def recut(problem: Problem, pieces: Pieces) -> Problem:
    old, active = problem.passes, set(problem.passes.ids)
    laid, ids = {}, []
    for name, whole in old.laid.items():
        for piece, path in pieces.get(name, {name: whole.path}).items():
            laid[piece] = Pass(whole.feature, path)
            ids += [piece] * (name in active and not piece.startswith(f"{name}@"))
    features = problem._with(**collapsed(problem))
    return Problem(
        features.base_ground,
        ids=features.ids,
        tasks=features.tasks,
        depots=features.depots,
        unit=features.unit,
        passes=old._with(laid=laid, ids=tuple(ids)),
        **changed(features, {}, features.tasks, features.depots),
    )


def _sheet(problem: Problem, paths: list[Floats]) -> Sheet:
    return Atlas(problem.base_ground, paths, problem.passes.pattern.swath or 0).sheet(
        paths, "passes"
    )


def _path(sheet: Sheet, line: shapely.Geometry) -> Floats:
    return sheet.positions(np.asarray(shapely.get_coordinates(line)))

"""Whether the passes cover their lines and areas, measured apart from the code that laid them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from ..base.arrays import Floats
from ..base.errors import first_few
from ..problem import Problem
from ..problem.passes.drawing import COVERED, Atlas, Sheet, mended


def coverage_faults(problem: Problem) -> Iterator[str]:
    """Of all that were laid. That those among the tasks are flown is checked as for any task."""
    passes, swath = problem.passes, problem.passes.pattern.swath or 0
    assert problem.positions is not None
    for name, task, path in zip(passes.ids, passes.tasks, passes.paths, strict=True):
        if (problem.positions[task] != path[0]).any():
            yield f"pass {name} does not begin at its place"
    outlines = [outline for shape in passes.shapes.values() for outline in shape.outlines()]
    atlas = Atlas(problem.base_ground, outlines, swath)

    def own(features: Sequence[str]) -> dict[str, Floats]:
        ids = (one for feature in features for one in passes.of_feature.get(feature, ()))
        return {one: passes.laid[one].path for one in ids}

    if lined := [name for name, shape in passes.shapes.items() if shape.lines]:
        lines = [(name, line) for name in lined for line in passes.shapes[name].lines]
        paths = own(lined)
        sheet = atlas.sheet([*(line for _, line in lines), *paths.values()], "the lines")
        steps, owners = _steps(list(paths.values()), sheet)
        yield from _trespasses(list(paths), steps, owners, sheet, problem)
        wanted, of_line = _steps([line for _, line in lines], sheet)
        if bare := dict.fromkeys(lines[one][0] for one in of_line[_unflown(wanted, steps, sheet)]):
            yield f"lines with a stretch that no pass follows: {first_few(bare)}"
    for name, shape in passes.shapes.items():
        if shape.areas:
            paths = own([name])
            sheet = atlas.sheet([*shape.outlines(), *paths.values()], f"area {name}")
            field, (steps, owners) = mended(shape.areas, sheet)[0], _steps([*paths.values()], sheet)
            yield from _trespasses(list(paths), steps, owners, sheet, problem)
            lines_flown = shapely.linestrings(steps)
            seen = shapely.union_all(shapely.buffer(lines_flown, swath / 2, cap_style="square"))
            due = field.difference(sheet.barred)
            if (missed := due.difference(seen).area) > (1 - COVERED) * due.area:
                yield f"passes cover only {1 - missed / due.area:.2%} of area {name}"
            if passes.pattern.dose and not shape.lines:
                shapely.prepare(field)
                ids = np.array(list(paths))[owners[~shapely.covers(field, lines_flown)]]
                if len(ids):
                    yield f"passes that dose outside their field: {first_few(dict.fromkeys(ids))}"


def _steps(paths: Sequence[Floats], sheet: Sheet) -> tuple[Floats, Any]:
    """The tail and head of each straight step, and the number of its path."""
    spots = sheet.spots(np.concatenate([np.empty((0, 2)), *paths]))
    owners = np.repeat(np.arange(len(paths)), list(map(len, paths)))
    is_step = (owners[:-1] == owners[1:]) & (spots[:-1] != spots[1:]).any(axis=1)
    return np.stack([spots[:-1], spots[1:]], axis=1)[is_step], owners[1:][is_step]


def _trespasses(
    ids: Sequence[str], steps: Floats, owners: Any, sheet: Sheet, problem: Problem
) -> Iterator[str]:
    """Only of the passes that are still to be flown: a replan may have put a zone on the others."""
    if not sheet.margins.is_empty:
        shapely.prepare(inner := sheet.margins.buffer(-sheet.clearance, join_style="mitre"))
        inside = np.unique(owners[shapely.intersects(inner, shapely.linestrings(steps))])
        if names := [ids[at] for at in inside if ids[at] in problem.place_of]:
            yield f"passes in a keep-out zone or its margin: {first_few(names)}"


def _unflown(wanted: Floats, flown: Floats, sheet: Sheet) -> list[int]:
    """The wanted steps with a stretch, outside the zones, along which no step is flown."""
    near = 4 * sheet.hair
    tree = shapely.STRtree(shapely.linestrings(flown))
    own, other = tree.query(shapely.linestrings(wanted), "dwithin", near)
    tails, heads = (wanted[:, end] @ np.array([1, 1j]) for end in (0, 1))
    lengths = np.abs(heads - tails)
    # Each flown step as seen along the wanted one: so far ahead, and so far to the side.
    seen = (flown[other] @ np.array([1, 1j]) - tails[own, None]) / ((heads - tails) / lengths)[
        own, None
    ]
    ahead = np.clip(seen.real, 0, lengths[own, None])
    with np.errstate(all="ignore"):
        slopes = np.diff(seen.imag) / np.diff(seen.real)
        is_along = (np.abs(seen.imag + slopes * (ahead - seen.real)) <= near).all(axis=1)
    spans: list[list[list[float]]] = [[[length, length]] for length in lengths.tolist()]
    for step, span in zip(own[is_along].tolist(), np.sort(ahead[is_along]).tolist(), strict=True):
        spans[step].append(span)
    shapely.prepare(excused := sheet.barred.buffer(sheet.clearance + 2 * near))

    def is_bare(step: int) -> bool:
        reached = 0.0
        for start, end in sorted(spans[step]):
            if start > reached + 2 * near:
                shares = np.array([[reached], [start]]) / lengths[step]
                gap = wanted[step, 0] + shares * (wanted[step, 1] - wanted[step, 0])
                if not excused.covers(shapely.LineString(gap)):
                    return True
            reached = max(reached, end)
        return False

    return list(filter(is_bare, range(len(wanted))))

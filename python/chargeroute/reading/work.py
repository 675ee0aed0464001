"""Which of a file's lines and polygons are work to be flown."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.errors import counted
from ..base.input.file import File
from ..problem.passes.shapes import Shape, closed
from .places import Hints, Where


def chosen(file: File, shapes: Sequence[Shape], where: Where, hints: Hints) -> list[Shape | None]:
    """Of each feature, what the user asked to have flown. The rest gets a warning."""
    if hints.areas and not hints.lines and not any(shape.areas for shape in shapes):
        # People often draw an outline as a path.
        shapes = list(map(_as_outlines, shapes))
        outlines = [at for at, shape in zip(where, shapes, strict=True) if shape.areas]
        file.warn(
            "closed lines, taken as outlines of areas; to fly along them, give --lines", outlines
        )
    pairs = list(zip(where, shapes, strict=True))
    lines = [] if hints.lines else [at for at, shape in pairs if shape.lines]
    areas = [] if hints.areas else [at for at, shape in pairs if shape.areas]
    kept = [Shape(one.lines * hints.lines, one.areas * hints.areas) for one in shapes]
    if not any(map(any, kept)) and lines:
        raise file.error(
            f"has {counted(len(lines), 'line')} but no areas; to fly along them, give --lines"
        )
    if not any(map(any, kept)) and areas:
        advice = "to cover them, give --swath or --camera"
        raise file.error(f"has {counted(len(areas), 'polygon')} but no lines; {advice}")
    file.warn("lines that are left out without --lines", lines)
    file.warn("polygons that are left out without --swath or --camera", areas)
    return [one if any(one) else None for one in kept]


def _as_outlines(shape: Shape) -> Shape:
    if all(len(line) > 3 and (line[0] == line[-1]).all() for line in shape.lines):
        return Shape(areas=tuple((line,) for line in shape.lines))
    return shape


def moved(shape: Shape, move: Callable[[Floats], Floats]) -> Shape:
    return Shape(
        tuple(map(move, shape.lines)),
        tuple(tuple(closed(move(ring)) for ring in rings) for rings in shape.areas),
    )


def anchor(shape: Shape) -> Floats:
    """A corner that stands for it among the file's points. Not 0,0, which may mean "unknown"."""
    corners = shape.outlines()[0]
    return np.asarray(corners[corners.any(axis=1).argmax()])

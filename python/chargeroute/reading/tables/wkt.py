"""Positions from a table's column of well-known text."""

from __future__ import annotations

import math
import re
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats
from ...problem.passes.shapes import Shape, as_shape, from_wkt, require_shapely
from .. import work
from ..places import Hints
from .attributes import Attributes
from .cells import is_blank

_SRID = r"(?:SRID=\d+; ?)?"
_POINT = re.compile(
    rf"{_SRID}(?:MULTI)?POINT ?Z?M? ?(?:\( ?){{1,2}}([^\s,)]+) ([^\s,)]+)(?: [^\s,)]+){{0,2}}"
    r"(?: ?\)){1,2}",
    re.IGNORECASE,
)
_EMPTY = re.compile(rf"{_SRID}[A-Z ]+ EMPTY", re.IGNORECASE)
_SHAPE = re.compile(rf"{_SRID}(MULTI)?(LINESTRING|POLYGON)\s?Z?M?\s*\(", re.IGNORECASE)


def shapes(attributes: Attributes, hints: Hints) -> dict[int, Shape]:
    """The lines and areas to be flown, by row, with x first."""

    def parse(cell: str) -> Shape | None:
        if not _SHAPE.match(cell := cell.strip()):
            return None
        found = as_shape(from_wkt(cell), "it", geographic=False)
        assert isinstance(found, Shape)
        return found

    require_shapely()
    found = {row: one for row, one in enumerate(attributes.parsed("wkt", parse)) if one}
    where = [attributes.where[row] for row in found]
    chosen = work.chosen(attributes.file, list(found.values()), where, hints)
    return {row: one for row, one in zip(found, chosen, strict=True) if one}


def says_degrees(attributes: Attributes) -> bool:
    return any(cell[:10].upper() == "SRID=4326;" for cell in attributes.cells["wkt"])


def positions(attributes: Attributes, hints: Hints) -> tuple[Floats, NDArray[np.bool_]]:
    """The points, with NaN where a row has none, and which rows are lines or polygons."""
    file, where = attributes.file, attributes.where
    shapes = np.array([bool(_SHAPE.match(cell)) for cell in attributes.cells["wkt"]], bool)
    points = np.array(attributes.parsed("wkt", _point), float).reshape(-1, 2)
    if hints.wants_shapes:
        return points, shapes
    if shapes.any() and np.isnan(points).all():
        raise file.error("has lines or polygons, but no POINT (x y); give --lines, or --swath")
    file.warn(
        "for want of --lines or --swath, lines and polygons that give no tasks",
        list(compress(where, shapes)),
    )
    return points, shapes


def _point(cell: str) -> tuple[float, float]:
    text = " ".join(cell.split())
    if is_blank(text) or _SHAPE.match(text) or _EMPTY.fullmatch(text[:100]):
        return math.nan, math.nan
    try:
        if (point := _POINT.fullmatch(text)) and np.isfinite(
            pair := (float(point[1]), float(point[2]))
        ).all():
            return pair
    except ValueError:
        pass
    raise ValueError("is not POINT (x y); save other shapes as GeoJSON")

"""TSPLIB's .tsp, .atsp and .vrp files. Loads and windows count where they are asked for."""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.arrays import Floats
from ...base.input.file import File, quoted
from ..numbers import plain_number, plain_numbers
from ..places import Hints, Places
from . import rules
from .sections import (
    Part,
    Parts,
    amounts,
    dimension,
    listed,
    numbered,
    part_of,
    positive,
    split,
    unheeded,
    word_of,
)

_RULES = {  # Metric, rounding, and coordinates for each node.
    "EUC_2D": ("euclidean", "nearest", 2),
    "EUC_3D": ("euclidean", "nearest", 3),
    "CEIL_2D": ("euclidean", "up", 2),
    "CEIL_3D": ("euclidean", "up", 3),
    "FLOOR_2D": ("euclidean", "down", 2),
    "FLOOR_3D": ("euclidean", "down", 3),
    "EXACT_2D": ("euclidean", "none", 2),
    "MAN_2D": ("manhattan", "nearest", 2),
    "MAN_3D": ("manhattan", "nearest", 3),
    "MAX_2D": ("maximum", "nearest", 2),
    "MAX_3D": ("maximum", "nearest", 3),
    "ATT": ("att", "up", 2),
    "GEO": ("tsplib-geo", "next", 2),
}
_TRIANGLES = {  # Whether it is the lower triangle when read by rows, and has the diagonal.
    "UPPER_ROW": (False, False),
    "LOWER_COL": (False, False),
    "LOWER_ROW": (True, False),
    "UPPER_COL": (True, False),
    "UPPER_DIAG_ROW": (False, True),
    "LOWER_DIAG_COL": (False, True),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_DIAG_COL": (True, True),
}
_ALWAYS_HEEDED = {
    f"{name}_SECTION"
    for name in ("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEPOT", "SERVICE_TIME")
}
_FLAGS = {"DEMAND_SECTION": "--capacity file", "TIME_WINDOW_SECTION": "--windows file"}
_CHUNK = 1 << 20


def read_tsplib(file: File, hints: Hints) -> Places:
    parts = split(file)
    if "STATIONS_COORD_SECTION" in parts or {"ENERGY_CAPACITY", "STATIONS"} <= parts.keys():
        from .evrp import read_evrp

        return read_evrp(file, parts)
    if "TYPE" in parts and word_of(file, parts, "TYPE") in ("TOUR", "SOP", "HCP"):
        cause = f"TYPE {word_of(file, parts, 'TYPE')} is not read; give a TSP, ATSP or CVRP file"
        raise file.error(cause, parts["TYPE"].line)
    count = dimension(file, parts)
    rule = word_of(file, parts, "EDGE_WEIGHT_TYPE")
    if rule == "EXPLICIT":
        places = _from_matrix(file, parts, count)
    elif rule in _RULES:
        metric, rounding, width = _RULES[rule]
        ids, positions = numbered(file, part_of(file, parts, "NODE_COORD_SECTION"), count, width)
        if rule == "GEO":
            positions = _radians(positions)
        places = Places(file.name, ids, positions, metric=metric, rounding=rounding)
    else:
        cause = f"EDGE_WEIGHT_TYPE {quoted(rule)} is not one of {', '.join(_RULES)}, EXPLICIT"
        raise file.error(cause, parts["EDGE_WEIGHT_TYPE"].line)
    if "DEPOT_SECTION" in parts:
        places.depots = listed(file, parts["DEPOT_SECTION"], set(places.ids))
    _add_service(file, parts, places)
    heeded = _ALWAYS_HEEDED | _add_asked(file, parts, places, hints)
    flags = [flag for key, flag in _FLAGS.items() if key in parts and key not in heeded]
    without = f" without {' and '.join(flags)}" if flags else ""
    file.warn(f"rules that the plan will not obey{without}", unheeded(parts, heeded))
    return places


def _add_asked(file: File, parts: Parts, places: Places, hints: Hints) -> set[str]:
    """Add the loads and windows that the caller wants, and return the keywords that gave them."""
    heeded = set()
    if "capacity" in hints.asked and "CAPACITY" in parts:
        places.defaults["capacity"] = positive(file, parts, "CAPACITY")
    if "capacity" in places.defaults or ("load" in hints.asked and "DEMAND_SECTION" in parts):
        rules.add_each(places, "load", amounts(file, parts, "DEMAND_SECTION", places.ids)[:, 0])
        heeded |= {"CAPACITY", "DEMAND_SECTION"}
    if "windows" in hints.asked and "TIME_WINDOW_SECTION" in parts:
        rules.add_windows(file, places, amounts(file, parts, "TIME_WINDOW_SECTION", places.ids, 2))
        heeded.add("TIME_WINDOW_SECTION")
    return heeded


def _radians(degrees_and_minutes: Floats) -> Floats:
    degrees = np.trunc(degrees_and_minutes)
    # The published optima rest on TSPLIB's short value of pi.
    return np.asarray(3.141592 * (degrees + 5 * (degrees_and_minutes - degrees) / 3) / 180)


def _from_matrix(file: File, parts: Parts, count: int) -> Places:
    limits.MATRIX.enforce(count, file.name)
    layout = word_of(file, parts, "EDGE_WEIGHT_FORMAT")
    part = part_of(file, parts, "EDGE_WEIGHT_SECTION")
    if layout == "FULL_MATRIX":
        matrix = _weights(file, part, count * count).reshape(count, count)
    elif layout in _TRIANGLES:
        lower, diagonal = _TRIANGLES[layout]
        weights = _weights(file, part, count * (count + (1 if diagonal else -1)) // 2)
        given = np.tri(count, k=0 if diagonal else -1, dtype=bool)
        given = given if lower else given.T
        matrix = np.zeros((count, count))
        matrix[given] = matrix.T[given] = weights
    else:
        cause = f"EDGE_WEIGHT_FORMAT {quoted(layout)} is not FULL_MATRIX or {', '.join(_TRIANGLES)}"
        raise file.error(cause, parts["EDGE_WEIGHT_FORMAT"].line)
    np.fill_diagonal(matrix, 0)
    if (matrix < 0).any():
        origin, target = np.argwhere(matrix < 0)[0] + 1
        raise file.error(f"the time from node {origin} to node {target} is negative", part.line)
    ids, positions = [str(node + 1) for node in range(count)], None
    if drawn := parts.get("DISPLAY_DATA_SECTION") or parts.get("NODE_COORD_SECTION"):
        ids, positions = numbered(file, drawn, count, 2)
    return Places(file.name, ids, positions, matrix=matrix)


def _weights(file: File, part: Part, count: int) -> Floats:
    """Read in pieces: a list of all the words would be ten times the size of the matrix."""
    pieces, found, line = [], 0, part.line
    for piece in re.finditer(rf"(?s).{{1,{_CHUNK}}}\S*", part.text):
        values = plain_numbers(piece[0].split())
        if values is None:
            rows = Part(line, piece[0]).rows()
            values = np.array([plain_number(file, word, at) for at, row in rows for word in row])
        pieces.append(values)
        found += len(values)
        line += piece[0].count("\n")
        if found > count:
            raise file.error(f"more than the {count:,} weights that DIMENSION calls for", part.line)
    if found < count:
        raise file.error(f"only {found:,} of {count:,} weights; the file may be cut off", line)
    return np.concatenate(pieces) if pieces else np.zeros(0)


def _add_service(file: File, parts: Parts, places: Places) -> None:
    if part := parts.get("SERVICE_TIME_SECTION"):
        ids, times = numbered(file, part, len(places.ids), 1)
        if set(ids) != set(places.ids) or (times < 0).any():
            raise file.error("each node needs a service time of 0 or more", part.line)
        places.times["service"] = dict(zip(ids, times[:, 0].tolist(), strict=True))
    elif part := parts.get("SERVICE_TIME"):
        places.defaults["service"] = plain_number(file, part.text.strip(), part.line)

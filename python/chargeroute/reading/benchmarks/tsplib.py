"""TSPLIB's .tsp, .atsp and .vrp files. Loads and capacities play no part here."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...base import limits
from ...base.arrays import Floats
from ...base.input.file import File, quoted
from ..numbers import plain_number, plain_numbers
from ..places import Places, refuse_repeats
from .rows import Row, rows_from

_KEYWORD = re.compile(
    r"^[ \t]*(?:(?P<section>\w+_SECTION|EOF)\b[ \t]*:?|(?P<key>[A-Z]\w*)[ \t]*:(?P<value>.*))",
    re.MULTILINE | re.IGNORECASE,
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
_EXPECTED_SECTIONS = {"NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEPOT", "SERVICE_TIME"}
_UNHEEDED_KEYS = re.compile(r"\w*CAPACITY|DISTANCE|VEHICLES_MAX_\w+|ENERGY_CONSUMPTION")
_CHUNK = 1 << 20


@dataclass(frozen=True)
class _Part:
    """What follows a keyword, beginning on the keyword's own line."""

    line: int
    text: str

    def rows(self) -> list[Row]:
        return rows_from(self.line, self.text.split("\n"))


def read_tsplib(file: File) -> Places:
    parts = _split(file)
    if "TYPE" in parts and _word(file, parts, "TYPE") in ("TOUR", "SOP", "HCP"):
        cause = f"TYPE {_word(file, parts, 'TYPE')} is not read; give a TSP, ATSP or CVRP file"
        raise file.error(cause, parts["TYPE"].line)
    count = _dimension(file, parts)
    rule = _word(file, parts, "EDGE_WEIGHT_TYPE")
    if rule == "EXPLICIT":
        places = _from_matrix(file, parts, count)
    elif rule in _RULES:
        metric, rounding, width = _RULES[rule]
        ids, positions = _numbered(file, _part(file, parts, "NODE_COORD_SECTION"), count, width)
        if rule == "GEO":
            positions = _radians(positions)
        places = Places(file.name, ids, positions, metric=metric, rounding=rounding)
    else:
        cause = f"EDGE_WEIGHT_TYPE {quoted(rule)} is not one of {', '.join(_RULES)}, EXPLICIT"
        raise file.error(cause, parts["EDGE_WEIGHT_TYPE"].line)
    if "DEPOT_SECTION" in parts:
        places.depots = _depots(file, parts["DEPOT_SECTION"], set(places.ids))
    _add_service(file, parts, places)
    sections = {key.removesuffix("_SECTION") for key in parts if key.endswith("_SECTION")}
    ignored = sorted(f"{name}_SECTION" for name in sections - _EXPECTED_SECTIONS)
    file.warn(
        "rules that the plan will not obey", [*filter(_UNHEEDED_KEYS.fullmatch, parts), *ignored]
    )
    return places


def _split(file: File) -> dict[str, _Part]:
    text, parts = file.text, dict[str, _Part]()
    limits.LINES.enforce(text.count("\n"), file.name)
    line, counted = 1, 0
    keywords = _KEYWORD.finditer(text)
    keyword = next(keywords, None)
    while keyword and (key := (keyword["section"] or keyword["key"]).upper()) != "EOF":
        following = next(keywords, None)
        line += text.count("\n", counted, keyword.start())
        counted = keyword.start()
        if key in parts and key != "COMMENT":
            raise file.error(f"{key} is repeated from line {parts[key].line}", line)
        end = following.start() if following else len(text)
        body = text[keyword.end() : end] if keyword["section"] else keyword["value"]
        parts[key] = _Part(line, body)
        keyword = following
    return parts


def _part(file: File, parts: dict[str, _Part], key: str) -> _Part:
    if key not in parts:
        raise file.error(f"has no {key}; it may be cut off")
    return parts[key]


def _word(file: File, parts: dict[str, _Part], key: str) -> str:
    words = _part(file, parts, key).text.split()
    return words[0].upper() if words else ""


def _dimension(file: File, parts: dict[str, _Part]) -> int:
    word, line = _word(file, parts, "DIMENSION"), parts["DIMENSION"].line
    count = plain_number(file, word, line)
    if count < 1 or not count.is_integer():
        raise file.error(f"DIMENSION must be a whole number above 0, not {quoted(word)}", line)
    limits.POINTS.enforce(count, file.name)
    return int(count)


def _numbered(file: File, part: _Part, count: int, width: int) -> tuple[list[str], Floats]:
    """Rows of a node's number and `width` values."""
    stride = width + 1
    words = part.text.split(maxsplit=count * stride)
    if len(words) == count * stride:
        ids = words[::stride]
        with suppress(ValueError):
            values = np.loadtxt(part.text.split("\n"), comments=None, ndmin=2)
            if len(values) == len(set(ids)) == count and np.isfinite(values).all():
                return ids, values[:, 1:]
    # Something is amiss, and only a slow reading can name its line.
    rows = part.rows()
    for line, row in rows:
        if len(row) != stride:
            cause = f"expected a node's number and {width} values, not {quoted(' '.join(row))}"
            raise file.error(cause, line)
    table = [[plain_number(file, word, line) for word in row[1:]] for line, row in rows]
    ids = [row[0] for _, row in rows]
    refuse_repeats(file, ids, [line for line, _ in rows])
    if len(rows) != count:
        hint = "; the file may be cut off" if len(rows) < count else ""
        cause = f"the section has {len(rows):,} nodes, but DIMENSION is {count:,}{hint}"
        raise file.error(cause, rows[-1][0] if rows else part.line)
    return ids, np.array(table)


def _radians(degrees_and_minutes: Floats) -> Floats:
    degrees = np.trunc(degrees_and_minutes)
    # The published optima rest on TSPLIB's short value of pi.
    return np.asarray(3.141592 * (degrees + 5 * (degrees_and_minutes - degrees) / 3) / 180)


def _from_matrix(file: File, parts: dict[str, _Part], count: int) -> Places:
    limits.MATRIX.enforce(count, file.name)
    layout = _word(file, parts, "EDGE_WEIGHT_FORMAT")
    part = _part(file, parts, "EDGE_WEIGHT_SECTION")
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
        ids, positions = _numbered(file, drawn, count, 2)
    return Places(file.name, ids, positions, matrix=matrix)


def _weights(file: File, part: _Part, count: int) -> Floats:
    """Read in pieces: a list of all the words would be ten times the size of the matrix."""
    pieces, found, line = [], 0, part.line
    for piece in re.finditer(rf"(?s).{{1,{_CHUNK}}}\S*", part.text):
        values = plain_numbers(piece[0].split())
        if values is None:
            rows = _Part(line, piece[0]).rows()
            values = np.array([plain_number(file, word, at) for at, row in rows for word in row])
        pieces.append(values)
        found += len(values)
        line += piece[0].count("\n")
        if found > count:
            raise file.error(f"more than the {count:,} weights that DIMENSION calls for", part.line)
    if found < count:
        raise file.error(f"only {found:,} of {count:,} weights; the file may be cut off", line)
    return np.concatenate(pieces) if pieces else np.zeros(0)


def _depots(file: File, part: _Part, ids: set[str]) -> list[str]:
    depots: dict[str, None] = {}
    for line, row in part.rows():
        for word in row:
            if word == "-1":
                return list(depots)
            if word not in ids:
                raise file.error(f"depot {quoted(word)} is not one of the nodes", line)
            depots[word] = None
    return list(depots)


def _add_service(file: File, parts: dict[str, _Part], places: Places) -> None:
    if part := parts.get("SERVICE_TIME_SECTION"):
        ids, times = _numbered(file, part, len(places.ids), 1)
        if set(ids) != set(places.ids) or (times < 0).any():
            raise file.error("each node needs a service time of 0 or more", part.line)
        places.times["service"] = dict(zip(ids, times[:, 0].tolist(), strict=True))
    elif part := parts.get("SERVICE_TIME"):
        places.defaults["service"] = plain_number(file, part.text.strip(), part.line)

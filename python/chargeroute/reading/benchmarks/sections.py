"""The keywords and sections of TSPLIB's layout, which VRPLIB and .evrp files share."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...base import limits
from ...base.arrays import Floats
from ...base.input.file import File, quoted
from ..numbers import plain_number
from ..places import refuse_repeats
from .rows import Row, amount, rows_from

_KEYWORD = re.compile(
    r"^[ \t]*(?:(?P<section>\w+_SECTION|EOF)\b[ \t]*:?|(?P<key>[A-Z]\w*)[ \t]*:(?P<value>.*))",
    re.MULTILINE | re.IGNORECASE,
)
_RULE_KEYS = re.compile(r"\w*CAPACITY|DISTANCE|VEHICLES_MAX_\w+|ENERGY_CONSUMPTION|\w+_SECTION")


@dataclass(frozen=True)
class Part:
    """What follows a keyword, beginning on the keyword's own line."""

    line: int
    text: str

    def rows(self) -> list[Row]:
        return rows_from(self.line, self.text.split("\n"))


Parts = dict[str, Part]


def split(file: File) -> Parts:
    text, parts = file.text, Parts()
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
        parts[key] = Part(line, body)
        keyword = following
    return parts


def part_of(file: File, parts: Parts, key: str) -> Part:
    if key not in parts:
        raise file.error(f"has no {key}; it may be cut off")
    return parts[key]


def word_of(file: File, parts: Parts, key: str) -> str:
    words = part_of(file, parts, key).text.split()
    return words[0].upper() if words else ""


def dimension(file: File, parts: Parts) -> int:
    word, line = word_of(file, parts, "DIMENSION"), parts["DIMENSION"].line
    count = plain_number(file, word, line)
    if count < 1 or not count.is_integer():
        raise file.error(f"DIMENSION must be a whole number above 0, not {quoted(word)}", line)
    limits.POINTS.enforce(count, file.name)
    return int(count)


def numbered(file: File, part: Part, count: int, width: int) -> tuple[list[str], Floats]:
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


def listed(file: File, part: Part, ids: set[str], noun: str = "depot") -> list[str]:
    """The nodes of a section that may end with -1."""
    nodes: dict[str, None] = {}
    for line, row in part.rows():
        for word in row:
            if word == "-1":
                return list(nodes)
            if word not in ids:
                raise file.error(f"{noun} {quoted(word)} is not one of the nodes", line)
            nodes[word] = None
    return list(nodes)


def positive(file: File, parts: Parts, key: str) -> float:
    """The one number that follows a keyword."""
    part = part_of(file, parts, key)
    return amount(file, part.text.strip(), part.line, key, may_be_zero=False)


def amounts(file: File, parts: Parts, key: str, ids: list[str], width: int = 1) -> Floats:
    """From a section with a row for each of these nodes, their amounts in the order of `ids`."""
    part = part_of(file, parts, key)
    named, values = numbered(file, part, len(ids), width)
    row_of = {one: row for row, one in enumerate(named)}
    if missing := [one for one in ids if one not in row_of]:
        raise file.error(f"{key} has no row for node {quoted(missing[0])}", part.line)
    if len(negative := np.flatnonzero((values < 0).any(axis=1))):
        line, words = part.rows()[negative[0]]
        raise file.error(f"{key} needs 0 or more for each node, not {' '.join(words[1:])}", line)
    return values[[row_of[one] for one in ids]]


def unheeded(parts: Parts, heeded: set[str]) -> list[str]:
    """The keywords that state a rule, and are not among these."""
    return [key for key in parts if _RULE_KEYS.fullmatch(key) and key not in heeded]

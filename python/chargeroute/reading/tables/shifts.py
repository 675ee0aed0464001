"""Rows of a table that have more or fewer cells than its header."""

from __future__ import annotations

import re

from ...base.input.file import File
from .cells import is_blank
from .sheets import Row

_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_SAMPLED = 50


class Widths:
    """Cells may be left off the end of a row. One lost or split further in shifts the rest."""

    def __init__(self, file: File, width: int) -> None:
        self._file, self._width = file, width
        self._full: list[list[str]] = []
        self._uneven: list[Row] = []

    def note(self, line: int, row: list[str]) -> None:
        file, width = self._file, self._width
        if len(row) == width:
            if len(self._full) < _SAMPLED:
                self._full.append(row)
            return
        if any(row[width:]):
            raise file.error(
                f"has {len(row)} cells, but the header has {width}; "
                "a value that holds the separator, such as a decimal comma, needs quotes",
                line,
            )
        if 1 < len(row) < width and line == len(file.lines):
            raise file.error(f"has only {len(row)} of {width} cells; the file may be cut off", line)
        if len(row) > 1:
            self._uneven.append((line, row))

    def warn(self, *, spaced: bool) -> None:
        if self._uneven and not self._full and spaced:
            self._file.warn(
                "no row has as many cells as the header has words, so the last columns are taken "
                "as empty; if a title has two words, put it in quotes or line the columns up"
            )
        kinds = [set(map(_kind, cells)) - {"blank"} for cells in zip(*self._full, strict=True)]
        self._file.warn(
            "rows whose cells look shifted, as by a lost cell or an unquoted separator",
            [line for line, row in self._uneven if kinds and _looks_shifted(row, kinds)],
        )


def _kind(cell: str) -> str:
    return "blank" if is_blank(cell) else "number" if _NUMBER.fullmatch(cell) else "text"


def _looks_shifted(row: list[str], kinds: list[set[str]]) -> bool:
    """`kinds` has, for each column, what the rows of the right width hold there."""
    if len(row) > len(kinds) and not kinds[-1] and _kind(row[len(kinds) - 1]) != "blank":
        return True
    pairs = zip(map(_kind, row), kinds, strict=False)
    return any(own != "blank" and usual and own not in usual for own, usual in pairs)

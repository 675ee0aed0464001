"""Rows written out for people: in columns on a terminal, or as CSV for a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Container, Iterable, Sequence
from unicodedata import category, east_asian_width

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")


def aligned(rows: Sequence[Sequence[str]], left: Container[int]) -> list[str]:
    """A line for each row. The columns in `left` keep to the left, and the others to the right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            _padded(cell, width, left=column in left)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _padded(cell: str, width: int, *, left: bool) -> str:
    padding = " " * (width - _width(cell))
    return cell + padding if left else padding + cell


def _width(text: str) -> int:
    """In a terminal, a Chinese character takes two columns and a combining mark none."""
    return sum((east_asian_width(c) in ("W", "F")) + (category(c) != "Mn") for c in text)


def spreadsheet(rows: Iterable[Iterable[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream).writerows(
        [_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = stream.getvalue()
    # Without a byte-order mark, Excel takes anything beyond ASCII for the local code page.
    return text if text.isascii() else "\ufeff" + text


def _inert(cell: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    cell = cell.replace("\0", "\ufffd")
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell

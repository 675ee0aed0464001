"""Telling a plain-text mission from a table, without loading what reads one."""

from __future__ import annotations

import re

from ...base.input.file import File

HEADER = re.compile(r"QGC\s+WPL\s+(\d+)", re.IGNORECASE)
_ROW = re.compile(r"^\d+\t[01]\t\d{1,2}\t\d+(\t[-+.\deE]+){7}\t[01][ \t]*$", re.MULTILINE)


def is_wpl(file: File) -> bool:
    return any(HEADER.match(line.strip()) for line in file.text[:2000].split("\n"))


def refuse_headless(file: File) -> None:
    """Rows cut out of a mission: the first may or may not be home, so do not guess."""
    if _ROW.search(file.text, 0, 2000):
        raise file.error(
            "has the rows of a mission but no header. Make the first line `QGC WPL 110`, put the "
            "home position in the first row, and remove every line that is not a row",
            1,
        )

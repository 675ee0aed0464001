"""A matrix as delimited text, with or without names along its top and its left side."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator
from itertools import chain, dropwhile, islice, takewhile
from operator import not_

import numpy as np

from ...base import limits
from ...base.arrays import Floats
from ...base.input.file import File, quoted
from ..numbers import Notation, plain_numbers
from ..places import refuse_repeats
from ..tables.sheets import Row, delimited, is_total

_NO_LEG = frozenset(("", "-", "∞", "inf", "infinity", "null", "none", "na", "n/a", "#n/a", "nan"))
_ROWS_SAMPLED = 50


def read_delimited(file: File, decimal: str | None) -> tuple[Floats, tuple[str, ...] | None]:
    """The times, and the ids if there are any."""
    lines = [line for line in islice(file.lines, 1000) if line.strip()][:_ROWS_SAMPLED]
    sheets = delimited(file)
    splitting = (
        one for one in sheets if 2 * sum(str(one.delimiter) in at for at in lines) > len(lines)
    )
    sheet = next(splitting, sheets[0])

    def all_rows() -> Iterator[Row]:
        return dropwhile(
            _is_title, (row for row in sheet.rows() if not _is_comment(row, sheet.delimiter))
        )

    # Cells as text are large, so the rows are read again rather than kept.
    count, width = _extent(file, all_rows())

    def rows() -> Iterator[Row]:
        return ((line, cells[:width]) for line, cells in islice(all_rows(), count))

    sample = [cells for _, cells in islice(rows(), _ROWS_SAMPLED)]
    has_top, has_side = _find_names(file, sample, count, width)
    size = count - has_top
    limits.MATRIX.enforce(size, file.name)
    if width > size + has_side or (has_top and width < size + has_side):
        raise file.error(f"the matrix must be square, not {size} rows of {width - has_side}")

    numbers = chain.from_iterable(cells[has_side:] for cells in sample[has_top:])
    notation = Notation.of(numbers, decimal, sheet.delimiter == ";")
    times, side, where = [], [], []
    for line, cells in islice(rows(), has_top, None):
        if len(cells) < size + has_side:
            cause = f"has {len(cells) - has_side} entries, but a square needs {size}"
            raise file.error(cause, line)
        times.append(_times(file, cells[has_side : has_side + size], notation, line))
        side.append(cells[0])
        where.append(line)
    top = [name for name in sample[0][has_side:] if name]
    if has_side and len(top) < size:
        top = [name for name in sample[0] if name]  # As R writes it, with no corner cell.
    ids = side if has_side else top
    if not has_top and not has_side:
        return np.array(times), None
    if len(ids) != size or not all(ids):
        raise file.error("a row or a column has no name")
    refuse_repeats(file, ids, where)
    if not has_top:
        return np.array(times), tuple(ids)
    return np.array(times)[:, _columns(file, top, ids)], tuple(ids)


def _extent(file: File, rows: Iterator[Row]) -> tuple[int, int]:
    """How many rows and columns there are, less a last one of totals or of remarks."""
    top: list[str] = []
    side, width, last_line = [], 0, 0
    for line, cells in rows:
        top, last_line = top or cells, line
        side.append(cells[0])
        limits.MATRIX.enforce(len(side) - 2, file.name)
        width = max(width, len(cells) - sum(1 for _ in takewhile(not_, reversed(cells))))
    if not side:
        raise file.error("holds no matrix")
    # A place that is called Total has both a row and a column.
    last_row, last_column = side[-1], "".join(top[width - 1 : width])
    row_is_extra = is_total(last_row) and _folded(last_row) not in map(_folded, top)
    count = len(side) - row_is_extra
    names = set(map(_folded, side[1:count]))
    column_is_extra = _is_word(last_column) and names == set(map(_folded, top[1 : width - 1]))
    if names and column_is_extra and _folded(last_column) not in names:
        file.warn(f"the column {quoted(last_column)} has no row of that name, and is left out")
        width -= 1
    if row_is_extra and count >= width - 1:
        file.warn("rows of totals, left out", [last_line])
        return count, width
    return len(side), width


def _columns(file: File, top: list[str], ids: list[str]) -> list[int]:
    """Each id's column. Letter case counts only where it tells two ids apart."""
    wanted = ids
    if len(set(map(_folded, ids))) == len(ids):
        top, wanted = list(map(_folded, top)), list(map(_folded, ids))
    column_of = {name: column for column, name in enumerate(top)}
    for name, key in zip(ids, wanted, strict=True):
        if key not in column_of:
            raise file.error(f"the row {quoted(name)} has no column of the same name")
    return [column_of[key] for key in wanted]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _is_comment(row: Row, delimiter: str | None) -> bool:
    return row[1][0].startswith(("# ", "sep=")) or (delimiter == " " and row[1][0] == "#")


def _is_title(row: Row) -> bool:
    return _is_word(row[1][0]) and not any(row[1][1:])


def _is_word(cell: str) -> bool:
    try:
        Notation("decimal", "decimal").number(cell)
    except ValueError:
        return cell.lower() not in _NO_LEG
    return False


def _find_names(file: File, sample: list[list[str]], count: int, width: int) -> tuple[bool, bool]:
    """Whether the first row holds names, and whether the first column does."""
    corner, top = sample[0][0], sample[0][1:]
    side = [cells[0] for cells in sample[1:]]
    has_top, has_side = any(map(_is_word, top)), any(map(_is_word, side))
    if corner.lower() == "id" and has_top:
        return True, True
    if (has_top or has_side) and (_is_word(corner) or corner.lower() in _NO_LEG):
        return has_top, has_side
    if _is_word(corner):
        return True, True
    diagonal = [cells[row] for row, cells in enumerate(sample) if 0 < row < len(cells)]
    if not corner and any(diagonal):
        return True, True
    if not corner and side and all(side) and side == top[: len(side)]:
        raise file.error(
            "its first row and column may be ids or times: write 'id' in the first cell if they "
            "are ids, and 0 if not"
        )
    # Numbers are names only if they count up, as those that pandas writes do.
    counts_up = ([str(first + step) for step in range(width)] for first in (0, 1))
    return count == width + 1 and sample[0][:width] in counts_up, False


def _times(file: File, cells: list[str], notation: Notation, line: int) -> Floats:
    if notation.point == "decimal" and (times := plain_numbers(cells)) is not None:
        return times
    numbers = []
    for cell in cells:
        try:
            numbers.append(math.inf if cell.lower() in _NO_LEG else notation.number(cell))
        except ValueError as fault:
            raise file.error(f"{quoted(cell)} {fault}", line) from None
    return np.array(numbers)

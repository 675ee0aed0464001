"""Rows of text from delimited files, workbooks and JSON records."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NamedTuple

from ...base import limits
from ...base.errors import InputError, import_optional
from ...base.input.file import File
from ..places import Hints

Row = tuple[int, list[str]]
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t,;]*', re.IGNORECASE)
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt", "totaal", "totale"}


class Sheet(NamedTuple):
    """One way to see a file as rows: a workbook's sheet, or text split at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    """Those that are not empty, each with its line."""
    title: str | None = None
    delimiter: str | None = None
    of_records: bool = False


def is_total(label: str) -> bool:
    return label.casefold().rstrip(":") in _TOTALS


def delimited(file: File) -> list[Sheet]:
    text = file.text
    limits.VALUES.enforce(max(map(text.count, "\t;,|")), file.name)
    stated = _SEPARATOR_LINE.fullmatch(file.lines[0])
    delimiters = stated[1] if stated and stated[1] != '"' else "\t;,| "
    return [Sheet(partial(_split, file, mark), delimiter=mark) for mark in delimiters]


def _split(file: File, delimiter: str) -> Iterator[Row]:
    lines: Iterable[str] = file.lines
    if delimiter == " ":
        limits.VALUES.enforce(file.text.count(" "), file.name)
        lines = (line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines)
    # One line more, which shows up in a cell whose quote is never closed.
    ended = (f"{line}\n" for part in (lines, ["\x1e"]) for line in part)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    line, last = 1, len(file.lines)
    try:
        for cells in reader:
            if reader.line_num > last >= line:
                raise file.error("a quote is never closed; the file may be cut off", line)
            limits.COLUMNS.enforce(len(cells), file.name)
            if any(cells := list(map(str.strip, cells))):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise file.error("a cell is too long; a quote may be left open", line) from None


def records(rows: list[dict[str, Any]], file: File) -> list[Sheet]:
    """A JSON list of objects. Its "lines" count the objects."""
    titles = list(dict.fromkeys(title for row in rows for title in row))
    limits.COLUMNS.enforce(len(titles), file.name)
    limits.VALUES.enforce(len(titles) * len(rows), file.name)

    def read() -> Iterator[Row]:
        yield 0, titles
        for number, row in enumerate(rows, 1):
            yield number, [cell_text(row.get(title)) for title in titles]

    return [Sheet(read, of_records=True)]


def of_columns(columns: Sequence[tuple[str, Sequence[object]]]) -> list[Sheet]:
    """A data frame's titles, each with its cells. Its "lines" count the rows."""

    def read() -> Iterator[Row]:
        yield 0, [title.strip() for title, _ in columns]
        for number, values in enumerate(zip(*(cells for _, cells in columns), strict=True), 1):
            if any(row := list(map(cell_text, values))):
                yield number, row

    return [Sheet(read, of_records=True)]


def cell_text(value: object) -> str:
    """A typed value as text that reads the same in any notation."""
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        return Number(repr(value))
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():e}s"
    if isinstance(value, list):
        return Listed(value)
    return "" if value is None or isinstance(value, dict) else str(value).strip()


class Listed(str):
    """A list, which is blank to all but the rules that take one, such as a task's needs."""

    joined: str

    def __new__(cls, items: list[Any]) -> Listed:
        blank = super().__new__(cls)
        texts = (
            ":".join(map(str, one)) if isinstance(one, list) else cell_text(one) for one in items
        )
        blank.joined = ",".join(texts)
        return blank


class Number(str):
    """Text that was a number in its file, so that its point is a decimal point."""

    __slots__ = ()


def workbook(file: File, hints: Hints) -> list[Sheet]:
    openpyxl = import_optional("openpyxl", "tables", "reading a workbook")
    _inspect(file)
    with _reporting_damage(file), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # About styles that it skips.
        book = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
    pages = [page for page in book.worksheets if page.sheet_state == "visible"]
    if hints.sheet is not None:
        named = [
            page for page in book.worksheets if page.title.casefold() == hints.sheet.casefold()
        ]
        if named:
            hints.used.add("sheet")
            pages = named
        elif not hints.secondary:
            raise file.error(f"has no sheet {hints.sheet!r}, only {', '.join(book.sheetnames)}")
    return [Sheet(partial(_cells, file, page), title=page.title) for page in pages]


def _inspect(file: File) -> None:
    """Hold a workbook's parts to the rules for XML, which openpyxl does not."""
    import zipfile
    from xml.parsers import expat

    elements = depth = 0

    def start(*_: object) -> None:
        nonlocal elements, depth
        elements, depth = elements + 1, depth + 1
        limits.NESTING.enforce(depth, file.name)
        limits.XML_ELEMENTS.enforce(elements, file.name)

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*_: object) -> None:
        raise file.error("a workbook with a DOCTYPE is not read; save it again as .xlsx or CSV")

    with _reporting_damage(file), zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        for member in archive.infolist():
            parser, depth = expat.ParserCreate(), 0
            parser.StartElementHandler, parser.EndElementHandler = start, end
            parser.StartDoctypeDeclHandler = refuse
            # What is no XML is a picture, or a fault that openpyxl will meet if it matters.
            with suppress(expat.ExpatError), archive.open(member) as stream:
                parser.ParseFile(stream)


def _cells(file: File, page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # Many programs state them wrongly.
    cells = 0
    with _reporting_damage(file):
        for line, values in enumerate(page.iter_rows(values_only=True), 1):
            cells += len(values)
            limits.VALUES.enforce(cells, file.name)
            limits.COLUMNS.enforce(len(values), file.name)
            limits.LINES.enforce(line, file.name)
            if any(row := [cell_text(value) for value in values]):
                yield line, row


@contextmanager
def _reporting_damage(file: File) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as fault:  # A damaged workbook can raise nearly anything.
        cause = f"the workbook is damaged ({fault}); save it again as .xlsx or CSV"
        raise file.error(cause) from None

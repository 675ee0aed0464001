"""A table's cells or features' properties, read as numbers and angles."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TypeVar

import numpy as np

from ...base.arrays import Floats
from ...base.columns import METRES, RADIANS, SECONDS, Column
from ...base.input.file import File, quoted
from ...base.options import COLUMNS
from ..numbers import Notation, degrees, plain_numbers
from ..places import Where
from .sheets import Number

T = TypeVar("T")

_BLANKS = {
    "",
    "-",
    "--",
    "\u2013",
    "\u2014",
    "?",
    "na",
    "n/a",
    "#n/a",
    "n.a.",
    "null",
    "none",
    "\\n",
}
_UNITS: dict[str, Mapping[str, float]] = {
    **{option.name: SECONDS if option.kind == "time" else {} for option in COLUMNS},
    **dict.fromkeys(["altitude", "elevation", "radius"], METRES),
    "yaw": RADIANS,
    **{role: {} for role in ("x", "y", "z")},
}
_WITH_UNIT = re.compile(r"(.*[\d.])\s?([a-z]+)\.?")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d):([0-5]\d(?:\.\d+)?)")


def is_blank(cell: str) -> bool:
    return cell.casefold() in _BLANKS


@dataclass(frozen=True)
class Cells:
    """For each role that the file has, its column and one cell for each point."""

    file: File
    where: Where
    columns: Mapping[str, Column]
    cells: Mapping[str, list[str]]
    decimal: str | None = None
    semicolons: bool = False

    def parsed(self, role: str, parse: Callable[[str], T]) -> list[T]:
        values: list[T] = []
        try:
            for cell in self.cells[role]:
                values.append(parse(cell))
        except ValueError as fault:
            cause = f"{self.columns[role].title} {quoted(self.cells[role][len(values)])} {fault}"
            if role not in ("lat", "lon", "x", "y") and not self.columns[role].chosen:
                cause += f" (to ignore the column, give --columns {role}=)"
            raise self.file.error(cause, self.where[len(values)]) from None
        return values

    def angles(self, role: str, hemispheres: str) -> Floats:
        if (plain := self._plain(role)) is not None:
            return plain
        return np.array(
            self.parsed(
                role, lambda cell: math.nan if is_blank(cell) else degrees(cell, hemispheres)
            )
        )

    def numbers(self, role: str) -> Floats:
        """In seconds or metres where the title or the cell has a unit. NaN for a blank."""
        units = _UNITS[role]
        scale = units.get(self.columns[role].qualifier(units) or "", 1.0)
        if (
            role not in ("x", "y", "z")
            and not self.columns[role].chosen
            and self._holds_words(role)
        ):
            self.file.warn(f"{quoted(self.columns[role].title)} holds no numbers, and is ignored")
            return np.full(len(self.where), np.nan)
        if self._notation.point == "decimal" and (plain := self._plain(role)) is not None:
            return plain * scale

        def parse(cell: str) -> float:
            if is_blank(cell):
                return math.nan
            if isinstance(cell, Number):
                return Notation().number(cell) * scale
            if units is SECONDS and (clock := _CLOCK.fullmatch(cell)):
                return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
            if units is SECONDS and ":" in cell:
                raise ValueError("may be hours or minutes; write it as 0:05:00 or 5min")
            with_unit = _WITH_UNIT.fullmatch(
                " ".join(cell[:100].lower().replace("°", "deg").split())
            )
            if with_unit and with_unit[2] in units:
                return self._notation.number(with_unit[1]) * units[with_unit[2]]
            return self._notation.number(cell) * scale

        return np.array(self.parsed(role, parse), float)

    def _holds_words(self, role: str) -> bool:
        """As a column "service" may, with "weekly", or "fee" with "no"."""
        filled = [cell for cell in set(self.cells[role]) if not is_blank(cell)]
        return bool(filled) and not any(
            re.match(r"\W*(\d|nan$|inf$)", cell, re.I) for cell in filled
        )

    def _plain(self, role: str) -> Floats | None:
        """The quick way, for a column that a program wrote."""
        cells = self.cells[role]
        return None if "_" in "".join(cells) else plain_numbers(cells)

    @cached_property
    def _notation(self) -> Notation:
        return self.notation_beside([])

    def notation_beside(self, others: list[str]) -> Notation:
        """That of the file's numbers, and of some more cells."""
        numeric = [cells for role, cells in self.cells.items() if role in (*_UNITS, "lat", "lon")]
        numeric.append(others)
        texts = ("\n".join(cells) for cells in numeric)
        has_marks = any("," in text or re.search(r"\.\d+\.", text) for text in texts)
        if not self.decimal and not has_marks:
            return Notation()
        written = (cell for cell in chain(*numeric) if not isinstance(cell, Number))
        return Notation.of(written, self.decimal, self.semicolons)

"""A column that states a rule, such as a load or a deadline, as values that options take."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...base import units
from ...base.columns import SECONDS, key
from ...base.errors import InputError
from ...base.input.file import quoted
from ...base.options import Option
from ...problem.parsers import NO
from ..numbers import Notation
from ..places import RuleColumn
from .cells import is_blank
from .sheets import Number

_UNITS_IN_TITLES = {
    "time": SECONDS,
    "moment": SECONDS,
    "load": units.sizes("L") | units.sizes("kg"),
    "charging": units.sizes("W"),
}
_NUMBER_AND_UNIT = re.compile(r"([-+.,\d][\d.,\s'’]*(?:e[-+]?\d+)?)\s*([a-z]*)\.?", re.I)
_DURATION = re.compile(r"(\d{1,4}):([0-5]\d):([0-5]\d)")
# Between a window's two ends. A hyphen within a date, or before a zone, is none.
_UNTIL = (r"\s+(?:to|until|bis|[-–—/])\s+", r"\s*(?:[–—,;]|\.\.)\s*", "/", "-")


@dataclass
class RuleCells:
    stated: RuleColumn

    def says_something(self) -> bool:
        """Whether it holds more than blanks, zeros and noes. Of a depot's powers, a no tells."""
        filled = {key(cell) for cell in set(self.stated.cells) if not _is_empty(cell)}
        if self.stated.rule in ("recharges", "refills"):
            return not filled <= {"yes", "true", "y", "x", "1"}
        return any(cell.strip("0") not in {"", *NO} for cell in filled)

    def filled(self, among: Container[str]) -> Iterator[tuple[str, str, int | str]]:
        """The id, the cell and the line of each point that has something there."""
        rows = zip(self.stated.ids, self.stated.cells, self.stated.where, strict=True)
        return (row for row in rows if row[0] in among and not _is_empty(row[1]))

    def values(
        self,
        option: Option,
        among: Container[str],
        check: Callable[[Any], object],
        end: int | None = None,
    ) -> dict[str, Any]:
        """By id. `check` refuses a value. `end` picks one of a window's two."""
        known: dict[tuple[str, type], Any] = {}
        by_id = {}
        for one, cell, line in self.filled(among):
            if (cell, type(cell)) not in known:
                try:
                    text = cell if end is None else _ends(cell)[end]
                    value = known[cell, type(cell)] = self.value(text, option) if text else None
                    check(value)
                except ValueError as fault:
                    named = isinstance(fault, InputError)
                    cause = str(fault) if named else f"{self.title} {quoted(cell)} {fault}"
                    raise self.stated.file.error(cause, line) from None
            if (value := known[cell, type(cell)]) is not None:
                by_id[one] = value
        return by_id

    @property
    def title(self) -> str:
        return self.stated.column.title

    def value(self, cell: str, option: Option) -> float | str:
        """A bare number, or text with a unit of the cell's or else of the title's."""
        if option.kind in ("names", "curve", "answer"):
            return str(cell)
        if option.kind == "time" and (found := _DURATION.fullmatch(cell)):
            return "{}h{}min{}s".format(*found.groups())
        if len(cell) > 100 or not (found := _NUMBER_AND_UNIT.fullmatch(cell)):
            return str(cell)
        if found[2].lower() in ("am", "pm") or re.search(r"\.\d+\.\d{4}\b", cell):
            return str(cell)
        is_exact = isinstance(cell, Number) or "e" in found[1].lower()
        number = (Notation() if is_exact else self._notation).number(found[1])
        unit = found[2] or self.stated.column.qualifier(_UNITS_IN_TITLES.get(option.kind, {}))
        return f"{number!r}{unit}" if unit else number

    @cached_property
    def _notation(self) -> Notation:
        return self.stated.notation()


def _is_empty(cell: str) -> bool:
    return is_blank(cell) or cell.casefold() in ("nan", "nat")


def _ends(cell: str) -> list[str]:
    for until in _UNTIL:
        if len(ends := re.split(until, cell[:200].strip("[]() "), flags=re.I)) == 2:
            return _with_both_halves(*map(str.strip, ends))
    raise ValueError("is not a window such as 8:30-10:00")


def _with_both_halves(first: str, last: str) -> list[str]:
    """In "1:00-3:00 pm" the pm may be meant for both, which only the writer knows."""
    has_half = [bool(re.search(r"[ap]\.?m\.?$", end, re.I)) for end in (first, last)]
    if first and last and has_half[0] != has_half[1]:
        raise ValueError("has am or pm at one end only; write it at both, as in 1 pm-3 pm")
    return [first, last]

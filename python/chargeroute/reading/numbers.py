"""Numbers as people write them: decimal commas, grouped digits, degrees and minutes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.input.file import File, quoted

_PLAIN = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SPACED = re.compile(r"[-+]?\d{1,3}([\s'\u2019]\d{3})+([.,]\d*)?")
_DIGITS = re.compile(r"[-+]?[\d.,]+")
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = (
    rf"(?P<before>[NSEWO])?\s*(?P<sign>[-+])?\s*(?P<degrees>{_PART})"
    rf"(?:[\s°º˚*:D-]+(?:EG\s*)?(?P<minutes>{_PART})"
    rf"(?:[\s'\u2032\u2019\u00b4:M-]+(?P<seconds>{_PART}))?)?"
    r"[\s°º˚'\"\u2032\u2033\u2019\u201d\u00b4]*(?P<after>[NSEWO])?"
)
_PAIR_SEPARATORS = (";", r",\s", ",", r"(?<=[NSns])\s+(?=[-\d])", r"\s+(?=[EWew])", r"\s+")
_LONGEST = 100
# Minus signs and dashes, and the full-width forms of East Asian keyboards.
_TO_ASCII = {0x2212: "-", 0x2013: "-"} | {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}


def plain_number(file: File, value: object, line: int | str | None) -> float:
    """A finite number from a format that programs write."""
    try:
        if isinstance(value, int | float | str) and not isinstance(value, bool):
            number = float(value)
            if math.isfinite(number):
                return number
    except (ValueError, OverflowError):
        pass
    raise file.error(f"{quoted(value)} is not a finite number", line)


def plain_numbers(words: Sequence[str]) -> Floats | None:
    """The quick way for many. None if any is not a finite number."""
    try:
        values = np.fromiter(map(float, words), float, len(words))
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def optional_number(file: File, value: object, line: int | str) -> float | None:
    """As `plain_number`, with None for null and NaN."""
    is_nan = isinstance(value, float | str) and str(value).lower().lstrip("+-") == "nan"
    return None if value is None or is_nan else plain_number(file, value, line)


def whole_number(file: File, value: object, line: int | str) -> int:
    number = plain_number(file, value, line)
    if not 0 <= number < 1e9 or not number.is_integer():
        raise file.error(f"{quoted(value)} is not a whole number in range", line)
    return int(number)


def _tidy(text: str) -> str:
    if len(text) > _LONGEST:
        raise ValueError("is not a number")
    return text.translate(_TO_ASCII).strip().lstrip("'")


class Notation(NamedTuple):
    """What a lone point or comma before three digits means: "decimal", "group", or unknown."""

    point: str | None = "decimal"
    comma: str | None = None

    @classmethod
    def of(cls, cells: Iterable[str], decimal: str | None, semicolons: bool) -> Notation:
        """Learn it from the cells that can be read in one way only."""
        if decimal:
            return cls("decimal", "group") if decimal == "." else cls("group", "decimal")
        decimals, groups = set(), set()
        for cell in cells:
            found = _DIGITS.match(cell, 0, _LONGEST)
            if found and not _AMBIGUOUS.fullmatch(digits := found[0]):
                for mark, other in (".,", ",."):
                    if other in digits and _GROUPED[mark].fullmatch(digits):
                        groups.add(other)
                    elif digits.count(other) == 1:
                        decimals.add(other)
        if len(groups) == 1 and not groups & decimals:
            return cls("group", "decimal") if "." in groups else cls("decimal", "group")
        commas = "," in decimals or (semicolons and "." not in decimals)
        return cls(None if decimals == {","} else "decimal", "decimal" if commas else None)

    def number(self, text: str) -> float:
        """Raises ValueError with words that follow the value in a message."""
        text = _tidy(text)
        if _AMBIGUOUS.fullmatch(text):
            meaning = self.point if "." in text else self.comma
            if meaning is None:
                raise ValueError(
                    "may have a decimal mark or a thousands separator; "
                    "say which with --decimal point or --decimal comma"
                )
            if meaning == "group":
                text = re.sub("[.,]", "", text)
        elif _SPACED.fullmatch(text):
            text = re.sub(r"[\s'\u2019]", "", text)
        elif "," in text and _GROUPED["."].fullmatch(text):
            text = text.replace(",", "")
        elif _GROUPED[","].fullmatch(text):
            text = text.replace(".", "")
        return _finite(text.replace(",", "."))


def _finite(text: str) -> float:
    if not _PLAIN.fullmatch(text) or not math.isfinite(number := float(text)):
        raise ValueError("is not a finite number")
    return number


def degrees(text: str, hemispheres: str) -> float:
    """An angle such as -1.53, 1,53 W or 1°31'48"W. `hemispheres` is "NS" or "EW"."""
    text = " ".join(_tidy(text).upper().split())
    if _PLAIN.fullmatch(text.replace(",", ".")):
        return _finite(text.replace(",", "."))
    angle = re.fullmatch(_ANGLE, text)
    if not angle or (angle["before"] and angle["after"]):
        raise ValueError("is not an angle in degrees")
    letter = angle["before"] or angle["after"]
    if letter == "O":
        raise ValueError("has O, which is east in some languages and west in others; write E or W")
    if letter and letter not in hemispheres:
        raise ValueError("belongs to the other axis: latitude and longitude look swapped")
    if letter and angle["sign"] == "-" and letter in "NE":
        raise ValueError("has a sign that contradicts its letter")
    parts = [part for part in angle.group("degrees", "minutes", "seconds") if part]
    values = [float(part.replace(",", ".")) for part in parts]
    if any(value > 60 for value in values[1:]) or not "".join(["0", *parts[:-1]]).isdecimal():
        raise ValueError("is not an angle in degrees, minutes and seconds")
    size = sum(value / 60**place for place, value in enumerate(values))
    return -size if angle["sign"] == "-" or letter in ("S", "W") else size


def parse_latlon(text: str) -> tuple[float, float]:
    """Both angles in one text, as maps show them. Raises ValueError."""
    for separator in _PAIR_SEPARATORS:
        halves = re.split(separator, text[:200].strip("()[] "))
        if len(halves) == 2:
            return degrees(halves[0], "NS"), degrees(halves[1], "EW")
    raise ValueError("is not a latitude and a longitude")

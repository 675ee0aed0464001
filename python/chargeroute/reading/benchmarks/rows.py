"""Lines of words, which all benchmark formats are made of."""

from collections.abc import Iterable

from ...base.input.file import File, quoted
from ..numbers import plain_number

Row = tuple[int, list[str]]


def rows_from(first: int, lines: Iterable[str]) -> list[Row]:
    """The number and the words of each line that has any."""
    return [(line, words) for line, text in enumerate(lines, first) if (words := text.split())]


def numbers_of(file: File, row: Row, fields: str, skip: int = 0) -> list[float]:
    """A row must have a word for each of `fields`. The first `skip` need not be numbers."""
    line, words = row
    if len(words) != len(fields.split()):
        raise file.error(f"expected `{fields}`, not {quoted(' '.join(words))}", line)
    numbers = [plain_number(file, word, line) for word in words[skip:]]
    if fields.endswith("service") and numbers[-1] < 0:
        raise file.error(f"the service time {words[-1]} is negative", line)
    return numbers


def amount(file: File, word: str, line: int, name: str, *, may_be_zero: bool = True) -> float:
    """A number that cannot be negative."""
    number = plain_number(file, word, line)
    if number < 0 or (number == 0 and not may_be_zero):
        least = "0 or more" if may_be_zero else "above 0"
        raise file.error(f"{name} must be {least}, not {word}", line)
    return number

"""Tables with spaces between cells, where a title or a value may have spaces in it too."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ...base import columns
from ...base.input.file import File
from .sheets import Row

_GAP = re.compile(r"\s{2,}|\t")
_TWO_NUMBERS = re.compile(r"(?<!\S)[-+]?[\d.,]+ [-+]?[\d.,]+$")
_RULED_LINE = re.compile(r"[-=+_ \t]{3,}")
_FEW_ROWS = 200
_WIDEST = 1000  # Characters. Nobody lines up a wider table.


def split_at_gaps(line: str) -> list[str]:
    return [cell.replace("\xa0", " ") for cell in _GAP.split(line.strip())]


def readings(file: File, header_line: int) -> Iterator[list[Row]]:
    """Other ways to split the header and the rows below it than at every space, likeliest first."""
    head = re.sub(r"^(\s*)#(?=\s)", r"\1 ", file.lines[header_line - 1])
    body = [
        (number, line)
        for number, line in enumerate(file.lines[header_line:], header_line + 1)
        if line.strip() and not line.lstrip().startswith("# ") and not _RULED_LINE.fullmatch(line)
    ]
    numbers, lines = [header_line, *(at for at, _ in body)], [head, *(line for _, line in body)]
    if not body or any('"' in line for line in lines):
        return
    for rows in _splittings(lines):
        if _is_sound(rows[0], rows[1:]):
            yield list(zip(numbers, rows, strict=True))


def _splittings(lines: list[str]) -> Iterator[list[list[str]]]:
    # In a few rows, a blank cell and a value of two words may cancel out. In many they do not.
    if len(lines) > _FEW_ROWS and len({len(line.split()) for line in lines}) == 1:
        return
    shown = [line.expandtabs().replace("\xa0", " ") for line in lines]
    if max(map(len, shown)) <= _WIDEST:
        spans = _spans(shown)
        yield [[" ".join(line[start:end].split()) for start, end in spans] for line in shown]
    yield list(map(split_at_gaps, lines))
    words = [line.split() for line in lines[1:]]
    yield [split_at_gaps(lines[0]), *words]
    yield [_phrases(lines[0].split()), *words]


def _is_sound(titles: list[str], rows: list[list[str]]) -> bool:
    """Where nothing is lined up, a way to split may fit by chance, and run two columns together."""
    if len(titles) < 2 or any(len(row) != len(titles) for row in rows):
        return False
    for title, cells in zip(titles, zip(*rows, strict=True), strict=True):
        role = columns.role_of(title)
        # Angles have spaces between their degrees and minutes.
        if role not in ("lat", "lon", "latlon", "wkt") and any(map(_TWO_NUMBERS.search, cells)):
            return False
        if _joins_two_roles(title) or (role in columns.POSITION_ROLES and not any(cells)):
            return False
        if role in ("x", "y") and any(" " in cell for cell in cells):
            return False
    return True


def _spans(lines: Sequence[str]) -> list[tuple[int, int]]:
    """Where the columns begin and end, going by the strips that are blank from top to bottom."""
    head, inked = lines[0], bytearray(max(map(len, lines)))
    for start, end in {word.span() for line in lines[1:] for word in re.finditer(r"\S+", line)}:
        inked[start:end] = b"x" * (end - start)
    values = bytes(inked)
    for word in re.finditer(r"\S+", head):
        inked[word.start() : word.end()] = b"x" * len(word[0])
    spans: list[tuple[int, int]] = []
    for strip in re.finditer(b"x+", inked):
        start, end = strip.span()
        if spans:
            left, right = spans[-1]
            untitled = not head[start:end].strip()
            # A word of a title may overhang the values on either side.
            overhangs = head[right - 1 : start + 1].count(" ") == 1 and not (
                any(values[left:right]) and any(values[start:end])
            )
            # One that would spoil a known title begins the next, or heads an empty column.
            has_role = columns.role_of(head[left:right]) or columns.role_of(head[start:end])
            spoils = has_role and not columns.role_of(head[left:end])
            if untitled or (overhangs and not spoils):
                start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _phrases(words: Sequence[str]) -> list[str]:
    """Titles from their words, such as "service time" and "x (m)"."""
    phrases = list(words[:1])
    for word in words[1:]:
        joined = f"{phrases[-1]} {word}"
        goes_on = word[0] in "([" or columns.role_of(joined) or columns.rule_of(joined)
        if goes_on and not _joins_two_roles(joined):
            phrases[-1] = joined
        else:
            phrases.append(word)
    return phrases


def _joins_two_roles(title: str) -> bool:
    roles = {columns.role_of(word) for word in title.split()} - {None}
    return len(roles) > 1 and columns.role_of(title) in (None, "latlon")

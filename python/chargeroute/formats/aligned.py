"""Tables with spaces between cells, where a title or a value may have spaces in it too."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from .. import columns
from .file import File
from .sheets import Row

_GAP = re.compile(r"\s{2,}|\t")
_NUMBERS = re.compile(r"[-+]?[\d.,]+( [-+]?[\d.,]+)+")
_RULED_LINE = re.compile(r"[-=+_ \t]{3,}")
_WIDEST = 1000  # Characters. Nobody lines up a wider table.


def split_at_gaps(line: str) -> list[str]:
    return _GAP.split(line.strip())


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
        if not any(map(_joins_two_roles, rows[0])):
            yield list(zip(numbers, rows, strict=True))


def _splittings(lines: list[str]) -> Iterator[list[list[str]]]:
    is_even = len({len(line.split()) for line in lines}) == 1
    titles = split_at_gaps(lines[0])
    if is_even and len(titles) in (1, len(lines[0].split())):
        return
    rows = list(map(split_at_gaps, lines))
    joins_numbers = is_even and any(_NUMBERS.fullmatch(cell) for row in rows for cell in row)
    if {len(row) for row in rows} == {len(titles)} and len(titles) > 1 and not joins_numbers:
        yield rows
    if is_even:
        return
    lines = [line.expandtabs() for line in lines]
    if max(map(len, lines)) <= _WIDEST and len(spans := _spans(lines)) > 1:
        yield [[" ".join(line[start:end].split()) for start, end in spans] for line in lines]
    words = [line.split() for line in lines[1:]]
    for phrases in (titles, _phrases(lines[0].split())):
        if len(phrases) == max(map(len, words)):
            yield [phrases, *words]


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
            joined = head[left:end]
            begins_next = (
                re.match(r" \S", head[end:])
                and columns.role_of(head[left:right])
                and not columns.role_of(joined)
            )
            if untitled or (overhangs and not begins_next and not _joins_two_roles(joined)):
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

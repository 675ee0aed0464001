"""Readers of the public files, apart from chargeroute's so that a misreading there shows.

Each takes a file's text and the case's row in its table.
"""

from __future__ import annotations

from itertools import dropwhile, takewhile

from .judge import Instance

#: A battery that no route of a fleet case can empty.
AMPLE_BATTERY = 1e8


def from_tsplib(text: str, row: dict[str, str]) -> Instance:
    """Only the coordinates come from the file. The row says which nodes are depots."""
    lines = (line.split() for line in text.splitlines())
    section = dropwhile(lambda words: words != ["NODE_COORD_SECTION"], lines)
    next(section)
    nodes = takewhile(lambda words: words and words[0].isdigit(), section)
    return Instance(
        places={node: (float(x), float(y)) for node, x, y in nodes},
        depots=row["depots"].split(),
        battery=float(row["battery"]),
        rounding=row["rounding"],
    )


def from_fleet(text: str, row: dict[str, str]) -> Instance:
    """After a heading come lines of `id x y`, the depot's first. The row says how many robots."""
    nodes = (words for words in map(str.split, text.splitlines()[1:]) if len(words) == 3)
    places = {node: (float(x), float(y)) for node, x, y in nodes}
    depots = list(places)[:1]
    return Instance(places, depots, AMPLE_BATTERY, row["rounding"], robots=int(row["robots"]))


def from_hotels(text: str, row: dict[str, str]) -> Instance:
    """After `hotels tasks battery` come `id x y` for each hotel, and `id x y service` for tasks."""
    words = iter(text.split())
    hotels, tasks, battery = int(next(words)), int(next(words)), float(next(words))
    places, service = {}, {}
    for number in range(hotels + tasks):
        name = next(words)
        places[name] = float(next(words)), float(next(words))
        if number >= hotels:
            service[name] = float(next(words))
    depots = list(places)[:hotels]
    return Instance(places, depots, battery, row["rounding"], service, start=depots[0])

"""What every reader returns, and what the caller may tell it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..base.arrays import Floats
from ..base.columns import Column, rank
from ..base.input.file import File
from ..base.input.text import spot
from ..problem.mission import Mission
from ..problem.passes.shapes import Shape
from .numbers import Notation

Where = Sequence[int | str]
"""For each row or feature its line, or words that find it in the file."""


@dataclass(frozen=True)
class Hints:
    """How to understand a file that does not say everything itself."""

    columns: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    cover: float | None = None
    lines: bool = False
    areas: bool = False
    """Whether lines are to be flown along, and polygons covered."""
    planar: bool = False
    """GeoJSON holds x and y on a map, not longitude and latitude."""
    has_units: bool = False
    """The battery or the speed has a unit, so x and y are metres rather than bare numbers."""
    ids_suffice: bool = False
    """A graph or a matrix gives the travel times, so a table needs no positions."""
    asked: frozenset[str] = frozenset()
    """Of "load", "capacity" and "windows", those that a benchmark file is to give."""
    with_z: bool = False
    secondary: bool = False
    """The file is not the one with the tasks."""
    role: str = "tasks"
    """What the file was given as: "tasks", "depots", "candidates" or "avoid"."""
    layers: Mapping[str, Sequence[str]] = field(default_factory=dict)
    conditions: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """What --layer and --where give, by role."""
    used: set[str] = field(default_factory=set)
    """The hints that some file took up, so that a misspelt one can be refused."""

    @property
    def wants_shapes(self) -> bool:
        return (self.lines or self.areas) and not self.secondary


@dataclass
class Heights:
    """A column of altitudes that does not say whether they are the ground's or the flight's."""

    title: str
    metres: dict[str, float]
    """By id, depots included."""


@dataclass(frozen=True)
class RuleColumn:
    """A column that states a rule. Whether it counts is known only once all files are read."""

    file: File
    rule: str
    column: Column
    ids: Sequence[str]
    cells: Sequence[str]
    where: Where
    notation: Callable[[], Notation]

    @property
    def rank(self) -> int:
        return rank(self.column.title, self.rule)

    def moved(self, renamed: Mapping[str, str]) -> RuleColumn:
        """With only these points, under their new ids."""
        rows = [row for row, one in enumerate(self.ids) if one in renamed]
        return replace(
            self,
            ids=[renamed[self.ids[row]] for row in rows],
            cells=[self.cells[row] for row in rows],
            where=[self.where[row] for row in rows],
        )


@dataclass
class Places:
    """The points of a file, in its order."""

    source: str
    ids: list[str]
    positions: Floats | None
    latlon: bool = False
    depots: list[str] = field(default_factory=list)
    times: dict[str, dict[str, float | str]] = field(default_factory=dict)
    """By option of the problem, such as "service", then by id."""
    mission: Mission = field(default_factory=Mission)
    defaults: dict[str, Any] = field(default_factory=dict)
    """Options of the problem that the file sets, and the caller may override."""
    nodes: dict[str, str] = field(default_factory=dict)
    """For places given by a graph's node or a matrix's row: that node or row, by id."""
    metric: str = "euclidean"
    rounding: str = "none"
    matrix: Floats | None = None
    axes: Sequence[str] = ()
    """The titles of the columns that gave x and y, if a table did."""
    utm_zone: int | None = None
    """The one zone that x and y are in, where a table says so."""
    heights: Heights | None = None
    shapes: dict[str, Shape] = field(default_factory=dict)
    """For the ids that are lines or areas, and whose position is one of their corners."""
    rules: list[RuleColumn] = field(default_factory=list)


def unique(wanted: Sequence[str], taken: Iterable[str] = ()) -> list[str]:
    """The first of each name keeps it; later ones become "name-2", "name-3" and so on."""
    given = set(taken)
    reserved = given | set(wanted)
    counts: dict[str, int] = {}
    ids = []
    for name in wanted:
        candidate = name
        if name in given:
            while candidate in reserved:
                counts[name] = counts.get(name, 1) + 1
                candidate = f"{name}-{counts[name]}"
            reserved.add(candidate)
        given.add(candidate)
        ids.append(candidate)
    return ids


def refuse_repeats(file: File, ids: Sequence[str], where: Where, advice: str = "") -> None:
    if len(set(ids)) == len(ids):
        return
    first: dict[str, int | str] = {}
    for one, line in zip(ids, where, strict=True):
        if one and one in first:
            cause = f"id {one[:60]!r} is repeated from {spot(first[one])}{advice}"
            raise file.error(cause, line)
        first[one] = line

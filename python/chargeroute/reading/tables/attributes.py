"""A table's cells or features' properties, turned into ids, kinds, times and heights."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import compress
from typing import cast

import numpy as np

from ...base import units
from ...base.arrays import Floats
from ...base.columns import FRAMES, RADIANS, SECONDS, Column, key
from ...base.input.file import quoted
from ...base.options import COLUMNS, OPTIONS
from ...problem.mission import Frame, Mission, Waypoint
from ...problem.parsers import NO, YES
from ...problem.passes.shapes import Shape
from .. import coordinates
from ..places import Heights, Places, RuleColumn, Where, unique
from .cells import Cells, is_blank
from .sheets import Listed

_DEPOT_WORDS = {
    *("depot", "depots", "dock", "dockingstation", "base", "home", "hotel"),
    *("charger", "charging", "chargingstation", "chargingdock"),
}
_TASK_WORDS = {
    "",
    "task",
    "tasks",
    "waypoint",
    "wp",
    "customer",
    "client",
    "target",
    "point",
    "stop",
}
_MAVLINK_FRAMES = {"0": "sea", "3": "home", "10": "terrain"}


def _check_rate(value: object) -> None:
    units.parse(value, "recharge_rate")


@dataclass(frozen=True)
class Attributes(Cells):
    """What the cells say of each point."""

    #: For each column that states a rule, that rule and its cells.
    rules: Mapping[Column, tuple[str, list[str]]] = field(default_factory=dict)

    def places(
        self,
        positions: Floats | None,
        *,
        latlon: bool,
        elevations: Floats | None = None,
        shapes: np.ndarray | None = None,
        drawn: Mapping[int, Shape] = {},
    ) -> Places:
        """Points with NaN for a position are left out, with a warning unless among `shapes`."""
        kept = np.ones(len(self.where), bool)
        if positions is not None:
            kept, positions = coordinates.screen(self.file, positions, latlon, self.where, shapes)
        if not kept.any():
            raise self.file.error("has no positions")
        ids = self._ids()
        is_depot, odd = self.kinds()
        self.file.warn("points whose kind is neither depot nor task, taken as tasks", odd)

        def by_id(values: Floats, among: np.ndarray = kept) -> dict[str, float]:
            given = among & ~np.isnan(values)
            return dict(zip(compress(ids, given.tolist()), values[given].tolist(), strict=True))

        if "elevation" in self.cells:
            elevations = self.numbers("elevation")
        waypoints, heights = {}, None
        if "altitude" in self.cells:
            frames = dict(zip(ids, self._frames(), strict=True))
            metres = self.numbers("altitude")
            altitudes = by_id(metres, kept & ~is_depot)
            waypoints = {one: Waypoint(height, frames[one]) for one, height in altitudes.items()}
            if latlon and self._altitude_is_unexplained():
                heights = Heights(self.columns["altitude"].title, by_id(metres))
        times: dict[str, dict[str, float | str]] = {}
        for role in {option.name for option in COLUMNS} & self.cells.keys():
            if role == "recharge_rate" and self._has_watts(role):
                from .rule_cells import RuleCells

                cells = RuleCells(self._stated(role, self.columns[role], self.cells[role], ids))
                times[role] = cells.values(OPTIONS[role], set(compress(ids, kept)), _check_rate)
                continue
            given = by_id(self._times(role))
            in_seconds = self._has_unit(role)
            times[role] = {one: f"{time}s" if in_seconds else time for one, time in given.items()}
        # Without a position, a point's own name is that of its node.
        nodes = self.cells.get("node", self._given_ids if positions is None else ())
        named = compress(zip(ids, self.cells.get("name", ()), strict=False), kept)
        return Places(
            self.file.name,
            list(compress(ids, kept)),
            positions,
            latlon,
            depots=list(compress(ids, kept & is_depot)),
            times=times,
            heights=heights,
            shapes={ids[row]: shape for row, shape in drawn.items()},
            rules=[
                self._stated(rule, column, cells, ids)
                for column, (rule, cells) in self.rules.items()
            ],
            nodes={
                one: node for one, node in compress(zip(ids, nodes, strict=False), kept) if node
            },
            mission=Mission(
                names={one: str(name) for one, name in named if name and name != one},
                waypoints=waypoints,
                elevations={} if elevations is None else by_id(elevations),
                headings=by_id(self._yaws()) if "yaw" in self.cells and not latlon else {},
            ),
        )

    def _stated(self, rule: str, column: Column, cells: list[str], ids: list[str]) -> RuleColumn:
        cells = [cell.joined if isinstance(cell, Listed) else cell for cell in cells]
        notation = partial(self.notation_beside, cells)
        return RuleColumn(self.file, rule, column, ids, cells, self.where, notation)

    def _has_watts(self, role: str) -> bool:
        in_title = self.columns[role].qualifier(units.sizes("W")) is not None
        return in_title or re.search(r"\d\s*k?w", "".join(self.cells[role]), re.I) is not None

    def _times(self, role: str) -> Floats:
        times = self.numbers(role)
        for index in np.flatnonzero(times < 0)[:1]:
            cause = f"{self.columns[role].title} {quoted(self.cells[role][index])} is negative"
            raise self.file.error(cause, self.where[index])
        return times

    def _has_unit(self, role: str) -> bool:
        in_title = self.columns[role].qualifier(SECONDS) is not None
        return in_title or re.search("[smh:]", "".join(self.cells[role]), re.I) is not None

    @cached_property
    def _given_ids(self) -> list[str]:
        blanks = [""] * len(self.where)
        cells = [self.cells.get(role, blanks) for role in ("id", "name", "node")]
        given = [one or name or node for one, name, node in zip(*cells, strict=True)]
        # A data frame with a gap in a column of whole numbers writes them all as 1.0, 2.0, ...
        if all(one.endswith(".0") and one[:-2].isdecimal() for one in given if one):
            return [one[:-2] for one in given]
        return [unicodedata.normalize("NFC", " ".join(one.split())) for one in given]

    def _ids(self) -> list[str]:
        """A point's id, else its name, else its number among the file's points."""
        given = self._given_ids
        if all(given) and len(set(given)) == len(given):
            return given
        # Those with a name come first, so that a number never takes a name away.
        order = sorted(range(len(given)), key=lambda index: not given[index])
        ids = given.copy()
        for index, one in zip(order, unique([given[i] or str(i + 1) for i in order]), strict=True):
            ids[index] = one
        renamed = [at for at, a, b in zip(self.where, given, ids, strict=True) if a and a != b]
        self.file.warn("repeated names, numbered as in NAME-2 to make ids", renamed)
        return ids

    def kinds(self) -> tuple[np.ndarray, Where]:
        """Which points are depots, and where there are kinds that mean nothing here."""
        none = np.zeros(len(self.where), bool)
        if "kind" not in self.cells:
            return none, []
        column = self.columns["kind"]
        kind_of = {cell: key(cell) for cell in set(self.cells["kind"])}
        kinds = [kind_of[cell] for cell in self.cells["kind"]]
        title = key(column.title)
        if title in ("isdepot", "ischarger", "depot") or column.chosen:
            if set(kinds) <= {"", *YES, *NO}:
                return np.array([kind in YES for kind in kinds], bool), []
            if title == "depot" and not column.chosen:  # It says which depot serves each task.
                return none, []
        is_depot = np.array([kind in _DEPOT_WORDS for kind in kinds], bool)
        if not (is_depot.any() or column.chosen or title == "kind"):
            return none, []  # In most files "type" has nothing to do with depots.
        known = _DEPOT_WORDS | _TASK_WORDS
        return is_depot, [
            at for at, kind in zip(self.where, kinds, strict=True) if kind not in known
        ]

    def _yaws(self) -> Floats:
        """In radians."""
        column, yaws = self.columns["yaw"], self.numbers("yaw")
        has_unit = column.qualifier(RADIANS) or re.search("[dr°]", "".join(self.cells["yaw"]), re.I)
        if has_unit or not (np.abs(yaws) > math.tau + 0.02).any():
            return yaws
        self.file.warn(
            f"{quoted(column.title)} goes beyond a full turn in radians, so it is taken as "
            "degrees; to settle it, call it yaw_deg or yaw_rad"
        )
        return np.radians(yaws)

    def _altitude_is_unexplained(self) -> bool:
        column = self.columns["altitude"]
        says_so = column.chosen or column.qualifier(FRAMES) or "flight" in key(column.title)
        return not (says_so or self.cells.keys() & {"frame", "elevation"})

    def _frames(self) -> list[Frame]:
        usual = FRAMES[self.columns["altitude"].qualifier(FRAMES) or "home"]
        if "frame" not in self.cells:
            return [cast(Frame, usual)] * len(self.where)
        # Programs number their altitude modes as they please; only "frame" has MAVLink's numbers.
        known = FRAMES | (_MAVLINK_FRAMES if "frame" in key(self.columns["frame"].title) else {})

        def parse(cell: str) -> Frame:
            if not is_blank(cell) and key(cell) not in known:
                raise ValueError("is not home, sea or terrain")
            return cast(Frame, known.get(key(cell), usual))

        return self.parsed("frame", parse)

"""Puts lines and areas on flat charts, mends them, and finds their passes there."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from ...base import limits, units
from ...base.arrays import Floats
from ...base.errors import InputError, first_few, warn_about
from .areas import QUICK, THOROUGH, USUAL, Area, Effort
from .drawing import COVERED, Atlas, Sheet, mended
from .networks import split_network
from .pattern import Pattern
from .shapes import Shape
from .sweeps import polygons_of
from .timing import Timing

# Of what may be missed, this share is kept in hand for those who measure it in another way.
_IN_HAND = 0.08
# The most effort that is spent on up to so many rough passes, in all.
_EFFORTS = ((400, THOROUGH), (8000, USUAL), (math.inf, QUICK))


class Drawn(NamedTuple):
    """Some of a feature's passes, before they are cut."""

    feature: str
    sheet: Sheet
    paths: list[Floats]


class Survey:
    def __init__(self, atlas: Atlas, pattern: Pattern, timing: Timing) -> None:
        if not timing.acceleration:
            timing = timing._replace(bother=(pattern.swath or 0) / timing.work_speed)
        self._atlas, self._pattern, self._timing = atlas, pattern, timing
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)

    def warn(self) -> None:
        for what, features in self._notes.items():
            warn_about(what, features)

    def _note(self, what: str, feature: str) -> None:
        self._notes[what][feature] = None

    def lines(
        self, shapes: Mapping[str, Shape], terms: Mapping[str, Hashable], oneway: Mapping[str, bool]
    ) -> list[Drawn]:
        """Only features with equal `terms` may leave a stretch to each other."""
        given = [(name, line) for name, shape in shapes.items() for line in shape.lines]
        if not given:
            return []
        sheet = self._atlas.sheet([line for _, line in given], "the lines")
        clear = [(name, one) for name, line in given for one in self._clear(name, line, sheet)]
        if lost := dict(given).keys() - dict(clear).keys():
            raise InputError(
                f"line {first_few(sorted(lost))} has no length outside keep-out zones; "
                "mend it, or leave it out"
            )
        names = [name for name, _ in clear]
        stretches, spots = split_network(
            [line for _, line in clear],
            [terms[name] for name in names],
            [oneway[name] for name in names],
            sheet.hair,
        )
        drawn = []
        for (name, line), own in zip(clear, stretches, strict=True):
            paths = [spots[rows] for rows in own]
            kept = sum(shapely.length(shapely.linestrings(path)) for path in paths)
            if kept < shapely.LineString(line).length - 100 * sheet.hair:
                self._note("lines that repeat a stretch, which is flown once", name)
            if paths:
                drawn.append(Drawn(name, sheet, paths))
        return drawn

    def _clear(self, name: str, line: Floats, sheet: Sheet) -> list[Floats]:
        """The parts of a line that are outside the zones."""
        spots = sheet.spots(line, remember=True)
        spots = spots[np.append(True, (spots[1:] != spots[:-1]).any(axis=1))]
        if np.ptp(spots, axis=0).max() <= 2 * sheet.hair:
            raise InputError(f"line {name} has no length; make it a point, or leave it out")
        if not sheet.barred.intersects(shapely.LineString(spots)):
            return [spots]
        self._note("lines whose stretches in a keep-out zone or its margin are left out", name)
        parts: list[list[Floats]] = []
        for step in shapely.linestrings(np.stack([spots[:-1], spots[1:]], axis=1)):
            is_barred = sheet.barred.intersects(step)
            pieces = shapely.get_parts(step.difference(sheet.barred)) if is_barred else [step]
            for piece in pieces:
                if piece.length > 2 * sheet.hair:
                    tail, head = shapely.get_coordinates(piece)[[0, -1]]
                    if parts and (parts[-1][-1] == tail).all():
                        parts[-1].append(head)
                    else:
                        parts.append([tail, head])
        return list(map(np.array, parts))

    def areas(self, shapes: Mapping[str, Shape]) -> list[Drawn]:
        given = {name: shape.areas for name, shape in shapes.items() if shape.areas}
        if not given:
            return []
        if (swath := self._pattern.swath) is None:
            raise InputError(
                f"area {first_few(given)} needs a swath, the width that a pass covers, or a camera"
            )
        fields = {name: self._field(name, polygons) for name, polygons in given.items()}
        counts = [_rough_count(field, swath) for _, field in fields.values()]
        limits.PASSES.enforce(sum(counts), f"a swath of {units.show_metres(swath)}")
        effort = next(effort for most, effort in _EFFORTS if sum(counts) + 10 * len(counts) <= most)
        return [
            Drawn(name, sheet, list(self._cover(name, sheet, field, swath, effort)))
            for name, (sheet, field) in fields.items()
        ]

    def _field(self, name: str, polygons: Sequence[Sequence[Floats]]) -> tuple[Sheet, Any]:
        sheet = self._atlas.sheet([ring for rings in polygons for ring in rings], f"area {name}")
        field, is_mended = mended(polygons, sheet)
        if field.is_empty:
            raise InputError(f"area {name} encloses nothing; mend its outline, or leave it out")
        if is_mended:
            self._note("areas whose outlines cross themselves or have spikes, mended", name)
        return sheet, field

    def _cover(self, name: str, sheet: Sheet, field: Any, swath: float, effort: Effort) -> Floats:
        is_dosed, target, needed = self._pattern.dose is not None, field, field
        if sheet.barred.intersects(field):
            target = needed = field.difference(sheet.barred)
            if not is_dosed:
                # A pass at the edge of a margin sees into it.
                unseen = sheet.barred.buffer(-0.45 * swath, join_style="mitre")
                target = field.difference(sheet.zones.union(unseen))
            if needed.area < 1e-6 * field.area:
                raise InputError(f"area {name} is all in keep-out zones or their margin")
            if needed.area < COVERED * field.area:
                self._note("areas whose parts in a keep-out zone or its margin are left out", name)
        if field.buffer(-swath / 2 * (1 - 1e-3), quad_segs=2).is_empty:
            self._note("areas narrower than the swath, which reaches beyond them", name)
        angle = self._pattern.angle
        allowance = (1 - COVERED) * (1 - _IN_HAND) * needed.area
        layout = Area(
            shapely.multipolygons(polygons_of(target)),
            allowance,
            _allowed(field, sheet, swath, is_dosed),
            swath,
            self._timing,
            None if angle is None else math.radians(90 - angle),
            is_dosed,
        ).cover(effort)
        if layout.shortfall > allowance * _IN_HAND / 2 or not len(layout.segments):
            share = 1 - (allowance + layout.shortfall) / needed.area
            raise InputError(
                f"area {name} is too thin to fly in: passes cover only {share:.1%} of it; "
                "mend its outline, or leave it out"
            )
        return layout.segments


def _allowed(field: Any, sheet: Sheet, swath: float, is_dosed: bool) -> Any:
    """With a dose the field, and otherwise all but its holes. Never a zone or its margin."""
    if is_dosed:
        room = field.buffer(
            -min(sheet.clearance, field.area / field.length / 4), join_style="mitre"
        )
    else:
        filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(polygons_of(field))))
        holes = filled.difference(field).buffer(
            sheet.clearance, join_style="mitre", mitre_limit=1.5
        )
        room = field.envelope.buffer(2 * swath, join_style="mitre").difference(holes)
    return shapely.multipolygons(polygons_of(room.difference(sheet.barred)))


def _rough_count(field: Any, swath: float) -> float:
    """As if its passes were as long as the area's parts are."""
    parts = np.array(polygons_of(field))
    return float((1 + shapely.length(parts) / (4 * swath)).sum())

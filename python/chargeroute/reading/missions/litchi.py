"""Litchi's missions, which are tables with a row for each waypoint."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from ...base import limits
from ...base.columns import key
from ...base.input.file import File, quoted
from ...base.units import FOOT
from ...problem import dji
from ...problem.mavlink import Frame
from ..numbers import Notation
from ..places import Places
from .recorder import CURVES, SPEEDS, Recorder

_UNITS = {"m": 1.0, "ft": FOOT}
_FRAMES: dict[float, Frame] = {0: "home", 1: "terrain"}
_NONE, _STAY, _PHOTO, _START_VIDEO, _STOP_VIDEO, _TURN, _TILT = range(-1, 6)
_AT_POINT_OF_INTEREST, _INTERPOLATED = 1, 2


class _Row:
    def __init__(
        self, file: File, line: int, cells: list[str], titles: list[str], notation: Notation
    ) -> None:
        self.file, self.line = file, line
        self._cells, self._titles, self._notation = cells, titles, notation
        if len(cells) < len(titles) or any(cells[len(titles) :]):
            hint = "; the file may be cut off" if len(cells) < len(titles) else ""
            raise file.error(f"a row has {len(titles)} values, not {len(cells)}{hint}", line)

    def at(self, column: int) -> float | None:
        if not (cell := self._cells[column]):
            return None
        try:
            return self._notation.number(cell)
        except ValueError as fault:
            raise self.file.error(f"{quoted(cell)} {fault}", self.line) from None

    def get(self, title: str) -> float | None:
        return self.at(self._titles.index(title)) if title in self._titles else None

    def metres(self, title: str) -> float | None:
        for unit, factor in (_UNITS | {"": 1.0}).items():
            if (value := self.get(title + unit)) is not None:
                return round(value * factor, 6)
        return None


def read_litchi(
    file: File, header: Sequence[str], rows: Iterable[tuple[int, list[str]]], decimal: str | None
) -> Places:
    titles = [key(title) for title in header]
    while not titles[-1]:
        titles.pop()
    table = list(rows)
    limits.POINTS.enforce(len(table), file.name)
    if "altitude" in titles:
        file.warn("the title `altitude` has no unit, so the heights are taken to be metres")
    cells = chain.from_iterable(cells for _, cells in table)
    notation = Notation.of(cells, decimal, semicolons=False)
    actions = _action_columns(file, titles)
    recorder = Recorder(file)
    for line, texts in table:
        row = _Row(file, line, texts, titles, notation)
        _arrive(recorder, row)
        intervals = [max(row.get(f"photo{by}interval") or 0, 0) for by in ("dist", "time")]
        metres, seconds = (0, 0) if line == table[-1][0] else intervals
        recorder.end_photos_unless(metres, seconds)
        for kind, parameter in actions:
            _act(recorder, row.at(kind), row.at(parameter) or 0)
        recorder.photos_every(metres, seconds)
    return recorder.places(dji.PILOT)


def _action_columns(file: File, titles: list[str]) -> list[tuple[int, int]]:
    """Each action's type and parameter. Some files give both the title of the parameter."""
    columns: dict[int, list[int]] = defaultdict(list)
    for part in ("type", "param"):
        for column, title in enumerate(titles):
            if found := re.fullmatch(rf"action{part}([0-9]{{1,4}})", title):
                columns[int(found[1])].append(column)
    for number, pair in columns.items():
        if len(pair) != 2:
            raise file.error(f"needs one column `actiontype{number}` and one `actionparam{number}`")
    return [(kind, parameter) for _, (kind, parameter) in sorted(columns.items())]


def _arrive(recorder: Recorder, row: _Row) -> None:
    latitude, longitude, height = row.get("latitude"), row.get("longitude"), row.metres("altitude")
    if latitude is None or longitude is None or height is None:
        cause = "a Litchi waypoint needs `latitude`, `longitude`, and `altitude(m)` or `(ft)`"
        raise row.file.error(cause, row.line)
    if (mode := row.get("altitudemode") or 0) not in _FRAMES:
        cause = f"altitudemode is 0 (above take-off) or 1 (above the ground), not {mode:g}"
        raise row.file.error(cause, row.line)
    recorder.visit(row.line, (latitude, longitude), height, _FRAMES[mode])
    gimbal, pitch = row.get("gimbalmode"), row.get("gimbalpitchangle")
    goal = row.get("poilatitude") or 0, row.get("poilongitude") or 0
    if gimbal == _AT_POINT_OF_INTEREST and any(goal):
        distance = recorder.face_towards(goal)
        if (row.get("poialtitudemode") or 0) == mode:
            rise = (row.metres("poialtitude") or 0) - height
            pitch = round(math.degrees(math.atan2(rise, distance)), 2)
    elif (heading := row.get("headingdeg")) is not None:
        recorder.face(heading)
    if gimbal in (_AT_POINT_OF_INTEREST, _INTERPOLATED):
        recorder.tilt(pitch)
    if row.get("speedms"):
        recorder.note(SPEEDS)
    if (row.metres("curvesize") or 0) > 1:  # Litchi gives a plain waypoint 0.2 m.
        recorder.note(CURVES)


def _act(recorder: Recorder, action: float | None, value: float) -> None:
    if action == _STAY:
        recorder.hover(value / 1000)
    elif action == _PHOTO:
        recorder.photo()
    elif action in (_START_VIDEO, _STOP_VIDEO):
        recorder.video(on=action == _START_VIDEO)
    elif action == _TURN:
        recorder.face(value)
    elif action == _TILT:
        recorder.tilt(value)
    elif action is not None and action != _NONE:
        recorder.lose(f"action {action:g}")

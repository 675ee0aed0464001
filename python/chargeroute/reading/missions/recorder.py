"""What a DJI aircraft does at its waypoints, put as the MAVLink items that mean the same."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...base import earth, limits
from ...base.input.file import File
from ...base.input.text import spot
from ...problem import dji
from ...problem.mavlink import FRAME_NUMBERS, MULTIROTOR, NO_POSITION, Code, Frame
from ...problem.mission import Mission
from .. import coordinates
from ..places import Places
from .items import Item, Position
from .places import to_places

SPEEDS = "changes of speed left out, since the plan flies at --speed"
CURVES = "curved turns that become plain waypoints"
_NOWHERE = (None, None, None)


class Recorder:
    """Waypoints are numbered from 1, as the apps show them, and so are their actions."""

    def __init__(self, file: File) -> None:
        self._file = file
        self._items: list[Item] = []
        self._notes: dict[str, dict[int | str, None]] = defaultdict(dict)
        self._lost: list[str] = []
        self._number, self._line, self._visit = 0, 0, 0
        self._has_acted = False
        self._pitch: float | None = None
        self._yaw: float | None = None
        self._metres = self._seconds = 0.0

    def visit(self, line: int, position: Position, height: float, frame: Frame) -> None:
        coordinates.require_latlon(self._file, np.array([position]), [line])
        self._number, self._line, self._visit = self._number + 1, line, len(self._items)
        params = (0, 0, 0, None, *position, height)
        self._items.append(
            Item(self._number, line, Code.WAYPOINT.value, FRAME_NUMBERS[frame], params)
        )
        self._has_acted = False

    def face(self, heading: float) -> None:
        """Before any photo or wait, it is the waypoint's own yaw, of which 0 would be a blank."""
        if self._has_acted or not self._number:
            self._add(Code.CONDITION_YAW, heading % 360)
            self.hover(dji.TURN_SECONDS)
            return
        item = self._items[self._visit]
        params = (0, 0, 0, heading % 360 or 360.0, *item.params[4:])
        self._items[self._visit] = replace(item, params=params)

    def face_towards(self, goal: Position) -> float:
        """Returns the metres to it."""
        here = np.array(self._items[self._visit].params[4:6])
        step = earth.unwrapped(np.array([goal]), here[1])[0] - here
        north, east = step * earth.metres_per_degree(here[0])
        self.face(round(math.degrees(math.atan2(east, north)), 2))
        return math.hypot(north, east)

    def hover(self, seconds: float) -> None:
        if seconds < 0:
            raise self._file.error("a wait cannot be negative", self._line or None)
        if seconds:
            self._add(Code.DELAY, seconds, -1, -1, -1)
            self._has_acted = True

    def photo(self) -> None:
        self._add(Code.START_PHOTOS, 0, 0, 1)
        self._has_acted = True

    def video(self, *, on: bool) -> None:
        self._add(Code.START_VIDEO if on else Code.STOP_VIDEO)

    def zoom(self, millimetres: float) -> None:
        self._add(Code.ZOOM, dji.FOCAL_LENGTH, millimetres)

    def tilt(self, pitch: float | None) -> None:
        self.aim(pitch, self._yaw)

    def aim(self, pitch: float | None, yaw: float | None, *, from_north: bool = True) -> None:
        """With no pitch it keeps the one it has, and with no yaw it looks ahead."""
        angles = self._pitch if pitch is None else pitch, yaw if from_north else None
        if angles != (self._pitch, self._yaw) or (yaw and not from_north):
            self._pitch, self._yaw = angles
            flags = 0 if self._yaw is None else dji.YAW_FROM_NORTH
            self._add(Code.GIMBAL_ANGLE, self._pitch or 0, yaw or 0, 0, 0, flags)

    def photos_every(self, metres: float = 0, seconds: float = 0) -> None:
        """From here on. Zero stops them."""
        if metres != self._metres:
            self._add(Code.TRIGGER_DISTANCE, metres)
        if seconds != self._seconds:
            self._add(Code.START_PHOTOS if seconds else Code.STOP_PHOTOS, 0, seconds)
        self._metres, self._seconds = metres, seconds

    def end_photos_unless(self, metres: float, seconds: float) -> None:
        """Stop those that do not go on as they are."""
        self.photos_every(metres * (metres == self._metres), seconds * (seconds == self._seconds))

    def note(self, cause: str, line: int | None = None) -> None:
        self._notes[cause][line or self._line] = None

    def lose(self, what: str) -> None:
        self._notes["actions that cannot be carried"][f"{spot(self._line)}: {what}"] = None
        self._lost.append(f"waypoint {max(self._number, 1)} ({what})")

    def places(
        self, app: int, drone: str | None = None, home: tuple[float | None, ...] = _NOWHERE
    ) -> Places:
        for cause, lines in self._notes.items():
            self._file.warn(cause, list(lines))
        source = Mission(firmware=app, vehicle=MULTIROTOR, drone=drone)
        places = to_places(self._file, self._items, home, source)
        places.mission = replace(places.mission, uncarried=(*places.mission.uncarried, *self._lost))
        return places

    def _add(self, code: Code, *values: float) -> None:
        limits.POINTS.enforce(len(self._items), self._file.name)
        params = (*values, *[0] * (7 - len(values)))
        self._items.append(Item(self._number, self._line, code.value, NO_POSITION, params))

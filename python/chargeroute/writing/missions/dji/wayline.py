"""A sortie's items as DJI has them: waypoints, each with its actions and the leg that follows."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....base.errors import InputError
from ....plan.stops import trip_name
from ....problem import dji
from ....problem.mavlink import MOVES, Code
from ....problem.mission import Command
from ..airframe import between, offset
from ..script import height_of
from ..sortie import Sortie
from ..wording import gimbal_angles

#: Waypoints nearer than this are one, since DJI refuses a shorter leg.
SHORTEST_LEG = 0.5
_STRAIGHT_DOWN = -90.0


class Act(NamedTuple):
    """By DJI's name for it."""

    name: str
    value: float = 0.0
    yaw: float | None = None


PHOTO, START_VIDEO, STOP_VIDEO = Act("takePhoto"), Act("startRecord"), Act("stopRecord")


@dataclass
class Mark:
    position: tuple[float, float]
    height: float
    """Above the take-off."""
    yaw: float | None = None
    acts: list[Act] = field(default_factory=list)
    stops: bool = True
    # The rest is about the leg ahead.
    speed: float = 0.0
    photo_metres: float = 0.0
    photo_seconds: float = 0.0

    def metres_to(self, other: Mark) -> float:
        """On the level."""
        return math.hypot(*offset(np.array(self.position), np.array(other.position)))

    def bearing_to(self, other: Mark) -> float:
        north, east = offset(np.array(self.position), np.array(other.position))
        return math.degrees(math.atan2(east, north))


class Wayline:
    """It begins over the depot that it leaves, and ends over the one where it lands."""

    def __init__(self, sortie: Sortie) -> None:
        self._sortie, self._airframe = sortie, sortie.airframe
        self.marks: list[Mark] = []
        self._speed = self._airframe.air.speed or self._airframe.top_speed
        self._metres = self._seconds = 0.0
        self._is_recording = self._has_just_turned = False
        self._lasting_turn: float | None = None
        self._early: list[Act] = []
        if self._airframe.payload.device == "photo":  # The camera's footprint was reckoned so.
            self._early.append(Act("gimbalRotate", _STRAIGHT_DOWN))
        for item in sortie.items:
            if item.code in MOVES:
                self._move(item)
            else:
                self._command(item)
        if len(self.marks) == 1:  # A mission needs two.
            self._reach(replace(self.marks[0], height=self.marks[0].height + 1, acts=[]))
        self.marks[-1].speed = self.marks[-2].speed
        if self._airframe.dialect.autopilot == dji.FLY:
            self.marks = _with_a_mark_for_each_photo(self.marks)

    def _move(self, item: Command) -> None:
        hold, _, _, yaw, latitude, longitude, _ = item.params
        height = self.marks[-1].height if item.code == Code.LANDING else self._above_takeoff(item)
        self._end_turn()
        yaw = self._lasting_turn if yaw is None else yaw
        self._lasting_turn = None
        self._reach(Mark((latitude or 0, longitude or 0), height, yaw))
        if hold:
            self._act(Act("hover", hold))

    def _above_takeoff(self, item: Command) -> float:
        if (height := self._sortie.heights.above_home(height_of(item))) is None or (
            height_of(item).frame == "sea" and self._starts_off_a_depot
        ):
            raise InputError(
                f"{trip_name(self._sortie.trip)} flies {height_of(item)}, and DJI's heights are "
                "above the take-off or the ellipsoid: start it on a depot with an `elevation`"
            )
        return round(height, 3)

    @property
    def _starts_off_a_depot(self) -> bool:
        return self._sortie.trip.start not in self._airframe.problem.depots

    def _reach(self, mark: Mark) -> None:
        if not self.marks:
            self.marks.append(replace(mark, acts=self._early))
            return
        last, kind = self.marks[-1], self._airframe.kind
        level, rise = last.metres_to(mark), mark.height - last.height
        if (length := math.hypot(level, rise)) < SHORTEST_LEG:
            if last.yaw is None and not last.acts:
                last.yaw = mark.yaw
            elif mark.yaw not in (None, last.yaw):
                self._act(Act("rotateYaw", mark.yaw or 0))
            return
        # The speed is along the slope, so that a climb takes the time that was planned for it.
        rate = (kind.descent_rate if rise < 0 else None) or kind.climb_rate or math.inf
        seconds = max(level / self._speed, abs(rise) / rate)
        speed = math.ceil(length / seconds * 1000 - 1e-6) / 1000 if seconds else self._speed
        last.speed = min(speed, self._airframe.top_speed)
        last.photo_metres, last.photo_seconds = self._metres, self._seconds
        self.marks.append(mark)

    def _command(self, item: Command) -> None:
        code, (first, second, third) = item.code, (one or 0 for one in item.params[:3])
        has_just_turned, self._has_just_turned = self._has_just_turned, False
        if code == Code.SPEED:
            self._speed = second
        elif code == Code.DELAY:
            self._lasting_turn = None
            if (seconds := first - dji.TURN_SECONDS * has_just_turned) > 0:
                self._act(Act("hover", seconds))
        elif code == Code.CONDITION_YAW:
            self._act(Act("rotateYaw", first))
            self._lasting_turn, self._has_just_turned = first, True
        elif code == Code.TRIGGER_DISTANCE:
            self._metres = max(first, 0)
            if third:
                self._act(PHOTO)
        elif code == Code.SHUTTER or (code == Code.START_PHOTOS and third):
            self._act(PHOTO)
        elif code in (Code.START_PHOTOS, Code.STOP_PHOTOS):
            self._seconds = second if code == Code.START_PHOTOS else 0
        elif code in (Code.START_VIDEO, Code.STOP_VIDEO):
            if self._is_recording != (code == Code.START_VIDEO):
                self._act(STOP_VIDEO if self._is_recording else START_VIDEO)
                self._is_recording = not self._is_recording
        elif code == Code.ZOOM:
            self._act(Act("zoom", second))
        else:
            assert code in (Code.GIMBAL_ANGLE, Code.MOUNT_ANGLE)
            pitch, yaw, from_north = gimbal_angles(item)
            self._act(Act("gimbalRotate", pitch, yaw if from_north else None))

    def _end_turn(self) -> None:
        """One that nothing waits for is the next waypoint's yaw, and no action of the last's."""
        acts = self.marks[-1].acts if self.marks else []
        if self._lasting_turn is not None and acts[-1:] == [Act("rotateYaw", self._lasting_turn)]:
            acts.pop()

    def _act(self, act: Act) -> None:
        (self.marks[-1].acts if self.marks else self._early).append(act)


def _with_a_mark_for_each_photo(marks: list[Mark]) -> list[Mark]:
    """DJI Fly takes no photos at intervals. It flies through these waypoints without stopping."""
    spelt = []
    for mark, ahead in pairwise(marks):
        spelt.append(replace(mark, photo_metres=0, photo_seconds=0))
        steps = (mark.photo_metres, mark.photo_seconds * mark.speed)
        if not (step := min(filter(None, steps), default=0)):
            continue
        spelt[-1].acts += [PHOTO] * (PHOTO not in mark.acts)
        length = mark.metres_to(ahead)
        count = min(math.ceil(length / step - 1e-6), int(length / SHORTEST_LEG))
        for share in (number / count for number in range(1, count)):
            latitude, longitude = between(np.array(mark.position), np.array(ahead.position), share)
            height = round(mark.height + share * (ahead.height - mark.height), 3)
            position = round(float(latitude), 9), round(float(longitude), 9)
            yaw = None if None in (mark.yaw, ahead.yaw) else mark.yaw
            spelt.append(Mark(position, height, yaw, [PHOTO], stops=False, speed=mark.speed))
        if count and PHOTO not in ahead.acts:
            ahead.acts.insert(0, PHOTO)
    return [*spelt, marks[-1]]


def parts(marks: list[Mark], limit: int) -> list[list[Mark]]:
    """Waylines of at most `limit` waypoints, each beginning where the one before hovers."""
    if limit < 2:
        raise InputError("a DJI mission has at least two waypoints, so allow that many")
    cut: list[list[Mark]] = []
    in_force: dict[str, Act] = {}
    for first in range(0, len(marks) - 1, limit - 1):
        part = [replace(mark, acts=list(mark.acts)) for mark in marks[first : first + limit]]
        if cut:
            part[0].acts = list(in_force.values())
        for act in (act for mark in part for act in mark.acts):
            if act == STOP_VIDEO:
                in_force.pop(START_VIDEO.name, None)
            elif act.name in ("gimbalRotate", "zoom", START_VIDEO.name):
                in_force[act.name] = act
        part[-1].acts += [STOP_VIDEO] * (START_VIDEO.name in in_force)
        part[0].stops = part[-1].stops = True
        cut.append(part)
    return cut

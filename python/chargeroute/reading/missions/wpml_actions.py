"""The action groups of a DJI wayline, by the waypoints at which they take effect."""

from __future__ import annotations

from collections import defaultdict

from ...base import limits
from ...base.input.documents import Node
from ...base.input.file import File, quoted
from .recorder import Recorder
from .wpml_values import children, number, optional, word

_INTERVALS = ("multipleDistance", "multipleTiming")
_PHOTOS = ("takePhoto", "startContinuousShooting")
_AIMED_PHOTOS = ("orientedShoot", "accurateShoot")
_SETTINGS = ("focus", "setFocusType", "customDirName")
_IMPLIED = ("gimbalAngleLock", "gimbalAngleUnlock", "stopContinuousShooting")
_LEFT_OUT = "camera settings left out, such as the focus, the lens and the folder"
_SAME_DEGREES = 1.0


class Actions:
    """`indices` are those of the wayline's waypoints, in the order flown."""

    def __init__(self, file: File, folder: Node, indices: list[float], recorder: Recorder) -> None:
        self._file, self._recorder = file, recorder
        self._place = {index: place for place, index in enumerate(indices)}
        self._last = len(indices) - 1
        self._arriving: dict[int, list[Node]] = defaultdict(list)
        self._there: dict[int, list[Node]] = defaultdict(list)
        #: For each trigger, the interval between photos on the leg after a waypoint.
        self._intervals: dict[str, dict[int, float]] = {trigger: {} for trigger in _INTERVALS}
        self._time_lapse, self._count = 0.0, 0
        self._arriving[0] += children(folder, "startActionGroup//action")
        for group in children(folder, "Placemark/actionGroup") + children(folder, "actionGroup"):
            self._spread(group)

    def take(self, place: int) -> None:
        metres, seconds = (self._intervals[trigger].get(place, 0) for trigger in _INTERVALS)
        self._recorder.end_photos_unless(metres, seconds or self._time_lapse)
        for action in (*self._arriving[place], *self._there[place]):
            self._do(action)
        self._recorder.photos_every(metres, seconds or self._time_lapse * (place < self._last))

    def _spread(self, group: Node) -> None:
        file, trigger = self._file, word(group, "actionTrigger/actionTriggerType")
        start, end = (number(file, group, f"actionGroup{edge}Index") for edge in ("Start", "End"))
        if start not in self._place or end < start:
            cause = f"an action group is for waypoints {start:g} to {end:g}, which are not there"
            raise file.error(cause, group.line)
        first, last = self._place[start], self._place.get(end, self._last)
        if trigger not in (*_INTERVALS, "reachPoint", "betweenAdjacentPoints"):
            raise file.error(f"{quoted(trigger)} is not a known trigger of actions", group.line)
        for action in children(group, "action"):
            name = word(action, "actionActuatorFunc")
            self._count += last - first + 1
            limits.POINTS.enforce(self._count, file.name)
            if name == "gimbalEvenlyRotate":  # It has its angle by the end of the leg.
                self._arriving[max(last, first + 1)].append(action)
            elif name in _PHOTOS and trigger in _INTERVALS:
                if (interval := number(file, group, "actionTrigger/actionTriggerParam")) <= 0:
                    raise file.error("the interval between photos must be above zero", group.line)
                legs = range(first, min(max(last, first + 1), self._last))
                self._intervals[trigger] |= dict.fromkeys(legs, interval)
            else:
                for place in range(first, (last if trigger == "reachPoint" else first) + 1):
                    self._there[place].append(action)

    def _do(self, action: Node) -> None:
        recorder, name = self._recorder, word(action, "actionActuatorFunc")
        has_own_lens = word(action, "*/useGlobalPayloadLensIndex") == "0"
        if name in _SETTINGS or (has_own_lens and word(action, "*/payloadLensIndex")):
            recorder.note(_LEFT_OUT, action.line)
        if word(action, "*/payloadPositionIndex") not in ("", "0"):
            recorder.lose(f"{name[:40]} of a second payload")
        elif name == "takePhoto":
            recorder.photo()
        elif name in _AIMED_PHOTOS:
            self._aimed_photo(action)
        elif name in ("startRecord", "stopRecord"):
            recorder.video(on=name == "startRecord")
        elif name == "hover":
            recorder.hover(self._value(action, "hoverTime"))
        elif name == "rotateYaw":
            recorder.face(self._value(action, "aircraftHeading"))
        elif name == "zoom":
            recorder.zoom(self._value(action, "focalLength"))
        elif name == "gimbalEvenlyRotate":
            recorder.tilt(self._value(action, "gimbalPitchRotateAngle"))
        elif name == "gimbalRotate":
            self._rotate_gimbal(action)
        elif name == "startTimeLapse":
            self._time_lapse = max(self._value(action, "minShootInterval"), 0)
        elif name == "stopTimeLapse":
            self._time_lapse = 0
        elif name not in (*_SETTINGS, *_IMPLIED):
            recorder.lose(name[:40] or "an action with no name")

    def _rotate_gimbal(self, action: Node) -> None:
        pitch, roll, yaw = (
            self._value(action, f"gimbal{axis}RotateAngle")
            if word(action, f"*/gimbal{axis}RotateEnable") == "1"
            else None
            for axis in ("Pitch", "Roll", "Yaw")
        )
        if roll or word(action, "*/gimbalRotateMode") not in ("", "absoluteAngle"):
            self._recorder.lose("gimbalRotate with a roll, or by a relative angle")
        elif yaw is None:
            self._recorder.tilt(pitch)
        else:
            from_north = word(action, "*/gimbalHeadingYawBase") != "aircraft"
            self._recorder.aim(pitch, yaw, from_north=from_north)

    def _aimed_photo(self, action: Node) -> None:
        recorder, heading = self._recorder, self._value(action, "aircraftHeading")
        yaw = self._value(action, "gimbalYawRotateAngle")
        is_ahead = abs((yaw - heading + 180) % 360 - 180) < _SAME_DEGREES
        recorder.face(heading)
        recorder.aim(self._value(action, "gimbalPitchRotateAngle"), None if is_ahead else yaw)
        if millimetres := optional(self._file, action, "*/focalLength"):
            recorder.zoom(millimetres)
        if word(action, "*/accurateFrameValid") == "1":
            recorder.note("photos taken at their stored angles, with no search for their target")
        recorder.photo()

    def _value(self, action: Node, name: str) -> float:
        return number(self._file, action, f"*/{name}")

"""Mission items as they are written, and the state that they leave the vehicle in."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable
from itertools import takewhile

from ...base.arrays import Floats
from ...grounds.survey import is_at
from ...problem import payload
from ...problem.mavlink import FRAME_NUMBERS, FRAMES, MOVES, SPEED_KINDS, Code
from ...problem.mission import Command, Waypoint
from ...problem.payload import Action, State
from .airframe import Airframe
from .course import Leg
from .heights import Height, Heights
from .wording import plain, worded

PLAIN = Waypoint(altitude=0.0)
_SAME_THROTTLE = -1
_LEAVE_ON_COURSE = 1


class Script:
    """One file. It knows the dialect, and nothing of trips."""

    def __init__(
        self, airframe: Airframe, heights: Heights, position: Floats, height: Height
    ) -> None:
        self._heights = heights
        self._dialect = airframe.dialect
        self._programme = airframe.programme
        self.items: list[Command] = []
        self.position, self.height = position, height
        self.state: State = {}
        self._speed: float | None = None
        self._is_down = False
        kind = airframe.kind
        rates = {"climb": kind.climb_rate, "descent": kind.descent_rate or kind.climb_rate}
        self._rates = rates if kind.climb_rate and self._dialect.takes_rates else {}
        self._has_rates = False

    @property
    def is_turned(self) -> bool:
        """Whether a turn holds, as it does until the next waypoint is left."""
        pending = takewhile(lambda one: one.code not in (*MOVES, Code.DELAY), reversed(self.items))
        return any(one.code == Code.CONDITION_YAW for one in pending)

    def copy(self) -> Script:
        twin = copy.copy(self)
        twin.items = list(self.items)
        return twin

    def move(
        self,
        code: int,
        position: Floats,
        height: Height,
        values: tuple[float | None, ...] = (0, 0, 0, None),
    ) -> None:
        params = (*values, *rounded(position), height.metres)
        self.items.append(Command(int(code), FRAME_NUMBERS[height.frame], params))
        self.position, self.height = position, height

    def go(self, position: Floats, height: Height, speed: float | None = None) -> None:
        self.keep_speed(speed)
        self.visit(position, height, 0)

    def follow(self, leg: Leg, level: Height) -> None:
        """All of a leg but its last waypoint: at its own heights, or else at `level`."""
        heights = leg.heights or [level] * len(leg.path)
        if leg.heights and not self.is_at(leg.path[0], heights[0]):
            self.go(leg.path[0], heights[0])
        for bend, height, speed in zip(leg.path[1:-1], heights[1:], leg.speeds, strict=False):
            self.go(bend, height, speed)
        if leg.speeds:
            self.keep_speed(leg.speeds[-1])

    def is_at(self, position: Floats, height: Height) -> bool:
        return height == self.height and bool(is_at(position, self.position))

    def climb(self, height: Height) -> None:
        """Up or down, on the spot."""
        if self._dialect.has_wings:
            self.move(Code.LOITER_TO_HEIGHT, self.position, height, (_LEAVE_ON_COURSE, 0, 0, 0))
        else:
            self.go(self.position, height)

    def take_off(self, code: int, position: Floats, height: Height, pitch: float = 0) -> None:
        self.move(code, position, height, (pitch, 0, 0, None))
        self._speed, self._has_rates = None, False
        if self._dialect.loses_speed_at_takeoff:
            self.visit(position, height, 0)

    def visit(
        self,
        position: Floats,
        height: Height,
        seconds: float,
        source: Waypoint = PLAIN,
        yaw: float | None = None,
    ) -> None:
        dialect, rest = self._dialect, 0.0
        if dialect.needs_time_for_commands and self._would_lose_commands(position, height):
            seconds = max(seconds, 1)
        if dialect.whole_seconds and Code.DELAY in dialect.commands:
            seconds, rest = math.floor(seconds), round(seconds % 1, 6)
        elif dialect.whole_seconds:
            seconds = math.ceil(seconds)
        if yaw is not None and dialect.heading == Code.CONDITION_YAW:
            self.items.append(plain(Code.CONDITION_YAW, yaw))
        if seconds and dialect.hold == Code.TIMED_LOITER:
            self.move(dialect.hold, position, height, (seconds, 0, source.loiter_radius, 0))
        else:
            facing = yaw if dialect.heading == Code.WAYPOINT else None
            values = (seconds, source.acceptance_radius, source.pass_radius, facing)
            self.move(Code.WAYPOINT, position, height, values)
        if rest:
            self.wait(rest)

    def wait(self, seconds: float) -> None:
        if Code.DELAY in self._dialect.commands:
            self.items.append(plain(Code.DELAY, seconds, -1, -1, -1))
        else:
            self.visit(self.position, self.height, seconds)

    def keep_speed(self, speed: float | None) -> None:
        if speed is None or speed == self._speed:
            return
        changes = ({} if self._has_rates else self._rates) | {self._dialect.speed: speed}
        for kind, value in changes.items():
            self.items.append(plain(Code.SPEED, SPEED_KINDS[kind], value, _SAME_THROTTLE))
        self._speed, self._has_rates = speed, True

    def reach(self, state: State) -> None:
        self.act(self._programme.changes(self.state, state))

    def rest(self) -> None:
        """Stop all work."""
        self.reach(payload.idle(self.state))

    def look_ahead(self) -> None:
        """Give up any region of interest."""
        self.reach({key: one for key, one in self.state.items() if key != payload.AIM})

    def act(self, actions: Iterable[Action]) -> None:
        for action in actions:
            command = self._heights.moved(action.command)
            if command.code == Code.DELAY:
                self.wait(action.seconds)
            elif command.code == Code.LANDING:
                self._touch_down(command)
            elif command.code == Code.TAKEOFF:
                self.lift_off(height_of(command))
            elif item := worded(command, self._dialect):
                self.items.append(item)
            self.state = payload.after(self.state, [action])

    def lift_off(self, height: Height | None = None) -> None:
        """Back into the air, if it has landed on the way."""
        if self._is_down and self._dialect.lift_off:
            self.take_off(self._dialect.lift_off, self.position, height or self.height)
            self._is_down = False

    def _would_lose_commands(self, position: Floats, height: Height) -> bool:
        waiting = [one for one in self.items[-2:] if one.code not in (*MOVES, Code.DELAY)]
        return len(waiting) == 2 and self.is_at(position, height)

    def _touch_down(self, landing: Command) -> None:
        above, precision = self.height, landing.params[1] or 0
        self.move(Code.LANDING, self.position, height_of(landing), (0, precision, 0, None))
        self.height, self._is_down = above, True


def rounded(position: Floats) -> tuple[float, float]:
    return round(float(position[0]), 9), round(float(position[1]), 9)


def height_of(command: Command) -> Height:
    return Height(command.params[6] or 0, FRAMES.get(command.frame, "home"))

"""A MAVLink mission, followed item by item: where it stops, and what it does there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...base import earth
from ...base.input.file import File
from ...base.input.text import spot
from ...problem.mavlink import (
    ACTIONS,
    FRAMES,
    LANDINGS,
    LOITERS,
    NO_POSITION,
    OUTPUTS,
    TAKEOFFS,
    VISITS,
    Code,
    command_name,
)
from ...problem.mission import Command, Mission, Waypoint
from ...problem.payload import Programme

Position = tuple[float, float]

_SAME_SPOT_METRES, _OVERHEAD_METRES = 30.0, 1.0
# A landing on the way is reckoned at autopilots' usual rates, and some time on the last metres.
_DESCENT, _CLIMB, _TOUCHDOWN_SECONDS = 1.5, 2.5, 20.0
_TO_HOVER = 3


@dataclass(frozen=True)
class Item:
    number: int
    where: int | str
    command: int
    frame: int
    params: tuple[float | None, ...]
    """Seven, with None for NaN."""
    elevation: float | None = None
    """Of the ground below, where the file tells it."""

    @property
    def position(self) -> Position | None:
        """Autopilots take 0,0 to mean "wherever the vehicle is"."""
        latitude, longitude = self.params[4:6]
        if latitude is None or longitude is None or latitude == longitude == 0:
            return None
        return latitude, longitude

    def as_command(self) -> Command:
        return Command(self.command, self.frame, self.params, self.number)


@dataclass
class Stop:
    item: Item
    position: Position
    waypoint: Waypoint
    seconds: float
    commands: list[Command] = field(default_factory=list)


class Course:
    """What becomes of each item. `home` is its position, and `elevation` its ground's height."""

    def __init__(
        self, file: File, items: Sequence[Item], home: Position | None, elevation: float | None
    ) -> None:
        self._file, self._home, self._elevation = file, home, elevation
        self.stops: list[Stop] = []
        self.preamble: list[Command] = []
        self.takeoff: Waypoint | None = None
        self._notes: dict[str, list[int | str]] = defaultdict(list)
        self._lost: list[tuple[Item, str]] = []
        # Changes to the path, which matter only to a payload.
        self._altered: list[tuple[Item, str]] = []
        self._is_down = self._is_home = False
        self._last_visit = max((n for n, one in enumerate(items) if _is_visit(one)), default=-1)
        self._last_event = max((n for n, one in enumerate(items) if _is_event(one)), default=-1)
        for index, item in enumerate(items):
            self._follow(index, item)
        for cause, places in self._notes.items():
            file.warn(cause, places)

    def uncarried(self, *, has_payload: bool) -> tuple[str, ...]:
        lost = self._lost + (self._altered if has_payload else [])
        lost.sort(key=lambda pair: pair[0].number)
        return tuple(f"item {item.number} ({what})" for item, what in lost)

    def _follow(self, index: int, item: Item) -> None:
        command, goes_on = item.command, index < self._last_visit
        if command in VISITS:
            self._visit(item)
        elif command in ACTIONS:
            self._act(item, goes_on=goes_on)
        elif command in TAKEOFFS:
            self._take_off(item)
        elif command in LANDINGS:
            self._land(item, has_purpose=goes_on or index < self._last_event)
        elif command == Code.RETURN_TO_LAUNCH:
            self._is_home = True
            if goes_on:
                self._lose(item, "a return to launch before the last waypoint")
        elif command == Code.JUMP:
            self._alter(item, "jumps left out, so that each waypoint is visited once")
        elif command == Code.SPEED:
            self._note(item, "changes of speed left out, since the plan flies at --speed")
        elif command == Code.TRANSITION:
            if item.params[0] == _TO_HOVER and goes_on:
                self._lose(item, "a transition to hover before the last waypoint")
        elif command not in (Code.LANDING_START, Code.JUMP_TAG):
            self._lose(item, command_name(command))

    def _visit(self, item: Item) -> None:
        hold = 0.0 if item.command in LOITERS else max(item.params[0] or 0.0, 0.0)
        if item.command not in (Code.WAYPOINT, Code.TIMED_LOITER):
            self._alter(item, "loiters and splines that become plain waypoints")
        if (
            self._is_down
            and item.position
            and _metres(self.stops[-1].position, item.position) < _OVERHEAD_METRES
        ):
            self._take_off(item)  # PX4 lifts off by a waypoint.
            if hold:
                self._wait(item, hold)
            return
        if item.position:
            self.stops.append(Stop(item, item.position, self._waypoint(item), hold))
            self._is_down = self._is_home = False
            return
        if self.stops and hold:
            self._wait(item, hold)
            self._note(item, "waits at 0,0, added to the waypoint before")
        else:
            self._note(item, "waypoints left out for lying at 0,0")
        if self.stops and item.params[6] not in (None, 0, self.stops[-1].waypoint.altitude):
            self._altered.append((item, "a change of height with no position"))

    def _act(self, item: Item, *, goes_on: bool) -> None:
        seconds = item.params[0] or 0
        if self._is_home and self.stops and _is_event(item):
            self._lose(item, f"{command_name(item.command)}, after the return home")
        elif item.command != Code.DELAY:
            (self.stops[-1].commands if self.stops else self.preamble).append(item.as_command())
        elif seconds < 0:
            self._lose(item, "a delay until a time of day")
        elif seconds and self._is_home:
            if goes_on:
                self._note(item, "delays at home left out")
        elif seconds:
            self._wait(item, seconds)

    def _wait(self, item: Item, seconds: float) -> None:
        delay = Command(Code.DELAY.value, NO_POSITION, (seconds, -1, -1, -1, 0, 0, 0), item.number)
        if not self.stops:
            self.preamble.append(delay)
            return
        self.stops[-1].seconds += seconds
        if self.stops[-1].commands:  # Otherwise it only lengthens the hold.
            self.stops[-1].commands.append(delay)

    def _take_off(self, item: Item) -> None:
        has_height = item.frame in FRAMES and bool(item.params[6])
        if self._is_down:
            if has_height:
                self.stops[-1].commands.append(replace(item.as_command(), code=Code.TAKEOFF.value))
            self._is_down = False
        elif not self.stops and self.takeoff is None:
            self.takeoff = self._waypoint(item) if has_height else None
            if any(one.code in OUTPUTS or _happens_once(one) for one in self.preamble):
                self.preamble.append(replace(item.as_command(), code=Code.TAKEOFF.value))

    def _land(self, item: Item, *, has_purpose: bool) -> None:
        position = item.position or (self.stops[-1].position if self.stops else None)
        is_near_home = bool(
            position and self._home and _metres(self._home, position) < _SAME_SPOT_METRES
        )
        above = self._last_height()
        if position is None or is_near_home or not has_purpose or above is None:
            self._is_home = True
            if has_purpose and position and not is_near_home:
                self._lose(item, "a landing with no flight before it")
            elif item.position and not is_near_home:
                cause = "landings away from home left out; add one as a depot with --depot LAT,LON"
                self._note(item, cause)
            return
        if not self.stops or position != self.stops[-1].position:
            # Copter keeps its height in the landing's frame, and only the terrain tells that one.
            if (FRAMES.get(item.frame) == "terrain") != (above.frame == "terrain"):
                cause = "a landing where only it or the height before it is above terrain"
                self._lose(item, f"{cause}: give both one frame, or put a waypoint over it")
            self.stops.append(Stop(item, position, Waypoint(above.altitude, above.frame), 0))
        ground = (item.params[6] or 0) if FRAMES.get(item.frame) == above.frame else 0
        if above.frame == "sea" and not ground:
            ground = self._elevation or 0
        drop = abs(above.altitude - ground)
        seconds = round(drop / _DESCENT + drop / _CLIMB + _TOUCHDOWN_SECONDS, 0)
        params = (seconds, *item.params[1:])
        self.stops[-1].commands.append(Command(Code.LANDING.value, item.frame, params, item.number))
        self.stops[-1].seconds += seconds
        self._is_down = True

    def _last_height(self) -> Waypoint | None:
        if not self.stops:
            return self.takeoff
        lifts = [one for one in self.stops[-1].commands if one.code == Code.TAKEOFF]
        if not lifts:
            return self.stops[-1].waypoint
        return Waypoint(lifts[-1].params[6] or 0, FRAMES[lifts[-1].frame])

    def _waypoint(self, item: Item) -> Waypoint:
        _, acceptance, radius, yaw, _, _, altitude = item.params
        if item.frame not in FRAMES:
            cause = f"frame {item.frame} is not above home (3), sea level (0) or terrain (10)"
            raise self._file.error(cause, item.where)
        if altitude is None:
            raise self._file.error("a waypoint needs an altitude", item.where)
        frame = FRAMES[item.frame]
        if item.command == Code.WAYPOINT:
            return Waypoint(altitude, frame, acceptance or 0.0, radius or 0.0, yaw)
        circles = item.command == Code.TIMED_LOITER
        return Waypoint(altitude, frame, loiter_radius=(radius or 0.0) if circles else 0.0)

    def _note(self, item: Item, cause: str) -> None:
        self._notes[cause].append(item.where)

    def _alter(self, item: Item, cause: str) -> None:
        self._note(item, cause)
        self._altered.append((item, command_name(item.command)))

    def _lose(self, item: Item, what: str) -> None:
        self._notes["commands that cannot be carried"].append(f"{spot(item.where)}: {what}")
        self._lost.append((item, what))


def _is_visit(item: Item) -> bool:
    return item.command in VISITS and item.position is not None


def _is_event(item: Item) -> bool:
    """Whether the item would be a reason to land: it does something, and is no mere delay."""
    if item.command in OUTPUTS or (item.command == Code.RELAY and item.params[1]):
        return True
    return item.command in ACTIONS - {Code.DELAY} and _happens_once(item.as_command())


def _happens_once(command: Command) -> bool:
    return Programme(Mission(preamble=(command,))).opening[0].role == "event"


def _metres(here: Position, there: Position) -> float:
    steps = np.clip(there, -360, 360) - np.clip(here, -360, 360)
    return float(np.hypot(*(steps * earth.metres_per_degree(here[0]))))

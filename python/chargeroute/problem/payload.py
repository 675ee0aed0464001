"""What a mission's payload does where: what is on over each leg, and what happens at each place.

A source says this as a list of commands, of which one may last over many waypoints. A plan spreads
those waypoints over trips, so each needs its own account, whatever was flown before it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import Literal, NamedTuple

from .mavlink import MOVES, NO_POSITION, OUTPUTS, Code
from .mission import Command, Mission

Role = Literal["start", "stop", "set", "event", "turn", "cue"]
"""Work is started and stopped. A setting stays until it is set anew. An event happens once, at its
place. A turn is the vehicle's own. A cue holds back what follows it until some way along the leg.
"""

AIM, GIMBAL = "region of interest", "gimbal angle"
_SETTINGS: dict[int, str] = {
    Code.CAMERA_MODE: "camera mode",
    Code.CAMERA_SETUP: "camera setup",
    Code.CAMERA_STORAGE: "camera storage",
    Code.CAMERA_SOURCE: "camera source",
    Code.ZOOM: "zoom",
    Code.FOCUS: "focus",
    Code.MOUNT_SETUP: "gimbal mode",
    Code.GIMBAL_SETUP: "gimbal control",
    **dict.fromkeys((Code.MOUNT_ANGLE, Code.GIMBAL_ANGLE), GIMBAL),
    **dict.fromkeys((Code.ROI, Code.ROI_LOCATION, Code.ROI_NEXT_WAYPOINT, Code.ROI_NONE), AIM),
}
# These are on while their first parameter is above zero.
_SWITCHES: dict[int, str] = {
    Code.TRIGGER_DISTANCE: "camera by distance",
    Code.TRIGGER_INTERVAL: "camera by time",
    Code.TRIGGER_CONTROL: "camera trigger",
    Code.SPRAYER: "sprayer",
}
_STOPS: dict[int, int] = {Code.START_PHOTOS: Code.STOP_PHOTOS, Code.START_VIDEO: Code.STOP_VIDEO}
_CUES = (Code.CONDITION_DELAY, Code.CONDITION_DISTANCE, Code.GATE)
_YAW_SLOTS: dict[int, int] = {Code.MOUNT_ANGLE: 2, Code.GIMBAL_ANGLE: 1}


class Action(NamedTuple):
    role: Role
    matter: str
    """What is worked or set, such as "sprayer" or "relay 2"."""
    command: Command

    @property
    def seconds(self) -> float:
        """How long it keeps the vehicle at its place."""
        stays = self.command.code in (Code.DELAY, Code.LANDING)
        return max(self.command.params[0] or 0, 0) if stays else 0

    @property
    def has_no_rest(self) -> bool:
        return self.role == "set" and self.command.code in OUTPUTS

    @property
    def is_relative_turn(self) -> bool:
        """A turn by an angle, and not to one, cannot be made twice."""
        return self.role == "turn" and bool(self.command.params[3])

    @property
    def is_camera(self) -> bool:
        takes_photos = self.command.code in (Code.SHUTTER, Code.START_PHOTOS)
        return takes_photos or self.matter.startswith(("camera", "video"))


State = Mapping[str, Action]
"""The settings in force and the work that is on, by matter, the oldest first."""
_NOTHING: State = MappingProxyType({})


def after(state: State, actions: Iterable[Action]) -> State:
    changed = dict(state)
    for action in actions:
        changed.pop(action.matter, None)
        if action.matter == AIM and action.role == "set":  # It takes the gimbal over.
            changed.pop(GIMBAL, None)
        if action.role in ("start", "set"):
            changed[action.matter] = action
    return changed


def idle(state: State) -> State:
    return {matter: action for matter, action in state.items() if action.role == "set"}


def running(state: State) -> list[Action]:
    return [action for action in state.values() if action.role == "start"]


class Work(NamedTuple):
    """All that goes with one waypoint, in order, from the waypoint before it."""

    previous: str | None = None
    setting_out: State = _NOTHING
    on_the_way: tuple[Action, ...] = ()
    """Cues, and what they hold back."""
    arriving: State = _NOTHING
    here: tuple[Action, ...] = ()
    """Up to the last event."""
    leaving: tuple[Action, ...] = ()
    """What follows that, and so serves the next leg."""
    turns: tuple[Action, ...] = ()
    """Those made before it that set the heading in which it is reached."""

    @property
    def actions(self) -> tuple[Action, ...]:
        return (*self.on_the_way, *self.here, *self.leaving)

    @property
    def is_stretch(self) -> bool:
        """Whether the leg to here is itself work, and has to be flown as the source flew it."""
        return self.previous is not None and bool(self.on_the_way or running(self.setting_out))


class Programme:
    """A mission's commands, understood."""

    def __init__(self, mission: Mission) -> None:
        self._rests = _servo_rests(mission)
        self._angles = (0.0, 0.0)
        #: Every action, in the source's order.
        self.actions: list[Action] = []
        #: What comes before the first waypoint.
        self.opening = self._understood(mission.preamble)
        codes = [command.code for command in mission.preamble]
        #: Those of them that come before the take-off, where that matters.
        self.grounded = self.opening[: codes.index(Code.TAKEOFF)] if Code.TAKEOFF in codes else ()
        self.work: dict[str, Work] = {}
        state, previous = after({}, self.opening), None
        deferred: tuple[Action, ...] = ()
        turns = _lasting_turns(self.opening)
        for task, waypoint in mission.waypoints.items():
            actions = self._understood(waypoint.commands)
            cue = next((n for n, one in enumerate(actions) if one.role == "cue"), len(actions))
            here = up_to_last_event(actions[:cue])
            arriving = after(state, deferred)
            leaving = actions[len(here) : cue]
            self.work[task] = Work(previous, state, deferred, arriving, here, leaving, turns)
            turns = _lasting_turns(actions[:cue])
            state, previous, deferred = after(arriving, actions[:cue]), task, actions[cue:]
        #: What the source left on, and what it held back, as it set out for home.
        self.left_on, self.left_waiting = running(state), deferred
        switched = [one for one in self.actions if one.role == "start"]
        switched += [one for one in self.opening if one.command.code == Code.RELAY]
        self.stops = {one.matter: self._stop(one) for one in switched}
        self.last = previous
        #: Servos and actuators that move on the way, where nothing says which position is off.
        self.outputs_without_rest = [
            action for action in self.actions[len(self.opening) :] if action.has_no_rest
        ]

    @property
    def needing_order(self) -> list[Action]:
        """What lasts from one waypoint to another, and so needs them in the source's order."""
        stretches = (work for work in self.work.values() if work.is_stretch)
        causes = [(*running(work.setting_out), *work.on_the_way)[0] for work in stretches]
        return [*causes, *self.outputs_without_rest] if len(self.work) > 1 else []

    def changes(self, state: State, wanted: State) -> list[Action]:
        """What leads from one state to the other: stops, then settings, then starts."""
        stops = [self.stops[one.matter] for one in running(state) if one.matter not in wanted]
        if AIM in state and AIM not in wanted:
            stops.append(Action("stop", AIM, _plain(Code.ROI_NONE)))
        changed = {one for one in (*state, *wanted) if state.get(one) != wanted.get(one)}
        if changed & {AIM, GIMBAL}:  # Each overrides the other, so they are restated together.
            changed |= {AIM, GIMBAL}
        new = [action for matter, action in wanted.items() if matter in changed]
        return stops + sorted(new, key=lambda action: action.role == "start")

    def _understood(self, commands: Sequence[Command]) -> tuple[Action, ...]:
        actions = tuple(map(self._action, commands))
        self.actions += actions
        return actions

    def _action(self, command: Command) -> Action:
        code = command.code
        first, second, third = (value or 0 for value in command.params[:3])
        if code in _YAW_SLOTS:
            return Action("set", GIMBAL, self._with_both_angles(command))
        if code == Code.ROI_NONE or (code == Code.ROI and not any(command.params[4:6])):
            return Action("stop", AIM, replace(_plain(Code.ROI_NONE), item=command.item))
        if code in _SETTINGS:
            return Action("set", _SETTINGS[code], command)
        if code in _SWITCHES and first >= 0:
            return Action("start" if first else "stop", _SWITCHES[code], command)
        if code == Code.RELAY:
            return Action("start" if second else "stop", f"relay {first:g}", command)
        if code == Code.SERVO:
            rest = self._rests.get(first)
            role: Role = "set" if rest is None else "stop" if second == rest else "start"
            return Action(role, f"servo {first:g}", command)
        if code == Code.ACTUATOR:
            moved = [str(n + 1) for n, value in enumerate(command.params[:6]) if value is not None]
            return Action("set", f"actuator {' '.join(moved)}", command)
        # Photos with a count end by themselves.
        if code == Code.STOP_PHOTOS or (code == Code.START_PHOTOS and not third):
            return Action("start" if code in _STOPS else "stop", "camera series", command)
        if code in (Code.START_VIDEO, Code.STOP_VIDEO):
            return Action("start" if code in _STOPS else "stop", "video", command)
        if code == Code.CONDITION_YAW:
            return Action("turn", "", command)
        return Action("cue" if code in _CUES else "event", "", command)

    def _with_both_angles(self, command: Command) -> Command:
        """An unset angle means the one in force, which no autopilot can be trusted to keep."""
        params, slot = list(command.params), _YAW_SLOTS[command.code]
        pitch, yaw = params[0], params[slot]
        self._angles = params[0], params[slot] = (
            self._angles[0] if pitch is None else pitch,
            self._angles[1] if yaw is None else yaw,
        )
        return replace(command, params=tuple(params))

    def _stop(self, start: Action) -> Action:
        code, unit = start.command.code, start.command.params[0] or 0
        if code in _SWITCHES:
            command = _plain(code)
        else:
            rest = self._rests[unit] if code == Code.SERVO else 0
            command = _plain(_STOPS.get(code, code), unit, rest)
        return Action("stop", start.matter, command)


def up_to_last_event(actions: Sequence[Action]) -> tuple[Action, ...]:
    last = max((n for n, one in enumerate(actions) if one.role == "event"), default=-1)
    return tuple(actions[: last + 1])


def _lasting_turns(actions: Sequence[Action]) -> tuple[Action, ...]:
    """A turn ends with the next move or delay. One by an angle belongs to an event after it."""
    ends = (n for n, one in enumerate(actions, 1) if one.command.code in (*MOVES, Code.DELAY))
    here = len(up_to_last_event(actions))
    made = [one for one in actions[max(ends, default=0) : here] if one.role == "turn"]
    leaving = tuple(one for one in actions[here:] if one.role == "turn")
    return leaving or tuple(one for one in made[-1:] if not one.is_relative_turn)


def _plain(code: int, first: float = 0, second: float = 0) -> Command:
    return Command(code, NO_POSITION, (first, second, 0, 0, 0, 0, 0))


def _servo_rests(mission: Mission) -> dict[float, float]:
    """The pulse at which each servo is off, where the source leaves no doubt of it.

    That is its last pulse, if it began there too, or was first raised at a waypoint and ends at its
    lowest. A latch that is shut at home and opened on the way ends anywhere but at rest.
    """
    pulses: dict[float, list[float]] = defaultdict(list)
    for command in mission.commands:
        if command.code == Code.SERVO:
            pulses[command.params[0] or 0].append(command.params[1] or 0)
    set_at_home = {one.params[0] for one in mission.preamble if one.code == Code.SERVO}
    return {
        servo: given[-1]
        for servo, given in pulses.items()
        if len(set(given)) > 1
        and (given[0] == given[-1] or (servo not in set_at_home and given[-1] == min(given)))
    }

"""The state of the camera and other payload, so that each trip can take it up afresh.

Some commands last until they are countermanded. In the source one such command covers many
waypoints, which a plan may spread over several trips or put in another order.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ..mission import TRIGGER_DISTANCE, Command, Mission
from .mavlink import NO_POSITION

TRIGGER_INTERVAL = 214
SPRAYER = 216
START_PHOTOS, STOP_PHOTOS = 2000, 2001
START_VIDEO, STOP_VIDEO = 2500, 2501
NO_REGION_OF_INTEREST = 197
_NUMBERED_OUTPUTS = {181: "relay", 183: "servo"}
_SETTINGS = {
    530: "camera mode",
    531: "zoom",
    532: "focus",
    204: "gimbal mode",
    1001: "gimbal control",
    205: "gimbal angle",
    1000: "gimbal angle",
    **dict.fromkeys((195, 196, NO_REGION_OF_INTEREST, 201), "region of interest"),
}
_ACTIVITIES = {
    TRIGGER_DISTANCE: "photos by distance",
    TRIGGER_INTERVAL: "photos by time",
    SPRAYER: "sprayer",
    START_PHOTOS: "photos",
    STOP_PHOTOS: "photos",
    START_VIDEO: "video",
    STOP_VIDEO: "video",
}


@dataclass(frozen=True)
class Payload:
    """The last command given on each matter."""

    settings: dict[str, Command] = field(default_factory=dict)
    activities: dict[str, Command] = field(default_factory=dict)
    """Only those that are running."""

    def after(self, commands: Iterable[Command]) -> "Payload":
        settings, activities = dict(self.settings), dict(self.activities)
        for command in commands:
            if command.code in _SETTINGS:
                settings[_SETTINGS[command.code]] = command
            elif command.code in _NUMBERED_OUTPUTS:
                settings[f"{_NUMBERED_OUTPUTS[command.code]} {command.params[0]}"] = command
            elif _keeps_running(command):
                activities[_ACTIVITIES[command.code]] = command
            elif command.code in _ACTIVITIES:
                activities.pop(_ACTIVITIES[command.code], None)
        return Payload(settings, activities)

    def idle(self) -> "Payload":
        return replace(self, activities={})

    def commands_to_reach(self, wanted: "Payload") -> list[Command]:
        stops = [stop(one) for key, one in self.activities.items() if key not in wanted.activities]
        changes = [one for key, one in wanted.settings.items() if self.settings.get(key) != one]
        starts = [one for key, one in wanted.activities.items() if self.activities.get(key) != one]
        aim = self.settings.get("region of interest")
        if (
            aim
            and aim.code != NO_REGION_OF_INTEREST
            and "region of interest" not in wanted.settings
        ):
            stops.append(Command(NO_REGION_OF_INTEREST, NO_POSITION, (0,) * 7))
        return stops + changes + starts


def states_on_arrival(mission: Mission) -> dict[str, Payload]:
    """The payload's state as the source flew up to each of its waypoints."""
    state = Payload().after(mission.preamble)
    states = {}
    for task, waypoint in mission.waypoints.items():
        states[task] = state
        state = state.after(waypoint.commands)
    return states


def all_stops(mission: Mission) -> list[Command]:
    """The commands that end whatever the mission ever sets running."""
    return list(dict.fromkeys(stop(one) for one in _commands(mission) if _keeps_running(one)))


def is_lasting(command: Command) -> bool:
    return command.code in _SETTINGS | _NUMBERED_OUTPUTS | _ACTIVITIES and not (
        command.code == START_PHOTOS and command.params[2]
    )


def switches_outputs(mission: Mission) -> bool:
    """Whether a servo or relay is set: which of its positions means off, no file says."""
    return any(command.code in _NUMBERED_OUTPUTS for command in _commands(mission))


def stop(activity: Command) -> Command:
    """The command that ends what `activity` began."""
    if activity.code in (START_PHOTOS, START_VIDEO):
        code = STOP_PHOTOS if activity.code == START_PHOTOS else STOP_VIDEO
        return Command(code, NO_POSITION, (activity.params[0], 0, 0, 0, 0, 0, 0))
    return Command(activity.code, NO_POSITION, (0,) * 7)


def _keeps_running(command: Command) -> bool:
    if command.code == START_PHOTOS:
        return not command.params[2]  # a count of zero means until stopped
    if command.code in (TRIGGER_DISTANCE, TRIGGER_INTERVAL, SPRAYER):
        return (command.params[0] or 0) > 0
    return command.code == START_VIDEO


def _commands(mission: Mission) -> list[Command]:
    following = (one for waypoint in mission.waypoints.values() for one in waypoint.commands)
    return [*mission.preamble, *following]

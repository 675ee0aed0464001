"""The option `payload`: what is switched on for each pass, and the commands that switch it."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..base.errors import InputError
from .mavlink import NO_POSITION, Code
from .mission import Command
from .payload import Action

_FORMS = (
    "photo, video, spray, none, relay:NUMBER as in relay:0, or servo:CHANNEL,ON,OFF as in "
    "servo:9,1900,1100"
)
_PULSE = ("pulse, in microseconds,", range(500, 2501))
# What each of a device's numbers is, and the values that ArduPilot has for it.
_NUMBERS: dict[str, tuple[tuple[str, range], ...]] = {
    **dict.fromkeys(("photo", "video", "spray", "none"), ()),
    "relay": (("number", range(16)),),
    "servo": (("channel", range(1, 33)), _PULSE, _PULSE),
}
_SHOOT_AT_ONCE = 1


class Payload(NamedTuple):
    device: str
    numbers: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.device}:{','.join(map(str, self.numbers))}".rstrip(":")


class Switch(NamedTuple):
    on: Action
    off: Action
    reset: Action
    """Off, for a payload that may not have been on."""


def parse_payload(value: object) -> Payload:
    device, _, rest = "".join(str(value).lower().split()).partition(":")
    given = rest.split(",") if rest else []
    are_numbers = all(re.fullmatch("[0-9]{1,9}", one) for one in given)
    if device not in _NUMBERS or len(given) != len(_NUMBERS[device]) or not are_numbers:
        raise InputError(f"payload must be {_FORMS}, not {value!r}")
    numbers = tuple(map(int, given))
    for number, (name, allowed) in zip(numbers, _NUMBERS[device], strict=True):
        if number not in allowed:
            raise InputError(
                f"payload: a {device}'s {name} must be from {allowed[0]} to {allowed[-1]}, "
                f"not {number}"
            )
    if device == "servo" and numbers[1] == numbers[2]:
        raise InputError(f"payload: a servo needs different pulses for on and off, not {value!r}")
    return Payload(device, numbers)


def switch_of(payload: Payload, trigger_distance: float | None) -> Switch | None:
    match payload:
        case ("photo", _):
            if trigger_distance is None:
                raise InputError(
                    "payload photo needs the distance between photos: give --camera and --overlap"
                )
            # A photo at each end of a pass covers it to its edge, whatever its length.
            on = (Code.TRIGGER_DISTANCE, round(trigger_distance, 3), 0, _SHOOT_AT_ONCE)
            off = (Code.TRIGGER_DISTANCE, 0, 0, _SHOOT_AT_ONCE)
            return _switch("camera by distance", on, off, reset=(Code.TRIGGER_DISTANCE,))
        case ("video", _):
            return _switch("video", (Code.START_VIDEO,), (Code.STOP_VIDEO,))
        case ("spray", _):
            return _switch("sprayer", (Code.SPRAYER, 1), (Code.SPRAYER, 0))
        case ("relay", (number,)):
            return _switch(f"relay {number}", (Code.RELAY, number, 1), (Code.RELAY, number, 0))
        case ("servo", (channel, high, low)):
            servo = (Code.SERVO, channel)
            return _switch(f"servo {channel}", (*servo, high), (*servo, low))
    return None


def _switch(
    matter: str, on: tuple[float, ...], off: tuple[float, ...], reset: tuple[float, ...] = ()
) -> Switch:
    """Each is a command's number, and then its first parameters."""
    start, stop, idle = (
        Command(int(code), NO_POSITION, (*values, *[0] * (7 - len(values))))
        for code, *values in (on, off, reset or off)
    )
    return Switch(
        Action("start", matter, start), Action("stop", matter, stop), Action("stop", matter, idle)
    )

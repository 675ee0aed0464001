"""What can be said about an output, beyond its path."""

from dataclasses import dataclass
from typing import Any

from ..base.errors import InputError, first_few
from ..base.units import parse_metres, parse_speed, parse_whole
from ..problem.dji import APPS, DRONES
from ..problem.mavlink import AUTOPILOTS, VEHICLES
from ..problem.switch import parse_payload

STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@dataclass(frozen=True)
class Options:
    altitude: float | None = None
    """Metres above take-off."""
    payload: str | None = None
    """In place of the problem's."""
    autopilot: int | None = None
    drone: str | None = None
    """The model that a DJI mission names."""
    vehicle: int | None = None
    item_limit: int | None = None
    split_items: bool | int = False
    """The most items in a file, or True for as many as the autopilot holds."""
    top_speed: float | None = None
    """The most that the autopilot lets a multirotor fly, in metres a second."""
    tiles: str | None = None
    """The address of map tiles, with {z}, {x} and {y} in it."""


def parse_options(given: dict[str, Any]) -> Options:
    if unknown := given.keys() - _PARSERS.keys():
        raise InputError(f"unknown option: {first_few(sorted(unknown))}")
    return Options(
        **{name: _PARSERS[name](value) for name, value in given.items() if value is not None}
    )


def _altitude(value: object) -> float:
    if (metres := parse_metres(value, "altitude")) == 0:
        raise InputError("altitude is the height above take-off, and must be above zero")
    return metres


def _choice(value: object, name: str, choices: dict[str, int]) -> int:
    if str(value).lower() not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return choices[str(value).lower()]


def _drone(value: object) -> str:
    name = "".join(str(value).upper().split()).removesuffix("RTK")
    if name not in DRONES:
        raise InputError(f"drone must be one of {', '.join(DRONES)}, not {value!r}")
    return name


def _split_items(value: object) -> bool | int:
    return value if isinstance(value, bool) else parse_whole(value, "split_items", 1)


def _tiles(value: object) -> str | None:
    if isinstance(value, bool):
        return STREET_TILES if value else None
    address = str(value)
    if not address.startswith(("https://", "http://")) or not all(
        mark in address.lower() for mark in ("{z}", "{x}", "{y}")
    ):
        raise InputError(f"tiles must be an address such as {STREET_TILES}, not {value!r}")
    return address


_PARSERS: dict[str, Any] = {
    "altitude": _altitude,
    "payload": lambda value: str(parse_payload(value)),
    "autopilot": lambda value: _choice(value, "autopilot", AUTOPILOTS | APPS),
    "drone": _drone,
    "vehicle": lambda value: _choice(value, "vehicle", VEHICLES),
    "item_limit": lambda value: parse_whole(value, "item_limit", 1),
    "split_items": _split_items,
    "top_speed": lambda value: parse_speed(value, "top_speed"),
    "tiles": _tiles,
}

"""What can go wrong, and how it is said."""

from __future__ import annotations

import importlib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType, ModuleType


class ChargerouteError(Exception):
    """The base of every error that chargeroute raises on purpose."""


class InputError(ChargerouteError, ValueError):
    """A file, an option or an argument cannot be used."""


class Infeasible(ChargerouteError):
    """No plan exists, or none was found: the message says which, and why."""

    #: Whether no plan exists, rather than none was found.
    proven: bool = False
    #: The tasks that cannot be served.
    tasks: tuple[str, ...] = ()
    #: For each of them, the nearest usable depot and the travel time from it.
    nearest: Mapping[str, tuple[str, float]] = MappingProxyType({})
    #: The sets of depots that hops join.
    islands: tuple[tuple[str, ...], ...] = ()
    #: The least battery that would do, if known.
    least_battery: float | None = None


class InvalidPlan(InputError):
    """A plan breaks the rules of its problem. `faults` has a sentence for each breach."""

    faults: tuple[str, ...]

    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__(tuple(faults))
        self.faults = tuple(faults)

    def __str__(self) -> str:
        return "the plan is invalid: " + first_few(self.faults, 10, "; ")


class ChargerouteWarning(UserWarning):
    """Something was left out, guessed, or looks wrong."""


def first_few(items: Iterable[object], limit: int = 5, separator: str = ", ") -> str:
    """'a, b, c and 7 more'."""
    listed = list(items)
    shown = separator.join(str(item) for item in listed[:limit])
    return shown if len(listed) <= limit else f"{shown} and {len(listed) - limit:,} more"


def counted(count: int, noun: str) -> str:
    """'1 task', '1,412 tasks'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """Users' text, with nothing in it that a terminal would obey."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def warn(message: str) -> None:
    warnings.warn(message, ChargerouteWarning, stacklevel=3)


#: The warnings that the running command has printed, which its page repeats.
said: list[str] = []


def warn_about(what: str, places: Iterable[object]) -> None:
    """One warning with a count and the first few places, or none if there are no places."""
    if listed := list(places):
        warn(f"{what} ({len(listed):,}): {first_few(listed)}")


def import_optional(module: str, extra: str, purpose: str = "this") -> ModuleType:
    """Import an optional package, or name the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise InputError(
            f"{purpose} needs the package {package}: pip install 'chargeroute[{extra}]'"
        ) from error

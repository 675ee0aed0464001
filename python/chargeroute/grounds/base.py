"""What every kind of ground can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from .. import _core
from ..base.arrays import LARGEST_NUMBER, Floats, Places
from ..base.errors import InputError
from ..base.frozen import Frozen
from ..base.units import Unit
from .pace import Pace


class Ground(Frozen, ABC):
    """Numbered places, and the way from each to each.

    A problem calls `take` and `extend` while it is being built, so costly work should wait until
    `travel`, `legs` or `paths` asks for it.
    """

    #: A row for each place: x, y and perhaps z, or latitude and longitude. None if unknown.
    positions: Floats | None = None
    #: Whether positions are latitude and longitude, in degrees.
    geographic: bool = False
    #: Metres a second, if lengths were divided by it to give times.
    speed: float | None = None
    #: Metres a second squared, if a robot stops at each place and bend. Only `paced` sets it.
    acceleration: float | None = None
    #: The air's velocity, east and north.
    wind: tuple[float, float] = (0.0, 0.0)
    #: What `legs` counts in: "s" (always so with a speed), "m", or None if unknown.
    unit: Unit = None
    #: Whether legs without a unit are surely lengths, so that a battery in minutes needs a speed.
    needs_speed: bool = True

    @abstractmethod
    def __len__(self) -> int:
        """The number of places."""

    @abstractmethod
    def build_travel(self) -> _core.Travel: ...

    @cached_property
    def travel(self) -> _core.Travel:
        """The times between places, for the core."""
        return self.build_travel()

    @abstractmethod
    def legs(self, origins: Places, destinations: Places) -> Floats:
        """The time of each leg, infinite where there is none. `check` relies on this."""

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        """Each leg's metres over the ground, if known."""
        if self.speed is None and self.unit != "m":
            return None
        return self.legs(origins, destinations) * (self.speed or 1.0)

    def paths(self, origins: Places, destinations: Places) -> list[Floats]:
        """Each leg's real path, as positions with both of its ends."""
        if self.positions is None:
            raise InputError("the problem has travel times but no positions")
        return [self.positions[[a, b]] for a, b in zip(origins, destinations, strict=True)]

    def paced(self, pace: Pace) -> Ground:
        """The same places and ways, for a robot that moves at this pace."""
        speed = self.speed if pace.speed is None else pace.speed
        if speed is not None and pace.top_speed is not None and not any(self.wind):
            speed = min(speed, pace.top_speed)
        top_speed = pace.top_speed if any(self.wind) else None
        if (speed, pace.acceleration, top_speed) == (self.speed, None, None):
            return self
        if speed is None:
            raise InputError("acceleration needs a speed")
        return self._at_pace(Pace(checked_speed(speed), pace.acceleration, top_speed))

    def _at_pace(self, pace: Pace) -> Ground:
        return self._with(speed=pace.speed, acceleration=pace.acceleration, unit="s")

    def obstructed(self) -> dict[int, str]:
        """The places that have no legs at all, each with a reason such as "is inside a wall"."""
        return {}

    @abstractmethod
    def take(self, places: Places) -> Ground:
        """The same ground with these places, in this order. A place may come twice."""

    @abstractmethod
    def extend(self, locations: Sequence[Any]) -> Ground:
        """The same ground with more places at the end: positions, or on a graph also nodes."""

    def with_start(self, location: Any, depots: Sequence[int]) -> Ground:
        """The same ground with one more place: where a robot is, perhaps on one of `depots`."""
        return self.extend([location])

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Its form in a plan file. "kind" names the module whose `from_json` reads it back."""


def checked_speed(speed: float | None) -> float | None:
    if speed is not None and not 1 / LARGEST_NUMBER <= speed <= LARGEST_NUMBER:
        raise InputError(f"speed must be above zero, not {speed}")
    return speed

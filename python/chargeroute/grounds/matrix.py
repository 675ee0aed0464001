"""Travel times given for each pair of places."""

from __future__ import annotations

from collections.abc import Sequence, Sized
from typing import Any

import numpy as np

from .. import _core
from ..base import limits
from ..base.arrays import LARGEST_NUMBER, Floats, Places, array_from_json, array_to_json, as_floats
from ..base.errors import InputError
from ..base.units import Unit
from .base import Ground, checked_speed
from .pace import Pace, with_stops
from .points import as_positions


class Matrix(Ground):
    """`times[a, b]` is the leg from a to b; None or infinity means that there is none.

    `speed` only records what the times were worked out with. Positions serve drawing and export.
    """

    times: Floats
    #: The legs' lengths, where a robot's own pace has changed the times.
    metres: Floats | None = None
    needs_speed = False

    def __init__(
        self,
        times: object,
        *,
        unit: Unit = None,
        speed: float | None = None,
        positions: object = None,
        geographic: bool = False,
    ) -> None:
        table = as_times(times)
        if unit not in (None, "s", "m"):
            raise InputError(f"a matrix is in 's', in 'm' or without a unit, not in {unit!r}")
        checked_speed(speed)
        if positions is not None:
            positions = as_positions(positions, "positions", geographic=geographic)
            if len(positions) != len(table):
                raise InputError(f"{len(positions)} positions for a matrix of {len(table)} rows")
        self._set(
            times=table,
            unit="s" if speed else unit,
            speed=speed,
            positions=positions,
            geographic=bool(geographic) and positions is not None,
        )

    def __len__(self) -> int:
        return len(self.times)

    def _at_pace(self, pace: Pace) -> Matrix:
        if self.speed is None:
            raise InputError("a robot's own speed needs a matrix of metres, and a speed for it")
        assert pace.speed is not None
        metres = self.times * self.speed
        times = with_stops(metres / pace.speed, metres, pace.acceleration)
        return self._with(times=times, speed=pace.speed, metres=metres)

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        if self.metres is None:
            return super().lengths(origins, destinations)
        return self.metres[origins, destinations]

    def build_travel(self) -> _core.Travel:
        return _core.Travel.from_matrix(self.times)

    def legs(self, origins: Places, destinations: Places) -> Floats:
        return self.times[origins, destinations]

    def take(self, places: Places) -> Matrix:
        return Matrix(
            self.times[np.ix_(places, places)],
            unit=self.unit,
            speed=self.speed,
            positions=None if self.positions is None else self.positions[places],
            geographic=self.geographic,
        )

    def extend(self, locations: Sequence[Any]) -> Matrix:
        raise InputError("a matrix has no travel times for a new position: name one of its ids")

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": "matrix",
            "unit": self.unit,
            "speed": self.speed,
            "geographic": self.geographic,
            "positions": None if self.positions is None else array_to_json(self.positions),
            "times": array_to_json(self.times),
        }


def from_json(data: dict[str, Any]) -> Matrix:
    positions = None if data["positions"] is None else array_from_json(data["positions"])
    notes = {key: data[key] for key in ("unit", "speed", "geographic")}
    return Matrix(array_from_json(data["times"]), positions=positions, **notes)


def as_times(matrix: object) -> Floats:
    """A square table with a zero diagonal, and infinity for what is None or masked."""
    if isinstance(matrix, Sized) and getattr(matrix, "shape", None) != ():
        limits.MATRIX.enforce(len(matrix))
    times = as_floats(matrix, "the matrix")
    if times.ndim != 2 or times.shape[0] != times.shape[1]:
        raise InputError(f"the matrix must be square, not of shape {times.shape}")
    if np.ma.isMaskedArray(matrix):
        times[np.ma.getmaskarray(matrix)] = np.inf
    elif np.isnan(times).any():
        times[np.equal(np.array(matrix, dtype=object), None)] = np.inf  # type: ignore[call-overload]
    np.fill_diagonal(times, 0.0)
    usable = (times >= 0) & ((times <= LARGEST_NUMBER) | (times == np.inf))
    if not usable.all():
        row, column = np.unravel_index(usable.argmin(), times.shape)
        raise InputError(
            f"the matrix, row {row}, column {column}: {times[row, column]:g} is not a travel time "
            "(a missing leg is None or infinity)"
        )
    return times

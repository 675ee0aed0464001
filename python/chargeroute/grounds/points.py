"""Open ground: straight legs between positions, on a plane or on the Earth."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from ..base import earth, labels
from ..base.arrays import LARGEST_NUMBER, Floats, Places, array_from_json, array_to_json, as_floats
from ..base.errors import InputError
from .base import Ground, checked_speed
from .pace import Pace, with_stops

METRICS = ("euclidean", "manhattan", "maximum", "att", "tsplib-geo", "geodesic")
ROUNDINGS = ("none", "nearest", "up", "tenths", "next", "down")
CALM = (0.0, 0.0)


def as_positions(values: object, name: str, *, geographic: bool = False) -> Floats:
    """Rows of x, y and perhaps z, or of latitude and longitude."""
    positions = as_floats(labels.axes_in_order(values, name, geographic=geographic), name)
    if positions.size == 0 and positions.ndim < 2:
        return np.empty((0, 2))
    if positions.ndim != 2 or positions.shape[1] not in ((2,) if geographic else (2, 3)):
        row = "latitude, longitude" if geographic else "x, y"
        raise InputError(f"{name} must be rows of {row}, not an array of shape {positions.shape}")
    limits = [90, 360] if geographic else LARGEST_NUMBER
    for row_number in np.flatnonzero(~(np.abs(positions) <= limits).all(axis=1))[:1]:
        what = "a latitude and a longitude, in that order" if geographic else "a usable position"
        shown = ", ".join(f"{value:g}" for value in positions[row_number])
        where = f"{name}, row {row_number}:" if len(positions) > 1 else f"{name}:"
        raise InputError(f"{where} ({shown}) is not {what}")
    return positions


def rounded(times: Floats, rounding: str) -> Floats:
    if rounding == "nearest":
        return np.floor(times + 0.5)
    if rounding == "up":
        return np.ceil(times)
    if rounding == "down":
        return np.floor(times)
    if rounding == "tenths":
        return np.floor(times * 10 + 1e-9) / 10
    if rounding == "next":
        return np.floor(times + 1)
    if rounding == "none":
        return times
    raise InputError(f"rounding must be none, nearest, up or tenths, not {rounding!r}")


class Points(Ground):
    """`speed` is in metres a second, and `wind` is the air's velocity, east and north.

    `legs` is written apart from the core's distances on purpose: `check` holds one to the other.
    """

    positions: Floats
    metric: str
    rounding: str
    wind: tuple[float, float]
    top_speed: float | None = None

    def __init__(
        self,
        positions: object,
        *,
        metric: str = "euclidean",
        rounding: str = "none",
        speed: float | None = None,
        wind: tuple[float, float] = CALM,
    ) -> None:
        if metric not in METRICS:
            raise InputError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
        if rounding not in ROUNDINGS:
            raise InputError(f"rounding must be none, nearest, up or tenths, not {rounding!r}")
        checked_speed(speed)
        east, north = wind
        if (east, north) != CALM:
            _require_flyable(math.hypot(east, north), speed, metric)
        geographic = metric == "geodesic"
        self._set(
            positions=as_positions(positions, "positions", geographic=geographic),
            geographic=geographic,
            metric=metric,
            rounding=rounding,
            speed=speed,
            wind=(float(east), float(north)),
            unit="s" if speed else "m" if geographic else None,
        )

    def __len__(self) -> int:
        return len(self.positions)

    def _at_pace(self, pace: Pace) -> Points:
        if pace.acceleration is not None and self.rounding != "none":
            raise InputError("acceleration cannot be used with rounding: set rounding to none")
        if self.wind != CALM:
            _require_flyable(math.hypot(*self.wind), pace.speed, self.metric)
        return self._with(**pace._asdict(), unit="s")

    def build_travel(self) -> _core.Travel:
        return _core.Travel.from_points(
            self.positions,
            metric=self.metric,
            rounding=self.rounding,
            speed=self.speed or 1.0,
            wind=self.wind,
            top_speed=self.top_speed,
            acceleration=self.acceleration,
        )

    def legs(self, origins: Places, destinations: Places) -> Floats:
        times = self.times_between(self.positions[origins], self.positions[destinations])
        return np.where(np.equal(origins, destinations), 0.0, rounded(times, self.rounding))

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        if self.unit is None:
            return None
        return self.distances_between(self.positions[origins], self.positions[destinations])

    def times_between(self, here: Floats, there: Floats) -> Floats:
        """Unrounded times between rows of any positions."""
        speed = (self.speed or 1.0) if self.wind == CALM else self._ground_speeds(here, there)
        if self.top_speed is not None:
            speed = np.minimum(speed, self.top_speed)
        distances = self.distances_between(here, there)
        return with_stops(distances / speed, distances, self.acceleration)

    def distances_between(self, here: Floats, there: Floats) -> Floats:
        if self.metric == "tsplib-geo":
            return _tsplib_geo(here, there)
        if self.geographic:
            here, there = earth.centred(here), earth.centred(there)
        steps = np.abs(there - here)
        if self.metric == "manhattan":
            distances = steps.sum(axis=1)
        elif self.metric == "maximum":
            distances = steps.max(axis=1)
        else:
            distances = np.sqrt((steps * steps).sum(axis=1) / (10 if self.metric == "att" else 1))
        if self.geographic:
            diameter = 2 * earth.MEAN_RADIUS
            distances = diameter * np.arcsin(np.minimum(distances / diameter, 1))
        return np.asarray(distances)

    def _ground_speeds(self, here: Floats, there: Floats) -> Floats:
        """The wind triangle, for a robot that holds its track at a fixed airspeed."""
        assert self.speed is not None
        with np.errstate(invalid="ignore", divide="ignore"):
            track = _east_and_north(here, there) if self.geographic else there - here
            tailwind = (track[:, :2] @ self.wind) / np.linalg.norm(track, axis=1)
            crosswind_squared = math.hypot(*self.wind) ** 2 - tailwind**2
            speeds = tailwind + np.sqrt(self.speed**2 - crosswind_squared)
        return np.where(np.isfinite(tailwind), speeds, self.speed)

    def at(self, positions: object) -> Points:
        """The same way of moving, among other positions."""
        return self._with(
            positions=as_positions(positions, "positions", geographic=self.geographic)
        )

    def take(self, places: Places) -> Points:
        return self.at(self.positions[places])

    def extend(self, locations: Sequence[Any]) -> Points:
        more = as_positions(locations, "a new place", geographic=self.geographic)
        if more.shape[1] != self.positions.shape[1]:
            raise InputError(f"each position needs {self.positions.shape[1]} coordinates")
        return self.at(np.concatenate([self.positions, more]))

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": "points",
            "metric": self.metric,
            "rounding": self.rounding,
            "speed": self.speed,
            "wind": list(self.wind),
            "positions": array_to_json(self.positions),
        }


def from_json(data: dict[str, Any]) -> Points:
    motion = {key: data[key] for key in ("metric", "rounding", "speed", "wind")}
    return Points(array_from_json(data["positions"]), **motion)


def _require_flyable(wind: float, speed: float | None, metric: str) -> None:
    if speed is None:
        raise InputError("wind needs a speed, which is then the airspeed")
    if metric not in ("euclidean", "geodesic"):
        raise InputError(f"wind cannot be used with the {metric} metric")
    if not wind < speed * (1 - 1e-9):
        raise InputError(f"the wind ({wind:.3g} m/s) must be below the speed ({speed:.3g} m/s)")


def _east_and_north(here: Floats, there: Floats) -> Floats:
    """Each leg's direction at its middle."""
    a, b = earth.centred(here), earth.centred(there)
    up = (a + b) / np.linalg.norm(a + b, axis=1, keepdims=True)
    east = np.cross([0.0, 0.0, 1.0], up)
    east /= np.linalg.norm(east, axis=1, keepdims=True)
    return np.column_stack([((b - a) * axis).sum(axis=1) for axis in (east, np.cross(up, east))])


def _tsplib_geo(here: Floats, there: Floats) -> Floats:
    q1 = np.cos(here[:, 1] - there[:, 1])
    q2, q3 = np.cos(here[:, 0] - there[:, 0]), np.cos(here[:, 0] + there[:, 0])
    distances: Floats = 6378.388 * np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1))
    return distances

"""From a problem's positions to the flat coordinates of a drawing."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base import earth
from ..base.arrays import Floats
from ..problem import Problem

POLAR_LATITUDE = 84


class Projection(NamedTuple):
    apply: Callable[[Floats], Floats]
    labels: tuple[str, str]
    aspect: float = 1.0
    """How much longer a unit of y is than a unit of x."""
    is_mercator: bool = False
    metres: float | None = None
    """In a unit of x, if it has a length. For Mercator, at the equator."""


def choose_projection(problem: Problem, *, mercator: bool) -> Projection:
    """Degrees or web Mercator; kilometres where a pole or the antimeridian would tear those."""
    positions = problem.positions
    assert positions is not None
    if not problem.ground.geographic:
        unit = " (m)" if problem.ground.speed or problem.unit == "m" else ""
        return Projection(
            lambda rows: rows[:, :2], (f"x{unit}", f"y{unit}"), metres=1 if unit else None
        )
    longitudes, latitudes = _degrees(positions).T
    if np.abs(latitudes).max() > POLAR_LATITUDE or np.ptp(longitudes) > 180:
        return _equidistant(positions)
    if mercator:
        return Projection(_mercator, ("longitude", "latitude"), is_mercator=True, metres=1)
    middle = np.radians(latitudes.min() + latitudes.max()) / 2
    aspect = float(1 / np.cos(middle))
    metres = float(np.radians(earth.MEAN_RADIUS)) / aspect
    return Projection(_degrees, ("longitude", "latitude"), aspect, metres=metres)


def _degrees(rows: Floats) -> Floats:
    return np.column_stack([(rows[:, 1] + 180) % 360 - 180, rows[:, 0]])


def _mercator(rows: Floats) -> Floats:
    longitudes, latitudes = np.radians(_degrees(rows)).T
    northings = np.arcsinh(np.tan(latitudes.clip(-1.55, 1.55)))
    return np.column_stack([earth.EQUATORIAL_RADIUS * axis for axis in (longitudes, northings)])


def _equidistant(positions: Floats) -> Projection:
    x, y, z = _on_unit_sphere(positions).mean(axis=0)
    centre = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    up, north = _on_unit_sphere(centre + np.array([[0, 0], [90, 0]]))

    def apply(rows: Floats) -> Floats:
        points = _on_unit_sphere(rows)
        stretch = 1 / np.sinc(np.arccos((points @ up).clip(-1, 1)) / np.pi)
        flat: Floats = points @ np.column_stack([np.cross(north, up), north])
        flat *= stretch[:, None] * earth.MEAN_RADIUS / 1000
        return flat

    labels = (f"km east of {centre[0]:.3f}°, {centre[1]:.3f}°", "km north")
    return Projection(apply, labels, metres=1000)


def _on_unit_sphere(rows: Floats) -> Floats:
    latitudes, longitudes = np.radians(rows).T
    across = np.cos(latitudes)
    return np.column_stack(
        [across * np.cos(longitudes), across * np.sin(longitudes), np.sin(latitudes)]
    )

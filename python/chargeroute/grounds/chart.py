"""Flat charts on which every leg is a straight line."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..base import earth
from ..base.arrays import Floats
from .zone import Zone


class PlaneChart:
    """The plane itself, with its origin among `positions`, where numbers are most exact."""

    def __init__(self, positions: Floats) -> None:
        self._origin = np.round(positions.mean(axis=0))

    def shows(self, positions: Floats) -> NDArray[np.bool_]:
        return np.ones(len(positions), dtype=np.bool_)

    def spots(self, positions: Floats) -> Floats:
        spots: Floats = positions - self._origin
        return spots

    def positions(self, spots: Floats) -> Floats:
        positions: Floats = spots + self._origin
        return positions

    def stretch(self, positions: Floats) -> float:
        return 1.0


class EarthChart:
    """The gnomonic projection about the middle of `positions`, in metres there.

    It knows no antimeridian and no poles, and shows less than half of the Earth.
    """

    def __init__(self, positions: Floats) -> None:
        points = earth.centred(positions)
        middle = points.mean(axis=0) + 1e-9  # Never the Earth's very centre, nor on its axis.
        up = middle / np.linalg.norm(middle)
        east = np.array([-up[1], up[0], 0.0]) / np.hypot(up[0], up[1])
        self._axes = np.array([east, np.cross(up, east), up])
        self.radius = float(np.linalg.norm(points, axis=1).mean())

    def shows(self, positions: Floats) -> NDArray[np.bool_]:
        """Whether each position is well short of the horizon."""
        shown: NDArray[np.bool_] = earth.centred(positions) @ self._axes[2] > self.radius / 4
        return shown

    def spots(self, positions: Floats) -> Floats:
        local = earth.centred(positions) @ self._axes.T
        spots: Floats = local[:, :2] / local[:, 2:] * self.radius
        return spots

    def positions(self, spots: Floats) -> Floats:
        return earth.below(np.column_stack([spots, np.full(len(spots), self.radius)]) @ self._axes)

    def stretch(self, positions: Floats) -> float:
        """The most that a metre measures on the chart, at any of these positions."""
        points = earth.centred(positions)
        stretches = self.radius * np.linalg.norm(points, axis=1) / (points @ self._axes[2]) ** 2
        return float(stretches.max())


Chart = PlaneChart | EarthChart


def outline(zone: Zone, sides: int, *, geographic: bool) -> Floats:
    """A polygon's corners, or those of a polygon with so many `sides` in place of a circle."""
    points = np.array(zone.points, dtype=np.float64)
    if zone.radius is None:
        return points
    return circle(points, zone.radius, sides, geographic=geographic)


def circle(centre: Floats, radius: float, sides: int, *, geographic: bool) -> Floats:
    """Positions evenly spaced at `radius` from the one row of `centre`."""
    turns = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    directions = np.column_stack([np.cos(turns), np.sin(turns)])
    if not geographic:
        ring: Floats = centre + radius * directions
        return ring
    chart = EarthChart(centre)
    return chart.positions(directions * chart.radius * np.tan(min(radius / chart.radius, 1.5)))

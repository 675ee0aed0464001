"""The ground behind the trips: zones, a graph's edges, a map's walls."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..grounds.chart import outline
from ..grounds.graph import OnGraph
from ..grounds.grid import Grid, OnGrid
from ..plan.stops import zones_of
from ..problem import Problem
from .projection import Projection

MOST_PIXELS_ACROSS = 2000
CIRCLE_SIDES = 72


class Walls(NamedTuple):
    blocked: NDArray[np.bool_]
    """Row 0 is the lowest."""
    left: float
    bottom: float
    width: float
    height: float


class Backdrop(NamedTuple):
    keep_out: list[Floats]
    fences: list[Floats]
    edges: Floats
    """One line, broken by rows of NaN."""
    walls: Walls | None


def backdrop(problem: Problem, projection: Projection) -> Backdrop:
    def rings(*, inclusion: bool) -> list[Floats]:
        zones = [zone for zone in zones_of(problem) if zone.inclusion == inclusion]
        lines = (outline(one, CIRCLE_SIDES, geographic=problem.ground.geographic) for one in zones)
        return [projection.apply(np.concatenate([line, line[:1]])) for line in lines]

    ground, edges, walls = problem.base_ground, np.empty((0, 2)), None
    if isinstance(ground, OnGraph):
        edges = projection.apply(ground.graph.lines())
    elif isinstance(ground, OnGrid):
        walls = _walls(ground.grid)
    return Backdrop(rings(inclusion=False), rings(inclusion=True), edges, walls)


def _walls(grid: Grid) -> Walls:
    """A large map is thinned so that no wall goes missing."""
    step = -(-max(grid.blocked.shape) // MOST_PIXELS_ACROSS)
    blocked = grid.blocked
    for axis, size in enumerate(blocked.shape):
        blocked = np.logical_or.reduceat(blocked, np.arange(0, size, step), axis=axis)
    rows, columns = blocked.shape
    pixel = step * grid.resolution
    return Walls(blocked, *grid.origin, columns * pixel, rows * pixel)

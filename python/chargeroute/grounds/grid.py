"""Ground that is an occupancy grid, crossed by a round robot."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from ..base import limits, units
from ..base.arrays import LARGEST_NUMBER, Floats, Places, array_from_json, array_to_json, as_floats
from ..base.errors import InputError, warn_about
from ..base.frozen import Frozen
from .base import checked_speed
from .routed import Routed, flat_positions, spelled

# The core's grid has a blocked border, and so this cell stands for anywhere off the map.
_OFF_THE_MAP = 0


class Grid(Frozen):
    """`blocked[row, column]` has x along its rows, and its first cell's lower left at `origin`."""

    blocked: NDArray[np.bool_]
    resolution: float
    origin: tuple[float, float]
    robot_radius: float
    geographic = False

    def __init__(
        self,
        blocked: Any,
        *,
        resolution: float = 1.0,
        origin: object = (0.0, 0.0),
        robot_radius: float = 0.0,
    ) -> None:
        is_numeric = isinstance(blocked, np.ndarray) and blocked.dtype.kind in "biuf"
        cells = blocked if is_numeric else as_floats(blocked, "the grid")
        if cells.ndim != 2 or not cells.size:
            raise InputError(f"the grid must be rows of cells, not of shape {cells.shape}")
        limits.GRID_CELLS.enforce(cells.size)
        if not 1 / LARGEST_NUMBER <= resolution <= LARGEST_NUMBER:
            raise InputError(f"resolution must be above zero, not {resolution:g}")
        if not 0 <= robot_radius <= LARGEST_NUMBER:
            raise InputError(f"the robot's radius must be zero or more, not {robot_radius:g}")
        self._set(
            blocked=np.array(np.ma.filled(cells != 0, True)),
            resolution=float(resolution),
            origin=tuple(flat_positions([origin], "origin")[0].tolist()),
            robot_radius=float(robot_radius),
        )

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top."""
        (x, y), (rows, columns) = self.origin, self.blocked.shape
        return x, x + columns * self.resolution, y, y + rows * self.resolution

    @cached_property
    def free(self) -> NDArray[np.bool_]:
        """The core's grid."""
        return np.pad(~self.blocked, 1)

    def cells(self, positions: Floats) -> Places:
        # The small amount puts a position on the line between two cells where its decimals say.
        steps = np.floor((positions - self.origin) / self.resolution + 1e-9)
        is_on = ((steps >= 0) & (steps < self.blocked.shape[::-1])).all(axis=1)
        cells = (steps + 1) @ [1, self.free.shape[1]]
        return np.where(is_on, cells, _OFF_THE_MAP).astype(np.int64)

    def centres(self, cells: Places) -> Floats:
        steps = np.column_stack(np.divmod(cells, self.free.shape[1])[::-1])
        centres: Floats = self.origin + (steps - 0.5) * self.resolution
        return centres

    def nearest_clear(self, cells: Places, *, may_move: bool) -> list[int | None]:
        """For each cell, the nearest where the robot fits, on the same side of any wall."""
        limits.MATRIX.enforce(len(cells))
        radius = self.robot_radius / self.resolution
        # Enough to get out of a right-angled corner, by rows and then by columns.
        steps = 2 * math.ceil(min(radius, min(self.blocked.shape))) + 2 if may_move else 0
        return _core.nearest_clear_cells(self.free, radius, cells.tolist(), steps)

    def ground(self, places: object, ids: Sequence[str], *, speed: float | None = None) -> OnGrid:
        return OnGrid(self, self.locate(places, ids), speed)

    def locate(self, places: object, ids: Sequence[str] | None = None) -> Floats:
        """The positions, with those too near a wall moved to where the robot fits."""
        positions = flat_positions(places, "positions")
        cells = self.cells(positions)
        moves = []
        for place, clear in enumerate(self.nearest_clear(cells, may_move=True)):
            if clear not in (None, cells[place]):
                (centre,) = self.centres(np.array([clear]))
                name = spelled(positions[place]) if ids is None else ids[place]
                moves.append(f"{name} by {units.show_metres(math.dist(centre, positions[place]))}")
                positions[place] = centre
        warn_about("places too near a wall for the robot are moved to where it fits", moves)
        return positions


class OnGrid(Routed):
    """Legs run between the centres of the cells that places are in."""

    grid: Grid
    positions: Floats

    def __init__(self, grid: Grid, positions: object, speed: float | None) -> None:
        self._set(
            grid=grid,
            positions=flat_positions(positions, "positions"),
            speed=checked_speed(speed),
            unit="s" if speed else None,
        )

    def __len__(self) -> int:
        return len(self.positions)

    def build_ways(self) -> _core.Ways:
        grid = self.grid
        radius, cells = grid.robot_radius / grid.resolution, grid.cells(self.positions).tolist()
        time_per_cell = grid.resolution / (self.speed or 1.0)
        in_cells = self.acceleration and self.acceleration / grid.resolution
        return _core.Ways.on_grid(grid.free, radius, cells, time_per_cell, in_cells)

    def trace(self, nodes: Places) -> Floats:
        return self.grid.centres(nodes)

    @cached_property
    def _obstructed(self) -> dict[int, str]:
        cells = self.grid.cells(self.positions)
        return {
            place: f"at {spelled(self.positions[place])} {self._obstacle(cells[place])}"
            for place, clear in enumerate(self.grid.nearest_clear(cells, may_move=False))
            if clear is None
        }

    def obstructed(self) -> dict[int, str]:
        return dict(self._obstructed)

    def _obstacle(self, cell: int) -> str:
        if cell == _OFF_THE_MAP:
            span = "x {:g} to {:g} and y {:g} to {:g}".format(*self.grid.extent)
            return f"is off the map, which spans {span}"
        if not self.grid.free.flat[cell]:
            return "is on an occupied or unknown cell of the map"
        return f"has no room for a robot of radius {units.show_metres(self.grid.robot_radius)}"

    def take(self, places: Places) -> OnGrid:
        return OnGrid(self.grid, self.positions[places], self.speed)

    def extend(self, locations: Sequence[Any]) -> OnGrid:
        positions = np.concatenate([self.positions, self.grid.locate(locations)])
        return OnGrid(self.grid, positions, self.speed)

    def to_json(self) -> dict[str, Any]:
        grid = self.grid
        return {
            "kind": "grid",
            "speed": self.speed,
            "resolution": grid.resolution,
            "origin": list(grid.origin),
            "robot_radius": grid.robot_radius,
            "positions": array_to_json(self.positions),
            "columns": grid.blocked.shape[1],
            "blocked_bits": array_to_json(np.packbits(grid.blocked, axis=1)),
        }


def from_json(data: dict[str, Any]) -> OnGrid:
    bits, columns = array_from_json(data["blocked_bits"], np.uint8), data["columns"]
    if bits.ndim != 2 or bits.shape[1] != (columns + 7) // 8:
        raise InputError("the grid's cells do not match its width")
    limits.GRID_CELLS.enforce(len(bits) * columns)
    scale = {key: data[key] for key in ("resolution", "origin", "robot_radius")}
    grid = Grid(np.unpackbits(bits, axis=1, count=columns), **scale)
    return OnGrid(grid, array_from_json(data["positions"]), data["speed"])

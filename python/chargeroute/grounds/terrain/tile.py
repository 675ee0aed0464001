"""One elevation file's grid, whatever its format."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from ...base import earth
from ...base.arrays import Floats
from .surface import HIGHEST, LOWEST, Samples


class Tile(ABC):
    """A spot is a column and a row, which are whole numbers at a sample."""

    name: str
    #: Columns and rows.
    size: tuple[int, int]
    #: The two rows that take (column, row, 1) to the file's own x and y.
    affine: Floats
    #: Whether those are longitude and latitude, in degrees.
    is_in_degrees: bool

    @abstractmethod
    def coordinates(self, positions: Floats) -> Floats:
        """The file's own x and y, for a problem's positions."""

    @abstractmethod
    def positions_at(self, coordinates: Floats) -> Floats: ...

    @abstractmethod
    def metres(self, rows: slice, columns: slice) -> Samples: ...

    def spots(self, positions: Floats) -> Floats:
        coordinates = self.coordinates(positions)
        with np.errstate(invalid="ignore"):  # A projection gives infinity for what it cannot show.
            if self.is_in_degrees:
                middle = self.affine[0] @ [self.size[0] / 2, self.size[1] / 2, 1]
                coordinates = earth.unwrapped(coordinates[:, ::-1], middle)[:, ::-1]
            spots: Floats = (coordinates - self.affine[:, 2]) @ np.linalg.inv(self.affine[:, :2]).T
        return spots

    def positions(self, spots: Floats) -> Floats:
        return self.positions_at(spots @ self.affine[:, :2].T + self.affine[:, 2])

    def read(self, rows: slice, columns: slice) -> Samples:
        """With NaN for voids, which files also mark by a value that no ground has."""
        samples = self.metres(rows, columns)
        samples[(samples < LOWEST) | (samples > HIGHEST)] = np.nan
        return samples

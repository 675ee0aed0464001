"""SRTM's .hgt: one square degree of big-endian metres, with no header and its north row first."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from .surface import Samples
from .tile import Tile

_CORNER = re.compile(r"([NS])(\d\d)_?([EW])(\d\d\d)(?!\d)", re.IGNORECASE)
#: Columns and rows, by the file's length.
SIZES = {2 * x * y: (x, y) for x, y in [(1201, 1201), (3601, 3601), (1801, 3601)]}


class Srtm(Tile):
    """Only its `name` says where it lies: that has its south-west sample's position."""

    is_in_degrees = True

    def __init__(self, name: str, length: int, load: Callable[[], bytes]) -> None:
        if length not in SIZES:
            raise InputError(
                f"{name}: {length:,} bytes is not the length of an SRTM tile, which has 1201 or "
                "3601 samples a side; it may be cut off"
            )
        corners = _CORNER.findall(name) or [("N", "99", "E", "999")]
        northern, latitude, eastern, longitude = corners[-1]
        south = int(latitude) * (1 if northern in "Nn" else -1)
        west = int(longitude) * (1 if eastern in "Ee" else -1)
        if not (-90 <= south < 90 and -180 <= west < 180):
            raise InputError(
                f"{name}: only an SRTM tile's name says where it lies, so give it back its own, "
                "such as N42E001.hgt"
            )
        self.name, self.size, self._load = name, SIZES[length], load
        columns, rows = self.size
        self.affine = np.array([[1 / (columns - 1), 0, west], [0, -1 / (rows - 1), south + 1]])

    def coordinates(self, positions: Floats) -> Floats:
        return positions[:, ::-1]

    def positions_at(self, coordinates: Floats) -> Floats:
        return coordinates[:, ::-1]

    def metres(self, rows: slice, columns: slice) -> Samples:
        if len(data := self._load()) != 2 * self.size[0] * self.size[1]:
            raise InputError(f"{self.name}: the tile is cut off")
        return np.frombuffer(data, ">i2").reshape(self.size[::-1])[rows, columns].astype(np.float32)

from collections.abc import Sequence
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .ground import Ways
from .model import Travel

_Levels: TypeAlias = tuple[Sequence[tuple[float, bool, int]], float, float | None, float, float]

@final
class Surface:
    """The ground's heights, as `Terrain` holds them. Paths run among the positions of `open`."""

    def __new__(
        cls,
        heights: NDArray[np.float32],
        origin: Sequence[float],
        axes: Sequence[Sequence[float]],
        warp: Sequence[Sequence[Sequence[float]]],
    ) -> Surface: ...
    def follow(
        self, open: Travel, paths: Sequence[tuple[Sequence[int], float, float]], ceiling: float
    ) -> list[list[tuple[float, float]]]:
        """Each path is its places, and its first and last heights above the ground.

        A waypoint is how many places along it is, with the fraction, and its height above the sea.
        A path over unknown ground has none.
        """

    def flights(
        self, open: Travel, places: Sequence[int], levels: _Levels, ceiling: float
    ) -> Flights:
        """The legs among `places`, each of which has one of `levels`."""

@final
class Flights:
    def tables(self, ways: Ways | None) -> list[NDArray[np.float64]]:
        """The time of each leg, and the metres that it climbs, row by row."""

    def on_demand(
        self, open: Travel, numbers: Sequence[int], levels: _Levels, draw: float, surcharge: float
    ) -> Travel:
        """As `open.at_heights`, whose places have these `numbers` here. Every leg must exist."""

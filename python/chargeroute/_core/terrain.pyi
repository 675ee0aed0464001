from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from .ground import Ways
from .model import Travel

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

    def efforts(
        self,
        open: Travel,
        ways: Ways | None,
        places: Sequence[int],
        levels: tuple[Sequence[tuple[float, bool, int]], float, float | None, float, float],
        ceiling: float,
    ) -> list[NDArray[np.float64]]:
        """The time of each leg among `places`, and the metres that it climbs, row by row."""

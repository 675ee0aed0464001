from collections.abc import Sequence
from typing import Literal, final

import numpy as np
from numpy.typing import NDArray

@final
class Travel:
    """Travel times between places; infinite where there is no direct leg."""

    @staticmethod
    def from_points(
        points: NDArray[np.float64],
        *,
        metric: str = "euclidean",
        rounding: str = "none",
        speed: float = 1.0,
        wind: tuple[float, float] = ...,
        top_speed: float | None = None,
        acceleration: float | None = None,
    ) -> Travel: ...
    @staticmethod
    def from_matrix(times: NDArray[np.float64]) -> Travel: ...
    def at_heights(
        self,
        levels: tuple[Sequence[tuple[float, bool, int]], float, float | None, float, float],
        *,
        draw: float = 1.0,
        surcharge: float = 0.0,
    ) -> Travel:
        """These legs as ground tracks, priced at `draw` for time and `surcharge` for each metre up.

        `levels` are those of `Levels.for_core`.
        """

    def among(self, places: Sequence[int]) -> Travel:
        """The times among `places` alone, numbered in the order given."""

    def legs(
        self, origins: NDArray[np.int64], destinations: NDArray[np.int64]
    ) -> NDArray[np.float64]: ...

@final
class Instance:
    """A problem in the core's terms. Each robot is (start or None, end, charge)."""

    def __new__(
        cls,
        travel: Travel,
        *,
        battery: float,
        reserve: float,
        service: NDArray[np.float64],
        service_drain: float,
        launch: float,
        recharge_time: NDArray[np.float64],
        recharge_rate: NDArray[np.float64],
        fee: NDArray[np.float64],
        robots: Sequence[tuple[int | None, int | Literal["start", "any"], float]],
    ) -> Instance: ...

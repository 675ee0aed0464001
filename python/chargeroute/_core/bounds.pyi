from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from .model import Instance

def lower_bound(
    instance: Instance, objective: str, *, seconds: float, by_clock: bool
) -> tuple[float, float, float] | None:
    """A cost, a makespan and a number of recharges that no plan undercuts."""

@final
class TripNetwork:
    """Prices trips and finds cuts. Arc (a, b) has the index a * nodes + b; tasks come first."""

    def __new__(
        cls, tasks: int, energy: NDArray[np.float64], capacity: float, rate: Sequence[float]
    ) -> TripNetwork: ...
    def least_energies(self) -> tuple[list[float], list[float]]: ...
    def cheapest_trips(
        self,
        prices: NDArray[np.float64],
        *,
        limit: float,
        count: int,
        width: int | None,
        seconds: float,
    ) -> list[tuple[float, list[int]]] | None: ...
    def useful_arcs(
        self, prices: NDArray[np.float64], *, limit: float, seconds: float
    ) -> NDArray[np.bool_] | None: ...
    def forbid_cycles(self, path: Sequence[int], most: int) -> bool: ...
    def cut_off_sets(self, flow: NDArray[np.float64], root: int) -> list[list[int]]: ...
    def crowded_sets(self, flow: NDArray[np.float64], *, seconds: float) -> list[list[int]]: ...

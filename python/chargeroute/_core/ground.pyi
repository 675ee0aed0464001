from collections.abc import Sequence
from typing import final

import numpy as np
from numpy.typing import NDArray

from .model import Travel

@final
class Ways:
    """The quickest ways between places on some ground."""

    @staticmethod
    def on_graph(
        nodes: int, arcs: NDArray[np.int64], times: NDArray[np.float64], places: Sequence[int]
    ) -> Ways:
        """Each arc is a row of tail and head, and each place a node."""

    @staticmethod
    def on_grid(
        free: NDArray[np.bool_],
        radius: float,
        places: Sequence[int],
        time_per_cell: float,
        acceleration: float | None = None,
    ) -> Ways:
        """Nodes are cells, row by row; those on the border are blocked. The radius is in cells."""

    @staticmethod
    def round_zones(
        straight: Travel,
        chart: NDArray[np.float64],
        entrances: Sequence[int | None],
        rings: Sequence[int],
        hair: float,
        on_demand: bool = False,
    ) -> Ways:
        """Nodes are the places, any entrances besides, then rings with their zone on the left.

        A place's entrance is itself, the node that it is reached from, or None if it is barred.
        `on_demand` makes no table of times: each way is searched for when it is first needed.
        """

    def travel(self) -> Travel: ...
    def paths(self, legs: Sequence[tuple[int, int]]) -> list[list[int]]:
        """The nodes of each leg, both ends included; none if there is no way."""

def nearest_nodes(straight: Travel, nodes: int) -> list[int]:
    """For each place after the first `nodes`, the nearest of those."""

def nearest_clear_cells(
    free: NDArray[np.bool_], radius: float, cells: Sequence[int], steps: int
) -> list[int | None]:
    """For each cell, the nearest where the robot fits, within `steps` through free cells."""

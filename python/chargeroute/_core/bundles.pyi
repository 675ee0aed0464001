from collections.abc import Sequence
from typing import final

from .paper import Island

def spread(first: int, end: int, most: int) -> list[int]:
    """Return all of the range, or if that is more than `most`, so many that grow by a factor."""

@final
class Planner:
    """The kernels of Algorithm 3. Once stopped or out of time, they improve nothing more."""

    def __new__(
        cls, island: Island, objective: str, time_limit: float | None = None
    ) -> Planner: ...
    def threads(self) -> int: ...
    def stop(self) -> None: ...
    def is_due(self) -> bool: ...
    def forests(self, tasks: Sequence[int]) -> Forests: ...
    def shortened(self, tour: Sequence[int]) -> list[int]: ...
    def opened(self, tour: Sequence[int]) -> list[int]: ...
    def insert_depots(self, tour: Sequence[int]) -> Served: ...
    def insert_best_depots(self, tour: Sequence[int]) -> Served: ...
    def traverse(self, served: Sequence[Served]) -> Ranked | None: ...
    def single_tour(self, tasks: Sequence[int]) -> Ranked | None: ...
    def polished(self, walk: Ranked) -> Ranked: ...

@final
class Forests:
    """The minimum spanning forests of some tasks."""

    def edges(self) -> list[tuple[int, int]]:
        """Return the edges, shortest first: all but the last k - 1 make the forest of k trees."""

    def preorders(self, count: int) -> list[list[int]]:
        """Return each tree from its first task, nearest child first."""

    def walks(self, count: int) -> list[list[int]]:
        """Return each tree in the preorder that 2-opt starts from."""

@final
class Served:
    """A tour with its depots."""

    def pieces(self) -> list[list[int]]: ...
    @property
    def trips(self) -> int: ...
    @property
    def cost(self) -> float: ...

@final
class Ranked:
    """A closed walk through all tasks."""

    def walk(self) -> list[int]: ...
    @property
    def rank(self) -> tuple[float, float]: ...

"""What each step of the algorithms made. Places are named by their ids."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ..base.units import parse_whole
from ..plan import Plan
from ..problem import Problem

Ids = tuple[str, ...]
Edge = tuple[str, str]


@dataclass(frozen=True, kw_only=True)
class _Step:
    _problem: Problem = field(repr=False, compare=False)

    def plot(self, ax: Any = None) -> Any:
        """Draw this step on a matplotlib Axes, or in a new figure, and return the Axes."""
        return self._plot(ax)

    def _plot(self, ax: Any, **options: str) -> Any:
        from ..view import require_matplotlib

        require_matplotlib()
        from .drawing import plot

        return plot(self, self._problem, ax, **options)


@dataclass(frozen=True, kw_only=True)
class Partition(_Step):
    """Equation 1."""

    #: D: the battery, less the reserve and the launch.
    battery: float
    #: Δ: how far the farthest task is from its nearest depot.
    farthest: float
    #: δ = D/2 - Δ + 1.
    slack: float
    t: int
    #: V_0 to V_t, farthest from a depot first. Some may be empty.
    classes: tuple[Ids, ...]


@dataclass(frozen=True, kw_only=True)
class Cover(_Step):
    """Algorithm 1."""

    #: Π_0 to Π_t: the paths of each class.
    paths: tuple[tuple[Ids, ...], ...]
    #: S: the paths joined to their depots, or Remark 3.4's cover where that was taken.
    segments: tuple[Ids, ...]


@dataclass(frozen=True, kw_only=True)
class GroupTour(_Step):
    """Lines 2 to 12 of Algorithm 2."""

    #: S_1 to S_k: the sets of neighbouring segments. A fixed start is a segment of one id.
    groups: tuple[tuple[Ids, ...], ...]
    #: MST_i: the edges of the spanning tree of each group's depots.
    trees: tuple[tuple[Edge, ...], ...]
    #: The weights of G_S: the fewest hops from each group to each other.
    hops: tuple[tuple[int, ...], ...]
    #: Their metric closure, which Christofides' algorithm is given.
    closure: tuple[tuple[int, ...], ...]
    #: The tour, as positions in `groups`.
    order: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Algorithm2Trace:
    """The plan of Algorithms 1 and 2, and each step on the way to it."""

    partition: Partition
    cover: Cover
    tour: GroupTour
    plan: Plan


@dataclass(frozen=True, kw_only=True)
class Forest(_Step):
    """Lines 7 to 12 of Algorithm 3, for one bundle and one k."""

    k: int
    #: F_k, shortest edge first.
    edges: tuple[Edge, ...]
    #: T, for each tree.
    tours: tuple[Ids, ...]
    #: R_k: the tours with their depots. A tour that had to be split makes several.
    segments: tuple[Ids, ...]
    #: The depots that were put between two tasks.
    inserted: Ids
    #: The trips in R_k, which the paper calls recharges.
    count: int

    def plot(
        self, ax: Any = None, *, show: Literal["edges", "tours", "segments"] = "segments"
    ) -> Any:
        """Draw the forest, its tours, or those with their depots, and return the Axes."""
        return self._plot(ax, show=show)


@dataclass(frozen=True, kw_only=True)
class Bundle:
    """Lines 5 to 13 of Algorithm 3."""

    #: The j of each V_j in it.
    classes: tuple[int, ...]
    tasks: Ids
    #: The trips for each k that was tried.
    counts: Mapping[int, int]
    #: The k that line 13 chose.
    k: int
    _forest: Callable[[int], Forest] = field(repr=False, compare=False)

    def forest(self, k: int | None = None) -> Forest:
        """The chosen forest, or that of any k up to the number of tasks, tried or not."""
        return self._forest(self.k if k is None else parse_whole(k, "k", 1, len(self.tasks)))


@dataclass(frozen=True, kw_only=True)
class Algorithm3Trace:
    """The plan of Algorithm 3, and each step on the way to it."""

    partition: Partition
    #: For each b that was tried, its bundles that have tasks.
    bundles: Mapping[int, tuple[Bundle, ...]]
    #: W, for each b.
    plans: Mapping[int, Plan]
    #: The best of them, unless an improvement found a better one.
    plan: Plan

"""The paper's algorithms step by step, for those who study them.

Ahmad Bilal Asghar and Pratap Tokekar, "Energy-Aware Route Planning for a Battery-Constrained Robot
with Multiple Charging Depots". A segment is one trip, as ids: a depot, its tasks, a depot.

The algorithms themselves are in `solving.paper`. This imports `reading`, `view`, `solving` and
below.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Literal

from ..base.errors import InputError, first_few
from ..base.ids import as_ids
from ..problem import Problem
from ..solving.paper.improvements import Improvements
from ..solving.paper.scope import island_for as island_for
from ..solving.paper.scope import island_to_study, named

if TYPE_CHECKING:
    from .instances import draw_depots
    from .traces import (
        Algorithm2Trace,
        Algorithm3Trace,
        Bundle,
        Cover,
        Forest,
        GroupTour,
        Partition,
    )
    from .tracing import algorithm2, algorithm3

__all__ = [
    "Algorithm2Trace",
    "Algorithm3Trace",
    "Bundle",
    "Cover",
    "Forest",
    "GroupTour",
    "Improvements",
    "Partition",
    "algorithm2",
    "algorithm3",
    "classes",
    "draw_depots",
    "groups",
    "segment_cover",
]


def classes(problem: Problem) -> list[tuple[str, ...]]:
    """The tasks of V_0 to V_t (Equation 1), farthest from a depot first. Some may be empty."""
    return named(problem, island_to_study(problem).classes())


def segment_cover(
    problem: Problem, *, by: Literal["classes", "orienteering"] = "classes"
) -> list[tuple[str, ...]]:
    """The two covers of `approx`: Algorithm 1's with its improvements, or Remark 3.4's."""
    if by not in ("classes", "orienteering"):
        raise InputError(f"by must be 'classes' or 'orienteering', not {by!r}")
    island = island_to_study(problem)
    return named(problem, island.cover_by_classes() if by == "classes" else island.greedy_cover())


def groups(
    problem: Problem, segments: Iterable[Iterable[Hashable]] | None = None
) -> list[list[tuple[str, ...]]]:
    """The sets of neighbouring segments (Definition 3.5), by default of Algorithm 1's cover.

    A fixed start is among them as a segment of that one depot, since the walk must come there.
    """
    island = island_to_study(problem)
    if segments is None:
        cover = island.cover_by_classes()
    else:
        usable = set(island.depots())
        cover = [_placed(problem, as_ids(segment, "a segment"), usable) for segment in segments]
    return [named(problem, group) for group in island.groups(cover).members()]


def _placed(problem: Problem, segment: list[str], usable: set[int]) -> list[int]:
    if unknown := [name for name in segment if name not in problem.place_of]:
        raise InputError(f"a segment has unknown ids: {first_few(unknown)}")
    places = [problem.place_of[name] for name in segment]
    if not places or not {places[0], places[-1]} <= usable:
        raise InputError(
            f"the segment ({first_few(segment)}) must start and end on depots that a plan can use"
        )
    return places


def __getattr__(name: str) -> object:
    """Most of this loads on first use."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import instances, traces, tracing

    return (vars(instances) | vars(traces) | vars(tracing))[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

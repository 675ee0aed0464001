"""The steps of the paper's Algorithms 1 and 2, for those who study them.

Ahmad Bilal Asghar and Pratap Tokekar, "Energy-Aware Route Planning for a Battery-Constrained Robot
with Multiple Charging Depots". A segment is one trip, as ids: a depot, its tasks, a depot.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Literal

from .. import _core
from ..errors import Infeasible, InputError, first_few
from ..feasibility import require_feasible
from ..ids import as_ids
from ..problem import Problem
from .scope import island_for

__all__ = ["classes", "groups", "segment_cover"]


def classes(problem: Problem) -> list[tuple[str, ...]]:
    """The tasks of V_0 to V_t (Equation 1), farthest from a depot first. Some may be empty."""
    return _named(problem, _island(problem).classes())


def segment_cover(
    problem: Problem, *, by: Literal["classes", "orienteering"] = "classes"
) -> list[tuple[str, ...]]:
    """Segments that serve each task once: by Algorithm 1, or by Remark 3.4's greedy choice."""
    if by not in ("classes", "orienteering"):
        raise InputError(f"by must be 'classes' or 'orienteering', not {by!r}")
    island = _island(problem)
    return _named(problem, island.cover_by_classes() if by == "classes" else island.greedy_cover())


def groups(
    problem: Problem, segments: Iterable[Iterable[Hashable]] | None = None
) -> list[list[tuple[str, ...]]]:
    """The sets of neighbouring segments (Definition 3.5), by default of Algorithm 1's cover.

    A fixed start is among them as a segment of that one depot, since the walk must come there.
    """
    island = _island(problem)
    if segments is None:
        cover = island.cover_by_classes()
    else:
        usable = set(island.depots())
        cover = [_placed(problem, as_ids(segment, "a segment"), usable) for segment in segments]
    return [_named(problem, group) for group in island.groups(cover).members()]


def _island(problem: Problem) -> _core.Island:
    if not isinstance(problem, Problem):
        raise InputError(f"a Problem is needed, not {type(problem).__name__}")
    if island := island_for(problem, "chargeroute.paper"):
        return island
    require_feasible(problem)
    raise Infeasible(
        "no cover was found: no depots that hops join have a round trip to every task. "
        "Travel here breaks the triangle inequality, so a plan may still exist"
    )


def _placed(problem: Problem, segment: list[str], usable: set[int]) -> list[int]:
    if unknown := [name for name in segment if name not in problem.place_of]:
        raise InputError(f"a segment has unknown ids: {first_few(unknown)}")
    places = [problem.place_of[name] for name in segment]
    if not places or not {places[0], places[-1]} <= usable:
        raise InputError(
            f"the segment ({first_few(segment)}) must start and end on depots that a plan can use"
        )
    return places


def _named(problem: Problem, lists: list[list[int]]) -> list[tuple[str, ...]]:
    return [tuple(problem.ids[place] for place in places) for places in lists]

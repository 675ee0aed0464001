"""Algorithms 1 and 2: a cover by segments, and a closed walk through it.

A number in a comment is that of a line in the paper's listing.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from ... import _core
from .improvements import IMPROVED, Improvements

#: networkx's matching takes cubic time, so beyond this many groups the core may order them.
CHRISTOFIDES_GROUPS = 60
#: The greedy cover takes quadratic time.
GREEDY_TASKS = 3_000


class Approximation(NamedTuple):
    """Each step of Algorithm 2, in places."""

    paths: list[list[list[int]]]
    segments: list[list[int]]
    groups: _core.Groups
    order: list[int]
    walk: list[int] | None


def min_segment_cover(
    island: _core.Island, on: Improvements
) -> tuple[list[list[list[int]]], list[list[int]]]:
    """Algorithm 1: the paths of each class, and the segments."""
    options = {name: getattr(on, name) for name in ("estimate_paths", "two_opt", "open_tours")}
    covers, segments = [], []  # 1: S ← ∅
    *_, classes = island.partition()  # 2: V_0 … V_t
    for tasks, bound in classes:  # 3: V_j, and 2^j δ - 1
        paths = island.path_cover(tasks, bound, **options) if tasks else []  # 4: Π_j
        segments += [island.segment(path) for path in paths]  # 5 to 7: join p to its depots
        covers.append(paths)
    return covers, segments


def approximate(island: _core.Island, on: Improvements) -> Approximation:
    """Algorithm 2."""
    paths, segments = min_segment_cover(island, on)  # 1: S
    if on.greedy_cover:
        segments = smaller_cover(island, sum(len(one) - 2 for one in segments), segments)
    groups = island.groups(segments)  # 2 to 9: S_1 … S_k, and G_S
    order = group_tour(groups, on)  # 10: TSP
    walk = groups.walk(order) if on.euler_walk else groups.traverse(order)  # 11 to 13: each MST_i
    return Approximation(paths, segments, groups, order, walk)


def smaller_cover(
    island: _core.Island, tasks: int, cover: list[list[int]] | None = None
) -> list[list[int]]:
    """Algorithm 1's `cover`, or Remark 3.4's where that is affordable and has fewer segments."""
    cover = island.cover_by_classes() if cover is None else cover
    return min(cover, island.greedy_cover(), key=len) if tasks <= GREEDY_TASKS else cover


def walk_through(island: _core.Island, segments: Sequence[Sequence[int]]) -> list[int] | None:
    """Lines 2 to 13 for any cover, with every improvement."""
    groups = island.groups(segments)
    return groups.walk(group_tour(groups, IMPROVED))


def group_tour(groups: _core.Groups, on: Improvements) -> list[int]:
    if len(groups) <= 3:  # Every order makes the same tour.
        return list(range(len(groups)))
    if on.quick_group_tour and len(groups) > CHRISTOFIDES_GROUPS:
        return groups.tour()
    return christofides(groups.hops())


def christofides(hops: Sequence[Sequence[int]]) -> list[int]:
    import networkx as nx

    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, hops[a][b]) for a, b in combinations(range(len(hops)), 2))
    return list(nx.approximation.christofides(graph)[:-1])

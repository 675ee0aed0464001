"""Algorithm 2: from a cover by segments to a closed walk."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from .. import _core

#: networkx's matching takes cubic time, so beyond this many groups the core orders them.
CHRISTOFIDES_GROUPS = 60
#: The greedy cover takes quadratic time.
GREEDY_TASKS = 3_000


def smaller_cover(island: _core.Island, tasks: int) -> list[list[int]]:
    """Algorithm 1's cover, or Remark 3.4's where that is affordable and has fewer segments."""
    cover = island.cover_by_classes()
    return min(cover, island.greedy_cover(), key=len) if tasks <= GREEDY_TASKS else cover


def walk_through(island: _core.Island, segments: Sequence[Sequence[int]]) -> list[int] | None:
    groups = island.groups(segments)
    if len(groups) <= 3:  # Every order makes the same tour.
        return groups.walk(range(len(groups)))
    if len(groups) <= CHRISTOFIDES_GROUPS:
        return groups.walk(christofides(groups.hops()))
    return groups.walk(groups.tour())


def christofides(hops: Sequence[Sequence[int]]) -> list[int]:
    import networkx as nx

    graph = nx.Graph()
    graph.add_weighted_edges_from((a, b, hops[a][b]) for a, b in combinations(range(len(hops)), 2))
    return list(nx.approximation.christofides(graph)[:-1])

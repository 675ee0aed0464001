"""Puts a robot on the lane that it is on, rather than on a node that it has not reached."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..base import earth
from ..base.arrays import Floats
from ..base.ids import unused_id
from .network import EDGE_AMOUNTS, FLAGS, Graph

#: A position is on a node within this many of its units or metres, if the lane is long beside that.
ON_A_NODE, ON_A_NODE_SHARE = 0.01, 0.001
_ADDS_UP = ("weights", "seconds")


class Spot(NamedTuple):
    """The point of an edge that is nearest to a position."""

    edge: int
    position: Floats
    bends_before: int
    before: float
    after: float
    """The lengths of the edge's two parts."""
    gap: float


class Part(NamedTuple):
    """A new edge, with `share` of the length and time of the edge that it is `like`."""

    ends: tuple[int, int]
    like: int
    share: float
    bends: Floats


def entered(graph: Graph, position: Floats) -> tuple[Graph, int]:
    """The graph with a node where a robot at `position` is, and that node.

    The nearest lane is cut in two there, and so is the lane back, if it takes the same line. A
    position beyond the end of its lane gets a lane of its own to that end.
    """
    spots = _nearest(graph, position)
    spot, new = spots[0], len(graph.ids)
    length = spot.before + spot.after
    close = min(ON_A_NODE, ON_A_NODE_SHARE * length)
    if min(spot.before, spot.after) > close:
        graph.warn_of_moves(position[None], np.array([spot.gap]), "lane")
        parts = [part for one in spots for part in _halves(graph, one, new)]
        return _changed(graph, spot.position, [one.edge for one in spots], parts), new
    end = int(graph.edges[spot.edge, int(spot.after < spot.before)])
    if spot.gap <= close or not length:
        return graph, end
    ways = [(new, end), (end, new)][: 1 + graph.directed]
    parts = [Part(ends, spot.edge, spot.gap / length, np.empty((0, 2))) for ends in ways]
    return _changed(graph, position, [], parts), new


def _nearest(graph: Graph, position: Floats) -> list[Spot]:
    """On the nearest edge, and then on each other that joins the same nodes and is as near."""
    rows = graph.lines()
    offsets = rows - position
    if graph.geographic:
        offsets = earth.wrapped(offsets) * earth.metres_per_degree(position[0])
    steps = np.diff(offsets, axis=0)
    lengths = np.hypot(*steps.T)
    shares = (-(offsets[:-1] * steps).sum(axis=1) / (lengths**2).clip(min=1e-300)).clip(0, 1)
    gaps = np.hypot(*(offsets[:-1] + steps * shares[:, None]).T)
    gaps[lengths == 0] *= 1 + 1e-6  # A piece of no length has no direction: prefer its neighbours.
    firsts = np.append(0, np.cumsum(graph.bend_counts + 3))

    def spot_on(edge: int) -> Spot:
        first, stop = firsts[edge], firsts[edge + 1] - 2
        at = first + int(gaps[first:stop].argmin())
        step = rows[at + 1 : at + 2] - rows[at]
        point = rows[at] + shares[at] * (earth.wrapped(step) if graph.geographic else step)
        point = earth.wrapped(point) if graph.geographic else point
        before = lengths[first:at].sum() + shares[at] * lengths[at]
        after = lengths[first:stop].sum() - before
        return Spot(edge, point[0], int(at - first), before, after, gaps[at])

    best = spot_on(int(np.searchsorted(firsts, np.nanargmin(gaps), side="right")) - 1)
    ends = np.sort(graph.edges, axis=1)
    twins = map(spot_on, np.flatnonzero((ends == ends[best.edge]).all(axis=1)).tolist())
    close = min(ON_A_NODE, ON_A_NODE_SHARE * (best.before + best.after))
    return [best, *(one for one in twins if one.edge != best.edge and one.gap < best.gap + close)]


def _halves(graph: Graph, spot: Spot, node: int) -> list[Part]:
    tail, head = graph.edges[spot.edge].tolist()
    share = spot.before / (spot.before + spot.after or 1.0)
    before, after = np.split(graph.bends_of(spot.edge), [spot.bends_before])
    return [
        Part((tail, node), spot.edge, share, before),
        Part((node, head), spot.edge, 1 - share, after),
    ]


def _changed(graph: Graph, position: Floats, removed: list[int], parts: list[Part]) -> Graph:
    """With one more node, and `parts` for the `removed` edges."""
    assert graph.positions is not None
    kept = np.ones(len(graph.edges), dtype=bool)
    kept[removed] = False
    ends, likes, shares, bends = map(list, zip(*parts, strict=True))
    same: dict[str, Any] = {name: getattr(graph, name) for name in (*FLAGS, "chargers")}
    for name in EDGE_AMOUNTS:
        if (amounts := getattr(graph, name)) is not None:
            added = amounts[likes] * (shares if name in _ADDS_UP else 1)
            same[name] = np.concatenate([amounts[kept], added])
    return Graph(
        (*graph.ids, unused_id("start", graph.number_of, [])),
        np.concatenate([graph.edges[kept], ends]),
        positions=np.vstack([graph.positions, position]),
        bends=np.concatenate([graph.bends[np.repeat(kept, graph.bend_counts)], *bends]),
        bend_counts=np.append(graph.bend_counts[kept], [len(part.bends) for part in parts]),
        **same,
    )

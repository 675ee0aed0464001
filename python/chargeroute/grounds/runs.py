"""A graph as a robot that stops at each bend sees it: runs of edges that go straight on."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ..base import limits
from ..base.arrays import Floats, Places
from .network import Graph
from .pace import headings, is_straight_on, with_stops
from .profiles import Pieces, between_bends

_NONE = -1


class Runs:
    """Every run from rest to rest: its two `ends` and its `times`.

    An edge with bends of its own, or on a graph without positions, is a run by itself.
    """

    def __init__(self, graph: Graph, arcs: Places, times: Floats, acceleration: float) -> None:
        lengths = np.resize(graph.weights, len(arcs))
        directions = _directions(graph, arcs)
        self._heads, self._onward = arcs[:, 1], _onward(arcs, directions)
        first = last = np.arange(len(arcs))
        length, time = lengths, times
        found = [(first, last, _stopping_times(graph, times, acceleration))]
        count = len(arcs)
        while True:
            onward = self._onward[last]
            goes_on = (onward != _NONE) & is_straight_on(directions[first], directions[onward])
            if not goes_on.any():
                break
            first, last = first[goes_on], onward[goes_on]
            length, time = length[goes_on] + lengths[last], time[goes_on] + times[last]
            count += len(first)
            limits.GRAPH_EDGES.enforce(count, "with acceleration, each straight run is an edge")
            found.append((first, last, with_stops(time, length, acceleration)))
        self._first, last, self.times = map(np.concatenate, zip(*found, strict=True))
        self.ends = np.column_stack([arcs[self._first, 0], arcs[last, 1]])
        self._nodes = len(graph.ids)
        keys = self.ends @ [self._nodes, 1]
        self._order = np.lexsort((self.times, keys))
        self._keys = keys[self._order]

    def passed(self, stops: Places) -> Places:
        """All the nodes of a way that stops at these."""
        nodes = stops[:1].tolist()
        for tail, head in pairwise(stops.tolist()):
            arc = self._first[self._order[np.searchsorted(self._keys, tail * self._nodes + head)]]
            nodes.append(self._heads[arc])
            while nodes[-1] != head:
                arc = self._onward[arc]
                nodes.append(self._heads[arc])
        return np.array(nodes, dtype=np.int64)


def _directions(graph: Graph, arcs: Places) -> Floats:
    """NaN for an arc that has no one direction."""
    if graph.positions is None:
        return np.full((len(arcs), 3), np.nan)
    directions = headings(*graph.positions[arcs.T], geographic=graph.geographic)
    directions[np.resize(graph.bend_counts, len(arcs)) > 0] = np.nan
    return directions


def _onward(arcs: Places, directions: Floats) -> Places:
    """For each arc, one that goes straight on from its head."""
    by_tail = np.argsort(arcs[:, 0], kind="stable")
    begin, end = (np.searchsorted(arcs[by_tail, 0], arcs[:, 1], side) for side in ("left", "right"))
    onward = np.full(len(arcs), _NONE)
    for nth in range((end - begin).max(initial=0)):
        before = np.flatnonzero(begin + nth < end)
        after = by_tail[begin[before] + nth]
        fits = is_straight_on(directions[before], directions[after])
        onward[before[fits]] = after[fits]
    return onward


def _stopping_times(graph: Graph, times: Floats, acceleration: float) -> Floats:
    """Each arc's time from rest to rest, with a stop at each bend of its own."""
    stopping = with_stops(times, np.resize(graph.weights, len(times)), acceleration)
    if graph.positions is None or not len(bent := np.flatnonzero(graph.bend_counts)):
        return stopping
    tails, heads = graph.positions[graph.edges.T]
    lines = [np.vstack([tails[edge], graph.bends_of(edge), heads[edge]]) for edge in bent.tolist()]
    pieces = Pieces.of(between_bends(lines, geographic=graph.geographic))
    spans = graph.open_ground().distances_between(pieces.here, pieces.there) + 1e-12
    shares, edges = spans / pieces.totals(spans)[pieces.path], bent[pieces.path]
    each = with_stops(times[edges] * shares, graph.weights[edges] * shares, acceleration)
    stopping.reshape(-1, len(graph.edges))[:, bent] = pieces.totals(each)
    return stopping

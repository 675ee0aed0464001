"""Ground that is a graph: places are nodes, and legs the quickest ways along its edges."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from ..arrays import (
    Floats,
    Places,
    array_from_json,
    array_to_json,
)
from ..errors import InputError
from .base import checked_speed
from .network import Graph
from .routed import Routed


class OnGraph(Routed):
    graph: Graph
    nodes: Places

    def __init__(self, graph: Graph, nodes: Places, speed: float | None) -> None:
        if nodes.ndim != 1 or ((nodes < 0) | (nodes >= len(graph.ids))).any():
            raise InputError("a place is on a node that the graph does not have")
        if speed is not None and graph.seconds is not None and not graph.are_lengths:
            raise InputError("the graph's weights are travel times already, so it takes no speed")
        is_timed = checked_speed(speed) is not None or graph.seconds is not None
        self._set(
            graph=graph,
            nodes=nodes,
            speed=speed,
            positions=None if graph.positions is None else graph.positions[nodes],
            geographic=graph.geographic,
            unit="s" if is_timed else "m" if graph.geographic and graph.are_lengths else None,
            needs_speed=graph.are_lengths,
        )

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def _arcs(self) -> tuple[Places, Floats]:
        """Each edge and its time, and then, if edges go both ways, each again in reverse."""
        graph = self.graph
        if self.speed is None:
            times = graph.weights if graph.seconds is None else graph.seconds
        else:
            speeds = self.speed * (1.0 if graph.speed_shares is None else graph.speed_shares)
            top = np.inf if graph.top_speeds is None else graph.top_speeds
            times = graph.weights / np.minimum(speeds, top)
        if graph.directed:
            return graph.edges, times
        return np.concatenate([graph.edges, graph.edges[:, ::-1]]), np.tile(times, 2)

    def build_ways(self) -> _core.Ways:
        return _core.Ways.on_graph(len(self.graph.ids), *self._arcs, self.nodes.tolist())

    @cached_property
    def _arc_index(self) -> tuple[Places, Places]:
        """A sorted key for each arc's two ends, the quickest of parallel arcs first."""
        arcs, times = self._arcs
        keys = arcs[:, 0] * len(self.graph.ids) + arcs[:, 1]
        order = np.lexsort((times, keys))
        return keys[order], order

    def _arcs_along(self, nodes: Places) -> Places:
        keys, order = self._arc_index
        return order[np.searchsorted(keys, nodes[:-1] * len(self.graph.ids) + nodes[1:])]

    def trace(self, nodes: Places) -> Floats:
        graph = self.graph
        assert graph.positions is not None
        if not len(graph.bends):
            return graph.positions[nodes]
        pieces = [graph.positions[nodes[:1]]]
        for arc, head in zip(self._arcs_along(nodes).tolist(), nodes[1:], strict=True):
            is_reversed, edge = divmod(arc, len(graph.edges))
            pieces += [graph.bends_of(edge)[:: -1 if is_reversed else 1], graph.positions[[head]]]
        return np.concatenate(pieces)

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        graph = self.graph
        if self.unit is None or (self.speed is None and not graph.are_lengths):
            return None
        own_pace = graph.seconds if self.speed is None else graph.top_speeds
        if own_pace is None and graph.speed_shares is None:
            return super().lengths(origins, destinations)
        return np.array(
            [
                graph.weights.take(self._arcs_along(way), mode="wrap").sum() if len(way) else np.inf
                for way in self.nodes_along(origins, destinations)
            ]
        )

    def take(self, places: Places) -> OnGraph:
        return OnGraph(self.graph, self.nodes[places], self.speed)

    def extend(self, locations: Sequence[Any]) -> OnGraph:
        return OnGraph(self.graph, np.append(self.nodes, self.graph.locate(locations)), self.speed)

    def to_json(self) -> dict[str, Any]:
        nodes, graph = array_to_json(self.nodes), self.graph.to_json()
        return {"kind": "graph", "speed": self.speed, "nodes": nodes, "graph": graph}


def from_json(data: dict[str, Any]) -> OnGraph:
    nodes = array_from_json(data["nodes"], np.int64)
    return OnGraph(Graph.from_json(data["graph"]), nodes, data["speed"])

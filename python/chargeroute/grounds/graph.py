"""Ground that is a graph: places are nodes, and legs the quickest ways along its edges."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from ..base.arrays import Floats, Places, array_from_json, array_to_json
from ..base.errors import InputError
from .base import Ground, checked_speed
from .lanes import entered
from .network import Graph
from .pace import Pace
from .routed import Routed, flat_positions
from .runs import Runs


class OnGraph(Routed):
    graph: Graph
    nodes: Places
    #: Where each place was said to be, if any was moved from there to its node.
    given: Floats | None = None

    def __init__(
        self, graph: Graph, nodes: Places, speed: float | None, given: Floats | None = None
    ) -> None:
        if nodes.ndim != 1 or ((nodes < 0) | (nodes >= len(graph.ids))).any():
            raise InputError("a place is on a node that the graph does not have")
        if speed is not None and graph.seconds is not None and not graph.are_lengths:
            raise InputError("the graph's weights are travel times already, so it takes no speed")
        if given is not None and given.shape != (len(nodes), 2):
            raise InputError("the places' given positions do not match the places")
        positions = None if graph.positions is None else graph.positions[nodes]
        is_timed = checked_speed(speed) is not None or graph.seconds is not None
        self._set(
            graph=graph,
            nodes=nodes,
            speed=speed,
            positions=positions,
            given=None if given is None or (given == positions).all() else given,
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

    def _at_pace(self, pace: Pace) -> Ground:
        if self.speed is None and not self.graph.are_lengths:
            raise InputError("the graph's weights are travel times already, so it takes no speed")
        return super()._at_pace(pace)

    @cached_property
    def _runs(self) -> Runs | None:
        """What a robot that stops at each bend travels on, in place of the arcs."""
        if self.acceleration is None:
            return None
        return Runs(self.graph, *self._arcs, self.acceleration)

    def build_ways(self) -> _core.Ways:
        arcs, times = self._arcs if self._runs is None else (self._runs.ends, self._runs.times)
        return _core.Ways.on_graph(len(self.graph.ids), arcs, times, self.nodes.tolist())

    def nodes_along(self, origins: Places, destinations: Places) -> list[Places]:
        ways = super().nodes_along(origins, destinations)
        return ways if self._runs is None else list(map(self._runs.passed, ways))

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

    def timed_trace(self, nodes: Places) -> Floats:
        """`trace`, with columns for the floor's number (NaN if unknown) and the time so far."""
        graph = self.graph
        if len(nodes) < 2:
            points, counts, times = self.trace(nodes)[[0, 0]], np.array([2]), np.zeros(1)
        else:
            points, arcs = self.trace(nodes), self._arcs_along(nodes)
            counts = graph.bend_counts.take(arcs, mode="wrap") + 1
            times = np.repeat(self._arcs[1][arcs], counts)
            if len(graph.bends):
                steps = graph.open_ground().distances_between(points[:-1], points[1:]) + 1e-12
                lengths = np.add.reduceat(steps, np.cumsum(counts) - counts)
                times = times * steps / np.repeat(lengths, counts)
            counts = np.append(1, counts)
        floors = np.full(len(points), np.nan if graph.has_floors else 0.0)
        if graph.floors is not None:
            floors[:] = np.repeat(graph.floors[nodes], counts)
        return np.column_stack([points, floors, np.append(0, np.cumsum(times))])

    def lengths(self, origins: Places, destinations: Places) -> Floats | None:
        graph = self.graph
        if self.unit is None or (self.speed is None and not graph.are_lengths):
            return None
        own_pace = graph.seconds if self.speed is None else graph.top_speeds
        if own_pace is None and graph.speed_shares is None and self.acceleration is None:
            return super().lengths(origins, destinations)
        return np.array(
            [
                graph.weights.take(self._arcs_along(way), mode="wrap").sum() if len(way) else np.inf
                for way in self.nodes_along(origins, destinations)
            ]
        )

    def take(self, places: Places) -> OnGraph:
        given = None if self.given is None else self.given[places]
        return OnGraph(self.graph, self.nodes[places], self.speed, given)

    def extend(self, locations: Sequence[Any]) -> OnGraph:
        return self._with_nodes(self.graph, self.graph.locate(locations))

    def with_start(self, location: Any, depots: Sequence[int]) -> OnGraph:
        """A position is put on its lane, unless it is the very one that a depot was given by."""
        graph = self.graph
        has_lanes = graph.positions is not None and len(graph.edges) and not graph.has_floors
        if not (has_lanes and isinstance(location, tuple)) or str(location) in graph.number_of:
            return self.extend([location])
        (position,) = flat_positions([location], "positions", geographic=graph.geographic)
        for depot in depots:
            if self.given is not None and (self.given[depot] == position).all():
                return self._with_nodes(graph, self.nodes[[depot]])
        graph, node = entered(graph, position)
        return self._with_nodes(graph, np.array([node]))

    def _with_nodes(self, graph: Graph, nodes: Places) -> OnGraph:
        given = self.given
        if given is not None and graph.positions is not None:
            given = np.concatenate([given, graph.positions[nodes]])
        return OnGraph(graph, np.append(self.nodes, nodes), self.speed, given)

    def to_json(self) -> dict[str, Any]:
        nodes, graph = array_to_json(self.nodes), self.graph.to_json()
        given = {} if self.given is None else {"given": array_to_json(self.given)}
        return {"kind": "graph", "speed": self.speed, "nodes": nodes, **given, "graph": graph}


def on_graph(
    graph: Graph, places: Sequence[Any], ids: Sequence[str], *, speed: float | None = None
) -> OnGraph:
    """Each place is a node's id, or a position that is moved to the nearest node."""
    nodes = graph.locate(places, ids)
    if graph.positions is None:
        return OnGraph(graph, nodes, speed)
    given = graph.positions[nodes]
    for place, at in enumerate(places):
        if isinstance(at, np.ndarray) or str(at) not in graph.number_of:
            given[place] = at
    return OnGraph(graph, nodes, speed, given)


def from_json(data: dict[str, Any]) -> OnGraph:
    nodes = array_from_json(data["nodes"], np.int64)
    given = array_from_json(data["given"]) if "given" in data else None
    return OnGraph(Graph.from_json(data["graph"]), nodes, data["speed"], given)

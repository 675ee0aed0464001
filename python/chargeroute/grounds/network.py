"""A graph's nodes and edges, and finding the node of a place."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from ..base import limits, units
from ..base.arrays import (
    LARGEST_NUMBER,
    LONGEST_PLAIN_ARRAY,
    Floats,
    Places,
    array_from_json,
    array_to_json,
)
from ..base.errors import InputError, warn_about
from ..base.frozen import Frozen
from ..base.ids import repeated
from .points import Points
from .routed import flat_positions, spelled

EDGE_AMOUNTS = ("weights", "seconds", "top_speeds", "speed_shares")
FLAGS = ("directed", "geographic", "are_lengths", "has_floors")


class Graph(Frozen):
    """Nodes and edges, before any place is put on them.

    `edges` has a row of two node numbers for each. `weights` are times, or with a speed metres;
    they default to the straight lengths. `seconds` are times to use when no speed is given.
    `top_speeds` and `speed_shares` slow the robot on an edge. `bends` has the positions between
    the ends of each edge in turn, `bend_counts` of them. `chargers` are ids that are depots.
    `floors` has each node's number among `floor_names`. Older plans know only `has_floors`.
    """

    ids: tuple[str, ...]
    edges: Places
    weights: Floats
    seconds: Floats | None
    top_speeds: Floats | None
    speed_shares: Floats | None
    positions: Floats | None
    bends: Floats
    bend_counts: Places
    chargers: tuple[str, ...]
    directed: bool
    geographic: bool
    are_lengths: bool
    has_floors: bool
    floors: Places | None = None
    floor_names: tuple[str, ...] = ()

    def __init__(
        self,
        ids: Sequence[str],
        edges: object,
        *,
        weights: object = None,
        seconds: object = None,
        top_speeds: object = None,
        speed_shares: object = None,
        positions: object = None,
        bends: object = (),
        bend_counts: object = None,
        chargers: Sequence[str] = (),
        directed: bool = True,
        geographic: bool = False,
        are_lengths: bool = True,
        has_floors: bool = False,
        floors: object = None,
        floor_names: Sequence[str] = (),
    ) -> None:
        limits.GRAPH_NODES.enforce(len(ids))
        if not ids:
            raise InputError("the graph has no nodes")
        if len(set(ids)) < len(ids):
            raise repeated(ids)
        pairs = np.array(edges, dtype=np.int64).reshape(-1, 2)
        limits.GRAPH_EDGES.enforce(len(pairs))
        if ((pairs < 0) | (pairs >= len(ids))).any():
            raise InputError("an edge ends on a node that the graph does not have")
        self._set(
            ids=tuple(ids),
            edges=pairs,
            chargers=tuple(chargers),
            directed=bool(directed),
            geographic=bool(geographic) and positions is not None,
            are_lengths=bool(are_lengths),
            has_floors=bool(has_floors),
        )
        if floors is not None:
            self._set_floors(np.array(floors, dtype=np.int64), tuple(map(str, floor_names)))
        self._set_geometry(positions, bends, bend_counts)
        self._set(
            weights=self._amounts(self.spans() if weights is None else weights, "weight"),
            seconds=self._amounts(seconds, "travel time"),
            top_speeds=self._amounts(top_speeds, "speed limit", least=1 / LARGEST_NUMBER),
            speed_shares=self._amounts(speed_shares, "speed limit", least=1 / LARGEST_NUMBER),
        )

    def _set_floors(self, floors: Places, names: tuple[str, ...]) -> None:
        if floors.shape != (len(self.ids),) or ((floors < 0) | (floors >= len(names))).any():
            raise InputError("each of the graph's nodes needs one of its floors")
        if len(np.unique(floors)) > 1:
            self._set(has_floors=True, floors=floors, floor_names=names)

    def _set_geometry(self, positions: object, bends: object, bend_counts: object) -> None:
        if positions is not None:
            positions = flat_positions(positions, "the graph's nodes", geographic=self.geographic)
            if len(positions) != len(self.ids):
                raise InputError("each of the graph's nodes needs a position")
        bends = flat_positions(bends, "the edges' geometry", geographic=self.geographic)
        given = np.zeros(len(self.edges)) if bend_counts is None else bend_counts
        counts = np.array(given, dtype=np.int64)
        if counts.shape != (len(self.edges),) or (counts < 0).any() or counts.sum() != len(bends):
            raise InputError("the edges' geometry does not match the edges")
        self._set(positions=positions, bends=bends, bend_counts=counts)

    def _amounts(self, values: object, name: str, least: float = 0.0) -> Floats | None:
        if values is None:
            return None
        amounts = np.array(values, dtype=np.float64)
        if amounts.shape != (len(self.edges),):
            raise InputError(f"each edge needs one {name}")
        for edge in np.flatnonzero(~((amounts >= least) & (amounts <= LARGEST_NUMBER)))[:1]:
            tail, head = (self.ids[node] for node in self.edges[edge])
            raise InputError(f"the edge from {tail} to {head} has the {name} {amounts[edge]:g}")
        return amounts

    @cached_property
    def number_of(self) -> dict[str, int]:
        return dict(zip(self.ids, range(len(self.ids)), strict=True))

    @cached_property
    def _first_bends(self) -> Places:
        return np.append(0, np.cumsum(self.bend_counts))

    def bends_of(self, edge: int) -> Floats:
        return self.bends[self._first_bends[edge] : self._first_bends[edge + 1]]

    def lines(self) -> Floats:
        """Each edge's tail, its bends, its head and a row of NaN, in turn."""
        assert self.positions is not None
        ends = np.cumsum(self.bend_counts + 3)
        tails, heads = ends - self.bend_counts - 3, ends - 2
        rows = np.full((len(self.bends) + 3 * len(ends), 2), np.nan)
        rows[tails], rows[heads] = self.positions[self.edges.T]
        edge_of_bend = np.repeat(np.arange(len(ends)), self.bend_counts)
        rows[np.arange(len(self.bends)) + 3 * edge_of_bend + 1] = self.bends
        return rows

    def open_ground(self, positions: object = ()) -> Points:
        return Points(positions, metric="geodesic" if self.geographic else "euclidean")

    def spans(self) -> Floats:
        """The straight distance between the ends of each edge."""
        if self.positions is None:
            raise InputError("the graph has neither weights nor positions")
        return self.open_ground().distances_between(*self.positions[self.edges.T])

    def locate(self, places: Sequence[Any], ids: Sequence[str] | None = None) -> Places:
        nodes = np.array(
            [
                -1 if isinstance(at, np.ndarray) else self.number_of.get(str(at), -1)
                for at in places
            ],
            dtype=np.int64,
        )
        loose = np.flatnonzero(nodes < 0).tolist()
        for at in (places[place] for place in loose):
            if self.positions is None or not isinstance(at, tuple | list | np.ndarray):
                hint = ", whose nodes have no positions" if self.positions is None else ""
                raise InputError(f"{at!r} is no node of the graph{hint}")
        if loose:
            names = None if ids is None else [ids[place] for place in loose]
            nodes[loose] = self._snap([places[place] for place in loose], names)
        return nodes

    def _snap(self, places: Sequence[Any], ids: Sequence[str] | None) -> Places:
        assert self.positions is not None
        if self.has_floors:
            raise InputError("a position does not say which floor it is on: name a node instead")
        positions = flat_positions(places, "positions", geographic=self.geographic)
        joined = np.unique(self.edges) if len(self.edges) else np.arange(len(self.ids))
        together = self.open_ground(np.concatenate([self.positions[joined], positions]))
        nodes = joined[_core.nearest_nodes(together.travel, len(joined))]
        gaps = together.distances_between(positions, self.positions[nodes])
        self.warn_of_moves(positions, gaps, "node", ids)
        return nodes

    def warn_of_moves(
        self, positions: Floats, gaps: Floats, to: str, ids: Sequence[str] | None = None
    ) -> None:
        usual = float(np.median(self.spans())) if len(self.edges) else 0.0
        warn_about(
            f"places far from the graph are moved to its nearest {to}, and the way there is not "
            "counted",
            (
                f"{spelled(positions[far]) if ids is None else ids[far]} by "
                + units.show(gaps[far], "m" if self.geographic else None)
                for far in np.flatnonzero(gaps > usual).tolist()
            ),
        )

    def to_json(self) -> dict[str, Any]:
        arrays = {name: getattr(self, name) for name in (*EDGE_AMOUNTS, "positions")}
        arrays["edges"] = self.edges.astype(np.int32)
        if len(self.bends):
            arrays |= {"bends": self.bends, "bend_counts": self.bend_counts.astype(np.int32)}
        ids: Any = list(self.ids)
        if len(ids) > LONGEST_PLAIN_ARRAY:
            ids = array_to_json(np.frombuffer(json.dumps(ids).encode(), np.uint8))
        packed = {name: array_to_json(one) for name, one in arrays.items() if one is not None}
        if self.floors is not None:
            packed |= {"floors": array_to_json(self.floors), "floor_names": list(self.floor_names)}
        return {"ids": ids, **{name: getattr(self, name) for name in FLAGS}, **packed}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Graph:
        ids = data["ids"]
        if isinstance(ids, dict):
            ids = json.loads(array_from_json(ids, np.uint8).tobytes())
        types: dict[str, type] = dict.fromkeys((*EDGE_AMOUNTS, "positions", "bends"), np.float64)
        types |= {"edges": np.int64, "bend_counts": np.int64, "floors": np.int64}
        given: dict[str, Any] = {
            name: array_from_json(data[name], kind) for name, kind in types.items() if name in data
        }
        given["floor_names"] = data.get("floor_names", ())
        return cls(list(map(str, ids)), **given, **{name: data[name] for name in FLAGS})

"""The linear constraints. Each limits a weighted sum of the flow on some arcs."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from ....base.arrays import Floats
from .network import Arcs, Mask, Network


class Row(NamedTuple):
    arcs: Arcs
    weights: Floats
    low: float
    high: float

    @classmethod
    def total(cls, arcs: Arcs, low: float, high: float = inf) -> Row:
        return cls(arcs, np.ones(len(arcs)), low, high)

    @classmethod
    def weighted(cls, weights: Floats, low: float, high: float) -> Row:
        """From a weight for every arc."""
        arcs = np.flatnonzero(weights)
        return cls(arcs, weights[arcs], low, high)

    @classmethod
    def balance(cls, these: Arcs, those: Arcs) -> Row:
        signs = np.repeat([1.0, -1.0], [len(these), len(those)])
        return cls(np.concatenate([these, those]), signs, 0, 0)


def route_rows(network: Network) -> Iterator[Row]:
    """Tasks and home are entered once, and other stops left as often as entered."""
    nodes, home = network.nodes, network.home
    everywhere = np.arange(nodes)
    for node in [*range(network.tasks), home]:
        yield Row.total(everywhere * nodes + node, 1, 1)
    for stop in range(network.tasks, home):
        others = everywhere[everywhere != stop]
        yield Row.balance(others * nodes + stop, stop * nodes + others)
    if network.is_free_loop:
        for depot in np.unique(network.place[network.tasks : home]):
            copies = np.flatnonzero(network.place == depot)
            yield Row.balance(home * nodes + copies, copies * nodes + home)


def trip_rows(network: Network) -> Iterator[Row]:
    """What whole trips obey by themselves, and single arcs must be told."""
    for task in range(network.tasks):
        yield Row.total(task * network.nodes + np.arange(network.nodes), 1, 1)
    batteries = network.has_task * (
        network.energy / network.capacity - (network.tail >= network.tasks)
    )
    yield Row.weighted(batteries, -inf, 0)


def violated_cuts(network: Network, flow: Floats, allowed: Mask, seconds: float) -> list[Row]:
    """Rows that every route obeys and `flow` does not. They leave out arcs that are not allowed."""

    def entering(inside: Mask, outside: Mask, times: int) -> Row:
        arcs = network.arcs_between(outside, inside)
        return Row.total(arcs[allowed[arcs]], times)

    cuts = []
    if network.is_free_loop:
        # Wherever it starts, a loop leads from the first task into every set that holds another.
        for places in network.core.cut_off_sets(network.by_place(flow).ravel(), 0):
            inside = np.isin(network.place, places)
            cuts.append(entering(inside, ~inside & (network.place >= 0), 1))
    if not cuts:
        sets = map(network.among, network.core.cut_off_sets(flow, network.home))
        cuts = [entering(inside, ~inside, 1) for inside in sets]
    sets = map(network.among, network.core.crowded_sets(flow, seconds=seconds))
    return cuts + [entering(inside, ~inside, 2) for inside in sets]

"""Splitting a branch in two, on a count that every route makes whole and its flow does not."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np

from ....base.arrays import Floats
from .network import Arcs, Network
from .relaxation import Branch, Relaxation
from .rows import Row

WHOLE = 1e-5
TRIED_SPLITS = 8
EACH_KIND = 3


class Split(NamedTuple):
    name: Hashable
    arcs: Arcs
    value: float

    def rows(self) -> tuple[Row, Row]:
        return Row.total(self.arcs, -inf, floor(self.value)), Row.total(self.arcs, ceil(self.value))

    def halves(self, branch: Branch) -> list[Branch]:
        depth = branch.depth + 1
        return [replace(branch, rows=[*branch.rows, row], depth=depth) for row in self.rows()]


def _fraction(values: Floats) -> Floats:
    return np.abs(values - values.round())


def coarse_splits(network: Network, flow: Floats) -> list[Split]:
    """On the number of trips, the visits to a depot or a cluster, and the legs of two places."""
    place, is_stop = network.place, network.place >= network.tasks
    table = network.by_place(flow)
    counts: dict[Hashable, Arcs] = {"trips": network.arcs_between(place >= 0, is_stop)}
    visits = _fraction(table.sum(axis=0))
    for depot in np.argsort(-visits, kind="stable")[:EACH_KIND].tolist():
        if depot >= network.tasks:
            counts[depot] = network.arcs_between((place >= 0) & (place != depot), place == depot)

    clusters, isolation = network.clusters
    entries = ((~clusters @ table) * clusters).sum(axis=1)
    for index in np.argsort(-_fraction(entries) * isolation, kind="stable")[:EACH_KIND].tolist():
        inside = np.isin(place, np.flatnonzero(clusters[index]))
        counts["cluster", index] = network.arcs_between((place >= 0) & ~inside, inside)

    fractions = _fraction(np.triu(table + table.T) if network.is_symmetric else table).ravel()
    pairs = np.flatnonzero(fractions > WHOLE)
    weights = fractions[pairs] * np.sqrt(network.cost[pairs])
    for pair in pairs[np.argsort(-weights, kind="stable")[: 3 * TRIED_SPLITS]].tolist():
        a, b = divmod(pair, network.nodes)
        arcs = network.arcs_between(place == a, place == b)
        if network.is_symmetric:
            arcs = np.append(arcs, network.arcs_between(place == b, place == a))
        counts[a, b] = arcs
    splits = (Split(name, arcs, flow[arcs].sum()) for name, arcs in counts.items())
    return [split for split in splits if abs(split.value - round(split.value)) > WHOLE]


def fine_splits(flow: Floats) -> list[Split]:
    """On single arcs. Where there is none, the flow is a route."""
    fractions = _fraction(flow)
    arcs = np.argsort(-fractions, kind="stable")[:TRIED_SPLITS].tolist()
    return [Split(-arc, np.array([arc]), flow[arc]) for arc in arcs if fractions[arc] > WHOLE]


class Chooser:
    """Tries a few splits on the paths at hand, and remembers which did well."""

    def __init__(self) -> None:
        self._scores: dict[Hashable, float] = {}

    def best(self, splits: list[Split], relaxation: Relaxation) -> Split:
        known = [split for split in splits if split.name in self._scores]
        known.sort(key=lambda split: -self._scores[split.name])
        fresh = [split for split in splits if split.name not in self._scores]
        chosen = known[: max(TRIED_SPLITS // 2, TRIED_SPLITS - len(fresh))]
        value = relaxation.solution.value
        room = max(relaxation.cutoff - value, 1e-9 * relaxation.cutoff)

        def score(split: Split) -> float:
            gains = [(relaxation.master.value_with(row) - value) / room for row in split.rows()]
            product = float(np.clip(gains, 1e-3, 1).prod())
            self._scores[split.name] = (self._scores.get(split.name, product) + product) / 2
            return product

        return max((chosen + fresh)[:TRIED_SPLITS], key=score)

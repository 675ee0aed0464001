"""A case as every solver gets it: with a fixed start, and for the peers in whole numbers."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import networkx as nx
import numpy as np

from ..cases import Case
from ..judge import TENTHS, Instance

ROUNDINGS = {
    "nearest": lambda squares: np.floor(np.sqrt(squares) + 0.5),
    "up": lambda squares: np.ceil(np.sqrt(squares)),
    "tenths": lambda squares: np.floor(np.sqrt(squares * TENTHS**2)),
}


def squared_distances(instance: Instance, sources: list[str], targets: list[str]) -> np.ndarray:
    these, those = (np.array([instance.places[id] for id in ids]) for ids in (sources, targets))
    return ((these[:, None] - those) ** 2).sum(axis=2)


class FixedStart(Case):
    """The peers cannot choose their start, so no solver may: it is the depot nearest most tasks."""

    def instance(self) -> Instance:
        instance = super().instance()
        nearest = squared_distances(instance, instance.tasks, instance.depots).argmin(axis=1)
        busiest = instance.depots[np.bincount(nearest).argmax()]
        return replace(instance, start=instance.start or busiest)


class Model:
    """Places are numbered tasks first, then depots. Tenths are scaled to whole numbers.

    Not every peer takes a seed, so the seed also shuffles the tasks.
    """

    def __init__(self, case: FixedStart, seed: int) -> None:
        self.case, self.seed, instance = case, seed, case.instance()
        scale = TENTHS if instance.rounding == "tenths" else 1
        tasks = np.random.default_rng(seed).permutation(instance.tasks).tolist()
        self.ids: list[str] = [*tasks, *instance.depots]
        self.points = [instance.places[name] for name in self.ids]
        self.tasks = len(tasks)
        self.depots = range(self.tasks, len(self.ids))
        self.start = self.ids.index(instance.start)
        self.battery = int(instance.battery * scale + 1e-6)
        self.service = np.array([round(instance.service.get(name, 0) * scale) for name in self.ids])
        self.rounding = instance.rounding
        #: What a recharge costs: under the objective `recharges`, more than it could ever save.
        self.recharge_cost = self.battery * self.tasks * (case.objective == "recharges")

    @cached_property
    def travel(self) -> np.ndarray:
        squares = squared_distances(self.case.instance(), self.ids, self.ids)
        return ROUNDINGS[self.rounding](squares).astype(int)

    @cached_property
    def energy(self) -> np.ndarray:
        """Travel with half the service of both ends, so that a trip's legs sum to its energy."""
        return self.travel + (self.service[:, None] + self.service + 1) // 2

    def depot_copies(self) -> list[int]:
        """Each depot as often as a plan is likely to stop there, and once to spare."""
        tasks = self.travel[: self.tasks]
        second_nearest = np.partition(tasks, 2, axis=1)[:, 2] + self.service[: self.tasks]
        nearest, reach = tasks[:, self.tasks :].argmin(axis=1), tasks[:, self.tasks :].min(axis=1)
        # A task's share of a trip: its own leg, out of what the way there and back leaves.
        share = np.minimum(second_nearest / np.maximum(self.battery - 2 * reach, 1), 1)
        trips = np.bincount(nearest, share, len(self.depots))
        return np.repeat(self.depots, np.ceil(trips).astype(int) + 1).tolist()


def nearest_neighbour_walk(model: Model) -> list[int]:
    """Serve the nearest task that leaves a way to a depot; failing that, recharge or hop on."""
    travel, tasks = model.travel, model.tasks
    graph = nx.from_numpy_array(travel[tasks:, tasks:] <= model.battery, nodelist=model.depots)
    usable = np.array(sorted(nx.node_connected_component(graph, model.start)))
    home = usable[travel[:tasks, usable].argmin(axis=1)]
    beyond = model.service[:tasks] + travel[range(tasks), home]
    walk, left, used = [model.start], np.arange(tasks), 0
    while len(left) or walk[-1] < tasks:
        here = walk[-1]
        within = left[used + travel[here, left] + beyond[left] <= model.battery]
        if len(within):
            task = int(within[travel[here, within].argmin()])
            used += travel[here, task] + model.service[task]
            walk, left = [*walk, task], left[left != task]
        elif here < tasks:
            walk, used = [*walk, int(home[here])], 0
        else:
            walk += nx.shortest_path(graph, here, home[left[travel[here, left].argmin()]])[1:]
    return walk + nx.shortest_path(graph, walk[-1], model.start)[1:]

"""One robot's problem as a directed graph, in which a route is a closed walk through `home`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .... import _core
from ....base.arrays import Floats, Places
from ....problem import Problem
from ...gauge import Gauge

#: Arc (a, b) has the number a * nodes + b.
Arcs = NDArray[np.int64]
Mask = NDArray[np.bool_]

GRAINS = (1.0, 0.1, 0.01, 0.001)


class Network:
    """The nodes are tasks, depots, origins, ends and `home`, in that order.

    An origin is a start that is unlike a recharge: off a depot, or short of charge. An end is a
    depot as a route's last, where nothing is due. They exist only where that makes a difference.
    """

    def __init__(self, problem: Problem) -> None:
        start, end, charge = problem.fleet[0]
        self.tasks = len(problem.tasks)
        depots = list(range(self.tasks, self.tasks + len(problem.depots)))
        starts = depots if start is None else [start]
        finishes = [end] if isinstance(end, int) else starts if end == "start" else depots
        origins = starts if charge < 1 or starts[0] not in depots else []
        dues = problem.recharge_time + problem.fee
        ends = finishes if dues.any() or problem.recharge_rate.any() else []

        #: Each node's place in the problem.
        self.place: Places = np.array([*range(self.tasks), *depots, *origins, *ends, -1])
        self.nodes = len(self.place)
        self.home = self.nodes - 1
        #: Whether the route must come back to a depot of the solver's choice.
        self.is_free_loop = start is None and end == "start"
        self._gauge = gauge = Gauge(problem)
        self.capacity = gauge.most
        self.tail, self.head = np.divmod(np.arange(self.nodes**2), self.nodes)
        self.has_task: Mask = np.minimum(self.tail, self.head) < self.tasks
        self.is_leg: Mask = np.maximum(self.tail, self.head) < self.home

        first_origin = depots[-1] + 1
        kinds = [slice(self.tasks, first_origin), slice(first_origin, first_origin + len(origins))]
        kinds.append(slice(first_origin + len(origins), self.home))
        #: For each node, the cost of each unit of energy of a trip that ends there.
        self.rate = np.zeros(self.nodes)
        self.rate[kinds[0]] = problem.recharge_rate * gauge.scale
        cost, energy, recharges = self._legs(problem, *kinds)
        cost[self.home, kinds[1] if origins else starts] = 0
        cost[kinds[2] if ends else finishes, self.home] = 0
        recharges[kinds[0], self.home] = -1  # The arrival just before was no recharge.

        self.cost, self.energy, self.recharges = cost.ravel(), energy.ravel(), recharges.ravel()
        self.core = _core.TripNetwork(self.tasks, self.energy, self.capacity, self.rate.tolist())
        before, after = map(np.array, self.core.least_energies())
        fits = before[self.tail] + self.energy + after[self.head] <= self.capacity
        self.usable: Mask = np.isfinite(self.cost) & (fits | ~self.has_task)
        self.cost[~self.usable] = self.energy[~(self.usable & self.is_leg)] = 0
        #: Every plan's cost is a whole multiple of this, unless it is zero.
        self.grain = self._grain()

    def _legs(
        self, problem: Problem, depots: slice, origins: slice, ends: slice
    ) -> tuple[Floats, Floats, Floats]:
        """Each arc's cost, energy and recharges. Trips with tasks pay their end's rate on top."""
        gauge, places, tasks = self._gauge, self.place.clip(min=0), self.tasks
        cost, energy = (
            travel.legs(places[self.tail], places[self.head]).reshape(self.nodes, self.nodes)
            for travel in (problem.movements[0].travel, gauge.travel)
        )
        self.is_symmetric = bool((cost == cost.T).all() and (energy == energy.T).all())
        stays = self.place[:, None] == self.place
        is_missing = stays | np.isinf(cost + energy)
        is_missing[ends] = is_missing[:, origins] = True
        is_missing[self.home] = is_missing[:, self.home] = True
        top_ups = np.zeros_like(stays)
        top_ups[origins, depots] = stays[origins, depots]
        for table, launch in ((cost, problem.launch), (energy, gauge.launch)):
            table[is_missing] = np.inf
            table[tasks:] += launch
            table[top_ups] = 0

        cost[:, :tasks] += problem.service
        cost[:, depots] += problem.recharge_time + problem.fee
        energy[:, :tasks] += gauge.service
        energy[origins] += gauge.battery * (1 - problem.fleet[0].charge)
        cost[(energy > self.capacity) & ~top_ups] = np.inf
        cost[tasks:, tasks:] += (
            energy[tasks:, tasks:].clip(max=gauge.battery + 1) * self.rate[tasks:]
        )
        recharges = np.zeros_like(cost)
        recharges[: self.home, depots] = 1
        return cost, energy, recharges

    def _grain(self) -> float:
        energies = np.unique(self.energy[self.has_task])
        amounts = np.concatenate([self.cost, *(rate * energies for rate in set(self.rate) - {0})])
        for grain in GRAINS:
            counts = amounts / grain
            if (np.abs(counts - counts.round()) <= 1e-14 * counts).all():
                return grain
        return 0.0

    def most_cost(self, recharges: int) -> float:
        """No plan with at most this many recharges costs more."""
        trips = recharges + 1
        entries = self.cost.reshape(self.nodes, self.nodes).max(axis=0)
        by_arcs = entries[: self.tasks].sum() + trips * entries[self.tasks :].max()
        # Beyond its energy, an arc costs what is due at its head.
        extras = np.where(self.usable, self.cost - self.energy, -np.inf)
        extras = extras.reshape(self.nodes, self.nodes).max(axis=0)
        stop = max(self.capacity + extras[self.tasks :].max(), entries[self.tasks :].max())
        by_battery = extras[: self.tasks].clip(min=-by_arcs).sum() + trips * stop
        energy = min(trips * self.capacity, self.energy.max() * (self.tasks + trips))
        return float(max(min(by_arcs, by_battery), 0) + self.rate.max() * energy)

    @cached_property
    def clusters(self) -> tuple[Mask, Floats]:
        """The sets that joining near places first gives, and how far each is from the rest."""
        arcs = np.flatnonzero(self.usable & self.is_leg)
        arcs = arcs[np.argsort(self.energy[arcs], kind="stable")]
        group, sets, gaps = np.arange(self.nodes), [], []
        tails, heads = self.place[self.tail[arcs]], self.place[self.head[arcs]]
        for a, b, gap in zip(tails, heads, self.energy[arcs], strict=True):
            if group[a] != group[b]:
                sets += [group == group[a], group == group[b]]
                gaps += [gap, gap]
                group[sets[-1]] = group[a]
        masks = np.array(sets, dtype=bool).reshape(-1, self.nodes)
        is_several = masks.sum(axis=1) > 1
        return masks[is_several], np.array(gaps)[is_several]

    def arcs_between(self, tails: Mask, heads: Mask) -> Arcs:
        return (np.flatnonzero(tails)[:, None] * self.nodes + np.flatnonzero(heads)).ravel()

    def among(self, nodes: Sequence[int]) -> Mask:
        mask = np.zeros(self.nodes, dtype=bool)
        mask[nodes] = True
        return mask

    def by_place(self, flow: Floats) -> Floats:
        """The flow of the legs between each two places, in a table as large as that of the arcs."""
        arcs = np.flatnonzero((flow > 0) & self.is_leg)
        table = np.zeros((self.nodes, self.nodes))
        np.add.at(table, (self.place[self.tail[arcs]], self.place[self.head[arcs]]), flow[arcs])
        np.fill_diagonal(table, 0)
        return table

    def orders(self, flow: Floats) -> list[list[int]]:
        """The orders of all tasks that a whole flow spells: along its arcs, or else either way."""
        counts = flow.reshape(self.nodes, self.nodes)
        if np.abs(flow - flow.round()).max() < 1e-4:
            walks = [_euler_walk(counts.round(), self.home, one_way=True)]
        else:
            table = self.by_place(flow)
            start = int(self.place[counts[self.home].argmax()])
            walk = _euler_walk((table + table.T).round(), start, one_way=False)
            walks = [walk, walk[::-1]]
        orders = [list(dict.fromkeys(node for node in walk if node < self.tasks)) for walk in walks]
        return [order for order in orders if len(order) == self.tasks]


def _euler_walk(counts: Floats, start: int, *, one_way: bool) -> list[int]:
    """Hierholzer's method. It uses up `counts`."""
    trail, walk = [start], []
    while trail:
        at = trail[-1]
        onward = int(counts[at].argmax())
        if counts[at, onward] > 0:
            counts[at, onward] -= 1
            counts[onward, at] -= not one_way
            trail.append(onward)
        else:
            walk.append(trail.pop())
    return walk[::-1]

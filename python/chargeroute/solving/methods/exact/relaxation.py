"""Bounding one branch of the search tree, by adding paths and cuts until none helps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ....base.arrays import Floats
from .clock import Clock
from .master import Master, Path, Solution
from .network import Mask, Network
from .rows import Row, trip_rows, violated_cuts

#: Quick pricing keeps this many labels at a task, and widens when it finds nothing.
WIDTHS = (3, 20)
TRIPS_A_ROUND = 60
MOST_PATHS, KEPT_PATHS = 1500, 600
MOST_REMEMBERED = 16
#: In the master's own units.
NEGLIGIBLE_PRICE = 5e-7
MOST_PENALTY = 1e9


@dataclass
class Branch:
    """The routes that obey `rows` and keep to the `allowed` arcs. None costs less than `bound`."""

    bound: float
    allowed: Mask
    rows: Sequence[Row]
    #: Whether columns are whole trips. Single arcs are quicker, but blind to most of the battery.
    by_trips: bool = False
    cuts: Sequence[Row] = ()
    paths: Sequence[Path] = ()
    depth: int = 0


class Relaxation:
    """Raises `branch.bound` as it goes. Routes that cost `cutoff` or more are of no interest."""

    def __init__(self, network: Network, branch: Branch, cutoff: float, clock: Clock) -> None:
        self.network, self.branch, self.cutoff, self.clock = network, branch, cutoff, clock
        self.master = Master(network, branch.allowed, cutoff + network.grain, clock)
        rows = [*branch.rows, *(() if branch.by_trips else trip_rows(network))]
        self._first_cut = len(rows)
        self.master.add_rows([*rows, *branch.cuts])
        self.master.add_paths(branch.paths)
        self._single_arcs = np.flatnonzero(branch.allowed & ~(network.has_task & branch.by_trips))
        self._shed_at = inf
        #: What the last duals prove, if they were priced in full.
        self._proven = -inf

    def solve(self) -> Floats | None:
        """The flow on each arc, or None if the branch holds nothing of interest."""
        while True:
            self.solution = solution = self.master.solve()
            if self._add_quickly(solution):
                continue
            flow = self.master.flow(solution)
            if not self.branch.by_trips:
                self._prove(solution, 0.0)
            is_open = max(solution.value, self.branch.bound) < self.cutoff
            if is_open and self._add_cuts(flow):
                continue
            has_added = self.branch.by_trips and self._add_exactly(solution)
            if self.branch.bound >= self.cutoff:
                return None
            if has_added:
                continue
            if solution.unmet > 1e-6 and self.master.penalty < MOST_PENALTY:
                self.master.raise_penalty()
            elif not self._forbid_cycles(solution):
                return flow

    def narrowed(self) -> Branch:
        """The solved branch, without the arcs, cuts and paths that are of no more use."""
        solution, allowed = self.solution, self.branch.allowed.copy()
        room = self.cutoff - self._proven
        allowed[self._single_arcs] = solution.prices[self._single_arcs] < room
        if self.branch.by_trips and room < inf:
            seconds = self.clock.left()
            useful = self.network.core.useful_arcs(solution.prices, limit=room, seconds=seconds)
            if useful is not None:
                allowed &= useful | ~self.network.has_task
        reduced = self.master.reduced_costs(solution, allowed)
        kept = np.argsort(reduced, kind="stable")[:KEPT_PATHS]
        rows = zip(self.master.rows, solution.duals, strict=True)
        return replace(
            self.branch,
            allowed=allowed,
            cuts=[row for row, dual in list(rows)[self._first_cut :] if dual],
            paths=[self.master.paths[index] for index in kept if reduced[index] < room],
        )

    def _add_quickly(self, solution: Solution) -> bool:
        limit = -NEGLIGIBLE_PRICE * self.master.unit
        arcs = self._single_arcs[solution.prices[self._single_arcs] < limit]
        # The best few out of each node make a better start than the best of all.
        arcs = arcs[np.lexsort((solution.prices[arcs], self.network.tail[arcs]))]
        tails = self.network.tail[arcs]
        arcs = arcs[np.arange(len(arcs)) - np.searchsorted(tails, tails) < 4]
        paths: list[Path] = [divmod(arc, self.network.nodes) for arc in arcs.tolist()]
        for width in WIDTHS if self.branch.by_trips else ():
            if trips := self._cheapest_trips(solution, limit, width):
                paths += [tuple(path) for _, path in trips]
                break
        has_added = self.master.add_paths(paths)
        if has_added and self.branch.by_trips and len(self.master.paths) > MOST_PATHS:
            self._shed_paths(solution)
        return has_added

    def _shed_paths(self, solution: Solution) -> None:
        """Only after progress, or the same paths might come and go for ever."""
        if solution.value < self._shed_at:
            reduced = self.master.reduced_costs(solution, self.branch.allowed)
            limit = max(np.partition(reduced, KEPT_PATHS)[KEPT_PATHS], self.master.unit * 1e-4)
            self.master.keep_paths(reduced <= limit)
            self._shed_at = solution.value - self.master.unit * 1e-4

    def _add_exactly(self, solution: Solution) -> bool:
        trips = self._cheapest_trips(solution, 0.0, None)
        if trips is None:
            self._proven = -inf
            return False
        self._prove(solution, trips[0][0] if trips else 0.0)
        limit = -NEGLIGIBLE_PRICE * self.master.unit
        return self.master.add_paths(tuple(path) for price, path in trips if price < limit)

    def _cheapest_trips(
        self, solution: Solution, limit: float, width: int | None
    ) -> list[tuple[float, list[int]]] | None:
        return self.network.core.cheapest_trips(
            solution.prices,
            limit=limit,
            count=TRIPS_A_ROUND,
            width=width,
            seconds=self.clock.left(),
        )

    def _prove(self, solution: Solution, cheapest_trip: float) -> None:
        """The bound that these duals give, whether or not HiGHS got them right.

        A best route has at most one trip for each task, and no arc twice between two tasks.
        """
        gains = cheapest_trip + solution.prices[self._single_arcs].clip(max=0).sum()
        self._proven = float(solution.base + (self.network.tasks + 1) * gains)
        self.branch.bound = max(self.branch.bound, self._proven)

    def _add_cuts(self, flow: Floats) -> bool:
        if self.solution.unmet > 1e-6:
            return False
        cuts = violated_cuts(self.network, flow, self.branch.allowed, self.clock.left())
        if cuts:
            self.master.add_rows(cuts)
            self._shed_at = inf
        return bool(cuts)

    def _forbid_cycles(self, solution: Solution) -> bool:
        """Teach the pricing to avoid the cycles of the trips in use, and drop those trips."""
        paths = self.master.paths
        used = [index for index in np.flatnonzero(solution.shares > 1e-6) if _circles(paths[index])]
        forbid = self.network.core.forbid_cycles
        has_learnt = sum(forbid(paths[index], MOST_REMEMBERED) for index in used) > 0
        if has_learnt:
            self.master.keep_paths(np.array([not _circles(path) for path in paths]))
            self._shed_at = inf
        return has_learnt


def _circles(path: Path) -> bool:
    return len(set(path[1:])) < len(path) - 1

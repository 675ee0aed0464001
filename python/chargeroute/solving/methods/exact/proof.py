"""Branch and bound: the best plan so far, and how much better any other can be."""

from __future__ import annotations

import heapq
from dataclasses import replace
from itertools import count
from math import ceil, inf

from ....base.arrays import Floats
from ....plan import Plan
from ....problem import Problem
from ...bound import TOLERANCE
from ..settings import Walks
from .branching import Chooser, coarse_splits, fine_splits
from .clock import Clock
from .master import Unsolved
from .network import Network
from .orders import best_walks
from .relaxation import Branch, Relaxation
from .rows import Row, route_rows

#: With more tasks than this to a trip, pricing trips costs more than their better bound saves.
MOST_TASKS_A_TRIP = 18


class Proof:
    """Its fields hold at every moment, so that `complete` may be cut short anywhere."""

    def __init__(self, problem: Problem, objective: str) -> None:
        self.problem, self.objective = problem, objective
        self.best: tuple[Plan, Walks] | None = None
        self.least_recharges = 0
        self.is_complete = False
        self._least_cost = 0.0
        self._tree: Tree | None = None

    def offer(self, walks: Walks) -> None:
        plan = Plan.from_places(self.problem, walks)
        if self.best is None or self._rank(plan) < self._rank(self.best[0]):
            self.best = plan, walks

    def _rank(self, plan: Plan) -> tuple[float, float]:
        by_time = plan.cost, plan.recharges
        return by_time if self.objective == "time" else by_time[::-1]

    def bounds(self) -> tuple[float | None, float | None]:
        """On the objective's first term; and on the cost, once the fewest recharges are proven."""
        if self.best is None:
            return None, None
        plan, tree, cost = self.best[0], self._tree, self._least_cost
        if tree and tree.recharges in (None, plan.recharges):
            cost = max(cost, tree.bound())
        cost = plan.cost if self.is_complete else min(cost, plan.cost)
        if self.objective == "time":
            return cost or (0.0 if self.is_complete else None), None
        return self.least_recharges, cost if self.least_recharges == plan.recharges else None

    def start_from(self, cost: float, recharges: float) -> None:
        """Take over bounds that hold for every plan."""
        self._least_cost, self.least_recharges = cost, int(recharges)

    def complete(self, clock: Clock) -> None:
        """Find the best plan, or that there is none, unless digits or memory fall short."""
        network = Network(self.problem)

        def settle(recharges: int | None) -> bool:
            self._tree = Tree(self, network, recharges, clock)
            return self._tree.search(self._least_cost)

        if (self.objective == "time" or self.best is None) and not settle(None):
            return
        while self.objective == "recharges" and self.best:
            if not settle(self.least_recharges):
                return
            if self.best[0].recharges == self.least_recharges:
                break
            self.least_recharges += 1
        self.is_complete = True


class Tree:
    """The search for the cheapest plan: of all, or of those with just so many `recharges`."""

    def __init__(self, proof: Proof, network: Network, recharges: int | None, clock: Clock) -> None:
        self.proof, self.network, self.recharges, self.clock = proof, network, recharges, clock
        # Between two tasks a best route comes to no depot twice.
        most = (network.tasks + 1) * (len(proof.problem.depots) + 1)
        self._ceiling = 1.001 * network.most_cost(most if recharges is None else recharges) or 1.0
        self._chooser = Chooser()
        self._open: list[tuple[float, int, Branch]] = []
        self._current: Branch | None = None
        #: The least bound of the branches that could be neither closed nor split.
        self._unsettled = inf

    def bound(self) -> float:
        """No plan that is better than the best so far costs less."""
        if self._current is None:
            return 0.0
        bound = min(self._current.bound, self._unsettled, self._open[0][0] if self._open else inf)
        grain = self.network.grain
        return round(ceil((bound - self._noise(bound)) / grain) * grain, 9) if grain else bound

    def _noise(self, cost: float) -> float:
        return 1e-6 * self.network.grain + 1e-12 * cost

    def _cutoff(self) -> float:
        """A branch with this bound holds no better plan."""
        if self.proof.best is None or self.recharges not in (None, self.proof.best[0].recharges):
            return self._ceiling
        if self.proof.objective == "recharges" and self.recharges is None:
            return 0.0  # Any plan will do to start counting from.
        cost, grain = self.proof.best[0].cost, self.network.grain
        if grain > 2 * self._noise(cost):
            return cost - grain + self._noise(cost)
        return cost * (1 - TOLERANCE)

    def search(self, least_cost: float) -> bool:
        """Tell whether every branch was settled."""
        network, order = self.network, count(0, -1)
        low = self.proof.least_recharges
        counted = Row.weighted(network.recharges, low, inf if self.recharges is None else low)
        allowed = network.usable & (network.cost < self._cutoff())
        root = Branch(least_cost, allowed, [*route_rows(network), counted])
        self._open.append((root.bound, next(order), root))
        while self._open and self._open[0][0] < self._cutoff():
            self._current = branch = self._open[0][2]
            heapq.heappop(self._open)
            try:
                parts = self._explore(branch)
            except Unsolved:
                parts = None
            if parts is None:
                self._unsettled = min(self._unsettled, branch.bound)
            for part in parts or ():
                heapq.heappush(self._open, (part.bound, next(order), part))
        return self._unsettled >= self._cutoff()

    def _explore(self, branch: Branch) -> list[Branch] | None:
        """The branches that take this one's place; None if it cannot be taken further."""
        relaxation = Relaxation(self.network, branch, self._cutoff(), self.clock)
        flow = relaxation.solve()
        if flow is None:
            return []
        splits = coarse_splits(self.network, flow)
        if not splits:
            self._offer(flow)
        if branch.bound >= self._cutoff():
            return []
        narrowed = relaxation.narrowed()
        if not branch.by_trips and (not splits or self._has_short_trips(flow)):
            return [replace(narrowed, by_trips=True, paths=())]
        splits = splits or fine_splits(flow)
        return self._chooser.best(splits, relaxation).halves(narrowed) if splits else None

    def _offer(self, flow: Floats) -> None:
        for order in self.network.orders(flow):
            if walks := best_walks(self.proof.problem, order, self.proof.objective):
                self.proof.offer(walks)

    def _has_short_trips(self, flow: Floats) -> bool:
        network = self.network
        trips = flow[network.has_task & (network.tail >= network.tasks)].sum()
        return bool(network.tasks <= MOST_TASKS_A_TRIP * trips)

"""Algorithm 3: bundle the classes, and insert depots into a tour of each tree of their forests.

A number in a comment is that of a line in the paper's listing.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from functools import reduce
from operator import add, attrgetter
from typing import NamedTuple, TypeVar

from ... import _core
from .improvements import Improvements
from .walk import approximate

#: With sampling, a bundle tries this many forests, divided by its number of tasks.
FOREST_BUDGET = 12_000
#: So many of the best walks are polished, divided by the number of tasks.
POLISHING_BUDGET = 12_000

Tasks = tuple[int, ...]
#: The forests nest, so a tree's first task and its size tell it from all others.
Trees = dict[tuple[int, int], _core.Served]
Item = TypeVar("Item")
Result = TypeVar("Result")


class Choice(NamedTuple):
    """Lines 6 to 13 for one bundle: the trips for each k that was tried, the best k, and R."""

    counts: dict[int, int]
    k: int
    served: list[_core.Served]


class Heuristic:
    """One run of Algorithm 3, which keeps each step in places."""

    def __init__(
        self,
        island: _core.Island,
        on: Improvements,
        objective: str = "time",
        max_trees: int | None = None,
        deadline: float | None = None,
    ) -> None:
        time_limit = None if deadline is None else max(deadline - time.perf_counter(), 0.0)
        self.planner = _core.Planner(island, objective, time_limit)
        self.island, self.on, self.max_trees = island, on, max_trees
        self.classes = island.classes()
        self.interrupted = self.is_cut_short = False
        #: For each b, the tasks of each bundle by its first class. Empty bundles are left out.
        self.bundles: dict[int, dict[int, Tasks]] = {}
        self.choices: dict[Tasks, Choice | None] = {}
        self.walks: dict[int, _core.Ranked] = {}

    def run(self, bundle: int | None) -> list[list[int] | None]:
        """The walks to choose from, for one b or for each."""
        t, on = len(self.classes) - 1, self.on
        guaranteed = approximate(self.island, on).walk if on.fall_back else None
        for b in [bundle] if bundle else range(1, max(t + on.whole_bundle, 1) + 1):  # 3
            tasks = {j: self.tasks_of(j, b) for j in range(0, t + 1, b)}  # 4, 5: V_j … V_(j+b-1)
            self.bundles[b] = {j: some for j, some in tasks.items() if some}

        # The extra tour goes first: it is quick, and what a short time limit falls back on.
        everything = self.tasks_of(0, t + 1)
        extra = self.each(self.planner.single_tour, [everything] if on.extra_tour else [])
        # Values of b that differ only in empty classes share the work.
        splits = {b: tuple(bundles.values()) for b, bundles in self.bundles.items()}
        self.choices = self.each(self.choose_forest, (v for vs in splits.values() for v in vs))
        self.is_cut_short = self.planner.is_due()
        walks = self.each(self.traverse, sorted(splits.values(), key=lambda vs: [*map(len, vs)]))
        self.walks = {b: walk for b, split in splits.items() if (walk := walks[split])}

        # Section IV: the best over all b.
        rank = attrgetter("rank")
        ranked = sorted(filter(None, [*walks.values(), *extra.values()]), key=rank)
        if on.polish:
            few = max(POLISHING_BUDGET // max(len(everything), 1), 1)
            ranked = sorted(self.each(self.planner.polished, ranked[:few]).values(), key=rank)
        return [ranked[0].walk() if ranked else None, guaranteed]

    def tasks_of(self, j: int, b: int) -> Tasks:
        return tuple(task for tasks in self.classes[j : j + b] for task in tasks)

    def choose_forest(self, tasks: Tasks) -> Choice | None:
        """Lines 6 to 13. Out of time, it is the best so far."""
        if self.planner.is_due():
            return None
        forests = self.planner.forests(tasks)
        if self.planner.is_due():
            return None
        trees = best = self.serve_forest(forests, 1, {})
        counts, chosen = {1: trips(best)}, 1
        for k in self.further_counts(len(tasks), counts[1]):  # 6
            if k >= counts[chosen] or self.planner.is_due():  # Each tree takes a trip.
                break
            trees = self.serve_forest(forests, k, trees)  # 7 to 12: R_k
            counts[k] = trips(trees)
            wins_tie = self.on.cheapest_forest and cost(trees) < cost(best)
            if counts[k] < counts[chosen] or (counts[k] == counts[chosen] and wins_tie):  # 13
                best, chosen = trees, k
        return Choice(counts, chosen, list(best.values()))

    def further_counts(self, tasks: int, first_trips: int) -> Iterable[int]:
        end = min(tasks, first_trips - 1, self.max_trees or tasks) + 1
        if self.on.sample_trees:
            return _core.spread(2, end, max(FOREST_BUDGET // tasks - 1, 1))
        return range(2, end)

    def serve_forest(self, forests: _core.Forests, k: int, known: Trees) -> Trees:
        """Lines 7 to 12. What is `known` from a smaller k is not done again."""
        served: Trees = {}  # 8: R_k ← ∅
        for tree in self.trees(forests, k):  # 7, 9: each H in F_k
            key = tree[0], len(tree)
            served[key] = known.get(key) or self.insert_depots(self.tour(tree))  # 10 to 12
        return served

    def trees(self, forests: _core.Forests, k: int) -> list[list[int]]:
        """Line 7: F_k, with each tree in preorder."""
        return forests.walks(k) if self.on.two_opt else forests.preorders(k)

    def tour(self, preorder: list[int]) -> list[int]:
        """Line 10: T."""
        tour = self.planner.shortened(preorder) if self.on.two_opt else preorder
        return self.planner.opened(tour) if self.on.open_tours else tour

    def insert_depots(self, tour: list[int]) -> _core.Served:
        """Line 11: InsertDepots(T, G, D)."""
        if self.on.best_insertion:
            return self.planner.insert_best_depots(tour)
        return self.planner.insert_depots(tour)

    def traverse(self, bundles: tuple[Tasks, ...]) -> _core.Ranked | None:
        """Lines 14 to 16, if every bundle was served in time."""
        segments = []  # 2: S ← ∅
        for tasks in bundles:
            if (choice := self.choices[tasks]) is None:
                return None
            segments += choice.served  # 14: add R to S
        return self.planner.traverse(segments)  # 15, 16: the TSP of their depots, and W

    def each(self, work: Callable[[Item], Result], items: Iterable[Item]) -> dict[Item, Result]:
        """Does the work on all threads, once for equal items. Ctrl-C ends it early."""
        from concurrent.futures import ThreadPoolExecutor, wait

        with ThreadPoolExecutor(self.planner.threads()) as pool:
            futures = {item: pool.submit(work, item) for item in dict.fromkeys(items)}
            try:
                wait(futures.values())
            except KeyboardInterrupt:
                self.interrupted = True
                self.planner.stop()
        return {item: future.result() for item, future in futures.items()}


def trips(trees: Trees) -> int:
    return sum(served.trips for served in trees.values())


def cost(trees: Trees) -> float:
    # The built-in sum rounds differently from one version of Python to the next.
    return reduce(add, (served.cost for served in trees.values()), 0.0)

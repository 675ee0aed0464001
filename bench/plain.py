"""The paper's kernels and our `heuristic` in plain numpy and networkx, to measure the core by.

They take whole-number travel times with the tasks first, no service, and one island of depots.
Algorithm 3 takes the same short cuts as the core: it stops at k trees once k trips are the best,
and works out no tree and no bundle twice.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

Walk = list[int]


def distances(points: np.ndarray) -> np.ndarray:
    return np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5)


class Plain:
    def __init__(self, time: np.ndarray, tasks: int, battery: float) -> None:
        self.time, self.tasks, self.battery = time, tasks, battery
        self.depots = np.arange(tasks, len(time))
        self.nearest = tasks + time[:tasks, tasks:].argmin(axis=1)
        self.reach = time[:tasks, tasks:].min(axis=1)
        self.graph = self.depot_graph()
        self.hop_length = nx.floyd_warshall_numpy(self.graph, self.depots.tolist())

    def length(self, walk: Sequence[int]) -> float:
        return float(self.time[walk[:-1], walk[1:]].sum())

    def complete_graph(self, places: Sequence[int], longest: float = math.inf) -> nx.Graph:
        graph = nx.empty_graph(places)
        edges = ((a, b, self.time[a, b]) for a, b in combinations(places, 2))
        graph.add_weighted_edges_from(edge for edge in edges if edge[2] <= longest)
        return graph

    def depot_graph(self) -> nx.Graph:
        return self.complete_graph(self.depots.tolist(), self.battery)

    def hop_counts(self, source: int) -> dict[int, int]:
        return nx.single_source_shortest_path_length(self.depot_graph(), source)

    def spanning_tree(self, places: Sequence[int]) -> list[tuple[int, int, float]]:
        edges = nx.minimum_spanning_edges(self.complete_graph(places))
        return [(a, b, data["weight"]) for a, b, data in edges]

    @staticmethod
    def trees(places: Sequence[int], edges: list[tuple[int, int, float]], count: int) -> list[Walk]:
        forest = nx.empty_graph(places)
        forest.add_weighted_edges_from(edges[: len(places) - count])
        parts = nx.connected_components(forest)
        return [list(nx.dfs_preorder_nodes(forest, min(part))) for part in parts]

    def tour(self, tree: Sequence[int]) -> Walk:
        return self.shortened([*tree, tree[0]])[:-1]

    def tour_of(self, places: Sequence[int]) -> Walk:
        return self.tour(self.trees(places, self.spanning_tree(places), 1)[0])

    def shortened(self, path: Sequence[int]) -> Walk:
        """2-opt and Or-opt with both ends fixed, until neither helps."""
        order = np.array(path)
        while self._two_opt(order) | self._or_opt(order):
            pass
        return order.tolist()

    def _two_opt(self, order: np.ndarray) -> bool:
        time, improved = self.time, False
        for i in range(len(order) - 3):
            a, b, c, d = order[i], order[i + 1], order[i + 2 : -1], order[i + 3 :]
            gains = time[a, b] + time[c, d] - time[a, c] - time[b, d]
            if gains.max() > 0:
                end = i + 3 + gains.argmax()
                order[i + 1 : end], improved = order[i + 1 : end][::-1], True
        return improved

    def _or_opt(self, order: np.ndarray) -> bool:
        time, improved = self.time, False
        for size in (1, 2, 3):
            for i in range(1, len(order) - size):
                run, rest = order[i : i + size], np.concatenate([order[:i], order[i + size :]])
                a, b = rest[:-1], rest[1:]
                costs = np.stack(
                    [time[a, run[0]] + time[run[-1], b], time[a, run[-1]] + time[run[0], b]]
                )
                costs -= time[a, b]
                turned, at = divmod(costs.argmin(), len(a))
                if costs[turned, at] < costs[0, i - 1]:
                    order[:] = np.insert(rest, at + 1, run[::-1] if turned else run)
                    improved = True
        return improved

    def segment(self, path: Walk) -> Walk:
        return [int(self.nearest[path[0]]), *path, int(self.nearest[path[-1]])]

    def split(self, path: Walk, bound: float) -> list[Walk]:
        paths, length = [path[:1]], 0.0
        for last, task in pairwise(path):
            length += self.time[last, task]
            if length > min(bound, self.battery - self.reach[paths[-1][0]] - self.reach[task]):
                paths.append([])
                length = 0.0
            paths[-1].append(task)
        return [self.segment(path) for path in paths]

    def insert_depots(self, order: Walk, start: int, end: int) -> Walk:
        """The shortest walk from `start` to `end` through `order`, hops included."""
        time, depots = self.time, self.depots
        along = np.concatenate([[0], np.cumsum(time[order[:-1], order[1:]])])
        # The least length at which the robot stands recharged on each depot before each task.
        ready = np.empty((len(order) + 1, len(depots)))
        ready[0], steps = self.hop_length[start - self.tasks], []
        for last, task in enumerate(order):
            first = int(np.searchsorted(along, along[last] - self.battery))
            spent = time[order[first : last + 1], self.tasks :]
            spent = (spent + (along[last] - along[first : last + 1])[:, None]).ravel()
            trips = np.flatnonzero(spent + self.reach[task] <= self.battery)
            energy = spent[trips, None] + time[task, depots]
            total = energy + ready[first : last + 1].ravel()[trips, None]
            total[energy > self.battery] = np.inf
            onward = total.min(axis=0)[:, None] + self.hop_length
            ready[last + 1] = onward.min(axis=0)
            steps.append((first * len(depots) + trips[total.argmin(axis=0)], onward.argmin(axis=0)))
        walk, served = [end], len(order)
        while served:
            trips, landings = steps[served - 1]
            landing = int(landings[walk[-1] - self.tasks])
            first, depot = divmod(int(trips[landing]), len(depots))
            walk += self.hops(walk[-1], self.tasks + landing)
            walk += [*order[first:served][::-1], self.tasks + depot]
            served = first
        return [*walk, *self.hops(walk[-1], start)][::-1]

    def hops(self, source: int, target: int) -> Walk:
        return nx.shortest_path(self.graph, source, target, "weight")[1:]

    def classes(self) -> list[tuple[Walk, float]]:
        """Each V_j, with the bound on its paths."""
        half = self.battery / 2
        slack = half - self.reach.max() + 1
        last = max(math.ceil(math.log2(half / slack)), 0)
        number = np.floor(np.log2(np.maximum((half - self.reach) / slack, 0.5))) + 1
        members = (np.flatnonzero(number.clip(0, last) == j).tolist() for j in range(last + 1))
        return [(tasks, 2**j * slack - 1) for j, tasks in enumerate(members)]

    def opened(self, tour: Walk, reach_counts: float) -> Walk:
        before = np.roll(tour, 1)
        saving = self.time[before, tour] - reach_counts * (self.reach[before] + self.reach[tour])
        return np.roll(tour, -saving.argmax()).tolist()

    def cover_by_classes(self) -> list[Walk]:
        segments = []
        for tasks, bound in self.classes():
            edges = self.spanning_tree(tasks)
            for tree in self.trees(tasks, edges, self._best_count(tasks, edges, bound)):
                segments += self.split(self.opened(self.tour(tree), 0), bound)
        return segments

    @staticmethod
    def _best_count(tasks: Walk, edges: list[tuple[int, int, float]], bound: float) -> int:
        def paths(weight: float, size: int) -> int:
            return min(max(math.ceil(2 * weight / (bound + 1e-3)), 1), size)

        parts, trees = nx.utils.UnionFind(tasks), dict.fromkeys(tasks, (0.0, 1))
        totals = [(len(tasks), len(tasks))]
        for a, b, length in edges:
            one, other = trees[parts[a]], trees[parts[b]]
            parts.union(a, b)
            trees[parts[a]] = both = (one[0] + other[0] + length, one[1] + other[1])
            total, count = totals[-1]
            totals.append((total + paths(*both) - paths(*one) - paths(*other), count - 1))
        return min(totals)[1]

    def greedy_cover(self) -> list[Walk]:
        """Each segment is the fullest stretch of a tour, shortened and filled by insertion."""
        left, segments = self.tour_of(range(self.tasks)), []
        while left:
            segment = self.shortened(self.segment(self._fullest_stretch(left)))
            while left := [task for task in left if task not in segment]:
                a, b = segment[:-1], segment[1:]
                extra = self.time[np.ix_(left, a)] + self.time[np.ix_(left, b)] - self.time[a, b]
                task, at = divmod(int(extra.argmin()), len(a))
                if self.length(segment) + extra.min() > self.battery:
                    break
                segment.insert(at + 1, left[task])
            segments.append(segment)
        return segments

    def _fullest_stretch(self, tour: Walk) -> Walk:
        twice, count = np.array(tour * 2), len(tour)
        along = np.concatenate([[0], np.cumsum(self.time[twice[:-1], twice[1:]])])
        firsts = np.arange(count)[:, None]
        lasts = firsts + np.arange(count)
        energy = along[lasts] - along[firsts] + self.reach[twice[firsts]] + self.reach[twice[lasts]]
        sizes = (energy <= self.battery).cumprod(axis=1).sum(axis=1)
        return twice[sizes.argmax() :][: sizes.max()].tolist()

    def groups(self, segments: list[Walk]) -> list[set[int]]:
        hops = dict(nx.all_pairs_shortest_path_length(self.depot_graph(), 2))
        graph = nx.empty_graph(len(segments))
        for (i, one), (j, other) in combinations(enumerate(segments), 2):
            if any(b in hops[a] for a in (one[0], one[-1]) for b in (other[0], other[-1])):
                graph.add_edge(i, j)
        return list(nx.connected_components(graph))

    def algorithm_3(self) -> Walk:
        classes = [tasks for tasks, _ in self.classes()]
        serve_bundle, bundlings = cache(self._serve_bundle), set()
        for size in range(1, len(classes) + 1):
            bundles = (classes[j : j + size] for j in range(0, len(classes), size))
            tasks = (tuple(task for part in bundle for task in part) for bundle in bundles)
            bundlings.add(tuple(filter(None, tasks)))
        walks = (
            self._traverse([piece for bundle in bundles for piece in serve_bundle(bundle)])
            for bundles in bundlings
        )
        whole = self.opened(self.tour_of(range(self.tasks)), 1)
        home = int(self.nearest[whole[0]])
        walks = [*walks, self.insert_depots(whole, home, home)]
        return min(map(self._polished, walks), key=self.length)

    def _serve_bundle(self, tasks: tuple[int, ...]) -> list[Walk]:
        edges, known = self.spanning_tree(tasks), {}
        best: tuple[float, float, list[Walk]] = (math.inf, math.inf, [])
        for count in range(1, len(tasks) + 1):
            if count >= best[0]:
                break
            walks = []
            for tree in self.trees(tasks, edges, count):
                if (key := (tree[0], len(tree))) not in known:
                    path = self.opened(self.tour(tree), 1)
                    first, *_, last = self.segment(path)
                    known[key] = self.insert_depots(path, first, last)
                walks.append(known[key])
            trips = sum(len(self._trips(walk)) for walk in walks)
            best = min(best, (trips, sum(map(self.length, walks)), walks))
        return best[2]

    def _trips(self, walk: Walk) -> list[Walk]:
        stops = [at for at, place in enumerate(walk) if place >= self.tasks]
        return [walk[first : last + 1] for first, last in pairwise(stops)]

    def _traverse(self, pieces: list[Walk]) -> Walk:
        depots = sorted({end for piece in pieces for end in (piece[0], piece[-1])})
        tour = self.tour_of(depots)
        walk = tour[:1]
        while pieces:
            ways = [way for piece in pieces for way in (piece, piece[::-1])]
            way = min(ways, key=lambda way: (way[0] != walk[-1], tour.index(way[0])))
            pieces = [piece for piece in pieces if piece not in (way, way[::-1])]
            walk += self.hops(walk[-1], way[0]) + way[1:]
        return walk + self.hops(walk[-1], walk[0])

    def _polished(self, walk: Walk) -> Walk:
        for _ in range(3):
            order = self.served(
                place for trip in self._trips(walk) for place in self.shortened(trip)
            )
            better = self.insert_depots(order, walk[0], walk[0])
            if self.length(better) >= self.length(walk):
                break
            walk = better
        return walk

    def served(self, walk: Iterable[int]) -> Walk:
        return [place for place in walk if place < self.tasks]

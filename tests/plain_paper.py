"""The paper's three algorithms in plain Python, with its symbols. It imports nothing of ours.

Where the text is open, it follows the readings in docs/paper.md. It takes no shortcut: every k is
tried, and each forest is built afresh.
"""

import math
from itertools import combinations, pairwise

import networkx as nx


class Plain:
    """`d` has whole-number distances between places: first `tasks` tasks, then the depots."""

    def __init__(self, d, tasks, D):
        self.d, self.D = d, D
        self.V, self.Q = list(range(tasks)), list(range(tasks, len(d)))
        self.G_Q = nx.empty_graph(self.Q)
        self.G_Q.add_edges_from((p, q) for p, q in combinations(self.Q, 2) if d[p][q] <= D)
        self.nearest = {v: min(self.Q, key=d[v].__getitem__) for v in self.V}
        self.d_Q = {v: d[v][self.nearest[v]] for v in self.V}
        self.Delta = max(self.d_Q.values())
        self.delta = D / 2 - self.Delta + 1
        self.t = max(math.ceil(math.log2(D / (2 * self.delta))), 0)

    def length(self, walk):
        return sum(self.d[a][b] for a, b in pairwise(walk))

    def classes(self):
        """Equation 1. The last class takes whatever is left."""
        left, classes = self.V, []
        for j in range(self.t):
            classes.append([v for v in left if self.D / 2 - 2**j * self.delta < self.d_Q[v]])
            left = [v for v in left if v not in classes[j]]
        return [*classes, left]

    def forest(self, vertices, k):
        """Kruskal's algorithm, stopped at k components."""
        F, parts = nx.empty_graph(vertices), nx.utils.UnionFind(vertices)
        missing = len(vertices) - k
        for u, v in sorted(combinations(vertices, 2), key=self.length):
            if missing == 0:
                break
            if parts[u] != parts[v]:
                parts.union(u, v)
                F.add_edge(u, v)
                missing -= 1
        return F

    def tours(self, F):
        """Each tree's preorder from its first task, nearest child first."""

        def preorder(v, parent):
            yield v
            for child in sorted(set(F[v]) - {parent}, key=self.d[v].__getitem__):
                yield from preorder(child, v)

        return [list(preorder(v, None)) for v in sorted(map(min, nx.connected_components(F)))]

    def unrooted_path_cover(self, vertices, bound):
        covers = []
        for k in range(1, len(vertices) + 1):
            paths = []
            for first, *rest in self.tours(self.forest(vertices, k)):
                paths.append([first])
                for v in rest:
                    if self.length([*paths[-1], v]) <= bound:
                        paths[-1].append(v)
                    else:
                        paths.append([v])
            covers.append(paths)
        return min(covers, key=len, default=[])

    def algorithm1(self):
        return [
            [self.nearest[p[0]], *p, self.nearest[p[-1]]]
            for j, V_j in enumerate(self.classes())
            for p in self.unrooted_path_cover(V_j, 2**j * self.delta - 1)
        ]

    def hops(self, S_i, S_j):
        """The fewest hops from a depot of some segments to a depot of others, and the two."""
        return min(
            (nx.shortest_path_length(self.G_Q, p, q), p, q)
            for p in depots_of(S_i)
            for q in depots_of(S_j)
        )

    def neighbouring_sets(self, S):
        """Definition 3.5: at most one recharge apart."""
        G = nx.empty_graph(len(S))
        G.add_edges_from(
            (a, b) for a, b in combinations(range(len(S)), 2) if self.hops([S[a]], [S[b]])[0] <= 2
        )
        return [[S[a] for a in sorted(part)] for part in nx.connected_components(G)]

    def algorithm2(self):
        sets = self.neighbouring_sets(self.algorithm1())
        G_S = nx.empty_graph(len(sets))
        for i, j in combinations(G_S, 2):
            G_S.add_edge(i, j, weight=self.hops(sets[i], sets[j])[0])
        closure = nx.from_numpy_array(nx.floyd_warshall_numpy(G_S))
        order = nx.approximation.christofides(closure)[:-1] if len(sets) > 3 else list(G_S)
        return self.joined([piece for i in order for piece in self.round_the_tree(sets[i])])

    def round_the_tree(self, S_i):
        """Lemma 3.6, with the segments put into the tree first."""
        G = nx.empty_graph(depots_of(S_i))
        for p, q in combinations(G, 2):
            G.add_edge(p, q, weight=nx.shortest_path_length(self.G_Q, p, q))
        G.add_edges_from(((s[0], s[-1]) for s in S_i), weight=0)
        MST, left = nx.minimum_spanning_tree(G), list(S_i)

        def visit(q, parent):
            children = sorted(set(MST[q]) - {parent})
            ways = [take(left, q, child) or [child] for child in children]
            while segment := take(left, q):
                yield from (segment, [q])
            for child, way in zip(children, ways, strict=True):
                yield from (way, *visit(child, q), [q])

        return [S_i[0][:1], *visit(S_i[0][0], None)]

    def insert_depots(self, T):
        """Trips, in runs: a new run begins where one recharge does not lead to the next task."""
        d, D = self.d, self.D
        runs = [[[self.nearest[T[0]], T[0]]]]
        for u, v in pairwise(T):
            trip = runs[-1][-1]
            if self.length([*trip, v]) + self.d_Q[v] <= D:
                trip.append(v)
                continue
            between = [
                q for q in self.Q if self.length([*trip, q]) <= D and d[q][v] + self.d_Q[v] <= D
            ]
            if between:
                q = min((d[u][q] + d[q][v], q) for q in between)[1]
                trip.append(q)
                runs[-1].append([q, v])
            else:
                trip.append(self.nearest[u])
                runs.append([[self.nearest[v], v]])
        runs[-1][-1].append(self.nearest[T[-1]])
        return runs

    def bundles(self, b):
        classes = self.classes()
        bundles = ([v for V in classes[j : j + b] for v in V] for j in range(0, self.t + 1, b))
        return [bundle for bundle in bundles if bundle]

    def R(self, bundle, k):
        return [run for T in self.tours(self.forest(bundle, k)) for run in self.insert_depots(T)]

    def algorithm3(self, b=None):
        if b is None:
            return min(map(self.algorithm3, range(1, max(self.t, 1) + 1)), key=self.length)
        S = []
        for bundle in self.bundles(b):
            R = min((self.R(bundle, k) for k in range(1, len(bundle) + 1)), key=recharges)
            S += [[run[0][0], *(place for trip in run for place in trip[1:])] for run in R]
        G = nx.empty_graph(depots_of(S))
        G.add_weighted_edges_from((p, q, self.d[p][q]) for p, q in combinations(G, 2))
        pieces = []
        for q in nx.approximation.christofides(G)[:-1] if len(G) > 3 else G:
            while segment := take(S, q, q) or take(S, q):
                pieces.append(segment)
        return self.joined(pieces)

    def joined(self, pieces):
        """A closed walk through the pieces, with the fewest hops between them."""
        walk = pieces[0][:1]
        for piece in [*pieces, walk[:1]]:
            walk += nx.shortest_path(self.G_Q, walk[-1], piece[0])[1:] + piece[1:]
        return walk


def recharges(runs):
    return sum(map(len, runs))


def depots_of(segments):
    return sorted({q for segment in segments for q in (segment[0], segment[-1])})


def take(segments, start, end=None):
    """Removes a segment that can be flown from `start`, and returns it that way round."""
    for segment in segments:
        for way in (segment, segment[::-1]):
            if way[0] == start and end in (None, way[-1]):
                segments.remove(segment)
                return way
    return None

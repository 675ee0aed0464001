"""Seeded, exactly metric inputs for the paper's algorithms, and their optima by brute force."""

import heapq
import random
from itertools import combinations, permutations

import networkx as nx
import numpy as np

import chargeroute as cr


def manhattan(tasks, depots, **options):
    tasks = np.array(tasks, dtype=float).reshape(-1, 2)
    return cr.Problem.from_coordinates(tasks, depots, metric="manhattan", **options)


def near(rng, depot, radius):
    x = rng.randint(-radius, radius)
    return depot[0] + x, depot[1] + rng.randint(abs(x) - radius, radius - abs(x))


def scattered(seed, tasks=6, depots=3):
    """Depots that hops join, each task within a round trip of one, and a pick of the options."""
    rng = random.Random(seed)
    battery, service = rng.randint(12, 60), rng.choice([0, 0, 3])
    sites = [(0, 0)]
    while len(sites) < depots:
        sites.append(near(rng, rng.choice(sites), battery))
    return manhattan(
        [near(rng, rng.choice(sites), (battery - service) // 2) for _ in range(tasks)],
        sites,
        battery=battery,
        service=[rng.randint(0, service) for _ in range(tasks)],
        start=rng.choice([None, "d0"]),
    )


def clustered(seed, clusters, tasks_each=1, **options):
    """Clusters on a lattice whose lines are chains of depots, three or four hops to a side."""
    rng = random.Random(seed)
    battery, hops, side = 20, rng.choice([3, 4]), int(clusters**0.5) + 2
    lattice = nx.grid_2d_graph(side, side)
    nx.set_edge_attributes(lattice, {edge: rng.random() for edge in lattice.edges}, "weight")
    lines = [*nx.minimum_spanning_tree(lattice).edges, *rng.sample(sorted(lattice.edges), side)]
    depots = {
        (battery * (ax * hops + (bx - ax) * step), battery * (ay * hops + (by - ay) * step))
        for (ax, ay), (bx, by) in lines
        for step in range(hops + 1)
    }
    centres = [(battery * hops * x, battery * hops * y) for x, y in sorted(lattice)]
    tasks = [near(rng, at, 9) for at in rng.sample(centres, clusters) for _ in range(tasks_each)]
    return manhattan(tasks, sorted(depots), battery=battery, **options)


def times(problem):
    count = len(problem.ids)
    origins, destinations = np.divmod(np.arange(count * count), count)
    return problem.ground.legs(origins, destinations).reshape(count, count)


def energy(problem, segment):
    places = np.array([problem.place_of[name] for name in segment])
    return problem.ground.legs(places[:-1], places[1:]).sum() + problem.service[places[1:-1]].sum()


def hop_counts(problem):
    """The fewest hops between depots, by id."""
    time, graph = times(problem), nx.empty_graph(problem.depots)
    graph.add_edges_from(
        (a, b)
        for a, b in combinations(problem.depots, 2)
        if time[problem.place_of[a], problem.place_of[b]] <= problem.battery
    )
    return dict(nx.all_pairs_shortest_path_length(graph))


def trips_by_tasks(problem):
    """For each set of tasks (as bits) that a trip can serve: its least energy by pair of depots."""
    time, count = times(problem), len(problem.tasks)
    hops = time[count:, count:]
    table = {0: np.where(hops <= problem.battery, hops, np.inf)}
    for size in range(1, count + 1):
        for path in permutations(range(count), size):
            inner = time[path[:-1], path[1:]].sum() + problem.service[list(path)].sum()
            if inner <= problem.battery:
                total = time[count:, path[0], None] + inner + time[None, path[-1], count:]
                if total.min() <= problem.battery:
                    tasks = sum(1 << task for task in path)
                    total[total > problem.battery] = np.inf
                    table[tasks] = np.minimum(table.get(tasks, np.inf), total)
    return table


def fewest_segments(problem):
    sets, covered, count = list(trips_by_tasks(problem)), {0}, 0
    while (1 << len(problem.tasks)) - 1 not in covered:
        covered, count = {done | tasks for done in covered for tasks in sets}, count + 1
    return count


def optimum(problem, weigh):
    """The least sum of `weigh(energy)` over the trips of a closed walk, by Dijkstra's algorithm."""
    count, out = len(problem.tasks), {}
    for tasks, table in trips_by_tasks(problem).items():
        for a, b in np.argwhere(np.isfinite(table)).tolist():
            out.setdefault(a, []).append((tasks, b, weigh(float(table[a, b]))))
    start = problem.fleet[0].start
    # A closed walk can as well begin with the trip that serves the first task.
    homes = [a for a in out if any(tasks & 1 for tasks, _, _ in out[a])]
    queue = [(0, home, home, 0) for home in (homes if start is None else [start - count])]
    seen = set()
    while True:
        cost, home, here, done = heapq.heappop(queue)
        if here == home and done == (1 << count) - 1:
            return cost
        if (home, here, done) not in seen:
            seen.add((home, here, done))
            for tasks, there, weight in out[here]:
                if not tasks & done:
                    heapq.heappush(queue, (cost + weight, home, there, done | tasks))

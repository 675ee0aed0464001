"""Time and peak memory of the travel times on large grounds, each in a process of its own.

python bench/ground.py [CASE ...]
"""

import argparse
import json
import multiprocessing
import resource
import sys
import time
import warnings
from functools import partial

import numpy as np

import chargeroute as cr

CELLS = 2_000
RESOLUTION = 0.05
DEPOTS = 10


def warehouse(random):
    """Rows of shelves with the ragged edges of a scanned map, and pallets in the aisles."""
    rows, columns = np.ogrid[:CELLS, :CELLS]
    blocked = (rows % 80 >= 56) & (columns % 250 >= 50)
    blocked |= np.roll(blocked, 1, axis=0) & (random.random(blocked.shape) < 0.2)
    for row, column in random.integers(CELLS, size=(600, 2)):
        blocked[row : row + 12, column : column + 16] = True
    return blocked


def specks(share, random):
    return random.random((CELLS, CELLS)) < share


def on_grid(draw, radius, random):
    blocked = draw(random)
    free = np.flatnonzero(~blocked)
    cells = np.column_stack(np.divmod(random.choice(free, 500 + DEPOTS), CELLS)[::-1])
    places = (cells + 0.5) * RESOLUTION
    options = {"resolution": RESOLUTION, "robot_radius": radius, "speed": 1, "battery": "1h"}
    return partial(cr.Problem.from_grid, blocked, places[DEPOTS:], places[:DEPOTS], **options)


def on_graph(streets_kept, random):
    """A lattice of 200,704 nodes, with a different time each way along each street."""
    import networkx as nx

    nodes = np.arange(448 * 448).reshape(448, 448)
    streets = np.concatenate(
        [np.column_stack([at[:-1].ravel(), at[1:].ravel()]) for at in (nodes, nodes.T)]
    )
    streets = streets[random.random(len(streets)) < streets_kept]
    graph = nx.DiGraph()
    graph.add_nodes_from(range(nodes.size))
    for arcs in (streets, streets[:, ::-1]):
        times = random.uniform(5, 15, len(arcs)).tolist()
        graph.add_weighted_edges_from(zip(*arcs.T.tolist(), times, strict=True))
    places = random.choice(nodes.size, 2_000 + DEPOTS, replace=False).tolist()
    return partial(cr.Problem.from_graph, graph, places[DEPOTS:], places[:DEPOTS], battery=9_000)


def among_zones(random):
    """2,000 tasks among 200 zones of 20 corners each, in a wind."""
    turns = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    rays = np.column_stack([np.cos(turns), np.sin(turns)]) * random.uniform(1, 3, (200, 20, 1))
    zones = rays / 1000 + random.uniform(47, 47.15, (200, 1, 2))
    places = random.uniform(47, 47.15, (2_000 + DEPOTS, 2))
    options = {"speed": 12, "wind": "5m/s@270", "battery": "25min", "margin": 10, "avoid": zones}
    return partial(cr.Problem.from_latlon, places[DEPOTS:], places[:DEPOTS], **options)


CASES = {
    "grid-warehouse": partial(on_grid, warehouse, 0.25),
    "grid-specks": partial(on_grid, partial(specks, 0.001), 0.1),
    "grid-noise": partial(on_grid, partial(specks, 0.1), 0.0),
    "graph-streets": partial(on_graph, 0.7),
    "graph-lattice": partial(on_graph, 1.0),
    "zones": among_zones,
}


def measure(case):
    warnings.simplefilter("ignore", cr.ChargerouteWarning)
    make_problem = CASES[case](np.random.default_rng(0))
    clock, processor = time.perf_counter(), time.process_time()
    ground = make_problem().ground
    places = np.arange(len(ground))
    reachable = np.isfinite(ground.legs(places, np.roll(places, 1))).mean()
    clock, processor = time.perf_counter() - clock, time.process_time() - processor
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    saved = len(json.dumps(ground.to_json())) / 1e6
    print(
        f"| {case} | {clock:.1f} | {processor:.1f} | {megabytes:.0f} | {saved:.2f} "
        f"| {reachable:.0%} |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    cases = parser.parse_args().cases or list(CASES)
    if unknown := set(cases) - set(CASES):
        parser.error(f"unknown case: {', '.join(unknown)}")
    print("| Case | Seconds | CPU seconds | Peak MB | MB in the plan | Legs that exist |")
    print("|---|--:|--:|--:|--:|--:|", flush=True)
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        pool.map(measure, cases, chunksize=1)


if __name__ == "__main__":
    main()

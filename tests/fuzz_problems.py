"""Sends odd problems through the public API. Each must give a valid plan or a clear error.

python tests/fuzz_problems.py SECONDS [SEED]
"""

import math
import random
import sys
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from fuzzing import fuzz, strictly

import chargeroute as cr

GROUNDS = ("plane", "earth", "matrix", "graph", "grid", "zones")
EXTREMES = [0, 5e-324, 1e-300, 1e-9, 0.1, 1e9, 1e15]


def amount(chance: random.Random, usual: float) -> float:
    return chance.choice(EXTREMES) if chance.random() < 0.15 else usual


def model(chance: random.Random, scale: float, depots: list[str], start: object) -> dict[str, Any]:
    def for_depots(usual: float) -> list[float]:
        return [amount(chance, chance.choice([0, usual])) for _ in depots]

    def robot() -> cr.Robot:
        return cr.Robot(
            start=chance.choice([None, start, *depots]),
            end=chance.choice([None, "any", *depots]),
            charge=chance.choice([None, None, 0, 1e-300, 0.5]),
        )

    rows = {
        "reserve": chance.choice([0.2, 1 - 1e-16, 1e-300]),
        "service": amount(chance, scale),
        "service_drain": amount(chance, 0.5),
        "launch": amount(chance, scale),
        "recharge_time": for_depots(5 * scale),
        "recharge_rate": for_depots(2),
        "fee": for_depots(3 * scale),
        "robots": [robot() for _ in range(chance.choice([1, 1, 2, 5]))],
        "keep_order": True,
    }
    share = chance.choice([0, 0.2, 0.5])
    chosen = {name: value for name, value in rows.items() if chance.random() < share}
    return chosen | {"battery": amount(chance, scale * chance.choice([4, 10, 20, 100]))}


def odd_problem(chance: random.Random, ground: str) -> cr.Problem:
    numbers = np.random.default_rng(chance.randrange(2**32))
    tasks, depots = chance.choice([0, 1, 2, 3, 6, 14, 18, 40]), chance.choice([1, 1, 2, 3, 8])
    count, scale = tasks + depots, amount(chance, 1)
    # A coarse lattice, so that places coincide, line up, and lie on walls' and zones' edges.
    spots = numbers.integers(0, chance.choice([1, 2, 8, 8]), (count + 1, 2))
    ids = [f"d{number}" for number in range(depots)]
    speed = chance.choice([None, 1, amount(chance, 1)])
    wind = chance.choice([None, None, (0.5, 90), (1 - 1e-8, 0)]) if speed == 1 else None
    if ground in ("matrix", "graph"):
        times = numbers.choice([amount(chance, scale), scale, 3 * scale, math.inf], (count, count))
        times = np.minimum(times, times.T) if chance.random() < 0.5 else times
        names = [*map(str, range(tasks)), *ids]
        options = model(chance, scale, ids, names[0]) | {"speed": speed}
        if ground == "matrix":
            return cr.Problem.from_matrix(times, ids, ids=names, **options)
        graph = nx.empty_graph(names, chance.choice([nx.Graph, nx.DiGraph]))
        edges = np.argwhere(np.isfinite(times) & (numbers.random(times.shape) < 4 / count))
        graph.add_weighted_edges_from((names[a], names[b], times[a, b]) for a, b in edges)
        return cr.Problem.from_graph(graph, None, ids, **options)
    if ground == "earth":
        centre = chance.choice([(47, 8), (90, 0), (0, 183), (-83, -180)])
        *rows, start = centre - spots * (step := chance.choice([1e-12, 1e-3, 1, 20]))
        options = model(chance, step * 1e5, ids, start) | {"speed": speed or 1, "wind": wind}
        options["battery"] = f"{options['battery']}s"
        return cr.Problem.from_latlon(rows[:tasks], rows[tasks:], **options)
    *rows, start = spots * scale
    options = model(chance, scale, ids, start) | {"speed": speed}
    if ground == "grid":
        blocked = numbers.random((chance.choice([1, 8, 9]), 9)) < chance.choice([0, 0.1, 0.4])
        options |= {"resolution": scale, "robot_radius": amount(chance, 0.4 * scale)}
        return cr.Problem.from_grid(blocked, rows[:tasks], rows[tasks:], **options)
    if ground == "zones":
        options["avoid"] = numbers.integers(0, 8, (chance.randint(1, 3), 3, 2)) * scale
        options["margin"] = amount(chance, chance.choice([0, 0, 0.3 * scale]))
    else:
        options["metric"] = chance.choice(["euclidean", "euclidean", "manhattan", "maximum"])
        options["rounding"] = chance.choice(["none", "none", "nearest", "up", "tenths"])
    return cr.Problem.from_coordinates(rows[:tasks], rows[tasks:], wind=wind, **options)


@strictly
def trial(folder: Path, ground: str, seed: int) -> None:
    chance = random.Random(f"{ground} {seed}")
    problem = odd_problem(chance, ground)
    common = {"objective": chance.choice(["time", "recharges", "makespan"]), "threads": 1}
    if chance.random() < 0.1 and len(problem.tasks) < 10:
        problem = cr.site(problem, budget=chance.choice([None, 2]), **common).problem
    method = chance.choice(["search"] * 4 + ["heuristic", "approx", "exact"])
    plan = cr.solve(
        problem,
        method=method,
        iterations=chance.choice([0, 10, 300]),
        time_limit=0.5 if method == "exact" else None,
        skip_unreachable=chance.random() < 0.7,
        **common,
    )
    assert str(plan)
    plan.save(folder / "plan.json")
    try:
        cr.check(cr.Plan.load(folder / "plan.json"))
    except cr.InputError as error:
        raise AssertionError("a plan that was written is refused") from error
    if chance.random() < 0.3:
        done = chance.sample(problem.tasks, len(problem.tasks) // 2)
        cr.replan(plan, done=done, iterations=10, threads=1)


if __name__ == "__main__":
    trials = {ground: partial(trial, ground=ground) for ground in GROUNDS}
    sys.exit(fuzz(trials, *map(int, sys.argv[1:])))

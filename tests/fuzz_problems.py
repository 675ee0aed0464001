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
from chargeroute.plan.plan import OBJECTIVES

GROUNDS = ("plane", "earth", "matrix", "graph", "grid", "zones")
OTHER_METHODS = ["heuristic", "approx", "exact"]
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


def wider_model(chance: random.Random, scale: float, tasks: int, depots: int) -> dict[str, Any]:
    """Loads, needs and the clock. Options that count only together come together."""

    def each(count: int, usual: float) -> list[float]:
        return [amount(chance, chance.choice([0, usual])) for _ in range(count)]

    def mostly(count: int) -> list[bool]:
        return [chance.random() < 0.8 for _ in range(count)]

    opens = each(tasks, 30 * scale)
    groups = [
        {"capacity": amount(chance, 3), "load": each(tasks, 1), "refills": mostly(depots)},
        {"refill_time": each(depots, 4 * scale), "capacity": 2, "load": 1},
        {"recharges": mostly(depots)},
        {"has": "zoom", "needs": [chance.choice([[], ["zoom"]]) for _ in range(tasks)]},
        {"value": each(tasks, 5)},
        {"max_recharges": chance.choice([0, 1, 5])},
        {"earliest": opens},
        {"earliest": opens, "latest": [at + amount(chance, 200 * scale) for at in opens]},
        {"shift": amount(chance, 300 * scale)},
        {"partial": True},
        {"charge_to": chance.choice([0.8, 1e-300, 1 - 1e-16])},
        {"charge_curve": [[(0.5, amount(chance, scale)), (1, 9 * scale)]] * depots},
        {"plugs": chance.choice([1, 2])},
        {"robots": "any"},
    ]
    share = chance.choice([0, 0.1, 0.3])
    chosen = [group for group in groups if chance.random() < share]
    return {name: value for group in chosen for name, value in group.items()}


def flight(chance: random.Random, scale: float) -> dict[str, Any]:
    """Energy and heights, for a robot with a speed."""
    battery = f"{amount(chance, 20 * scale)}Wh"
    groups = [
        {"battery": battery, "power": f"{amount(chance, 3600)}W"},
        {"battery": battery, "power": "3600W", "hover_power": f"{amount(chance, 5000)}W"},
        {"acceleration": amount(chance, 1 / scale if scale else 1)},
        {"climb_rate": amount(chance, 1), "altitude": amount(chance, scale)},
        {"climb_rate": 1, "altitude": scale, "transit_altitude": amount(chance, 2 * scale)},
    ]
    chosen = [group for group in groups if chance.random() < 0.15]
    return {name: value for group in chosen for name, value in group.items()}


def odd_problem(chance: random.Random, ground: str) -> cr.Problem:
    numbers = np.random.default_rng(chance.randrange(2**32))
    tasks, depots = chance.choice([0, 1, 2, 3, 6, 14, 18, 40]), chance.choice([1, 1, 2, 3, 8])
    count, scale = tasks + depots, amount(chance, 1)
    # A coarse lattice, so that places coincide, line up, and lie on walls' and zones' edges.
    spots = numbers.integers(0, chance.choice([1, 2, 8, 8]), (count + 1, 2))
    ids = [f"d{number}" for number in range(depots)]
    speed = chance.choice([None, 1, amount(chance, 1)])
    wind = chance.choice([None, None, (0.5, 90), (1 - 1e-8, 0)]) if speed == 1 else None

    def options_for(scale: float, start: object) -> dict[str, Any]:
        options = model(chance, scale, ids, start) | wider_model(chance, scale, tasks, depots)
        if "charge_curve" in options:
            options.pop("recharge_rate", None)
        if ground == "earth":
            options["battery"] = f"{options['battery']}s"
        return options | {"speed": speed} | (flight(chance, scale) if speed else {})

    if ground in ("matrix", "graph"):
        times = numbers.choice([amount(chance, scale), scale, 3 * scale, math.inf], (count, count))
        times = np.minimum(times, times.T) if chance.random() < 0.5 else times
        names = [*map(str, range(tasks)), *ids]
        options = options_for(scale, names[0])
        if ground == "matrix":
            if chance.random() < 0.2:
                options["energy_matrix"] = times * (amount(chance, 2) or 1)
            return cr.Problem.from_matrix(times, ids, ids=names, **options)
        graph = nx.empty_graph(names, chance.choice([nx.Graph, nx.DiGraph]))
        edges = np.argwhere(np.isfinite(times) & (numbers.random(times.shape) < 4 / count))
        graph.add_weighted_edges_from((names[a], names[b], times[a, b]) for a, b in edges)
        return cr.Problem.from_graph(graph, None, ids, **options)
    if ground == "earth":
        centre = chance.choice([(47, 8), (90, 0), (0, 183), (-83, -180)])
        *rows, start = centre - spots * (step := chance.choice([1e-12, 1e-3, 1, 20]))
        options = options_for(step * 1e5, start) | {"speed": speed or 1, "wind": wind}
        return cr.Problem.from_latlon(rows[:tasks], rows[tasks:], **options)
    *rows, start = spots * scale
    options = options_for(scale, start)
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
    work = list(rows[:tasks])
    if tasks and chance.random() < 0.2:
        (x, y), side = work[0], amount(chance, 2 * scale)
        corners = f"{x} {y}, {x + side} {y}, {x} {y + side}"
        work[0] = chance.choice([f"LINESTRING ({corners})", f"POLYGON (({corners}, {x} {y}))"])
        options |= {"lines": True, "swath": side / 3, "metric": "euclidean", "rounding": "none"}
    return cr.Problem.from_coordinates(work, rows[tasks:], wind=wind, **options)


@strictly
def trial(folder: Path, ground: str, seed: int) -> None:
    chance = random.Random(f"{ground} {seed}")
    problem = odd_problem(chance, ground)
    common = {"objective": chance.choice(OBJECTIVES), "threads": 1}
    if chance.random() < 0.1 and len(problem.tasks) < 10:
        problem = cr.site(problem, budget=chance.choice([None, 2]), **common).problem
    method = chance.choice(["search"] * (4 if problem.is_plain else 40) + OTHER_METHODS)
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

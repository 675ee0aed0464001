"""Cases drawn afresh from a seed, of the same kinds as the published suites."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

import chargeroute as cr


def points(rng: Generator, count: int, side: float) -> np.ndarray:
    """Whole coordinates in a square: evenly spread, or half of them in clusters."""
    spread = rng.uniform(0, side, (count, 2))
    if rng.random() < 0.5:
        centres = rng.uniform(0, side, (max(count // 25, 3), 2))
        crowd = rng.choice(centres, count // 2)
        spread[: len(crowd)] = rng.normal(crowd, 0.25 * side / len(centres) ** 0.5).clip(0, side)
    return rng.permutation(spread).round()


def scattered(rng: Generator, tasks: int, depots: int, side: float) -> dict[str, Any]:
    """Depots among the tasks, and a battery from just enough to nearly twice that."""
    places = points(rng, tasks + depots, side)
    reach = np.linalg.norm(places[:tasks, None] - places[tasks:], axis=2).min(axis=1).max()
    battery = round(2 * reach * rng.uniform(1.02, 1.9)) + 2
    return {"tasks": places[:tasks], "depots": places[tasks:], "battery": battery}


def small(rng: Generator) -> dict[str, Any]:
    tasks = int(rng.integers(40, 220))
    return scattered(rng, tasks, max(tasks // int(rng.integers(4, 14)), 4), 300)


def large(rng: Generator) -> dict[str, Any]:
    tasks = int(rng.integers(1000, 4000))
    return scattered(rng, tasks, tasks // 55, 10_000)


def hotels(rng: Generator) -> dict[str, Any]:
    """Few tasks fit in a day, so saving a trip is a matter of packing."""
    depots, battery = ((5, 150), (10, 100), (10, 150), (20, 100), (10, 200))[rng.integers(5)]
    tasks, places = points(rng, int(rng.integers(50, 101)), 70), points(rng, depots, 70)
    return {"tasks": tasks, "depots": places, "battery": battery, "service": 10, "start": "d0"}


def long_days(rng: Generator) -> dict[str, Any]:
    """A few long trips, which hardly bend the tour."""
    tasks, depots = int(rng.integers(80, 300)), int(rng.choice([4, 11]))
    battery = round(max(800 * tasks**0.5 / depots, 1200))
    places = points(rng, tasks + depots, 1000)
    return {"tasks": places[:tasks], "depots": places[tasks:], "battery": battery, "start": "d0"}


class Kind(NamedTuple):
    draw: Callable[[Generator], dict[str, Any]]
    objective: str
    #: A time limit at which the search has not yet settled, so that differences show.
    seconds: float


KINDS = {
    "small": Kind(small, "time", 0.1),
    "hotels": Kind(hotels, "recharges", 0.2),
    "long-days": Kind(long_days, "recharges", 0.2),
    "large": Kind(large, "time", 1),
}


def drawn(kind: str, seed: int) -> cr.Problem:
    """The first problem from `seed` that has a plan."""
    rng = np.random.default_rng([seed, *kind.encode()])
    while True:
        problem = cr.Problem.from_coordinates(**KINDS[kind].draw(rng), rounding="nearest")
        try:
            cr.solve(problem, iterations=0, threads=1)
        except cr.Infeasible:
            continue
        return problem

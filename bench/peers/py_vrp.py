"""PyVRP: each trip is a vehicle with a greatest distance. That model holds for one depot only."""

from __future__ import annotations

import time

import numpy as np
import pyvrp

from .model import Model, nearest_neighbour_walk


def solve(model: Model, seconds: float) -> list[int]:
    if len(model.depots) > 1 or model.service.any():
        raise ValueError("this model takes one depot, and no service")
    deadline = time.perf_counter() + seconds
    # Idle vehicles slow it down: with one for each task, it makes half as many iterations.
    vehicles = 2 * (nearest_neighbour_walk(model).count(model.start) - 1)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(*point) for point in model.points],
        clients=[pyvrp.Client(task) for task in range(model.tasks)],
        depots=[pyvrp.Depot(model.start)],
        vehicle_types=[pyvrp.VehicleType(vehicles, max_distance=model.battery)],
        distance_matrices=[model.travel],
        duration_matrices=[np.zeros_like(model.travel)],
    )
    result = pyvrp.solve(
        data, lambda _: time.perf_counter() >= deadline, model.seed, collect_stats=False
    )
    walk = [model.start]
    for route in result.best.routes():
        walk += [*(stop.idx for stop in route if stop.is_client()), model.start]
    return walk

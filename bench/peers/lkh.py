"""LKH, through elkai, for a tour of the tasks; then our optimal depot insertion for that order."""

from __future__ import annotations

import time

import elkai
import numpy as np

import chargeroute as cr

from .model import Model


def solve(model: Model, seconds: float) -> list[int]:
    """LKH has no time limit. What is left after its tour goes to other ways of entering it."""
    deadline = time.perf_counter() + seconds
    problem = model.case.problem().replace(keep_order=True)
    is_fixed = problem.fleet[0].start is not None
    places = [model.start] * is_fixed + list(range(model.tasks))
    matrix = elkai.DistanceMatrix(model.travel[np.ix_(places, places)].tolist())
    tour = [places[at] for at in matrix.solve_tsp(runs=1)[:-1]]
    if is_fixed:
        tour = np.roll(tour, -tour.index(model.start))[1:].tolist()

    plans = []
    for shift in [0] if is_fixed else np.random.default_rng(0).permutation(len(tour)):
        order = [model.ids[task] for task in np.roll(tour, shift)]
        plans.append(cr.solve(problem.replace(tasks=order), objective=model.case.objective))
        if time.perf_counter() >= deadline:
            break
    best = min(plans, key=lambda plan: (plan.value, plan.cost))
    return [model.ids.index(name) for name in best.routes[0].walk]

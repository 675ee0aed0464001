"""LKH, through elkai, for a tour of the tasks; then our optimal depot insertion for that order."""

from __future__ import annotations

import time

import elkai
import numpy as np

import chargeroute as cr

from .model import Model


def solve(model: Model, seconds: float) -> list[int]:
    """LKH cannot be stopped. While there is time for another run, it gets the tasks shuffled."""
    began = time.perf_counter()
    problem, rng = model.case.problem().replace(keep_order=True), np.random.default_rng(model.seed)
    plans = []
    while not plans or (time.perf_counter() - began) * (1 + 1 / len(plans)) < seconds:
        places = [model.start, *rng.permutation(model.tasks)]
        tour = elkai.DistanceMatrix(model.travel[np.ix_(places, places)].tolist()).solve_tsp(1)[:-1]
        order = [model.ids[places[at]] for at in np.roll(tour, -tour.index(0))[1:]]
        plans.append(
            cr.solve(problem.replace(tasks=order), objective=model.case.objective, threads=1)
        )
    best = min(plans, key=lambda plan: (plan.value, plan.cost))
    return [model.ids.index(name) for name in best.routes[0].walk]

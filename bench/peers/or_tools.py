"""OR-Tools routing: optional copies of each depot, which reset a battery dimension through slack.

This follows its own examples of refuelling and reloading, with guided local search.
"""

from __future__ import annotations

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .model import Model


def solve(model: Model, seconds: float) -> list[int]:
    places = [*range(model.tasks), model.start, *model.depot_copies()]
    manager = pywrapcp.RoutingIndexManager(len(places), 1, model.tasks)
    routing = pywrapcp.RoutingModel(manager)
    is_copy = np.arange(len(places)) > model.tasks
    travel = model.travel[np.ix_(places, places)]

    # Matrices, unlike Python callbacks, are read without leaving C++.
    cost = travel + model.recharge_cost * is_copy
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(cost.tolist()))
    # The dimension is the energy used. Leaving a copy gives back a whole battery, and the slack
    # there takes up what was not missing.
    used = travel + model.service[places] - model.battery * is_copy[:, None]
    routing.AddDimension(
        routing.RegisterTransitMatrix(used.tolist()), model.battery, model.battery, True, "used"
    )
    battery = routing.GetDimensionOrDie("used")
    # A task may be left out at a high price: otherwise tight cases get no first solution.
    penalty = 10 * (model.battery + model.recharge_cost)
    for node in range(len(places)):
        index = manager.NodeToIndex(node)
        if is_copy[node]:
            routing.AddDisjunction([index], 0)
            leaving = battery.CumulVar(index) + battery.SlackVar(index)
            routing.solver().Add(leaving >= model.battery)
            continue
        battery.SlackVar(index).SetValue(0)
        if node < model.tasks:
            routing.AddDisjunction([index], penalty)

    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(max(round(1000 * seconds), 1))
    solution = routing.SolveWithParameters(options)
    if solution is None:
        return []
    indices = [routing.Start(0)]
    while not routing.IsEnd(indices[-1]):
        indices.append(solution.Value(routing.NextVar(indices[-1])))
    return [places[manager.IndexToNode(index)] for index in indices]

"""OR-Tools routing: optional copies of each depot, which reset a battery dimension through slack.

Guided local search starts from a nearest-neighbour walk, since the built-in first solutions strand
the robot on tight cases and leave tasks out.
"""

from __future__ import annotations

from collections import Counter

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .model import Model, nearest_neighbour_walk


def solve(model: Model, seconds: float) -> list[int]:
    first = nearest_neighbour_walk(model)[1:-1]
    copies = Counter(model.depot_copies()) | Counter(at for at in first if at in model.depots)
    places = [*range(model.tasks), model.start, *copies.elements()]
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
    for node in range(len(places)):
        index = manager.NodeToIndex(node)
        if is_copy[node]:
            routing.AddDisjunction([index], 0)
            leaving = battery.CumulVar(index) + battery.SlackVar(index)
            routing.solver().Add(leaving >= model.battery)
        else:
            battery.SlackVar(index).SetValue(0)

    options = pywrapcp.DefaultRoutingSearchParameters()
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(max(round(1000 * seconds), 1))
    routing.CloseModelWithParameters(options)
    unused: dict[int, list[int]] = {}
    for node in np.delete(np.arange(len(places)), model.tasks).tolist():
        unused.setdefault(places[node], []).append(manager.NodeToIndex(node))
    initial = routing.ReadAssignmentFromRoutes([[unused[place].pop() for place in first]], True)
    solution = initial and routing.SolveFromAssignmentWithParameters(initial, options)
    if solution is None:
        return []
    indices = [routing.Start(0)]
    while not routing.IsEnd(indices[-1]):
        indices.append(solution.Value(routing.NextVar(indices[-1])))
    return [places[manager.IndexToNode(index)] for index in indices]

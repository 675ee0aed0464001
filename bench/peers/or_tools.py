"""OR-Tools routing: optional copies of each depot, which reset a battery dimension through slack.

Guided local search starts from a nearest-neighbour walk, since the built-in first solutions strand
the robot on tight cases and leave tasks out.
"""

from __future__ import annotations

from collections import Counter

import networkx as nx
import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from .model import Model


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


def nearest_neighbour_walk(model: Model) -> list[int]:
    """Serve the nearest task that leaves a way to a depot; failing that, recharge or hop on."""
    travel, tasks = model.travel, model.tasks
    graph = nx.from_numpy_array(travel[tasks:, tasks:] <= model.battery, nodelist=model.depots)
    usable = np.array(sorted(nx.node_connected_component(graph, model.start)))
    home = usable[travel[:tasks, usable].argmin(axis=1)]
    beyond = model.service[:tasks] + travel[range(tasks), home]
    walk, left, used = [model.start], np.arange(tasks), 0
    while len(left) or walk[-1] < tasks:
        here = walk[-1]
        within = left[used + travel[here, left] + beyond[left] <= model.battery]
        if len(within):
            task = int(within[travel[here, within].argmin()])
            used += travel[here, task] + model.service[task]
            walk, left = [*walk, task], left[left != task]
        elif here < tasks:
            walk, used = [*walk, int(home[here])], 0
        else:
            walk += nx.shortest_path(graph, here, home[left[travel[here, left].argmin()]])[1:]
    return walk + nx.shortest_path(graph, walk[-1], model.start)[1:]

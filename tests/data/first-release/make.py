"""Made the files beside it, when run in this folder with the first release (commit 365c509)."""

import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np

import chargeroute as cr

TASKS, DEPOTS = [(2, 6), (6, 7), (9, 2), (13, 6)], [(4, 3), (12, 3)]


def item(command, *params):
    return {"type": "SimpleItem", "command": command, "frame": 3, "params": params}


def mission():
    points = [item(16, 0, 0, 0, None, 47.001 + n / 1000, 8 + n % 2 / 1000, 30) for n in range(4)]
    camera = item(206, 25, 0, 1, 0, 0, 0, 0)
    fence = [[46.99, 7.99], [46.99, 8.01], [47.01, 8.01], [47.01, 7.99]]
    record = {
        "fileType": "Plan",
        "version": 1,
        "mission": {
            "items": [points[0], camera, *points[1:]],
            "plannedHomePosition": [47, 8, 410],
            "firmwareType": 12,
            "vehicleType": 2,
        },
        "geoFence": {"version": 2, "polygons": [{"inclusion": True, "polygon": fence}]},
    }
    Path("source.plan").write_text(json.dumps(record))
    return cr.read("source.plan", battery="10min", speed="8m/s", keep_order=True)


def keep(name, thing):
    Path(f"{name}.pickle").write_bytes(pickle.dumps(thing, protocol=4))


flat, blocked = cr.Problem.from_coordinates, np.zeros((10, 16), bool)
blocked[4:6, 7] = True
robots = [cr.Robot(start="d0"), cr.Robot(start="d1", charge="80%", end="any")]
problems = {
    "points": flat(TASKS, DEPOTS, battery=15, service=0.5, recharge_time=2),
    "latlon": cr.Problem.from_latlon(
        [(47.001, 8), (47.002, 8.001)], [(47, 8)], battery="5min", speed="8m/s"
    ),
    "matrix": cr.Problem.from_matrix([[0, 4, 6], [5, 0, 3], [6, 3, 0]], [0], battery=12),
    "graph": cr.Problem.from_graph(nx.cycle_graph(6), [1, 2, 4], [0, 3], battery=4),
    "grid": cr.Problem.from_grid(blocked, TASKS, DEPOTS, battery=20),
    "zones": flat(TASKS, DEPOTS, battery=20, avoid=[[(7, 2), (8, 2), (8, 5), (7, 5)]]),
    "fleet": flat(TASKS, DEPOTS, battery=15, robots=robots),
    "mission": mission(),
}
for name, problem in problems.items():
    plan = cr.solve(problem, iterations=100)
    keep(name, plan)
    plan.save(f"{name}.json")

keep("siting", cr.site(flat(TASKS, DEPOTS[:1], battery=10)))
cr.solve(problems["points"], iterations=100, on_progress=lambda best: keep("progress", best))
try:
    cr.solve(flat(TASKS, DEPOTS, battery=7))
except cr.Infeasible as error:
    keep("infeasible", error)
sweep = {"battery": [7, 15]}
keep("batch", cr.solve_many([problems["points"]], sweep=sweep, output="batch", iterations=100))

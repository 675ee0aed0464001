"""vrp-cli: one shift with recharge stations, each listed as often as it may be used.

Its range counts distance alone, so service is folded into the distances, and the cost is the time.
"""

from __future__ import annotations

import json
import math

import vrp_cli

from .model import Model


def solve(model: Model, seconds: float) -> list[int]:
    def at(place: int) -> dict[str, object]:
        return {"location": {"index": place}}

    stations = [at(depot) | {"duration": model.recharge_cost} for depot in model.depot_copies()]
    shift = {
        "start": at(model.start) | {"earliest": "2000-01-01T00:00:00Z"},
        "end": at(model.start) | {"latest": "2200-01-01T00:00:00Z"},
        "recharges": {"maxDistance": model.battery, "stations": stations},
    }
    robot = {
        "typeId": "robot",
        "vehicleIds": ["robot"],
        "profile": {"matrix": "travel"},
        "costs": {"fixed": 0, "distance": 0, "time": 1},
        "shifts": [shift],
        "capacity": [1],
    }
    jobs = [
        {"id": str(task), "services": [{"places": [at(task) | {"duration": 0}]}]}
        for task in range(model.tasks)
    ]
    problem = {
        "plan": {"jobs": jobs},
        "fleet": {"vehicles": [robot], "profiles": [{"name": "travel"}]},
    }
    matrix = {
        "profile": "travel",
        "travelTimes": model.travel.ravel().tolist(),
        "distances": model.energy.ravel().tolist(),
    }
    # It takes whole seconds, and by default would also stop after 3,000 generations.
    config = {
        "termination": {"maxTime": math.ceil(seconds), "maxGenerations": 10**9},
        "environment": {"parallelism": {"numThreadPools": 1, "threadsPerPool": 1}},
    }
    answer = vrp_cli.solve_pragmatic(json.dumps(problem), [json.dumps(matrix)], json.dumps(config))
    tours = json.loads(answer)["tours"]
    return [stop["location"]["index"] for tour in tours for stop in tour["stops"]]

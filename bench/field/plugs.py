"""Planning with the plugs, against planning without them and then queueing.

Ten robots share 300 drawn tasks and three docks of one plug. Both plans are timed here, by a
simulation of the queues. The exit status is 1 unless planning with the plugs is sooner done.
"""

from __future__ import annotations

import argparse
import heapq
import math
import sys
from collections.abc import Sequence

import numpy as np

import chargeroute as cr

from ..generated import numbered
from ..judge import Instance
from ..report import markdown, verdict

TASKS, ROBOTS, SIDE = 300, 10, 200
DOCKS = [(50, 50), (150, 50), (100, 150)]
#: In seconds, at 1 m/s.
BATTERY, SERVICE, RECHARGE_TIME = 600, 45, 400
HEADER = ["Seed", "Planned without plugs", "That plan, queued", "Planned with plugs", "Sooner by"]


def drawn(seed: int) -> Instance:
    places = numbered(np.vstack([np.random.default_rng(seed).uniform(0, SIDE, (TASKS, 2)), DOCKS]))
    tasks, docks = list(places)[:TASKS], list(places)[TASKS:]
    service = dict.fromkeys(tasks, SERVICE)
    return Instance(
        places, docks, BATTERY, "none", service, robots=ROBOTS, recharge_time=RECHARGE_TIME
    )


def queued_makespan(
    instance: Instance, walks: Sequence[Sequence[str]], not_before: Sequence[Sequence[float]]
) -> float:
    """With one plug on each dock: first come, first served, and ties by the robot's number."""
    free_at = dict.fromkeys(instance.depots, 0.0)
    arrivals, makespan = [(0.0, robot, 0) for robot in range(len(walks))], 0.0
    while arrivals:
        clock, robot, stop = heapq.heappop(arrivals)
        here, *onward = walks[robot][stop : stop + 2]
        if not onward:
            makespan = max(makespan, clock)
            continue
        if stop and here in free_at:
            clock = free_at[here] = max(clock, free_at[here]) + instance.recharge_time
        clock = max(clock + instance.service.get(here, 0), not_before[robot][stop])
        leg = math.dist(instance.places[here], instance.places[onward[0]])
        heapq.heappush(arrivals, (clock + leg, robot, stop + 1))
    return makespan


def planned(instance: Instance, plugs: int | None, **settings: float) -> tuple[float, float]:
    """The makespan that the plan states, and the one that it has on docks of one plug."""
    points = np.array(list(instance.places.values()))
    problem = cr.Problem.from_coordinates(
        points[:TASKS],
        points[TASKS:],
        depot_ids=instance.depots,
        battery=BATTERY,
        service=SERVICE,
        recharge_time=RECHARGE_TIME,
        robots=ROBOTS,
        plugs=plugs,
    )
    plan = cr.solve(problem, objective="makespan", **settings)
    walks = [route.walk for route in plan.routes]
    instance.score(*walks)
    return plan.makespan, queued_makespan(instance, walks, [one.not_before for one in plan.routes])


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.field.plugs", description=__doc__)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(3), metavar="N")
    parser.add_argument("--time-limit", type=float, default=5, metavar="S", help="default: 5")
    parser.add_argument("--threads", type=int, default=2, metavar="N")
    arguments = parser.parse_args()
    settings = {"time_limit": arguments.time_limit, "threads": arguments.threads}
    rows, is_sooner, agrees = [], True, True
    for seed in arguments.seeds:
        hoped, queued = planned(drawn(seed), None, **settings)
        stated, simulated = planned(drawn(seed), 1, **settings)
        is_sooner &= simulated < queued
        agrees &= math.isclose(stated, simulated)
        times = (f"{time:,.0f} s" for time in (hoped, queued, simulated))
        rows.append([seed, *times, f"{1 - simulated / queued:.1%}"])
    print(markdown(HEADER, rows), end="\n\n")
    verdict(agrees, "the simulation finds the makespan that each plan with plugs states")
    verdict(is_sooner, "planning with the plugs is sooner done")
    return 0 if agrees and is_sooner else 1


if __name__ == "__main__":
    sys.exit(main())

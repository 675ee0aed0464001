"""Processor time of the verdict on feasibility, of its explanation, and of `keep_order`.

python bench/feasibility.py [verdict] [refusal] [order]
"""

import contextlib
import sys
import time
import warnings

import numpy as np

import chargeroute as cr
from chargeroute.solving.feasibility import require_feasible

SIDE = 100_000


def seconds(work, repeats=1):
    began = time.process_time()
    for _ in range(repeats):
        result = work()
    return (time.process_time() - began) / repeats, result


def scattered(tasks, depots, spacings, **options):
    """The battery covers so many times the usual distance between depots."""
    rng = np.random.default_rng(0)
    problem = cr.Problem.from_coordinates(
        rng.uniform(0, SIDE, (tasks, 2)),
        rng.uniform(0, SIDE, (depots, 2)),
        battery=round(spacings * SIDE / depots**0.5),
        **options,
    )
    assert problem.instance
    return problem


def judge(tasks, depots, spacings, **options):
    problem = scattered(tasks, depots, spacings, **options)

    def is_accepted():
        with contextlib.suppress(cr.Infeasible):
            require_feasible(problem)
            return True
        return False

    spent, accepted = seconds(is_accepted, max(1, 20_000 // tasks))
    verdict = "accepted" if accepted else "refused"
    print(f"{tasks:>9,} tasks {depots:>5,} depots {options!s:36} {verdict} {1000 * spent:10.2f} ms")


def verdict():
    judge(100, 10, 6)
    judge(1_000_000, 2000, 6)
    judge(1_000_000, 2000, 6, speed=1, wind=(0.3, 270))


def refusal():
    judge(100, 10, 1.5)
    judge(100_000, 500, 2.5, rounding="nearest")
    judge(100_000, 500, 2, speed=1, wind=(0.5, 270))
    judge(1_000_000, 2000, 2.5)


def order():
    lines = np.linspace(0, SIDE, 60)
    survey = [(x, y) for row, y in enumerate(lines) for x in lines[:: (-1) ** row]]
    depots = np.random.default_rng(0).uniform(0, SIDE, (300, 2))
    for battery in (30_000, 300_000):
        for robots in (1, 4):
            model = {"battery": battery, "recharge_time": 1000, "recharge_rate": 0.5}
            problem = cr.Problem.from_coordinates(
                survey, depots, robots=robots, keep_order=True, **model
            )
            for objective in ("time", "recharges", "makespan"):
                spent, plan = seconds(lambda p=problem, o=objective: cr.solve(p, objective=o))
                print(
                    f"3,600 tasks, 300 depots, battery {battery:>7,}, {robots} robots, "
                    f"{objective:9} {plan.value:12,.0f} {plan.status:8} {spent:6.2f} s"
                )


if __name__ == "__main__":
    warnings.simplefilter("ignore", cr.ChargerouteWarning)
    for part in (verdict, refusal, order):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()

"""Jobs for the core's boundary: a sound one, and ones with extremes in several parts at once."""

import math
import random

import numpy as np

from chargeroute import _core

# Five tasks, two depots, a start, and the far ends of two passes.
PLACES = np.array(
    [[1.0, 2], [4, 1], [6, 5], [2, 7], [8, 8], [0, 0], [7, 3], [3, 4], [2, 8], [8, 6]]
)
KIND = {
    "energy": None,
    "draw": 1.0,
    "battery": 20.0,
    "reserve": 0.1,
    "capacity": 3.0,
    "launch_time": 1.0,
    "launch_energy": 1.0,
    "waiting_draw": 0.5,
    "work": np.repeat([[1.0, 0, 1], [0, 0, 0], [1, 1, 1]], [5, 3, 2], axis=0),
}
JOB = {
    "far_ends": np.array([3, 4]),
    "load": np.ones(5),
    "value": np.ones(5),
    "earliest": np.arange(5.0),
    "latest": np.full(5, 500.0),
    "feature": np.array([0, 1, 2, 3, 3]),
    "depots": [(True, True, 1.0, 0.0, [(0.8, 3.0), (1.0, 6.0)], 2.0, 1.0, 1.0)] * 2,
    "robots": [(5, 6, 0.5, 0, 1.0, 2.0), (7, "any", 1.0, 0, 0.0, 0.0)],
    "shift": 900.0,
    "max_recharges": 9.0,
    "partial": True,
    "charge_to": 0.9,
    "spares": False,
}


def odd_jobs(count, seed=0):
    rng = random.Random(seed)
    for _ in range(count):
        yield _odd_job(rng, np.random.default_rng(rng.randrange(1000)))


def _odd_job(rng, numbers):
    tasks, depots = rng.choice([0, 1, 2, 5, 5, 20]), rng.choice([1, 2, 4])
    passes = rng.choice([0, tasks // 2])
    start = tasks + depots
    places = start + 1 + passes

    def amount(*usual):
        return rng.choice([5e-324, 1e99]) if rng.random() < 0.08 else rng.choice(usual)

    def travel():
        if rng.random() < 0.5:
            times = [amount(0.0, 1.0, 3.0, math.inf) for _ in range(3)]
            return _core.Travel.from_matrix(numbers.choice(times, (places, places)))
        return _core.Travel.from_points(numbers.integers(0, 3, (places, 2)) * amount(0.0, 1.0))

    def kind():
        work = np.tile([amount(0.0, 1.0), 0.0, amount(0.0, 1.0)], (places, 1))
        work[numbers.random(places) < rng.choice([0, 0, 0.3]), 0] = math.inf
        work[tasks : start + 1] = 0
        amounts = ("draw", "launch_time", "launch_energy", "waiting_draw")
        return _core.Kind(
            travel(),
            energy=rng.choice([None, travel()]),
            battery=amount(10.0),
            reserve=rng.choice([0.0, 0.0, 0.0, 0.999999]),
            capacity=amount(2.0, math.inf),
            work=work,
            **{name: amount(0.0, 1.0) for name in amounts},
        )

    def depot():
        curve = rng.choice([[], [(rng.choice([1e-11, 0.5]), amount(1.0)), (1.0, 1e100)]])
        curve = rng.choice([curve, [(0.8, 3.0), (1.0, 6.0)]])
        recharges, refills = (rng.random() < 0.8 for _ in range(2))
        time, rate, refill_time, fee = (amount(0.0, 1.0) for _ in range(4))
        return recharges, refills, time, rate, curve, refill_time, fee, rng.choice([1.0, math.inf])

    def robot():
        ends = rng.choice([(None, "start"), (tasks, "any"), (start, tasks)])
        return *ends, rng.choice([1.0, 1.0, 0.0, 0.5]), rng.randrange(2), 0.0, amount(0.0, 4.0)

    earliest = numbers.choice([0.0, amount(0.0, 9.0)], tasks)
    return _core.Job(
        [kind(), kind()],
        far_ends=np.arange(passes),
        load=np.full(tasks, amount(0.0, 1.0)),
        value=np.full(tasks, amount(0.0, 1.0)),
        earliest=earliest,
        latest=earliest + amount(0.0, 20.0, math.inf, math.inf),
        feature=np.arange(tasks) // rng.choice([1, 2]),
        depots=[depot() for _ in range(depots)],
        robots=[robot() for _ in range(rng.choice([1, 1, 3]))],
        shift=amount(30.0, math.inf, math.inf),
        max_recharges=rng.choice([0.0, 2.0, math.inf, math.inf]),
        partial=rng.random() < 0.5,
        charge_to=rng.choice([1.0, 1.0, 0.5, 1e-300]),
    )

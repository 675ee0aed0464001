"""chargeroute beside PyVRP, on the field's cases with their batteries taken away.

`loads` is the suite evrp, and `windows` the suite evrptw-large. Both solvers get one thread, the
same time and any number of robots, and seek the least distance.
"""

from __future__ import annotations

import argparse
import math
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from statistics import fmean

import numpy as np
import pyvrp

import chargeroute as cr

from ..cases import RESULTS, matching
from ..peers.report import by_length
from ..report import grouped, save
from ..runs import ChildFailed, Result, in_child, judged, solve
from . import problems
from .cases import FieldCase, field_cases
from .judge import Rules, Trip, Vehicle

CONTESTS = {"loads": "evrp", "windows": "evrptw-large"}
US, PEER = SOLVERS = ("chargeroute", "pyvrp")
#: PyVRP takes whole numbers. Its penalties are made for lengths and loads of about this size.
SCALE = 1000


@dataclass(frozen=True)
class WithoutBattery(FieldCase):
    objective = "travel"

    def instance(self) -> Rules:
        rules = super().instance()
        vehicle = Vehicle(capacity=rules.vehicles[0].capacity)
        return replace(rules, chargers={}, vehicles=[vehicle], partial=False, objective="travel")

    def problem(self) -> cr.Problem:
        return problems.from_rules(self.instance())


def model(rules: Rules) -> pyvrp.ProblemData:
    """Each trip is a vehicle. Times are rounded up, so that its plans hold unrounded too."""

    def whole(number: float) -> int:
        return round(min(SCALE * number, 2**40))

    ids = [rules.start, *rules.tasks]
    lengths = SCALE * np.array([[rules.distance(here, there) for there in ids] for here in ids])
    times = np.ceil(lengths) if rules.shift < math.inf else np.zeros_like(lengths)
    clients = [
        pyvrp.Client(
            place,
            delivery=[whole(task.load)],
            service_duration=whole(task.service),
            tw_early=whole(task.earliest),
            tw_late=whole(task.latest),
        )
        for place, task in enumerate(rules.tasks.values(), 1)
    ]
    capacity = rules.vehicles[0].capacity
    # Idle vehicles slow it down. Windows may call for far more than the loads do.
    fewest = math.ceil(sum(task.load for task in rules.tasks.values()) / capacity)
    vehicles = 2 * fewest + (25 if rules.shift < math.inf else 2)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in ids],
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(vehicles, [whole(capacity)], tw_late=whole(rules.shift))],
        distance_matrices=[lengths.round().astype(np.int64)],
        duration_matrices=[times.astype(np.int64)],
    )


def solve_by_peer(case: WithoutBattery, result: Result) -> Result:
    rules = case.instance()
    data, tasks, began = model(rules), list(rules.tasks), time.perf_counter()
    deadline = began + result.time_limit
    found = pyvrp.solve(
        data, lambda _: time.perf_counter() >= deadline, result.seed, collect_stats=False
    )
    result = replace(result, seconds=time.perf_counter() - began)
    served = ([tasks[stop.idx] for stop in one if stop.is_client()] for one in found.best.routes())
    return judged(case, [[Trip([rules.start, *some, rules.start])] for some in served], result)


def run(case: WithoutBattery, solver: str, seed: int, seconds: float) -> Result:
    result = Result(case=case.name, solver=solver, time_limit=seconds, seed=seed)
    ours = partial(solve, case, time_limit=seconds, seed=seed, threads=1)
    try:
        result = in_child(ours if solver == US else partial(solve_by_peer, case, result))
    except ChildFailed as error:
        result = replace(result, fault=str(error))
    print(result := replace(result, solver=solver), file=sys.stderr)
    return result


def summary(results: list[Result]) -> str:
    pairs = grouped(results, lambda run: (run.case, run.seed)).values()
    gaps = [
        ours.length / theirs.length - 1 for ours, theirs in pairs if ours.score and theirs.score
    ]
    if not gaps:
        return "no run has a valid plan from both"
    shorter, longer = sum(gap < -1e-5 for gap in gaps), sum(gap > 1e-5 for gap in gaps)
    return (
        f"in {len(gaps)} of {len(pairs)} runs both have a plan. Ours is {fmean(gaps):+.2%} against "
        f"PyVRP's on average: shorter in {shorter}, and longer in {longer}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.field.py_vrp", description=__doc__)
    add = parser.add_argument
    add("contest", choices=CONTESTS)
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'E-*'")
    add("--seeds", nargs="+", type=int, default=[0], metavar="N")
    add("--time-limit", type=float, default=10, metavar="S", help="default: 10")
    add("--jobs", type=int, default=2, metavar="N", help="runs at a time, a core each; default: 2")
    arguments = parser.parse_args()
    chosen = matching(field_cases(CONTESTS[arguments.contest]), arguments.cases)
    cases = [WithoutBattery(case.suite, case.name, row=case.row) for case in chosen]
    if not [case.path for case in cases]:
        parser.error("no case fits that selection")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        futures = [
            pool.submit(run, case, solver, seed, arguments.time_limit)
            for case, seed, solver in product(cases, arguments.seeds, SOLVERS)
        ]
    results = [future.result() for future in futures]
    save(RESULTS / f"pyvrp-{arguments.contest}.json", results)
    print(f"{by_length(results)}\n\n{arguments.contest}: {summary(results)}")


if __name__ == "__main__":
    main()

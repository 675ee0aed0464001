"""The best charging stops for 133 fixed routes: chargeroute beside frvcpy.

The case, the routes and their durations are those of frvcpy's own tests, where the depot charges as
the fastest station does. Making each side's problem is not timed. The exit status is 1 if a
duration differs, or if the kernel is not 30 times as fast.
"""

from __future__ import annotations

import argparse
import json
import math
import sys
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from frvcpy.solver import Solver

import chargeroute as cr
from chargeroute import _core

from ..report import markdown, verdict
from .instances import from_vrp_rep

DATA = files("frvcpy") / "test" / "data"
CASE = DATA / "vrprep-instance.xml"
#: The published durations have six decimals.
SAME_HOURS = 2e-6
LEAST_RATIO = 30


def whole_problem() -> cr.Problem:
    rules = from_vrp_rep(CASE, {})
    levels, hours = min(rules.chargers.values(), key=lambda charger: charger.times[-1])
    points = zip(levels[1:], hours[1:], strict=True)
    curve = ",".join(f"{100 * level / levels[-1]}%:{time}h" for level, time in points)
    return cr.read(CASE, robots=1, recharges={rules.start: True}, charge_curve={rules.start: curve})


def timed(work: Callable[[], Any], rounds: int) -> tuple[Any, float]:
    """The result, and the seconds of the quickest round."""
    least = math.inf
    for _ in range(rounds):
        began = time.perf_counter()
        result = work()
        least = min(least, time.perf_counter() - began)
    return result, least


def measure(
    whole: cr.Problem, case: dict[str, Any], route: list[int], rounds: int
) -> tuple[float, float, list[float]]:
    """Our hours and frvcpy's, and the seconds of frvcpy, of the kernel and of `solve`."""
    problem = whole.replace(tasks=list(map(str, route[1:-1])), keep_order=True)
    job, solver = problem.job, Solver(case, route, case["max_q"])
    (their_hours, _), theirs = timed(solver.solve, rounds)
    _, kernel = timed(lambda: _core.keep_job_order(job, "time", time_limit=None, threads=1), rounds)
    plan, ours = timed(lambda: cr.solve(problem, objective="time", threads=1), rounds)
    return plan.makespan / 3600, their_hours, [theirs, kernel, ours]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.field.fixed_routes", description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, metavar="N", help="the quickest counts")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth route")
    arguments = parser.parse_args()
    whole, case = whole_problem(), json.loads((DATA / "frvcpy-instance.json").read_text())
    routes = list(json.loads((DATA / "testdata.json").read_text()).values())[:: arguments.every]
    same, timings = 0, []
    for known in routes:
        ours, theirs, seconds = measure(whole, case, known["route"], arguments.rounds)
        timings.append(seconds)
        if max(abs(ours - theirs), abs(ours - known["obj"])) <= SAME_HOURS:
            same += 1
        else:
            print(f"{known['route']}: {ours:.6f} h against {theirs:.6f} h", file=sys.stderr)
    totals = list(map(sum, zip(*timings, strict=True)))
    names = ["frvcpy", "`_core.keep_job_order`", "`chargeroute.solve`"]
    rows = [
        [name, f"{1000 * total / len(routes):.3f}", f"{totals[0] / total:.1f}"]
        for name, total in zip(names, totals, strict=True)
    ]
    print(markdown(["Solver", "ms for a route", "Times as fast as frvcpy"], rows), end="\n\n")
    agrees = verdict(same == len(routes), f"{same} of {len(routes)} durations are the same")
    ratio = totals[0] / totals[1]
    text = f"the kernel is {ratio:.0f} times as fast (at least {LEAST_RATIO})"
    return 0 if verdict(ratio >= LEAST_RATIO, text) and agrees else 1


if __name__ == "__main__":
    sys.exit(main())

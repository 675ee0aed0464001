"""Hold the paper's methods to their targets: python -m bench.heuristic [PART...]"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from .cases import RECHARGING, Case, case_named, cases_of
from .generated import RandomCase
from .report import markdown, mean_gap
from .runs import CACHED_BYTECODE, in_child, solve, timed_process

METHODS = ("algorithm2", "algorithm3", "approx", "heuristic")


class Finding(NamedTuple):
    what: str
    result: str
    target: str
    is_met: bool


def command(case: Case, method: str) -> list[str]:
    return [sys.executable, "-m", "chargeroute", "solve", *case.arguments(), "--method", method]


def fault_of(case: Case, method: str) -> str | None:
    if case.standing != "infeasible":
        return solve(case, method=method).fault
    status = subprocess.run(command(case, method), capture_output=True).returncode
    return None if status == 1 else f"exit status {status}"


def validity() -> Finding:
    # The printed algorithms try every number of trees, which is too slow for the largest cases.
    runs = [
        (case, method)
        for case in cases_of(*RECHARGING)
        for method in METHODS
        if case.suite != "large" or not method.startswith("algorithm")
    ]
    faults = [(case, method, fault) for case, method in runs if (fault := fault_of(case, method))]
    for case, method, fault in faults:
        print(case.name, method, fault, file=sys.stderr)
    what = f"Wrong answers in {len(runs)} runs of the four methods"
    return Finding(what, str(len(faults)), "none", not faults)


def quality() -> Finding:
    gaps = {m: mean_gap(solve(case, method=m) for case in cases_of("paper")) for m in METHODS}
    shown = ", ".join(f"`{method}` {gap:+.1f}%" for method, gap in gaps.items())
    return Finding("Mean gap on suite paper", shown, "`heuristic` +12%", gaps["heuristic"] <= 12)


def largest() -> Finding:
    result = in_child(partial(solve, case_named("pla85900-m500-a"), method="heuristic"))
    shown = result.fault or f"{result.seconds:.1f} s, {result.megabytes:.0f} MB"
    is_met = not result.fault and result.seconds <= 15 and result.megabytes <= 400
    return Finding("`heuristic` on pla85900", shown, "15 s, 400 MB", is_met)


def scaling() -> Finding:
    sizes = (1_000, 10_000, 100_000)
    results = [solve(RandomCase.of(tasks), method="heuristic") for tasks in sizes]
    print(*results, sep="\n", file=sys.stderr)
    ratios = [large.cpu_seconds / small.cpu_seconds for small, large in pairwise(results)]
    shown = " and ".join(f"{ratio:.1f}" for ratio in ratios) + " times the processor time"
    is_met = max(ratios) <= 20 and not any(result.fault for result in results)
    return Finding("Ten times the tasks, from 1,000 and from 10,000", shown, "20 times", is_met)


def start_up() -> Finding:
    case = case_named("gil262-m60-D150-a")
    with tempfile.TemporaryDirectory() as folder:
        plan, variables = Path(folder) / "plan.json", os.environ | CACHED_BYTECODE
        words = [*command(case, "heuristic"), "-o", plan, "-q"]
        times = [timed_process(words, env=variables)[0] for _ in range(6)]
        case.instance().score(json.loads(plan.read_text())["routes"][0]["walk"])
    seconds = median(times[1:])  # The first run fills the cache.
    return Finding("The whole command on gil262", f"{seconds:.2f} s", "0.5 s", seconds < 0.5)


PARTS = {part.__name__: part for part in (quality, largest, scaling, start_up, validity)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"{__doc__}\nParts: {', '.join(PARTS)}")
    findings = [PARTS[name]() for name in sys.argv[1:] or PARTS]
    rows = [[*words, target if met else f"{target}: missed"] for *words, target, met in findings]
    print(markdown(["What", "Result", "Target"], rows, labels=3))
    sys.exit(0 if all(finding.is_met for finding in findings) else 1)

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

from .cases import Case, RandomCase, case_named, cases_of
from .report import mean_gap, verdict
from .runs import CACHED_BYTECODE, in_child, solve, timed_process

METHODS = ("algorithm2", "algorithm3", "approx", "heuristic")


def command(case: Case, method: str) -> list[str]:
    return [sys.executable, "-m", "chargeroute", "solve", *case.arguments(), "--method", method]


def fault_of(case: Case, method: str) -> str | None:
    if case.standing != "infeasible":
        return solve(case, method=method).fault
    status = subprocess.run(command(case, method), capture_output=True).returncode
    return None if status == 1 else f"exit status {status}"


def validity() -> bool:
    # The printed algorithms try every number of trees, which is too slow for the largest cases.
    runs = [
        (case, method)
        for case in cases_of()
        for method in METHODS
        if case.suite != "large" or not method.startswith("algorithm")
    ]
    faults = [(case, method, fault) for case, method in runs if (fault := fault_of(case, method))]
    for case, method, fault in faults:
        print(case.name, method, fault)
    return verdict(not faults, f"{len(runs)} runs of the four methods: {len(faults)} wrong answers")


def quality() -> bool:
    gaps = {m: mean_gap(solve(case, method=m) for case in cases_of("paper")) for m in METHODS}
    shown = ", ".join(f"{method} {gap:+.1f}%" for method, gap in gaps.items())
    return verdict(gaps["heuristic"] <= 12, f"mean gap on suite paper: {shown} (at most 12)")


def largest() -> bool:
    result = in_child(partial(solve, case_named("pla85900-m500-a"), method="heuristic"))
    print(result)
    return verdict(
        not result.fault and result.seconds <= 15 and result.megabytes <= 400,
        f"pla85900: {result.seconds:.1f} s (at most 15), {result.cpu_seconds:.1f} s of CPU, "
        f"{result.megabytes:.0f} MB (at most 400)",
    )


def scaling() -> bool:
    sizes = (1_000, 10_000, 100_000)
    results = [solve(RandomCase.of(tasks), method="heuristic") for tasks in sizes]
    print(*results, sep="\n")
    ratios = [large.cpu_seconds / small.cpu_seconds for small, large in pairwise(results)]
    shown = " and ".join(f"{ratio:.1f}" for ratio in ratios)
    return verdict(
        max(ratios) <= 20 and not any(result.fault for result in results),
        f"ten times the tasks take {shown} times the CPU time (at most 20)",
    )


def start_up() -> bool:
    case = case_named("gil262-m60-D150-a")
    with tempfile.TemporaryDirectory() as folder:
        plan, variables = Path(folder) / "plan.json", os.environ | CACHED_BYTECODE
        words = [*command(case, "heuristic"), "-o", plan, "-q"]
        times = [timed_process(words, env=variables) for _ in range(6)]
        print(case.name, case.instance().score(json.loads(plan.read_text())["routes"][0]["walk"]))
    seconds, cpu = map(median, zip(*times[1:], strict=True))  # The first run fills the cache.
    text = f"the command on gil262: {seconds:.3f} s (under 0.5), {cpu:.2f} s of CPU"
    return verdict(seconds < 0.5, text)


PARTS = {part.__name__: part for part in (start_up, quality, largest, scaling, validity)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"{__doc__}\nParts: {', '.join(PARTS)}")
    outcomes = [PARTS[name]() for name in sys.argv[1:] or PARTS]
    sys.exit(0 if all(outcomes) else 1)

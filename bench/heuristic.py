"""Hold the paper's methods to their targets: python -m bench.heuristic [PART...]"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median

from .cases import SHARED, Case, RandomCase, all_cases, case_named, referee
from .runs import in_child, mean_gap, solve, verdict


def command(case: Case, method: str, plan: Path) -> subprocess.CompletedProcess[bytes]:
    words = ["solve", str(SHARED / "data" / case.row["file"]), "--method", method, "-o", str(plan)]
    if case.row["depots"]:
        words += [
            "--depots",
            ",".join(case.row["depots"].split()),
            "--battery",
            case.row["battery"],
        ]
    else:
        rounding = "tenths" if case.row["metric"] == "tenths" else "nearest"
        words += ["--objective", "recharges", "--rounding", rounding]
    # Bytecode is cached beside the plan, as pip would have done, even where that is switched off.
    cache = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(plan.parent)}
    program = [sys.executable, "-m", "chargeroute"]
    return subprocess.run([*program, *words], capture_output=True, env=os.environ | cache)


def validity() -> bool:
    cases, faults = all_cases(), 0
    with tempfile.TemporaryDirectory() as folder:
        for method in ("approx", "heuristic"):
            for case in cases:
                if case.status == "infeasible":
                    status = command(case, method, Path(folder) / "plan.json").returncode
                    fault = None if status == 1 else f"exit status {status}"
                else:
                    fault = solve(case, method=method).fault
                if fault:
                    print(case.name, method, fault)
                    faults += 1
    return verdict(faults == 0, f"both methods on {len(cases)} cases: {faults} wrong answers")


def quality() -> bool:
    cases = [case for case in all_cases() if case.suite == "paper"]
    approx, gap = (mean_gap(solve(c, method=m) for c in cases) for m in ("approx", "heuristic"))
    return verdict(
        gap <= 12, f"suite paper: mean gap {gap:+.1f}% (at most 12); approx {approx:+.1f}%"
    )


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
    case, times = case_named("gil262-m60-D150-a"), []
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.json"
        for _ in range(6):
            began, before = time.perf_counter(), os.times()
            command(case, "heuristic", plan).check_returncode()
            times.append((time.perf_counter() - began, sum(os.times()[2:4]) - sum(before[2:4])))
        referee().main(case.name, str(plan))
    seconds, cpu = map(median, zip(*times[1:], strict=True))  # The first run fills the cache.
    text = f"the command on gil262: {seconds:.3f} s (under 0.5), {cpu:.2f} s of CPU"
    return verdict(seconds < 0.5, text)


PARTS = {part.__name__: part for part in (start_up, quality, largest, scaling, validity)}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"{__doc__}\nParts: {', '.join(PARTS)}")
    outcomes = [PARTS[name]() for name in sys.argv[1:] or PARTS]
    sys.exit(0 if all(outcomes) else 1)

"""How much faster two threads are than one, for the same iterations, summed over five seeds.

Two separate one-thread runs at once show what the machine has to give. The exit status is 1 if a
case gains less than 1.7 times.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import fmean

from .cases import Case, case_named, matching
from .report import markdown
from .runs import Result, solve

CASES = ["eila101-m10-D100-a", "h10_c100_l150_01", "pr1002-m20-a", "usa13509-m150-a"]
LEAST_SPEED_UP = 1.7
# One pair of runs can be a fifth off on a shared machine.
SEEDS = range(5)


def seconds_side_by_side(run: Callable[[], Result]) -> float:
    """The time for each of two runs that share nothing but the machine, when both go at once."""
    with ThreadPoolExecutor(2) as pool:
        return fmean(result.seconds for result in pool.map(lambda _: run(), range(2)))


def speed_ups(case: Case, iterations: int) -> tuple[float, float]:
    """That of two threads, and that of two separate runs."""
    alone = together = apart = 0.0
    for seed in SEEDS:
        run = partial(solve, case, iterations=iterations, seed=seed)
        one, two = run(threads=1), run(threads=2)
        print(one, two, sep="\n", file=sys.stderr)
        alone, together = alone + one.seconds, together + two.seconds
        apart += seconds_side_by_side(partial(run, threads=1))
    return alone / together, 2 * alone / apart


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.threads", description=__doc__)
    parser.add_argument("--cases", nargs="+", metavar="PATTERN", help=f"of {', '.join(CASES)}")
    parser.add_argument("--iterations", type=int, default=1_000_000, metavar="N")
    arguments = parser.parse_args()
    cases = matching(list(map(case_named, CASES)), arguments.cases)
    found = {case.name: speed_ups(case, arguments.iterations) for case in cases}
    rows = [[f"`{name}`", f"{ours:.2f}", f"{most:.2f}"] for name, (ours, most) in found.items()]
    print(markdown(["Case", "Speed-up", "Two separate runs"], rows))
    return int(any(ours < LEAST_SPEED_UP for ours, _ in found.values()))


if __name__ == "__main__":
    sys.exit(main())

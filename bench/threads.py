"""How much faster two threads are than one, for the same iterations, summed over the seeds.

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


def times(case: Case, iterations: int, seed: int) -> tuple[float, float, float]:
    """The seconds on one thread, on two, and for each of two separate runs."""
    run = partial(solve, case, iterations=iterations, seed=seed)
    one, two = run(threads=1), run(threads=2)
    print(one, two, sep="\n", file=sys.stderr)
    return one.seconds, two.seconds, seconds_side_by_side(partial(run, threads=1))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.threads", description=__doc__)
    parser.add_argument("--cases", nargs="+", metavar="PATTERN", help=f"of {', '.join(CASES)}")
    parser.add_argument("--iterations", type=int, default=1_000_000, metavar="N")
    parser.add_argument("--seeds", nargs="+", type=int, default=SEEDS, metavar="N")
    arguments = parser.parse_args()
    rows, is_met = [], True
    for case in matching(list(map(case_named, CASES)), arguments.cases):
        runs = [times(case, arguments.iterations, seed) for seed in arguments.seeds]
        alone, together, apart = map(sum, zip(*runs, strict=True))
        each = [one / two for one, two, _ in runs]
        spread = f"{min(each):.2f} to {max(each):.2f}"
        rows.append(
            [f"`{case.name}`", f"{alone / together:.2f}", spread, f"{2 * alone / apart:.2f}"]
        )
        is_met &= alone / together >= LEAST_SPEED_UP
    print(markdown(["Case", "Speed-up", "Range over the seeds", "Two separate runs"], rows))
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())

"""Run two builds of chargeroute side by side on the same cases, seeds and limits.

Each build is a folder that holds the package, such as python/ in a checkout, or a Python that has
it installed. They take turns at going first, so that a drift in the machine's speed falls on both.
Wins, ties and losses are the new build's. The exit status is 1 if any plan is invalid.

With `--fractions 1 1/3`, each run of the old build is set against two of the new: one in the same
time, and one in a third of it.
"""

from __future__ import annotations

import argparse
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product
from statistics import fmean, median
from typing import NamedTuple

from .builds import Build
from .cases import Case, case_named
from .report import gap_cell, limit_cell, markdown
from .runs import Result
from .selection import Selection, add_selection, selected

HEADER = ["Suite", "Limit", "Runs", "Mean gap", "Extra trips", "Invalid", "Mean seconds"]
HEADER += ["Length, new over old", "Wins", "Ties", "Losses"]
START_UP_CASE = "eil23-m5-D200-a"


class Pair(NamedTuple):
    case: Case
    old: Result
    new: Result

    @property
    def outcome(self) -> str:
        old, new = (self.case.rank(run.score) if run.score else (math.inf,) for run in self[1:])
        return "win" if new < old else "tie" if new == old else "loss"

    def __str__(self) -> str:
        old, new = (run.fault or f"{run.trips:4} trips {run.length:13,.1f}" for run in self[1:])
        setting = f"{self.case.name:22} seed {self.old.seed:<3}"
        return f"{setting} {old}  →  {new} {limit_cell([self.new]):>8}  {self.outcome}"


def parse_arguments(words: list[str] | None) -> tuple[argparse.Namespace, list[Selection]]:
    parser = argparse.ArgumentParser(prog="python -m bench.compare", description=__doc__)
    add = parser.add_argument
    add("old")
    add("new")
    add_selection(parser, ["paper"], every="default: 1")
    add("--seeds", nargs="+", type=int, default=[0], metavar="N", help="default: 0")
    add(
        "--fractions",
        nargs="+",
        type=Fraction,
        default=[1],
        metavar="F",
        help="the new build gets each of these times the old one's limit; default: 1",
    )
    add("--until-optimum", action="store_true", help="stop each run at a proven optimum")
    add("--iterations", type=int, metavar="N", help="in place of a time limit; noise cannot matter")
    add("--method", default="search")
    add("--threads", type=int, default=2, metavar="N", help="default: 2")
    add("--at-once", action="store_true", help="run both together: needs twice the cores")
    add("--starts", type=int, default=7, metavar="N", help="start-ups to time; default: 7")
    arguments = parser.parse_args(words)
    if min(arguments.fractions) <= 0:
        parser.error("--fractions must be positive")
    return arguments, selected(parser, arguments, strides={})


def run_suite(
    selection: Selection, old: Build, new: Build, arguments: argparse.Namespace
) -> list[list[Pair]]:
    """For each fraction of the limit, a pair for each case and seed."""

    def run(build: Build, case: Case, seed: int) -> list[Result]:
        limit = selection.time_limit or (None if arguments.iterations is not None else case.seconds)
        return [
            build.solve(
                case,
                seed=seed,
                time_limit=limit and float(limit * fraction),
                iterations=arguments.iterations and int(arguments.iterations * fraction),
                method=arguments.method,
                threads=arguments.threads,
                until_reference=arguments.until_optimum and case.standing == "proven",
            )
            for fraction in (arguments.fractions if build is new else [1])
        ]

    turns = []
    with ThreadPoolExecutor(2 if arguments.at_once else 1) as pool:
        for turn, (case, seed) in enumerate(product(selection.cases, arguments.seeds)):
            order = (new, old) if turn % 2 else (old, new)
            runs = {build: pool.submit(run, build, case, seed) for build in order}
            turns.append([Pair(case, *runs[old].result(), after) for after in runs[new].result()])
            print(*turns[-1], sep="\n", file=sys.stderr)
    return list(map(list, zip(*turns, strict=True)))


def row(pairs: list[Pair]) -> list[object]:
    def both(cell) -> str:
        old, new = cell([pair.old for pair in pairs]), cell([pair.new for pair in pairs])
        return f"{old} → {new}" if old != "" or new != "" else ""

    def extra_trips(runs: list[Result]) -> object:
        extras = [max(run.extra_trips, 0) for run in runs if run.extra_trips is not None]
        return sum(extras) if extras else ""

    outcomes = [pair.outcome for pair in pairs]
    ratios = [new.length / old.length for _, old, new in pairs if old.score and new.score]
    return [
        pairs[0].case.suite,
        both(limit_cell),
        len(pairs),
        both(gap_cell),
        both(extra_trips),
        both(lambda runs: sum(bool(run.fault) for run in runs)),
        both(lambda runs: f"{fmean(run.seconds for run in runs):.3f}"),
        f"{fmean(ratios):.5f}" if ratios else "",
        *map(outcomes.count, ("win", "tie", "loss")),
    ]


def pace(pairs: list[Pair]) -> str:
    """With as many iterations in both builds, their paces are inverse to their times."""
    old, new = (sum(pair[side].cpu_seconds for pair in pairs) for side in (1, 2))
    suite = pairs[0].case.suite
    return f"{suite}: the new build does {old / new:.1%} of the old one's iterations a second"


def start_up(builds: list[Build], count: int) -> str:
    small = ["solve", *case_named(START_UP_CASE).arguments(), "--iterations", "0", "-q"]
    commands = {
        "`import chargeroute`": ["-c", "import chargeroute"],
        "`chargeroute solve` on 18 tasks, without search": ["-m", "chargeroute", *small],
    }
    rows = []
    for label, words in commands.items():
        # The first round fills the cache of bytecode.
        _, *rounds = ([build.time(words) for build in builds] for _ in range(count + 1))
        rows.append([label])
        for clock in (0, 1):
            old, new = (median(times[side][clock] for times in rounds) for side in (0, 1))
            rows[-1].append(f"{old:.3f} → {new:.3f}")
    return markdown([f"Start-up, median of {count}", "Seconds", "Processor seconds"], rows)


def main(words: list[str] | None = None) -> int:
    arguments, selections = parse_arguments(words)
    with Build(arguments.old) as old, Build(arguments.new) as new:
        print(f"old: {old.package}\nnew: {new.package}\n", flush=True)
        suites = [pairs for one in selections for pairs in run_suite(one, old, new, arguments)]
        print(markdown(HEADER, map(row, suites)), flush=True)
        if arguments.iterations and arguments.fractions == [1]:
            print("", *map(pace, suites), sep="\n", flush=True)
        if arguments.starts:
            print(f"\n{start_up([old, new], arguments.starts)}")
    return int(any(pair.old.fault or pair.new.fault for pairs in suites for pair in pairs))


if __name__ == "__main__":
    sys.exit(main())

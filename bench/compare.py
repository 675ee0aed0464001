"""Run two builds of chargeroute side by side on the same cases, seeds and limits.

Each build is a folder that holds the package, such as python/ in a checkout, or a Python that has
it installed. They take turns at going first, so that a drift in the machine's speed falls on both.
Wins, ties and losses are the new build's. The exit status is 1 if any plan is invalid.
"""

from __future__ import annotations

import argparse
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from statistics import fmean, median
from typing import Any, NamedTuple

from .builds import Build
from .cases import SUITES, Case, case_named, cases_of, matching
from .report import gap_cell, markdown
from .runs import Result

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
        return f"{self.case.name:22} seed {self.old.seed:<3} {old}  →  {new}  {self.outcome}"


def parse_arguments(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.compare", description=__doc__)
    add = parser.add_argument
    add("old")
    add("new")
    add("--suites", nargs="+", choices=SUITES, default=["paper"], help="default: paper")
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'gil262*' or '*-a'")
    add("--every", type=int, default=1, metavar="N", help="only every Nth case of each suite")
    add("--seeds", nargs="+", type=int, default=[0], metavar="N", help="default: 0")
    add("--time-limit", type=float, metavar="S", help="in place of each suite's own")
    add("--iterations", type=int, metavar="N", help="in place of a time limit; noise cannot matter")
    add("--method", default="search")
    add("--threads", type=int, default=2, metavar="N", help="default: 2")
    add("--at-once", action="store_true", help="run both together: needs twice the cores")
    add("--starts", type=int, default=7, metavar="N", help="start-ups to time; default: 7")
    return parser.parse_args(words)


def options_for(suite: str, arguments: argparse.Namespace) -> dict[str, Any]:
    usual = SUITES[suite].seconds if arguments.iterations is None else None
    options = {name: getattr(arguments, name) for name in ("method", "iterations", "threads")}
    return options | {"time_limit": arguments.time_limit or usual}


def run_suite(suite: str, builds: list[Build], arguments: argparse.Namespace) -> list[Pair]:
    cases = [case for case in cases_of(suite) if case.standing != "infeasible"]
    cases, pairs = matching(cases, arguments.cases)[:: arguments.every], []
    with ThreadPoolExecutor(2 if arguments.at_once else 1) as pool:
        for turn, (case, seed) in enumerate(product(cases, arguments.seeds)):
            run = partial(Build.solve, case=case, seed=seed, **options_for(suite, arguments))
            order = -1 if turn % 2 else 1
            pairs.append(Pair(case, *list(pool.map(run, builds[::order]))[::order]))
            print(pairs[-1], file=sys.stderr)
    return pairs


def row(pairs: list[Pair]) -> list[object]:
    def both(cell) -> str:
        old, new = cell([pair.old for pair in pairs]), cell([pair.new for pair in pairs])
        return f"{old} → {new}" if old != "" or new != "" else ""

    def extra_trips(runs: list[Result]) -> object:
        extras = [max(run.extra_trips, 0) for run in runs if run.extra_trips is not None]
        return sum(extras) if extras else ""

    limit, outcomes = pairs[0].old.time_limit, [pair.outcome for pair in pairs]
    ratios = [new.length / old.length for _, old, new in pairs if old.score and new.score]
    return [
        pairs[0].case.suite,
        f"{limit:g} s" if limit else "",
        len(pairs),
        both(gap_cell),
        both(extra_trips),
        both(lambda runs: sum(bool(run.fault) for run in runs)),
        both(lambda runs: f"{fmean(run.seconds for run in runs):.3f}"),
        f"{fmean(ratios):.5f}" if ratios else "",
        *map(outcomes.count, ("win", "tie", "loss")),
    ]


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
    arguments = parse_arguments(words)
    with Build(arguments.old) as old, Build(arguments.new) as new:
        print(f"old: {old.package}\nnew: {new.package}\n", flush=True)
        suites = [pairs for s in arguments.suites if (pairs := run_suite(s, [old, new], arguments))]
        if not suites:
            sys.exit("no case fits that selection")
        print(markdown(HEADER, map(row, suites)), flush=True)
        if arguments.starts:
            print(f"\n{start_up([old, new], arguments.starts)}")
    return int(any(pair.old.fault or pair.new.fault for pairs in suites for pair in pairs))


if __name__ == "__main__":
    sys.exit(main())

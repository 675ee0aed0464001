"""Run chargeroute beside OR-Tools, vrp-cli and LKH; print a table, and plot gap against time."""

from __future__ import annotations

import argparse
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ..cases import RESULTS, all_cases, matching
from ..runs import load, save
from . import report
from .running import PEERS, US, run


class Contest(NamedTuple):
    cases: list[str]
    #: The time limits of each solver.
    limits: dict[str, list[float]]


#: About six minutes in all.
CONTESTS = {
    "paper": Contest(
        ["eil*-m*-a", "att48-m*-a", "gil262-m*-a"],
        {US: [0.05, 1], "or-tools": [1, 10], "vrp-cli": [2], "lkh": [0.1]},
    ),
    "hotels": Contest(
        ["h05_c75_l150_01", "h10_c50_l200_02", "h10_c75_l150_04", "h20_c50_l100_03"],
        {US: [0.05, 1], "or-tools": [1, 5], "vrp-cli": [2], "lkh": [0.1]},
    ),
    "large": Contest(["pr1002-m*"], {US: [0.5, 5], "or-tools": [10], "vrp-cli": [10], "lkh": [5]}),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.peers", description=__doc__)
    add = parser.add_argument
    add("contests", nargs="*", help=f"all by default: {', '.join(CONTESTS)}")
    add("--solvers", nargs="+", choices=[US, *PEERS], default=[US, *PEERS])
    add("--cases", nargs="+", metavar="PATTERN", help="in place of each contest's own")
    add("--limits", nargs="+", type=float, metavar="S", help="for all, in place of their own")
    add("--output", "-o", type=Path, default=RESULTS / "peers.json", metavar="JSON")
    add("--plot", type=Path, default=RESULTS / "peers.png", metavar="PNG|SVG")
    add("--report-only", action="store_true", help="run nothing: report on the saved JSON")
    arguments = parser.parse_args()
    if unknown := set(arguments.contests) - set(CONTESTS):
        parser.error(f"no such contest: {', '.join(unknown)}")
    return arguments


def compete(arguments: argparse.Namespace) -> report.Comparison:
    if missing := [s for s in arguments.solvers if s != US and not find_spec(PEERS[s][1])]:
        sys.exit(f"{', '.join(missing)} not installed: pip install '.[bench]'")
    known = [case for case in all_cases() if case.length is not None]
    comparison: report.Comparison = {}
    for name in arguments.contests or CONTESTS:
        contest = CONTESTS[name]
        for case in matching(known, arguments.cases or contest.cases):
            for solver in arguments.solvers:
                for seconds in arguments.limits or contest.limits[solver]:
                    result = run(solver, case, seconds)
                    print(result, file=sys.stderr)
                    comparison.setdefault(name, []).append(result)
            save(arguments.output, comparison)
    return comparison or sys.exit("no case fits that selection")


if __name__ == "__main__":
    options = parse_arguments()
    results = load(options.output) if options.report_only else compete(options)
    print(report.table(results))
    report.plot(results, options.plot)

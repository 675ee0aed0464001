"""Run chargeroute beside OR-Tools, vrp-cli, LKH and PyVRP, and print the tables as Markdown.

Every solver gets one thread, the same start, the same time and the same seeds. Each run is saved as
it ends, and a run that is already saved is not repeated: after an interruption, run this again.
"""

from __future__ import annotations

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ..cases import RESULTS, matching, solvable
from ..report import load, save
from ..runs import Result
from . import report
from .model import FixedStart
from .running import PEERS, US, Entry, run


class Contest(NamedTuple):
    cases: list[str]
    #: In place of each case's own.
    seconds: float | None = None
    solvers: tuple[str, ...] = (US, "or-tools", "vrp-cli", "lkh")
    #: Whether each case is reported by itself.
    itemised: bool = False


#: By suite. About twenty minutes in all, two runs at a time.
CONTESTS = {
    "one-depot": Contest(["*"], 10, (US, "pyvrp")),
    "paper": Contest(["*-a"], 1),
    "hotels": Contest(
        ["h05_c75_l150_01", "h10_c50_l200_02", "h10_c75_l150_04", "h20_c50_l100_03"], 1
    ),
    "large": Contest(["pr1002-m*"], 5),
    "tours": Contest(["*"], solvers=(US, "lkh-tour"), itemised=True),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.peers", description=__doc__)
    add, solvers = parser.add_argument, [US, *PEERS]
    add("contests", nargs="*", help=f"all by default: {', '.join(CONTESTS)}")
    add("--solvers", nargs="+", choices=solvers, default=solvers)
    add("--cases", nargs="+", metavar="PATTERN", help="in place of each contest's own")
    add("--time-limit", type=float, metavar="S", help="for all, in place of each contest's own")
    add("--seeds", nargs="+", type=int, default=range(5), metavar="N", help="default: 0 to 4")
    add("--jobs", type=int, default=2, metavar="N", help="runs at a time, a core each; default: 2")
    add("--again", nargs="+", choices=solvers, default=[], help="forget these solvers' saved runs")
    add("--output", "-o", type=Path, default=RESULTS / "peer-runs.json", metavar="JSON")
    add("--report-only", action="store_true", help="run nothing: report on the saved runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.contests) - set(CONTESTS):
        parser.error(f"no such contest: {', '.join(unknown)}")
    return arguments


def entries_of(suite: str, arguments: argparse.Namespace) -> list[Entry]:
    contest = CONTESTS[suite]
    limit = arguments.time_limit or contest.seconds
    solvers = [solver for solver in contest.solvers if solver in arguments.solvers]
    return [
        Entry(FixedStart(**vars(case)), solver, limit or case.seconds, seed)
        for case in matching(solvable(suite), arguments.cases or contest.cases)
        for seed, solver in product(arguments.seeds, solvers)
    ]


def run_all(entries: list[Entry], done: dict[tuple, Result], arguments: argparse.Namespace) -> None:
    """Add each entry's result to `done`, and save."""
    peers = {entry.solver for entry in entries} - {US}
    if missing := sorted(peer for peer in peers if not find_spec(PEERS[peer].package)):
        sys.exit(f"{', '.join(missing)} not installed: pip install '.[bench]'")
    for case in {entry.case for entry in entries}:
        case.instance()  # A missing file ends the command here, and is no fault of a solver.
    pool = ThreadPoolExecutor(arguments.jobs)
    try:
        futures = {pool.submit(run, entry): entry for entry in entries}
        for count, future in enumerate(as_completed(futures), 1):
            done[futures[future].key] = future.result()
            save(arguments.output, done.values())
            print(f"{count:3}/{len(entries)} {future.result()}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


def main() -> None:
    arguments = parse_arguments()
    contests = {suite: entries_of(suite, arguments) for suite in arguments.contests or CONTESTS}
    saved = load(arguments.output) if arguments.output.exists() else []
    done = {
        (result.case, result.solver, result.time_limit, result.seed): result
        for result in saved
        if result.solver not in arguments.again
    }
    entries = [entry for entries in contests.values() for entry in entries]
    if not entries:
        sys.exit("no case fits that selection")
    left = [entry for entry in entries if entry.key not in done]
    kept = len(entries) - len(left)
    print(f"{kept} of {len(entries)} runs are already in {arguments.output}", file=sys.stderr)
    if not arguments.report_only:
        run_all(left, done, arguments)

    with_references, without = {}, []
    for suite, entries in contests.items():
        for entry in (entry for entry in entries if entry.key in done):
            label = entry.case.name if CONTESTS[suite].itemised else suite
            results = with_references.setdefault(label, []) if entry.case.reference else without
            results.append(done[entry.key])
    if with_references:
        print(report.by_gap(with_references), end="\n\n")
    if without:
        print(report.by_length(without))


if __name__ == "__main__":
    main()

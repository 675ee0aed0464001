"""Run the search on the benchmark suites, and hold it to its targets.

A line for each case gives seconds, trips, length and the gap to the reference; a star marks a plan
that is worse than the reference. Those lines go to standard error, and Markdown tables to
standard output. The exit status is 1 if the search falls short of bench/targets.py.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from fnmatch import filter as fitting
from functools import partial
from pathlib import Path
from statistics import fmean, median

from .cases import RESULTS, SUITES, Case, matching
from .report import (
    gap_cell,
    grouped,
    limit_cell,
    markdown,
    save,
    share,
    valid,
    verdict,
    wasteful_cell,
)
from .runs import ChildFailed, Result, in_child, solve
from .targets import Trial, all_valid, trials, with_as_many_robots

HEADER = ["Name", "Limit", "Valid plans", "Reference matched", "Mean gap", "Worst gap"]
HEADER += ["Too many trips or robots", "MB"]
CASE_HEADER = ["Case", "Limit", "Used, s", "Reference", "Ours", "Gap"]


def parse_arguments(names: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.suites", description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", help=f"names or patterns; all by default: {', '.join(names)}")
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'gil262*' or '*-a'")
    add("--seeds", "--seed", nargs="+", type=int, default=[0], metavar="N", help="a run for each")
    add("--time-limit", type=float, metavar="S", help="in place of each case's own")
    add("--threads", type=int, default=2, metavar="N")
    add("--method", default="search")
    add("--until-reference", action="store_true", help="stop each run once it matches")
    add("--misses", action="store_true", help="print only the cases that miss their reference")
    add("--output", "-o", type=Path, default=RESULTS / "suites.json", metavar="JSON")
    arguments = parser.parse_args()
    if unknown := [pattern for pattern in arguments.suites if not fitting(names, pattern)]:
        parser.error(f"no such suite: {', '.join(unknown)}")
    patterns = arguments.suites or ["*"]
    arguments.suites = [name for name in names if any(fitting([name], p) for p in patterns)]
    return arguments


def run_trial(trial: Trial, arguments: argparse.Namespace) -> Iterator[tuple[Case, Result]]:
    for case in matching(trial.cases, arguments.cases):
        for seed in arguments.seeds:
            limit = arguments.time_limit or trial.time_limit or case.seconds
            settings = {"time_limit": limit, "seed": seed}
            run = partial(
                solve,
                case,
                **settings,
                method=arguments.method,
                threads=arguments.threads,
                until_reference=arguments.until_reference and case.suite in SUITES,
            )
            try:
                result = in_child(run) if trial.isolated else run()
            except ChildFailed as error:
                result = Result(
                    case=case.name, solver=arguments.method, **settings, fault=str(error)
                )
            if not (arguments.misses and result.matched):
                print(result, file=sys.stderr)
            yield case, result


def print_times_to_reference(name: str, results: list[Result]) -> None:
    times = [time for result in results if (time := result.seconds_to_reference) is not None]
    if times:
        spread = f"median {median(times):.3f}, mean {fmean(times):.3f}, longest {max(times):.3f}"
        print(f"{name}: seconds to the reference, in {len(times)} of {len(results)} runs: {spread}")


def row(name: str, runs: list[tuple[Case, Result]]) -> list[str]:
    results = [result for _, result in runs]
    comparable = with_as_many_robots(runs)
    peak = max(result.megabytes or 0 for result in results)
    return [
        f"`{name}`",
        limit_cell(results),
        share(not result.fault for result in results),
        share(result.matched for case, result in runs if case.reference),
        gap_cell(comparable),
        gap_cell(comparable, max),
        wasteful_cell(results),
        f"{peak:.0f}" if peak else "",
    ]


def by_case(runs: list[tuple[Case, Result]]) -> str:
    """Each case's mean over the seeds."""

    def figure(length: float) -> str:
        return f"{length:,.2f}".removesuffix(".00")

    cases, rows = {case.name: case for case, _ in runs}, []
    for name, results in grouped((result for _, result in runs), lambda run: run.case).items():
        reference, lengths = cases[name].reference, [run.length for run in valid(results)]
        ours = figure(fmean(lengths)) if lengths else "no plan"
        if 0 < len(lengths) < len(results):
            ours += f" ({len(lengths)} of {len(results)} runs)"
        used = f"{fmean(run.setup_seconds + run.seconds for run in results):.1f}"
        theirs = figure(reference.length) if reference else ""
        rows.append([name, limit_cell(results), used, theirs, ours, gap_cell(results)])
    return markdown(CASE_HEADER, rows)


def main() -> int:
    known = trials()
    arguments = parse_arguments(list(known))
    saved, rows, all_met = [], [], True
    for name in arguments.suites:
        if not (runs := list(run_trial(known[name], arguments))):
            continue
        results = [result for _, result in runs]
        saved += results
        save(arguments.output, saved)
        print_times_to_reference(name, results)
        for is_met, text in (target(runs) for target in [all_valid, *known[name].targets]):
            all_met &= is_met or verdict(is_met, f"{name}: {text}")
        if known[name].itemised:
            print(f"\n{by_case(runs)}\n", flush=True)
        rows.append(row(name, runs))
    if not rows:
        sys.exit("no case fits that selection")
    print(f"\n{markdown(HEADER, rows)}")
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())

"""Run the search on the benchmark suites, and hold it to its targets.

A line for each case gives seconds, trips, length and the gap to the reference; a star marks a plan
that is worse than the reference. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fnmatch import filter as fitting
from functools import partial
from pathlib import Path
from statistics import fmean, median

from .cases import RESULTS, Case, case_named, matching
from .runs import ChildFailed, Result, in_child, markdown, save, solve, verdict
from .targets import Suite, all_valid, suites

THREAD_CASES = ["eila101-m10-D100-a", "h10_c100_l150_01", "pr1002-m20-a", "usa13509-m150-a"]
LEAST_SPEED_UP = 1.7
# One pair of runs can be a fifth off on a shared machine.
THREAD_SEEDS = range(5)


def parse_arguments(names: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.suites", description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", help=f"names or patterns; all by default: {', '.join(names)}")
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'gil262*' or '*-a'")
    add(
        "--seeds",
        "--seed",
        nargs="+",
        type=int,
        default=[0],
        metavar="N",
        help="a run for each; the suite 'threads' has its own",
    )
    add("--time-limit", type=float, metavar="S", help="in place of each suite's own")
    add("--threads", type=int, default=2, metavar="N")
    add("--method", default="search")
    add("--iterations", type=int, default=1_000_000, metavar="N", help="for the suite 'threads'")
    add("--until-reference", action="store_true", help="stop each run once it matches")
    add("--misses", action="store_true", help="print only the cases that miss their reference")
    add("--output", "-o", type=Path, default=RESULTS / "suites.json", metavar="JSON")
    arguments = parser.parse_args()
    if unknown := [pattern for pattern in arguments.suites if not fitting(names, pattern)]:
        parser.error(f"no such suite: {', '.join(unknown)}")
    patterns = arguments.suites or ["*"]
    arguments.suites = [name for name in names if any(fitting([name], p) for p in patterns)]
    return arguments


def run_suite(suite: Suite, arguments: argparse.Namespace) -> Iterator[tuple[Case, Result]]:
    for case in matching(suite.cases, arguments.cases):
        for seed in arguments.seeds:
            run = partial(
                solve,
                case,
                method=arguments.method,
                time_limit=arguments.time_limit or suite.time_limit,
                seed=seed,
                threads=arguments.threads,
                until_reference=arguments.until_reference,
            )
            try:
                result = in_child(run) if suite.isolated else run()
            except ChildFailed as error:
                result = Result(case=case.name, solver=arguments.method, fault=str(error))
            if not (arguments.misses and result.matched):
                print(result, flush=True)
            yield case, result


def judge_suite(name: str, suite: Suite, runs: list[tuple[Case, Result]]) -> list[tuple[bool, str]]:
    times = [time for _, result in runs if (time := result.seconds_to_reference) is not None]
    if times:
        spread = f"median {median(times):.3f}, mean {fmean(times):.3f}, longest {max(times):.3f}"
        print(f"{name}: seconds to the reference, in {len(times)} of {len(runs)} runs: {spread}")
    return [target(runs) for target in [all_valid, *suite.targets]]


def seconds_side_by_side(run: Callable[[], Result]) -> float:
    """The time for each of two runs that share nothing but the machine, when both go at once."""
    with ThreadPoolExecutor(2) as pool:
        return fmean(result.seconds for result in pool.map(lambda _: run(), range(2)))


def compare_threads(arguments: argparse.Namespace) -> tuple[list[Result], list[tuple[bool, str]]]:
    """The time of one thread over that of two, for the same iterations, summed over seeds."""
    results, findings = [], []
    for case in matching(list(map(case_named, THREAD_CASES)), arguments.cases):
        alone = together = apart = 0.0
        for seed in THREAD_SEEDS:
            run = partial(solve, case, iterations=arguments.iterations, seed=seed)
            one, two = (replace(run(threads=count), solver=f"threads={count}") for count in (1, 2))
            print(one, two, sep="\n", flush=True)
            results += [one, two]
            alone, together = alone + one.seconds, together + two.seconds
            apart += seconds_side_by_side(partial(run, threads=1))
        ratio, ceiling = alone / together, 2 * alone / apart
        text = f"{case.name}: two threads are {ratio:.2f} times as fast (at least {LEAST_SPEED_UP})"
        findings.append((ratio >= LEAST_SPEED_UP, f"{text}; two separate runs get {ceiling:.2f}"))
    return results, findings


def main() -> int:
    known = suites()
    arguments = parse_arguments([*known, "threads"])
    results: dict[str, list[Result]] = {}
    table, all_met = [], True
    for name in arguments.suites:
        if name == "threads":
            found, findings = compare_threads(arguments)
        else:
            runs = list(run_suite(known[name], arguments))
            found = [result for _, result in runs]
            findings = judge_suite(name, known[name], runs) if runs else []
        if not found:
            continue
        results[name] = found
        save(arguments.output, results)
        for is_met, text in findings:
            all_met &= verdict(is_met, f"{name}: {text}")
            limit = f"{found[0].time_limit:g} s" if found[0].time_limit else ""
            table.append([name, limit, text, "met" if is_met else "missed"])
    if not results:
        sys.exit("no case fits that selection")
    if len(results) > 1:
        print(f"\n{markdown(['Suite', 'Time limit', 'Result', 'Target'], table)}")
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())

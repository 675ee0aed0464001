"""Hold the quick bound and the method `exact` to their targets.

`bounds` compares the quick bound with every reference. `small` and `medium` run `exact` on the
cases of the suite `paper` with up to 30 points, and with 48 or 51. The exit status is 1 if a
target is missed.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections import defaultdict
from statistics import fmean

import chargeroute as cr
from chargeroute import _core
from chargeroute.solving.bound import SHARE

from .cases import RECHARGING, Case, cases_of, matching
from .report import verdict
from .runs import Result, judged

#: The bound gets its share of a run this long.
RUN_SECONDS = {"paper": 1, "large": 20, "hotels": 5, "hotels-tsplib": 5}


def quick_bounds(cases: list[Case], arguments: argparse.Namespace) -> list[bool]:
    gaps, too_high = defaultdict(list), []
    for case in cases:
        if case.reference is None:
            continue
        problem = case.problem()
        seconds = SHARE * (arguments.time_limit or RUN_SECONDS[case.suite])
        least = _core.lower_bound(
            problem.instance, case.objective, seconds=seconds, by_clock=not arguments.by_work
        )
        cost, _, recharges = least or (0, 0, 0)
        length = cost - problem.service.sum()
        gaps[case.suite].append(100 * (1 - max(length, 0) / case.reference.length))
        if length > case.reference.length + 1e-6 or recharges >= case.reference.trips:
            too_high.append(case.name)
        if case.suite == "large":
            print(f"{case.name:22} {gaps[case.suite][-1]:5.1f}% under the reference", flush=True)
    total = sum(map(len, gaps.values()))
    met = [verdict(not too_high, f"bounds above a reference: {too_high or 'none'} of {total}")]
    for suite, found in gaps.items():
        text = (
            f"{suite}: the bound on length is {fmean(found):.1f}% under the references on average"
        )
        if suite == "paper":
            met.append(verdict(fmean(found) <= 12, f"{text} (at most 12%)"))
        else:
            print(f"{'':6} {text}")
    return met


def prove(case: Case, seconds: float) -> tuple[bool, float]:
    """Whether `exact` proves its plan, and by how many percent the bound is under that plan."""
    began = time.process_time()
    plan = cr.solve(case.problem(), method="exact", time_limit=seconds, threads=1)
    if plan.interrupted:
        raise KeyboardInterrupt
    cpu, bound = time.process_time() - began, plan.lower_bound or 0
    result = Result(case=case.name, solver="exact", seconds=plan.solve_seconds)
    result = judged(case, [plan.routes[0].walk], result)
    if result.fault or bound > case.reference.length:
        sys.exit(f"{case.name}: {result.fault or f'the bound {bound} is above the reference'}")
    print(f"{result}  bound {bound:,.0f}  {plan.status}  {cpu:.1f} s of CPU", flush=True)
    return plan.status == "optimal", 100 * (1 - bound / plan.cost)


def sized(cases: list[Case], least: int, most: int) -> list[Case]:
    return [c for c in cases if c.suite == "paper" and least <= len(c.instance().places) <= most]


def small(cases: list[Case], arguments: argparse.Namespace) -> list[bool]:
    seconds = arguments.time_limit or 30
    proven = [prove(case, seconds)[0] for case in sized(cases, 0, 30)]
    text = f"up to 30 points: {sum(proven)} of {len(proven)} proven within {seconds:g} s (all)"
    return [verdict(all(proven), text)] if proven else []


def medium(cases: list[Case], arguments: argparse.Namespace) -> list[bool]:
    seconds = arguments.time_limit or 300
    runs = [prove(case, seconds) for case in sized(cases, 48, 51)]
    if not runs:
        return []
    proven, gap = sum(is_proven for is_proven, _ in runs), max(gap for _, gap in runs)
    text = f"48 or 51 points: {proven} of {len(runs)} proven within {seconds:g} s (at least half)"
    return [
        verdict(2 * proven >= len(runs), text),
        verdict(gap <= 3, f"48 or 51 points: the widest gap is {gap:.2f}% (at most 3%)"),
    ]


def main() -> int:
    parts = {"bounds": quick_bounds, "small": small, "medium": medium}
    parser = argparse.ArgumentParser(prog="python -m bench.proofs", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", help=f"all by default: {', '.join(parts)}")
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'eil51*' or '*-a'")
    add("--time-limit", type=float, metavar="S", help="of a run, in place of each part's own")
    add("--by-work", action="store_true", help="meter the bound by its work, for a busy machine")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    cases = matching(cases_of(*RECHARGING), arguments.cases)
    met = [is_met for name in arguments.parts or parts for is_met in parts[name](cases, arguments)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())

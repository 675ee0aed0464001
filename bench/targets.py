"""What the default search is held to: for each trial, its cases, time limit and targets."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .cases import SUITES, Case, RandomCase, cases_of
from .report import mean_gap
from .runs import Result

#: Says whether the runs meet a target, and the figure beside that target.
Target = Callable[[list[tuple[Case, Result]]], tuple[bool, str]]


@dataclass(frozen=True)
class Trial:
    cases: list[Case]
    time_limit: float
    targets: list[Target]
    #: Whether each case gets a process of its own, to measure its memory.
    isolated: bool = False


def all_valid(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    valid = sum(result.fault is None for _, result in runs)
    return valid == len(runs), f"{valid} of {len(runs)} plans valid"


def on_time(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    limit, longest = runs[0][1].time_limit or 0, max(result.seconds for _, result in runs)
    allowed = limit + max(0.05 * limit, 0.02)
    return longest <= allowed, f"longest run {longest:.3f} s (at most {allowed:.3f})"


def no_extra_trip(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    over = sum((result.extra_trips or 0) > 0 for _, result in runs)
    return over == 0, f"{over} with a trip too many (none allowed)"


def each_under(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    under = sum(result.gap is not None and result.gap < 0 for _, result in runs)
    return under == len(runs), f"{under} of {len(runs)} under the reference (all must be)"


def gap_within(percent: float) -> Target:
    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        gap = mean_gap(result for _, result in runs)
        return gap <= percent, f"mean gap {gap:+.3f}% (at most {percent:+}%)"

    return target


def matched(least: int, of: int) -> Target:
    """At least this share of the runs that have a reference."""

    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        hits = [result.matched for case, result in runs if case.reference]
        text = f"{sum(hits)} of {len(hits)} at or under the reference (at least {least} of {of})"
        return sum(hits) * of >= least * len(hits), text

    return target


def memory_within(megabytes: int) -> Target:
    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        peak = max(result.megabytes or float("inf") for _, result in runs)
        return peak <= megabytes, f"peak memory {peak:.0f} MB (at most {megabytes})"

    return target


def trials() -> dict[str, Trial]:
    def hotels(*standings: str) -> list[Case]:
        return [case for case in cases_of("hotels") if case.standing in standings]

    paper, large = cases_of("paper"), cases_of("large")
    mid = [case for case in large if len(case.instance().places) <= 4_461]
    huge = [case for case in large if case not in mid]
    usual = {name: suite.seconds for name, suite in SUITES.items()}
    return {
        "paper-blink": Trial(paper, 0.05, [gap_within(1), on_time]),
        "paper": Trial(paper, usual["paper"], [matched(40, 42), gap_within(0.02), on_time]),
        "hotels-proven": Trial(hotels("proven"), usual["hotels"], [no_extra_trip, matched(59, 61)]),
        "hotels-published": Trial(hotels("published"), usual["hotels"], [matched(35, 36)]),
        "hotels-unsolved": Trial(hotels("unsolved"), usual["hotels"], []),
        "hotels-tsplib": Trial(
            cases_of("hotels-tsplib"), usual["hotels-tsplib"], [matched(30, 32)]
        ),
        "large-quick": Trial(large, usual["large"], [gap_within(1), on_time]),
        "large-mid": Trial(mid, 20, [matched(5, 5)]),
        "large-huge": Trial(huge, 60, [each_under, gap_within(-1), memory_within(500)], True),
        "million": Trial([RandomCase.of(1_000_000)], 60, [memory_within(2000), on_time], True),
    }

"""What the default search is held to: for each trial, its cases, time limit and targets."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from .cases import Case, cases_of
from .field.cases import field_cases
from .field.drawn import FieldsCase, MixedFleetCase, WindowsCase
from .generated import RandomCase, SparseCase, SwarmCase
from .report import mean_gap
from .runs import Result

#: Says whether the runs meet a target, and the figure beside that target.
Target = Callable[[list[tuple[Case, Result]]], tuple[bool, str]]


@dataclass(frozen=True)
class Trial:
    cases: list[Case]
    targets: list[Target]
    #: In place of each case's own.
    time_limit: float | None = None
    #: Whether the report has a row for each case.
    itemised: bool = False
    #: Whether each case gets a process of its own, to measure its memory.
    isolated: bool = False


def all_valid(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    valid = sum(result.fault is None for _, result in runs)
    return valid == len(runs), f"{valid} of {len(runs)} plans valid"


def on_time(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    def allowed(result: Result) -> float:
        return max(1.05 * result.time_limit, result.time_limit + 0.02)

    latest = max((result for _, result in runs), key=lambda run: run.seconds - allowed(run))
    text = f"{latest.case} took {latest.seconds:.3f} s (at most {allowed(latest):.3f})"
    return latest.seconds <= allowed(latest), text


def no_extra_trip(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    over = sum((result.extra_trips or 0) > 0 for _, result in runs)
    return over == 0, f"{over} with a trip too many (none allowed)"


def each_under(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
    under = sum(result.gap is not None and result.gap < 0 for _, result in runs)
    return under == len(runs), f"{under} of {len(runs)} under the reference (all must be)"


def with_as_many_robots(runs: list[tuple[Case, Result]]) -> list[Result]:
    """Where robots rank first, lengths compare only among plans with the reference's number."""
    return [result for case, result in runs if case.objective != "robots" or not result.extra_trips]


def gap_within(percent: float) -> Target:
    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        gap = mean_gap(results) if (results := with_as_many_robots(runs)) else float("inf")
        return gap <= percent, f"mean gap {gap:+.3f}% (at most {percent:+}%)"

    return target


def each_gap_within(percent: float) -> Target:
    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        gap = max(mean_gap([result]) for _, result in runs)
        return gap <= percent, f"worst gap {gap:+.3f}% (at most {percent:+}%)"

    return target


def makespan_under(limit: float) -> Target:
    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        longest = max(result.length or float("inf") for _, result in runs)
        return longest < limit, f"makespan {longest:.1f} (under {limit})"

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


def few_robots(least: int, of: int) -> Target:
    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        few = sum(not result.fault and result.extra_trips <= 0 for _, result in runs)
        text = f"{few} of {len(runs)} with no robot too many (at least {least} of {of})"
        return few * of >= least * len(runs), text

    return target


def matched_among(prefix: str) -> Target:
    """All of the cases whose names begin so."""

    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        hits = [result.matched for case, result in runs if case.name.startswith(prefix)]
        return all(hits), f"{sum(hits)} of {len(hits)} cases {prefix}* matched (all must be)"

    return target


def done_within(seconds: float) -> Target:
    """From making the problem to having its plan."""

    def target(runs: list[tuple[Case, Result]]) -> tuple[bool, str]:
        longest = max(result.setup_seconds + result.seconds for _, result in runs)
        return longest <= seconds, f"done in {longest:.1f} s (at most {seconds})"

    return target


def trials() -> dict[str, Trial]:
    def hotels(*standings: str) -> list[Case]:
        return [case for case in cases_of("hotels") if case.standing in standings]

    paper, large = cases_of("paper"), cases_of("large")
    mid = [case for case in large if len(case.instance().places) <= 4_461]
    huge = [case for case in large if case not in mid]
    million = [RandomCase.of(1_000_000)]
    itemised = partial(Trial, itemised=True)
    measured = partial(itemised, isolated=True)
    return {
        "paper-blink": Trial(paper, [gap_within(1), on_time], 0.05),
        "paper": Trial(paper, [matched(40, 42), gap_within(0.02), on_time]),
        "hotels-proven": Trial(hotels("proven"), [no_extra_trip, matched(59, 61)]),
        "hotels-published": Trial(hotels("published"), [matched(35, 36)]),
        "hotels-unsolved": Trial(hotels("unsolved"), []),
        "hotels-tsplib": Trial(cases_of("hotels-tsplib"), [matched(30, 32)]),
        "large-quick": Trial(large, [gap_within(1), on_time]),
        "large-mid": itemised(mid, [matched(5, 5)], 20),
        "large-huge": itemised(
            huge, [each_under, gap_within(-1), memory_within(500)], 60, isolated=True
        ),
        "million": itemised(million, [memory_within(700), on_time], isolated=True),
        "tours": itemised(cases_of("tours"), [gap_within(0.2), each_gap_within(0.6), on_time]),
        "swarm": itemised([SwarmCase("swarm", "swarm")], [makespan_under(600), on_time]),
        "sparse": itemised([SparseCase("sparse", "sparse")], []),
        "fleet": itemised(cases_of("fleet"), [gap_within(0.5), each_gap_within(3), on_time]),
        "evrp": itemised(field_cases("evrp"), [gap_within(0.5), matched_among("E-")]),
        "ophs": Trial(field_cases("ophs"), [matched(25, 27)]),
        "lines": Trial(field_cases("lines"), [gap_within(0.5), each_gap_within(2)]),
        "areas": Trial(field_cases("areas"), [gap_within(-3)]),
        "etsptw-small": Trial(field_cases("etsptw-small"), [matched(60, 60)]),
        "etsptw-large": Trial(field_cases("etsptw-large"), [gap_within(0)]),
        "evrptw-small": Trial(field_cases("evrptw-small"), [matched(24, 24)]),
        "evrptw-large": Trial(field_cases("evrptw-large"), [few_robots(23, 28), gap_within(1)]),
        "evrp-nl": Trial(field_cases("evrp-nl"), [gap_within(0.2)]),
        "mixed-fleet": measured([MixedFleetCase.of(20_000)], [done_within(10), memory_within(500)]),
        "mixed-fleet-huge": measured(
            [MixedFleetCase.of(200_000)], [done_within(100), memory_within(5000)]
        ),
        "windows": measured([WindowsCase("drawn", "windows")], [done_within(10)]),
        "fields": measured([FieldsCase("drawn", "fields")], [done_within(60), memory_within(1000)]),
    }

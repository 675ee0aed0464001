"""The options by which a command chooses its suites, their cases and their time limits."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from typing import NamedTuple

from .cases import SUITES, Case, matching, solvable


class Selection(NamedTuple):
    suite: str
    cases: list[Case]
    #: In place of each case's own.
    time_limit: float | None


def add_selection(parser: argparse.ArgumentParser, suites: Sequence[str], every: str) -> None:
    add, each = parser.add_argument, "one value, or one for each suite"
    add("--suites", nargs="+", choices=SUITES, default=suites, help=f"default: {' '.join(suites)}")
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'gil262*' or '*-a'")
    add("--every", nargs="+", type=int, metavar="N", help=f"every Nth case: {each}; {every}")
    add("--time-limit", nargs="+", type=float, metavar="S", help=f"in place of the usual: {each}")


def selected(
    parser: argparse.ArgumentParser, arguments: argparse.Namespace, strides: dict[str, int]
) -> list[Selection]:
    """`strides` has the default of --every, for the suites where it is not 1."""

    def for_each_suite(flag: str, values: list | None) -> list:
        count = len(arguments.suites)
        if values and (len(values) not in (1, count) or min(values) <= 0):
            parser.error(f"{flag} takes one positive value, or one for each of {count} suites")
        return values if values and len(values) == count else (values or [None]) * count

    steps = for_each_suite("--every", arguments.every)
    limits = for_each_suite("--time-limit", arguments.time_limit)
    selections = []
    for suite, step, limit in zip(arguments.suites, steps, limits, strict=True):
        if cases := matching(solvable(suite), arguments.cases)[:: step or strides.get(suite, 1)]:
            selections.append(Selection(suite, cases, limit))
    return selections or parser.error("no case fits that selection")

"""`chargeroute check`: hold a plan file to the rules of its problem."""

from __future__ import annotations

import argparse
from typing import Any

from ..base.errors import InvalidPlan
from ..plan import Plan
from ..plan.check import check
from .streams import NO_PLAN, say

MOST_FAULTS_SHOWN = 20


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "check",
        help="recompute a plan and say whether it is valid",
        description="Recompute a plan from the problem in its file. Exit with 1 if it is invalid.",
        epilog="example:\n  chargeroute check plan.json",
    )
    parser.add_argument("plan", metavar="PLAN", help="a plan file, as from solve -o plan.json")
    parser.add_argument("-q", "--quiet", action="store_true", help="print nothing if it is valid")


def run(arguments: argparse.Namespace) -> int:
    try:
        plan = Plan.load(arguments.plan)
        check(plan)
    except InvalidPlan as error:
        for fault in error.faults[:MOST_FAULTS_SHOWN]:
            say("invalid", fault)
        if len(error.faults) > MOST_FAULTS_SHOWN:
            say("invalid", f"and {len(error.faults) - MOST_FAULTS_SHOWN:,} more faults")
        return NO_PLAN
    if not arguments.quiet:
        print(f"The plan is valid: {plan}")
    return 0

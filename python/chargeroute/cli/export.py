"""`chargeroute export`: from a plan file to missions, maps and pictures."""

from __future__ import annotations

import argparse
from typing import Any

from ..plan import Plan
from ..plan.check import require_valid
from . import outputs

EXAMPLES = """\
examples:
  A page to look at, and a timeline for a spreadsheet:
    chargeroute export plan.json -o plan.html -o timeline.csv
  A mission for each trip, as trips/field-trip01.plan and so on:
    chargeroute export plan.json --altitude 60m -o trips/field.plan
"""


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "export",
        help="write a saved plan as missions, maps or pictures",
        usage="%(prog)s PLAN -o FILE... [options]",
        description="Write a saved plan in other formats. An invalid plan is refused.",
        epilog=EXAMPLES,
    )
    parser.add_argument("plan", metavar="PLAN", help="a plan file, as from solve -o plan.json")
    outputs.add(parser, required=True)


def run(arguments: argparse.Namespace) -> int:
    plan = Plan.load(arguments.plan)
    require_valid(plan)
    outputs.prepare(arguments, plan.problem, inputs=[arguments.plan])
    return outputs.deliver(arguments, plan, summary=False)

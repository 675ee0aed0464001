"""`chargeroute replan`: the rest of a mission, from where the robots are now."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from typing import Any

from ..base.errors import InputError
from ..base.input.file import File
from ..plan import Plan
from ..problem import Problem
from ..solving.replan import LEAST_SECONDS, replan
from . import model_options, outputs, solver_options
from .progress import progress_bar

EXAMPLES = """\
examples:
  The robot has served three tasks and is low on charge:
    chargeroute replan plan.json --done 4,9,2 --at 47.401,8.552 --charge 40% -o rest.json
  It is at task 17, and a depot has closed:
    chargeroute replan plan.json --done-through 17 --at 17 --charge 55% --close north
  A fleet, with a --robot for each, in the plan's order:
    chargeroute replan plan.json --done done.txt \\
        --robot start=17 charge=55% --robot start=south charge=100%
"""

_LISTS = {
    "done": "the tasks served so far",
    "done_through": "a task, and all before it on its route, are done",
    "drop": "tasks to leave out",
    "close": "depots that can no longer be used",
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "replan",
        help="plan the rest of a mission from where the robot is now",
        usage="%(prog)s PLAN [--done IDS] [--at ID|POSITION] [--charge SHARE] [options]",
        description="Plan the rest of a mission. What no flag changes stays as in PLAN; speed and\n"
        "wind always do. IDS have commas between, or are a file with one on each line.",
        epilog=EXAMPLES,
    )
    parser.add_argument("plan", metavar="PLAN", help="a plan file, as from solve -o plan.json")
    group = parser.add_argument_group("what has happened")
    group.add_argument("--at", metavar="ID|POSITION", help="where the robot is now")
    group.add_argument("--charge", metavar="SHARE", help="its charge now, as in 40%%")
    for name, text in _LISTS.items():
        flag = "--" + name.replace("_", "-")
        group.add_argument(flag, nargs="+", action="extend", default=[], metavar="IDS", help=text)
    group.add_argument(
        "--add",
        action="append",
        default=[],
        metavar="ID=POSITION",
        help="a new task, as in leak=47.41,8.55, or on a graph at a node; may be repeated",
    )
    fixed = ("speed", "start", "charge", "robots", "keep_order", "wind")
    model_options.add(parser, without=fixed, show_defaults=False)
    solver_options.add(
        parser,
        objective="least cost, fewest recharges, or the last robot done soonest",
        time_limit=f"stop after this long (default {LEAST_SECONDS}s, more for thousands of tasks)",
    )
    outputs.add(parser)


def run(arguments: argparse.Namespace) -> int:
    old = Plan.load(arguments.plan)
    lists: dict[str, Any] = {name: _ids(getattr(arguments, name), old.problem) for name in _LISTS}
    changes = lists | model_options.keywords(arguments) | solver_options.keywords(arguments)
    inputs = [value for name in _LISTS for value in getattr(arguments, name)]
    outputs.prepare(arguments, old.problem, inputs=inputs)
    with progress_bar(arguments, old.problem, arguments.objective or old.objective) as on_progress:
        plan = replan(
            old, at=arguments.at, add=_added(arguments.add), on_progress=on_progress, **changes
        )
    return outputs.deliver(arguments, plan)


def _ids(values: Sequence[str], problem: Problem) -> list[str]:
    ids = []
    for value in values:
        if value in problem.place_of:
            ids.append(value)
        else:
            parts = File(value).lines if os.path.isfile(value) else value.split(",")
            ids += filter(None, map(str.strip, parts))
    return ids


def _added(values: Sequence[str]) -> dict[str, str]:
    added = {}
    for value in values:
        name, _, location = value.rpartition("=")
        if not name or name in added:
            raise InputError(f"--add takes a new id and a position, as leak=47.4,8.5, not {value}")
        added[name] = location
    return added

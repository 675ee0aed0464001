"""`chargeroute replan`: the rest of a mission, from where the robots are now."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..base.errors import InputError, warn
from ..base.input.file import File
from ..base.units import parse_metres
from ..grounds.zone import Zone
from ..plan import Plan
from ..problem import Problem
from ..solving.replan import LEAST_SECONDS, replan
from ..solving.replanning.ground import on_new_ground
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
  At 9:40 an aisle is blocked, and the second robot is busy for five more minutes:
    chargeroute replan plan.json --now 9:40 --done done.txt --block a3,a4 \\
        --robot start=12.5,8 charge=55% load=12kg --robot start=dock charge=90% busy-until=9:45
  A sprayer broke off in mid-pass, and the wind has turned:
    chargeroute replan plan.json --done-through north/7@40% --charge 35% --load 2L --wind 4m/s@90
"""

_LISTS = {
    "done": "the tasks, passes, lines and areas done so far; ID/2@40%% is part of a pass",
    "done_through": "a task, and all before it on its route, are done",
    "drop": "tasks to leave out",
    "close": "depots that can no longer be used",
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "replan",
        help="plan the rest of a mission from where the robot is now",
        usage="%(prog)s PLAN [--done IDS] [--at ID|POSITION] [--charge SHARE] [options]",
        description="Plan the rest of a mission. What no flag changes stays as in PLAN; the speed\n"
        "always does. IDS have commas between, or are a file with one on each line.",
        epilog=EXAMPLES,
    )
    parser.add_argument("plan", metavar="PLAN", help="a plan file, as from solve -o plan.json")
    group = parser.add_argument_group("what has happened")
    group.add_argument("--now", metavar="WHEN", help="the time on the plan's clock: 9:40 or 25min")
    group.add_argument("--at", metavar="ID|POSITION", help="where the robot is now")
    group.add_argument("--charge", metavar="SHARE", help="its charge now, as in 40%%")
    group.add_argument(
        "--load",
        action="append",
        metavar="[ID=]Q",
        help="its load in hand, as in 3L; or with ID= what a task takes",
    )
    group.add_argument("--busy-until", metavar="WHEN", help="when it is free to go on")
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
    group.add_argument(
        "--block",
        action="append",
        default=[],
        metavar="A,B|CIRCLE|FILE",
        help="a lane between two nodes, a circle such as 47.41,8.55,80m, or a file of keep-out "
        "zones; may be repeated",
    )
    fixed = ("speed", "start", "charge", "load", "robots", "keep_order")
    model_options.add(parser, without=fixed, show_defaults=False)
    solver_options.add(
        parser,
        objective="as for solve (default: that of PLAN)",
        time_limit=f"stop after this long (default {LEAST_SECONDS}s, more for thousands of tasks)",
    )
    outputs.add(parser)


def run(arguments: argparse.Namespace) -> int:
    old = Plan.load(arguments.plan)
    lists: dict[str, Any] = {name: _ids(getattr(arguments, name), old.problem) for name in _LISTS}
    changes = lists | model_options.keywords(arguments) | solver_options.keywords(arguments)
    inputs = [value for name in _LISTS for value in getattr(arguments, name)]
    changes |= {name: getattr(arguments, name) for name in ("now", "at", "busy_until")}
    changes["block"] = [one for text in arguments.block for one in _blocked(text, old.problem)]
    flown = outputs.fitted(arguments, on_new_ground(old.problem, arguments.wind, (), ()))
    if flown.top_speed != old.problem.top_speed:
        changes["top_speed"] = flown.restated("top_speed", flown.top_speed)
    outputs.prepare(arguments, flown, inputs=inputs + arguments.block)
    with progress_bar(arguments, old.problem, arguments.objective or old.objective) as on_progress:
        plan = replan(old, add=_added(arguments.add), on_progress=on_progress, **changes)
    return outputs.deliver(arguments, plan)


def _ids(values: Sequence[str], problem: Problem) -> list[str]:
    ids = []
    for value in values:
        if value in problem.place_of or value in problem.passes.shapes:
            ids.append(value)
        else:
            parts = File(value).lines if os.path.isfile(value) else value.split(",")
            if not (named := list(filter(None, map(str.strip, parts)))) and value:
                warn(f"{value} names no ids")
            ids += named
    return ids


def _blocked(text: str, problem: Problem) -> Sequence[Zone | tuple[str, ...]]:
    if os.path.isfile(text):
        from ..reading.places import Hints, Places
        from ..reading.zones import read_zones

        ground = problem.base_ground
        places = Places("the plan", list(problem.ids), ground.positions, ground.geographic)
        return read_zones(File(text), Hints(), places)
    parts = tuple(part.strip() for part in text.split(","))
    if len(parts) == 2:
        return [parts]
    with suppress(ValueError):
        first, second = map(float, parts[:-1])
        return [Zone(((first, second),), radius=parse_metres(parts[-1], "a circle's radius"))]
    raise InputError(
        f"--block takes a lane's two nodes, as a3,a4, a circle, as 47.41,8.55,80m, or a file of "
        f"zones, not {text}"
    )


def _added(values: Sequence[str]) -> dict[str, str]:
    added = {}
    for value in values:
        name, _, location = value.rpartition("=")
        if not name or name in added:
            raise InputError(f"--add takes a new id and a position, as leak=47.4,8.5, not {value}")
        added[name] = location
    return added

"""`chargeroute solve`: from a file of tasks to a plan."""

from __future__ import annotations

import argparse
from typing import Any

from ..plan import Plan
from ..reading.read import read
from ..solving.solve import objective_for, solve
from . import input_options, model_options, outputs, solver_options
from .progress import progress_bar

EXAMPLES = """\
examples:
  A drone, over rows of id,lat,lon,kind where kind is task or depot:
    chargeroute solve field.csv --battery 25min --speed 12m/s --reserve 20% -o plan.html
  Three robots, done as soon as can be:
    chargeroute solve sites.geojson --depots docks.geojson --battery 2h --speed 5km/h \\
        --recharge-time 45min --robots 3 --objective makespan -o plan.json
  A TSPLIB file, with three of its points as depots:
    chargeroute solve eil51.tsp --depots 3,17,40 --battery 100 --time-limit 1

Ctrl-C stops the search and still writes the best plan so far.
"""


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "solve",
        help="plan a route for each robot",
        usage="%(prog)s TASKS --battery B [--speed V] [options] [-o FILE]...",
        description="Plan routes that serve every task once, recharging at depots on the way.",
        epilog=EXAMPLES,
    )
    input_options.add_tasks(parser)
    model_options.add(parser)
    input_options.add(parser)
    solver_options.add(parser).add_argument(
        "--initial",
        action=input_options.Once,
        metavar="PLAN",
        help="start from an earlier plan file",
    )
    outputs.add(parser)


def run(arguments: argparse.Namespace) -> int:
    options = input_options.keywords(arguments) | model_options.keywords(arguments)
    problem = outputs.fitted(arguments, read(arguments.tasks, **options))
    initial = None if arguments.initial is None else Plan.load(arguments.initial)
    outputs.prepare(arguments, problem, inputs=[arguments.tasks, *input_options.files(arguments)])
    settings = solver_options.keywords(arguments)
    objective = objective_for(problem, settings.get("objective"))
    with progress_bar(arguments, problem, objective) as on_progress:
        plan = solve(problem, initial=initial, on_progress=on_progress, **settings)
    return outputs.deliver(arguments, plan)

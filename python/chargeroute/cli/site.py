"""`chargeroute site`: where to build depots."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from ..base.errors import counted, printable, warn
from ..base.files import refuse_overwriting, write_whole
from ..reading.read import read_with_candidates
from ..solving.siting import site
from ..solving.siting.file import depots_as_csv, require_csv
from . import input_options, model_options, solver_options
from .outputs import STANDARD_OUTPUT

EXAMPLES = """\
examples:
  The fewest docks for a drone, each at one of the tasks, and then a plan with them:
    chargeroute site masts.csv --battery 30min --speed 15m/s -o depots.csv
    chargeroute solve masts.csv --battery 30min --speed 15m/s --depots depots.csv
  Up to six more beside those that stand, where there is a power line:
    chargeroute site masts.csv --battery 30min --speed 15m/s --depots docks.csv \\
        --candidates substations.csv --budget 6 -o depots.csv
"""


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "site",
        help="choose where to build depots",
        usage="%(prog)s TASKS --battery B [--depots EXISTING] [--candidates FILE] [--budget N] "
        "[options] [-o FILE]",
        description="Place as few new depots as can be found that put every task in reach, linked\n"
        "by hops. With a larger budget, the others go where they shorten the mission most.",
        epilog=EXAMPLES,
    )
    input_options.add_tasks(parser)
    group = parser.add_argument_group("new depots")
    group.add_argument(
        "--candidates",
        action=input_options.Once,
        metavar="FILE",
        help="where they may stand (default: at any task)",
    )
    group.add_argument(
        "--budget", type=int, metavar="N", help="the most to build (default: the fewest that do)"
    )
    model_options.add(parser, exports=False)
    input_options.add(parser)
    solver_options.add(parser, without=("method", "time_limit", "iterations", "skip_unreachable"))
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        action=input_options.Once,
        metavar="FILE",
        help="write all depots, existing and new, as .csv for solve --depots; - prints them",
    )
    group.add_argument("-q", "--quiet", action="store_true", help="no summary")


def run(arguments: argparse.Namespace) -> int:
    output, model = arguments.output, model_options.keywords(arguments)
    if output not in (None, STANDARD_OUTPUT):
        require_csv(output)
        inputs = (arguments.tasks, arguments.candidates, *input_options.files(arguments))
        refuse_overwriting([output], inputs)
    problem, candidates = read_with_candidates(
        arguments.tasks, arguments.candidates, **input_options.keywords(arguments), **model
    )
    siting = site(
        problem,
        candidates=None if arguments.candidates is None else candidates,
        budget=arguments.budget,
        **solver_options.keywords(arguments),
    )
    if arguments.budget and (spare := arguments.budget - len(siting.new)):
        warn(f"{counted(spare, 'depot')} of the budget left: no further one shortened the mission")

    # What one flag gave for all depots, the same flag gives again to `solve`.
    each = (name for name in problem.largest if isinstance(model.get(name), str))
    from_flags = [name for name in each if len(set(getattr(siting.problem, name))) == 1]
    table = depots_as_csv(siting.problem, without=from_flags)
    if output == STANDARD_OUTPUT:
        sys.stdout.write(table)
        return 0
    if output is not None:
        write_whole(output, table)
    if not arguments.quiet:
        print(siting if output is None else f"{siting}\n\nWrote {printable(output)}")
    return 0

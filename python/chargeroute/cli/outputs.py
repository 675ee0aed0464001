"""`-o`: where a command's plan goes."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from ..base import interrupts
from ..base.errors import InputError, printable
from ..plan import Plan
from ..problem import Problem
from . import output_options, streams
from .streams import INTERRUPTED, say

STANDARD_OUTPUT = "-"


def add(parser: argparse.ArgumentParser, *, required: bool = False) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        required=required,
        metavar="FILE",
        help="write the plan, by extension: .json, .html, .png, .svg, .pdf, .geojson, .kml, .gpx, "
        ".gpkg, .csv, or a file for each trip as .plan, .waypoints, .kmz or .yaml; - prints the "
        "JSON; may be repeated",
    )
    group.add_argument("-q", "--quiet", action="store_true", help="no summary or progress bar")
    output_options.add(parser)


def fitted(arguments: argparse.Namespace, problem: Problem) -> Problem:
    """The problem as the autopilot of any mission among the outputs would fly it."""
    if not (paths := _paths(arguments)):
        return problem
    from .. import writing

    return writing.fitted(paths, problem, **output_options.keywords(arguments))


def prepare(arguments: argparse.Namespace, problem: Problem, inputs: Sequence[str]) -> None:
    """Refuse now what would fail after the solve, or would overwrite one of `inputs`."""
    if STANDARD_OUTPUT in arguments.output and streams.is_output_closed():
        raise InputError("-o - prints the plan, but standard output is closed: name a file")
    options = output_options.keywords(arguments)
    if (paths := _paths(arguments)) or options:
        from .. import writing

        writing.prepare(paths, problem, inputs=inputs, **options)


def write(arguments: argparse.Namespace, plan: Plan) -> list[list[Path]]:
    """Write each file, the plan's own first, since the others can be made again from it.

    One that is refused does not cost the others, or the time that the solve took. Nor does an
    interrupt cost the plan's own file.
    """
    written, refusals = [], []
    for path in sorted(_paths(arguments), key=_turn):
        try:
            with interrupts.held() if _is_plan_file(path) else nullcontext():
                written.append(plan.save(path, **output_options.keywords(arguments)))
        except KeyboardInterrupt:
            done = [_written(files) for files in written if files]
            raise KeyboardInterrupt("\n".join(["stopped while writing", *done])) from None
        except InputError as refusal:
            refusals.append(str(refusal))
    if STANDARD_OUTPUT in arguments.output:
        sys.stdout.write(plan.to_json())
    if refusals:
        raise InputError("\n".join([*refusals, *(_written(files) for files in written if files)]))
    return written


def deliver(arguments: argparse.Namespace, plan: Plan, *, summary: bool = True) -> int:
    """Write the files, say what was done, and return the exit status."""
    written = write(arguments, plan)
    if not arguments.quiet and STANDARD_OUTPUT not in arguments.output:
        lines = [printable(_written(files)) for files in written if files]
        print("\n\n".join(filter(None, [str(plan) if summary else "", "\n".join(lines)])))
    if plan.interrupted and summary:
        say("interrupted", "this is the best plan found so far")
        return INTERRUPTED
    return 0


def _turn(path: str) -> int:
    """A page comes last, since it repeats what writing the others warned of."""
    return {".json": 0, ".html": 2}.get(Path(path).suffix.lower(), 1)


def _is_plan_file(path: str) -> bool:
    return Path(path).suffix.lower() == ".json"


def _paths(arguments: argparse.Namespace) -> list[str]:
    return [path for path in dict.fromkeys(arguments.output) if path != STANDARD_OUTPUT]


def _written(files: list[Path]) -> str:
    if len(files) == 1:
        return f"Wrote {files[0]}"
    return f"Wrote {len(files):,} files: {files[0]} to {files[-1].name}"

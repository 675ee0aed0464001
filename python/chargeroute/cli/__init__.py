"""The command line. Each command is a module here, with `add_parser` and `run`.

It may import any room, and none imports it.
"""

from __future__ import annotations

import argparse
import gc
import importlib
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from .._core import __version__
from ..base import interrupts, threads
from ..base.errors import ChargerouteError, ChargerouteWarning, Infeasible, said
from . import piping, streams
from .parser import Parser
from .streams import BAD_INPUT, INTERRUPTED, NO_PLAN, say

COMMANDS = ("solve", "check", "export", "replan", "site", "batch")

EPILOG = """\
examples:
  chargeroute solve field.csv --battery 25min --speed 12m/s -o plan.json
  chargeroute export plan.json -o plan.html
  chargeroute solve --help

exit status:
  0 a plan, 1 no plan (for check, an invalid one), 2 bad input, 130 Ctrl-C or SIGTERM
"""


def build_parser(commands: Sequence[str] = COMMANDS) -> Parser:
    parser = Parser(
        prog="chargeroute",
        description="Plan routes for battery-limited robots with many charging depots.",
        epilog=EPILOG,
    )
    parser.add_argument("--version", action="version", version=f"chargeroute {__version__}")
    subparsers = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for command in commands:
        _module(command).add_parser(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with streams.forgiving(), interrupts.raised():
        try:
            return _parse_and_run(argv)
        except KeyboardInterrupt as interrupt:
            say("interrupted", str(interrupt) or interrupts.NO_RESULT)
            return INTERRUPTED


def _parse_and_run(argv: Sequence[str] | None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # Loading one command alone keeps start-up quick.
    parser = build_parser([word for word in words[:1] if word in COMMANDS] or COMMANDS)
    arguments = parser.parse_args(words)
    if arguments.command is None:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    if argv is None:
        # The modules live as long as the command, and sweeping them takes a tenth of a short run.
        gc.freeze()

    def say_once(message: object, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.append(str(message))
            say("warning", message)

    with warnings.catch_warnings():
        warnings.simplefilter("default", ChargerouteWarning)
        warnings.showwarning = say_once
        try:
            return _run(arguments)
        finally:
            said.clear()


def _module(command: str) -> Any:
    return importlib.import_module(f"{__name__}.{command}")


def _run(arguments: argparse.Namespace) -> int:
    try:
        piping.open_standard_input(arguments)
        # Reading and writing search for ways too, and must keep to --threads as the solve does.
        with threads.limited_to(getattr(arguments, "threads", None)):
            status: int = _module(arguments.command).run(arguments)
        sys.stdout.flush()
    except Infeasible as error:
        say("error", error)
        piping.print_no_plan(arguments, error)
        return NO_PLAN
    except ChargerouteError as error:
        say("error", error)
        return BAD_INPUT
    except MemoryError:
        say("error", "the problem is too large for this machine's memory")
        return BAD_INPUT
    except OSError as error:
        say("error", error)
        return BAD_INPUT
    return status

"""`-` in place of a file: standard input, and "no plan" on standard output."""

from __future__ import annotations

import argparse
import sys

from ..base.errors import Infeasible, InputError

DASH = "-"
_FILES = "tasks plan initial depots candidates avoid map matrix energy_matrix"


class _StandardInput:
    name = "standard input"

    def read(self, size: int, /) -> bytes | str:
        return getattr(sys.stdin, "buffer", sys.stdin).read(size)

    def __fspath__(self) -> str:
        """By this, a file that the shell has redirected is kept from being overwritten."""
        return "/dev/stdin"


def open_standard_input(arguments: argparse.Namespace) -> None:
    """Put it in place of the dash that stands for it."""
    given = {name: getattr(arguments, name, None) for name in (*_FILES.split(), "jobs")}
    lists = {name: one if isinstance(one, list) else [one] for name, one in given.items()}
    dashed = [name for name, values in lists.items() for one in values if one == DASH]
    if not dashed:
        return
    if arguments.command == "batch":
        raise InputError("each job of a batch reads its own files, so - cannot stand for one")
    if len(dashed) > 1:
        raise InputError("- is given more than once, but standard input holds only one file")
    if sys.stdin is None:
        raise InputError("- reads standard input, which is closed: name a file")
    (name,) = dashed
    values = [_StandardInput() if one == DASH else one for one in lists[name]]
    setattr(arguments, name, values if isinstance(given[name], list) else values[0])


def print_no_plan(arguments: argparse.Namespace, error: Infeasible) -> None:
    """A program that asked for the plan's JSON gets JSON either way."""
    if arguments.command in ("solve", "replan") and DASH in arguments.output:
        import json

        record = {"proven": error.proven, "reason": str(error), "tasks": list(error.tasks)}
        print(json.dumps({"status": "infeasible", **record}, indent=2))

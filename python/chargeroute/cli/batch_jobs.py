"""The options of a batch's jobs. A sweep and a list spell them as the flags do."""

from __future__ import annotations

import argparse
import csv
import io
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from ..base.errors import InputError
from ..base.input.file import File
from . import input_options, model_options, solver_options
from .parser import Parser

_GROUPS = (input_options, model_options, solver_options)
_SWITCH = {"yes": True, "true": True, "no": False, "false": False}


def add_job_flags(parser: argparse.ArgumentParser) -> None:
    model_options.add(parser, exports=False)
    input_options.add(parser)
    solver_options.add(parser, threads="how many each job uses (default 1)")


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for group in _GROUPS for name, value in group.keywords(arguments).items()}


class _JobParser(Parser):
    def __init__(self) -> None:
        super().__init__(add_help=False)
        add_job_flags(self)

    def error(self, message: str) -> Any:
        raise InputError(message)

    def option(self, name: str, text: str) -> dict[str, Any]:
        """The keyword that the flag `name` gives for `text`."""
        flag = "--" + name.strip().lstrip("-").replace("_", "-")
        if (action := self._option_string_actions.get(flag)) is None:
            raise InputError(f"{name!r} is not a flag of a job")
        if action.nargs == 0:
            if text.lower() not in _SWITCH:
                raise InputError(f"{name} is yes or no, not {text!r}")
            return {action.dest: _SWITCH[text.lower()] != flag.startswith("--no-")}
        words = [f"{flag}={text}"] if action.nargs is None else [flag, *text.split()]
        if flag == "--robot":  # A fleet has a plus between its robots.
            words = [flag if word == "+" else word for word in words]
        return keywords(self.parse_args(words))


def sweep(given: Iterable[Sequence[str]]) -> dict[str, list[Any]]:
    parser, swept = _JobParser(), dict[str, list[Any]]()
    for name, *texts in given:
        if not texts:
            raise InputError("--sweep takes a flag and its values, as in --sweep battery 20min 1h")
        try:
            options = [parser.option(name, text) for text in texts]
        except InputError as error:
            raise InputError(f"--sweep {name}: {error}") from None
        for option in options:
            for keyword, value in option.items():
                swept.setdefault(keyword, []).append(value)
    return swept


def listed(path: str) -> list[dict[str, Any]]:
    """A job for each row. Files are looked for beside the list."""
    parser, jobs = _JobParser(), []
    rows = csv.DictReader(io.StringIO(File(path).text, newline=""), skipinitialspace=True)

    def beside(text: str) -> str:
        there = os.path.join(os.path.dirname(path), text)
        return there if os.path.isfile(there) else text

    try:
        if "file" not in (rows.fieldnames or ()):
            raise InputError("a list of jobs needs a column named file")
        titles = [title.strip() for title in rows.fieldnames or () if title.strip()]
        if twice := [title for title, count in Counter(titles).items() if count > 1]:
            raise InputError(f"there is more than one column {twice[0]!r}")
        for row in rows:
            if None in row:
                raise InputError("there are more cells than columns: quote those with commas")
            if not (cells := {name: text.strip() for name, text in row.items() if text}):
                continue
            if "file" not in cells:
                raise InputError("the file is missing")
            job: dict[str, Any] = {"problem": beside(cells.pop("file"))}
            for name, text in cells.items():
                job |= {name: text} if name == "name" else parser.option(name, beside(text))
            jobs.append(job)
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}, line {max(rows.line_num, 1)}: {error}") from None
    return jobs

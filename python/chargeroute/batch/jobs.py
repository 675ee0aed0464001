"""From files, problems and a sweep to named jobs."""

from __future__ import annotations

import hashlib
import inspect
import itertools
import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base import limits
from ..base.errors import InputError, first_few
from ..base.files import PathLike
from ..problem import Problem
from ..problem.robots import Robot, own_options
from ..solving.solve import solve

Source = Problem | PathLike
Sources = Source | Iterable[Source | Mapping[str, Any]]

SOLVE_OPTIONS = inspect.signature(solve).parameters.keys() - {"problem"}
LONGEST_NAME = 150


@dataclass(frozen=True, eq=False)
class Job:
    name: str
    #: The name before the sweep, which the jobs of one source share.
    source_name: str
    source: Source
    swept: Mapping[str, Any]
    #: What shapes the problem. Jobs that differ only in how they are solved share this object.
    problem_options: Mapping[str, Any]
    solve_options: Mapping[str, Any]

    def problem(self) -> Problem:
        if isinstance(self.source, Problem):
            options = self.problem_options
            return self.source.replace(**options) if options else self.source
        from ..reading.read import read

        return read(self.source, **self.problem_options)


def list_jobs(
    sources: Sources, sweep: Mapping[str, Iterable[Any]], options: Mapping[str, Any]
) -> list[Job]:
    """A job for each source and each combination of the swept values."""
    entries = _entries(sources)
    values = {option: _values(option, given) for option, given in sweep.items()}
    limits.JOBS.enforce(len(entries) * math.prod(map(len, values.values())))
    shaping = _combinations({k: v for k, v in values.items() if k not in SOLVE_OPTIONS})
    solving = _combinations({k: v for k, v in values.items() if k in SOLVE_OPTIONS})
    jobs, source_names, names = [], _Names(), _Names()
    for number, entry in enumerate(entries, 1):
        source = entry.pop("problem")
        default = f"problem-{number}" if isinstance(source, Problem) else Path(source).stem
        source_name = source_names.take(str(entry.pop("name", default)))
        given = {**options, **entry}
        if "on_progress" in given | values:
            raise InputError("a batch takes on_result, in place of on_progress")
        for shape in shaping:
            problem_options = {k: v for k, v in given.items() if k not in SOLVE_OPTIONS} | shape
            for way in solving:
                swept = {option: (shape | way)[option] for option in values}
                labels = (f"{option}={label(value)}" for option, value in swept.items())
                name = names.take("_".join([source_name, *labels]))
                # One thread a job keeps the cores from being oversubscribed, and runs repeatable.
                solve_options = {k: v for k, v in given.items() if k in SOLVE_OPTIONS} | way
                solve_options = {k: v for k, v in solve_options.items() if v is not None}
                solve_options.setdefault("threads", 1)
                jobs.append(Job(name, source_name, source, swept, problem_options, solve_options))
    return jobs


def label(value: object) -> str:
    """A swept value as it would be typed."""
    if isinstance(value, Robot):
        return " ".join(f"{key}={label(one)}" for key, one in own_options(value).items()) or "robot"
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    if isinstance(value, list | tuple) and value and all(isinstance(one, Robot) for one in value):
        alike = [(label(robot), len(list(run))) for robot, run in itertools.groupby(value)]
        return " + ".join(text if count == 1 else f"count={count} {text}" for text, count in alike)
    return ",".join(map(label, value.items() if isinstance(value, Mapping) else value))


def _entries(sources: Sources) -> list[dict[str, Any]]:
    is_one = isinstance(sources, str | Mapping) or not isinstance(sources, Iterable)
    listed: Any = [sources] if is_one else sources
    entries = [dict(each) if isinstance(each, Mapping) else {"problem": each} for each in listed]
    for entry in entries:
        if not isinstance(entry.get("problem"), Problem | str | os.PathLike):
            found = type(entry["problem"]).__name__ if "problem" in entry else first_few(entry)
            raise InputError(
                f"a job is a Problem, a path, or a dict with one under 'problem'; not {found}"
            )
    return entries


def _values(option: str, given: Iterable[Any]) -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"the sweep of {option} must be a list of values, not {given!r}")
    if not (values := list(itertools.islice(given, limits.JOBS.most + 1))):
        raise InputError(f"the sweep of {option} has no values")
    return values


def _combinations(values: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())]


class _Names:
    """Hands out names that are safe for files, and distinct even where case is ignored."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def take(self, wanted: str) -> str:
        stem = re.sub(r"[^\w.,=+@%-]+", "-", wanted).lstrip(".") or "job"
        if len(encoded := stem.encode()) > LONGEST_NAME:
            digest = hashlib.sha256(encoded).hexdigest()[:8]
            stem = f"{encoded[:LONGEST_NAME].decode(errors='ignore')}-{digest}"
        name = stem
        while name.casefold() in self._uses:
            self._uses[stem.casefold()] += 1
            name = f"{stem}-{self._uses[stem.casefold()]}"
        self._uses[name.casefold()] = 1
        return name

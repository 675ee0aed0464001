"""What the benchmarks print and save."""

from __future__ import annotations

import json
import os
import platform
import sys
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import fmean

from .runs import Result


def grouped(results: Iterable[Result], key: Callable[[Result], Hashable]) -> dict:
    groups = defaultdict(list)
    for result in results:
        groups[key(result)].append(result)
    return groups


def valid(results: Iterable[Result]) -> list[Result]:
    return [result for result in results if not result.fault]


def mean_gap(results: Iterable[Result]) -> float:
    """Infinite if any run has no valid plan."""
    return fmean(float("inf") if result.gap is None else result.gap for result in results)


def share(flags: Iterable[object]) -> str:
    flags = list(flags)
    return f"{sum(map(bool, flags))} of {len(flags)}" if flags else ""


def gap_cell(results: Iterable[Result], summary: Callable[[list[float]], float] = fmean) -> str:
    """Of the runs that have a valid plan and a reference."""
    gaps = [result.gap for result in results if result.gap is not None]
    return f"{summary(gaps):+.3f}%" if gaps else ""


def limit_cell(results: Iterable[Result]) -> str:
    limits = sorted({result.time_limit for result in results} - {None})
    ends = dict.fromkeys(limits[:1] + limits[-1:])
    return " to ".join(f"{limit:.3g}" for limit in ends) + " s" if limits else ""


def wasteful_cell(results: Iterable[Result]) -> str:
    """How many plans have more trips than their reference, where trips rank first."""
    return share(result.extra_trips > 0 for result in results if result.extra_trips is not None)


def verdict(is_met: bool, text: str) -> bool:
    print(f"{'met' if is_met else 'MISSED':6} {text}", flush=True)
    return is_met


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> str:
    """The first `labels` columns are text, and the others figures."""
    lines = [header, ["---"] * labels + ["--:"] * (len(header) - labels), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def save(path: Path, results: Iterable[Result]) -> None:
    record = {
        "command": " ".join(["python", *sys.orig_argv[1:]]),
        "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
        "results": list(map(asdict, results)),
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f"{path.name}.part")
    unfinished.write_text(json.dumps(record, indent=1) + "\n")
    unfinished.replace(path)


def load(path: Path) -> list[Result]:
    return [Result(**run) for run in json.loads(path.read_text())["results"]]

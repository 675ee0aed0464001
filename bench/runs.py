"""One solver's run on one case: measured, judged, printed and saved."""

from __future__ import annotations

import json
import multiprocessing
import os
import platform
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import fmean
from typing import Any

from .cases import Case, referee


@dataclass(frozen=True, kw_only=True)
class Result:
    case: str
    solver: str
    time_limit: float | None = None
    seed: int = 0
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    #: Why there is no valid plan.
    fault: str | None = None
    trips: int | None = None
    length: float | None = None
    #: The length's excess over the reference, in percent.
    gap: float | None = None
    extra_trips: int | None = None
    matched: bool = False
    proven: bool = False
    seconds_to_reference: float | None = None
    #: The peak of the whole process, if the run had its own.
    megabytes: float | None = None

    def __str__(self) -> str:
        words = [f"{self.case:22} {self.solver:10} {self.seconds:7.2f} s"]
        if self.fault:
            return f"{words[0]}  NO PLAN: {self.fault}"
        words.append(f"{self.trips:5} trips {self.length:13,.1f}")
        if self.gap is not None:
            words.append(f"{self.gap:+7.2f}%")
        if self.extra_trips:
            words.append(f"{self.extra_trips:+} trips")
        if self.megabytes is not None:
            words.append(f"{self.megabytes:.0f} MB")
        if self.seconds_to_reference is not None:
            words.append(f"reference after {self.seconds_to_reference:.3f} s")
        return "  ".join(words if self.matched else [*words, "*"])


def judged(case: Case, walk: Sequence[str], result: Result) -> Result:
    """`result` with the referee's word on `walk`."""
    try:
        trips, length = referee().judge(case.load(), list(walk))
    except ValueError as fault:
        return replace(result, fault=str(fault))
    result = replace(result, trips=trips, length=length, matched=case.is_matched_by(trips, length))
    if case.trips is None or case.length is None:
        return result
    extra_trips = trips - case.trips if case.objective == "recharges" else None
    if case.status == "optimal" and (extra_trips or 0, length) < (0, case.length - 1e-6):
        return replace(result, matched=False, fault=f"{length} is under a proven optimum")
    return replace(result, gap=100 * (length / case.length - 1), extra_trips=extra_trips)


def solve(
    case: Case,
    *,
    method: str = "search",
    time_limit: float | None = None,
    seed: int = 0,
    until_reference: bool = False,
    **options: Any,
) -> Result:
    import chargeroute as cr

    problem, result = (
        case.problem(),
        Result(case=case.name, solver=method, time_limit=time_limit, seed=seed),
    )
    service, reached = float(problem.service.sum()), []

    def is_done(best: cr.Progress) -> bool:
        if case.is_matched_by(best.recharges + 1, best.cost - service):
            reached.append(best.seconds)
        return bool(reached)

    began = time.process_time()
    try:
        plan = cr.solve(
            problem,
            method=method,
            objective=case.objective,
            time_limit=time_limit,
            seed=seed,
            on_progress=is_done if until_reference else None,
            **options,
        )
    except cr.Infeasible as error:
        return replace(result, fault=str(error))
    if plan.interrupted:
        raise KeyboardInterrupt
    result = replace(
        result,
        seconds=plan.solve_seconds,
        cpu_seconds=time.process_time() - began,
        proven=plan.status == "optimal",
        seconds_to_reference=min(reached, default=None),
        megabytes=peak_megabytes() if multiprocessing.parent_process() else None,
    )
    return judged(case, plan.routes[0].walk, result)


def peak_megabytes() -> float:
    # On Linux, getrusage would count the peak of the process that started this one.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


class ChildFailed(Exception):
    """A child process raised an error, crashed, or overran its time."""


def in_child(work: Callable[[], Any], timeout: float | None = None) -> Any:
    """The result of `work`, from a fresh process."""
    context = multiprocessing.get_context("spawn")
    answers, sender = context.Pipe(duplex=False)
    child = context.Process(target=_answer, args=(work, sender))
    child.start()
    sender.close()
    try:
        if not answers.poll(timeout):
            raise ChildFailed(f"no answer after {timeout:.0f} s")
        answer = answers.recv()
    except EOFError:
        child.join()
        raise ChildFailed(f"crashed with status {child.exitcode}") from None
    finally:
        child.kill()
        child.join()
    if isinstance(answer, ChildFailed):
        raise answer
    return answer


def _answer(work: Callable[[], Any], sender: Connection) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Peers log as they please.
    try:
        sender.send(work())
    except BaseException as error:  # A Rust panic is no Exception.
        sender.send(ChildFailed(f"{type(error).__name__}: {error}"))


def mean_gap(results: Iterable[Result]) -> float:
    """Infinite if any run has no valid plan."""
    return fmean(float("inf") if result.gap is None else result.gap for result in results)


def verdict(is_met: bool, text: str) -> bool:
    print(f"{'met' if is_met else 'MISSED':6} {text}", flush=True)
    return is_met


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def save(path: Path, results: dict[str, list[Result]]) -> None:
    record = {
        "command": " ".join(["python", *sys.orig_argv[1:]]),
        "machine": f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores",
        "results": {name: list(map(asdict, runs)) for name, runs in results.items()},
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(record, indent=1) + "\n")


def load(path: Path) -> dict[str, list[Result]]:
    saved = json.loads(path.read_text())["results"]
    return {name: [Result(**run) for run in runs] for name, runs in saved.items()}

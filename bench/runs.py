"""One solver's run on one case: measured and judged."""

from __future__ import annotations

import multiprocessing
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from .cases import RESULTS, Case
from .judge import Invalid, Score

#: Variables that cache bytecode, as pip would have done, even where that is switched off.
CACHED_BYTECODE = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(RESULTS / "bytecode")}

# The robots of a fleet case all leave one depot at once.
warnings.filterwarnings("ignore", "robots in the same place")


@dataclass(frozen=True, kw_only=True)
class Result:
    case: str
    solver: str
    time_limit: float | None = None
    seed: int = 0
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    #: For reading the case and making its problem, which `seconds` leaves out.
    setup_seconds: float = 0.0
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

    @property
    def score(self) -> Score | None:
        return None if self.fault else Score(self.trips, self.length)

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


def judged(case: Case, walks: Sequence[Any], result: Result) -> Result:
    """`result` with the judge's word on `walks`, of which each robot has one."""
    try:
        score, reference = case.instance().score(*walks), case.reference
    except Invalid as fault:
        return replace(result, fault=str(fault))
    result = replace(result, **score._asdict(), matched=case.is_matched_by(score))
    if reference is None:
        return result
    if case.standing == "proven" and case.is_beaten_by(score):
        return replace(result, matched=False, fault=f"{score.length} is under a proven optimum")
    return replace(
        result,
        gap=case.gap(score),
        extra_trips=score.trips - reference.trips if case.ranks_by_count else None,
    )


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

    began = time.perf_counter()
    problem = case.problem()
    result = Result(case=case.name, solver=method, time_limit=time_limit, seed=seed)
    result = replace(result, setup_seconds=time.perf_counter() - began)
    service, reached = float(problem.service.sum()), []

    def is_done(best: cr.Progress) -> bool:
        length = best.makespan if case.objective == "makespan" else best.cost - service
        if case.is_matched_by(Score(best.recharges + 1, length)):
            reached.append(best.seconds)
        return bool(reached)

    began, cpu_began = time.perf_counter(), time.process_time()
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
        return replace(result, fault=str(error), seconds=time.perf_counter() - began)
    if plan.interrupted:
        raise KeyboardInterrupt
    result = replace(
        result,
        seconds=plan.solve_seconds,
        cpu_seconds=time.process_time() - cpu_began,
        proven=plan.status == "optimal",
        seconds_to_reference=min(reached, default=None),
        megabytes=peak_megabytes() if multiprocessing.parent_process() else None,
    )
    return judged(case, case.walks(plan), result)


def timed_process(words: Sequence[object], **options: Any) -> tuple[float, float]:
    """The seconds that a command takes, by the clock and of processor time."""
    began, used = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(list(map(str, words)), check=True, stdout=subprocess.DEVNULL, **options)
    return time.perf_counter() - began, sum(os.times()[2:4]) - used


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

"""Feeding jobs to an executor. Files are read and written here, so workers need no disk."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Any

from ..base.errors import ChargerouteError, Infeasible, InputError
from ..plan import Plan
from ..problem import Problem
from ..solving.solve import solve
from .folder import Folder, fingerprint
from .job_result import JobResult
from .jobs import Job


class Solving:
    """One opaque call, since Dask rewrites the dicts, lists and text in a task's arguments."""

    def __init__(self, problem: Problem, options: Mapping[str, Any]) -> None:
        self.problem, self.options = problem, options

    def __call__(self) -> Plan | ChargerouteError:
        try:
            return solve(self.problem, **self.options)
        except ChargerouteError as error:
            return error  # Raised, it would be logged by the worker as a fault of its own.


def run_jobs(
    jobs: Sequence[Job], executor: Executor, folder: Folder | None, most_pending: int
) -> Generator[JobResult]:
    """Yield each job's result as it comes. Closing the iterator cancels the rest."""
    pending: dict[Future[Plan | ChargerouteError], tuple[Job, str]] = {}
    finished: SimpleQueue[Future[Plan | ChargerouteError]] = SimpleQueue()

    def conclude(job: Job, mark: str, outcome: Plan | Exception) -> JobResult:
        if folder:
            try:
                folder.keep(job, mark, outcome)
            except InputError as error:
                outcome = error
        return _result(job, outcome)

    def collect() -> JobResult:
        future = finished.get()
        return conclude(*pending.pop(future), _outcome(future))

    try:
        for job, problem in _with_problems(jobs):
            if isinstance(problem, Exception):
                yield conclude(job, "", problem)
                continue
            mark = fingerprint(problem, job) if folder else ""
            if folder and (earlier := folder.recall(job, mark)):
                yield _result(job, earlier, resumed=True)
                continue
            future = executor.submit(Solving(problem, job.solve_options))
            pending[future] = job, mark
            future.add_done_callback(finished.put)
            while len(pending) >= most_pending or not finished.empty():
                yield collect()
        while pending:
            yield collect()
    finally:
        for future in pending:
            future.cancel()


def _with_problems(jobs: Sequence[Job]) -> Iterator[tuple[Job, Problem | Exception]]:
    """Each problem is read when its turn comes, and once for all the ways that it is solved."""
    read_with = None
    for job in jobs:
        if job.problem_options is not read_with:
            read_with = job.problem_options
            try:
                problem: Problem | Exception = job.problem()
            except Exception as error:
                problem = error
        yield job, problem


def _outcome(future: Future[Plan | ChargerouteError]) -> Plan | Exception:
    if future.cancelled():
        return ChargerouteError("it was cancelled, or the cluster was lost")
    fault = future.exception()
    outcome = future.result() if fault is None else fault
    if isinstance(outcome, KeyboardInterrupt) or getattr(outcome, "interrupted", False):
        return ChargerouteError("its worker was interrupted")
    return outcome if isinstance(outcome, Plan | Exception) else RuntimeError(outcome)


def _result(job: Job, outcome: Plan | Exception, *, resumed: bool = False) -> JobResult:
    ending: dict[str, Any]
    if isinstance(outcome, Plan):
        ending = {"status": outcome.status, "plan": outcome}
    elif isinstance(outcome, ChargerouteError):
        status = "infeasible" if isinstance(outcome, Infeasible) else "error"
        ending = {"status": status, "reason": str(outcome)}
    else:
        ending = {"status": "error", "reason": f"{type(outcome).__name__}: {outcome}"}
    swept = dict(job.swept)
    return JobResult(name=job.name, source=job.source_name, swept=swept, resumed=resumed, **ending)

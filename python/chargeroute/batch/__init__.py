"""Many problems at once, on local cores or on any executor.

It imports `reading`, `solving` and below.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from typing import Any

from ..base.errors import InputError
from ..base.files import PathLike
from ..base.units import parse_whole
from .folder import Folder
from .job_result import JobResult
from .jobs import Job, Sources, list_jobs
from .results import Batch
from .running import run_jobs
from .workers import LocalWorkers, usable_cores

__all__ = ["Batch", "JobResult", "solve_many"]

#: An executor does not tell its size. This many jobs keep a large cluster busy.
MOST_PENDING = 4096


def solve_many(
    problems: Sources,
    *,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    output: PathLike | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    on_result: Callable[[JobResult, int, int], object] | None = None,
    **options: Any,
) -> Batch:
    """Solve each of `problems` with each combination of the values in `sweep`.

    A problem is a `Problem`, a path, or a dict with one of those under "problem", and perhaps a
    "name" and options of its own. `options` and the keys of `sweep` are those of `solve`, and of
    `read` or `Problem.replace`. A job that fails is a result with a reason, and stops no other.

    Jobs run in `workers` local processes, as many as the cores allow by default, or on `executor`,
    which may also be a Dask client. Each plan is written to the folder `output` as it finishes,
    and jobs that are there already, unchanged, are skipped. `on_result(result, done, total)` hears
    of each job.
    """
    if not isinstance(sweep, Mapping | None):
        raise InputError(f"sweep must map options to lists of values, not {sweep!r}")
    workers = None if workers is None else parse_whole(workers, "workers", 1)
    if executor is not None and workers is not None:
        raise InputError("workers counts local processes, so it does not go with an executor")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be an Executor or a Dask client, not {executor!r}")
    jobs = list_jobs(problems, sweep or {}, options)
    folder = None if output is None else Folder(output)
    results: dict[str, JobResult] = {}
    with ExitStack() as stack:
        most_pending = MOST_PENDING
        if executor is None:
            count = max(1, min(workers or usable_cores() // _most_threads(jobs), len(jobs)))
            executor, most_pending = stack.enter_context(LocalWorkers(count)), 2 * count
        elif hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        for result in stack.enter_context(closing(run_jobs(jobs, executor, folder, most_pending))):
            results[result.name] = result
            if on_result:
                on_result(result, len(results), len(jobs))
    return Batch(results[job.name] for job in jobs)


def _most_threads(jobs: list[Job]) -> int:
    threads = (job.solve_options["threads"] for job in jobs)
    return max([1, *(count for count in threads if isinstance(count, int))])

from collections.abc import Callable, Sequence

from .job import Job, _Routes
from .model import Instance

def search(
    instance: Instance,
    objective: str,
    *,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
    initial: Sequence[Sequence[Sequence[int]]],
    on_progress: Callable[[float, float, int], bool] | None,
    parameters: dict[str, float] = ...,
) -> tuple[list[list[int]] | None, bool]:
    """Return the best walks found, one for each robot, and whether Ctrl-C ended the run.

    `initial` holds plans to start from, each as a walk for each robot. They may be partial or
    invalid. `on_progress(cost, makespan, recharges)` returns True to stop.
    """

def search_job(
    job: Job,
    objective: str,
    *,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
    initial: Sequence[Sequence[Sequence[int]]],
    on_progress: Callable[[float, float, int], bool] | None,
    may_skip: bool = False,
    parameters: dict[str, float] = ...,
) -> tuple[_Routes | None, bool]:
    """The same for the wider model. With `may_skip` it serves as many tasks as it can."""

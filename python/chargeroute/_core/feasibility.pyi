from collections.abc import Sequence

from .job import Job, _Routes
from .model import Instance

def plan_exists(instance: Instance, time_limit: float | None = None) -> bool | None:
    """Return None where neither a plan nor a proof that there is none was found."""

def any_plan(instance: Instance) -> list[list[int]] | None:
    """Return a valid walk for each robot, however poor, whenever `plan_exists` is True."""

def shortfall(
    instance: Instance, time_limit: float | None = None
) -> tuple[list[int], list[int], list[int], bool]:
    """Return what stands in the way of a plan.

    That is: the robots that cannot get to their end; the tasks missing from the fullest plan
    found; the depots usable in that plan; and whether ways through other tasks might yet do.
    """

def least_battery(instance: Instance, time_limit: float | None = None) -> float | None:
    """Return the least battery for which a plan is found, given that this one is too small."""

def nearest_depots(
    instance: Instance, places: Sequence[int], depots: Sequence[int]
) -> list[tuple[int, float, int, float]]:
    """For each place, return the depot and time of the quickest leg to it, then from it."""

def depot_islands(instance: Instance) -> list[list[int]]:
    """Return the sets of depots within which hops lead from any to any other."""

def fewest_hops(instance: Instance, sources: Sequence[int]) -> list[int | None]:
    """For each depot, return the fewest hops that lead to it from any of `sources`."""

def insert_depots(
    instance: Instance, order: Sequence[int], objective: str
) -> list[list[int]] | None:
    """Return the best walk on which the one robot serves `order`, in a list."""

def keep_order(
    instance: Instance, objective: str, *, time_limit: float | None, threads: int | None
) -> tuple[list[list[int]] | None, bool, bool]:
    """Return walks on which each robot serves the next stretch of the tasks, if there are any.

    With them comes whether they are proven best, or proven not to exist, and whether Ctrl-C came.
    """

def keep_job_order(
    job: Job, objective: str, *, time_limit: float | None, threads: int | None
) -> tuple[_Routes | None, bool, bool]:
    """The same as `keep_order` in the wider model. Under the objective value it may skip tasks."""

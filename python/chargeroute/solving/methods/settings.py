"""What every method is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from ...plan.course import Decisions
from ...plan.plan import BASIC_OBJECTIVES
from ...plan.routing import CoreRoutes, from_core
from ...problem import Problem

Walks = Sequence[Sequence[int]]


class Report(Protocol):
    """Takes the best plan's figures so far, and returns True to stop the run."""

    def __call__(
        self,
        cost: float,
        makespan: float,
        recharges: int,
        lower_bound: float | None = None,
        cost_bound: float | None = None,
        /,
    ) -> bool: ...


@dataclass(frozen=True, kw_only=True)
class Settings:
    objective: str = "time"
    #: The seconds left for the method itself.
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    #: None means all cores.
    threads: int | None = None
    #: Algorithm 3's b, and its largest k. None means that all are tried.
    bundle: int | None = None
    max_trees: int | None = None
    #: A walk for each robot to start from. They may be partial or invalid.
    initial: Walks | None = None
    on_progress: Report | None = None
    #: Whether a `Job` may be solved with tasks left out, as few as can be.
    may_skip: bool = False

    def fit_instance(self, problem: Problem) -> bool:
        """Whether the core's `Instance` says all that matters. If not, its `Job` does."""
        return problem.is_plain and self.objective in BASIC_OBJECTIVES


@dataclass(frozen=True)
class Outcome:
    #: A walk of places for each robot, or None if no plan was found.
    walks: Walks | None
    interrupted: bool = False
    lower_bound: float | None = None
    #: Every term of the objective is proven best; or, without walks, no plan exists.
    proven: bool = False
    #: For each walk, if they were found for a `Job`.
    decisions: Sequence[Decisions] | None = None

    @classmethod
    def of_job(
        cls, problem: Problem, routes: CoreRoutes | None, interrupted: bool, *, proven: bool = False
    ) -> Outcome:
        if routes is None:
            return cls(None, interrupted, proven=proven)
        walks, decisions = from_core(problem, routes)
        return cls([walk.tolist() for walk in walks], interrupted, None, proven, decisions)

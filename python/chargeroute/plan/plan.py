"""A plan: a route for each robot."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from ..base.arrays import Places
from ..base.errors import InputError, InvalidPlan, counted, first_few
from ..base.files import PathLike, as_path, write_whole
from ..base.frozen import Frozen
from ..problem import Problem
from .route import Route, Trip

OBJECTIVES = ("time", "recharges", "makespan")


def require_objective(objective: str) -> None:
    if objective not in OBJECTIVES:
        raise InputError(f"objective must be time, recharges or makespan, not {objective!r}")


class Plan(Frozen):
    """What `solve` returns. `Plan(problem, walks)` wraps walks of your own, for `check`."""

    problem: Problem
    routes: tuple[Route, ...]
    objective: str = "time"
    #: "optimal" only when every term of the objective is proven, and otherwise "feasible".
    status: str = "feasible"
    #: No plan does better than this on the objective's first term.
    lower_bound: float | None = None
    method: str | None = None
    solve_seconds: float = 0.0
    #: Whether Ctrl-C ended the solve.
    interrupted: bool = False
    _skipped: Mapping[str, str] = MappingProxyType({})
    #: What the plan's file said of it, for `check` to hold against the walks.
    _claims: Mapping[str, Any] | None = None

    def __init__(self, problem: Problem, walks: Iterable[Iterable[Hashable]]) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"Plan takes a Problem, not {type(problem).__name__}")
        walks = list(walks)
        if any(isinstance(walk, str) or not isinstance(walk, Iterable) for walk in walks):
            raise InputError("walks must hold a list of ids for each robot")
        named = [list(map(str, walk)) for walk in walks]
        if unknown := [name for walk in named for name in walk if name not in problem.place_of]:
            raise InvalidPlan([f"it visits unknown ids: {first_few(unknown)}"])
        self._set_routes(problem, [[problem.place_of[name] for name in walk] for walk in named])

    def _set_routes(
        self, problem: Problem, walks: Sequence[Sequence[int] | Places], **notes: Any
    ) -> None:
        if len(walks) != len(problem.fleet):
            routes, robots = counted(len(walks), "route"), counted(len(problem.fleet), "robot")
            raise InvalidPlan([f"it has {routes} for {robots}"])
        if not all(map(len, walks)):
            raise InvalidPlan(["a walk is empty, without even the robot's start"])
        arrays = [np.array(walk, dtype=np.int64) for walk in walks]
        routes_ = tuple(Route(problem, robot, places) for robot, places in enumerate(arrays))
        self._set(problem=problem, routes=routes_, **notes)

    @classmethod
    def from_places(
        cls, problem: Problem, walks: Sequence[Sequence[int] | Places], **notes: Any
    ) -> Plan:
        """From the core's walks. `notes` are attributes such as `objective` and `status`."""
        plan = cls.__new__(cls)
        plan._set_routes(problem, walks, **notes)
        return plan

    @property
    def skipped(self) -> Mapping[str, str]:
        """The tasks left out as unreachable, each with its reason."""
        return MappingProxyType(self._skipped)

    @property
    def trips(self) -> tuple[Trip, ...]:
        """Every robot's trips, robot by robot."""
        return tuple(trip for route in self.routes for trip in route.trips)

    @property
    def cost(self) -> float:
        """Travel, service, launches, recharging and fees, summed over the robots."""
        return sum(route.cost for route in self.routes)

    @property
    def travel(self) -> float:
        """Time on the move alone."""
        return sum(route.travel for route in self.routes)

    @property
    def distance(self) -> float | None:
        """Metres over the ground, where the problem has units."""
        distances = [route.distance for route in self.routes]
        return None if None in distances else sum(filter(None, distances), 0.0)

    @property
    def makespan(self) -> float:
        """When the last robot is done."""
        return max(route.duration for route in self.routes)

    @property
    def recharges(self) -> int:
        return sum(route.recharges for route in self.routes)

    @property
    def value(self) -> float:
        """The objective's first term, which `lower_bound` bounds."""
        return float(getattr(self, "cost" if self.objective == "time" else self.objective))

    def to_json(self) -> str:
        from .file import plan_to_json

        return plan_to_json(self)

    @classmethod
    def load(cls, path: PathLike) -> Plan:
        """Read a plan file. It holds its problem too."""
        from .file import load_plan

        return load_plan(path)

    def save(self, path: PathLike, **options: Any) -> list[Path]:
        """Write the plan in the format that the extension names, and return the files written."""
        if as_path(path).suffix.lower() == ".json" and not options:
            write_whole(path, self.to_json())
            return [Path(path)]
        from .. import writing

        return writing.save(self, path, **options)

    def plot(self, ax: Any = None) -> Any:
        """Draw the plan with matplotlib, on `ax` if given."""
        from .. import view

        return view.plot(self, ax=ax)

    def _repr_html_(self) -> str | None:
        from .. import view

        return view.notebook(self)

    def __str__(self) -> str:
        from .summary import summary

        return summary(self)

    def __repr__(self) -> str:
        return (
            f"<Plan: {self.status}, cost {self.problem.show(self.cost)}, "
            f"{counted(self.recharges, 'recharge')}>"
        )

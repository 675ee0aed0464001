"""A plan: a route for each robot."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from ..base.arrays import Places
from ..base.errors import InputError, counted
from ..base.files import PathLike, Stream, as_path, write_whole
from ..base.frozen import Frozen
from ..problem import Problem
from ..problem.job import wholes_of
from .course import Decisions
from .route import Route, Trip
from .routing import numbered, routed

#: Each objective, and the attribute of a plan that is its first term.
FIRST_TERMS = {
    "time": "cost",
    "recharges": "recharges",
    "makespan": "makespan",
    "travel": "travel",
    "robots": "robots_used",
    "value": "value_served",
}
OBJECTIVES = tuple(FIRST_TERMS)
#: Those of the first release, which the core's `Instance` and version 1 of the plan file know.
BASIC_OBJECTIVES = OBJECTIVES[:3]


def require_objective(objective: str) -> None:
    if objective not in OBJECTIVES:
        *others, last = OBJECTIVES
        raise InputError(f"objective must be {', '.join(others)} or {last}, not {objective!r}")


class Plan(Frozen):
    """What `solve` returns. `Plan(problem, walks)` wraps walks of your own, for `check`.

    What such walks leave open is chosen for them: the way that each pass is flown, how much is
    charged, and when to leave each depot.
    """

    #: What was solved.
    problem: Problem
    #: One for each robot, in the problem's order.
    routes: tuple[Route, ...]
    #: What the plan was chosen for.
    objective: str = "time"
    #: "optimal" only when every term of the objective is proven, and otherwise "feasible".
    status: str = "feasible"
    #: No plan does better than this on the objective's first term.
    lower_bound: float | None = None
    #: The method that found it, if `solve` did.
    method: str | None = None
    #: How long the solve took, without reading and writing.
    solve_seconds: float = 0.0
    #: Whether Ctrl-C ended the solve.
    interrupted: bool = False
    _skipped: Mapping[str, str] = MappingProxyType({})
    #: What earlier replans were told: the ids that are "done", "dropped", "closed" and "blocked".
    _earlier: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    #: What the plan's file said of it, for `check` to hold against the walks.
    _claims: Mapping[str, Any] | None = None

    def __init__(self, problem: Problem, walks: Iterable[Iterable[Hashable]]) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"Plan takes a Problem, not {type(problem).__name__}")
        walks = list(walks)
        if any(isinstance(walk, str) or not isinstance(walk, Iterable) for walk in walks):
            raise InputError("walks must hold a list of ids for each robot")
        self._set(**routed(problem, numbered(problem, walks)))

    @classmethod
    def from_places(
        cls,
        problem: Problem,
        walks: Sequence[Sequence[int] | Places],
        decisions: Sequence[Decisions] | None = None,
        **notes: Any,
    ) -> Plan:
        """From walks of place numbers. `notes` are attributes such as `objective` and `status`."""
        plan = cls.__new__(cls)
        plan._set(**routed(problem, walks, decisions), **notes)
        return plan

    @property
    def skipped(self) -> Mapping[str, str]:
        """The tasks left out, each with its reason."""
        return MappingProxyType(self._skipped)

    @property
    def trips(self) -> tuple[Trip, ...]:
        """Every robot's trips, robot by robot."""
        return tuple(trip for route in self.routes for trip in route.trips)

    @property
    def cost(self) -> float:
        """Travel, service, launches, waiting, recharging and fees, summed over the robots."""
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
        """The stops on a depot between two trips, summed over the robots."""
        return sum(route.recharges for route in self.routes)

    @property
    def energy(self) -> float:
        """What the routes take from the batteries, in the unit of `problem.battery`."""
        return sum(route.energy for route in self.routes)

    @property
    def robots_used(self) -> int:
        """The robots that do not just stay at home."""
        return sum(len(route.places) > 1 for route in self.routes)

    @property
    def value_served(self) -> float:
        """The value of the tasks that are served. A line or an area counts only if it is whole."""
        problem = self.problem
        is_missed = np.ones(len(problem.ids), bool)
        for route in self.routes:
            is_missed[route.places] = False
        wholes = wholes_of(problem)
        is_lost = np.isin(wholes, wholes[is_missed[: len(wholes)]])
        return float(problem.value[~is_lost].sum())

    @property
    def value(self) -> float:
        """The objective's first term, which `lower_bound` bounds."""
        return float(getattr(self, FIRST_TERMS[self.objective]))

    def to_json(self) -> str:
        """The text of the plan file, which holds the problem too."""
        from .file import plan_to_json

        return plan_to_json(self)

    @classmethod
    def from_json(cls, text: str | bytes) -> Plan:
        """The plan that `to_json` gave this text for."""
        from ..base.input.text import held
        from .file import load_plan

        if not isinstance(text, str | bytes):
            raise InputError(f"from_json takes the text of a plan, not {type(text).__name__}")
        data = text.encode(errors="backslashreplace") if isinstance(text, str) else text
        return load_plan(held("the JSON", data))

    def to_frame(self) -> Any:
        """The timeline as a pandas data frame, with a row for each stop."""
        from ..writing import objects

        return objects.frame(self)

    def to_geojson(self) -> dict[str, Any]:
        """The trips, passes and places as a GeoJSON feature collection."""
        from ..writing import objects

        return objects.geojson(self)

    @classmethod
    def load(cls, path: PathLike | Stream) -> Plan:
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

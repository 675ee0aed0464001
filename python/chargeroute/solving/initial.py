"""What a search starts from, if the user has a plan or an order already."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from ..base.errors import InputError, first_few
from ..base.ids import as_ids
from ..plan import Plan
from ..problem import Problem
from ..problem.job import most_robots
from .methods.settings import Walks


def initial_walks(initial: Plan | Iterable[Hashable], whole: Problem, problem: Problem) -> Walks:
    """A plan may be for another problem, whose other ids are passed over. An order may not."""
    place_of, robots = problem.place_of, most_robots(problem)
    if isinstance(initial, Plan):
        walks = [list(route.walk) for route in initial.routes]
        if problem.passes:
            place_of = {**place_of, **_far_ends(initial, problem)}
    else:
        walks = [as_ids(initial, "initial")]
        if unknown := [name for name in walks[0] if name not in whole.place_of]:
            raise InputError(f"initial has unknown ids: {first_few(unknown)}")
    places = [[place_of[name] for name in walk if name in place_of] for walk in walks]
    return places[:robots] + [[] for _ in range(robots - len(places))]


def _far_ends(plan: Plan, problem: Problem) -> dict[str, int]:
    """The core's place for each pass that the plan flies backwards."""
    names = [plan.problem.ids[at] for route in plan.routes for at in route.places[route.backward]]
    tasks = {name: problem.place_of.get(name, len(problem.tasks)) for name in names}
    return {name: int(problem.far_end[at]) for name, at in tasks.items() if at < len(problem.tasks)}

"""Runs of the algorithms that keep each step."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from .. import _core
from ..base.errors import InputError
from ..base.limits import MOST_THREADS
from ..base.units import parse_whole
from ..plan import Plan
from ..plan.check import check
from ..plan.plan import require_objective
from ..problem import Problem
from ..solving.paper.best import best_plan
from ..solving.paper.bundles import Heuristic, Tasks
from ..solving.paper.improvements import AS_PRINTED, IMPROVED, Improvements
from ..solving.paper.scope import island_to_study, named
from ..solving.paper.walk import approximate
from .traces import (
    Algorithm2Trace,
    Algorithm3Trace,
    Bundle,
    Cover,
    Edge,
    Forest,
    GroupTour,
    Partition,
)


def algorithm2(problem: Problem, *, improvements: Improvements = AS_PRINTED) -> Algorithm2Trace:
    """Run Algorithms 1 and 2 as printed, or with some `improvements`."""
    island = island_to_study(problem)
    paths, segments, groups, order, walk = approximate(island, _required(improvements))
    cover = Cover(
        _problem=problem,
        paths=tuple(tuple(named(problem, some)) for some in paths),
        segments=tuple(named(problem, segments)),
    )
    tour = GroupTour(
        _problem=problem,
        groups=tuple(tuple(named(problem, group)) for group in groups.members()),
        trees=tuple(_edges(problem, tree) for tree in groups.trees()),
        hops=tuple(map(tuple, groups.direct_hops())),
        closure=tuple(map(tuple, groups.hops())),
        order=tuple(order),
    )
    method = {AS_PRINTED: "algorithm2", IMPROVED: "approx"}.get(improvements)
    plan = _plan(problem, "time", method, [walk])
    return Algorithm2Trace(partition=_partition(problem, island), cover=cover, tour=tour, plan=plan)


def algorithm3(
    problem: Problem,
    *,
    bundle: int | None = None,
    max_trees: int | None = None,
    objective: str = "time",
    threads: int | None = None,
    improvements: Improvements = AS_PRINTED,
) -> Algorithm3Trace:
    """Run Algorithm 3 as printed, or with some `improvements`. Other keywords are `solve`'s."""
    require_objective(objective)
    bundle = None if bundle is None else parse_whole(bundle, "bundle", 1)
    max_trees = None if max_trees is None else parse_whole(max_trees, "max_trees", 1)
    threads = None if threads is None else parse_whole(threads, "threads", 1, MOST_THREADS)
    island = island_to_study(problem, threads)
    heuristic = Heuristic(island, _required(improvements), objective, max_trees)
    walks = heuristic.run(bundle)
    if heuristic.interrupted:
        raise KeyboardInterrupt

    def traced(b: int, j: int, tasks: Tasks) -> Bundle:
        choice = heuristic.choices[tasks]
        assert choice is not None
        return Bundle(
            classes=tuple(range(len(heuristic.classes))[j : j + b]),
            tasks=named(problem, [tasks])[0],
            counts=choice.counts,
            k=choice.k,
            _forest=partial(_forest, problem, improvements, objective, tasks),
        )

    method = {AS_PRINTED: "algorithm3", IMPROVED: "heuristic"}.get(improvements)
    plan = partial(_plan, problem, objective, method)
    return Algorithm3Trace(
        partition=_partition(problem, island),
        bundles={
            b: tuple(traced(b, j, tasks) for j, tasks in bundles.items())
            for b, bundles in heuristic.bundles.items()
        },
        plans={b: plan([walk.walk()]) for b, walk in heuristic.walks.items()},
        plan=plan(walks),
    )


def _partition(problem: Problem, island: _core.Island) -> Partition:
    battery, farthest, slack, classes = island.partition()
    return Partition(
        _problem=problem,
        battery=battery,
        farthest=farthest,
        slack=slack,
        t=len(classes) - 1,
        classes=tuple(named(problem, [tasks for tasks, _ in classes])),
    )


def _forest(problem: Problem, on: Improvements, objective: str, tasks: Tasks, k: int) -> Forest:
    """Made on demand, as the forests of every k together are quadratic in size."""
    heuristic = Heuristic(island_to_study(problem, 1), on, objective)
    forests = heuristic.planner.forests(tasks)
    tours = [heuristic.tour(tree) for tree in heuristic.trees(forests, k)]
    served = [heuristic.insert_depots(tour) for tour in tours]
    pieces = [piece for one in served for piece in one.pieces()]
    inserted = [place for piece in pieces for place in piece[1:-1] if place >= len(problem.tasks)]
    return Forest(
        _problem=problem,
        k=k,
        edges=_edges(problem, forests.edges()[: len(tasks) - k]),
        tours=tuple(named(problem, tours)),
        segments=tuple(named(problem, pieces)),
        inserted=named(problem, [inserted])[0],
        count=sum(one.trips for one in served),
    )


def _edges(problem: Problem, edges: Iterable[Iterable[int]]) -> tuple[Edge, ...]:
    return tuple((a, b) for a, b in named(problem, edges))


def _plan(
    problem: Problem, objective: str, method: str | None, walks: list[list[int] | None]
) -> Plan:
    plan = best_plan(problem, objective, walks)
    assert plan is not None, "hops join an island's depots"
    check(plan)
    return plan._with(method=method)


def _required(improvements: Improvements) -> Improvements:
    if not isinstance(improvements, Improvements):
        raise InputError(
            f"improvements must be such as paper.Improvements(two_opt=True), not {improvements!r}"
        )
    return improvements

"""A problem in the terms of the core's `Job`, which holds every rule of the wider model."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from ..base import limits
from ..base.arrays import Floats, Places

#: A `Problem`, which imports this module.
_Problem = Any
#: Costly to work out, and the same for any number of robots that are alike.
_SHARED = ("ground", "movements", "place_of", "far_end")


def most_robots(problem: _Problem) -> int:
    """How many robots a solver may use."""
    if problem.any_robots:
        return max(min(len(problem.tasks), limits.ROBOTS.most), 1)
    return len(problem.fleet)


def with_robots(problem: _Problem, count: int) -> _Problem:
    """A problem of `robots="any"`, with this many of them."""
    if count == len(problem.fleet):
        return problem
    limits.ROBOTS.enforce(count)
    alike = problem._with_alike(count)
    alike._set(**{name: vars(problem)[name] for name in _SHARED if name in vars(problem)})
    return alike


def wholes_of(problem: _Problem) -> Places:
    """A number for each task. The passes of one line or area share theirs."""
    wholes = np.arange(len(problem.tasks))
    if passes := problem.passes:
        _, firsts, among = np.unique(passes.feature, return_index=True, return_inverse=True)
        wholes[passes.tasks] = passes.tasks[firsts[among]]
    return wholes


def may_serve(problem: _Problem, has: frozenset[str]) -> Any:
    """For each task, whether a robot that has these things meets its `needs`."""
    return np.fromiter(map(has.issuperset, problem.needs), bool, len(problem.tasks))


def job_of(problem: _Problem, robots: int) -> _core.Job:
    problem.require_depots()
    kinds = [_kind(problem, number) for number in range(len(problem.kinds))]
    if problem.any_robots:
        problem = with_robots(problem, robots)
    depots = zip(
        problem.recharges.tolist(),
        (problem.refills & problem.has_loads).tolist(),
        problem.recharge_time.tolist(),
        problem.recharge_rate.tolist(),
        [list(curve or ()) for curve in problem.charge_curve],
        problem.refill_time.tolist(),
        problem.fee.tolist(),
        problem.plugs.tolist(),
        strict=True,
    )
    starts, ends, charges = zip(*problem.fleet, strict=True)
    fleet = zip(
        starts, ends, charges, problem.kind_of, problem.load_used, problem.busy_until, strict=True
    )
    return _core.Job(
        kinds,
        far_ends=problem.passes.tasks if problem.passes else np.empty(0, np.int64),
        load=problem.load,
        value=problem.value,
        earliest=problem.earliest,
        latest=problem.latest,
        feature=wholes_of(problem),
        depots=list(depots),
        robots=list(fleet),
        shift=problem.shift,
        max_recharges=problem.max_recharges,
        partial=problem.partial,
        charge_to=problem.charge_to,
        spares=problem.any_robots,
    )


def _kind(problem: _Problem, number: int) -> _core.Kind:
    kind, movement = problem.kinds[number], problem.movements[number]
    return _core.Kind(
        movement.travel,
        energy=movement.energy,
        draw=kind.draw,
        battery=kind.battery,
        reserve=kind.reserve,
        capacity=kind.capacity,
        launch_time=kind.launch,
        launch_energy=kind.launch * kind.launch_draw,
        waiting_draw=kind.hover_draw,
        work=work_of(problem, number),
    )


def work_of(problem: _Problem, number: int) -> Floats:
    """For each place of the ground: the work's time, the part of it on the move, and its energy.

    The time is infinite where the kind of this number may not do the work, or not from that end.
    """
    kind, tasks = problem.kinds[number], len(problem.tasks)
    work = np.zeros((len(problem.ground), 3))
    work[:tasks, 0] = np.where(may_serve(problem, kind.has), problem.service, np.inf)
    work[:tasks, 2] = problem.service * kind.hover_draw
    if passes := problem.passes:
        far_ends = problem.far_end[passes.tasks]
        work[far_ends] = work[passes.tasks]
        work[far_ends[passes.oneway], 0] = np.inf
        backwards = [path[::-1] for path in passes.paths]
        for entries, paths in ((passes.tasks, passes.paths), (far_ends, backwards)):
            times, energies = problem.movements[number].along(paths, passes.tasks)
            work[entries] += np.column_stack([times, times, energies])
    work[np.isinf(work[:, 0]), 1:] = 0
    return work

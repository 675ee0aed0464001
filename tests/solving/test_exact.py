"""The method `exact` against brute force, with and without a plan to start from."""

import _thread
import math
import sys

import numpy as np
import pytest
from brute_force import agrees, optimum, random_case, rank_of

import chargeroute as cr
from chargeroute.solving.methods.exact.clock import Clock

pytest.importorskip("highspy")
pytest.importorskip("scipy")

from chargeroute.solving.methods.exact import proof


def proven_from_nothing(problem, objective):
    """The rank that the proof alone finds, and every bound that it passed on the way."""
    state, bounds = proof.Proof(problem, objective), []
    clock = Clock(None, bool)
    clock.left = lambda: bounds.append(state.bounds()) or math.inf
    state.complete(clock)
    assert state.is_complete
    if state.best is None:
        return None, []
    plan = state.best[0]
    cr.check(plan)
    return (plan.cost,) if objective == "time" else (plan.recharges, plan.cost), bounds


@pytest.mark.parametrize("tasks_a_trip", [0, 100], ids=["arcs first", "trips"])
@pytest.mark.parametrize("objective", ["time", "recharges"])
def test_the_proof_alone_finds_the_optimum(objective, tasks_a_trip, monkeypatch):
    monkeypatch.setattr(proof, "MOST_TASKS_A_TRIP", tasks_a_trip)
    compared = 0
    for seed in range(1000 * tasks_a_trip, 1000 * tasks_a_trip + 40):
        case = random_case(seed, robots=1, tasks=1 + seed % 6)
        best = optimum(case, objective)
        rank, bounds = proven_from_nothing(case.problem(), objective)
        assert agrees(rank, best), seed
        for found in bounds:
            for bound, term in zip(found, best, strict=False):
                if bound:
                    assert bound <= term * (1 + 1e-9), seed
                    compared += 1
    assert compared > 40


@pytest.mark.parametrize("objective", ["time", "recharges"])
def test_exact_equals_brute_force(objective):
    proven = 0
    for seed in range(500, 580):
        case = random_case(seed, robots=1)
        options = {"method": "exact", "objective": objective, "iterations": 0, "threads": 1}
        if best := optimum(case, objective):
            plan = cr.solve(case.problem(), **options)
            assert agrees(rank_of(plan), best), seed
            assert (plan.status, plan.lower_bound) == ("optimal", rank_of(plan)[0]), seed
            proven += 1
        else:
            with pytest.raises(cr.Infeasible):
                cr.solve(case.problem(), **options)
    assert 40 < proven < 80


def test_one_hop_is_repeated_as_often_as_it_takes():
    # Each task leads from "b" to "a", so that every one of them needs the hop back.
    tasks = 6
    times = np.full((tasks + 2, tasks + 2), np.inf)
    times[tasks, tasks + 1] = 10
    times[tasks + 1, :tasks] = times[:tasks, tasks] = 5
    problem = cr.Problem.from_matrix(times, ["a", "b"], ids=[*range(tasks), "a", "b"], battery=10)
    assert proven_from_nothing(problem, "time")[0] == (20 * tasks,)


def test_tasks_in_one_spot_do_not_trap_the_pricing(monkeypatch):
    monkeypatch.setattr(proof, "MOST_TASKS_A_TRIP", 100)
    tasks = [(10, 0)] * 11 + [(0, 10)] * 2 + [(-10, 0)]
    problem = cr.Problem.from_coordinates(tasks, [(0, 0)], battery=35)
    assert agrees(proven_from_nothing(problem, "time")[0], (40 + math.sqrt(200),))


@pytest.mark.parametrize("scale", [1e-9, 1, 1e7])
def test_the_unit_of_time_makes_no_difference(scale):
    times = np.random.default_rng(5).integers(10, 99, (9, 9))
    plain, scaled = (
        proven_from_nothing(cr.Problem.from_matrix(times * s, [0, 1], battery=130 * s), "time")[0]
        for s in (1, scale)
    )
    assert scaled[0] / scale == pytest.approx(plain[0], rel=1e-12)


@pytest.fixture
def hard():
    points = np.random.default_rng(0).integers(0, 1000, (90, 2))
    depots = [(300, 300), (700, 400), (450, 700)]
    return cr.Problem.from_coordinates(points, depots, battery=1400, rounding="nearest")


def solve_briefly(problem, **options):
    return cr.solve(problem, method="exact", iterations=500, threads=1, **options)


def test_the_time_limit_leaves_a_plan_and_a_bound(hard):
    plan = solve_briefly(hard, time_limit=0.5)
    assert plan.status == "feasible"
    assert not plan.interrupted
    assert 0.5 * plan.cost < plan.lower_bound < plan.cost


def test_progress_shows_a_rising_bound_and_can_stop_the_run(hard):
    bounds = []

    def watch(progress):
        bounds.extend([progress.lower_bound] if progress.lower_bound else [])
        return len(set(bounds)) > 1

    plan = solve_briefly(hard, on_progress=watch)
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] <= plan.lower_bound < plan.cost


def test_ctrl_c_leaves_a_plan_and_a_bound(hard):
    plan = solve_briefly(
        hard, on_progress=lambda best: best.lower_bound and _thread.interrupt_main()
    )
    assert (plan.interrupted, plan.status) == (True, "feasible")
    assert 0 < plan.lower_bound < plan.cost


def test_what_it_cannot_take_is_named(hard):
    with pytest.raises(cr.InputError, match=r"robots .*: use the method 'search'"):
        cr.solve(hard.replace(robots=2), method="exact")
    with pytest.raises(cr.InputError, match="makespan"):
        cr.solve(hard, method="exact", objective="makespan")
    large = cr.Problem.from_coordinates(np.zeros((600, 2)), [(0, 0)], battery=1)
    with pytest.raises(cr.InputError, match="601 tasks and depots"):
        cr.solve(large, method="exact")


def test_a_missing_solver_names_the_extra(hard, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(cr.InputError, match=r"chargeroute\[exact\]"):
        cr.solve(hard, method="exact")

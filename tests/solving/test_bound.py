"""The quick bound never exceeds the optimum, and is worth having."""

import math

import numpy as np
import pytest
from brute_force import OBJECTIVES, optimum, random_case

import chargeroute as cr
from chargeroute import _core
from chargeroute.solving.bound import lower_bound

TERMS = {"time": 0, "makespan": 1, "recharges": 2}


def least(problem, objective="time", seconds=0.01):
    found = _core.lower_bound(problem.instance, objective, seconds=seconds, by_clock=False)
    return found and found[TERMS[objective]]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_no_bound_exceeds_the_optimum(objective):
    shares = []
    for seed in range(40 if objective == "makespan" else 120):
        case = random_case(seed)
        if best := optimum(case, objective):
            bound = least(case.problem(), objective)
            assert 0 <= bound <= best[0] * (1 + 1e-12), seed
            shares += [bound / best[0]] if best[0] else []
    assert len(shares) > 15
    assert np.mean(shares) > (0.5 if objective == "recharges" else 0.75)


def scattered(seed, tasks, depots, side, **options):
    points = np.random.default_rng(seed).uniform(0, side, (tasks + depots, 2))
    return cr.Problem.from_coordinates(points[:tasks], points[tasks:], **options)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"rounding": "nearest"},
        {"rounding": "tenths", "start": "d0", "end": "d1"},
        {"rounding": "up", "metric": "manhattan", "service": 1},
        {"speed": 1, "wind": (0.4, 30)},
        {"robots": 3, "launch": 2, "recharge_time": 5, "recharge_rate": 0.5},
    ],
    ids=str,
)
def test_bounds_from_boxes_hold_and_are_no_higher_than_those_from_a_table(options):
    problem = scattered(1, 260, 100, 100, battery=120, **options)
    plan = cr.solve(problem, iterations=1000, threads=1)
    # The table of all pairs is out of reach of the smaller budget.
    from_boxes, from_table = least(problem, seconds=0.01), least(problem, seconds=0.1)
    assert 0.5 * plan.cost < from_boxes <= 1.01 * from_table
    assert from_table <= plan.cost


@pytest.mark.parametrize("seconds", [0.001, 0.003, 0.01, 0.05])
def test_a_bound_that_is_cut_short_still_holds(seconds):
    side = 30
    grid = [(x, y) for x in range(side) for y in range(side)]
    problem = cr.Problem.from_coordinates(grid[1:], grid[:1], battery=1000)
    assert 0.99 * side * side < least(problem, seconds=seconds) <= side * side


@pytest.mark.parametrize("seconds", [0.001, 0.05])
def test_hops_that_are_rounded_down_beat_the_straight_line(seconds):
    depots = [(1.4 * step, 0) for step in range(101)]
    problem = cr.Problem.from_coordinates(
        [depots[0]] * 2 + [depots[-1]] * 2, depots, battery=500, rounding="nearest"
    )
    assert 150 < least(problem, seconds=seconds) <= 200


def test_the_battery_forces_trips_and_detours():
    circle = [(100 * math.cos(turn / 10), 100 * math.sin(turn / 10)) for turn in range(63)]
    loose, tight = (cr.Problem.from_coordinates(circle, [(0, 0)], battery=b) for b in (900, 300))
    assert least(loose, "recharges") == 0
    assert least(tight, "recharges") >= 4
    assert least(tight) > 1.5 * least(loose)


def test_wind_does_not_weaken_the_bound():
    problem = scattered(2, 40, 2, 100, battery=5000, speed=1, wind=(0.6, 90))
    assert least(problem) > 0.95 * cr.solve(problem, iterations=3000, threads=1).cost


def test_a_fleet_is_no_quicker_than_its_farthest_task():
    problem = cr.Problem.from_coordinates([(1, 0), (0, 50)], [(0, 0)], battery=200, robots=4)
    assert least(problem, "makespan") == 100


def test_optimal_needs_every_term():
    problem = cr.Problem.from_coordinates([(3, 0), (3, 4), (0, 4)], [(0, 0)], battery=20)
    figures = {"makespan": 14, "recharges": 0, "seconds": None}
    assert lower_bound(problem, "recharges", cost=14, **figures) == (0, True)
    assert lower_bound(problem, "recharges", cost=16, **figures) == (0, False)
    assert lower_bound(problem, "makespan", cost=15, **figures) == (14, False)


def test_too_little_time_gives_no_bound():
    problem = scattered(3, 5000, 2, 100, battery=300)
    figures = {"cost": 700, "makespan": 700, "recharges": 2}
    assert lower_bound(problem, "time", seconds=0, **figures) == (None, False)


@pytest.mark.parametrize("method", ["search", "heuristic", "approx"])
def test_every_method_has_a_bound_that_repeats(method):
    problem = scattered(4, 60, 4, 100, battery=250)
    plans = [cr.solve(problem, method=method, iterations=500, threads=1) for _ in range(2)]
    assert 0.5 * plans[0].cost < plans[0].lower_bound == plans[1].lower_bound < plans[0].cost

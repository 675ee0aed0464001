from dataclasses import replace

import numpy as np
import pytest
from brute_force import OBJECTIVES, agrees, optimum, random_case, rank_of

import chargeroute as cr
from chargeroute import _core

pytestmark = pytest.mark.filterwarnings("ignore:depots where robots recharge")


def solved(problem, objective, **options):
    return cr.solve(problem, objective=objective, threads=1, **options)


def survey(lines, length, depots, seed=0, **options):
    """A lawnmower pattern, ten apart, with depots scattered over it."""
    tasks = [(10 * x, 10 * y) for y in range(lines) for x in range(length)[:: (-1) ** y]]
    spots = np.random.default_rng(seed).uniform(0, 10, (depots, 2)) * (length, lines)
    return cr.Problem.from_coordinates(tasks, spots, keep_order=True, **options)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_equals_brute_force(objective):
    planned = 0
    for seed in range(120):
        case = random_case(seed)
        expected = optimum(case, objective, keep_order=True)
        if expected is None:
            with pytest.raises(cr.Infeasible) as raised:
                solved(case.problem(keep_order=True), objective)
            assert raised.value.proven, seed
        else:
            plan = solved(case.problem(keep_order=True), objective)
            assert agrees(rank_of(plan), expected), seed
            assert plan.status == "optimal"
            planned += 1
    assert planned > 60


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_depot_insertion_equals_brute_force(objective):
    planned = 0
    for seed in range(50):
        case = random_case(seed, robots=1)
        problem = case.problem()
        walks = _core.insert_depots(problem.instance, list(case.tasks), objective)
        plan = walks and cr.Plan.from_places(problem, walks, objective=objective)
        assert agrees(plan and rank_of(plan), optimum(case, objective, keep_order=True)), seed
        planned += bool(walks)
    assert planned > 25


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_long_orders_with_many_hops_equal_depot_insertion(objective):
    planned = 0
    for seed in range(40):
        case = random_case(seed, tasks=25, depots=20, robots=1)
        problem = replace(case, battery=case.battery * 0.6).problem(keep_order=True)
        if walks := _core.insert_depots(problem.instance, list(case.tasks), objective):
            expected = rank_of(cr.Plan.from_places(problem, walks, objective=objective))
            assert agrees(rank_of(solved(problem, objective)), expected), seed
            planned += 1
    assert planned > 15


def test_a_robot_that_is_not_last_takes_the_slow_cheap_charger():
    problem = cr.Problem.from_coordinates(
        [(1, 0), (-1, 0), (1001, 0)],
        [(0, 0), (0, 0), (1000, 0)],
        depot_ids=["quick", "cheap", "far"],
        battery=2,
        service=[0, 0, 100],
        service_drain=0,
        recharge_time=[1, 50, 0],
        fee=[500, 0, 0],
        robots=[{"start": "quick"}, {"start": "far"}],
        keep_order=True,
    )
    plan = solved(problem, "makespan")
    assert plan.routes[0].walk == ("quick", "0", "cheap", "1", "quick")
    assert (plan.makespan, plan.cost) == (102, 156)


def test_a_large_fleet_shares_a_survey_evenly():
    one = solved(survey(30, 40, 40, battery=500, recharge_time=20), "makespan")
    four = solved(survey(30, 40, 40, battery=500, recharge_time=20, robots=4), "makespan")
    served = [int(name) for route in four.routes for name in route.walk if name.isdigit()]
    assert served == list(range(1200))
    assert four.makespan < 0.27 * one.makespan  # A quarter, and four ways home.
    assert (one.status, four.status) == ("optimal", "feasible")


def test_no_time_still_gives_a_plan():
    plan = solved(survey(10, 20, 30, battery=200, robots=3), "time", time_limit=0)
    assert {str(task) for task in range(200)} <= {at for route in plan.routes for at in route.walk}


def test_an_order_that_crosses_between_islands_has_no_plan():
    problem = cr.Problem.from_coordinates(
        [(1, 0), (101, 0), (2, 0)], [(0, 0), (100, 0)], battery=10, robots=2, keep_order=True
    )
    with pytest.raises(cr.Infeasible, match="not in the given order") as raised:
        cr.solve(problem)
    assert raised.value.proven

"""`solve` with the wider model: each objective and option, on cases small enough to work out."""

import pytest
from decided import decided, on_a_line
from pytest import approx

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore:robots in the same place")


def solved(problem, **settings):
    return cr.solve(problem, **{"iterations": 300, "threads": 1} | settings)


def test_travel_takes_the_slow_charger_that_is_on_the_way():
    problem = on_a_line(
        {"a": 10, "b": -9},
        {"home": 0, "fast": 11},
        start="home",
        battery=29,
        recharge_time={"home": 50, "fast": 1},
    )
    by_time, by_travel = solved(problem), solved(problem, objective="travel")
    # By way of `fast`, the way home is 2 longer: 11 out, and 11 + 9 + 9 on the second battery.
    assert (by_time.travel, by_time.cost) == (40, 41)
    assert (by_travel.travel, by_travel.cost, by_travel.value) == (38, 88, 38)


@pytest.mark.parametrize("method", ["search", "exact"])
def test_where_only_travel_varies_it_has_a_bound_and_a_proof(method):
    plan = solved(
        on_a_line({"a": 3, "b": 5}, battery=99, service=7), objective="travel", method=method
    )
    assert (plan.objective, plan.value, plan.cost) == ("travel", 10, 24)
    assert (plan.lower_bound, plan.status) == (10, "optimal")


def test_other_methods_refuse_an_objective_by_name():
    with pytest.raises(cr.InputError, match="'exact' cannot take the objective 'value'"):
        solved(on_a_line({"a": 3}, battery=9), objective="value", method="exact")
    with pytest.raises(cr.InputError, match="'approx' cannot take shift: use the method 'search'"):
        solved(on_a_line({"a": 3}, battery=9, shift=9), method="approx")


def test_any_number_of_robots_is_the_fewest_that_fit_the_shift():
    problem = on_a_line({"a": 4, "b": 5, "c": -5, "d": -1}, battery=99, shift=10, robots="any")
    plan = solved(problem, objective="robots")
    assert (plan.value, plan.travel, len(plan.routes), plan.lower_bound) == (2, 20, 2, None)
    assert plan.problem.any_robots
    assert solved(plan.problem.replace(shift=20), objective="robots", initial=plan).value == 1


def test_value_serves_the_best_that_fit_and_says_why_not_the_rest():
    problem = on_a_line({"a": 2, "b": 3, "c": -5}, battery=99, shift=10, value=[1, 2, 4])
    plan = solved(problem, objective="value")
    assert (plan.value, plan.cost) == (4, 10)
    assert plan.skipped == dict.fromkeys("ab", "no room within shift")
    assert "Value served: 4 of 7" in str(plan)
    assert str(plan).endswith("Left out (2):\n  a, b: no room within shift")


def test_a_line_earns_its_value_only_whole():
    problem = cr.Problem.from_coordinates(
        ["LINESTRING (0 0, 40 0)"], [(0, 0)], task_ids=["L"], battery=99, lines=True, value=6
    )
    assert decided(problem, "d0 L d0").value_served == approx(6)
    assert len(problem.tasks) > 1
    assert decided(problem, "d0 L/1 d0").value_served == 0


def test_a_window_that_cannot_be_met_is_no_plan_or_is_skipped():
    problem = on_a_line({"a": 5, "b": 9}, battery=99, latest=[6, 8])
    with pytest.raises(cr.Infeasible, match="no plan"):
        solved(problem)
    with pytest.warns(cr.ChargerouteWarning, match=r"left out.*\(1\): b"):
        plan = solved(problem, skip_unreachable=True)
    assert (list(plan.skipped), plan.cost) == (["b"], 10)


def test_a_given_order_gets_its_best_refills():
    problem = on_a_line(
        {"a": 1, "b": 8, "c": 9}, battery=99, capacity=2, load=1, refill_time=3, keep_order=True
    )
    plan = solved(problem)
    assert (plan.routes[0].walk, plan.cost) == (("home", "a", "home", "b", "c", "home"), 2 + 3 + 18)


@pytest.mark.parametrize(("plugs", "makespan"), [(2, 200 + 500 + 200), (1, 200 + 500 + 500 + 200)])
def test_robots_take_turns_at_a_plug(plugs, makespan):
    tasks = [(100, 0), (0, 100), (-100, 0), (0, -100)]
    problem = cr.Problem.from_coordinates(
        tasks, [(0, 0)], battery=200, robots=2, recharge_time=500, plugs=plugs
    )
    assert solved(problem, objective="makespan").makespan == makespan


def test_a_plan_to_start_from_keeps_its_directions():
    problem = cr.Problem.from_coordinates(
        ["LINESTRING (90 0, 10 0)"], [(0, 0), (100, 0)], task_ids=["L"], battery=999, lines=True
    ).replace(start="d0", end="d1")
    plan = solved(problem, initial=decided(problem, "d0 <L d1"), iterations=0)
    assert (plan.cost, plan.routes[0].backward[1]) == (100, True)


def test_progress_is_reported():
    seen = []
    plan = solved(on_a_line({"a": 5, "b": -9}, battery=99, latest=[99, 9]), on_progress=seen.append)
    assert seen[-1].cost == plan.cost == 28

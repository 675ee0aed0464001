"""Large and awkward problems get a plan, or a true reason. Their times are in bench/strain.py."""

import warnings

import numpy as np
import pytest

import chargeroute as cr
from chargeroute import _core
from chargeroute.base import limits
from chargeroute.grounds.keep_out import KeepOut
from chargeroute.solving import feasibility

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")


def scattered(tasks, depots, seed=0, **options):
    points = np.random.default_rng(seed).uniform(0, 1000, (tasks + depots, 2))
    return cr.Problem.from_coordinates(points[:tasks], points[tasks:], **options)


@pytest.mark.parametrize("objective", ["time", "recharges", "makespan"])
@pytest.mark.parametrize("keep_order", [False, True])
@pytest.mark.parametrize("fleet", [{}, {"robots": 60}, {"robots": 3, "end": "any"}])
def test_many_depots_and_no_time_still_give_a_plan(objective, keep_order, fleet):
    problem = scattered(40, 1500, battery=130, launch=3, keep_order=keep_order, **fleet)
    plan = cr.solve(problem, objective=objective, time_limit=0)
    cr.check(plan)
    assert plan.status == "feasible"


def test_few_tasks_among_many_depots_get_nearly_the_best_recharges():
    problem = scattered(8, 400, battery=230, recharge_time=10)
    plan = cr.solve(problem)
    order = [stop for stop in plan.routes[0].walk if stop in problem.tasks]
    best = cr.solve(problem.replace(tasks=order, keep_order=True))
    assert best.status == "optimal"
    assert plan.cost <= 1.02 * best.cost


def test_a_rough_plan_keeps_the_order_and_shares_it_evenly():
    x = np.linspace(0, 3000, 30_000)
    depots = [(at, 5) for at in range(0, 3001, 100)]
    problem = cr.Problem.from_coordinates(
        np.column_stack([x, 0 * x]), depots, battery=250, robots=6, end="any", keep_order=True
    )
    plan = cr.solve(problem, objective="makespan", time_limit=0)
    assert tuple(task for trip in plan.trips for task in trip.tasks) == problem.tasks
    assert plan.status == "feasible"
    assert plan.makespan < 1.1 * 3000 / 6


def ring(tasks, battery):
    """A depot and its tasks on a one-way ring, with legs of 1: the only plan is to go round."""
    times = np.full((tasks + 1, tasks + 1), np.inf)
    times[np.arange(tasks + 1), np.roll(np.arange(tasks + 1), -1)] = 1
    return times, {"depots": [tasks], "battery": battery}


def test_where_a_plan_may_exist_no_task_is_called_unservable():
    times, options = ring(30, battery=31)
    error = feasibility.none_found(cr.Problem.from_matrix(times, **options))
    assert (error.proven, error.tasks, error.nearest) == (False, (), {})
    assert "by way of other tasks" in str(error)
    assert "cannot be served" not in str(error)
    assert "has no way" not in str(error)


def test_an_order_that_fails_is_not_blamed_on_its_tasks():
    times, options = ring(30, battery=31)
    with pytest.raises(cr.Infeasible, match="in the given order") as raised:
        cr.solve(cr.Problem.from_matrix(times.T, keep_order=True, **options))
    assert raised.value.proven
    assert "cannot be served" not in str(raised.value)


def test_a_way_through_other_tasks_is_not_denied():
    times, options = ring(30, battery=20)
    with pytest.raises(cr.Infeasible, match="has no direct leg") as raised:
        cr.solve(cr.Problem.from_matrix(times, **options))
    assert raised.value.proven
    assert "has no way" not in str(raised.value)


def test_a_verdict_without_time_stays_open():
    times, options = ring(30, battery=20)
    instance = cr.Problem.from_matrix(times, **options).instance
    assert _core.plan_exists(instance) is False
    assert _core.plan_exists(instance, 0) is None
    *_, is_doubtful = _core.shortfall(instance, 0)
    assert is_doubtful


def test_skipping_searches_the_ways_round_zones_once(monkeypatch):
    pytest.importorskip("shapely")
    zone = [(400, 400), (600, 400), (600, 600), (400, 600)]
    problem = scattered(60, 6, battery=900, avoid=[zone])
    searches, build = [], KeepOut.build_ways
    monkeypatch.setattr(KeepOut, "build_ways", lambda self: searches.append(1) or build(self))
    plan = cr.solve(problem, skip_unreachable=True, iterations=200)
    assert plan.skipped
    assert len(searches) == 1
    rest = problem.replace(tasks=[task for task in problem.tasks if task not in plan.skipped])
    assert cr.solve(rest, iterations=200).cost == pytest.approx(plan.cost)


def test_a_closing_point_is_no_corner(monkeypatch):
    pytest.importorskip("shapely")
    monkeypatch.setattr(limits, "ZONE_CORNERS", limits.Limit(4, "corners"))
    square = [(1, 1), (2, 1), (2, 2), (1, 2)]
    scattered(2, 1, battery=5000, avoid=[[*square, square[0]]])
    with pytest.raises(cr.InputError, match="limit of 4 corners"):
        scattered(2, 1, battery=5000, avoid=[[*square, (0, 1.5)]])


def test_a_plan_larger_than_any_input_is_read_back(tmp_path, monkeypatch):
    plan = cr.solve(scattered(30, 3, battery=5000), iterations=10)
    monkeypatch.setattr(limits, "FILE_BYTES", limits.Limit(100, "bytes in a file"))
    monkeypatch.setattr(limits, "VALUES", limits.Limit(10, "values"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        plan.save(tmp_path / "plan.json")
    assert cr.Plan.load(tmp_path / "plan.json").cost == plan.cost


def test_threads_hold_for_every_step_of_a_solve_and_no_longer(monkeypatch):
    def usual_threads():
        _core.set_threads(count := _core.set_threads(None))
        return count

    seen, test = [], _core.plan_exists
    monkeypatch.setattr(_core, "plan_exists", lambda *a: seen.append(usual_threads()) or test(*a))
    cr.solve(scattered(5, 2, battery=5000), threads=1, iterations=10)
    assert (seen, usual_threads()) == ([1], None)

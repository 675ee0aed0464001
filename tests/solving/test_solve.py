"""What `solve` does around every method."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import chargeroute as cr

QUICK = {"iterations": 200, "threads": 1}


def scattered(tasks=30, seed=0, **options):
    positions = np.random.default_rng(seed).uniform(0, 100, (tasks, 2))
    depots = [(25, 25), (75, 25), (25, 75), (75, 75)]
    return cr.Problem.from_coordinates(positions, depots, **{"battery": 120} | options)


@pytest.mark.parametrize("method", ["search", "heuristic", "approx", "exact"])
@pytest.mark.parametrize(
    ("tasks", "cost"),
    [([], 0), ([(3, 4)], 10), ([(0, 0)], 0), ([(3, 4)] * 5, 10)],
    ids=["no task", "one task", "a task on a depot", "many in one spot"],
)
def test_the_smallest_problems(tasks, cost, method):
    plan = cr.solve(cr.Problem.from_coordinates(tasks, [(0, 0), (9, 0)], battery=10), method=method)
    assert (plan.cost, plan.recharges, plan.method) == (cost, 0, method)
    assert str(plan).startswith(f"{len(tasks)} task")


@pytest.mark.parametrize(
    "options",
    [
        {"method": "fast"},
        {"objective": "cost"},
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"time_limit": "3km"},
        {"iterations": 1.5},
        {"seed": -1},
        {"seed": 2**64},
        {"threads": 0},
        {"initial": ["nowhere"]},
        {"initial": "0"},
        {"on_progress": 3},
    ],
)
def test_bad_settings_are_named(options):
    with pytest.raises(cr.InputError, match=next(iter(options))):
        cr.solve(scattered(), **options)


def test_a_time_limit_of_zero_still_gives_a_plan():
    assert len(cr.solve(scattered(), time_limit=0).routes[0].walk) > 30


def test_a_plan_comes_with_a_bound():
    plan = cr.solve(scattered(), **QUICK)
    assert 0.7 * plan.cost < plan.lower_bound <= plan.cost
    assert "best possible" in str(plan)


def test_an_initial_plan_is_never_made_worse():
    good = cr.solve(scattered(), iterations=3000, threads=1)
    again = cr.solve(good.problem, initial=good, iterations=1, seed=5, threads=1)
    assert again.cost <= good.cost + 1e-9


def test_progress_is_reported_and_can_stop_the_run():
    seen = []
    plan = cr.solve(scattered(), time_limit=600, on_progress=lambda best: not seen.append(best))
    assert plan.cost <= seen[0].cost + 1e-9
    assert not plan.interrupted


def test_ctrl_c_in_the_callback_returns_the_best_plan():
    def interrupt(_):
        raise KeyboardInterrupt

    assert cr.solve(scattered(), time_limit=600, on_progress=interrupt).interrupted


def test_keep_order_chooses_only_the_recharges():
    problem = scattered(8, keep_order=True)
    plan = cr.solve(problem)
    assert [stop for stop in plan.routes[0].walk if stop in problem.tasks] == list(problem.tasks)
    assert plan.status == "optimal"
    with pytest.raises(cr.InputError, match="keep_order"):
        cr.solve(problem, method="heuristic")


def test_unreachable_tasks_can_be_skipped(tmp_path):
    problem = cr.Problem.from_coordinates(
        [(90, 0), (3, 4), (0, 70)], [(0, 0)], battery=20, service=[1, 2, 3], start=(0, 4)
    )
    with pytest.raises(cr.Infeasible):
        cr.solve(problem)
    with pytest.warns(cr.ChargerouteWarning, match=r"unreachable \(2\): 0, 2"):
        cr.solve(problem, skip_unreachable=True, **QUICK).save(tmp_path / "plan.json")
    plan = cr.Plan.load(tmp_path / "plan.json")
    cr.check(plan)
    assert (plan.routes[0].walk, plan.cost) == (("start", "1", "d0"), 3 + 2 + 5)
    assert "d0" in plan.skipped["0"]


def test_robots_work_separate_islands():
    tasks, depots = [(1, 0), (101, 0)], [(0, 0), (100, 0)]
    plan = cr.solve(cr.Problem.from_coordinates(tasks, depots, battery=5, robots=3), **QUICK)
    assert sorted(len(route.trips) for route in plan.routes) == [0, 1, 1]


def test_a_shared_recharge_gets_a_warning():
    tasks = [(5, 0), (-5, 0), (0, 5), (0, -5)]
    problem = cr.Problem.from_coordinates(tasks, [(0, 0)], battery=10, robots=2, recharge_time=9)
    with pytest.warns(cr.ChargerouteWarning, match="same time.*d0"):
        assert cr.solve(problem, objective="makespan", **QUICK).makespan == 29


@pytest.mark.parametrize("method", ["search", "heuristic"])
def test_threads_solving_at_once_get_the_plans_that_they_would_alone(method):
    def walk(problem, seed):
        return cr.solve(problem, method=method, seed=seed, iterations=200, threads=2).routes[0].walk

    alone = [walk(scattered(seed=seed % 2), seed) for seed in range(8)]
    problems = [scattered(seed=0), scattered(seed=1)] * 4
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(walk, problems, range(8))) == alone

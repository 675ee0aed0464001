"""The methods approx and heuristic: their bounds, their options, and the benchmark cases."""

import csv
import runpy
from statistics import fmean

import networkx as nx
import numpy as np
import pytest
from paper_reference import clustered, manhattan, optimum, scattered

import chargeroute as cr
from chargeroute import paper
from chargeroute.solving.methods.approx import guaranteed_walks
from chargeroute.solving.paper import walk

both_methods = pytest.mark.parametrize("method", ["approx", "heuristic"])


def solve(problem, method, **options):
    return cr.solve(problem, method=method, threads=1, **options)


def guaranteed(problem):
    plan = cr.Plan.from_places(problem, guaranteed_walks(problem, 1))
    cr.check(plan)
    return plan


def assert_theorems(problem, tour_factor):
    """Theorems 3.9 and 3.10. A fixed start adds a segment, and "recharges" are trips."""
    plan, groups = guaranteed(problem), paper.groups(problem)
    fewest, shortest = optimum(problem, lambda _: 1), optimum(problem, lambda energy: energy)
    segments = sum(map(len, groups))
    assert fewest <= len(plan.trips) <= 6 * segments + 3 * tour_factor * fewest * (len(groups) > 1)
    ratio = len(plan.trips) / fewest
    assert shortest <= plan.cost <= ratio * (4 * shortest + problem.battery)


@pytest.mark.parametrize("seed", range(30))
def test_the_theorems_hold_on_scattered_tasks(seed):
    assert_theorems(scattered(seed, tasks=5, depots=2 + seed % 6), tour_factor=1.5)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("most_groups", "tour_factor"), [(60, 1.5), (0, 2)])
def test_the_theorems_hold_on_far_clusters(seed, most_groups, tour_factor, monkeypatch):
    monkeypatch.setattr(walk, "CHRISTOFIDES_GROUPS", most_groups)
    problem = clustered(seed, 4 + seed % 3, start=[None, "d0"][seed % 2])
    assert len(paper.groups(problem)) >= 4
    assert_theorems(problem, tour_factor)


@pytest.mark.parametrize("seed", range(30))
def test_lemma_3_6(seed):
    problem = scattered(seed, tasks=5 + seed, depots=3)
    (group,) = paper.groups(problem)
    assert len(guaranteed(problem).trips) <= 6 * len(group) - 4


def test_theorem_3_10_needs_its_added_battery():
    plan = guaranteed(manhattan([(1, 0)], [(0, 0)], battery=100))
    assert plan.cost == 2 < 100 / 4 * len(plan.trips)


def test_segments_that_close_a_cycle_of_depots_are_all_flown():
    problem = manhattan([(5, 0)] * 3, [(0, 0), (10, 0)], battery=10)
    segments = [[3, task, 4] for task in range(3)]
    island = paper.island_for(problem, "the test")
    plan = cr.Plan.from_places(problem, [walk.walk_through(island, segments)])
    cr.check(plan)
    assert len(plan.trips) == 4


@both_methods
def test_more_groups_than_christofides_takes(method):
    problem = clustered(0, walk.CHRISTOFIDES_GROUPS + 5, tasks_each=2)
    island = paper.island_for(problem, "the test")
    cover = walk.smaller_cover(island, len(problem.tasks))
    groups = island.groups(cover)
    tree = nx.minimum_spanning_tree(nx.from_numpy_array(np.array(groups.hops())))
    assert len(groups) > walk.CHRISTOFIDES_GROUPS
    assert len(solve(problem, method).trips) <= 2 * len(cover) + 2 * tree.size("weight")


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("objective", ["time", "recharges", "makespan"])
def test_heuristic_is_never_worse_than_approx(seed, objective):
    problem = scattered(seed, tasks=2 * seed, depots=1 + seed % 7).replace(recharge_time=seed % 3)
    approx, heuristic = (solve(problem, m, objective=objective) for m in ("approx", "heuristic"))
    assert heuristic.value <= approx.value
    assert (
        heuristic.cost == heuristic.travel + problem.service.sum() + seed % 3 * heuristic.recharges
    )


@both_methods
@pytest.mark.parametrize("seed", range(15))
def test_plans_are_valid_with_inexact_times_and_every_covered_option(method, seed):
    rng = np.random.default_rng(seed)
    problem = cr.Problem.from_coordinates(
        rng.uniform(0, 30, (40, 2)),
        [(x, y) for x in (5, 15, 25) for y in (5, 15, 25)],
        rounding=["none", "nearest", "tenths"][seed % 3],
        battery=24.3,
        reserve=0.1,
        launch=1.7,
        service=rng.uniform(0, 4, 40),
        service_drain=[0, 0.5, 1][seed // 5],
        start="d4",
        end="d4",
    )
    assert solve(problem, method).routes[0].walk[0] == "d4"


@both_methods
@pytest.mark.parametrize(
    ("tasks", "cost"), [([], 0), ([(0, 0)], 0), ([(5, 0)], 10), ([(2, 3)] * 700, 10)]
)
def test_plain_inputs(method, tasks, cost):
    plan = solve(manhattan(tasks, [(0, 0), (99, 99)], battery=10), method)
    assert (plan.cost, plan.recharges) == (cost, 0)


@both_methods
def test_a_nearer_depot_that_is_cut_off_is_not_used(method):
    matrix = [[0, 9, 5, 1], [9, 0, 5, 99], [5, 5, 0, 11], [1, 99, 11, 0]]
    plan = solve(cr.Problem.from_matrix(matrix, [2, 3], battery=10), method)
    assert "3" not in plan.routes[0].walk


@both_methods
def test_tasks_link_two_depots_that_no_hop_does(method):
    tasks = [(5.4, 0), (5.4, 0), (-5, 0), (15.8, 0)]
    problem = cr.Problem.from_coordinates(
        tasks, [(0, 0), (10.8, 0)], rounding="nearest", battery=10
    )
    assert guaranteed_walks(problem) is None
    assert solve(problem, method).cost == 40


@both_methods
@pytest.mark.parametrize(
    "options",
    [
        {"robots": 2},
        {"start": (1, 1)},
        {"end": "any"},
        {"end": "d1"},
        {"charge": 0.9},
        {"service_drain": 2},
        {"recharge_time": [1, 2]},
        {"recharge_rate": 1},
        {"fee": 1},
        {"keep_order": True},
    ],
)
def test_options_beyond_the_proofs_are_refused_by_name(method, options):
    problem = manhattan([(1, 0), (2, 2)], [(0, 0), (3, 0)], battery=30, service=1, **options)
    with pytest.raises(cr.InputError, match=f"'{method}' cannot take {next(iter(options))}"):
        solve(problem, method)
    assert guaranteed_walks(problem) is None


@both_methods
def test_travel_beyond_the_proofs_is_refused(method):
    for fault, there, back in [("one-way travel", 1, 2), ("missing legs", None, None)]:
        problem = cr.Problem.from_matrix([[0, there, 1], [back, 0, 1], [1, 1, 0]], [2], battery=9)
        with pytest.raises(cr.InputError, match=fault):
            solve(problem, method)
    with pytest.raises(cr.InputError, match="cannot take initial"):
        solve(scattered(0), method, initial=["0"])


def test_heuristic_gives_the_same_plan_on_any_threads_and_a_plan_in_no_time():
    problem, seen = scattered(1, tasks=150, depots=9), []
    plan = solve(problem, "heuristic", on_progress=seen.append)
    assert cr.solve(problem, method="heuristic", threads=3).routes[0].walk == plan.routes[0].walk
    assert seen[-1].cost == plan.cost
    assert solve(problem, "heuristic", time_limit=1e-6).cost == solve(problem, "approx").cost


def test_the_referee_accepts_both_methods_on_the_small_benchmark_cases(shared):
    referee = runpy.run_path(str(shared / "referee.py"), run_name="__referee__")
    with open(shared / "data" / "cases.csv", newline="") as file:
        rows = [
            row
            for row in csv.DictReader(file)
            if row["suite"] == "paper" or row["status"] == "infeasible" or "_c50_" in row["name"]
        ]
    ratios = []
    for row in rows:
        case = referee["load"](row)
        options = {"depots": case.depots, "battery": case.battery}
        problem = cr.read(case.path, **(options if row["depots"] else {"rounding": "tenths"}))
        for method in ("approx", "heuristic"):
            if row["status"] == "infeasible":
                with pytest.raises(cr.Infeasible):
                    solve(problem, method)
                continue
            plan = solve(problem, method, objective=case.objective)
            _, length = referee["judge"](case, list(plan.routes[0].walk))
            if (row["suite"], method) == ("paper", "heuristic"):
                ratios.append(length / float(row["length"]))
    assert 1 <= fmean(ratios) <= 1.12

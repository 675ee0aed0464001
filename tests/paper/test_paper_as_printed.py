"""The methods algorithm2 and algorithm3: by hand, against the plain version, and their bounds."""

import math
import random
from itertools import combinations, pairwise

import pytest
from paper_reference import clustered, manhattan, optimum, scattered
from plain_paper import Plain, recharges

import chargeroute as cr
from chargeroute import paper
from chargeroute.cli import main

ON_A_LINE = [15, 14, 13, 12, 9, 8, 1]
both_methods = pytest.mark.parametrize("method", ["algorithm2", "algorithm3"])


def line(tasks=ON_A_LINE, depots=(0,), battery=32, **options):
    return manhattan([(x, 0) for x in tasks], [(x, 0) for x in depots], battery=battery, **options)


@pytest.mark.parametrize(
    ("method", "bundle", "cost"),
    [
        ("algorithm2", None, 98),
        ("algorithm3", 1, 98),
        ("algorithm3", 2, 54),
        ("algorithm3", 3, 46),
        ("algorithm3", None, 46),
        ("algorithm3", 4, 30),
        ("approx", None, 30),
        ("heuristic", None, 30),
    ],
)
def test_costs_worked_out_by_hand(method, bundle, cost):
    plan = cr.solve(line(), method=method, bundle=bundle)
    assert (plan.cost, plan.method) == (cost, method)


def without_ties(seed):
    """Points so far apart that no two distances are equal. Rounding up keeps them metric."""
    rng = random.Random(seed)
    battery = rng.randrange(10**8, 2 * 10**8)

    def near(point, distance):
        angle = rng.uniform(0, 2 * math.pi)
        return point[0] + distance * math.cos(angle), point[1] + distance * math.sin(angle)

    depots = [(0, 0)]
    for _ in range(seed % 9):
        depots.append(near(rng.choice(depots[-2:]), battery * rng.uniform(0.3, 0.99)))
    # Tasks at both ends of a row of depots make several groups.
    if seed % 5 == 0:
        depots = [near((0.9 * battery * at, 0), 0.04 * battery) for at in range(4 + seed % 7)]
    homes = depots[::3] if seed % 5 == 0 else depots
    reach = battery * rng.choice([0.2, 0.4, 0.48, 0.499])
    tasks = [near(rng.choice(homes), reach * rng.random() ** 0.4) for _ in range(1 + seed % 17)]
    points = tasks + depots
    d = [[math.ceil(math.dist(a, b)) for b in points] for a in points]
    lengths = [d[a][b] for a, b in combinations(range(len(d)), 2)]
    assert len(set(lengths)) == len(lengths)
    problem = cr.Problem.from_matrix(d, range(len(tasks), len(d)), battery=battery)
    return problem, Plain(d, len(tasks), battery)


def places(lists):
    return [[int(name) for name in ids] for ids in lists]


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_the_plain_version_agrees_on_algorithms_1_and_2(first_seed):
    for seed in range(first_seed, first_seed + 50):
        problem, plain = without_ties(seed)
        trace, segments = paper.algorithm2(problem), plain.algorithm1()
        partition = trace.partition
        assert (partition.farthest, partition.slack) == (plain.Delta, plain.delta), seed
        assert (partition.t, places(partition.classes)) == (plain.t, plain.classes()), seed
        assert places(trace.cover.segments) == segments, seed
        groups = [places(group) for group in trace.tour.groups]
        assert sorted(groups) == sorted(plain.neighbouring_sets(segments)), seed
        hops = tuple(tuple(plain.hops(a, b)[0] for b in groups) for a in groups)
        assert trace.tour.hops == hops, seed


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_the_plain_version_agrees_on_algorithm_3(first_seed):
    for seed in range(first_seed, first_seed + 50):
        problem, plain = without_ties(seed)
        trace, seen = paper.algorithm3(problem, threads=1), set()
        assert list(trace.bundles) == list(range(1, max(plain.t, 1) + 1))
        for b, bundles in trace.bundles.items():
            assert places(bundle.tasks for bundle in bundles) == plain.bundles(b), seed
            for bundle in bundles:
                if bundle.tasks not in seen:
                    seen.add(bundle.tasks)
                    assert_same_forests(bundle, plain)


def assert_same_forests(bundle, plain):
    (tasks,) = places([bundle.tasks])
    counts = {k: recharges(plain.R(tasks, k)) for k in range(1, len(tasks) + 1)}
    assert bundle.counts.items() <= counts.items()
    assert bundle.k == min(counts, key=counts.get)
    for k in {bundle.k, (len(tasks) + 1) // 2}:
        forest, F_k = bundle.forest(k), plain.forest(tasks, k)
        assert sorted(map(sorted, places(forest.edges))) == sorted(map(sorted, F_k.edges))
        assert places(forest.tours) == plain.tours(F_k)
        runs = plain.R(tasks, k)
        walks = [[run[0][0], *(place for trip in run for place in trip[1:])] for run in runs]
        assert places(forest.segments) == walks
        assert places([forest.inserted]) == [[trip[0] for run in runs for trip in run[1:]]]
        assert forest.count == counts[k]


@pytest.mark.parametrize("seed", range(36))
def test_the_plain_walks_are_valid_and_from_one_depot_cost_the_same(seed):
    problem, plain = without_ties(seed)
    for ours, walk in [
        (paper.algorithm2, plain.algorithm2()),
        (paper.algorithm3, plain.algorithm3()),
    ]:
        cr.check(cr.Plan.from_places(problem, [walk]))
        if len(problem.depots) == 1:
            assert ours(problem).plan.cost == plain.length(walk)


def assert_bounds(problem):
    trace = paper.algorithm2(problem)
    trips, tour = len(trace.plan.trips), trace.tour
    fewest, shortest = optimum(problem, lambda _: 1), optimum(problem, lambda energy: energy)
    between = sum(tour.hops[a][b] for a, b in pairwise(tour.order + tour.order[:1]))
    # Lemmas 3.6 and 3.7, then Theorem 3.10. Lemma 3.3 cannot fail on so few tasks.
    assert fewest <= trips <= 6 * sum(map(len, tour.groups)) + between
    assert between <= 4.5 * fewest
    assert shortest <= trace.plan.cost <= trips / fewest * (4 * shortest + problem.battery)
    plans = paper.algorithm3(problem, threads=1).plans.values()
    assert min(plan.cost for plan in plans) >= shortest
    assert min(len(plan.trips) for plan in plans) >= fewest


@pytest.mark.parametrize("seed", range(30))
def test_the_bounds_hold_on_scattered_tasks(seed):
    assert_bounds(scattered(seed, tasks=5, depots=2 + seed % 6))


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_hold_on_far_clusters(seed):
    assert_bounds(clustered(seed, 4 + seed % 3, start=[None, "d0"][seed % 2]))


def test_algorithm_2_walks_round_the_tree_with_no_shortcut():
    problem = manhattan([(-4, 0), (5, -4), (12, 0)], [(0, 0), (5, 0), (8, 0)], battery=8)
    walk = cr.solve(problem, method="algorithm2").routes[0].walk
    assert walk == ("d0", "0", "d0", "d1", "1", "d1", "d2", "2", "d2", "d1", "d0")
    assert "d1" not in cr.solve(problem, method="approx").routes[0].walk[:2]


def test_a_tour_is_split_where_one_recharge_does_not_lead_on():
    (bundle,) = paper.algorithm3(line([-4, 24], [0, 10, 20], 10), bundle=9).bundles[9]
    forest = bundle.forest(1)
    assert forest.segments == (("d0", "0", "d0"), ("d2", "1", "d2"))
    assert (forest.inserted, forest.count) == ((), 2)


@both_methods
@pytest.mark.parametrize("seed", range(24))
def test_plans_are_valid_with_every_covered_option(method, seed):
    rng = random.Random(seed)
    problem = cr.Problem.from_coordinates(
        [(rng.uniform(0, 30), rng.uniform(0, 30)) for _ in range(10 + 4 * seed)],
        [(x, y) for x in (5, 15, 25) for y in (5, 15, 25)],
        rounding=["none", "nearest", "tenths"][seed % 3],
        battery=24.3,
        reserve=0.1,
        launch=1.7,
        service=rng.uniform(0, 4),
        service_drain=[0, 0.5, 1][seed // 8],
        recharge_time=3,
        start=f"d{seed % 9}",
    )
    assert cr.solve(problem, method=method, threads=1).routes[0].walk[0] == f"d{seed % 9}"


@both_methods
@pytest.mark.parametrize(("tasks", "cost"), [([], 0), ([0], 0), ([5], 10), ([5] * 400, 10)])
def test_plain_inputs(method, tasks, cost):
    plan = cr.solve(line(tasks, [0, 99], 10), method=method)
    assert (plan.cost, plan.recharges) == (cost, 0)


@both_methods
def test_a_plan_that_is_not_the_papers_comes_with_a_warning(method):
    problem = cr.Problem.from_coordinates(
        [(5.4, 0), (5.4, 0), (-5, 0), (15.8, 0)],
        [(0, 0), (10.8, 0)],
        rounding="nearest",
        battery=10,
    )
    with pytest.warns(cr.ChargerouteWarning, match="not the paper's"):
        assert cr.solve(problem, method=method).cost == 40


def test_max_trees_limits_k():
    problem = scattered(4, tasks=60, depots=6)
    for most, tried in [(None, 3), (2, 2), (1, 1)]:
        bundles = paper.algorithm3(problem, bundle=1, max_trees=most).bundles[1]
        assert min(max(k for bundle in bundles for k in bundle.counts), 3) == tried


def test_a_time_limit_that_cuts_algorithm_3_short_is_told():
    with pytest.warns(cr.ChargerouteWarning, match="time limit ended Algorithm 3"):
        assert cr.solve(line(), method="algorithm3", time_limit=1e-9).cost == 98


@pytest.mark.parametrize("method", ["algorithm3", "heuristic"])
def test_ctrl_c_keeps_the_best_plan_so_far(method, monkeypatch):
    from concurrent import futures

    def wait(waiting, wait=futures.wait):
        done = wait(waiting).done
        if any(hasattr(future.result(), "counts") for future in done):
            raise KeyboardInterrupt

    monkeypatch.setattr(futures, "wait", wait)
    plan = cr.solve(line(), method=method)
    assert plan.interrupted and plan.cost <= 46


@both_methods
def test_refusals_name_the_method(method):
    plan = cr.solve(line(), method=method)
    with pytest.raises(cr.InputError, match=f"'{method}' cannot take keep_order"):
        cr.solve(line(keep_order=True), method=method)
    with pytest.raises(cr.InputError, match=f"'{method}' cannot take robots"):
        cr.solve(line(robots=2), method=method)
    with pytest.raises(cr.InputError, match=f"'{method}' cannot take initial"):
        cr.replan(plan, method=method)


@pytest.mark.parametrize("option", ["bundle", "max_trees"])
def test_the_options_of_algorithm_3_are_for_it_alone(option):
    for method in ("search", "heuristic", "algorithm2"):
        with pytest.raises(cr.InputError, match=f"'{method}' cannot take {option}"):
            cr.solve(line(), method=method, **{option: 2})
    for value in (0, 1.5, True):
        with pytest.raises(cr.InputError, match=f"{option} must be"):
            cr.solve(line(), method="algorithm3", **{option: value})
        with pytest.raises(cr.InputError, match=f"{option} must be"):
            paper.algorithm3(line(), **{option: value})


def test_the_command_line_the_plan_file_and_a_batch(tmp_path):
    file, saved = tmp_path / "line.csv", tmp_path / "plan.json"
    file.write_text("x,y,kind\n0,0,depot\n" + "".join(f"{x},0,task\n" for x in ON_A_LINE))
    flags = [str(file), "--battery", "32", "--method", "algorithm3", "--max-trees", "5"]
    assert main(["solve", *flags, "--bundle", "2", "-o", str(saved)]) == 0
    assert (cr.Plan.load(saved).method, cr.Plan.load(saved).cost) == ("algorithm3", 54)
    folder = tmp_path / "batch"
    assert main(["batch", *flags, "--sweep", "bundle", "1", "2", "3", "-o", str(folder)]) == 0
    plans = [cr.Plan.load(path) for path in folder.glob("*.json")]
    assert sorted(plan.cost for plan in plans) == [46, 54, 98]

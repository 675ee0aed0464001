"""Traces of the paper's algorithms, their pictures, the improvements, and drawn instances."""

import dataclasses
import pickle
import random
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from paper_reference import clustered, hop_counts, manhattan, scattered

import chargeroute as cr
from chargeroute import paper
from chargeroute.solving.paper import bundles, walk

FIGURES = Path(__file__).parents[2] / "examples" / "paper" / "figures.py"
LINE = manhattan([(x, 0) for x in (15, 14, 13, 12, 9, 8, 1)], [(0, 0)], battery=32)
FOR_BOTH = ["two_opt", "open_tours"]
FOR_2 = ["estimate_paths", "greedy_cover", "quick_group_tour", "euler_walk"]
FOR_3 = [
    field.name
    for field in dataclasses.fields(paper.Improvements)
    if field.name not in FOR_BOTH + FOR_2
]


def test_the_steps_of_algorithm_2():
    trace = paper.algorithm2(LINE)
    partition = trace.partition
    assert (partition.battery, partition.farthest, partition.slack, partition.t) == (32, 15, 2, 3)
    assert partition.classes == (("0",), ("1", "2"), ("3", "4"), ("5", "6"))
    assert trace.cover.paths == tuple((tasks,) for tasks in partition.classes)
    assert trace.cover.segments == tuple(("d0", *tasks, "d0") for tasks in partition.classes)
    assert (trace.tour.groups, trace.tour.order) == ((trace.cover.segments,), (0,))
    assert (trace.plan.cost, trace.plan.method) == (98, "algorithm2")


def test_the_steps_of_algorithm_3_survive_a_pickle():
    trace = pickle.loads(pickle.dumps(paper.algorithm3(LINE)))
    assert {b: plan.cost for b, plan in trace.plans.items()} == {1: 98, 2: 54, 3: 46}
    far, near = trace.bundles[3]
    assert (far.classes, near.classes, far.counts, far.k) == ((0, 1, 2), (3,), {1: 1}, 1)
    forest = far.forest(2)
    assert (forest.tours, forest.count) == ((("0", "1", "2", "3"), ("4",)), 2)
    with pytest.raises(cr.InputError, match="k must be at most 5"):
        far.forest(6)


def test_hops_between_groups_are_no_metric_but_their_closure_is():
    tasks, depots = [0, 30, 40, 50, 80], range(0, 81, 10)
    problem = manhattan([(x, 5) for x in tasks], [(x, 0) for x in depots], battery=10)
    tour = paper.algorithm2(problem).tour
    assert (tour.hops[0], tour.closure[0]) == ((0, 3, 8), (0, 3, 6))
    assert [len(tree) for tree in tour.trees] == [0, 2, 0]


@pytest.mark.parametrize("seed", range(12))
def test_traces_hold_the_plans_of_the_four_methods(seed):
    problem = scattered(seed, tasks=5 * seed, depots=1 + seed % 7)
    for improvements in (paper.Improvements(), paper.Improvements.all()):
        for algorithm in (paper.algorithm2, paper.algorithm3):
            plan = algorithm(problem, improvements=improvements).plan
            assert plan.routes[0].walk == cr.solve(problem, method=plan.method).routes[0].walk


@pytest.mark.parametrize(
    ("algorithm", "name"),
    [("algorithm2", name) for name in FOR_BOTH + FOR_2]
    + [("algorithm3", name) for name in FOR_BOTH + FOR_3],
)
def test_each_improvement_acts_by_itself(algorithm, name, monkeypatch):
    monkeypatch.setattr(walk, "CHRISTOFIDES_GROUPS", 3)
    monkeypatch.setattr(bundles, "FOREST_BUDGET", 1)
    run, on = getattr(paper, algorithm), paper.Improvements(**{name: True})

    def differs(seed):
        problem = clustered(seed, 7, 2) if seed % 2 else scattered(seed, tasks=40, depots=6)
        return run(problem, improvements=on).plan.routes[0].walk != run(problem).plan.routes[0].walk

    assert any(map(differs, range(60)))


def test_improvements_are_checked():
    with pytest.raises(cr.InputError, match="improvements must be"):
        paper.algorithm2(LINE, improvements=["two_opt"])
    with pytest.raises(cr.InputError, match="polish must be True or False"):
        paper.Improvements(polish="no")


def drawn(step, **options):
    """The title, and the lines as lists of points."""
    ax = step.plot(Figure().subplots(), **options)
    lines = [
        line.tolist()
        for collection in ax.collections
        for line in getattr(collection, "get_segments", list)()
    ]
    return ax.get_title(), lines


def test_each_step_is_drawn():
    trace = paper.algorithm2(LINE)
    assert drawn(trace.partition) == ("Classes: Δ = 15, δ = 2, t = 3", [])
    assert [[12, 0], [9, 0]] in drawn(trace.cover)[1]
    assert [[0, 0], [12, 0], [9, 0], [0, 0]] in drawn(trace.tour)[1]
    assert drawn(paper.algorithm2(clustered(1, 5)).tour)[0].startswith("5 groups, and a tour of")
    forest = paper.algorithm3(LINE).bundles[2][0].forest()
    assert len(drawn(forest, show="edges")[1]) == 2
    assert drawn(forest, show="tours")[1] == [[[15, 0], [14, 0], [13, 0]]]
    assert drawn(forest)[1] == [[[0, 0], [15, 0], [14, 0], [13, 0], [0, 0]]]
    with pytest.raises(cr.InputError, match="show must be"):
        drawn(forest, show="all")


def test_steps_without_tasks_or_without_positions():
    trace = paper.algorithm2(manhattan([], [(0, 0)], battery=5))
    assert [drawn(step)[1] for step in (trace.partition, trace.cover, trace.tour)] == [[]] * 3
    with pytest.raises(cr.InputError, match="no positions"):
        drawn(paper.algorithm2(cr.Problem.from_matrix([[0, 1], [1, 0]], [1], battery=5)).cover)


def test_a_trace_needs_no_matplotlib():
    code = """if True:
        import sys
        from chargeroute import Problem, paper
        paper.algorithm3(Problem.from_coordinates([(1, 0)], [(0, 0)], battery=5))
        sys.exit("matplotlib" in sys.modules)"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.fixture
def tsplib(tmp_path):
    rng, path = random.Random(1), tmp_path / "field14.tsp"
    rows = [f"{node} {rng.randrange(60)} {rng.randrange(60)}" for node in range(1, 15)]
    head = ["TYPE : TSP", "DIMENSION : 14", "EDGE_WEIGHT_TYPE : EUC_2D", "NODE_COORD_SECTION"]
    path.write_text("\n".join([*head, *rows, "EOF"]))
    return path


def test_drawn_depots_are_seeded_and_feasible(tsplib):
    draws = [paper.draw_depots(tsplib, depots=5, battery=40, seed=seed) for seed in range(8)]
    assert paper.draw_depots(tsplib, depots=5, battery=40).depots == draws[0].depots
    assert len({problem.depots for problem in draws}) > 2
    for problem in draws:
        assert (len(problem.depots), len(problem.tasks), problem.battery) == (5, 9, 40)
        assert all(len(reached) == 5 for reached in hop_counts(problem).values())
        cr.check(paper.algorithm2(problem).plan)


def test_a_files_own_depot_is_a_point_like_any_other(tsplib):
    unmarked = paper.draw_depots(tsplib, depots=2, battery=200)
    tsplib.write_text(tsplib.read_text().replace("EOF", "DEPOT_SECTION\n1\n-1\nEOF"))
    draws = [paper.draw_depots(tsplib, depots=2, battery=200, seed=seed) for seed in range(5)]
    assert draws[0].ids == unmarked.ids
    assert list(unmarked.tasks) == sorted(unmarked.tasks, key=int)
    assert any("1" in problem.tasks for problem in draws)


def test_a_draw_that_cannot_be_had_is_refused(tsplib, monkeypatch):
    monkeypatch.setattr("chargeroute.paper.instances.MOST_SWAPS", 200)
    with pytest.raises(cr.InputError, match="give more depots, or a larger battery"):
        paper.draw_depots(tsplib, depots=2, battery=10)
    with pytest.raises(cr.InputError, match="depots must be at most 13"):
        paper.draw_depots(tsplib, depots=14, battery=50)


def test_the_example_draws_both_figures(tsplib, tmp_path, capsys):
    script = runpy.run_path(str(FIGURES))
    script["main"]([str(tsplib), "--depots", "4", "--battery", "60", "--folder", str(tmp_path)])
    assert "trips, optimal" in capsys.readouterr().out
    assert all(imread(tmp_path / f"figure{number}.png").std() > 0.02 for number in (2, 3))
    titles = [ax.get_title("left") for ax in script["figure2"]().axes]
    assert "k = 1 for $V_0$, and k = 2 for $V_1$" in titles[2]
    with pytest.raises(SystemExit, match="eil51"):
        script["main"]([str(tmp_path / "eil51.tsp")])

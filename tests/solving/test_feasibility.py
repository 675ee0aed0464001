import csv
import math
import pickle
import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from brute_force import METRIC_GROUNDS, has_plan, random_case

import chargeroute as cr
from chargeroute import _core
from chargeroute.solving.feasibility import none_found, unreachable
from chargeroute.solving.no_plan import require_feasible


def tight_case(seed, **sizes):
    case = random_case(seed, **sizes)
    return replace(case, battery=case.battery * 0.7)


def refusal(problem):
    with pytest.raises(cr.Infeasible) as raised:
        require_feasible(problem)
    assert raised.value.proven
    return raised.value


def assert_has_witness(problem):
    assert _core.plan_exists(problem.instance) is True
    cr.check(cr.Plan.from_places(problem, _core.any_plan(problem.instance)))


def on_a_line(tasks, depots, **options):
    return cr.Problem.from_coordinates([(x, 0) for x in tasks], [(x, 0) for x in depots], **options)


def test_verdict_and_least_battery_equal_brute_force():
    refused = 0
    for seed in range(200):
        case = tight_case(seed, tasks=1 + seed % 4)
        if has_plan(case):
            assert_has_witness(case.problem())
            continue
        refused += 1
        least = refusal(case.problem()).least_battery
        if least is None:
            assert not has_plan(replace(case, battery=1e6)), seed
        else:
            assert_has_witness(case.problem(battery=least))
            assert not has_plan(replace(case, battery=least * 0.999)), seed
    assert 60 < refused < 140


def padded(case, copies):
    """The same problem with more tasks than can be searched by sets: idle ones on a first task."""
    rows = [0] * copies + list(range(len(case.times)))
    shifted = lambda place: place + copies if isinstance(place, int) else place  # noqa: E731
    return replace(
        case,
        points=[case.points[row] for row in rows],
        times=[[case.times[a][b] for b in rows] for a in rows],
        service=[0] * copies + case.service,
        robots=[(shifted(start), shifted(end), charge) for start, end, charge in case.robots],
    )


def test_larger_problems_are_never_refused_wrongly_and_metric_ones_are_decided():
    verdicts = []
    for seed in range(150):
        case = tight_case(seed, tasks=4)
        verdict = _core.plan_exists(padded(case, 14).problem().instance)
        if verdict is False or case.ground in METRIC_GROUNDS:
            assert verdict in (has_plan(case), None), seed
        if verdict:
            assert_has_witness(padded(case, 14).problem())
        verdicts.append(verdict)
    assert verdicts.count(False) > 45
    assert verdicts.count(None) < 15


def test_what_is_left_after_skipping_has_a_plan():
    shortened = 0
    for seed in range(100):
        case = tight_case(seed, tasks=[5, 30][seed % 2], depots=5, ground=METRIC_GROUNDS[seed % 5])
        problem = case.problem()
        if reasons := unreachable(problem):
            kept = [task for task in problem.tasks if task not in reasons]
            assert_has_witness(problem.replace(tasks=kept))
            shortened += 1
    assert shortened > 25


def test_hops_and_islands_equal_networkx():
    for seed in range(60):
        case = random_case(seed, tasks=0, depots=14)
        case = replace(case, battery=case.battery * 0.3)
        graph = nx.DiGraph()
        graph.add_nodes_from(case.depots)
        pairs = ((a, b) for a in case.depots for b in case.depots)
        graph.add_edges_from((a, b) for a, b in pairs if case.fits(case.launch + case.times[a][b]))
        instance = case.problem().instance
        hops = nx.multi_source_dijkstra_path_length(graph, {0, 5})
        assert _core.fewest_hops(instance, [0, 5]) == [hops.get(at) for at in case.depots]
        islands = _core.depot_islands(instance)
        assert sorted(islands) == sorted(map(sorted, nx.strongly_connected_components(graph)))
        number = {depot: at for at, island in enumerate(islands) for depot in island}
        assert all(number[a] <= number[b] for a, b in graph.edges)


@pytest.mark.parametrize(
    "motion",
    [
        {},
        {"metric": "manhattan"},
        {"metric": "maximum", "rounding": "nearest"},
        {"metric": "att", "rounding": "up"},
        {"speed": 2, "wind": (1.7, 40)},
        {"metric": "geodesic", "speed": 20, "wind": (15, 300)},
    ],
)
def test_nearest_depots_equal_a_full_scan(motion):
    points = np.random.default_rng(1).uniform(0, 60, (400, 2))
    problem = cr.Problem.from_coordinates(
        points[:100], points[100:], battery="1s" if "speed" in motion else 1, **motion
    )
    depots = np.arange(100, 400)
    found = _core.nearest_depots(problem.instance, range(100), depots.tolist())
    for task, (_, out, _, back) in zip(range(100), found, strict=True):
        here = np.full(300, task)
        assert out == pytest.approx(problem.ground.legs(depots, here).min())
        assert back == pytest.approx(problem.ground.legs(here, depots).min())


def test_far_tasks_are_named_with_their_distance_and_the_least_battery():
    error = refusal(on_a_line([1, 30, 12], [0, 5], battery=10))
    assert (error.tasks, error.least_battery) == (("1", "2"), 50)
    assert error.nearest == {"1": ("d1", 25), "2": ("d1", 7)}
    assert "1 is 25 from the nearest usable depot, d1: a trip to it takes 50" in str(error)
    assert "A battery of 50 would do" in str(error)
    assert "chargeroute site" in str(error)
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.tasks, copy.least_battery) == (str(error), error.tasks, 50)


def test_depots_that_are_cut_off_are_named():
    problem = on_a_line([1, 2, 41], [0, 8, 40, 45], battery=10)
    error = refusal(problem)
    assert (error.tasks, error.islands) == (("2",), (("d0", "d1"), ("d2", "d3")))
    assert "Depots d2, d3 are cut off from depots d0, d1: the shortest hop, d1 to d2" in str(error)
    assert error.least_battery == 32
    assert list(unreachable(problem)) == ["2"]
    assert list(unreachable(problem.replace(start="d3"))) == ["0", "1"]
    assert_has_witness(problem.replace(robots=2))


def test_many_islands_and_one_robot_too_few():
    depots = range(0, 30_000, 100)
    problem = on_a_line([x + 1 for x in depots], depots, battery=10, robots=299)
    assert len(refusal(problem).tasks) == 1
    assert_has_witness(problem.replace(robots=300))


def test_the_printed_battery_works_and_has_its_unit():
    problem = cr.Problem.from_latlon(
        [(48.2, 11.3)], [(48.1, 11.5)], battery="10min", speed="12m/s", reserve="20%"
    )
    figure = re.search(r"A battery of (\S+) would do", str(refusal(problem)))[1]
    assert figure.endswith("s")
    assert_has_witness(problem.replace(battery=figure))
    refusal(problem.replace(battery=f"{float(figure[:-1]) - 1}s"))


def test_a_fit_that_is_exact_in_decimal():
    assert_has_witness(cr.Problem.from_matrix([[0, 0.1], [0.2, 0]], ["1"], battery=0.3))
    error = refusal(cr.Problem.from_matrix([[0, 0.1], [0.2, 0]], ["1"], battery=0.29999))
    assert error.least_battery == 0.3
    assert "takes 0.3, and the battery has 0.29999" in str(error)


@pytest.mark.parametrize(
    ("charge", "outcome"),
    [
        (0.35, "The reserve would get it there, with 5% of the battery left"),
        (0.25, "The reserve would not get it there: it is 5 short"),
    ],
)
def test_a_robot_with_no_depot_in_reach_is_told_of_the_nearest(charge, outcome):
    problem = on_a_line([1], [0, 70], battery=100, reserve=0.2, start=(40, 0), charge=charge)
    message = str(refusal(problem))
    assert "The nearest, d1, takes 30" in message
    assert message.endswith(f"{outcome}.")
    assert unreachable(problem) == {}


def test_an_end_that_is_cut_off():
    error = refusal(on_a_line([1], [0, 50], battery=10, start="d0", end="d1"))
    assert "cannot get to its end, d1. Depot d1 is cut off from depot d0" in str(error)


def test_tasks_that_only_the_first_trip_can_serve():
    options = {"battery": 100, "start": (90, 0)}
    assert_has_witness(on_a_line(range(51, 95), [0], **options))
    error = refusal(on_a_line([*range(51, 95), 96], [0], **options))
    assert error.tasks == ("44",)


def test_a_task_links_two_depots_that_no_hop_does():
    gap = math.inf
    problem = cr.Problem.from_matrix(
        [[0, 3, 3], [3, 0, gap], [3, gap, 0]], ["1", "2"], battery=6, start="1", end="2"
    )
    assert_has_witness(problem)
    assert refusal(problem.replace(end="1", tasks=[], start="2")).least_battery is None


def test_no_claim_is_made_where_a_way_through_other_tasks_may_do():
    ring = np.full((30, 30), math.inf)
    ring[np.arange(30), np.arange(1, 31) % 30] = 1
    problem = cr.Problem.from_matrix(ring, ["0"], battery=30)
    require_feasible(problem)
    assert unreachable(problem) == {}
    error = none_found(problem)
    assert not error.proven
    assert str(error).startswith("no plan was found")
    refusal(problem.replace(battery=29))


def test_rounding_can_bring_a_task_in_reach():
    # Each step of 1.4 rounds to 1, so the row is far shorter task by task than end to end.
    row = on_a_line(np.arange(1, 41) * 1.4, [0], battery=100, rounding="nearest")
    assert _core.plan_exists(row.instance) is not False
    refusal(row.replace(battery=79))


def test_a_large_rounded_problem_is_refused_with_proof():
    tasks = np.random.default_rng(0).uniform(0, 1e5, (5000, 2))
    problem = cr.Problem.from_coordinates(tasks, [(5e4, 5e4)], battery=1.3e5, rounding="nearest")
    assert refusal(problem).least_battery == 2 * np.hypot(*(tasks - 5e4).T).max().round()


def test_a_depot_inside_a_wall_is_named():
    blocked = np.zeros((20, 20), dtype=bool)
    blocked[4:16, 4:16] = True
    problem = cr.Problem.from_grid(blocked, [(1.5, 1.5)], [(10.5, 10.5), (1.5, 2.5)], battery=50)
    with pytest.warns(cr.ChargerouteWarning, match="depots that cannot be reached"):
        assert "No depot can be reached: d0 " in str(refusal(problem.replace(depots=["d0"])))
        assert "No robot can set out: d0 " in str(refusal(problem.replace(start="d0")))
        require_feasible(problem)


def test_the_benchmark_cases(shared):
    with (shared / "data" / "cases.csv").open() as file:
        cases = [case for case in csv.DictReader(file) if case["suite"] != "large"]
    assert len(cases) > 10
    for case in cases:
        path = shared / "data" / case["file"]
        if case["depots"]:
            problem = cr.read(path, depots=case["depots"].split(), battery=case["battery"])
        else:
            problem = cr.read(path, rounding="tenths" if case["metric"] == "tenths" else "nearest")
        exists = _core.plan_exists(problem.instance)
        assert exists is (case["status"] != "infeasible"), case["name"]

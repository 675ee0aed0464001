import _thread
import itertools
import pickle
import threading

import networkx as nx
import numpy as np
import pytest

import chargeroute as cr


def all_times(problem):
    count = len(problem.ids)
    origins, destinations = np.divmod(np.arange(count * count), count)
    return problem.ground.legs(origins, destinations).reshape(count, count)


def is_possible(problem, times, sites):
    """Some strongly connected set of `sites` has the robots' depots, and all else in reach."""
    usable = problem.battery * (1 - problem.reserve) - problem.launch + 1e-9
    tasks = list(range(len(problem.tasks)))
    hops = nx.DiGraph()
    hops.add_nodes_from(sites)
    hops.add_edges_from((a, b) for a in sites for b in sites if times[a, b] <= usable)

    def suits(robot, linked):
        if isinstance(robot.end, int) and robot.end not in linked:
            return False
        if robot.start is None or robot.start < len(tasks) + len(problem.depots):
            return robot.start is None or robot.start in linked
        return times[robot.start, linked].min() <= usable - (1 - robot.charge) * problem.battery

    for linked in map(list, nx.strongly_connected_components(hops)):
        trips = times[np.ix_(linked, tasks)].min(axis=0) + times[np.ix_(tasks, linked)].min(axis=1)
        in_reach = (trips + problem.service * problem.service_drain <= usable).all()
        if in_reach and all(suits(robot, linked) for robot in problem.fleet):
            return True
    return False


def fewest_by_brute_force(problem, candidates):
    times = all_times(problem)
    existing = [problem.place_of[name] for name in problem.depots if name not in candidates]
    offered = [problem.place_of[name] for name in candidates]
    if not is_possible(problem, times, existing + offered):
        return None
    for count in itertools.count():
        for new in itertools.combinations(offered, count):
            if is_possible(problem, times, existing + list(new)):
                return count


def assert_is_possible(siting):
    problem = siting.problem
    assert is_possible(problem, all_times(problem), [problem.place_of[d] for d in problem.depots])


def random_case(seed):
    rng = np.random.default_rng(seed)
    tasks, existing, offered = rng.integers(3, 9), rng.integers(0, 3), rng.choice([0, 9])
    points = rng.integers(0, 60, (tasks + existing + offered, 2))
    depots = [f"d{number}" for number in range(existing + offered)]
    options = {
        "battery": int(rng.integers(32, 70)),
        "reserve": rng.choice([0, 0.125]),
        "launch": rng.choice([0, 3]),
        "service": rng.integers(0, 8, tasks) * rng.integers(2),
        "service_drain": rng.choice([0.5, 1]),
    }
    if existing and seed % 5 == 0:
        options |= {"start": "d0", "end": depots[existing - 1]}
    elif seed % 5 == 1:
        options |= {"start": "0", "charge": 0.5}
    if seed % 3 == 0:
        times = np.abs(points[:, None] - points).max(axis=2) + rng.integers(
            0, 15, [len(points)] * 2
        )
        times = np.where(rng.random(times.shape) < 0.1, np.inf, times)
        problem = cr.Problem.from_matrix(times, depots, ids=[*range(tasks), *depots], **options)
    else:
        motion = {"speed": 1.5, "wind": (0.9, 250)} if seed % 3 == 1 else {"rounding": "nearest"}
        problem = cr.Problem.from_coordinates(points[:tasks], points[tasks:], **motion, **options)
    return problem, depots[existing:] or None


def test_equals_brute_force():
    answers = []
    for seed in range(150):
        problem, candidates = random_case(seed)
        answers.append(expected := fewest_by_brute_force(problem, candidates or problem.tasks))
        if expected is None:
            with pytest.raises(cr.Infeasible, match="even with a depot on every candidate"):
                cr.site(problem, candidates=candidates, threads=1)
            continue
        siting = cr.site(problem, candidates=candidates, threads=1)
        assert (len(siting.new), siting.fewest, siting.proven) == (expected, expected, True), seed
        assert siting.problem.tasks == problem.tasks
        assert_is_possible(siting)
    assert {None, 0, 1, 2, 3, 4} <= set(answers)


@pytest.mark.parametrize("seed", range(30))
def test_a_budget_keeps_the_mission_possible_and_solve_plans_it(seed):
    problem, candidates = random_case(seed)
    if (fewest := fewest_by_brute_force(problem, candidates or problem.tasks)) is None:
        with pytest.raises(cr.Infeasible):
            cr.site(problem, candidates=candidates, budget=20)
        return
    siting = cr.site(problem, candidates=candidates, budget=fewest + 1, threads=1)
    assert fewest == siting.fewest <= len(siting.new) <= fewest + 1
    assert_is_possible(siting)
    plan = cr.solve(siting.problem, iterations=50, threads=1)
    assert set(problem.tasks) <= set(plan.routes[0].walk)


@pytest.mark.parametrize("seed", range(4))
def test_the_extra_depot_is_the_best_there_is(seed):
    tasks = np.random.default_rng(seed).integers(0, 100, (9, 2))
    problem = cr.Problem.from_coordinates(tasks, [[50, 50]], battery=145)

    def cost(problem):
        return cr.solve(problem, iterations=2000, threads=1).cost

    each = (problem.replace(add={"new": spot}, depots=["d0", "new"]) for spot in tasks)
    siting = cr.site(problem, budget=1, threads=1)
    assert cost(siting.problem) == pytest.approx(min(map(cost, each)))
    assert cost(siting.problem) < cost(problem)


def test_a_line_too_long_for_a_proof_gets_the_known_optimum():
    # A depot serves 25 either way and hops 50, so 6 cannot span 0 to 330 and 7 can.
    problem = cr.Problem.from_coordinates([[x, 0] for x in range(331)], [], battery=50)
    siting = cr.site(problem, threads=1)
    assert (len(siting.new), siting.proven) == (7, False)
    assert_is_possible(siting)


@pytest.mark.parametrize("wind", [None, (0.4, 45)])
def test_larger_cases_with_existing_depots(wind):
    points = np.random.default_rng(1).random((166, 2)) * 100
    problem = cr.Problem.from_coordinates(points[6:], points[:6], battery=40, speed=1, wind=wind)
    siting = cr.site(problem, threads=1)
    assert_is_possible(siting)
    times, place_of = all_times(siting.problem), siting.problem.place_of
    assert len(siting.new) > 1
    for spare in siting.new:
        others = [place_of[depot] for depot in siting.problem.depots if depot != spare]
        assert not is_possible(siting.problem, times, others)


@pytest.mark.parametrize("wind", [None, (0.6, 45)])
@pytest.mark.parametrize("battery", [4, 7, 9])
def test_a_refusal_counts_what_the_best_island_leaves_out(battery, wind):
    points = np.random.default_rng(battery).random((300, 2)) * 100
    problem = cr.Problem.from_coordinates(
        points, [], battery=battery, speed=1, wind=wind, service=np.arange(300) % 3
    )
    times = all_times(problem)
    hops = nx.from_numpy_array(times <= battery, create_using=nx.DiGraph)
    missed = min(
        (times[island].min(axis=0) + times[:, island].min(axis=1) + problem.service > battery).sum()
        for island in map(list, nx.strongly_connected_components(hops))
    )
    with pytest.raises(cr.Infeasible, match=f"leaves out {missed} task"):
        cr.site(problem, threads=1)


def test_a_battery_far_too_small_for_many_tasks_is_refused():
    # Every task is an island of its own, so a pass over all tasks for each would never end.
    points = np.indices((250, 200)).reshape(2, -1).T
    with pytest.raises(cr.Infeasible, match="leaves out 49,999 tasks"):
        cr.site(cr.Problem.from_coordinates(points, [], battery=0.5))


@pytest.mark.parametrize("existing", [0, 40])
def test_hundreds_of_depots_stay_linked(existing):
    points = np.random.default_rng(0).permutation(np.indices((40, 25)).reshape(2, -1).T)
    problem = cr.Problem.from_coordinates(points[existing:], points[:existing], battery=2.5)
    siting = cr.site(problem, threads=1)
    assert len(siting.new) > 150
    assert_is_possible(siting)


def test_ctrl_c_stops_it():
    points = np.random.default_rng(0).random((20_000, 2)) * 100
    problem = cr.Problem.from_coordinates(points, [], battery=5)
    press = threading.Timer(0.3, _thread.interrupt_main)
    press.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            cr.site(problem, budget=3000, threads=1)
    finally:
        press.cancel()


def test_relays_bridge_a_gap_and_a_useless_depot_is_left_unlinked():
    problem = cr.Problem.from_coordinates([[0, 0], [100, 0]], [[0, 1], [0, 900]], battery=30)
    siting = cr.site(problem, candidates=[(x, 0) for x in range(5, 100, 5)])
    assert len(siting.new) == 3
    assert siting.problem.depots[:2] == ("d0", "d1")
    with pytest.raises(cr.Infeasible, match=r"leaves out 1 task \(1\)") as caught:
        cr.site(problem)
    assert (caught.value.proven, caught.value.tasks) == (True, ("1",))


def test_a_ring_of_one_way_streets():
    ring = nx.DiGraph()
    ring.add_edges_from(((node, (node + 1) % 150) for node in range(150)), weight=1)
    siting = cr.site(cr.Problem.from_graph(ring, None, [], weight="weight", battery=50))
    assert_is_possible(siting)
    assert len(siting.new) == 3


def test_new_depots_get_new_ids_and_the_recharge_time():
    problem = cr.Problem.from_coordinates(
        [[0, 0], [9, 0]], [], task_ids=["new-1", "b"], battery=10, recharge_time=7
    )
    siting = pickle.loads(pickle.dumps(cr.site(problem)))
    assert siting.at == {"new-2": "new-1", "new-3": "b"}
    assert siting.problem.recharge_time.tolist() == [7, 7]
    assert "2 make the mission possible, and no fewer do" in str(siting)


def test_a_candidate_that_a_robot_starts_on_is_built():
    problem = cr.Problem.from_coordinates([[0, 0]], [[1, 0], [9, 0]], battery=10, start="d1")
    assert cr.site(problem, candidates=["d0", "d1"]).new == ("d0", "d1")


def test_a_budget_that_is_too_small_says_what_it_takes():
    problem = cr.Problem.from_coordinates([[0, 0], [9, 0]], [], battery=10)
    with pytest.raises(cr.Infeasible, match="it takes 2") as caught:
        cr.site(problem, budget=1)
    assert caught.value.proven


@pytest.mark.parametrize(
    "options",
    [{"budget": -1}, {"budget": 1.5}, {"candidates": ["x"]}, {"candidates": []}, {"seed": "a"}],
)
def test_bad_options(options):
    with pytest.raises(cr.InputError):
        cr.site(cr.Problem.from_coordinates([[0, 0]], [], battery=10), **options)

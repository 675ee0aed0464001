"""What the search promises about stopping, repeating, starting and reporting."""

import _thread
import itertools
import threading

import numpy as np
import pytest

import chargeroute as cr
from chargeroute.solving.methods.approx import guaranteed_walks

pytestmark = pytest.mark.filterwarnings("ignore:depots where robots recharge")

# One size for each of the search's ways: orders, a population, and regions.
SIZES = [8, 60, 2500]


def field(tasks, *, seed=0, battery=70, **options):
    points = np.random.default_rng(seed).uniform(0, 100, (tasks, 2))
    depots = list(itertools.product([17, 50, 83], repeat=2))
    return cr.Problem.from_coordinates(points, depots, battery=battery, **options)


def walks(plan):
    return [route.walk for route in plan.routes]


@pytest.mark.parametrize("tasks", SIZES)
@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_seed_gives_the_same_plan(tasks, threads):
    first, second = (
        cr.solve(field(tasks), iterations=8000, seed=5, threads=threads) for _ in range(2)
    )
    assert walks(first) == walks(second)


def test_one_thread_breeds_the_same_plans_as_two():
    def costs(threads):
        seen, problem = [], field(120, battery=48)
        cr.solve(
            problem, iterations=100_000, threads=threads, on_progress=lambda p: seen.append(p.cost)
        )
        return seen

    alone = costs(1)
    assert len(alone) > 1
    assert alone == costs(2)


@pytest.mark.parametrize("tasks", SIZES[1:])
@pytest.mark.parametrize("objective", ["time", "recharges", "makespan"])
def test_work_improves_on_the_first_plan(tasks, objective):
    problem = field(tasks, service=0.2, recharge_time=3, robots=1 + 2 * (objective == "makespan"))
    first, later = (cr.solve(problem, objective=objective, iterations=n) for n in (0, 20_000))
    if objective == "makespan":
        assert later.makespan < first.makespan
    elif objective == "recharges":
        assert (later.recharges, later.cost) < (first.recharges, first.cost)
    else:
        assert later.cost < first.cost


@pytest.mark.parametrize("tasks", SIZES)
def test_no_time_at_all_still_gives_a_plan(tasks):
    plan = cr.solve(field(tasks), time_limit=0)
    assert set(plan.routes[0].walk) >= set(plan.problem.tasks)


@pytest.mark.parametrize("tasks", SIZES)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 500}])
def test_it_never_returns_worse_than_its_initial_plan(tasks, limit):
    good = cr.solve(field(tasks), iterations=15_000)
    assert cr.solve(good.problem, initial=good, seed=1, **limit).cost <= good.cost


def test_it_never_returns_worse_than_an_initial_order():
    good = cr.solve(field(60), iterations=15_000)
    order = [name for name in good.routes[0].walk if name in good.problem.tasks]
    assert cr.solve(good.problem, initial=order, iterations=0).cost <= good.cost + 1e-9


@pytest.mark.parametrize("seed", range(5))
def test_it_is_never_worse_than_the_papers_guarantee(seed):
    problem = field(40, seed=seed)
    guaranteed = cr.Plan.from_places(problem, guaranteed_walks(problem))
    assert cr.solve(problem, iterations=0).cost <= guaranteed.cost


@pytest.mark.parametrize("tasks", SIZES[1:])
def test_progress_is_each_better_plan(tasks):
    costs = []
    plan = cr.solve(field(tasks), iterations=20_000, on_progress=lambda p: costs.append(p.cost))
    assert len(costs) > 1
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(plan.cost)


@pytest.mark.parametrize("tasks", SIZES)
def test_progress_can_stop_a_run_without_end(tasks):
    plan = cr.solve(field(tasks), iterations=10**15, on_progress=lambda _: True)
    assert not plan.interrupted


def test_an_error_in_on_progress_comes_out():
    with pytest.raises(ZeroDivisionError):
        cr.solve(field(60), iterations=10**15, on_progress=lambda _: 1 / 0)


@pytest.mark.parametrize("tasks", SIZES[1:])
def test_ctrl_c_returns_the_best_plan_so_far(tasks):
    press, costs = threading.Timer(0.05, _thread.interrupt_main), []

    def note(progress):
        if not costs:
            press.start()
        costs.append(progress.cost)

    plan = cr.solve(field(tasks), iterations=10**15, on_progress=note)
    assert plan.interrupted
    assert plan.cost <= min(costs) + 1e-6


def test_one_long_trip_round_a_lattice_is_near_the_best():
    side = 50
    points = list(itertools.product(range(side), repeat=2))
    problem = cr.Problem.from_coordinates(points[1:], points[:1], battery=1e6)
    assert cr.solve(problem, iterations=20_000).cost <= 1.01 * side**2


def test_it_finds_the_one_ring_among_missing_legs():
    count, rng = 30, np.random.default_rng(0)
    ring = rng.permutation(count)
    times = np.full((count, count), np.inf)
    times[ring, np.roll(ring, -1)] = 1
    times[ring, np.roll(ring, -3)] = 2
    problem = cr.Problem.from_matrix(times, depots=[0], battery=1000)
    assert cr.solve(problem, iterations=50_000).cost == count


PUBLISHED_TOURS = {
    "gr17.tsp": 2085,
    "ulysses22.tsp": 7013,
    "bays29.tsp": 2020,
    "att48.tsp": 10628,
    "brazil58.tsp": 25395,
    "gr96.tsp": 55209,
    "si175.tsp": 21407,
    "ftv33.atsp": 1286,
    "ft53.atsp": 6905,
    "ftv70.atsp": 1950,
}


@pytest.mark.parametrize(("name", "optimum"), PUBLISHED_TOURS.items())
def test_with_a_huge_battery_it_reaches_the_published_tour(shared, name, optimum):
    problem = cr.read(shared / "data/tsplib" / name, depots="1", battery=1e9)
    assert cr.solve(problem, threads=2).travel <= optimum

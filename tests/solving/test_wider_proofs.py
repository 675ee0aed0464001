"""No plan that a brute force finds may undercut a bound, or belie a proof that there is none."""

import itertools
import math
import random
from types import SimpleNamespace

import numpy as np
import pytest

import chargeroute as cr
from chargeroute.solving import bound, no_plan

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")

TASKS, DEPOTS = range(3), range(3, 5)


def random_case(seed, *, only_energy=False):
    """One robot, on a plane or on times that break the triangle inequality."""
    rng = random.Random(seed)

    def maybe(value, otherwise):
        return value if not only_energy and rng.random() < 0.3 else otherwise

    def table(most):
        return np.array([[rng.randint(1, most) * (a != b) for b in range(5)] for a in range(5)])

    spots = np.array([(rng.uniform(0, 9), rng.uniform(0, 9)) for _ in range(5)])
    is_matrix = rng.random() < 0.5
    times = table(12) if is_matrix else np.hypot(*(spots[:, None] - spots).T)
    case = SimpleNamespace(
        battery=rng.uniform(20, 60),
        consumption=2.0,
        reserve=rng.choice([0, 0.1]),
        launch=rng.choice([0, 1]),
        service=[rng.choice([0, 2]) for _ in TASKS],
        service_drain=rng.choice([0.25, 1, 2]),
        recharge_time=[rng.choice([0, 4]) for _ in DEPOTS],
        recharge_rate=[rng.choice([0, 0.5]) for _ in DEPOTS],
        charge=rng.choice([1, 1, 0.6]),
        capacity=maybe(rng.randint(3, 8), math.inf),
        load=[rng.randint(1, 4) for _ in TASKS],
        refills=[maybe(False, True) for _ in DEPOTS],
        recharges=[maybe(False, True) for _ in DEPOTS],
        latest=[maybe(rng.uniform(3, 40), math.inf) for _ in TASKS],
        shift=maybe(rng.uniform(15, 60), math.inf),
        max_recharges=maybe(rng.randint(0, 2), math.inf),
        charge_to=maybe(0.8, 1),
        end=rng.choice(["start", "any"]),
    )
    options = dict(vars(case))
    case.times, case.energies = times.tolist(), (2.0 * times).tolist()
    if not is_matrix:
        return cr.Problem.from_coordinates(spots[:3], spots[3:], start="d0", **options), case
    if rng.random() < 0.5:
        options["energy_matrix"] = case.energies = table(24).tolist()
    return cr.Problem.from_matrix(times, ["3", "4"], start="3", **options), case


def figures(case, walk):
    """A walk's cost, travel and recharges, or None if it breaks a rule."""
    clock = travel = used = stops = 0
    left, hover = case.battery * case.charge, case.consumption * case.service_drain
    for step, (here, there) in enumerate(itertools.pairwise(walk), 2):
        if here != there:
            launch = case.launch * (here in DEPOTS)
            travel += case.times[here][there]
            clock += launch + case.times[here][there]
            left -= launch * hover + case.energies[here][there]
        if there in TASKS:
            if clock > case.latest[there]:
                return None
            clock, left = clock + case.service[there], left - case.service[there] * hover
            used += case.load[there]
        if (here != there and left < case.battery * case.reserve) or used > case.capacity:
            return None
        if there in DEPOTS and step < len(walk):
            depot, stops = there - 3, stops + 1
            refills = case.refills[depot] and case.capacity < math.inf
            if not (refills or case.recharges[depot]):
                return None
            used *= not refills
            if case.recharges[depot]:
                taken = max(case.battery * case.charge_to - left, 0)
                clock += case.recharge_time[depot] + case.recharge_rate[depot] * taken
                left += taken
    if clock > case.shift or stops > case.max_recharges:
        return None
    return {"time": clock, "makespan": clock, "travel": travel, "recharges": stops}


def valid_plans(case):
    ways = [(), (3,), (4,), (3, 4), (4, 3)]
    ends = [3] if case.end == "start" else DEPOTS
    for order, gaps in itertools.product(
        itertools.permutations(TASKS), itertools.product(ways, ways, ways, ways[:3])
    ):
        middle = [at for gap, task in zip(gaps, order, strict=False) for at in (*gap, task)]
        for end in ends:
            if found := figures(case, [3, *middle, *gaps[-1], end]):
                yield found


def test_proofs_and_bounds_hold():
    proofs = without = bounds = 0
    for seed in range(90):
        problem, case = random_case(seed)
        plans = list(valid_plans(case))
        without += not plans
        try:
            no_plan.require_feasible(problem)
        except cr.Infeasible as error:
            assert error.proven and not plans, seed
            proofs += 1
        for objective in bound.BOUNDED if plans else ():
            best = min(plans, key=lambda plan: (plan[objective], plan["time"]))
            worst = max(plans, key=lambda plan: plan[objective])
            for plan in (best, worst):
                same = {name: plan[name] for name in ("makespan", "recharges", "travel")}
                found = bound.lower_bound(
                    problem, objective, cost=plan["time"], seconds=None, **same
                )
                assert (found.value or 0) <= best[objective] + 1e-6, (seed, objective)
                assert not found.proven or plan["time"] <= best["time"] + 1e-6, (seed, objective)
                bounds += found.value is not None
    assert proofs > 0.6 * without > 10
    assert bounds > 100


@pytest.mark.parametrize("seed", range(24))
def test_exact_takes_energy(seed):
    pytest.importorskip("highspy")
    problem, case = random_case(seed, only_energy=True)
    if not (plans := list(valid_plans(case))):
        with pytest.raises(cr.Infeasible):
            cr.solve(problem, method="exact", iterations=0)
        return
    plan = cr.solve(problem, method="exact", iterations=0)
    assert plan.status == "optimal"
    assert plan.cost == pytest.approx(min(one["time"] for one in plans))


@pytest.mark.parametrize(
    ("options", "named"),
    [({"capacity": 5}, "capacity"), ({"shift": 99}, "shift"), ({"robots": "any"}, "any number")],
)
def test_exact_refuses_other_rules_by_name(options, named):
    problem = cr.Problem.from_coordinates([(1, 0)], [(0, 0)], battery=9, **options)
    with pytest.raises(cr.InputError, match=f"'exact' cannot take .*{named}"):
        cr.solve(problem, method="exact")


def test_a_plan_that_skips_tasks_has_no_bound_on_all_of_them():
    problem = cr.Problem.from_coordinates([(1, 0), (9, 0)], [(0, 0)], battery=99, shift=5)
    plan = cr.solve(problem, skip_unreachable=True, iterations=100)
    assert (plan.cost, plan.lower_bound, plan.status) == (2, None, "feasible")


def test_travel_is_bounded_without_the_launches_and_the_service():
    problem = cr.Problem.from_coordinates(
        [(1, 0), (2, 0)], [(0, 0)], battery=20, launch=3, service=1
    )
    plan = cr.solve(problem, objective="travel", iterations=100)
    assert (plan.travel, plan.lower_bound) == (4, 4)

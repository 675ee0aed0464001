"""Plans for 20 to 60 tasks under random combinations of rules, played from their files alone."""

import faulthandler
import json
import random

import pytest
from wider_cases import OBJECTIVES, problem_of, random_case, seeds
from wider_simulation import simulate

import chargeroute as cr

HUNG_SECONDS = 300

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")


@pytest.fixture(autouse=True)
def no_hang():
    """A hang in Rust ignores signals, so only another thread can end it."""
    faulthandler.dump_traceback_later(HUNG_SECONDS, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()


def assert_plays_as_saved(plan, path):
    plan.save(path)
    saved = json.loads(path.read_text(encoding="utf-8"))
    simulate(saved)
    loaded = cr.Plan.load(path)
    cr.check(loaded)
    assert [route.walk for route in loaded.routes] == [route.walk for route in plan.routes]
    assert (loaded.cost, loaded.makespan) == pytest.approx((plan.cost, plan.makespan))
    assert json.loads(loaded.to_json())["problem"] == saved["problem"]
    return saved


@pytest.mark.parametrize("seed", seeds(18))
def test_a_plan_keeps_every_rule(seed, tmp_path):
    case = random_case(seed, random.Random(seed).randint(20, 60), depots=5, robots=5)
    problem = problem_of(case, whole_lines=seed % 5 > 0)
    objective = OBJECTIVES[seed % len(OBJECTIVES)]
    try:
        plan = cr.solve(
            problem, objective=objective, iterations=100, threads=1, skip_unreachable=True
        )
    except cr.Infeasible as error:
        pytest.skip(str(error).splitlines()[0])
    assert_plays_as_saved(plan, tmp_path / "plan.json")


@pytest.mark.parametrize("seed", seeds(6))
def test_a_fleet_queues_for_its_plugs_as_planned(seed, tmp_path):
    case = random_case(f"plugs {seed}", 30, depots=2, robots=1)
    for name in ("shift", "max_recharges", "latest", "earliest", "recharges", "any_robots"):
        case.pop(name, None)
    case |= {"robots": [{}] * 5, "plugs": 1 + seed % 2, "recharge_time": 150, "battery": 70}
    plan = cr.solve(
        problem_of(case), objective="makespan", iterations=100, threads=1, skip_unreachable=True
    )
    assert_plays_as_saved(plan, tmp_path / "plan.json")

"""Depots for problems of the wider model. Whatever `site` returns has a plan."""

import numpy as np
import pytest

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")

DRONE = {"battery": "10Wh", "power": "360W", "speed": "10m/s"}  # It flies 100 s, or 1,000 m.
ROAD = [(x, 0) for x in range(0, 2001, 200)]


def sited(tasks=ROAD, depots=(), site=(), **options):
    problem = cr.Problem.from_coordinates(tasks, list(depots), **DRONE | options)
    siting = cr.site(problem, threads=1, **dict(site))
    plan = cr.solve(siting.problem, iterations=1000, threads=1)
    assert not plan.skipped
    return siting, plan


def test_hover_power_shortens_the_reach():
    assert sited()[0].fewest == 3
    siting, _ = sited(hover_power="720W", launch="5s", service="20s")  # 500 m are left to fly.
    assert (siting.fewest, siting.proven) == (4, True)


def test_a_depot_on_a_tasks_spot_is_on_the_ground():
    assert sited(altitude="60m", climb_rate="3m/s")[0].fewest > 3


def test_a_task_is_in_reach_of_a_robot_that_may_serve_it():
    robots = [cr.Robot(battery="99Wh"), cr.Robot(battery="2Wh", has="arm")]
    siting, _ = sited(robots=robots, needs={"10": "arm"})
    assert dict(siting.at) == {"new-1": "10"}


def test_a_tank_needs_a_depot_that_refills():
    siting, plan = sited(ROAD[:3], [(0, 0)], capacity=1, load=1, refills={"d0": False})
    assert (len(siting.new), plan.recharges >= 2) == (1, True)


def test_windows_may_need_more_depots_than_the_battery_does():
    latest = {"0": "5s", "2": "5s"}
    siting, _ = sited(ROAD[:3], robots=2, latest=latest)
    assert sorted(siting.at.values()) == ["0", "2"]
    with pytest.raises(cr.Infeasible, match=r"(?s)every candidate.*would be 35 s late"):
        sited(ROAD[:3], latest=latest)
    with pytest.raises(cr.Infeasible, match="budget of 1 new depot is too small"):
        sited(ROAD[:3], robots=2, latest=latest, site={"budget": 1})


def test_a_larger_budget_shortens_the_way_to_refill():
    tasks = [(x, y) for x in (0, 450) for y in (0, 10, 20)]
    one, two = (sited(tasks, capacity=1, load=1, site={"budget": n}) for n in (1, 2))
    assert len(two[0].new) == 2 and two[1].cost < one[1].cost / 2


def test_lines_and_areas():
    pytest.importorskip("shapely")
    tasks = ["LINESTRING (0 0, 1500 0)", "POLYGON ((1500 20, 1700 20, 1700 80, 1500 80, 1500 20))"]
    siting, _ = sited(tasks, swath="20m", wind="2m/s@270")
    assert 2 <= siting.fewest <= 4


def test_an_energy_matrix():
    times = np.abs(np.subtract.outer(range(5), range(5)))
    problem = cr.Problem.from_matrix(times, [], battery=20, energy_matrix=10 * times)
    siting = cr.site(problem)
    assert siting.fewest == 2 and cr.solve(siting.problem, iterations=100)

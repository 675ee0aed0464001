"""Why a problem of the wider model has no plan, and what would do."""

import re

import pytest

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore:tasks left out")

DRONE = {"battery": "10Wh", "power": "360W", "speed": "10m/s"}  # It flies 100 s, or 1,000 m.


def road(*xs, depots=(0,), **options):
    return cr.Problem.from_coordinates(
        [(x, 0) for x in xs],
        [(x, 0) for x in depots],
        task_ids=list("abcdef"[: len(xs)]),
        **DRONE | options,
    )


def solve(problem, **options):
    return cr.solve(problem, iterations=300, threads=1, **options)


def refusal(problem, **options):
    with pytest.raises(cr.Infeasible) as caught:
        solve(problem, **options)
    return caught.value


def would_do(error, what):
    return re.search(rf"A {what} of (\S+) would", str(error))[1]


def test_watt_hours_are_shown_as_watt_hours():
    error = refusal(problem := road(100, 600))
    assert "a trip to it takes 12 Wh, and the battery has 10 Wh" in str(error)
    assert (error.proven, error.tasks, error.least_battery) == (True, ("b",), 12)
    assert error.nearest == {"b": ("d0", 60)}
    assert solve(problem.replace(battery=would_do(error, "battery")))


def test_the_launch_and_the_service_count_at_hover_power():
    problem = road(400, hover_power="720W", launch="10s", service="5s")
    error = refusal(problem)
    assert "a trip to it takes 11 Wh" in str(error)  # 80 s at 360 W, and 15 s at 720 W.
    assert (error.proven, error.least_battery) == (True, 11)
    assert solve(problem.replace(battery=error.least_battery))


def test_each_cause_is_named():
    robots = [cr.Robot(has="zoom", capacity="5kg"), cr.Robot(has="lidar", capacity="9kg")]
    needs = {"a": "thermal", "b": "zoom,lidar", "c": "zoom"}
    problem = road(1, 2, 3, 600, 5, robots=robots, needs=needs, load={"c": "7kg"})
    error = refusal(problem)
    assert (error.proven, error.tasks) == (True, ("a", "b", "c", "d"))
    for words in (
        "a needs thermal, which no robot has",
        "b needs lidar, zoom, and no one robot has them all",
        "c takes 7 kg, and no robot that may serve it carries more than 5 kg",
        "A capacity of 7kg would",
        "A battery of 12Wh would",
    ):
        assert words in str(error)
    for options in ({"skip_unreachable": True}, {"objective": "value"}):
        plan = solve(problem, **options)
        assert list(plan.skipped) == ["a", "b", "c", "d"]
        assert plan.skipped["a"] == "needs thermal, which no robot has"


def test_only_the_robots_that_may_serve_a_task_count():
    robots = [cr.Robot(battery="30Wh"), cr.Robot(has="zoom")]
    error = refusal(road(600, 700, robots=robots, needs={"a": "zoom"}))
    assert error.tasks == ("a",)
    assert "robot 2, which comes nearest, has 10 Wh" in str(error)
    assert "Batteries 20% larger" in str(error)


def test_a_depot_that_only_refills_extends_no_range():
    error = refusal(road(900, depots=(0, 800), start="d0", capacity=5, recharges={"d1": False}))
    assert error.proven and "takes 18 Wh" in str(error)


def test_too_little_tank_with_nowhere_to_refill():
    problem = road(10, 20, 30, capacity="5L", load="2L", refills=False)
    error = refusal(problem)
    assert "The tasks take 6 L in all, and the robot carries 5 L, as no depot refills" in str(error)
    assert error.proven and would_do(error, "capacity") == "6L"
    assert len(solve(problem, skip_unreachable=True).skipped) == 1


def test_a_window_that_cannot_be_met_alone():
    error = refusal(road(100, 450, begin="8:00", latest={"b": "30s"}))
    assert "b cannot be reached before 08:00:45, which is 15 s after" in str(error)
    assert (error.proven, error.tasks) == (True, ("b",))


def test_windows_that_cannot_be_met_together():
    problem = road(100, -100, 50, latest={"a": "12s", "b": "12s"})
    error = refusal(problem)
    assert not error.proven and len(error.tasks) == 1
    assert f"{error.tasks[0]} would be 18 s late" in str(error)
    assert list(solve(problem, skip_unreachable=True).skipped.values()) == [
        "no room within its window"
    ]


def test_the_shift():
    error = refusal(road(100, 400, shift="70s"))
    assert (
        error.proven and "b does not fit in the shift" in str(error) and "10 s after" in str(error)
    )
    error = refusal(problem := road(200, -200, shift="50s"))
    assert not error.proven and would_do(error, "shift") == "80s"
    assert solve(problem.replace(shift="80s"))


def test_max_recharges():
    error = refusal(road(1300, depots=(0, 900), start="d0", max_recharges=0))
    assert error.proven and "out of reach within max_recharges of 0" in str(error)
    error = refusal(problem := road(400, -400, max_recharges=0))
    assert "1 recharge for a robot would do" in str(error)
    assert solve(problem.replace(battery=would_do(error, "battery")))


def test_a_way_through_another_task_is_no_proof_against():
    times = [[0, 1, 1, 1], [1, 0, 1, 50], [1, 1, 0, 1], [1, 50, 1, 0]]
    problem = cr.Problem.from_matrix(times, ["3"], battery=10, latest=5)
    assert solve(problem).cost == 4


def test_depots_that_hops_do_not_join():
    error = refusal(road(10, 5010, depots=(0, 5000), capacity=5))
    assert error.proven and "cut off" in str(error) and error.least_battery == 50


def test_a_stranded_robot_is_in_the_way_even_of_a_plan_that_may_skip():
    problem = road(10, start=(600, 0), charge=0.7, reserve=0.2, capacity=5)
    error = refusal(problem, objective="value")
    assert error.proven and "The reserve would get it there, with 10% left" in str(error)


def test_a_pass_out_of_reach():
    pytest.importorskip("shapely")
    tasks = ["LINESTRING (0 10, 90 10)", "LINESTRING (700 0, 700 20)"]
    problem = cr.Problem.from_coordinates(tasks, [(0, 0)], task_ids=["near", "far"], **DRONE)
    error = refusal(problem)
    assert error.proven and {name[:4] for name in error.tasks} == {"far/"}
    assert solve(problem.replace(battery=error.least_battery))
    assert set(solve(problem, skip_unreachable=True).skipped) == set(error.tasks)


def test_a_problem_too_large_for_a_table_still_has_a_proof():
    problem = road(*range(5), altitude="20m", climb_rate="2m/s", capacity=9)
    problem = problem.replace(add={f"t{n}": (n / 10, 5) for n in range(2100)} | {"far": (700, 0)})
    error = refusal(problem)
    assert (error.proven, error.tasks, error.least_battery) == (True, ("far",), 16)

"""Worked examples of the timeline: each figure is added up by hand."""

import math

import pytest
from decided import decided, on_a_line
from pytest import approx

import chargeroute as cr
from chargeroute.plan.stops import track


def valid(problem, *walks):
    plan = decided(problem, *walks)
    cr.check(plan)
    return plan


def test_watt_hours_follow_the_power_of_each_activity():
    problem = on_a_line(
        {"a": 1000},
        battery="77Wh",
        power="180W",
        hover_power="360W",
        speed="10m/s",
        launch="10s",
        service="30s",
    )
    (trip,) = valid(problem, "home a home").trips
    # The launch takes 10 s at 360 W, or 1 Wh. A leg is 100 s at 180 W, or 5 Wh. Service takes 3 Wh.
    assert trip.battery_left == approx([77, 77 - 1 - 5, 71 - 3 - 5])
    assert trip.arrivals == approx([0, 110, 240])
    assert (trip.route.energy, trip.travel, trip.margin) == approx((14, 200, 63))


def test_a_plain_problem_in_watt_hours_recharges_at_the_chargers_power():
    problem = on_a_line(
        {"a": 1000, "b": -1000},
        battery="12Wh",
        consumption="5Wh/km",
        speed="10m/s",
        recharge_rate="200W",
    )
    plan = cr.Plan(problem, [["home", "a", "home", "b", "home"]])
    first, second = plan.trips
    # 10 Wh at 200 W take 3 minutes.
    assert (first.charged, first.recharge_duration) == approx((10, 180))
    assert second.battery_left == approx([12, 7, 2])
    assert (plan.cost, plan.energy) == approx((580, 20))
    assert plan.routes[0].levels == approx(
        [math.nan, math.nan, 12, math.nan, math.nan], nan_ok=True
    )


def test_an_energy_matrix_prices_legs_apart_from_their_times():
    problem = cr.Problem.from_matrix(
        [[0, 5], [6, 0]], ["1"], battery=10, energy_matrix=[[0, 1], [8, 0]]
    )
    (trip,) = valid(problem, "1 0 1").trips
    assert (list(trip.arrivals), list(trip.battery_left)) == ([0, 6, 11], [10, 2, 1])


def test_each_robot_goes_by_its_own_kind():
    robots = [cr.Robot(), cr.Robot(speed="20m/s", battery="500s", launch="5s")]
    problem = on_a_line({"a": 1000, "b": -1000}, battery="300s", speed="10m/s", robots=robots)
    slow, fast = valid(problem, "home a home", "home b home").trips
    assert list(slow.battery_left) == [300, 200, 100]
    assert list(fast.battery_left) == [500, 500 - 5 - 50, 395]


def test_a_stop_refills_and_recharges_side_by_side():
    options = {"battery": 30, "capacity": 5, "load": [4, 3], "recharge_rate": 0.5}
    for refill_time, stay in ((4, 20 * 0.5), (13, 13)):
        problem = on_a_line({"a": 10, "b": -5}, refill_time=refill_time, **options)
        first, second = valid(problem, "home a home^30 b home").trips
        assert first.recharge_duration == stay
        assert (list(first.load_left), list(second.load_left)) == ([5, 5, 1], [5, 5, 2])


def test_a_stop_that_only_refills_pays_no_fee_and_no_recharge_time():
    problem = on_a_line(
        {"a": 10, "b": -5},
        battery=30,
        capacity=5,
        load=4,
        refill_time=2,
        recharge_time=50,
        fee=7,
        partial=True,
    )
    plan = valid(problem, "home a home b home")
    assert (plan.cost, plan.recharges) == (20 + 2 + 10, 1)
    assert list(plan.trips[1].battery_left) == [10, 5, 0]


def test_a_robot_may_start_late_and_part_loaded():
    robot = cr.Robot(start="home", load=2, busy_until=100)
    problem = on_a_line({"a": 10}, battery=30, capacity=5, load=2, robots=[robot])
    plan = valid(problem, "home a home")
    assert (plan.cost, plan.makespan) == (20, 120)
    assert list(plan.trips[0].load_left) == [2, 2, 0]


def test_waiting_at_a_task_drains_like_service_and_counts_in_the_cost():
    problem = on_a_line(
        {"a": 10, "b": 20, "c": 30},
        battery=100,
        service=2,
        service_drain=0.5,
        earliest=[14, 20, 50],
    )
    plan = valid(problem, "home a b c home")
    timeline = plan.routes[0].timeline
    # At a from 10, served from 14 to 16; at b from 26 to 28; at c from 38, served from 50 to 52.
    assert list(timeline.arrivals) == [0, 10, 26, 38, 82]
    assert list(timeline.starts) == [0, 14, 26, 50, 82]
    assert list(timeline.waits) == [0, 4, 0, 12, 0]
    assert timeline.battery_left[-1] == 100 - 60 - (4 + 12 + 3 * 2) * 0.5
    assert (plan.cost, plan.travel) == (82, 60)


def test_waiting_on_a_depot_drains_nothing_and_is_free_before_the_first_trip():
    problem = on_a_line({"a": 10, "b": -10}, battery=20, earliest=[110, 200], recharge_time=5)
    plan = valid(problem, "home@100 a home^20@190 b home")
    first, second = plan.trips
    # Back at 120 and charged at 125, the robot stays another 65.
    assert (list(first.waits), list(second.waits)) == ([100, 0, 0], [65, 0, 0])
    assert list(second.arrivals) == [190, 200, 210]
    assert (plan.cost, plan.makespan, plan.energy) == (110, 210, 40)


def test_a_wait_lengthens_the_recharge_that_follows():
    problem = on_a_line({"a": 10, "b": -10}, battery=40, earliest=[15, 90], recharge_rate=2)
    first, second = valid(problem, "home a home^40 b home").trips
    # 25 are used by 25, and take 50 to put back. So b is reached at 85, and waits 5.
    assert (first.charged, first.recharge_duration) == (25, 50)
    assert (list(second.waits), second.battery_left[-1]) == ([0, 5, 0], 15)


def test_a_partial_charge_takes_only_its_own_time():
    problem = on_a_line({"a": 45, "b": -15}, battery=100, recharge_rate=3, partial=True)
    first, second = valid(problem, "home a home^30 b home").trips
    assert (first.charged, first.recharge_duration, second.battery_left[0]) == (20, 60, 30)


def test_a_curve_is_slower_at_the_top():
    curve = "80%:40,100%:100"
    problem = on_a_line({"a": 30, "b": -5}, battery=100, charge_curve=curve, recharge_time=1)
    # From empty, 40% is reached after 20 and 100% after 100.
    assert valid(problem, "home a home^100 b home").trips[0].recharge_duration == approx(1 + 80)
    problem = problem.replace(charge_to=0.9)
    assert valid(problem, "home a home^90 b home").trips[0].recharge_duration == approx(1 + 50)


def test_a_battery_above_charge_to_stays_as_it_is():
    problem = on_a_line({"a": 2, "b": -5}, battery=100, charge_to=0.8, recharge_rate=1)
    first, second = valid(problem, "home a home^80 b home").trips
    assert (first.charged, first.recharge_duration, second.battery_left[0]) == (0, 0, 96)


@pytest.mark.parametrize(
    ("plugs", "queued"), [(1, [96, 196, 0]), (2, [0, 96, 0]), (3, [0, 0, 0])], ids=str
)
def test_plugs_serve_the_first_to_come_and_then_the_lowest_number(plugs, queued):
    tasks = {"a": 10, "b": 10, "c": 8, "d": -1, "e": -1, "f": -1}
    problem = on_a_line(tasks, battery=20, robots=3, recharge_time=100, plugs=plugs)
    plan = valid(problem, "home a home^20 d home", "home b home^20 e home", "home c home^20 f home")
    # Robot 3 is back at 16, and holds a plug until 116. The others come at 20.
    assert [route.trips[0].queued for route in plan.routes] == queued
    assert plan.makespan == 20 + max(queued) + 100 + 2


def test_a_queue_delays_the_robots_next_turn_too():
    tasks = dict.fromkeys("abcdef", 5)
    problem = on_a_line(tasks, battery=10, robots=2, recharge_time=30, plugs=1)
    plan = valid(problem, "home a home^10 b home^10 c home", "home d home^10 e home^10 f home")
    # The plug is held from 10 by robot 1, from 40 by 2, from 70 by 1 and from 100 by 2.
    assert [list(route.timeline.starts[[2, 4]]) for route in plan.routes] == [[10, 70], [40, 100]]
    assert [trip.queued for trip in plan.trips] == [0, 20, 0, 30, 20, 0]


def test_a_refill_goes_on_during_the_queue():
    problem = on_a_line(
        dict.fromkeys("abcd", 5),
        battery=10,
        robots=2,
        capacity=1,
        refill_time=45,
        recharge_time=30,
        plugs=1,
    )
    plan = valid(problem, "home a home^10 b home", "home c home^10 d home")
    assert [route.trips[0].recharge_duration for route in plan.routes] == [45, 30 + 30]


@pytest.fixture
def line():
    tasks = ["LINESTRING (100 0, 300 0)"]
    options = {"speed": "10m/s", "work_speed": "5m/s", "battery": "1h", "lines": True}
    return cr.Problem.from_coordinates(tasks, [(0, 0)], task_ids=["L"], **options)


def test_a_pass_is_entered_at_one_end_and_left_at_the_other(line):
    (name,) = line.tasks
    (forth,), (back,) = valid(line, f"d0 {name} d0").trips, valid(line, f"d0 <{name} d0").trips
    # 200 m of work take 40 s.
    assert (list(forth.arrivals), list(forth.departures)) == ([0, 10, 80], [0, 50, 80])
    assert (list(back.arrivals), list(back.departures)) == ([0, 30, 80], [0, 70, 80])
    assert back.passes == ((name, (300, 0), (100, 0)),)
    assert (back.travel, back.distance) == (80, 600)
    assert track(back)[:, 0].tolist() == [0, 300, 100, 0]


def test_walks_of_ones_own_get_their_decisions():
    problem = on_a_line(
        {"a": 45, "b": -15}, battery=100, recharge_rate=3, partial=True, earliest=[500, 0]
    )
    plan = cr.Plan(problem, [["home", "a", "home", "b", "home"]])
    cr.check(plan)
    # It sets out at 455, and charges from 10 to the 30 that b needs.
    assert (plan.trips[0].arrivals[0], plan.trips[0].charged) == approx((455, 20))
    assert plan.cost == approx(90 + 60 + 30)


@pytest.mark.parametrize(("oneway", "cost"), [(False, 100), (True, 90 + 80 + 90)])
def test_walks_of_ones_own_fly_each_pass_the_shorter_way_if_they_may(oneway, cost):
    problem = cr.Problem.from_coordinates(
        ["LINESTRING (90 0, 10 0)"], [(0, 0), (100, 0)], battery=9999, lines=True, oneway=oneway
    )
    assert cr.Plan(problem, [["d0", *problem.tasks, "d1"]]).cost == cost


def test_the_ways_of_passes_are_chosen_together():
    lines = ["LINESTRING (10 0, 10 50)", "LINESTRING (20 0, 20 50)", "LINESTRING (40 0, 30 0)"]
    problem = cr.Problem.from_coordinates(lines, [(0, 0), (50, 0)], battery=9999, lines=True)
    plan = cr.Plan(problem, [["d0", *problem.tasks, "d1"]])
    assert (plan.cost, list(plan.routes[0].backward[1:-1])) == (150, [False, True, True])

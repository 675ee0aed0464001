"""A plan's figures, on a 4 by 3 rectangle: tasks 0 and 1 above the depots d0 and d1."""

import pickle

import pytest

import chargeroute as cr


def square(**options):
    return cr.Problem.from_coordinates([[0, 3], [4, 3]], [[0, 0], [4, 0]], **options)


def test_the_timeline_has_every_row_of_the_model():
    problem = square(
        battery=20,
        reserve=0.1,
        service=[2, 4],
        service_drain=0.5,
        launch=1,
        recharge_time=[100, 10],
        recharge_rate=[100, 2],
        fee=[100, 7],
        charge=0.75,
    )
    plan = cr.Plan(problem, [["d0", "0", "d1", "1", "d0"]])
    cr.check(plan)
    first, second = plan.trips
    assert first.stops == ("d0", "0", "d1")
    assert first.arrivals.tolist() == [0, 1 + 3, 4 + 2 + 5]
    assert first.battery_left.tolist() == [15, 15 - 4, 11 - 1 - 5]
    assert (first.margin, first.recharge_duration) == (5 - 2, 10 + 2 * 15)
    assert second.arrivals.tolist() == [51, 55, 64]
    assert second.departures.tolist() == [51, 59, 64]
    assert second.battery_left.tolist() == [20, 16, 9]
    assert (second.duration, second.travel, second.recharge_duration) == (13, 8, 0)
    assert (plan.cost, plan.makespan, plan.travel, plan.recharges) == (64 + 7, 64, 16, 1)


def test_a_top_up_is_a_recharge_without_a_launch():
    problem = square(battery=20, reserve=0.2, charge=0.1, launch=1, recharge_rate=1, fee=3)
    plan = cr.Plan(problem, [["d0", "d0", "0", "1", "d0"]])
    cr.check(plan)
    assert [trip.is_top_up for trip in plan.trips] == [True, False]
    assert (plan.recharges, plan.makespan, plan.cost) == (1, 18 + 1 + 12, 34)
    assert "(tops up)" in str(plan)


def test_a_fleet_sums_costs_and_may_leave_a_robot_home():
    plan = cr.Plan(
        square(battery=20, robots=3, service=[0, 5]), [["d0", 0, "d0"], ["d1"], ["d1", 1, "d1"]]
    )
    cr.check(plan)
    assert (plan.cost, plan.makespan, plan.recharges) == (17, 11, 0)
    assert plan.routes[1].trips == ()
    assert "3 robots (1 at home)" in str(plan)


def test_a_plan_cannot_be_changed_and_pickles():
    plan = cr.Plan(square(battery=20), [["d0", "0", "1", "d0"]])
    text = str(plan)
    copy = pickle.loads(pickle.dumps(plan))
    assert (str(copy), copy.routes[0].walk) == (text, plan.routes[0].walk)
    with pytest.raises(AttributeError):
        plan.status = "optimal"


@pytest.mark.parametrize(
    ("notes", "words"),
    [
        ({"lower_bound": 15.53}, "Cost: at most 3.1% above the best possible"),
        ({"lower_bound": 16, "status": "optimal"}, "Cost: proven the best possible"),
        ({"lower_bound": 16, "objective": "makespan"}, "Makespan: no plan is done sooner"),
        ({"lower_bound": 1, "objective": "recharges"}, "Recharges: at least 1 is needed"),
    ],
)
def test_the_summary_says_how_good_the_plan_is(notes, words):
    walk = [2, 0, 2, 3, 1, 3] if notes.get("objective") == "recharges" else [2, 0, 3, 1, 2]
    assert words in str(cr.Plan.from_places(square(battery=20), [walk], **notes))


@pytest.mark.parametrize("bound", [0, 5e-324, 1e-200])
def test_the_summary_leaves_out_a_bound_that_says_nothing(bound):
    plan = cr.Plan.from_places(square(battery=20), [[2, 0, 3, 1, 2]], lower_bound=bound)
    assert "best possible" not in str(plan)


def test_the_summary_stays_short_and_safe_for_a_terminal():
    problem = cr.Problem.from_coordinates(
        [[x, 0] for x in range(99)], [[0, 0]], depot_ids=["\x1b[2J"], battery=200
    )
    text = str(cr.Plan.from_places(problem, [[p for x in range(99) for p in (99, x)] + [99]]))
    assert len(text.splitlines()) < 20
    assert "89 more trips, whose least margin is 4" in text
    assert "\x1b" not in text

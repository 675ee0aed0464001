"""Each rule of the wider model, kept to the limit and then broken by a little."""

import pytest
from decided import decided, on_a_line

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore:robots in the same place")

TWO_TRIPS = "home a home^40 b home"
ONE_TRIP = "home a b home"


def faults(options, *walks):
    problem = on_a_line({"a": 10, "b": -5}, {"home": 0, "shed": 1}, **{"battery": 40} | options)
    try:
        cr.check(decided(problem, *walks))
    except cr.InvalidPlan as error:
        return [fault.removeprefix("the robot ") for fault in error.faults]
    return []


@pytest.mark.parametrize(
    ("kept", "broken", "walk", "fault"),
    [
        (
            {"battery": "3Wh", "power": "360W", "hover_power": "1W", "speed": 1},
            {"battery": "2.5Wh"},
            ONE_TRIP,
            "runs 0.5 Wh over its battery on trip 1, from home: it needs 3 Wh and may use 2.5 Wh",
        ),
        (
            {"earliest": [20, 0]},
            {"earliest": [21, 0]},
            ONE_TRIP,
            "runs 1 over its battery on trip 1, from home: it needs 41 and may use 40",
        ),
        (
            {"capacity": "7L", "load": [4, 3]},
            {"capacity": "6L"},
            ONE_TRIP,
            "runs out of load at b on trip 1: the task takes 3 L, and 2 L of its 6 L is left",
        ),
        (
            {"capacity": 4, "load": [4, 3]},
            {"refills": {"home": False}},
            TWO_TRIPS,
            "runs out of load at b on trip 2: the task takes 3, and 0 of its 4 is left",
        ),
        (
            {"needs": {"a": "arm"}, "has": "arm"},
            {"has": "camera"},
            ONE_TRIP,
            "has no arm, which is needed at a",
        ),
        (
            {"latest": [10, 25]},
            {"latest": [10, 24]},
            ONE_TRIP,
            "is 1 late at b: it starts at 25, and the latest is 24",
        ),
        (
            {"speed": 1, "battery": "1h", "begin": "8:00", "latest": {"a": "8:10"}},
            {"latest": {"a": "8:08"}},
            "home@590 a b home",
            "is 2 min late at a: it starts at 08:10, and the latest is 08:08",
        ),
        (
            {"shift": 35},
            {"shift": 34},
            "home@5 a b home",
            "is done 1 after the shift: at 35, and the shift ends at 34",
        ),
        (
            {"max_recharges": 1},
            {"max_recharges": 0},
            TWO_TRIPS,
            "makes 1 recharge, and max_recharges is 0",
        ),
        (
            {"shift": 99},
            {"recharges": {"home": False}},
            TWO_TRIPS,
            "stops at home, which neither recharges nor refills",
        ),
        (
            {"capacity": 9},
            {"recharges": {"home": False}},
            TWO_TRIPS,
            "charges at home, which only refills",
        ),
        (
            {"capacity": 9, "partial": True},
            {"partial": False},
            "home a home b home",
            "stops at home without charging",
        ),
        (
            {"shift": 99, "partial": True},
            {"partial": False},
            "home a home^25 b home",
            "charges to 25 at home, but without partial it must reach 40",
        ),
        (
            {"partial": True, "charge_to": 0.75},
            {"charge_to": 0.7},
            "home a home^30 b home",
            "charges to 30 at home, but a recharge stops at 28",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "home " not in value[:5] else "",
)
def test_a_rule_holds_to_its_limit(kept, broken, walk, fault):
    assert faults(kept, walk) == []
    assert faults(kept | broken, walk) == [fault]


@pytest.mark.parametrize(
    ("walk", "fault"),
    [
        ("home a home^41 b home", "charges to 41 at home, but a recharge stops at 40"),
        ("home a^40 b home", "charges at a, which is no stop between two trips"),
        ("home^40 a b home", "charges at home, which is no stop between two trips"),
        ("home a@15 b home", "waits at a, though it can be held only on a depot"),
    ],
)
def test_decisions_that_no_robot_can_carry_out(walk, fault):
    assert faults({"partial": True}, walk) == [fault]


def test_a_robot_off_a_depot_cannot_be_held():
    problem = on_a_line({"a": 10}, battery=40, shift=99, start=(5, 0))
    with pytest.raises(cr.InvalidPlan, match="can be held only on a depot"):
        cr.check(decided(problem, f"{problem.ids[-1]}@3 a home"))


def test_each_robot_is_held_to_its_own_battery():
    options = {"robots": [cr.Robot(), cr.Robot(battery=12)]}
    assert faults(options, "home a home", "home b home") == []
    assert faults(options, "home b home", "home a home") == [
        "robot 2 runs 8 over its battery on trip 1, from home: it needs 20 and may use 12"
    ]


def test_a_queue_can_make_a_robot_late():
    options = {"robots": 2, "recharge_time": 10, "latest": {"b": 15}}
    walks = "home home^40 a home", "home home^40 b home"
    assert faults(options | {"plugs": 2}, *walks) == []
    assert faults(options | {"plugs": 1}, *walks) == [
        "robot 2 is 10 late at b: it starts at 25, and the latest is 15"
    ]


def test_a_one_way_pass_may_not_be_flown_backwards():
    problem = cr.Problem.from_coordinates(
        ["LINESTRING (1 0, 3 0)"], [(0, 0)], battery=999, lines=True, oneway=True
    )
    (name,) = problem.tasks
    cr.check(decided(problem, f"d0 {name} d0"))
    with pytest.raises(cr.InvalidPlan, match=f"flies {name} backwards, though it is one-way"):
        cr.check(decided(problem, f"d0 <{name} d0"))


def test_a_missing_leg_is_named_whatever_else_is_at_stake():
    times = [[0, None, 1], [1, 0, 1], [1, 1, 0]]
    problem = cr.Problem.from_matrix(times, ["2"], battery=9, earliest=3, shift=99)
    with pytest.raises(cr.InvalidPlan) as caught:
        cr.check(decided(problem, "2 0 1 2"))
    assert caught.value.faults == ("the robot goes from 0 to 1, where there is no direct leg",)

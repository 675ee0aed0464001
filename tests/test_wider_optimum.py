"""`solve` against a brute force, on tiny problems with random combinations of all rules."""

import pytest
from wider_brute_force import BruteForce, TooHard
from wider_cases import OBJECTIVES, crowded_case, problem_of, record_of, seeds, tiny_case
from wider_rules import Rules
from wider_verdict import hold_to_brute_force

import chargeroute as cr

TWO_TRIPS = {"tasks": {"a": (1800, 0), "b": (-1800, 0)}, "depots": {"d": (0, 0)}, "speed": 60}
TWO_TRIPS |= {"battery": 100, "robots": [{}], "charge_curve": {"d": [(0.8, 30), (1, 60)]}}
ONE_PLUG = {"tasks": {"a": (100, 0), "b": (-100, 0), "c": (0, 100), "e": (0, -100)}, "speed": 1}
ONE_PLUG |= {"depots": {"d": (0, 0)}, "battery": 200, "recharge_time": {"d": 500}}
ONE_PLUG |= {"robots": [{}, {}], "plugs": {"d": 1}}
SPARES = {"tasks": {"a": (50, 30), "b": (50, -30)}, "depots": {"d": (0, 0), "e": (100, 0)}}
SPARES |= {"speed": 1, "battery": 900, "robots": [{"start": "d", "end": "e"}], "any_robots": True}
# Crowded cases in which a robot must time its start for its place in the queue.
BETTER_BY_GIVING_WAY = {4, 76, 130}
SLIPS = {
    "spare robots need not go to their end": SPARES,
    "nor in a given order": SPARES | {"keep_order": True},
    "nor from off a depot": SPARES | {"robots": [{"start": (0, 9)}]},
    "a second robot gains little": {
        "tasks": {"a": (10, 17), "b": (26, 51)},
        "depots": {"d": (24, 90)},
        "robots": [{}, {}],
        "speed": 4,
        "battery": 52,
        "latest": {"b": 329},
    },
    "a leg is missing before a partial charge": {
        "tasks": {"a": (0, 0)},
        "depots": {"d": (0, 0)},
        "matrix": {("yard", "a"): 22, ("a", "d"): 40, ("a", "yard"): 21, ("d", "yard"): 37},
        "robots": [{"start": "yard"}],
        "speed": 4,
        "battery": 66,
        "partial": True,
    },
}


@pytest.mark.parametrize(
    ("case", "objective", "least"),
    [
        (TWO_TRIPS, "time", 120 + 45),
        (TWO_TRIPS | {"charge_to": 0.8}, "time", 120 + 15),
        (TWO_TRIPS | {"partial": True}, "time", 120 + 7.5),
        (TWO_TRIPS | {"earliest": {"a": 500, "b": 500}}, "makespan", 500 + 30 + 45 + 60),
        (TWO_TRIPS | {"shift": 100, "value": {"a": 2, "b": 3}}, "value", -3),
        (ONE_PLUG, "makespan", 1400),
        (ONE_PLUG | {"plugs": {"d": 2}}, "makespan", 900),
    ],
)
def test_the_brute_force_agrees_with_sums_by_hand(case, objective, least):
    rules = Rules(record_of(case, problem_of(case)))
    brute = BruteForce(rules, objective, None, most_stops=3, effort=1e6)
    assert brute.best[0] == pytest.approx(least, abs=1e-3)


@pytest.mark.parametrize("seed", seeds(54))
def test_solve_finds_the_optimum_or_that_there_is_no_plan(seed):
    try:
        hold_to_brute_force(*tiny_case(seed))
    except TooHard:
        pytest.skip("the plan is valid, but there are too many others to try")


@pytest.mark.parametrize("seed", sorted({*seeds(20), *BETTER_BY_GIVING_WAY}))
def test_solve_finds_the_optimum_at_a_crowded_plug(seed):
    hold_to_brute_force(*crowded_case(seed))


@pytest.mark.parametrize("keep_order", [False, True])
def test_where_no_robot_is_of_use_one_still_reaches_its_end(keep_order):
    depots = {"d": (0, 0), "half": (80, 0), "e": (160, 0)}
    case = SPARES | {"depots": depots, "battery": 100, "latest": {"a": 1, "b": 1}}
    case["keep_order"] = keep_order
    assert hold_to_brute_force(case, "value").routes[0].walk == ("d", "half", "e")


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("case", SLIPS.values(), ids=SLIPS)
def test_solve_finds_the_optimum_where_it_is_easy_to_slip(case, objective):
    assert hold_to_brute_force(case, objective)


def test_a_curve_whose_levels_are_too_close_to_tell_apart_is_refused():
    with pytest.raises(cr.InputError, match="must rise"):
        problem_of(TWO_TRIPS | {"charge_curve": {"d": [(1e-300, 1), (1, 9)]}})

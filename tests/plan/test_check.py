"""Each kind of broken plan, on a 4 by 3 rectangle: tasks 0 and 1 above the depots d0 and d1."""

import pickle

import pytest

import chargeroute as cr

TOUR = "d0 0 1 d0"  # 3 + 4 + 5


def plan_of(walks, **options):
    problem = cr.Problem.from_coordinates(
        [[0, 3], [4, 3]], [[0, 0], [4, 0]], **{"battery": 12} | options
    )
    return cr.Plan(problem, [walk.split() for walk in walks.split("|")])


@pytest.mark.parametrize(
    ("walks", "options", "fault"),
    [
        ("d0 0 d0", {}, "never served: 1"),
        ("d0 0 d0 0 1 d0", {}, "more than once: 0"),
        ("d0 0 1 d0 | d1 1 d1", {"robots": 2}, "more than once: 1"),
        ("d0 0 x 1 d0", {}, "unknown ids: x"),
        ("", {}, "empty"),
        (TOUR, {"robots": 2}, "1 route for 2 robots"),
        ("0 1 d0", {"end": "any"}, "starts at 0, which is not a depot"),
        ("d0 0 1", {"end": "any"}, "ends at 1, which is not a depot"),
        ("d0 0 1 d1", {}, "ends at d1, not at d0"),
        (TOUR, {"end": "d1"}, "ends at d0, not at d1"),
        (TOUR, {"start": "d1"}, "starts at d0, not at d1"),
        ("start 0 start 1 d1", {"start": (2, 3)}, "neither a task nor a depot"),
        ("d0 0 1 d0 | start", {"robots": [{}, {"start": (2, 3)}]}, "robot 2 ends at start"),
        ("d0 1 0 d0", {"keep_order": True}, "against the given order"),
        (TOUR, {"battery": 11}, "runs 1 over its battery on trip 1"),
        (TOUR, {"battery": 12 * (1 - 2e-9)}, "over its battery"),
        (TOUR, {"reserve": 0.01}, "over its battery"),
        (TOUR, {"charge": 0.99}, "over its battery"),
        (TOUR, {"launch": 0.1}, "over its battery"),
        (TOUR, {"service": [0, 1], "service_drain": 0.1}, "over its battery"),
        (TOUR, {"speed": 1, "wind": (0.1, 90)}, "over its battery"),
        ("d0 0 d0 1 d0", {"battery": 9}, "on trip 2"),
        ("d1 d0 0 1 d1", {"charge": 0.4, "launch": 1}, "on trip 1"),
    ],
)
def test_a_broken_plan_is_rejected(walks, options, fault):
    with pytest.raises(cr.InvalidPlan, match=fault):
        cr.check(plan_of(walks, **options))


@pytest.mark.parametrize(
    ("walks", "options"),
    [
        (TOUR, {}),
        (TOUR, {"service": 99, "service_drain": 0}),
        (TOUR, {"battery": 16, "reserve": "10%", "charge": "85%"}),
        ("d0 d0 0 1 d0", {"charge": 0}),
        ("d0 0 1 d0 | d1", {"robots": [{}, {"charge": 0}]}),
        ("d0 0 d0 d1 1 d1", {"battery": 6, "end": "any"}),
    ],
)
def test_a_plan_on_the_edge_is_valid(walks, options):
    assert cr.check(plan_of(walks, **options)) is None


def there_and_back(there, back, battery):
    problem = cr.Problem.from_matrix([[0, there], [back, 0]], [0], battery=battery)
    return cr.Plan(problem, [[0, 1, 0]])


def test_a_decimal_fit_is_valid_and_a_large_whole_number_stays_exact():
    cr.check(there_and_back(0.1, 0.2, 0.3))
    cr.check(there_and_back(10**12, 10**12, 2 * 10**12))
    with pytest.raises(cr.InvalidPlan, match="runs 1 over"):
        cr.check(there_and_back(10**12, 10**12 + 1, 2 * 10**12))


def test_a_missing_leg_is_rejected():
    with pytest.raises(cr.InvalidPlan, match="from 1 to 0, where there is no direct leg"):
        cr.check(there_and_back(1, None, 5))


def test_every_fault_is_listed_and_the_error_pickles():
    with pytest.raises(cr.InvalidPlan) as caught:
        cr.check(plan_of("d0 0 d1", battery=7))
    assert len(pickle.loads(pickle.dumps(caught.value)).faults) == 3

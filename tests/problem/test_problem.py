import pickle
import warnings

import numpy as np
import pytest

import chargeroute as cr

TASKS, DEPOTS = [[0, 3], [4, 3]], [[0, 0], [4, 0]]


def square(**options):
    return cr.Problem.from_coordinates(TASKS, DEPOTS, **{"battery": 12} | options)


def test_defaults():
    problem = square()
    assert (problem.tasks, problem.depots) == (("0", "1"), ("d0", "d1"))
    assert problem.robots == (cr.Robot(start=None, end="start", charge=1),)
    assert (problem.reserve, problem.launch, problem.service_drain) == (0, 0, 1)


def test_values_for_all_for_each_and_by_id():
    problem = square(service=np.array([1, 2]), recharge_time={"d1": 5}, fee={None: 1, "d0": 7})
    assert problem.service.tolist() == [1, 2]
    assert problem.recharge_time.tolist() == [0, 5]
    assert problem.fee.tolist() == [7, 1]


@pytest.mark.parametrize(
    ("start", "name", "end"),
    [
        ("d1", "d1", "start"),
        ((4, 0), "d1", "start"),
        ((1, 1), "start", "any"),
        (np.array([1.0, 1.0]), "start", "any"),
        ("1,1", "start", "any"),
        (1, "start", "any"),
    ],
)
def test_a_start_is_a_depot_a_position_or_a_tasks_place(start, name, end):
    problem = square(start=start)
    assert problem.robots == (cr.Robot(start=name, end=end, charge=1),)
    assert problem.tasks == ("0", "1")


def test_robots_fall_back_on_the_common_options():
    robots = [cr.Robot(start=(1, 1)), {"start": (2, 2), "charge": "30%"}, cr.Robot(end="any")]
    assert square(robots=robots, start="d0", charge=0.5, end="d1").robots == (
        cr.Robot(start="start", end="d1", charge=0.5),
        cr.Robot(start="start-2", end="d1", charge=0.3),
        cr.Robot(start="d0", end="any", charge=0.5),
    )


def test_a_matrix_is_used_as_given():
    times = [[9, 1, None, 4], [2, 9, 3, 4], [np.inf, 5, 9, 4], [6, 7, 8, 9]]
    problem = cr.Problem.from_matrix(
        times, ["a"], ids=["a", "b", "c", "d"], tasks=["c", "b"], start="d", battery=50
    )
    assert problem.ids == ("c", "b", "a", "d")
    assert cr.Plan(problem, [["d", "c", "b", "a"]]).travel == 8 + 5 + 2
    assert cr.Plan(problem, [["d", "b", "c", "a"]]).travel == np.inf


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"battery": None}, "battery is required"),
        ({"battery": 0}, "above zero"),
        ({"service": [1]}, "1 values for 2 tasks"),
        ({"service": [1, -1]}, "service of task 1"),
        ({"service": np.array([1, np.nan])}, "service of task 1"),
        ({"service": [[1], [2]]}, "service of task 0"),
        ({"fee": {"0": 1}}, "not a depot"),
        ({"charge": 40}, "20%"),
        ({"start": "nowhere"}, "no known id"),
        ({"start": (1, 2, 3)}, "2 coordinates"),
        ({"start": (1, np.nan)}, "usable position"),
        ({"start": (1, 1), "end": "start"}, "not a depot"),
        ({"end": "0"}, "or a depot"),
        ({"robots": 0}, "at least one"),
        ({"robots": 1.5}, "whole number"),
        ({"robots": 10**12}, "limit"),
        ({"robots": [{"begin": "d0"}]}, "a robot has"),
        ({"task_ids": ["a", "a"]}, "repeated id: a"),
        ({"task_ids": ["a", "d0"]}, "repeated id: d0"),
        ({"task_ids": ["a"]}, "1 ids for 2"),
        ({"task_ids": "ab"}, "list of ids"),
        ({"rounding": "sideways"}, "rounding"),
        ({"batery": 3}, "unknown option: batery"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(cr.InputError, match=cause):
        square(**options)


@pytest.mark.parametrize(
    "tasks", [[[0, np.nan]], [[0, np.inf]], [1, 2], [[1, 2], [3]], [["a", "b"]], [[1j, 2]], None]
)
def test_bad_positions(tasks):
    with pytest.raises(cr.InputError, match="tasks"):
        cr.Problem.from_coordinates(tasks, DEPOTS, battery=1)


@pytest.mark.parametrize(
    ("matrix", "depots", "cause"),
    [
        ([[0, 1]], [0], "square"),
        ([[0, -1], [1, 0]], [0], "row 0, column 1"),
        ([[0, None], [np.nan, 0]], [0], "row 1, column 0"),
        ([[0, 1], [1, 0]], [2], "unknown id: 2"),
        ([[0, 1], [1, 0]], [0, 0], "repeated id: 0"),
    ],
)
def test_bad_matrices(matrix, depots, cause):
    with pytest.raises(cr.InputError, match=cause):
        cr.Problem.from_matrix(matrix, depots, battery=1)


def test_swapped_latitude_and_longitude_are_refused_where_impossible():
    with pytest.raises(cr.InputError, match="not a latitude"):
        cr.Problem.from_latlon([[146.2, -34.6]], [[-34.6, 146.2]], battery="1km")


def test_a_problem_cannot_be_changed_and_pickles():
    tasks = np.array(TASKS, dtype=float)
    problem = cr.Problem.from_coordinates(tasks, DEPOTS, battery=12, service=[1, 2])
    tasks[0] = 99
    assert problem.instance is not None  # What the core holds must stay out of the pickle.
    for copy in (problem, pickle.loads(pickle.dumps(problem))):
        assert copy.positions.tolist() == TASKS + DEPOTS
        with pytest.raises(AttributeError):
            copy.battery = 1
        with pytest.raises(ValueError, match="read-only"):
            copy.service[0] = 5
        with pytest.raises(ValueError, match="read-only"):
            copy.positions[0] = 5


def test_replace_keeps_what_it_is_not_told():
    problem = square(service=[1, 2], fee=[3, 4], start=(1, 1), charge=0.5, reserve=0.1)
    other = problem.replace(
        battery=20, add={"new": (2, 2)}, depots=["d1", "0"], fee={"0": 9}, robots=2
    )
    assert (other.tasks, other.depots) == (("1", "new"), ("d1", "0"))
    assert other.positions.tolist() == [[4, 3], [2, 2], [4, 0], [0, 3], [1, 1]]
    assert (other.service.tolist(), other.fee.tolist()) == ([2, 2], [4, 9])
    assert (other.battery, other.reserve, other.robots) == (20, 0.1, problem.robots * 2)
    assert problem.replace(start=None, end=None).robots[0] == cr.Robot(end="start", charge=0.5)


def test_replace_keeps_units():
    problem = cr.Problem.from_latlon([[47, 8]], [[47, 8.1]], battery="18km", launch="1km")
    other = problem.replace(battery="20km")
    assert (other.unit, other.battery, other.launch) == ("m", 20_000, 1000)
    with pytest.raises(cr.InputError, match="ambiguous"):
        problem.replace(battery=20)


def test_a_problem_without_depots_cannot_be_solved():
    with pytest.raises(cr.InputError, match="no depots"):
        cr.solve(cr.Problem.from_coordinates(TASKS, [], battery=12))


def test_a_few_metres_where_a_time_is_due_are_warned_of():
    places = {"tasks": [(0, 1)], "depots": [(0, 0)], "speed": 2}
    with pytest.warns(cr.ChargerouteWarning, match="makes 12.5 s; for minutes write 25min"):
        problem = cr.Problem.from_coordinates(**places, battery="1h", recharge_time="25m")
    assert problem.recharge_time.tolist() == [12.5]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cr.Problem.from_coordinates(**places, battery="900m", launch="25 metres")


def test_arguments_of_the_wrong_kind_are_bad_input(tmp_path):
    problem = cr.Problem.from_coordinates([], [(0, 0)], battery=1)
    plan = cr.Plan(problem, [["d0"]])
    for call, message in (
        (lambda: problem.replace(keep_order="no"), "True or False"),
        (lambda: cr.read("tasks.csv", columns=["x", "y"]), "map each role"),
        (lambda: cr.Plan("tasks.csv", [["d0"]]), "takes a Problem"),
        (lambda: cr.Plan.load(3), "path of a file"),
        (lambda: plan.save(None), "path of a file"),
        (lambda: plan.save(tmp_path / "plan.json", altitud=3), "unknown option: altitud"),
    ):
        with pytest.raises(cr.InputError, match=message):
            call()

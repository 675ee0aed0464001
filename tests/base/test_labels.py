"""pandas objects are taken by their labels, and NumPy's durations by their units."""

import numpy as np
import pytest

import chargeroute as cr

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error::chargeroute.ChargerouteWarning")
TASKS, DEPOTS = [(10, 0), (20, 0)], [(0, 0)]


def service(values, tasks=TASKS, **options):
    problem = cr.Problem.from_coordinates(tasks, DEPOTS, battery=999, service=values, **options)
    return problem.service.tolist()


def test_a_series_goes_by_its_labels():
    assert service(pd.Series({"b": 300, "a": 10}), task_ids=["a", "b"]) == [10, 300]
    assert service(pd.Series({"dock": 0, "b": 300, "a": 10}), task_ids=["a", "b"]) == [10, 300]
    assert service(pd.Series({2: 300, 1: 10}), task_ids=[1, 2]) == [10, 300]
    frame = pd.DataFrame(TASKS, index=["a", "b"])
    assert service(pd.Series({"b": 300, "a": 10}), frame) == [10, 300]
    problem = cr.Problem.from_coordinates(frame[::-1], DEPOTS, task_ids=["a", "b"], battery=99)
    assert problem.positions[0].tolist() == [10, 0]
    assert problem.replace(service=pd.Series({"b": 3, "a": 1})).service.tolist() == [1, 3]
    with pytest.raises(cr.InputError, match="lacks a"):
        service(pd.Series({"b": 300, "A": 10}), task_ids=["a", "b"])


def test_the_numbers_of_rows_are_no_ids():
    frame = pd.DataFrame({"id": [1, 0], "x": [20, 10], "y": 0, "hold": [300, 10]})
    assert service(frame.hold, frame[["x", "y"]], task_ids=frame.id) == [300, 10]
    frame = frame.sort_values("x")
    assert service(frame.hold, frame[["x", "y"]]) == [10, 300]
    with pytest.warns(cr.ChargerouteWarning, match="sort_index"):
        assert service(frame.hold) == [10, 300]


def test_columns_go_by_their_names():
    places = pd.DataFrame({"name": ["d", "a"], "lon": [8.5, 8.6], "lat": [47.4, 47.4]})
    for depots in (places[:1], [places.loc[0]]):
        problem = cr.Problem.from_latlon(places[1:], depots, battery="99km")
        assert cr.solve(problem).distance == pytest.approx(15_097, abs=1)
    plane = pd.DataFrame({"id": [7], "Y": [4], "X": [3]})
    problem = cr.Problem.from_coordinates(plane, DEPOTS, battery=99)
    assert problem.positions[0].tolist() == [3, 4]
    with pytest.warns(cr.ChargerouteWarning, match="from_latlon"):
        cr.Problem.from_coordinates(places[["lon", "lat"]], DEPOTS, battery=99)


@pytest.mark.parametrize("ids", [None, ["dock", "a"], ["a", "dock"]])
def test_a_matrix_goes_by_its_labels(ids):
    matrix = pd.DataFrame([[5, 0], [0, 7]], index=["dock", "a"], columns=["a", "dock"])
    problem = cr.Problem.from_matrix(matrix, ["dock"], ids=ids, battery=99)
    assert problem.ids == ("a", "dock")
    assert problem.ground.times.tolist() == [[0, 7], [5, 0]]
    assert cr.Problem.from_matrix(matrix, [0], battery=99).ids == ("1", "0")
    with pytest.raises(cr.InputError, match="no column for a"):
        cr.Problem.from_matrix(matrix.rename(columns={"a": "b"}), ["dock"], ids=ids, battery=99)


def test_durations():
    minutes = np.array([1, 2], "timedelta64[m]")
    for values in (minutes, pd.Series(minutes)):
        problem = cr.Problem.from_coordinates(
            TASKS, DEPOTS, speed=1, battery=np.timedelta64(25, "m"), service=values
        )
        assert (problem.battery, problem.service.tolist()) == (1500, [60, 120])
    matrix = np.array([[0, 1], [2, 0]], "timedelta64[m]")
    for times in (matrix, pd.DataFrame(matrix)):
        assert cr.solve(cr.Problem.from_matrix(times, [0], battery="1h")).cost == 180
    for odd in (np.timedelta64("NaT"), np.timedelta64(1, "M")):
        with pytest.raises(cr.InputError, match="battery must be"):
            cr.Problem.from_coordinates(TASKS, DEPOTS, speed=1, battery=odd)

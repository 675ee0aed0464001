"""Lines and areas among a problem's tasks."""

import json
import pickle

import numpy as np
import pytest

import chargeroute as cr
from chargeroute.plan.problem_record import problem_from_json, problem_to_json

shapely = pytest.importorskip("shapely")

ROAD = "LINESTRING (0 0, 300 0, 300 400)"
FIELD = shapely.box(0, 100, 200, 140)


def job(tasks=(ROAD, (5, 5), FIELD), ids=("road", "mast", "field"), **options):
    given = {"battery": "10h", "speed": 10, "swath": 10} | options
    return cr.Problem.from_coordinates(list(tasks), [(0, -10)], task_ids=ids, **given)


def reopened(problem):
    return problem_from_json(json.loads(json.dumps(problem_to_json(problem))), problem.unit)


def same(first, second):
    assert first.ids == second.ids and first.passes.feature == second.passes.feature
    assert all(map(np.array_equal, first.passes.paths, second.passes.paths))
    assert first.passes.pattern == second.passes.pattern
    for name in ("load", "value", "service", "latest", "oneway", "positions"):
        assert np.allclose(getattr(first, name), getattr(second, name))


def test_passes_take_the_place_of_their_feature():
    problem = job()
    assert problem.tasks == ("road/1", "mast", "field/1", "field/2", "field/3", "field/4")
    assert problem.passes.tasks.tolist() == [0, 2, 3, 4, 5]
    assert problem.passes.lengths == pytest.approx([700, 190, 190, 190, 190])
    assert problem.far_end.tolist() == [7, 1, 8, 9, 10, 11]
    assert problem.ground.positions[[0, 7]].tolist() == [[0, 0], [300, 400]]
    assert "passes" in problem.features and not problem.is_plain


def test_a_feature_binds_its_passes_and_shares_its_amounts():
    problem = job(latest={"field": 900}, value={"field": 8}, service={"field": 40}, oneway=True)
    assert problem.latest[2:].tolist() == [900] * 4
    assert problem.value == pytest.approx([1, 1, 2, 2, 2, 2])
    assert problem.service == pytest.approx([0, 0, 10, 10, 10, 10])
    assert problem.passes.oneway.tolist() == [True, False, False, False, False]


def test_a_dose_gives_loads():
    problem = job([FIELD], ["field"], dose="20L/ha", capacity="400L")
    assert problem.load == pytest.approx([20e-4 * 10 * 200] * 4, rel=1e-4)
    with pytest.raises(cr.InputError, match="dose is in kg, but capacity is in L"):
        job(dose="20kg/ha", capacity="40L")


def test_a_camera_sets_height_swath_and_trigger_distance():
    camera = {"swath": None, "camera": "4000x3000px,16x12mm,10mm", "overlap": "75%,50%"}
    for problem in (job(gsd="2cm", **camera), job(altitude="50m", **camera)):
        pattern = problem.passes.pattern
        assert (problem.altitude, pattern.swath) == pytest.approx((50, 40))
        assert problem.passes.trigger_distance == pytest.approx(15)
        assert problem.replace(altitude="25m").passes.pattern.swath == pytest.approx(20)
        assert problem.replace(gsd="1cm").altitude == pytest.approx(25)


def test_copies_and_records_keep_everything():
    problem = job(dose="20L/ha", capacity="40L", value={"road": 5}, load={"road": 3}, start=(9, 9))
    same(problem, pickle.loads(pickle.dumps(problem)))
    same(problem, reopened(problem))
    same(problem, problem.replace())


def test_a_copy_may_keep_some_passes():
    problem = job(value={"field": 8}, service={"field": 40})
    rest = problem.replace(tasks=["field/2", "field/4", "road"])
    assert rest.tasks == ("field/2", "field/4", "road/1")
    assert rest.value == pytest.approx([4, 4, 1]) and rest.service == pytest.approx([10, 10, 0])
    same(rest, rest.replace(battery="1h"))
    same(rest, reopened(rest))
    with pytest.raises(cr.InputError, match="field are partly done"):
        rest.replace(swath=5)


def test_a_copy_is_laid_anew_for_another_swath_or_battery():
    same(job().replace(swath=5), job(swath=5))
    same(job().replace(battery="3min"), job(battery="3min"))

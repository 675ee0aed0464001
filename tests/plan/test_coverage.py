"""The check of coverage, the summary's figures, and passes on maps."""

import json
from collections import Counter
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

import chargeroute as cr
from chargeroute.problem.passes.passes import Pass

shapely = pytest.importorskip("shapely")

FIELD, ROAD = shapely.box(0, 0, 500, 40), "LINESTRING (0 100, 300 100, 300 500)"
POND = shapely.box(200, -60, 240, -20)


def in_order(problem):
    return cr.Plan(problem, [["d0", *problem.tasks, "d0"]])


def job(**options):
    given = {"battery": "10h", "speed": 10, "swath": 10, "avoid": POND} | options
    return cr.Problem.from_coordinates([FIELD, ROAD], [(0, -9)], task_ids=["f", "r"], **given)


def with_path(problem, name, path):
    """The problem with one pass replaced, as in a plan file that was tampered with."""
    passes = problem.passes
    laid = {**passes.laid, name: Pass(passes.laid[name].feature, np.array(path, float))}
    return problem._with(passes=passes._with(laid=laid)).replace()


def test_a_sound_plan_is_valid_and_can_be_saved(tmp_path):
    plan = in_order(job(dose="20L/ha"))
    cr.check(plan)
    plan.save(tmp_path / "plan.json")
    again = cr.Plan.load(tmp_path / "plan.json")
    cr.check(again)
    assert again.cost == pytest.approx(plan.cost) and str(again) == str(plan)


@pytest.mark.parametrize(
    ("name", "path", "fault"),
    [
        ("f/1", [(5, 20), (495, 20)], r"cover only 7[05].00% of area f"),
        ("f/1", [(-30, 5), (495, 5)], "dose outside their field: f/1"),
        ("r/1", [(0, 100), (300, 100), (300, 499)], "no pass follows: r"),
        ("r/1", [(0, 100), (300, 500)], "no pass follows: r"),
        ("r/1", [(220, -90), (220, 100), (0, 100), (300, 100), (300, 500)], "keep-out.*r/1"),
    ],
)
def test_faulty_passes_are_found(name, path, fault):
    with pytest.raises(cr.InvalidPlan, match=fault):
        cr.check(in_order(with_path(job(dose="20L/ha"), name, path)))


def test_the_summary_gives_the_work():
    text = str(in_order(job(dose="20L/ha", work_speed=5)))
    assert "Passes: 2.70 km long, 10 m apart, over 2 ha" in text
    assert "Dose: 54 L, 6 L a minute at 5 m/s" in text
    text = str(in_order(job(swath=None, camera="4000x3000px,16x12mm,10mm", gsd="2cm")))
    assert "photos, one every 12 m, from a height of 50 m, at 2 cm a pixel" in text


def on_earth():
    tasks = [shapely.box(8, 47, 8.002, 47.001), (47.002, 8)]
    problem = cr.Problem.from_latlon(tasks, [(47, 7.999)], battery="1h", speed=10, swath=40)
    return in_order(problem)


def test_geojson_passes_are_steps_of_their_trip(tmp_path):
    on_earth().save(tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    kinds = Counter(one["properties"]["kind"] for one in features)
    assert kinds == {"trip": 1, "pass": 3, "task": 1, "depot": 1}
    trip, *passes = (list(pairwise(one["geometry"]["coordinates"])) for one in features[:4])
    assert all(step in trip for steps in passes for step in steps)


def test_kml_and_gpx_have_the_passes(tmp_path):
    plan = on_earth()
    plan.save(tmp_path / "plan.kml")
    plan.save(tmp_path / "plan.gpx")
    assert len(ElementTree.parse(tmp_path / "plan.kml").findall(".//{*}LineString")) == 4
    assert len(ElementTree.parse(tmp_path / "plan.gpx").findall(".//{*}trkseg")) == 3


def test_a_solve_sweeps_to_and_fro_and_keeps_to_a_one_way_line():
    tasks = [shapely.box(0, 0, 200, 40), "LINESTRING (195 45, 5 45)"]
    options = {"battery": "1h", "speed": 1, "swath": 10, "oneway": True}
    problem = cr.Problem.from_coordinates(tasks, [(5, 5)], **options)
    plan = cr.solve(problem, iterations=300, seed=0, threads=1)
    assert [one.start for one in plan.trips[0].passes if one.id == "1/1"] == [(195, 45)]
    # Five passes end on the far side, so one way back is idle.
    assert plan.cost <= 5 * 190 + 40 + np.hypot(190, 40) + 1e-3

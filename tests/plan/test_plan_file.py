import copy
import json
from pathlib import Path

import numpy as np
import pytest

import chargeroute as cr

VERSION_1 = Path(__file__).parents[1] / "data" / "plan-version-1.json"


def reloaded(plan, folder):
    plan.save(folder / "plan.json")
    return cr.Plan.load(folder / "plan.json")


def edited(folder, change):
    record = json.loads(VERSION_1.read_text())
    change(record)
    (folder / "plan.json").write_text(json.dumps(record))
    return folder / "plan.json"


def paths_in(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 1)):
            yield (*path, key)
            yield from paths_in(value[key], (*path, key))


def test_a_version_1_plan_stays_readable():
    plan = cr.Plan.load(VERSION_1)
    cr.check(plan)
    assert plan.problem.robots == (
        cr.Robot(start="barn", end="start", charge=0.3),
        cr.Robot(start="start", end="pump", charge=0.9),
    )
    assert list(plan.skipped) == ["far"]


def test_version_1_keeps_its_keys():
    written = json.loads(cr.Plan.load(VERSION_1).to_json())
    assert set(paths_in(json.loads(VERSION_1.read_text()))) <= set(paths_in(written))


def test_whole_numbers_are_written_whole():
    problem = cr.Problem.from_coordinates([[3, 4]], [[0, 0]], battery=10)
    assert '"cost": 10,' in cr.Plan(problem, [["d0", "0", "d0"]]).to_json()


@pytest.mark.parametrize("places", [3, 120])
def test_a_matrix_comes_back_exactly(places, tmp_path):
    times = np.random.default_rng(0).random((places, places))
    times[0, 2] = np.inf
    problem = cr.Problem.from_matrix(times, [0], battery="1h", service=np.arange(1, places) / 7)
    plan = cr.Plan(problem, [[*range(places), 0]])
    back = reloaded(plan, tmp_path)
    cr.check(back)
    assert np.array_equal(back.problem.ground.times, problem.ground.times)
    assert back.to_json() == plan.to_json()


def test_odd_ids_come_back(tmp_path):
    names = ['"\n', "1,2", "ü\udc80"]
    problem = cr.Problem.from_coordinates(
        [[0, 1], [1, 1], [2, 1]],
        [[0, 0], [2, 0]],
        task_ids=names,
        depot_ids=["start", "any"],
        start=(1, 0),
        battery=10,
    )
    back = reloaded(cr.Plan(problem, [["start-2", *names, "any"]]), tmp_path)
    cr.check(back)
    assert back.problem.ids == problem.ids


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda plan: plan.update(cost=plan["cost"] - 1), "gives cost as"),
        (lambda plan: plan.update(recharges=0), "gives recharges as"),
        (lambda plan: plan.update(lower_bound=1e9), "lower bound"),
        (lambda plan: plan.update(skipped={}), "never served: far"),
        (lambda plan: plan["skipped"].update(a="?"), "listed as skipped"),
        (lambda plan: plan["problem"].update(battery=100), "over its battery"),
        (lambda plan: plan["routes"][0]["trips"].pop(), "trips do not match"),
        (lambda plan: plan["routes"][1]["trips"][0]["stops"].reverse(), "stops for trip 1"),
        (lambda plan: plan["routes"][1]["trips"][0]["battery_left"].reverse(), "battery_left"),
    ],
)
def test_a_file_that_misstates_its_plan_is_invalid(change, fault, tmp_path):
    with pytest.raises(cr.InvalidPlan, match=fault):
        cr.check(cr.Plan.load(edited(tmp_path, change)))


@pytest.mark.parametrize(
    ("zone", "fault"),
    [
        ({"points": []}, "three corners"),
        ({"points": [[0, 0], [0, 1]]}, "three corners"),
        ({"points": [[0, 0], [0, 1], [1, 0]], "holes": [[]]}, "three corners"),
        ({"points": [], "radius": 5}, "one centre"),
        ({"points": [[0, 0], [0, 1]], "radius": 5}, "one centre"),
        ({"points": [[0, 0]], "radius": -5}, "radius above 0"),
    ],
)
def test_a_fence_without_a_shape_is_refused(zone, fault, tmp_path):
    mission = {"fence": [{"radius": None, "inclusion": False} | zone]}
    with pytest.raises(cr.InputError, match=fault):
        cr.Plan.load(edited(tmp_path, lambda plan: plan["problem"].update(mission=mission)))


def test_other_files_are_refused_by_name(tmp_path):
    with pytest.raises(cr.InputError, match=r"plan\.json.*version 3"):
        cr.Plan.load(edited(tmp_path, lambda plan: plan.update(version=3)))
    for text in ("", "[]", "{}", VERSION_1.read_text()[:500]):
        (tmp_path / "plan.json").write_text(text)
        with pytest.raises(cr.InputError, match=r"plan\.json"):
            cr.Plan.load(tmp_path / "plan.json")


def test_damage_anywhere_is_refused_or_harmless(tmp_path):
    original = json.loads(VERSION_1.read_text())
    outcomes = []
    for path in paths_in(original):
        for junk in (..., None, "x", -1, 1e308, [], {"x": [[]]}):
            record = holder = copy.deepcopy(original)
            for key in path[:-1]:
                holder = holder[key]
            if junk is ...:
                del holder[path[-1]]
            else:
                holder[path[-1]] = junk
            (tmp_path / "plan.json").write_text(json.dumps(record))
            try:
                plan = cr.Plan.load(tmp_path / "plan.json")
                cr.check(plan)
            except cr.InputError:
                outcomes.append("refused")
            else:
                assert plan.cost == pytest.approx(original["cost"])
                assert str(plan)
                assert plan.to_json()
    assert len(outcomes) > 300


def test_a_failed_save_leaves_nothing_behind(tmp_path):
    (tmp_path / "folder.json").mkdir()
    with pytest.raises(cr.InputError, match="cannot be written"):
        cr.Plan.load(VERSION_1).save(tmp_path / "folder.json")
    assert [path.name for path in tmp_path.iterdir()] == ["folder.json"]

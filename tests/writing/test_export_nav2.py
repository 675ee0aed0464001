"""What a Nav2 export keeps: the way to face, the service time, and the floor."""

import json
import math

import pytest
import yaml

import chargeroute as cr

YAW = "id,x,y,yaw,kind\ndock,0,0,3.14,depot\nshelf,4,0,1.57,task\n"
LIFT = """\
levels:
  L1:
    vertices: [[0, 0, {name: dock, is_charger: true}], [5, 0, {name: lift1, lift: A}]]
    lanes: [[0, 1, {}], [1, 0, {}]]
  L5:
    vertices: [[5, 0, {name: lift5, lift: A}]]
    lanes: []
  L9:
    vertices: [[5, 0, {name: lift9, lift: A}], [0, 0, {name: ward}]]
    lanes: [[0, 1, {}], [1, 0, {}]]
"""


def read(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return cr.read(tmp_path / name, **options)


def exported(plan, tmp_path):
    """By way of the plan's file, which must lose nothing."""
    plan.save(tmp_path / "plan.json")
    files = cr.Plan.load(tmp_path / "plan.json").save(tmp_path / "out" / "w.yaml")
    assert files == sorted(files)
    return [yaml.safe_load(file.read_text()) for file in files]


@pytest.fixture
def hospital(tmp_path):
    with pytest.warns(cr.ChargerouteWarning, match="lifts"):
        return read(tmp_path, "lift.yaml", LIFT, battery="5min", speed=1).replace(tasks=["ward"])


def test_the_yaw_and_the_service_time_are_kept(tmp_path):
    problem = read(tmp_path, "yaw.csv", YAW, battery="5min", speed=1, service=30)
    with pytest.warns(cr.ChargerouteWarning, match="waypoint_pause_duration to 30000"):
        (file,) = exported(cr.Plan(problem, [["dock", "shelf", "dock"]]), tmp_path)
    goals = list(file["waypoints"].values())
    yaws = [2 * math.atan2(goal["orientation"][3], goal["orientation"][0]) for goal in goals]
    assert yaws == pytest.approx([1.57, 3.14])
    assert [goal.get("service") for goal in goals] == [30, None]


def test_service_times_that_differ_are_beyond_one_setting(tmp_path):
    problem = cr.Problem.from_coordinates([(1, 0), (2, 0)], [(0, 0)], battery=99, service=[5, 9])
    with pytest.warns(cr.ChargerouteWarning, match="cannot vary"):
        exported(cr.Plan(problem, [["d0", 0, 1, "d0"]]), tmp_path)


def test_each_floor_that_the_robot_drives_on_has_a_file(tmp_path, hospital):
    with pytest.warns(cr.ChargerouteWarning, match=r"a file for each floor.*trip 1"):
        files = exported(cr.Plan(hospital, [["dock", "ward", "dock"]]), tmp_path)
    goals = [[goal["id"] for goal in file.pop("waypoints").values()] for file in files]
    assert goals == [["lift1"], ["ward", "lift9"], ["dock"]]
    assert files == [
        {"floor": "L1", "next_floor": "L9"},
        {"floor": "L9", "next_floor": "L1"},
        {"floor": "L1", "dock": "dock"},
    ]


def test_a_plan_that_lacks_its_floors_opens_but_is_not_flattened(tmp_path, hospital):
    record = json.loads(cr.Plan(hospital, [["dock", "ward", "dock"]]).to_json())
    graph = record["problem"]["ground"]["graph"]
    del graph["floors"], graph["floor_names"]
    (tmp_path / "old.json").write_text(json.dumps(record))
    plan = cr.Plan.load(tmp_path / "old.json")
    cr.check(plan)
    with pytest.raises(cr.InputError, match=r"several floors.*solve it again"):
        plan.save(tmp_path / "w.yaml")


def test_robots_on_different_floors_do_not_meet(tmp_path):
    with pytest.warns(cr.ChargerouteWarning, match="lifts"):
        problem = read(tmp_path, "lift.yaml", LIFT, battery="5min", speed=1)
    problem = problem.replace(
        tasks=[], depots=["dock", "lift1", "ward", "lift9"], robots=2, end="any"
    )
    assert "same time" not in str(cr.Plan(problem, [["dock", "lift1"], ["lift9", "ward"]]))
    assert "on floor L9" in str(cr.Plan(problem, [["ward", "lift9"], ["lift9", "ward"]]))

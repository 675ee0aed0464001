"""A plan of the wider model comes back whole from its file and its pickle, and cannot be forged."""

import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from decided import decided, on_a_line

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore:robots in the same place")


@pytest.fixture
def plan():
    """Two kinds of robot, with a pass, loads, a window, partial charges and one plug."""
    problem = cr.Problem.from_coordinates(
        [(300, 0), (0, 310), (-200, 0), "LINESTRING (0 -100, 30 -120)"],
        [(0, 0)],
        task_ids=["a", "b", "c", "L"],
        lines=True,
        battery="77Wh",
        power="190W",
        speed="7m/s",
        capacity="5L",
        load={"a": 4, "b": 3, "c": 2},
        earliest={"c": 400},
        begin="8:00",
        recharge_rate="210W",
        partial=True,
        plugs=1,
        robots=[cr.Robot(), cr.Robot(battery="60Wh")],
    )
    return decided(problem, "d0@1.23456789012345 a d0^76.1 c d0", "d0 b d0^59@900 <L d0")


def reloaded(plan, tmp_path, edit=lambda record: None):
    record = json.loads(plan.to_json())
    edit(record)
    (tmp_path / "plan.json").write_text(json.dumps(record))
    return cr.Plan.load(tmp_path / "plan.json")


def test_it_comes_back_the_very_same(plan, tmp_path):
    cr.check(plan)
    for copy in (reloaded(plan, tmp_path), pickle.loads(pickle.dumps(plan))):
        cr.check(copy)
        assert (copy.to_json(), str(copy)) == (plan.to_json(), str(plan))
        for one, other in zip(copy.routes, plan.routes, strict=True):
            np.testing.assert_equal(one.timeline, other.timeline)


def test_a_trip_alone_keeps_its_place_in_the_queue(plan):
    trip = plan.routes[1].trips[0]
    assert pickle.loads(pickle.dumps(trip)).queued == trip.queued > 0


def test_it_states_its_decisions_and_passes(plan):
    record = json.loads(plan.to_json())
    route = record["routes"][1]
    assert (record["version"], record["energy_unit"], record["robots_used"]) == (2, "Wh", 2)
    passes, flown = route["trips"][1]["passes"], route["walk"][3:-1]
    assert (route["backward"], route["levels"], route["not_before"]) == (flown, [59], [0, 900])
    assert [one["id"] for one in passes] == flown
    assert (passes[0]["from"], passes[-1]["to"]) == ([30, -120], [0, -100])
    assert [trip["battery_left"][0] for trip in route["trips"]] == [60, 59]
    assert route["trips"][0]["load_left"] == [5, 5, 2]


def test_the_manuals_example_is_what_is_written():
    page = (Path(__file__).parents[2] / "docs" / "plan-file.md").read_text()
    problem = on_a_line(
        {"a": 45, "b": -15}, battery=100, recharge_rate=3, partial=True, earliest=[500, 0]
    )
    (route,) = json.loads(decided(problem, "home@455 a home^30 b home").to_json())["routes"]
    assert route == json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])


def test_only_something_new_makes_version_2():
    def version(objective="time", **options):
        plan = cr.Plan(on_a_line({"a": 1}, **{"battery": 9} | options), [["home", "a", "home"]])
        return json.loads(plan._with(objective=objective).to_json())["version"]

    assert [version(), version(value=3), version("makespan")] == [1, 1, 1]
    assert [version("travel"), version(shift=9), version(consumption=2)] == [2, 2, 2]


@pytest.mark.parametrize(
    ("key", "forged"),
    [("queued", 0), ("charged", 1), ("waits", [1, 0, 0]), ("load_left", [5, 5, 5])],
)
def test_a_forged_figure_is_caught(plan, tmp_path, key, forged):
    copy = reloaded(plan, tmp_path, lambda p: p["routes"][1]["trips"][0].update({key: forged}))
    with pytest.raises(cr.InvalidPlan, match=f"{key} for trip 1 of robot 2 do(es)? not match"):
        cr.check(copy)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"backward": []}, "passes for trip 2 of robot 2 do not match"),
        ({"levels": [61]}, "robot 2 charges to 61 Wh at d0, but a recharge stops at 60 Wh"),
        ({"not_before": [0, 950]}, "gives makespan as"),
        ({"levels": []}, "robot 2 has 0 numbers in levels, and its walk needs 1"),
        ({"backward": ["b"]}, "damaged: backward names no pass of robot 2: b"),
        ({"levels": [-1]}, "damaged: levels must be from 0"),
        ({"not_before": [0, None]}, "damaged: not_before must be a number"),
        ({"levels": 59}, "damaged: 'levels' is of the wrong type"),
    ],
    ids=str,
)
def test_a_changed_decision_is_caught(plan, tmp_path, change, fault):
    with pytest.raises(cr.InputError, match=fault):
        cr.check(reloaded(plan, tmp_path, lambda record: record["routes"][1].update(change)))


def test_a_file_of_walks_alone_gets_its_decisions(plan, tmp_path):
    def strip(record):
        record["routes"] = [{"walk": route["walk"]} for route in record["routes"]]

    own = cr.Plan(plan.problem, [route.walk for route in plan.routes])
    assert reloaded(plan, tmp_path, strip).cost == own.cost < plan.cost


def test_any_number_of_robots_is_as_many_as_there_are_walks(tmp_path):
    problem = on_a_line({"a": 1, "b": -1, "c": 2}, battery=9, robots="any")
    plan = reloaded(cr.Plan(problem, [["home", "a", "c", "home"], ["home", "b", "home"]]), tmp_path)
    cr.check(plan)
    assert (len(plan.problem.fleet), plan.problem.any_robots, len(problem.fleet)) == (2, True, 1)


def test_version_1_keeps_an_altitude_and_values():
    problem = cr.Problem.from_latlon(
        [(0.01, 0), (0, 0.01)], [(0, 0)], speed=10, battery="1h", altitude="60m", value=[2, 3]
    )
    text = cr.Plan(problem, [["d0", 0, 1, "d0"]]).to_json()
    assert json.loads(text)["version"] == 1
    loaded = cr.Plan.from_json(text).problem
    assert (loaded.altitude, loaded.value.tolist()) == (60, [2, 3])

"""QGroundControl plans and WPL files."""

import json

import numpy as np
import pytest
from input_files import (
    DOCK,
    FENCE,
    TABLE,
    TASKS,
    item,
    plan,
    positions,
    read,
    refusal,
    samples,
    save,
    survey,
    waypoint,
    wpl,
)

from chargeroute.problem.mission import Command, Mission

FLIGHT = [
    item(530, 0, 2, frame=2),
    item(22, 0, 0, 0, 0, *DOCK, 15),
    waypoint("a", hold=5),
    item(2000, 0, 0, 1, frame=2),
    waypoint("b", 450, frame=0),
    item(93, 7, frame=2),
    waypoint("c", 20, frame=10),
    item(20, frame=2),
]


@pytest.mark.parametrize("form", [plan, wpl])
def test_a_mission_keeps_heights_holds_and_commands(tmp_path, form):
    problem = read(save(tmp_path, "m.txt", form(*FLIGHT)))
    assert positions(problem) == {"3": TASKS["a"], "5": TASKS["b"], "7": TASKS["c"], "home": DOCK}
    assert (problem.robots[0].start, problem.service.tolist()) == ("home", [5, 7, 0])
    mission = problem.mission
    heights = [(point.altitude, point.frame) for point in mission.waypoints.values()]
    assert heights == [(30, "home"), (450, "sea"), (20, "terrain")]
    assert mission.waypoints["3"].commands == (Command(2000, 2, (0, 0, 1, 0, 0, 0, 0)),)
    assert [command.code for command in mission.preamble] == [530]
    assert (mission.takeoff.altitude, mission.elevations) == (15, {"home": 410})


@pytest.mark.parametrize(
    ("extra", "words", "tasks"),
    [
        (item(177, 1, 3), "jumps left out", 1),
        (item(178, 1, 5), "changes of speed", 1),
        (item(179, 0, 0, 0, 0, 47.5, 8.5), "item 2: command 179", 1),
        (item(208, 2), "cannot be carried (1)", 1),
        (item(16, 0, 0, 0, 0, 0, 0, 30), "0,0", 1),
        (item(21, 0, 0, 0, 0, 47.5, 8.5), "landings away from home", 1),
        (item(82, 0, 0, 0, 0, 47.401, 8.5, 30), "plain waypoints", 2),
        ({"type": "ComplexItem", "complexItemType": "fwLandingPattern"}, "landing patterns", 1),
    ],
)
def test_what_cannot_be_carried_is_warned_of(tmp_path, extra, words, tasks):
    problem = read(save(tmp_path, "m.plan", plan(waypoint("a"), extra)), warns=words)
    assert len(problem.tasks) == tasks
    assert not problem.mission.waypoints["1"].commands


def test_a_region_of_interest_is_not_visited(tmp_path):
    problem = read(save(tmp_path, "m.plan", plan(waypoint("a"), item(195, 0, 0, 0, 0, 47.5, 8.5))))
    assert (problem.tasks, problem.mission.waypoints["1"].commands[0].code) == (("1",), 195)


def test_a_survey_is_expanded_and_needs_its_order(tmp_path):
    lines = survey(waypoint("a"), item(206, 25), waypoint("b"), item(206, 0), waypoint("c"))
    path = save(tmp_path, "m.plan", plan(lines))
    assert "--keep-order" in refusal(path)
    waypoints = read(path, keep_order=True).mission.waypoints
    assert [point.line_from for point in waypoints.values()] == [None, TASKS["a"], None]


def test_old_items_have_a_coordinate(tmp_path):
    old = {**item(16), "params": [0, 0, 0, 0], "coordinate": [*TASKS["a"], 25]}
    assert read(save(tmp_path, "m.plan", plan(old))).mission.waypoints["1"].altitude == 25


def test_fence_and_rally_points_are_kept_and_obeyed(tmp_path):
    pytest.importorskip("shapely")
    rally = {"version": 3, "points": [{"coordinate": [47.401, 8.5, 30], "frame": 3}]}
    fenced = save(tmp_path, "m.plan", plan(waypoint("a"), geoFence=FENCE, rallyPoints=rally))
    problem, free = read(fenced), read(save(tmp_path, "free.plan", plan(waypoint("a"))))
    assert [(zone.inclusion, zone.radius) for zone in problem.mission.fence] == [
        (True, None),
        (False, 20),
    ]
    assert problem.mission.rally_points == ((47.401, 8.5, 30),)
    leg = np.array([0]), np.array([1])
    assert problem.ground.legs(*leg) > free.ground.legs(*leg) + 0.5
    assert read(save(tmp_path, "t.csv", TABLE), avoid=fenced).mission.fence == problem.mission.fence
    outside = read(fenced, depot="47.42,8.5")
    assert "outside inclusion zone" in outside.ground.obstructed()[outside.place_of["depot-1"]]


def test_a_fence_in_wpl_form_can_be_avoided(tmp_path):
    pytest.importorskip("shapely")
    corners = [item(5002, 3, 0, 0, 0, *at) for at in [(47.5, 8.5), (47.5, 8.6), (47.6, 8.6)]]
    fence = save(tmp_path, "f.txt", wpl(*corners, item(5004, 25, 0, 0, 0, 47.3, 8.4)))
    zones = read(save(tmp_path, "t.csv", TABLE), avoid=fence).mission.fence
    assert [(len(zone.points), zone.radius) for zone in zones] == [(3, None), (1, 25)]


def test_home_is_never_a_task(tmp_path):
    problem = read(save(tmp_path, "m.plan", plan(waypoint("a"), waypoint("b"))), depots="2")
    assert problem.ids == ("1", "2")


def test_wpl_as_mission_planner_tolerates_it(tmp_path):
    text = wpl(waypoint("a")).replace("\t", ", ").replace("\n", "\r\n# A note\r\n\r\n")
    assert positions(read(save(tmp_path, "m.txt", text))) == {"1": TASKS["a"], "home": DOCK}
    without_home = save(tmp_path, "m.txt", wpl(waypoint("a"), version=120))
    assert positions(read(without_home, depot=DOCK))["0"] == TASKS["a"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (plan({"type": "ComplexItem", "complexItemType": "StructureScan"}), "stores no waypoints"),
        (plan(waypoint("a", frame=1)), "item 1: frame 1"),
        (plan(waypoint("a", None)), "needs an altitude"),
        (plan({**waypoint("a"), "params": [0]}), "expected 7 numbers"),
        (plan(waypoint("a"), geoFence={"polygons": [{"polygon": []}]}), "three corners"),
        (wpl(waypoint("a"))[:-9], "line 3: a row has 12 values"),
        (wpl(waypoint("a")).replace("QGC WPL 110", "начало"), "first line `QGC WPL 110`"),
        (wpl(waypoint("a")).replace("47.4\t8.5\t", "0\t0\t"), "there are no depots"),
    ],
)
def test_bad_missions_are_refused(tmp_path, content, words):
    assert words in refusal(save(tmp_path, "m", content))


def test_the_record_survives_json(tmp_path):
    pytest.importorskip("shapely")
    content, options = samples()["survey.plan"]
    mission = read(save(tmp_path, "m.plan", content), **options).mission
    assert Mission.from_json(json.loads(json.dumps(mission.to_json()))) == mission


def test_a_fence_that_closes_after_two_corners_is_refused(tmp_path):
    corners = [item(5002, 3, 0, 0, 0, latitude, 8) for latitude in (47.01, 47.02, 47.01)]
    path = save(tmp_path, "fence.waypoints", wpl(waypoint("a"), *corners))
    assert "line 6: a polygon needs at least three corners" in refusal(path)

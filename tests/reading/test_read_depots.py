"""Depots from every source, and places on maps and matrices."""

import numpy as np
import pytest
from input_files import (
    DOCK,
    TABLE,
    TASKS,
    TSP,
    collection,
    feature,
    plan,
    positions,
    read,
    refusal,
    save,
    waypoint,
)

from chargeroute.reading.read import read_with_candidates

OFFICE = """\
levels:
  L1:
    vertices: [[0, 0, {name: dock, is_charger: true}], [10, 0, {name: hall}], [10, 5, {name: lab}]]
    lanes: [[0, 1, {}], [1, 0, {}], [1, 2, {}], [2, 1, {}]]
"""


def leg(problem, origin, destination):
    places = (np.array([problem.place_of[one]]) for one in (origin, destination))
    return problem.ground.legs(*places)[0]


def test_a_file_of_depots_never_replaces_a_task(tmp_path):
    docks = "id,lat,lon,recharge_time\na,47.41,8.5,60\ndock,47.4,8.5,30\nz,47.42,8.5,\n"
    problem = read(save(tmp_path, "t.csv", TABLE), depots=save(tmp_path, "d.csv", docks))
    assert (problem.tasks, problem.depots) == (tuple(TASKS), ("dock", "depot-a", "z"))
    assert problem.recharge_time.tolist() == [30, 60, 0]
    assert positions(problem)["depot-a"] == (47.41, 8.5)


def test_ids_files_and_positions_add_up(tmp_path):
    mission = save(tmp_path, "m.plan", plan(waypoint("a")))
    problem = read(
        save(tmp_path, "t.csv", TABLE),
        depots=["b", str(mission)],
        depot=["47°24'N 8°36'E", (-35.5, 149)],
        warns="not marked as depots",
    )
    assert problem.depots == ("b", "home", "depot-1", "depot-2")
    assert problem.tasks == ("dock", "a", "c")
    assert (positions(problem)["depot-1"], problem.mission.elevations) == (
        (47.4, 8.6),
        {"home": 410},
    )


def test_columns_and_crs_reach_only_depots_without_latitude_and_longitude(tmp_path):
    pytest.importorskip("pyproj")
    tasks = save(tmp_path, "t.csv", "O,N\n500000,6000000\n")
    options = {"columns": "x=O,y=N", "crs": 25832}
    own = save(tmp_path, "d.csv", "id,lat,lon,O,N\nd,54,9.5,1,2\n")
    assert positions(read(tasks, depots=own, **options))["d"] == (54, 9.5)
    points = save(tmp_path, "d.geojson", collection(feature("Point", [9.5, 54], id="d")))
    assert positions(read(tasks, depots=points, **options))["d"] == (54, 9.5)
    for header in ("O,N", "x,y"):
        projected = save(tmp_path, "d.csv", f"id,{header}\nd,500000,6001000\n")
        assert leg(read(tasks, depots=projected, **options), "1", "d") == pytest.approx(100, 1e-3)
    assert "--crs" in refusal(tasks, depots=points, columns="x=O,y=N")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"depots": "a,zz"}, "has no id zz"),
        ({"depots": "a,a"}, "repeated id: a"),
        ({"depots": "47.4,8.5"}, "for a position, write --depot"),
        ({"depots": "docks.csv"}, "docks.csv: cannot be read"),
        ({"depots": [DOCK]}, "give positions as depot="),
        ({"depot": "95,8"}, "LAT,LON"),
        ({"depot": "nan,8"}, "LAT,LON"),
        ({"robot_radius": 1}, "--map"),
        ({"batery": 1}, "unknown option"),
    ],
)
def test_bad_options(tmp_path, options, words):
    assert words in refusal(save(tmp_path, "t.csv", TABLE), **options)


def test_candidates_follow_the_depots(tmp_path):
    tasks = save(tmp_path, "t.csv", "x,y\n1,1\n")
    assert read_with_candidates(tasks, None, battery=9)[0].depots == ()
    problem, candidates = read_with_candidates(tasks, tasks, battery=9, depot="0,0")
    assert (problem.depots, candidates) == (("depot-1", "depot-1-2"), ["depot-1-2"])


def test_a_graph_is_tasks_or_ground(tmp_path):
    pytest.importorskip("yaml")
    office = save(tmp_path, "office.yaml", OFFICE)
    whole = read(office, speed=1)
    assert (whole.tasks, whole.depots, leg(whole, "dock", "lab")) == (
        ("hall", "lab"),
        ("dock",),
        15,
    )
    for rows in ("id\nlab\n", "id,node\nlab,lab\n", "id,x,y\nlab,10,5.1\n"):
        tasks = save(tmp_path, "t.csv", rows)
        assert leg(read(tasks, map=office, speed=1), "dock", "lab") == 15
        assert read(tasks, map=office, depots="hall").depots == ("hall",)
        assert leg(read(tasks, map=office, depot="10,0", speed=1), "depot-1", "lab") == 5
    points = save(tmp_path, "t.geojson", feature("Point", [10, 5], id="lab"))
    assert leg(read(points, map=office, speed=1), "dock", "lab") == 15
    assert "give the map's x and y" in refusal(
        save(tmp_path, "t.csv", TABLE), map=office, depots="a"
    )
    assert "--wind" in refusal(office, wind="1m/s@0")


def test_tasks_on_an_occupancy_map(tmp_path):
    pytest.importorskip("yaml"), pytest.importorskip("PIL")
    cells = np.full((20, 20), 254, np.uint8)
    cells[5:, 10] = 0
    save(tmp_path, "room.pgm", b"P5\n20 20\n255\n" + cells.tobytes())
    settings = (
        "resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.1"
    )
    room = save(tmp_path, "room.yaml", "image: room.pgm\n" + settings)
    tasks = save(tmp_path, "t.csv", "x,y,kind\n5.5,3.5,depot\n15.5,3.5,\n")
    narrow, wide = (
        leg(read(tasks, map=room, speed=1, robot_radius=r), "1", "2") for r in (0, "1m")
    )
    assert 25 < narrow < wide < 32
    assert "give it with --map" in refusal(room)


def test_a_matrix_is_matched_by_id_or_else_in_order(tmp_path):
    tasks = save(tmp_path, "t.csv", "id,kind\nd,depot\nt,\n")
    named = save(tmp_path, "named.csv", "id,t,u,d\nt,0,9,1\nu,9,0,9\nd,2,9,0\n")
    np.save(tmp_path / "bare.npy", [[0, 2], [1, 0]])
    twin = save(tmp_path, "d.csv", "id,at\nd,d\nnew,t\n")
    for matrix in (named, tmp_path / "bare.npy"):
        problem = read(tasks, matrix=matrix, depots=twin, speed=None)
        assert problem.ids == ("t", "d", "new")
        assert [leg(problem, *ends) for ends in ("dt", "td", ("new", "d"))] == [2, 1, 1]
    assert "has 2 rows, but there are 4" in refusal(save(tmp_path, "a.vrp", TSP), matrix=matrix)
    assert "no row for dock" in refusal(save(tmp_path, "t.csv", TABLE), matrix=named)


def test_an_osrm_reply_is_tasks_or_ground(tmp_path):
    stops = [{"location": [8.5, 47.4]}, {"location": [8.6, 47.4]}]
    reply = {"code": "Ok", "durations": [[0, 7], [8, 0]], "sources": stops, "destinations": stops}
    path = save(tmp_path, "table.json", reply)
    problem = read(path, depots="0", speed=None)
    assert (positions(problem)["0"], leg(problem, "1", "0")) == (DOCK, 8)
    assert "takes no --speed" in refusal(path, depots="0")
    reversed_rows = save(tmp_path, "t.csv", "lat,lon\n47.4,8.6\n47.4,8.5\n")
    read(reversed_rows, matrix=path, depots="1", speed=None, warns="in another order (2)")

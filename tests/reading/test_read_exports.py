"""Files as other programs export them: read, or refused as what they are."""

import pytest
from input_files import GARMIN, SOLOMON, positions, read, refusal, save

import chargeroute as cr

BARE = {"battery": 10_000, "speed": None}


def test_garmin_text(tmp_path):
    problem = read(save(tmp_path, "g.txt", GARMIN), depot="46,7")
    assert positions(problem) == {"a": (46.001, 7.001), "b": (46.002, -0.5), "depot-1": (46, 7)}
    assert problem.mission.elevations == {"a": pytest.approx(304.8)}
    assert not problem.mission.waypoints
    assert "datum 'CH-1903'" in refusal(
        save(tmp_path, "g.txt", GARMIN.replace("WGS 84", "CH-1903"))
    )
    assert "the grid" in refusal(save(tmp_path, "g.txt", GARMIN.replace("Lat/Lon", "UTM")))


def test_a_garmin_track(tmp_path):
    track = (
        "Grid\tLat/Lon hddd.ddddd°\nDatum\tWGS 84\nHeader\tName\nTrack\tlog\nHeader\tPosition\n"
        "Trackpoint\tN46.001 E7.001\nTrackpoint\tS46.002 E7.001\n"
    )
    problem = read(save(tmp_path, "g.txt", track), depot="46,7", warns="as points")
    assert positions(problem)["log-2"] == (-46.002, 7.001)


def test_my_maps_with_points_and_a_line(tmp_path):
    line = '"LINESTRING (7 46, 7.002 46.002)",track,\n'
    text = f'WKT,name,description\n"POINT (7.001 46.001)",a,\n{line}"MULTIPOINT Z ((7 46 9))",b,\n'
    for options in ({}, {"crs": 4326}):
        path = save(tmp_path, "t.csv", text)
        problem = read(path, depots="b", warns="no tasks (1): line 3", **options)
        assert positions(problem) == {"a": (46.001, 7.001), "b": (46, 7)}
    assert "no POINT" in refusal(save(tmp_path, "t.csv", "WKT,name,description\n" + line))


def test_solomon(tmp_path):
    problem = read(save(tmp_path, "c1.txt", SOLOMON), warns="due dates", **BARE)
    assert (problem.tasks, problem.depots) == (("1", "2"), ("0",))
    assert cr.solve(problem).cost == 30 + 40 + 50 + 2 * 9
    assert "line 12" in refusal(save(tmp_path, "c1.txt", SOLOMON[:-12]))


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("id,a,b\na,0,5\nb,7,0\nTotal,7,5\n", "totals, left out (1): line 4"),
        ("id,a,b,Sum\na,0,5,5\nb,7,0,7\n", "'Sum' has no row"),
        ("id,a,b,Sum\na,0,5,5\nb,7,0,7\nTotal,7,5,12\n", ["'Sum'", "totals"]),
        ("id,a,b,Remarks\na,0,5,wet\nb,7,0,\n", "'Remarks'"),
        ("id,a,b,Total\na,0,5,5\nb,7,0,7\nTotal,7,5,\n", ()),
        ("a,0,5\nb,7,0\nTotal,7,5\n", "totals"),
        ("a,0,5,1\nb,7,0,1\nTotal,1,1,0\n", ()),
    ],
)
def test_a_matrix_with_totals(tmp_path, text, warns):
    places, matrix = save(tmp_path, "t.csv", "id\na\nb\n"), save(tmp_path, "m.csv", text)
    problem = read(places, matrix=matrix, depots="b", warns=warns, **BARE)
    assert problem.ground.times.tolist() == [[0, 5], [7, 0]]


@pytest.mark.parametrize("yaw", ["-nan", "nan", ".nan"])
def test_a_ros_map_with_no_yaw(tmp_path, yaw):
    save(tmp_path, "m.pgm", b"P5\n9 1\n255\n" + b"\xfe" * 9)
    settings = "image: m.pgm\nresolution: 1\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"
    chart = save(tmp_path, "m.yaml", f"{settings}origin: [0, 0, {yaw}]\n")
    places = save(tmp_path, "t.csv", "x,y\n0.5,0.5\n8.5,0.5\n")
    assert cr.solve(read(places, map=chart, robot_radius=0, depots="1", **BARE)).cost == 16


def test_distances_that_are_rounded_down(tmp_path):
    nodes = "NODE_COORD_SECTION\n1 0 0\n2 3 5\n3 9 1\nDEPOT_SECTION\n1\n-1\n"
    path = save(tmp_path, "t.vrp", "DIMENSION : 3\nEDGE_WEIGHT_TYPE : FLOOR_2D\n" + nodes)
    plan = cr.solve(read(path, **BARE))
    assert plan.cost == 5 + 7 + 9
    plan.save(tmp_path / "plan.json")
    assert cr.Plan.load(tmp_path / "plan.json").cost == plan.cost


@pytest.mark.parametrize(
    ("title", "quarter", "warns"),
    [("yaw", 1.5708, ()), ("theta_deg", 90, ()), ("Yaw (°)", 90, ()), ("yaw", 90, "as degrees")],
)
def test_a_yaw_is_kept_in_radians(tmp_path, title, quarter, warns):
    tasks = save(tmp_path, "t.csv", f"id,x,y,{title}\na,4,0,{quarter}\nb,5,0,\n")
    docks = save(tmp_path, "d.csv", "id,x,y,yaw\ndock,0,0,3.14\n")
    headings = read(tasks, depots=docks, warns=warns).mission.headings
    assert headings == pytest.approx({"a": 1.5708, "dock": 3.14}, abs=1e-4)

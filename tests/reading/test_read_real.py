"""Files as other people's programs saved them, with counts that were taken independently."""

import numpy as np
import pytest
from input_files import read_noting, refusal

SOMEWHERE = {"depot": "0,0"}
ORDERED = {"keep_order": True}
TURBINES = {"columns": "x=Ostwert,y=Nordwert", "crs": "EPSG:4647", **SOMEWHERE}


@pytest.mark.parametrize(
    ("name", "options", "tasks", "first"),
    [
        ("qgc_plan/qgroundcontrol_sample.plan", {}, 3, (47.3977711, 8.5466122)),
        ("qgc_plan/qgroundcontrol_sample_with_survey.plan", ORDERED, 8, (47.3977060, 8.5463397)),
        ("qgc_plan/survey.plan", ORDERED, 44, (51.5022402, 0.0002325)),
        ("qgc_plan/bc.plan", {}, 6, (54.5430473, -1.9263818)),
        ("wpl/qgc_0.txt", {}, 11, (50.9106642, -1.5343979)),
        ("wpl/mpmission.txt", {}, 5, (-35.3619920, 149.1635930)),
        ("dji/waypointsample.kmz", SOMEWHERE, 4, (22.5428602, 113.9582989)),
        ("dji/fly.kmz", SOMEWHERE, 12, (34.9876281, -106.6182216)),
        ("litchi/mission.csv", SOMEWHERE | ORDERED, 10, (43.0009225, -89.0003070)),
        ("csv/WKA-OpenData_2019-12-10.csv", TURBINES, 3846, None),
        ("csv/qgc_1b.csv", SOMEWHERE, 11, (50.9106642, -1.5343979)),
        ("geojson/traffic-signal-cabinets.geojson", SOMEWHERE, 1412, (38.8897392, -77.0056367)),
        ("geojson/fire-stations.geojson", SOMEWHERE, 34, (38.8309028, -77.0051497)),
        ("geojson/electric-substations.geojson", {"cover": "1km", **SOMEWHERE}, 19, None),
        ("power_lines/andorra.geojson", SOMEWHERE, 229, None),
        ("kml/trees.kml", SOMEWHERE, 103, (35.3048932, 25.0760698)),
        ("kml/outline.kml", SOMEWHERE, 436, (35.3063129, 25.0780567)),
        ("gpx/qgc_1_trk.gpx", SOMEWHERE, 11, (50.9106642, -1.5343979)),
        ("nav2_route_graph/depot_graph.geojson", SOMEWHERE, 34, None),
        ("nav2_route_graph/warehouse_graph.geojson", SOMEWHERE, 96, None),
        ("nav2_route_graph/turtlebot3_graph.geojson", SOMEWHERE, 20, (-0.6, -1.6)),
        ("open_rmf/office_nav.yaml", {}, 22, None),
        ("osmnx_graphml/test_graph.osm", SOMEWHERE, 117, (39.087704, -84.307328)),
        (
            "osrm_table/table_response_full.json",
            {"depots": "2", "speed": None},
            2,
            (40.714703, -73.990195),
        ),
    ],
)
def test_real_files_are_read(shared, name, options, tasks, first):
    problem, _ = read_noting(shared / "real" / name, **options)
    assert len(problem.tasks) == tasks
    assert first is None or problem.positions[0] == pytest.approx(first, abs=1e-7)


@pytest.mark.parametrize(
    ("name", "height", "photos", "tilts"),
    [
        ("dji/waypointsample.kmz", (100, "home"), 0, 0),
        ("dji/fly.kmz", (50, "home"), 12, 1),
        ("litchi/mission.csv", (30, "terrain"), 10, 0),
    ],
)
def test_real_dji_missions_keep_their_heights_and_actions(shared, name, height, photos, tilts):
    mission = read_noting(shared / "real" / name, **SOMEWHERE, **ORDERED)[0].mission
    codes = [command.code for command in mission.commands]
    assert {(one.altitude, one.frame) for one in mission.waypoints.values()} == {height}
    assert (codes.count(2000), codes.count(1000)) == (photos, tilts)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("qgc_plan/qgroundcontrol_sample_with_structured_scan.plan", "stores no waypoints"),
        ("wpl/drone1_part1.txt", "QGC WPL 110"),
        ("geojson/electric-substations.geojson", "19 polygons"),
        ("geojson/holiday-tree-collections-in-last-30-days.geojson", "server's reply"),
        ("osrm_table/invalid_query_response.json", "InvalidQuery"),
        ("open_rmf/office.building.yaml", "nav"),
        ("ros_map/depot.pgm", "YAML"),
        ("ros_map/depot_keepout.pgm", "YAML"),
        ("ros_map/testmap.png", "YAML"),
        ("ros_map/aws_small_warehouse/map_rotated.png", "YAML"),
        ("terrain/N42E001.hgt.zip", "--terrain"),
        ("ros_map/testmap.yaml", "--map"),
    ],
)
def test_real_files_are_refused_with_advice(shared, name, words):
    assert words in refusal(shared / "real" / name)


@pytest.mark.parametrize(
    ("name", "options", "features", "middle"),
    [
        ("fields/danish-fields.geojson", {"swath": "30m"}, 14, (55.7, 11.9)),
        ("fields/dutch-parcels.gpkg", {"swath": "30m"}, 100, (52.2, 5.4)),
        ("power_lines/andorra.geojson", {"lines": True}, 10, (42.5, 1.6)),
    ],
)
def test_real_lines_and_areas_are_read(shared, name, options, features, middle):
    pytest.importorskip("pyogrio")
    problem, _ = read_noting(shared / "real" / name, depot=middle, **options)
    assert len(problem.passes.shapes) == features
    assert np.abs(problem.positions - middle).max() < 1.6


@pytest.mark.parametrize(
    ("name", "depots"), [("fields/docks.csv", 3), ("power_lines/docks.csv", 5)]
)
def test_real_depots_are_read(shared, name, depots):
    problem, _ = read_noting(shared / "real/kml/trees.kml", depots=shared / "real" / name)
    assert len(problem.depots) == depots


def test_nav2s_own_map_mask_and_docks_are_read(shared, tmp_path):
    image = pytest.importorskip("PIL.Image")
    folder = shared / "real/ros_map"
    (tasks := tmp_path / "tasks.csv").write_text("x,y\n5,5\n")
    files = {"map": "depot.yaml", "avoid": "depot_keepout.yaml", "depots": "docks.yaml"}
    problem, notes = read_noting(tasks, **{key: folder / name for key, name in files.items()})
    walls, mask = (np.asarray(image.open(folder / f"depot{end}.pgm")) for end in ("", "_keepout"))
    assert (problem.ground.grid.blocked[::-1] == ((walls < 90) | (mask < 90))).all()
    assert problem.depots == ("dock2",) and any("dock1 in mapA" in note for note in notes)

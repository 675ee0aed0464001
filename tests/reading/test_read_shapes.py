"""GeoJSON, KML and GPX: as tasks, as areas to cover, and as zones to avoid."""

import numpy as np
import pytest
from input_files import (
    DOCK,
    TABLE,
    TASKS,
    box,
    collection,
    feature,
    kml,
    positions,
    read,
    refusal,
    samples,
    save,
    zipped,
)

import chargeroute as cr


@pytest.mark.parametrize("name", ["points.geojson", "records.json", "points.kml", "route.gpx"])
def test_formats_are_told_by_content(tmp_path, name):
    content, options = samples()[name]
    warns = ["give no tasks"] * (name == "points.kml")
    problem = read(save(tmp_path, "download.csv", content.encode("utf-16")), warns=warns, **options)
    assert {one: positions(problem)[one] for one in problem.tasks} == TASKS
    assert not problem.mission.waypoints  # Their heights are the ground's.


def test_geojson_quirks(tmp_path):
    features = [
        {**feature("Point", [8.5, 47.4, 412], altitude=30, X=399553.0), "id": 7},
        {"type": "Feature", "geometry": None, "properties": None},
        {**feature("MultiPoint", [[8.501, 47.4], ["8.502", "47.4"]]), "properties": None},
        feature("Point", []),
        feature("Point", [0, 0]),
    ]
    path = save(tmp_path, "t.geojson", collection(*features))
    problem = read(path, depot=DOCK, warns=["(2): feature 2, feature 4", "0,0 (1): feature 5"])
    assert problem.tasks == ("7", "2", "3")
    assert (problem.mission.elevations, problem.mission.waypoints) == ({"7": 412}, {})
    chosen = read(path, depot=DOCK, columns="altitude=altitude", warns=["feature 2", "0,0"])
    assert chosen.mission.waypoints["7"].altitude == 30


def test_projected_geojson(tmp_path):
    pytest.importorskip("pyproj")
    point = feature("Point", [500000, 6000000])
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    stated = read(save(tmp_path, "t.json", collection(point, crs=crs)), depot="54,9")
    path = save(tmp_path, "t.json", collection(point))
    assert "--crs" in refusal(path, depot="54,9")
    for problem in (stated, read(path, depot="54,9", crs="EPSG:25832")):
        assert problem.positions[0] == pytest.approx((54.148104, 9), abs=1e-6)


def test_a_line_gives_tasks_where_no_point_does(tmp_path):
    line = feature("LineString", box(8.5, 47.4, 8.501, 47.401)[:4], name="edge", service=5)
    dock = feature("Point", [8.5, 47.4], kind="depot", name="dock")
    problem = read(save(tmp_path, "t.geojson", collection(dock, line)), warns="as points")
    assert problem.ids == ("edge-1", "edge-2", "edge-3", "edge-4", "dock")
    assert problem.service.tolist() == [5] * 4


def test_kml_quirks(tmp_path):
    camera = "<LookAt><longitude>1</longitude><latitude>2</latitude></LookAt>"
    text = kml(
        f"<name>Tree</name>{camera}<Point><coordinates>\n 8.501, 47.401,420</coordinates></Point>",
        "<name><![CDATA[Tree]]></name><gx:x/><MultiGeometry><Point><altitudeMode>relativeToGround"
        "</altitudeMode><coordinates>8.503,47.402,30</coordinates></Point></MultiGeometry>",
        '<name>dock</name><ExtendedData><Data name="kind"><value>depot</value></Data>'
        "</ExtendedData><Point><coordinates>8.5,47.4,0</coordinates></Point>",
    )
    path = save(tmp_path, "t.kmz", zipped({"files/other.kml": kml(), "doc.kml": "\n" + text}))
    problem = read(path, warns="repeated names, numbered as in NAME-2 to make ids (1): line 6")
    assert positions(problem) == {"Tree": TASKS["a"], "Tree-2": TASKS["b"], "dock": DOCK}
    assert problem.mission.elevations == {"Tree": 420}


def test_xml_is_decoded_as_it_declares(tmp_path):
    text = '<?xml version="1.0" encoding="windows-1251"?><gpx><wpt lat="1" lon="2"><name>мачта</name></wpt></gpx>'  # noqa: E501
    assert read(save(tmp_path, "t.gpx", text.encode("cp1251")), depot="1,2").tasks == ("мачта",)


def test_gpx_prefers_waypoints_then_routes_then_tracks(tmp_path):
    track = '<trk><trkseg><trkpt lat="3" lon="3"/></trkseg></trk>'
    route = '<rte><rtept lat="2" lon="2"/></rte>'
    for body, latitude, warns in [
        (track, 3, ["as points"]),
        (route + track, 2, ["tracks left out"]),
        ('<wpt lat="1" lon="1"/>' + route, 1, ["give no tasks"]),
    ]:
        problem = read(save(tmp_path, "t.gpx", f"<gpx>{body}</gpx>"), depot="1,1", warns=warns)
        assert problem.positions[:-1, 0].tolist() == [latitude]


@pytest.mark.parametrize("seed", range(8))
def test_cover_is_the_grid_inside_the_polygon(tmp_path, seed):
    shapely, pyproj = pytest.importorskip("shapely"), pytest.importorskip("pyproj")
    random = np.random.default_rng(seed)
    latitude, longitude = random.uniform(-59, 70), 180 if seed == 0 else random.uniform(-170, 170)
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    star = np.column_stack([np.cos(angles), np.sin(angles)]) * random.uniform(200, 600, (12, 1))
    field = shapely.Polygon(star, [box(-80, -60, 70, 90)])
    chart = pyproj.Proj(proj="aeqd", lat_0=latitude, lon_0=longitude, ellps="WGS84")
    rings = [
        np.column_stack(chart(*ring.xy, inverse=True)).tolist()
        for ring in (field.exterior, *field.interiors)
    ]
    path = save(tmp_path, "f.geojson", feature("Polygon", rings))
    problem = read(path, cover="30m", depot=(latitude, longitude))
    tasks = np.column_stack(chart(*problem.positions[:-1, ::-1].T))
    assert shapely.contains_xy(field.buffer(0.3), *tasks.T).all()
    steps = np.round((tasks - tasks[0]) / 30)
    assert np.abs(tasks - tasks[0] - 30 * steps).max() < 0.5
    grid = np.mgrid[-45:46, -45:46].reshape(2, -1).T
    inside = grid[shapely.contains_xy(field.buffer(-0.5), *(tasks[0] + 30 * grid).T)]
    assert set(map(tuple, inside)) <= set(map(tuple, steps))
    assert len(set(map(tuple, steps))) == len(tasks)


def test_a_polygon_smaller_than_the_spacing_gets_a_task_inside(tmp_path):
    rings = [box(8.5, 47.4, 8.5001, 47.4001), box(8.50001, 47.40001, 8.50007, 47.40009)]
    path = save(tmp_path, "f.geojson", feature("Polygon", rings))
    assert positions(read(path, cover=100, depot=DOCK))["1"] == (47.40005, 8.500085)
    assert "--cover 30m" in refusal(path, depot=DOCK)


def test_an_outline_drawn_as_a_path_can_be_covered(tmp_path):
    path = save(tmp_path, "f.geojson", feature("LineString", box(8.5, 47.4, 8.501, 47.401)[:4]))
    assert len(read(path, cover="30m", depot=DOCK, warns="open lines").tasks) == 3 * 4
    assert "no polygons" in refusal(save(tmp_path, "t.csv", TABLE), cover="30m")


def test_zones_bend_legs_and_are_kept_for_export(tmp_path):
    pytest.importorskip("shapely")
    tasks = save(tmp_path, "t.csv", "x,y,kind\n0,0,depot\n80,0,\n")
    wall = save(tmp_path, "z.geojson", feature("Polygon", [box(40, -30, 40.001, 30)]))
    problem = read(tasks, avoid=wall, speed=1)
    assert cr.Plan(problem, [["1", "2", "1"]]).travel == pytest.approx(200, abs=0.01)
    zones = collection(
        feature("Polygon", [box(8.6, 47.5, 8.7, 47.6), box(8.61, 47.51, 8.62, 47.52)]),
        feature("Point", [8.4, 47.3], radius="50 m"),
        feature("Point", [8.4, 47.2]),
    )
    path = save(tmp_path, "z.geojson", zones)
    area, circle = read(
        save(tmp_path, "g.csv", TABLE), avoid=[path], warns="feature 3"
    ).mission.fence
    assert (area.points[1], len(area.holes), area.inclusion) == ((47.5, 8.7), 1, False)
    assert (circle.points, circle.radius) == (((47.3, 8.4),), 50)


def test_zones_that_would_keep_nothing_out_are_refused(tmp_path):
    tasks = save(tmp_path, "t.csv", "x,y,kind\n500000,6000000,depot\n500100,6000000,\n")
    in_degrees = save(tmp_path, "z.geojson", feature("Polygon", [box(8, 54, 10, 55)]))
    assert "--crs" in refusal(tasks, avoid=in_degrees)
    assert "no zones" in refusal(tasks, avoid=save(tmp_path, "p.json", feature("Point", [1, 2])))
    assert "no zones" in refusal(tasks, avoid=tasks)
    assert "needs --avoid" in refusal(tasks, margin=3)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"status": "Processing", "generating": {}}, "a server's reply ('Processing')"),
        ({"error": {"code": 499, "message": "Token Required"}}, "reply ('Token Required')"),
        ("<Error><Code>AccessDenied</Code></Error>", "reply ('AccessDenied')"),
        ("404: Not Found", "a server's reply"),
        ("<!DOCTYPE html><html><title>Sign in</title><br></html>", "a web page ('Sign in')"),
        ("version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (b"\xd0\xcf\x11\xe0\0\0", "save it as .xlsx"),
        (zipped({"a.shp": "", "a.dbf": ""}), "shapefile"),
        (bytes(range(256)), "is not text"),
        ({"format": "chargeroute-plan"}, "is a plan already"),
        ('// Masts\n{"type": "Point"}', "cannot begin with a comment"),
        ([{"lat": 1, "lon": "east"}], "record 1: lon 'east'"),
        ({"type": "Topology"}, "TopoJSON"),
        (collection(), "has no positions"),
        ('{"type": "FeatureCollection",\n"features": [', "line 2: the JSON is cut off"),
        ('{"type": "Point", "coordinates": [NaN, 1]}', "feature 1: nan is not a finite number"),
        (feature("Circle", [1, 2]), "'Circle' is not a type of geometry"),
        (feature("Point", [-33.9, 151.2]), "look swapped"),
        (kml("<Point><coordinates>8,5,47,4</coordinates></Point>"), "line 3: '8,5,47,4' is not"),
        (kml("<name>a</name>")[:-9], "the XML is cut off"),
        ("<kml><NetworkLink/></kml>", "not fetched"),
        ('<gpx>\n<wpt lat="1"/></gpx>', "line 2: <wpt> needs lat and lon"),
    ],
)
def test_what_is_no_data_is_refused_as_what_it_is(tmp_path, content, words):
    message = refusal(save(tmp_path, "bad.geojson", content))
    assert "bad.geojson" in message
    assert words in message

"""Frames, geometries and open files give what the same places in a file give."""

import datetime
import io
import subprocess
import sys

import numpy as np
import pytest
from input_files import DOCK, TABLE, TASKS, box, collection, feature, positions, read, refusal, save

PLACES = {"dock": DOCK, **TASKS}
COLUMNS = {
    "id": list(PLACES),
    "lat": [lat for lat, _ in PLACES.values()],
    "lon": [lon for _, lon in PLACES.values()],
    "kind": ["depot", None, "task", "task"],
}


@pytest.fixture(params=["pandas", "polars"])
def frame(request):
    return pytest.importorskip(request.param).DataFrame


def assert_usual(problem):
    assert positions(problem) == PLACES
    assert problem.depots == ("dock",)


def test_a_frame_is_a_table(frame):
    minute = datetime.timedelta(minutes=1)
    more = {
        "service": [None, minute, None, 1.5 * minute],
        "load": [None, 1.234, 2.0, 0.0],
        "needs": [None, ["zoom", "thermal"], [], None],
        "latest": [None, datetime.datetime(2026, 5, 4, 9, 30), None, None],
        "read": [True, False, None, True],
    }
    options = {"capacity": 5, "has": ["zoom", "thermal"], "begin": "2026-05-04T09:00"}
    assert_usual(problem := read(frame(COLUMNS | more), **options))
    assert problem.service.tolist() == [60, 0, 90]
    assert problem.load.tolist() == [1.234, 2, 0]
    assert problem.needs == ({"zoom", "thermal"}, set(), set())
    assert problem.latest.tolist() == [1800, np.inf, np.inf]


def test_a_frame_gives_depots(frame):
    tasks, docks = (
        frame({title: COLUMNS[title][rows] for title in ("id", "lat", "lon")})
        for rows in (slice(1, None), slice(1))
    )
    assert_usual(read(tasks, depots=docks))
    assert_usual(read(tasks, depots=[docks]))
    assert read(tasks, depots=tasks["id"][:1]).depots == ("a",)


def test_a_frames_faults_are_named_by_row(frame):
    gap = frame(COLUMNS | {"lat": [47.4, float("nan"), None, 47.4005]})
    assert read(gap, warns="lack of a position (2): record 2, record 3").tasks == ("c",)
    assert "the DataFrame, record 2" in refusal(frame(COLUMNS | {"lat": [47.4, 147.0, 47.0, 47.0]}))
    assert "no columns lat and lon" in refusal(frame({"a": [1], "b": [2]}))
    assert "has no positions" in refusal(frame({"lat": [], "lon": []}))
    assert "as tasks, not Series" in refusal(frame(COLUMNS)["lat"])


def test_a_lazy_frame_is_collected():
    assert_usual(read(pytest.importorskip("polars").LazyFrame(COLUMNS)))


def test_an_index_gives_ids_unless_it_only_counts():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame(COLUMNS).convert_dtypes()
    for name in ("id", "mast", None):
        assert_usual(read(table.set_index("id").rename_axis(name)))
    assert_usual(read(table.set_index(["kind", "id"])))
    assert read(table.drop(columns="id")).tasks == ("2", "3", "4")
    assert "no names" in refusal(pandas.DataFrame([[1, 2], [3, 4]]), columns="x=1,y=2")


def test_a_geodataframe_is_read_in_its_projection():
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.points_from_xy(COLUMNS["lon"], COLUMNS["lat"], crs=4326)
    table = geopandas.GeoDataFrame({key: COLUMNS[key] for key in ("id", "kind")}, geometry=points)
    swiss = table.to_crs(25832).rename_geometry("shape").set_index("id")
    before = swiss.copy()
    assert_usual(read(table))
    assert_usual(read(swiss))
    assert_usual(read(swiss.geometry[1:], depots=table[:1]))
    assert read(swiss, where="id <> 'b'").tasks == ("a", "c")
    (zone,) = read(table, avoid=swiss[2:3].translate(0, 100).buffer(20)).mission.fence
    assert np.mean(zone.points, axis=0) == pytest.approx((47.4029, 8.503), abs=1e-4)
    assert "states no projection" in refusal(swiss.set_crs(None, allow_override=True))
    assert swiss.equals(before)


class Field:
    @property
    def __geo_interface__(self):
        corners = np.array(box(8.5, 47.4, 8.502, 47.402))
        return feature("Polygon", (corners,), name="north", service=np.float64("nan"))


def test_anything_with_a_geo_interface_is_geojson(tmp_path):
    drawn = feature("Polygon", [box(8.5, 47.4, 8.502, 47.402)], name="north")
    options = {"depot": DOCK, "cover": "80m"}
    expected = positions(read(save(tmp_path, "a.geojson", drawn), **options))
    for source in (Field(), [Field()], drawn, collection(drawn)):
        assert positions(read(source, **options)) == expected


def test_shapely_geometries_are_tasks_depots_and_zones():
    shapely = pytest.importorskip("shapely")
    tasks, shed = shapely.MultiPoint([(10, 0), (10, 5)]), shapely.box(4, -1, 6, 1)
    problem = read(tasks, depots=shapely.Point(0, 0), avoid=[shed], crs="none")
    assert problem.positions.tolist() == [[10, 0], [10, 5], [0, 0]]
    assert len(problem.mission.fence) == 1


def test_an_open_file_is_read_and_left_open(tmp_path):
    path = save(tmp_path, "a.csv", TABLE)
    for mode in ("r", "rb"):
        with open(path, mode) as stream:
            assert_usual(read(stream))
            assert not stream.closed
            assert "a.csv: has no positions: it is empty" in refusal(stream)
    assert "closed file" in refusal(stream)
    assert_usual(read(io.BytesIO(TABLE.encode("utf-16"))))
    header, dock, *tasks = TABLE.splitlines(keepends=True)
    assert_usual(read(io.StringIO("".join([header, *tasks])), depots=io.StringIO(header + dock)))
    with open(save(tmp_path, "b.csv", "é".encode("cp1252") + b","), encoding="utf-8") as stream:
        assert "use 'rb'" in refusal(stream)


def test_a_table_loads_no_package_for_frames_or_layers(tmp_path):
    script = (
        f"import sys, chargeroute; chargeroute.read({str(save(tmp_path, 'a.csv', TABLE))!r}, "
        "battery='9km'); print({'pandas', 'pyogrio', 'shapely', 'sqlite3'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"

"""Shapefiles, GeoPackage and FlatGeobuf give the same problem however they were saved."""

import dataclasses
import gzip
import io
import random
import shutil
import sqlite3
import sys
import warnings
from contextlib import closing

import numpy as np
import pytest
from input_files import (
    DOCK,
    TABLE,
    TASKS,
    feature,
    positions,
    read,
    read_noting,
    refusal,
    save,
    zipped,
)

import chargeroute as cr
from chargeroute.base import limits

pyogrio = pytest.importorskip("pyogrio")
pyproj = pytest.importorskip("pyproj")
shapely = pytest.importorskip("shapely")

PLACES = {"dock": DOCK, **TASKS}
POINTS = [shapely.Point(lon, lat) for lat, lon in PLACES.values()]
COLUMNS = {"name": list(PLACES), "kind": ["depot", "task", "task", "task"]}
FORMATS = ["shp", "gpkg", "fgb"]
UTM = "EPSG:25832"
FEET = "+proj=tmerc +lon_0=8.25 +datum=WGS84 +units=ft"
POND = shapely.box(8.5003, 47.4003, 8.5007, 47.4007)


def projected(shapes, crs):
    convert = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform
    return shapely.transform(shapes, convert, interleaved=False, include_z=None)


def write(path, shapes=POINTS, columns=COLUMNS, crs="EPSG:4326", stated=True, **options):
    shapes = projected(shapes, crs)
    kinds = {one.geom_type + " Z" * one.has_z for one in shapes if one}
    arrays = [
        np.array(cells, object if isinstance(cells[0], str) else None) for cells in columns.values()
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pyogrio.raw.write(
            path,
            shapely.to_wkb(shapes),
            arrays,
            list(columns),
            geometry_type=kinds.pop() if len(kinds) == 1 else "Unknown",
            crs=crs if stated else None,
            layer_options={"SPATIAL_INDEX": "NO"} if path.suffix == ".fgb" else {},
            **options,
        )
    return path


def parts(path):
    return {one.name: one.read_bytes() for one in path.parent.glob(f"{path.stem}.*")}


def assert_usual(problem):
    assert positions(problem) == PLACES
    assert problem.depots == ("dock",)


def alter(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


# The third has its northing first, and the fourth is in feet.
@pytest.mark.parametrize("crs", ["EPSG:4326", UTM, "EPSG:3035", FEET])
@pytest.mark.parametrize("extension", FORMATS)
def test_points_are_read_in_their_own_projection(tmp_path, extension, crs):
    assert_usual(read(write(tmp_path / f"a.{extension}", crs=crs)))


@pytest.mark.parametrize("extension", FORMATS)
def test_attributes_are_heeded_as_columns(tmp_path, extension):
    columns = COLUMNS | {
        "hold_min": [np.nan, 1.5, np.nan, 2],
        "load_kg": np.array([0, 0.1, 2, 3], np.float32),
        "latest": ["", "20min", "", ""],
    }
    problem = read(write(tmp_path / f"a.{extension}", columns=columns), capacity="5kg")
    assert problem.service.tolist() == [90, 0, 120]
    assert problem.load == pytest.approx([0.1, 2, 3])
    assert problem.latest.tolist() == [1200, np.inf, np.inf]


def test_the_ids_that_a_gis_fills_with_zeros_give_way_to_names(tmp_path):
    assert_usual(read(write(tmp_path / "a.shp", columns={"Id": [0] * 4, **COLUMNS})))


def test_a_repeated_title_hides_nothing(tmp_path):
    path = write(tmp_path / "a.shp", columns=COLUMNS | {"nbme": list("wxyz")})
    save(tmp_path, "a.dbf", (tmp_path / "a.dbf").read_bytes().replace(b"nbme", b"name"))
    assert_usual(read(path, warns="repeated, numbered to tell them apart (1): name-2"))


def test_a_missing_package_names_its_extra(tmp_path, monkeypatch):
    path = write(tmp_path / "a.gpkg")
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    assert "chargeroute[gis]" in refusal(path)


def test_titles_that_a_shapefile_cut_short_still_count(tmp_path):
    path = write(tmp_path / "a.shp", columns=COLUMNS | {"recharge_time": ["5min", "", "", ""]})
    assert read(path, warns="recharge_t as recharge_time").recharge_time.tolist() == [300]
    assert read(path, columns="recharge_time=recharge_t").recharge_time.tolist() == [300]
    assert read(path, columns="recharge_time=").recharge_time.tolist() == [0]


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("flown", ["lines", "areas"])
def test_lines_and_areas_of_several_parts_are_those_of_geojson(tmp_path, extension, flown):
    outline = shapely.Polygon([(8.5, 47.4), (8.5031, 47.4001), (8.5022, 47.4013), (8.4999, 47.401)])
    corner = shapely.Polygon([(8.504, 47.4), (8.5061, 47.4002), (8.5052, 47.4007)])
    shape = shapely.MultiPolygon([outline.difference(POND), corner])
    options = {"depot": DOCK, "swath": "20m"}
    if flown == "lines":
        shape = shapely.MultiLineString([[(8.5, 47.4), (8.51, 47.4)], [(8.5, 47.41), (8.5, 47.42)]])
        options = {"depot": DOCK, "lines": True}
    drawn = feature(shape.geom_type, shape.__geo_interface__["coordinates"], name="north")
    expected = read(save(tmp_path, "a.geojson", drawn), **options)
    problem = read(write(tmp_path / f"a.{extension}", [shape], {"name": ["north"]}, UTM), **options)
    assert problem.ids == expected.ids
    # Which end of a pass comes first is of no account.
    ends, wanted = (np.sort(np.concatenate(one.passes.paths), 0) for one in (problem, expected))
    assert ends == pytest.approx(wanted, abs=1e-7)


@pytest.mark.parametrize("extension", FORMATS)
def test_heights_are_the_grounds(tmp_path, extension):
    problem = read(write(tmp_path / f"a.{extension}", shapely.force_3d(POINTS, 410), crs=UTM))
    assert_usual(problem)
    assert problem.mission.elevations == dict.fromkeys(PLACES, 410)


def test_heights_in_an_unknown_unit_are_left_out(tmp_path):
    path = write(tmp_path / "a.shp", shapely.force_3d(POINTS, 9), crs=FEET)
    assert not read(path, warns="heights are left out").mission.elevations


def test_measures_are_no_heights(tmp_path):
    path = write(tmp_path / "a.shp", shapely.force_3d(POINTS, 410))
    # A PointM record is laid out as a PointZ is, with its measure in the height's place.
    data, index = bytearray(path.read_bytes()), bytearray(path.with_suffix(".shx").read_bytes())
    data[32] = index[32] = 21
    for start in np.frombuffer(index[100:], ">u4")[::2]:
        data[2 * start + 8] = 21
    path.write_bytes(data)
    path.with_suffix(".shx").write_bytes(index)
    assert_usual(problem := read(path))
    assert not problem.mission.elevations


@pytest.mark.parametrize("extension", FORMATS)
def test_features_with_no_geometry_are_left_out(tmp_path, extension):
    columns = {title: [*cells, "x"] for title, cells in COLUMNS.items()}
    path = write(tmp_path / f"a.{extension}", [*POINTS, None], columns)
    assert_usual(read(path, warns="lack of a position (1): feature 5"))


def test_a_shapefile_is_the_same_however_it_is_packed_and_named(tmp_path):
    own = parts(write(tmp_path / "a.shp", crs=UTM))
    nested = {f"export/2026/{name.upper()}": data for name, data in own.items()}
    clutter = {"__MACOSX/._a.shp": "x", "readme.txt": "x", "a.shp.xml": "<a/>"}
    unindexed = {name: data for name, data in own.items() if name != "a.shx"}
    windows = {f"export\\{name}": data for name, data in own.items()}
    for members in (own, nested | clutter, unindexed, windows):
        assert_usual(read(save(tmp_path, "download", zipped(members))))
    for name, data in unindexed.items():
        save(tmp_path, f"Über 2.0!{name.upper() if 'dbf' not in name else name}", data)
    assert_usual(read(tmp_path / "Über 2.0!A.SHP"))
    with open(tmp_path / "a.shp", "rb") as stream:
        assert_usual(read(stream))
    assert "name its .shp" in refusal(tmp_path / "a.dbf")


@pytest.mark.parametrize("extension", ["gpkg", "fgb"])
def test_a_single_file_is_the_same_however_it_is_packed(tmp_path, extension):
    data = write(tmp_path / f"a.{extension}", crs=UTM).read_bytes()
    packed = zipped({f"x/A.{extension.upper()}": data, "licence.txt": "x"})
    for content in (data, gzip.compress(data), packed):
        assert_usual(read(save(tmp_path, "download.csv", content)))
        assert_usual(read(io.BytesIO(content)))


@pytest.mark.parametrize(
    ("name", "encoding", "stated", "language", "options", "warns"),
    [
        ("Поле", "utf-8", "UTF-8", 0, {}, ()),
        ("Поле", "utf-8", None, 0x57, {}, ()),
        ("Поле", "utf-8", "1252", 0, {}, ()),
        ("Поле", "cp1251", "ANSI 1251\r\n", 0, {}, ()),
        ("Поле", "cp1251", "windows-1251", 0, {}, ()),
        ("Поле", "cp866", None, 0x65, {}, ()),
        ("Поле", "cp1251", "1252", 0, {"encoding": "cp1251"}, ()),
        ("圃場", "cp932", "SJIS", 0, {}, ()),
        ("Łąka", "iso8859-2", "88592", 0, {}, ()),
        ("Café", "cp1252", None, 0, {}, "Windows-1252"),
        ("Zürich", "cp1252", "UTF-8", 0, {}, "Windows-1252"),
    ],
)
def test_a_shapefiles_text_is_decoded(tmp_path, name, encoding, stated, language, options, warns):
    path = write(tmp_path / "a.shp", POINTS[1:2], {"name": ["#" * 20]})
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    table[29] = language
    save(tmp_path, "a.dbf", table.replace(b"#" * 20, name.encode(encoding).ljust(20)))
    path.with_suffix(".cpg").unlink()
    if stated:
        save(tmp_path, "a.cpg", stated)
    assert read(path, depot=DOCK, warns=warns, **options).tasks == (name,)


@pytest.mark.parametrize("extension", FORMATS)
def test_a_missing_projection_is_asked_for(tmp_path, extension):
    metres = write(tmp_path / f"a.{extension}", crs=UTM, stated=False)
    assert "states no projection" in refusal(metres)
    assert_usual(read(metres, crs=25832))
    assert read(metres, crs="none").positions[-1] == pytest.approx((462272, 5249738), abs=5)
    degrees = write(tmp_path / f"b.{extension}", stated=False)
    assert_usual(read(degrees, warns="taken as longitude and latitude"))
    assert_usual(read(degrees, crs=4326))


def test_a_wrong_projection_is_refused_until_it_is_corrected(tmp_path):
    path = write(tmp_path / "a.shp")
    shutil.copy(write(tmp_path / "b.shp", crs=UTM).with_suffix(".prj"), tmp_path / "a.prj")
    assert "give --crs EPSG:4326" in refusal(path)
    assert_usual(read(path, crs="EPSG:4326"))


@pytest.mark.parametrize("name", ["a.shp", "a.shx", "a.dbf", "a.gpkg", "a.fgb"])
def test_what_is_cut_off_is_refused(tmp_path, name):
    path = write(tmp_path / name.replace("shx", "shp").replace("dbf", "shp"))
    data = (tmp_path / name).read_bytes()
    for size in (len(data) - 9, len(data) // 2, 17):
        save(tmp_path, name, data[: size - 5000 * (size > 10_000)])
        assert any(words in refusal(path) for words in ("cut off", "damaged"))


@pytest.mark.parametrize("name", ["a.shp", "a.dbf", "a.prj", "a.fgb"])
def test_damaged_files_are_read_or_refused(tmp_path, name):
    path = write(tmp_path / ("a.fgb" if "fgb" in name else "a.shp"))
    whole, chance, refused = (tmp_path / name).read_bytes(), random.Random(1), 0
    for _ in range(12):
        data = bytearray(whole)
        data[chance.randrange(min(len(data), 130))] = chance.randrange(256)
        save(tmp_path, name, data[: chance.choice([None, None, 30])])
        try:
            read_noting(path)
        except cr.InputError:
            refused += 1
    assert refused


@pytest.fixture
def farm(tmp_path):
    path = tmp_path / "farm.gpkg"
    crops = {"name": list(TASKS), "crop": ["wheat", "rye", "wheat"], "year": [9, 10, 11]}
    write(path, POINTS[1:], crops, UTM, layer="Masts")
    write(path, POINTS[:1], {"name": ["dock"]}, layer="docks", append=True)
    for name, shape in (("ponds", POND), ("sheds", shapely.box(8.505, 47.4, 8.506, 47.401))):
        write(path, [shape], {"name": [name]}, UTM, layer=name, append=True)
    return path


def test_one_file_gives_tasks_depots_and_zones(farm):
    problem = read(farm, depots=farm, avoid=farm, layer=["masts", "avoid:ponds", "avoid:sheds"])
    assert_usual(problem)
    pond, _ = problem.mission.fence
    assert np.min(pond.points, axis=0) == pytest.approx((47.4003, 8.5003))
    assert_usual(read(farm, depots=farm, layer={"tasks": "Masts", "depots": "docks"}))


def test_a_layer_is_never_guessed(farm, tmp_path):
    table = save(tmp_path, "t.csv", TABLE)
    assert "several layers (Masts, docks, ponds, sheds)" in refusal(farm)
    assert "no layer 'mast', only Masts" in refusal(farm, layer="mast")
    assert "--layer avoid:NAME" in refusal(farm, layer="masts", avoid=farm)
    assert "has a layer 'pond'" in refusal(table, avoid=farm, layer=["avoid:pond", "avoid:sheds"])
    assert "has a layer 'ponds'" in refusal(table, layer="ponds")
    assert len(read(table, avoid=farm, layer="ponds").mission.fence) == 1


def test_a_zip_has_a_layer_for_each_shapefile(tmp_path):
    masts = parts(write(tmp_path / "masts.shp", POINTS[1:], {"name": list(TASKS)}))
    docks = parts(write(tmp_path / "depots.shp", POINTS[:1], {"name": ["dock"]}, UTM))
    path = save(tmp_path, "all.zip", zipped(masts | docks))
    assert_usual(read(path, layer="masts", depots=path))


@pytest.mark.parametrize("extension", [*FORMATS, "geojson", "kml"])
def test_a_condition_means_the_same_in_every_format(tmp_path, extension):
    columns = {"crop": ["wheat", "rye", "wheat"], "year": [9, 10, 11]}
    path = write(
        tmp_path / f"a.{extension}",
        POINTS[1:],
        columns,
        driver="KML" if extension == "kml" else None,
    )

    def kept(where):
        return read(path, depot=DOCK, where=where).tasks

    assert kept("crop = 'wheat'") == kept("\"CROP\" like 'WH%'") == ("1", "3")
    assert kept("year >= 10") == kept("year in ('10', '11')") == ("2", "3")
    assert kept(["year >= 10", "crop <> 'rye'"]) == ("3",)
    assert "crop has 'wheat', 'rye'" in refusal(path, where="crop = 'oats'")
    for wrong in ("\"corp\" <> 'rye'", "crop = wheat", "year >"):
        assert "Its attributes are" in refusal(path, where=wrong)


def test_a_condition_is_for_one_role(farm, tmp_path):
    table = save(tmp_path, "t.csv", TABLE)
    zones = [POND, shapely.box(8.505, 47.4, 8.506, 47.401)]
    path = write(tmp_path / "z.shp", zones, {"class": ["P", "R"]}, UTM)
    assert len(read(table, avoid=path, where="avoid: class = 'P'").mission.fence) == 1
    assert "begin it with" in refusal(table, avoid=path, where="class = 'P'")
    problem = read(farm, layer="masts", depots=farm, avoid=path, where="year = 10")
    assert (problem.ids, len(problem.mission.fence)) == (("b", "dock"), 2)


def test_projected_zones_are_not_put_on_some_other_plane(tmp_path):
    table = save(tmp_path, "t.csv", "x,y,kind\n462000,5249000,depot\n463000,5250000,task\n")
    path = write(tmp_path / "z.shp", [POND], {"name": ["pond"]}, UTM)
    assert "say what those are with --crs" in refusal(table, avoid=path)
    for crs, corner in (("none", (462295, 5249771)), (UTM, (47.4003, 8.5003))):
        (zone,) = read(table, avoid=path, crs=crs).mission.fence
        assert np.min(zone.points, axis=0) == pytest.approx(corner, rel=1e-5)


def test_edits_in_a_geopackage_that_is_still_open_are_read(tmp_path):
    path = write(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode = WAL; DELETE FROM a WHERE name = 'b'")
        assert read(path).tasks == ("a", "c")


def test_a_geopackages_key_is_its_id_if_it_is_called_so(tmp_path):
    path = write(tmp_path / "a.gpkg", POINTS[1:], {"id": [7, 20, 31]}, FID="id")
    assert read(path, depot=DOCK).tasks == ("7", "20", "31")


def test_gdal_is_given_only_a_copy(tmp_path, monkeypatch):
    seen, real = [], pyogrio.raw.read
    monkeypatch.setattr(pyogrio.raw, "read", lambda p, **more: seen.append(p) or real(p, **more))
    assert_usual(read(write(tmp_path / "a.gpkg")))
    assert [(path.name, path.parent.exists()) for path in seen] == [("copy.gpkg", False)]
    packed = save(tmp_path, "a.zip", zipped(parts(write(tmp_path / "b.shp"))))
    assert "cannot be read" in refusal(f"/vsizip/{packed}/b.shp")
    pointer = f"<OGRVRTLayer name='b'><SrcDataSource>{tmp_path}/b.shp</SrcDataSource></OGRVRTLayer>"
    pointer = f"<OGRVRTDataSource>{pointer}</OGRVRTDataSource>".encode()
    assert "XML of the kind" in refusal(save(tmp_path, "c.gpkg", pointer))
    assert "damaged" in refusal(save(tmp_path, "c.zip", zipped({"c.shp": pointer})))
    assert "damaged" in refusal(save(tmp_path, "c.fgb", b"fgb\x03fgb\x01" + pointer))
    assert len(seen) == 1


def test_a_file_cannot_stand_for_another(tmp_path):
    path = write(tmp_path / "a.gpkg")
    alter(
        path,
        """CREATE VIEW v AS SELECT * FROM a;
        INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'features');
        INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'POINT', 4326, 0, 0);""",
    )
    assert_usual(read(path, warns="stored queries"))
    alter(
        path,
        f"""PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES
        ('table', 't', 't', 0, 'CREATE VIRTUAL TABLE t USING VirtualOGR("{tmp_path}/b.shp")');""",
    )
    assert "may stand for another file" in refusal(path)
    alter(tmp_path / "plain.db", "CREATE TABLE t (a)")
    assert "no GeoPackage" in refusal(tmp_path / "plain.db")
    shapes = write(tmp_path / "b.shp")
    save(tmp_path, "b.prj", f"+proj=longlat +nadgrids={tmp_path}/shifts.gsb")
    assert "refers to another file" in refusal(shapes)


@pytest.mark.parametrize(
    ("limit", "edge"),
    [("LAYERS", 4), ("FEATURES", 3), ("FEATURE_CORNERS", 3), ("SELECTION_LETTERS", 5)],
)
def test_a_limit_admits_its_edge_and_nothing_more(farm, monkeypatch, limit, edge):
    real = getattr(limits, limit)
    monkeypatch.setattr(limits, limit, dataclasses.replace(real, most=edge))
    read(farm, layer="masts", depots=farm)
    monkeypatch.setattr(limits, limit, dataclasses.replace(real, most=edge - 1))
    assert real.what in refusal(farm, layer="masts", depots=farm)

"""Lines and areas from files."""

import json

import numpy as np
import pytest

import chargeroute as cr

pytest.importorskip("shapely")

ROBOT = {"battery": "10h", "speed": "10m/s"}
SQUARE = [[8.0, 47.0], [8.002, 47.0], [8.002, 47.001], [8.0, 47.001], [8.0, 47.0]]
CABLE = [[8.0, 47.002], [8.001, 47.003], [8.003, 47.003]]
DOCK = {"depot": (47.0, 7.999)}


def wkt(points):
    return ", ".join(f"{x} {y}" for x, y in points)


def kml(points):
    return f"<coordinates>{' '.join(f'{x},{y},0' for x, y in points)}</coordinates>"


def geojson(**geometries):
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": kind, "coordinates": at},
        }
        for name, (kind, at) in geometries.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


MIXED = {
    "geojson": geojson(
        cable=("LineString", CABLE), mast=("Point", [8.004, 47]), plot=("Polygon", [SQUARE])
    ),
    "kml": f"""<kml><Document>
        <Placemark><name>cable</name><LineString>{kml(CABLE)}</LineString></Placemark>
        <Placemark><name>mast</name><Point>{kml([[8.004, 47]])}</Point></Placemark>
        <Placemark><name>plot</name><Polygon><outerBoundaryIs><LinearRing>{kml(SQUARE)}
        </LinearRing></outerBoundaryIs></Polygon></Placemark></Document></kml>""",
    "csv": f'id,lat,lon,wkt\ncable,,,"LINESTRING ({wkt(CABLE)})"\nmast,47,8.004,\n'
    f'plot,,,"POLYGON (({wkt(SQUARE)}))"\n',
    "txt": f"id\twkt\ncable\tSRID=4326;LINESTRING ({wkt(CABLE)})\n"
    "mast\tSRID=4326;POINT (8.004 47)\n"
    f"plot\tSRID=4326;POLYGON (({wkt(SQUARE)}))\n",
}


def read(tmp_path, name, text, **options):
    (tmp_path / name).write_text(text)
    return cr.read(tmp_path / name, **ROBOT | options)


@pytest.mark.parametrize("suffix", MIXED)
def test_points_lines_and_areas_mix(tmp_path, suffix):
    problem = read(tmp_path, f"job.{suffix}", MIXED[suffix], lines=True, swath="40m", **DOCK)
    assert problem.tasks == ("cable/1", "mast", "plot/1", "plot/2", "plot/3")
    assert np.allclose(problem.passes.paths[0][:, ::-1], CABLE, rtol=0, atol=1e-12)
    assert problem.passes.lengths[1:] == pytest.approx([152.1 - 40] * 3, abs=0.1)


def test_what_is_not_asked_for_is_named(tmp_path):
    with pytest.warns(cr.ChargerouteWarning, match=r"left out without --lines.*feature 1"):
        read(tmp_path, "job.geojson", MIXED["geojson"], swath="40m", **DOCK)
    with pytest.warns(cr.ChargerouteWarning, match=r"left out without --swath.*feature 3"):
        read(tmp_path, "job.geojson", MIXED["geojson"], lines=True, **DOCK)
    with pytest.raises(cr.InputError, match=r"1 line but no areas.*--lines"):
        read(tmp_path, "job.geojson", geojson(cable=("LineString", CABLE)), swath=9, **DOCK)


def test_a_closed_line_is_an_outline(tmp_path):
    with pytest.warns(cr.ChargerouteWarning, match="taken as outlines"):
        problem = read(
            tmp_path, "a.geojson", geojson(plot=("LineString", SQUARE)), swath=40, **DOCK
        )
    assert len(problem.passes) == 3


def test_the_parts_of_a_feature_share_its_id(tmp_path):
    text = geojson(cable=("MultiLineString", [CABLE, SQUARE[:2]]))
    assert read(tmp_path, "a.geojson", text, lines=True, **DOCK).tasks == ("cable/1", "cable/2")


def test_the_gap_between_a_tracks_segments_is_not_flown(tmp_path):
    segments = "".join(
        "<trkseg>" + "".join(f'<trkpt lat="{y}" lon="{x}"/>' for x, y in line) + "</trkseg>"
        for line in (CABLE, SQUARE[:2])
    )
    text = f"<gpx><trk><name>walk</name>{segments}</trk></gpx>"
    problem = read(tmp_path, "a.gpx", text, lines=True, **DOCK)
    assert [len(path) for path in problem.passes.paths] == [3, 2]


def test_a_table_on_a_plane_or_in_a_projection(tmp_path):
    text = "id,kind,wkt\ndock,depot,POINT (500000 5200000)\n"
    text += 'road,task,"LINESTRING Z (500000 5200100 5, 500300 5200100 6)"\n'
    assert read(tmp_path, "a.csv", text, lines=True).passes.lengths == pytest.approx([300])
    pytest.importorskip("pyproj")
    projected = read(tmp_path, "a.csv", text, lines=True, crs=32632)
    assert projected.passes.geographic
    assert projected.passes.lengths == pytest.approx([300 / 0.9996], abs=0.01)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ('a,task,"POLYGON ((0 0, 9 0, 9 9))"', "line 3.*closed"),
        ('a,task,"LINESTRING (0 0, 9)"', "line 3.*well-known text"),
        ('a,task,"LINESTRING (0 0, nan 9)"', "line 3.*usable position"),
        ('a,task,"LINESTRING (3 3, 3 3)"', "line a has no length"),
        ('a,depot,"LINESTRING (0 0, 9 9)"', "depot a must be a point"),
    ],
)
def test_bad_rows_are_refused(tmp_path, row, cause):
    with pytest.raises(cr.InputError, match=cause):
        read(tmp_path, "a.csv", f"id,kind,wkt\nd,depot,POINT (1 50)\n{row}\n", lines=True, swath=3)

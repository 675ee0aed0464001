"""Small files of our own making, in each format that is read."""

import gzip
import io
import json
import warnings
import zipfile

import pytest
from electric_files import EVRP, SCHNEIDER, VRP_REP, VRPTW

import chargeroute as cr

DOCK = (47.4, 8.5)
TASKS = {"a": (47.401, 8.501), "b": (47.402, 8.503), "c": (47.4005, 8.504)}
DRONE = {"battery": "20min", "speed": 10}
TABLE = "id,lat,lon,kind\ndock,47.4,8.5,depot\n" + "".join(
    f"{name},{lat},{lon},task\n" for name, (lat, lon) in TASKS.items()
)


def save(folder, name, content):
    if isinstance(content, dict | list):
        content = json.dumps(content)
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read_noting(path, **options):
    """The problem, and the warnings that reading it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = cr.read(path, **(DRONE | options))
    return problem, [str(warning.message) for warning in caught]


def read(path, *, warns=(), **options):
    """Requires exactly the warnings that hold these words."""
    problem, notes = read_noting(path, **options)
    warns = [warns] if isinstance(warns, str) else warns
    assert len(notes) == len(warns), notes
    assert all(any(words in note for note in notes) for words in warns), notes
    return problem


def refusal(path, **options):
    with pytest.raises(cr.InputError) as caught:
        read_noting(path, **options)
    return str(caught.value)


def positions(problem):
    return dict(zip(problem.ids, map(tuple, problem.positions.round(7).tolist()), strict=True))


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def workbook(**sheets):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def feature(shape, coordinates, **properties):
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def kml(*placemarks):
    body = "\n".join(f"<Placemark>{placemark}</Placemark>" for placemark in placemarks)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://earth.google.com/kml/2.1">'
        f"<Document><Folder>\n{body}</Folder></Document></kml>"
    )


def item(command, *params, frame=3):
    params = [*params, *[0] * (7 - len(params))]
    return {"type": "SimpleItem", "command": command, "frame": frame, "params": params}


def waypoint(name, height=30, hold=0, frame=3):
    return item(16, hold, 0, 0, None, *TASKS[name], height, frame=frame)


def plan(*items, **members):
    mission = {"items": list(items), "plannedHomePosition": [*DOCK, 410], "firmwareType": 12}
    return {"fileType": "Plan", "version": 1, "mission": mission, **members}


def survey(*items):
    transects = {"Items": list(items)}
    return {
        "type": "ComplexItem",
        "complexItemType": "survey",
        "TransectStyleComplexItem": transects,
    }


def wpl(*items, version=110):
    rows = [item(16, 0, 0, 0, 0, *DOCK, 410, frame=0)] * (version == 110) + list(items)
    cells = (
        [number, 0, row["frame"], row["command"], *(value or 0 for value in row["params"]), 1]
        for number, row in enumerate(rows)
    )
    return f"QGC WPL {version}\n" + "".join("\t".join(map(str, row)) + "\n" for row in cells)


TSP = (
    "NAME : four\nTYPE : CVRP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    "1 0 0\n2 3 4\n3 1 1\n4 10 2\nDEPOT_SECTION\n1\n-1\nEOF\n"
)
HOTELS = "2 2 50\n0 0 0\n1 10 0\n5 3 4 2\n9 7 1 3\n"
GARMIN = (
    "Grid\tLat/Lon hddd°mm.mmm'\nDatum\tWGS 84\n\nHeader\tName\tType\tPosition\tAltitude\n\n"
    "Waypoint\ta\tUser Waypoint\tN46 00.060 E7 00.060\t1000 ft\n"
    "Waypoint\tb\tUser Waypoint\tN46 00.120 W0 30.000\t\n\n"
    "Header\tWaypoint Name\tDistance\n\nRoute Waypoint\ta\t0 m\n"
)
SOLOMON = (
    "TINY\n\nVEHICLE\nNUMBER     CAPACITY\n  2          50\n\nCUSTOMER\n"
    "CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME\n \n"
    "    0      10         20          0          0        500          0\n"
    "    1      40         20          5          0        400          9\n"
    "    2      40         60          5          0        400          9\n"
)
FENCE = {
    "polygons": [{"inclusion": True, "polygon": box(47.39, 8.49, 47.41, 8.51)[:4]}],
    "circles": [{"inclusion": False, "circle": {"center": [47.4005, 8.5005], "radius": 20}}],
}


def samples():
    """A valid file of each format, with the options that it needs."""
    points = [feature("Point", [lon, lat, 400], name=name) for name, (lat, lon) in TASKS.items()]
    dock = feature("Point", DOCK[::-1], name="dock", kind="depot", recharge_time="5min")
    field = feature("Polygon", [box(8.5, 47.4, 8.502, 47.402), box(8.501, 47.401, 8.5015, 47.4015)])
    placemarks = kml(
        *(
            f"<name>{name}</name><Point><coordinates>{lon},{lat},0</coordinates></Point>"
            for name, (lat, lon) in TASKS.items()
        ),
        "<Polygon><outerBoundaryIs><LinearRing><coordinates>8.5,47.4 8.501,47.4 8.501,47.401"
        "</coordinates></LinearRing></outerBoundaryIs></Polygon>",
    )
    route = "".join(
        f'<rtept lat="{lat}" lon="{lon}"><ele>400</ele><name>{name}</name></rtept>\n'
        for name, (lat, lon) in TASKS.items()
    )
    flight = [item(22, 0, 0, 0, 0, 0, 0, 20), waypoint("a", hold=5), item(2000, 0, 0, 1, frame=2)]
    lines = survey(waypoint("b"), item(206, 25, frame=2), waypoint("c"), item(206, 0, frame=2))
    rally = {"points": [[47.401, 8.5, 30]]}
    typed, unaided = {"depot": DOCK}, dict.fromkeys(DRONE)
    return {
        "clean.csv": (TABLE, {}),
        "saved.csv": (
            "Masts\n\nName;Latitude;Longitude;Service (min);Altitude;Kind\n"
            '"Zürich";47,4;8,5;;;depot\n'
            "b;47°24'07\"N;8 30.1 E;1,5;30 ft;task\nc;47,402;8,503;0:00:30;25;task\n",
            {},
        ),
        "plane.csv": ("id,x,y,kind\n1,0,0,depot\n2,30,40,task\n3,1e2,5,task\n", {}),
        "four.vrp": (TSP, {}),
        "four.vrp.gz": (gzip.compress(TSP.encode(), mtime=0), {}),
        "three.tsp": (
            "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
            "EDGE_WEIGHT_SECTION\n5 6\n7\nDISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 0\nEOF\n",
            {"depots": "1"},
        ),
        "solomon.txt": (SOLOMON, {}),
        "windows.txt": (SOLOMON, {"capacity": "file", "windows": "file"}),
        "windows.vrp": (VRPTW, {"capacity": "file", "windows": "file"}),
        "cross.evrp": (EVRP, unaided),
        "schneider.txt": (SCHNEIDER, unaided),
        "vrp-rep.xml": (VRP_REP, unaided),
        "garmin.txt": (GARMIN, typed),
        "aligned.txt": ("Site name  x   y   Service time\nred oak    30  40  5\n", typed),
        "zones.csv": ("x,y,UTM zone\n732000,5097000,32T\n268000,5097000,33T\n", typed),
        "shapes.csv": (
            'WKT,name,description\nPOINT (8 47),a,\n"LINESTRING (7 4, 7 5)",b,\n',
            typed,
        ),
        "hotels.txt": (HOTELS, {}),
        "points.geojson": (json.dumps(collection(dock, *points)), {}),
        "field.geojson": (json.dumps(collection(dock, field)), {"cover": "50m"}),
        "records.json": (
            json.dumps([{"id": k, "lat": a, "lng": b} for k, (a, b) in TASKS.items()]),
            typed,
        ),
        "points.kml": (placemarks, typed),
        "points.kmz": (zipped({"doc.kml": placemarks}), typed | {"cover": "50m"}),
        "route.gpx": (f'<gpx version="1.1"><rte>\n{route}</rte></gpx>', typed),
        "survey.plan": (
            json.dumps(plan(*flight, lines, item(20), geoFence=FENCE, rallyPoints=rally)),
            {"keep_order": True},
        ),
        "flight.waypoints": (wpl(*flight, waypoint("b"), item(21)), {}),
    }

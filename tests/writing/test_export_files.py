import csv
import json
import math
import os
import sys
from pathlib import Path

import gpxpy
import pyogrio
import pytest
import shapely
import yaml
from flights import HOSTILE_NAMES, field, in_order
from pytest import approx

import chargeroute as cr
from chargeroute import writing
from chargeroute.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.errors.ChargerouteWarning")


@pytest.fixture(scope="module")
def plan():
    return in_order(field(task_ids=[*HOSTILE_NAMES, *range(5, 20)]))


def flat(walks=(("d0", "0", "1", "d1", "2", "d0"),), **options):
    tasks, depots = [(3, 4), (3, 10), (0, 4)], [(0, 0), (0, 10)]
    return cr.Plan(cr.Problem.from_coordinates(tasks, depots, battery=40, **options), walks)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def read_layer(path, layer=None):
    meta, _, shapes, columns = pyogrio.raw.read(path, layer=layer)
    return shapely.from_wkb(shapes), dict(zip(meta["fields"], columns, strict=True))


def assert_follow_trips(lines, plan):
    assert len(lines) == len(plan.trips)
    for line, trip in zip(lines, plan.trips, strict=True):
        assert line == approx(plan.problem.positions[trip.places, ::-1], abs=1e-8)


def test_gdal_reads_geojson(tmp_path, plan):
    shapes, columns = read_layer(*plan.save(tmp_path / "p.geojson"))
    kinds = columns["kind"]
    assert_follow_trips([shapely.get_coordinates(one) for one in shapes[kinds == "trip"]], plan)
    assert tuple(columns["name"][kinds == "task"]) == plan.problem.tasks
    assert (kinds == "depot").sum() == 3


def test_gdal_reads_kml(tmp_path, plan):
    (path,) = plan.save(tmp_path / "p.kml")
    assert_follow_trips(
        [shapely.get_coordinates(one) for one in read_layer(path, "Trips")[0]], plan
    )
    points, columns = read_layer(path, "Tasks")
    assert shapely.get_coordinates(points) == approx(plan.problem.positions[:20, ::-1], abs=1e-8)
    assert list(columns["Name"][:4]) == HOSTILE_NAMES[:4]
    assert len(read_layer(path, "Depots")[0]) == 3


def test_gpxpy_reads_gpx(tmp_path, plan):
    (path,) = plan.save(tmp_path / "p.gpx")
    gpx = gpxpy.parse(path.read_text(encoding="utf-8"))
    routes = [[(point.longitude, point.latitude) for point in rte.points] for rte in gpx.routes]
    assert_follow_trips([shapely.get_coordinates(shapely.LineString(one)) for one in routes], plan)
    tasks = [point.name for point in gpx.waypoints if point.type == "task"]
    assert tasks == [task.replace("\x07", "\ufffd") for task in plan.problem.tasks]


def test_geojson_lines_are_split_at_the_antimeridian(tmp_path):
    problem = cr.Problem.from_latlon([(-16, -179.99)], [(-17, 179.99)], battery="300km")
    (path,) = cr.Plan(problem, [["d0", "0", "d0"]]).save(tmp_path / "p.geojson")
    line = read_layer(path)[0][0]
    assert len(line.geoms) == 3 and line.length < 2.1
    assert line.geoms[0].coords[-1] == approx((180, -16.5))


def test_the_timeline_has_a_row_for_each_stop(tmp_path):
    (path,) = flat(service=2, recharge_time=10).save(tmp_path / "p.csv")
    assert path.read_text().splitlines() == [
        "robot,trip,id,name,kind,x,y,arrival,departure,battery_left,battery_percent",
        "1,1,d0,d0,depot,0.0,0.0,0,0,40,100",
        "1,1,0,0,task,3.0,4.0,5,7,35,87.5",
        "1,1,1,1,task,3.0,10.0,13,15,27,67.5",
        "1,1,d1,d1,depot,0.0,10.0,18,28,22,55",
        "1,2,2,2,task,0.0,4.0,34,36,34,85",
        "1,2,d0,d0,depot,0.0,0.0,40,40,28,70",
    ]


@pytest.mark.parametrize("name", ["=1+1", "+cmd", "-2+3", "@SUM(A1)", " =1", "\t=1"])
def test_the_timeline_holds_no_formula(tmp_path, name):
    plan = flat([["d0", name, "-7", "Łódź", "d0"]], task_ids=[name, "-7", "Łódź"])
    with plan.save(tmp_path / "p.csv")[0].open(encoding="utf-8-sig", newline="") as file:
        assert [row["id"] for row in csv.DictReader(file)][1:4] == [f"'{name}", "-7", "Łódź"]


@pytest.mark.parametrize("dock", [*HOSTILE_NAMES, "no", "007"])
def test_nav2_waypoints_are_in_order_and_name_their_dock(tmp_path, dock):
    problem = cr.Problem.from_coordinates(
        [(0, n) for n in range(1, 13)], [(0, 0), (-1e-5, 12)], depot_ids=["a", dock], battery=99
    )
    files = cr.Plan(problem, [["a", *problem.tasks, dock, "a"]]).save(tmp_path / "w.yaml")
    first, second = (yaml.safe_load(file.read_text(encoding="utf-8")) for file in files)
    assert (first["dock"], second["dock"]) == (dock, "a")
    assert list(first["waypoints"]) == [f"waypoint{n}" for n in range(13)]
    poses = [waypoint["pose"] for waypoint in first["waypoints"].values()]
    assert poses == [*([0, n, 0] for n in range(1, 13)), [-1e-5, 12, 0]]
    north = [math.sqrt(0.5), 0, 0, math.sqrt(0.5)]
    assert first["waypoints"]["waypoint0"]["orientation"] == approx(north)


@pytest.mark.parametrize("suffix", [".plan", ".waypoints"])
def test_stale_trip_files_go_and_nothing_else_is_touched(tmp_path, plan, suffix):
    path = tmp_path / f"a[1]{suffix}"
    assert len(plan.save(path, altitude=40)) > 2
    ours = (tmp_path / f"a[1]-trip01{suffix}").read_bytes()
    kept = [f"a[1]{mark}{suffix}" for mark in ("", "-2024", "-trip02-good", "-robot1-trip01")]
    kept += [f"a1-trip02{suffix}", f"a[1]-trip02{suffix}.bak"]
    for name in kept:
        (tmp_path / name).write_bytes(ours)
    kept.append(f"a[1]-trip77{suffix}")
    (tmp_path / kept[-1]).write_text("QGC WPL 110\nthe operator's own")
    with pytest.warns(match="left alone .*trip77"):
        in_order(field(battery="2h")).save(path, altitude=40)
    assert names(tmp_path) == sorted([*kept, f"a[1]-trip01{suffix}"])
    assert all((tmp_path / name).read_bytes() == ours for name in kept[:-1])


def test_a_fleet_replaces_a_lone_robots_files(tmp_path):
    flat().save(tmp_path / "w.yaml")
    flat([["d0", "0", "d0", "1", "d0"], ["d0"], ["d1", "2", "d1"]], robots=3).save(
        tmp_path / "w.yaml"
    )
    assert names(tmp_path) == [f"w-robot{n}.yaml" for n in ("1_trip01", "1_trip02", "3_trip01")]


def test_numbers_are_padded_to_sort_in_flying_order(tmp_path):
    files = flat([["d0", "0", "1", "2", *["d1", "d0"] * 50]]).save(tmp_path / "w.yaml")
    assert files == sorted(files) and files[0].name == "w-trip001.yaml"


def test_a_failure_midway_leaves_the_old_trip_files(tmp_path, monkeypatch):
    files = flat().save(tmp_path / "w.yaml")
    before, write_bytes = [file.read_bytes() for file in files], Path.write_bytes

    def fill_the_disk(path, content):
        if b'dock: "d1"' in content:
            raise OSError(28, os.strerror(28))
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(cr.InputError, match="No space"):
        flat([["d1", "2", "d0", "0", "1", "d1"]]).save(tmp_path / "w.yaml")
    assert [file.read_bytes() for file in sorted(tmp_path.iterdir())] == before


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("p.docx", {}, r"must be one of .*\.waypoints"),
        ("file/deeper/p.csv", {}, "is not a folder"),
        ("folder.csv", {}, "it is a folder"),
        ("x" * 300 + ".csv", {}, "too long"),
        ("p.plan", {"altitude": 40}, "needs latitude and longitude"),
        ("p.kml", {}, "needs latitude and longitude"),
        ("p.html", {"tiles": True}, "tiles need latitude"),
        ("p.html", {"tiles": "streets"}, "must be an address"),
        ("p.csv", {"altitude": "3min"}, "must be a length"),
        ("p.csv", {"vehicle": "kite"}, "multirotor"),
        ("p.csv", {"item_limit": 0}, "at least 1"),
        ("p.csv", {"height": 3}, "unknown option: height"),
    ],
)
def test_faults_are_found_without_a_plan(tmp_path, name, options, message):
    (tmp_path / "file").touch()
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(cr.InputError, match=message):
        writing.prepare([tmp_path / "new/fine.json", tmp_path / name], flat().problem, **options)
    assert names(tmp_path) == ["file", "folder.csv"]


@pytest.mark.parametrize(
    ("name", "package", "extra"), [("p.png", "matplotlib", "plot"), ("p.html", "bokeh", "html")]
)
def test_a_missing_package_names_its_extra(tmp_path, monkeypatch, name, package, extra):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(cr.InputError, match=rf"chargeroute\[{extra}\]"):
        writing.prepare([tmp_path / name], flat().problem)


@pytest.mark.parametrize(("source", "output"), [("a.csv", "a.csv"), ("a-trip03.yaml", "a.yaml")])
def test_an_input_is_never_overwritten(tmp_path, source, output):
    (tmp_path / source).touch()
    with pytest.raises(cr.InputError, match="overwrite an input"):
        writing.prepare([tmp_path / output], flat().problem, inputs=[tmp_path / source])


def test_the_export_command(tmp_path, plan, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plan.save("plan.json")
    assert main(["export", "plan.json", "-o", "t.csv", "-o", "trips/f.plan"]) == 2
    assert "--altitude" in capsys.readouterr().err and names(tmp_path) == ["plan.json"]
    assert main(["export", "plan.json", "-o", "t.csv", "-o", "trips/f.plan", "--altitude=60m"]) == 0
    assert f"Wrote {len(plan.trips)} files" in capsys.readouterr().out
    assert names(tmp_path) == ["plan.json", "t.csv", "trips"]


def test_an_invalid_plan_is_not_exported(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    document = json.loads(flat().to_json())
    document["routes"][0]["walk"].remove("2")
    Path("plan.json").write_text(json.dumps(document))
    assert main(["export", "plan.json", "-o", "t.csv"]) == 2
    assert "never served" in capsys.readouterr().err and names(tmp_path) == ["plan.json"]


def test_a_refused_mission_does_not_cost_the_other_files(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    in_order(field(service="1h", service_drain=0)).save("plan.json")
    assert main(["export", "plan.json", "-o", "f.plan", "-o", "t.csv", "--altitude=60m"]) == 2
    assert "--service-drain" in capsys.readouterr().err
    assert names(tmp_path) == ["plan.json", "t.csv"]

"""Passes, flown on paper from the exported files alone."""

import json

import autopilots
import pytest
import shapely
from autopilots import accounts
from flights import HOME, at
from work_flights import Chart, box, drawn, export, flown, metres_outside, share_covered, solved

import chargeroute as cr
from chargeroute.cli import main

CHART = Chart(*HOME)
DOCKS = [at(0, 0), at(700, 0)]
FIELDS = [
    drawn("area", box(50, 50, 300, 200), box(150, 100, 200, 150)),
    drawn("area", [(400, 50), (650, 80), (600, 220), (420, 160)]),
]
GROUND = CHART.of(shapely.MultiPolygon(FIELDS))
LINE = drawn("line", [(100, 100), (400, 100), (400, 500)])
CAMERA = {"camera": "4000x3000px,8x6mm,8mm", "gsd": "1cm", "overlap": "75%,50%"}


def job(shapes, **options):
    usual = {"battery": "6min", "speed": 10, "reserve": "20%", "launch": "20s"}
    return cr.Problem.from_latlon(shapes, DOCKS, **usual | options)


def one_line(**options):
    problem = job([LINE], **{"lines": True, "altitude": 30} | options)
    return cr.Plan(problem, [["d0", *problem.tasks, "d0"]])


def spraying(payload):
    return payload.get("sprayer")


@pytest.fixture(scope="module")
def spray_plan():
    options = {"swath": 8, "dose": "20L/ha", "capacity": "25L", "work_speed": 7}
    return solved(job(FIELDS, altitude=4, transit_altitude=20, **options))


@pytest.fixture(scope="module")
def sprayed(spray_plan, tmp_path_factory):
    path = tmp_path_factory.mktemp("spray") / "spray.waypoints"
    return flown(export(spray_plan, path, autopilot="ardupilot")[0], "ardupilot")


def test_the_fields_are_sprayed_and_nothing_else_is(sprayed):
    lines = CHART.worked(sprayed, spraying)
    assert share_covered(GROUND, lines, 8) >= 0.995
    assert metres_outside(GROUND, lines, 0.05) == 0


def test_each_trip_stays_within_its_tank_and_battery(sprayed):
    litres = [sum(map(accounts.metres, accounts.runs(one, spraying))) * 8 / 500 for one in sprayed]
    assert sum(litres) >= GROUND.area / 500
    assert max(litres) <= 25.001
    assert max(flight.time for flight in sprayed) + 20 <= 288.01
    assert not any(flight.payload for flight in sprayed)


def test_passes_are_low_and_slow_and_transits_high_and_fast(sprayed):
    fields = [CHART.of(field).convex_hull.buffer(1) for field in FIELDS]
    transits = 0
    for leg in (leg for one in sprayed for leg in one.legs if accounts.is_level(leg)):
        line = shapely.LineString([CHART.xy(leg.start), CHART.xy(leg.end)])
        if spraying(leg.payload):
            assert (leg.speed, leg.start.alt, leg.end.alt) == (7, 4, 4)
        elif not any(field.contains(line) for field in fields):
            assert (leg.speed, leg.start.alt, leg.end.alt) == (10, 20, 20)
            transits += 1
    assert transits >= 2 * len(sprayed)


def test_a_trip_in_parts_sprays_the_same_and_waits_with_the_sprayer_off(
    spray_plan, sprayed, tmp_path
):
    files, _ = export(spray_plan, tmp_path / "s.plan", autopilot="ardupilot", split_items=20)
    parts = [file for file in files if "trip01" in file.name]
    assert len(parts) > 1
    for count in range(1, len(parts) + 1):
        flight = autopilots.fly("ardupilot", "multirotor", *parts[:count])
        assert not flight.payload
    whole, cut = (shapely.union_all(CHART.worked([one], spraying)) for one in (sprayed[0], flight))
    assert whole.hausdorff_distance(cut) < 0.01


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot", None])
def test_a_survey_in_wind_photographs_all_of_the_fields(tmp_path, autopilot):
    """At 1 cm a pixel, from 40 m up, a photo is 40 m by 30 m, and one is due every 7.5 m."""
    plan = solved(job(FIELDS, wind="2m/s@250", robots=2, **CAMERA), objective="makespan")
    files, _ = export(plan, tmp_path / "map.plan", autopilot=autopilot)
    for flown_by in [autopilot] if autopilot else ["px4", "ardupilot"]:
        flights = flown(files, flown_by, wind=(2, 250))
        lines = CHART.worked(flights, lambda payload: payload.get("trigger") == 7.5)
        assert share_covered(GROUND, lines, 20) >= 0.995
        assert sum(line.length for line in lines) == pytest.approx(
            plan.problem.passes.lengths.sum(), rel=1e-4
        )
        legs = [leg for flight in flights for leg in accounts.under_way(flight)]
        assert {(round(leg.end.alt), round(leg.airspeed, 1)) for leg in legs} == {(40, 10)}
        assert max(flight.time for flight in flights) + 20 <= 288.01
        assert not any(flight.events("photo") for flight in flights)


@pytest.mark.parametrize(
    ("payload", "autopilot", "on", "off"),
    [
        ("video", "px4", {"video": True}, {}),
        ("video", "ardupilot", {"video": True}, {}),
        ("spray", "ardupilot", {"sprayer": True}, {}),
        ("relay:2", "ardupilot", {"relay 2": True}, {}),
        ("servo:9,1100,1900", "ardupilot", {"servo 9": 1100}, {"servo 9": 1900}),
        ("none", "px4", {}, {}),
    ],
)
def test_each_payload_is_on_for_exactly_the_line(tmp_path, payload, autopilot, on, off):
    files, _ = export(one_line(payload=payload), tmp_path / "a.plan", autopilot=autopilot)
    (flight,) = flown(files, autopilot)
    first, *along, last = filter(accounts.is_level, flight.legs)
    assert [first.payload, last.payload, flight.payload] == [off] * 3
    assert all(leg.payload == on for leg in along)
    assert accounts.metres(along) == pytest.approx(700, abs=0.1)


def test_an_export_may_name_another_payload(tmp_path):
    files, _ = export(one_line(payload="spray"), tmp_path / "a.plan", payload="video")
    assert accounts.runs(flown(files, "px4")[0], lambda payload: payload.get("video"))


@pytest.mark.parametrize("autopilot", ["px4", None])
@pytest.mark.parametrize("payload", ["spray", "relay:0", "servo:9,1900,1100"])
def test_what_px4_cannot_switch_is_refused_by_name(tmp_path, payload, autopilot):
    with pytest.raises(cr.InputError, match=f"the payload {payload} .*--autopilot ardupilot"):
        export(one_line(payload=payload), tmp_path / "a.plan", autopilot=autopilot)


def test_photos_need_a_camera_and_passes_with_no_payload_are_warned_of(tmp_path):
    with pytest.raises(cr.InputError, match="give --camera"):
        export(one_line(payload="photo"), tmp_path / "a.plan")
    assert "switch nothing on" in export(one_line(), tmp_path / "a.plan")[1]


def test_a_surveys_height_cannot_be_changed_on_export(tmp_path):
    with pytest.raises(cr.InputError, match="made for 40 m, and its photos"):
        export(solved(job(FIELDS[1:], **CAMERA)), tmp_path / "a.plan", altitude=60)


def test_the_wait_for_a_passes_window_is_spent_with_the_payload_off(tmp_path):
    problem = job([at(100, 0), LINE], lines=True, altitude=30, payload="spray", battery="20min")
    problem = problem.replace(latest={"0": "40s"}, earliest={"1": "100s"})
    plan = cr.Plan(problem, [["d0", *problem.tasks, "d0"]])
    (flight,) = flown(export(plan, tmp_path / "a.plan", autopilot="ardupilot")[0], "ardupilot")
    assert not any(wait.payload for wait in flight.events("wait"))
    begun = plan.trips[0].departures[0] + 20 + accounts.runs(flight, spraying)[0][0].time
    assert begun == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize("vehicle", ["vtol", "fixed-wing", "rover"])
def test_other_vehicles_fly_passes_at_work_speed(tmp_path, vehicle):
    plan = one_line(payload="video", speed=18, work_speed=14, launch="60s")
    files, warned = export(plan, tmp_path / "a.plan", autopilot="ardupilot", vehicle=vehicle)
    (run,) = accounts.runs(flown(files, "ardupilot", vehicle)[0], lambda payload: True)
    assert {leg.speed for leg in run} == {14}
    assert accounts.metres(run) == pytest.approx(700, abs=0.1)
    assert ("swings wide" in warned) == (vehicle != "rover")


def test_a_survey_for_px4_is_planned_for_its_top_speed(tmp_path):
    """With the wind behind it, the vehicle would otherwise be planned at 14 m/s."""
    features = [shapely.geometry.mapping(field) for field in FIELDS]
    (tmp_path / "f.geojson").write_text(
        json.dumps({"type": "GeometryCollection", "geometries": features})
    )
    (tmp_path / "d.csv").write_text("id,lat,lon\ndock,{},{}\n".format(*HOME))
    flags = "--swath 20 --angle 90 --altitude 40m --speed 10m/s --wind 4m/s@270 --battery 5min"
    flags += " --payload video --autopilot px4 --iterations 50 --threads 1 -q"
    paths = [tmp_path / "f.geojson", "--depots", tmp_path / "d.csv", "-o", tmp_path / "m.plan"]
    assert main(["solve", *flags.split(), *map(str, paths)]) == 0
    files = sorted(tmp_path.glob("m-*.plan"))
    flights = flown(files, "px4", wind=(4, 270), top_speed=99)
    assert max(leg.speed for flight in flights for leg in flight.legs) == 12
    assert max(flight.time for flight in flights) <= 300.01

"""DJI's missions, checked and flown on paper from their files alone."""

import autopilots
import numpy as np
import pytest
import shapely
from autopilots import accounts, dji_files
from dji_sources import DEPOT, PHOTO, SPOTS, action, group, kmz, litchi, tags, template, tilt
from flights import HOME, at, field, in_order
from input_files import item, read_noting, save, waypoint, zipped
from input_files import plan as qgc_plan
from work_flights import Chart, box, drawn, export, share_covered, solved, srtm

import chargeroute as cr
from chargeroute.cli import main
from chargeroute.problem.dji import DRONES

CHART = Chart(*HOME)
APPS = pytest.mark.parametrize("app", ["dji", "dji-fly"])
AREA = drawn("area", box(50, 50, 300, 200))
LINE = drawn("line", [(100, 100), (400, 100), (400, 500)])
CAMERA = {"camera": "4000x3000px,8x6mm,8mm", "gsd": "2cm", "overlap": "75%,50%"}


def job(shapes, **options):
    usual = {"battery": "6min", "speed": 10, "reserve": "20%", "launch": "20s"}
    return cr.Problem.from_latlon(shapes, [at(0, 0), at(700, 0)], **usual | options)


def place(problem, name):
    return autopilots.Point(*problem.positions[problem.ids.index(name), :2])


def flown(plan, folder, app="dji", conditions=None, **options):
    """A flight for each trip, each of which must land on its depot, and the warnings."""
    files, warned = export(plan, folder / "job.kmz", autopilot=app, **options)
    flights = []
    for trip in plan.trips:
        parts = [one for one in files if f"trip{trip.number + 1:02}" in one.name]
        flight = autopilots.fly_dji(
            app, place(plan.problem, trip.start), *parts, **conditions or {}
        )
        assert not flight.airborne
        assert flight.at.distance(place(plan.problem, trip.end)) < 0.01
        assert not flight.payload.keys() & {"video", "trigger", "timer"}
        flights.append(flight)
    return flights, warned


def source(folder, name, content, **options):
    usual = {"depot": DEPOT, "battery": "10min", "speed": 10, "keep_order": True}
    return cr.solve(read_noting(save(folder, name, content), **usual | options)[0], threads=1)


def refused(plan, path, **options):
    with pytest.raises(cr.InputError) as caught:
        export(plan, path, **options)
    assert not list(path.parent.glob(f"{path.stem}-trip*"))
    return str(caught.value)


@pytest.fixture(scope="module")
def touring():
    return in_order(field())


@APPS
def test_each_trip_is_flown_as_planned_and_lands_at_its_own_depot(tmp_path, touring, app):
    flights, warned = flown(touring, tmp_path, app, altitude="40m")
    assert any(trip.start != trip.end for trip in touring.trips)
    for flight, trip in zip(flights, touring.trips, strict=True):
        assert flight.time + 30 == pytest.approx(trip.duration, rel=1e-4)
        for wait, task in zip(flight.events("wait"), trip.tasks, strict=True):
            assert wait.at.distance(place(touring.problem, task)) < 0.01
            assert (wait.value, wait.at.alt) == (5, 40)
    assert ("multi_dock_task" in warned) == (app == "dji")


def test_a_round_trip_goes_home_as_a_dock_needs(tmp_path):
    plan = cr.Plan(job([at(0, 0)]), [["d0", "0", "d0"]])
    _, warned = flown(plan, tmp_path, altitude=30)
    settings, marks = dji_files.load(tmp_path / "job-trip01.kmz", "dji")
    assert (settings.findtext("finishAction"), len(marks)) == ("goHome", 2)
    assert "multi_dock_task" not in warned
    assert "name your aircraft with --drone" in warned


@pytest.mark.parametrize("drone", DRONES)
def test_each_model_is_named_with_its_camera(tmp_path, drone):
    flown(source(tmp_path, "m.kmz", kmz(group(0, PHOTO))), tmp_path, drone=drone.lower())
    assert read_noting(tmp_path / "job-trip01.kmz", depot=DEPOT)[0].mission.drone == drone


@APPS
def test_reading_a_mission_back_gives_its_waypoints(tmp_path, app):
    plan = solved(job([AREA, at(500, 300)], service=4, transit_altitude=95, climb_rate=3, **CAMERA))
    flight = flown(plan, tmp_path, app)[0][0]
    back, _ = read_noting(tmp_path / "job-trip01.kmz", depot=DEPOT, keep_order=True)
    heights = [one.altitude for one in back.mission.waypoints.values()]
    assert np.column_stack([back.positions[:-1], heights]) == pytest.approx(
        np.array(flight.waypoints), abs=1e-9
    )
    assert back.service.sum() == sum(wait.value for wait in flight.events("wait")) > 0
    photos = [one for one in back.mission.commands if one.code == 2000]
    assert len(photos) == len(flight.events("photo"))
    assert not back.mission.uncarried


def test_an_area_is_photographed_straight_down_by_distance(tmp_path):
    flights, _ = flown(solved(job([AREA], **CAMERA)), tmp_path)
    lines = CHART.worked(flights, lambda payload: payload.get("trigger"))
    assert share_covered(CHART.of(AREA), lines, 40) >= 0.995
    legs = [leg for flight in flights for leg in flight.legs if "trigger" in leg.payload]
    assert {(leg.payload["trigger"], leg.payload["aim"][1]) for leg in legs} == {(15, -90)}


def test_dji_fly_gets_a_waypoint_for_each_photo(tmp_path):
    plan = solved(job([AREA], **CAMERA))
    lines = CHART.worked(flown(plan, tmp_path)[0], lambda payload: payload.get("trigger"))
    flights, warned = flown(plan, tmp_path, "dji-fly")
    photos = shapely.MultiPoint([CHART.xy(one.at) for f in flights for one in f.events("photo")])
    assert shapely.hausdorff_distance(shapely.union_all(lines), photos, densify=0.01) <= 7.51
    assert "photos less than 2 s apart" in warned


@APPS
def test_a_long_trip_is_cut_into_parts_that_follow_on(tmp_path, app):
    plan = solved(job([LINE], lines=True, altitude=30, payload="video"))
    (whole,), warned = flown(plan, tmp_path, app, item_limit=3)
    assert "more than the 3 items" in warned
    (cut,), _ = flown(plan, tmp_path, app, split_items=2)
    assert cut.legs == whole.legs
    assert accounts.metres(*accounts.runs(whole, lambda on: on.get("video"))) == pytest.approx(700)
    assert not (tmp_path / "job-trip01.kmz").exists()


def test_only_our_own_stale_files_are_removed(tmp_path, touring):
    theirs = save(tmp_path, "job-trip09.kmz", zipped({"wpmz/template.kml": "<kml/>"}))
    assert "left alone" in flown(touring, tmp_path, altitude=40)[1]
    assert theirs.exists()


@APPS
def test_hills_are_followed_by_heights_above_the_take_off(tmp_path, app):
    rows, columns = np.mgrid[:1201, :1201]
    metres = 400 + 80 * np.sin(columns / 2.1) * np.cos(rows / 1.9)
    tile = save(tmp_path, "S35E146.hgt", metres.astype(">i2").tobytes())
    options = {"terrain": tile, "altitude": 60, "climb_rate": 4, "descent_rate": 3, "launch": 0}
    plan = solved(job([LINE], lines=True, payload="video", start="d0", end="d1", **options))
    conditions = {"terrain": srtm(tile.read_bytes(), -35, 146), "rates": (4, 3)}
    for flight, trip in zip(flown(plan, tmp_path, app, conditions)[0], plan.trips, strict=True):
        assert abs(accounts.clearances(flight) - 60).max() <= 10.01
        assert flight.time == pytest.approx(trip.duration, rel=1e-3)


def test_a_trip_over_terrain_from_mid_air_is_refused(tmp_path):
    tile = save(tmp_path, "S35E146.hgt", np.full((1201, 1201), 400, ">i2").tobytes())
    plan = solved(job([at(300, 0), at(500, 0)], terrain=tile, altitude=60, climb_rate=4))
    rest = cr.replan(plan, at=at(100, 50), charge="80%", iterations=10, threads=1)
    assert "start it on a depot" in refused(rest, tmp_path / "a.kmz")


def shots(flights):
    return [
        (round(photo.at.distance(autopilots.Point(*SPOTS[0]))), photo.value, photo.payload)
        for flight in flights
        for photo in flight.events("photo")
    ]


def test_a_sources_pictures_are_taken_as_it_took_them(tmp_path):
    def turn(heading):
        return action("rotateYaw", aircraftHeading=heading)

    angles = {"gimbalPitchRotateAngle": -10, "gimbalYawRotateAngle": 80, "aircraftHeading": 45}
    marks = [
        group(0, tilt(-60), turn(0), PHOTO, turn(-90), PHOTO),
        group(1, PHOTO),
        group(2, action("orientedShoot", focalLength=120, **angles)),
    ]
    plan = source(tmp_path, "m.kmz", kmz(*marks), battery="105s")
    flights, _ = flown(plan, tmp_path)
    down = {"aim": ("angles", -60, None)}
    assert len(flights) > 1
    assert shots(flights) == [
        (0, 0, down),
        (0, 270, down),
        (300, 90, down),
        (424, 45, {"aim": ("angles", -10, 80), "zoom": 120}),
    ]
    assert "DJI Fly cannot carry item 1 (command 115" in refused(
        plan, tmp_path / "fly.kmz", autopilot="dji-fly"
    )


def test_a_sources_survey_is_taken_up_where_a_trip_broke_it(tmp_path):
    content = kmz(group(0, PHOTO, last=3, trigger="multipleDistance", every=12))
    flights, _ = flown(source(tmp_path, "m.kmz", content, battery="125s"), tmp_path)
    runs = [run for one in flights for run in accounts.runs(one, lambda on: on.get("trigger"))]
    assert len(runs) > 1
    assert sum(map(accounts.metres, runs)) == pytest.approx(900, abs=0.1)


def test_a_litchi_mission_goes_to_dji_and_to_ardupilot(tmp_path):
    plan = source(tmp_path, "m.csv", litchi({"actions": [(5, -45), (0, 3000), (1, 0)]}, {}))
    (flight,), _ = flown(plan, tmp_path, "dji-fly")
    assert shots([flight]) == [(0, 90, {"aim": ("angles", -45, None)})]
    (file,), _ = export(plan, tmp_path / "job.plan", autopilot="ardupilot")
    other = autopilots.fly("ardupilot", "multirotor", file)
    assert [one.payload["aim"][1] for one in other.events("photo")] == [-45]
    assert other.time == pytest.approx(flight.time, abs=1.01)


def test_heights_above_the_sea_need_the_depots_elevation(tmp_path):
    edited = template("EGM96", tags(height=450, ellipsoidHeight=498))
    content = kmz(mode="WGS84", height=498, edited=edited)
    assert "a column `elevation`" in refused(source(tmp_path, "m.kmz", content), tmp_path / "a.kmz")
    docks = save(tmp_path, "docks.csv", f"id,lat,lon,elevation\ndock,{DEPOT},410\n")
    (flight,), _ = flown(source(tmp_path, "m.kmz", content, depot=None, depots=docks), tmp_path)
    assert {point.alt for point in flight.waypoints} == {40}


def test_a_speed_over_the_top_is_refused_where_the_battery_would_not_last(tmp_path):
    def plan(battery):
        return cr.Plan(job([at(0, 2000)], speed=20, battery=battery), [["d0", "0", "d0"]])

    assert "DJI holds it to 15 m/s" in refused(plan("290s"), tmp_path / "a.kmz", altitude=30)
    (flight,), warned = flown(plan("10min"), tmp_path, altitude=30, top_speed=20)
    assert flight.time == pytest.approx(4000 / 15, rel=1e-4)
    assert "faster than the 15 m/s" in warned


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.kmz", {"payload": "spray"}, "cannot switch the payload spray"),
        ("a.kmz", {"vehicle": "vtol"}, "DJI's missions are for multirotors"),
        ("a.kmz", {"autopilot": "px4"}, "use .plan"),
        ("a.plan", {"autopilot": "dji"}, "a mission for DJI is a .kmz"),
        ("a.kmz", {"drone": "Phantom"}, "drone must be one of M30"),
        ("a.kmz", {"drone": "M30", "autopilot": "dji-fly"}, "leave out --drone"),
        ("a.kmz", {"split_items": 1}, "at least two waypoints"),
    ],
)
def test_what_dji_cannot_do_is_refused(tmp_path, name, options, cause):
    problem = job([LINE], lines=True, altitude=30)
    assert cause in refused(
        cr.Plan(problem, [["d0", *problem.tasks, "d0"]]), tmp_path / name, **options
    )


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (item(211, 1, 0), "command 211, gripper"),
        (item(195, 0, 0, 0, 0, 47, 8, 0), "region of interest"),
        (item(2000, 0, 2, 5), "command 2000"),
        (item(531, 2, 50), "command 531, zoom"),
        (item(1000, -30, 45), "command 1000"),
        (item(1000, 80, 0), "tilts to 80°"),
        (waypoint("b", frame=10), "heights above terrain"),
    ],
)
def test_a_command_that_dji_lacks_is_refused_by_name(tmp_path, command, cause):
    plan = source(tmp_path, "m.plan", qgc_plan(waypoint("a"), command), depot=None, battery="1h")
    assert cause in refused(plan, tmp_path / "a.kmz")


def test_the_command_line_writes_for_pilot_2_by_default(tmp_path):
    path = save(tmp_path, "m.kmz", kmz(drone=(68, 0)))
    arguments = f"--depot={DEPOT} --battery 10min --speed 8m/s --keep-order --drone M3D -q"
    assert main(["solve", str(path), *arguments.split(), "-o", str(tmp_path / "a.kmz")]) == 0
    settings, _ = dji_files.load(tmp_path / "a-trip01.kmz", "dji")
    assert settings.findtext("*/droneEnumValue") == "91"

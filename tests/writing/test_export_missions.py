import itertools
import json
import math
import warnings

import pytest
import shapely
from flights import at, field, fly, in_order, load
from pytest import approx

import chargeroute as cr
from chargeroute import writing
from chargeroute.grounds.matrix import Matrix
from chargeroute.grounds.zone import Zone
from chargeroute.problem.mission import Command, Mission, Waypoint

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.errors.ChargerouteWarning")
both_formats = pytest.mark.parametrize("suffix", [".plan", ".waypoints"])
BARN = [at(600, 600), at(900, 600), at(900, 900), at(600, 900)]


def command(code, *params):
    return Command(code, 2, (*params, *[None] * (7 - len(params))))


def small(walk=("d0", "0", "d1", "1", "d0"), *, mission=None, **options):
    options = {"battery": "20min", "speed": 10, "reserve": 0.2, "launch": 30} | options
    tasks, depots = [at(100, 300), at(400, 300)], [at(0, 0), at(500, 0)]
    return cr.Plan(cr.Problem.from_latlon(tasks, depots, mission=mission, **options), [walk])


def warned(plan, path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plan.save(path, **options)
    return "\n".join(str(warning.message) for warning in caught)


@both_formats
def test_each_trip_takes_off_at_its_depot_and_lands_at_the_next(tmp_path, suffix):
    plan = in_order(field())
    files = plan.save(tmp_path / f"f{suffix}", altitude="200ft")
    assert files == sorted(tmp_path.iterdir()) and len(files) == len(plan.trips) > 2
    assert any(trip.start != trip.end for trip in plan.trips)
    for file, trip in zip(files, plan.trips, strict=True):
        home, items = load(file)
        assert [item.command for item in items] == [22, 16, 178, *[16] * len(trip.tasks), 21]
        takeoff, over_pad, speed, *tasks, land = items
        positions = plan.problem.positions[trip.places]
        assert home[:2] == approx(positions[0], abs=1e-8)
        for item, position in zip([takeoff, *tasks, land], positions, strict=True):
            assert item.position == approx(position, abs=1e-8)
        assert over_pad.params[4:] == takeoff.params[4:]
        assert speed.params[:3] == (1, 12, -1)
        assert {(item.frame, round(item.altitude, 2)) for item in [takeoff, *tasks]} == {(3, 60.96)}
        assert all(task.params[0] == 5 for task in tasks)


@both_formats
@pytest.mark.parametrize("seed", range(4))
def test_flown_from_the_file_alone_each_trip_stays_within_the_battery(tmp_path, suffix, seed):
    wind = 4 * (seed % 2)
    options = {"wind": f"{wind}m/s@270", "avoid": [BARN] if seed > 1 else None}
    problem = field(12, seed, battery="8min", **options)
    outside = [
        task
        for task, position in zip(problem.tasks, problem.positions, strict=False)
        if shapely.Polygon(BARN).distance(shapely.Point(position)) > 1e-4
    ]
    plan = in_order(problem.replace(tasks=outside[::2] + outside[1::2]))
    files = plan.save(tmp_path / f"f{suffix}", altitude=40)
    for file, trip in zip(files, plan.trips, strict=True):
        seconds, stretches = fly(file)
        assert seconds + 30 <= 8 * 60 * 0.8
        assert seconds + 30 == approx(trip.duration, rel=2e-4)
        for stretch in stretches:
            east = stretch.speed * math.sin(math.radians(stretch.bearing))
            north = stretch.speed * math.cos(math.radians(stretch.bearing))
            assert math.hypot(east - wind, north) == approx(12, abs=0.01)


def test_legs_bend_round_zones_and_every_plan_file_carries_them(tmp_path):
    fence = Zone((at(750, 750),), radius=2000.0, inclusion=True)
    rally = (*at(10, 10), 35.0)
    problem = cr.Problem.from_latlon(
        [at(1000, 750)],
        [at(500, 750), at(1200, 750)],
        battery="10min",
        speed=10,
        avoid=[BARN],
        mission=Mission(fence=(fence,), rally_points=(rally,)),
    )
    files = cr.Plan(problem, [["d0", "0", "d1", "d0"]]).save(
        tmp_path / "f.plan", altitude=40, autopilot="ardupilot"
    )
    for file, depot in zip(files, [at(1200, 750), at(500, 750)], strict=True):
        _, stretches = fly(file)
        assert len(stretches) >= 3
        barn = shapely.Polygon(BARN)
        assert not any(shapely.LineString(one[:2]).intersects(barn) for one in stretches)
        document = json.loads(file.read_text())
        (polygon,), (circle,) = document["geoFence"]["polygons"], document["geoFence"]["circles"]
        assert not polygon["inclusion"] and shapely.Polygon(polygon["polygon"]).equals(barn)
        assert circle["inclusion"] and circle["circle"]["radius"] == 2000
        assert document["rallyPoints"]["points"] == [approx(rally), approx((*depot, 40), abs=1e-8)]


def test_mavsdk_imports_both_formats(tmp_path):
    mavsdk = pytest.importorskip("mavsdk")
    from mavsdk.plugins.mission_raw import MissionRaw
    from pymavlink.dialects.v20 import common

    plan = small(mission=Mission(fence=(Zone(tuple(BARN)), Zone((at(0, 0),), 900.0, True))))
    first, _ = plan.save(tmp_path / "f.plan", altitude=40, autopilot="px4")
    rows, _ = plan.save(tmp_path / "f.waypoints", altitude=40, autopilot="px4")
    station = mavsdk.Configuration.create_with_component_type(mavsdk.ComponentType.GROUND_STATION)
    with mavsdk.Mavsdk(station) as sdk:
        # The importer wants a vehicle. One heartbeat, handed over in memory, stands for it.
        sdk.add_any_connection("raw://")
        link = common.MAVLink(None, 1, 1)
        sdk.pass_received_raw_bytes(link.heartbeat_encode(2, 12, 0, 0, 3).pack(link))
        importer = MissionRaw(sdk.first_autopilot(10))
        imported = importer.import_qgroundcontrol_mission(str(first))
        listed = importer.import_mission_planner_mission(str(rows))
    assert [item.command for item in imported.mission_items] == [22, 178, 16, 21]
    assert [item.command for item in listed.mission_items][-4:] == [22, 178, 16, 21]
    task = imported.mission_items[2]
    assert (task.x / 1e7, task.y / 1e7, task.z) == approx((*at(100, 300), 40), abs=1e-7)
    assert [item.command for item in imported.geofence_items] == [5002] * 4 + [5003]
    assert [item.x / 1e7 for item in imported.rally_items] == approx([at(500, 0)[0]], abs=1e-7)


@both_formats
def test_only_a_yaw_is_ever_left_open(tmp_path, suffix):
    waypoints = {"0": Waypoint(30, commands=(command(203),)), "1": Waypoint(30, yaw=90)}
    plan = small(mission=Mission(waypoints=waypoints, preamble=(command(530, 0, 2),), firmware=12))
    items = [item for file in plan.save(tmp_path / f"f{suffix}") for item in load(file)[1]]
    left_open = {
        (item.command, slot)
        for item in items
        for slot, value in enumerate(item.params)
        if value is None or math.isnan(value)
    }
    assert left_open == {(22, 3), (16, 3), (21, 3)}
    assert [item.params[3] for item in items if item.command == 16][1] == 90


@both_formats
@pytest.mark.parametrize(("frame", "number"), [("home", 3), ("sea", 0), ("terrain", 10)])
def test_heights_keep_their_frame(tmp_path, suffix, frame, number):
    waypoints = {"0": Waypoint(130, frame), "1": Waypoint(150, frame)}
    plan = small(
        mission=Mission(waypoints=waypoints, elevations={"d0": 100.0, "d1": 100.0}, firmware=3)
    )
    assert "keep the height from their file" in warned(plan, tmp_path / f"f{suffix}", altitude=9)
    for file, height in zip(sorted(tmp_path.iterdir()), [130, 150], strict=True):
        home, (takeoff, *_, task, land) = load(file)
        assert home[2] == 100
        assert (takeoff.frame, takeoff.altitude) == (task.frame, task.altitude) == (number, height)
        assert (land.frame, land.altitude) == (number, 100 if frame == "sea" else 0)


def test_a_flight_height_is_required_before_the_solve(tmp_path):
    problem = small(mission=Mission(elevations={"0": 80.0, "1": 90.0})).problem
    with pytest.raises(cr.InputError, match=r"2 tasks.*--altitude"):
        writing.prepare([tmp_path / "f.plan"], problem)
    with pytest.raises(cr.InputError, match="above zero"):
        writing.prepare([tmp_path / "f.plan"], problem, altitude=0)


@pytest.mark.parametrize(
    ("waypoint", "elevations"),
    [
        (Waypoint(0), {}),
        (Waypoint(-5, "terrain"), {}),
        (Waypoint(100, "sea"), {"d0": 584.0, "d1": 584.0}),
        (Waypoint(100, "sea"), {"0": 100.0}),
        (Waypoint(30), {"d0": 100.0, "d1": 100.0, "0": 130.0}),
    ],
)
def test_a_height_at_or_under_the_ground_is_refused_or_replaced(tmp_path, waypoint, elevations):
    plan = small(
        mission=Mission(
            waypoints={"0": waypoint, "1": Waypoint(50)}, elevations=elevations, firmware=3
        )
    )
    with pytest.raises(cr.InputError, match=r"task 0 .* under the ground"):
        writing.prepare([tmp_path / "f.plan"], plan.problem)
    assert "own height is at or under the ground (1): 0" in warned(
        plan, tmp_path / "f.plan", altitude=45
    )
    task = load(tmp_path / "f-trip01.plan")[1][-2]
    assert (task.frame, task.altitude) == (3, 45)


def test_a_depot_on_a_hill_is_warned_of_or_refused(tmp_path):
    plan = small(mission=Mission(elevations={"d0": 100.0, "d1": 150.0}))
    with pytest.raises(cr.InputError, match=r"approach to depot d1 .* under the ground"):
        plan.save(tmp_path / "f.plan", altitude=50)
    assert not list(tmp_path.iterdir())
    message = warned(plan, tmp_path / "f.plan", altitude=80)
    assert "trip 1 lands 50 m higher, trip 2 lands 50 m lower" in message


def test_warnings_come_only_with_cause(tmp_path):
    path = tmp_path / "f.plan"
    assert warned(small(), path, altitude=40, autopilot="px4") == ""
    assert warned(small(["d0", "0", "1", "d0"]), path, altitude=40) == ""
    assert "rally points are left out" in warned(small(), path, altitude=40)
    assert "no reserve" in warned(small(reserve=0), path, altitude=40)
    assert "no launch time" in warned(small(launch=0), path, altitude=40)
    assert "trip 1 has 5" in warned(small(), path, altitude=40, item_limit=3)
    assert "no fence" in warned(small(), tmp_path / "f.waypoints", altitude=40)
    assert "no speed" in warned(small(battery="9km", speed=None, launch="1km"), path, altitude=40)
    assert [item.command for item in load(tmp_path / "f-trip01.plan")[1]] == [22, 16, 16, 21]


@pytest.mark.parametrize(
    "options",
    [
        {"service": "20min", "service_drain": 0},
        {"mission": Mission(waypoints={"1": Waypoint(40, commands=(command(93, 1000),))})},
    ],
)
def test_a_file_that_would_overrun_the_battery_is_never_written(tmp_path, options):
    plan = small(**options)
    cr.check(plan)
    with pytest.raises(cr.InputError, match="flown from its file it needs"):
        plan.save(tmp_path / "f.plan", altitude=40)
    assert not list(tmp_path.iterdir())


def test_a_top_up_has_no_file_and_a_hop_has_one(tmp_path):
    plan = small(["d0", "d0", "d1", "0", "1", "d0"], start="d0", charge=0.1)
    assert "only recharges before it sets out" in warned(plan, tmp_path / "f.plan", altitude=40)
    hop, last = sorted(tmp_path.iterdir())
    assert (hop.name, last.name) == ("f-trip02.plan", "f-trip03.plan")
    assert [item.command for item in load(hop)[1]] == [22, 16, 178, 21]


@pytest.mark.parametrize(
    ("vehicle", "altitude", "commands"),
    [("vtol", 40, [84, 178, 16, 16, 85]), ("rover", None, [178, 16, 16])],
)
def test_other_vehicles(tmp_path, vehicle, altitude, commands):
    file, _ = small().save(tmp_path / "f.plan", vehicle=vehicle, altitude=altitude, autopilot="px4")
    _, items = load(file)
    assert [item.command for item in items] == commands
    assert items[-1].position == approx(at(500, 0), abs=1e-8)
    assert json.loads(file.read_text())["mission"]["firmwareType"] == 12


def test_each_trip_restates_the_camera_and_keeps_its_tasks_commands(tmp_path):
    waypoints = {
        "0": Waypoint(30, commands=(command(205, -90), command(2000, 0, 0, 1))),
        "1": Waypoint(30, commands=(command(2501),), line_from=at(100, 300)),
    }
    mission = Mission(
        waypoints=waypoints, preamble=(command(530, 0, 1), command(2500)), firmware=12
    )
    first, second = small(mission=mission, keep_order=True).save(tmp_path / "f.plan")
    codes = [[item.command for item in load(file)[1]] for file in (first, second)]
    assert codes[0] == [22, 2501, 530, 178, 16, 2500, 205, 2000, 2501, 21]
    assert codes[1] == [22, 2501, 530, 205, 178, 16, 2500, 16, 2501, 21]


def survey(**options):
    """Six lines of 600 m, with the camera on along each and off in the turns."""
    corners = [at(x, 60 * row) for row in range(6) for x in (0, 300, 600)[:: (-1) ** row]]
    commands = itertools.cycle([(command(206, 25, 0, 1),), (), (command(206, 0, 0, 1),)])
    waypoints = {
        str(n): Waypoint(50, commands=next(commands), line_from=corners[n - 1] if n % 3 else None)
        for n in range(len(corners))
    }
    problem = cr.Problem.from_latlon(
        corners,
        [at(300, -100)],
        speed=10,
        launch=20,
        keep_order=True,
        mission=Mission(waypoints=waypoints),
        **options,
    )
    return problem, [(corners[n - 1], corners[n]) for n in range(len(corners)) if n % 3]


def assert_photographs(files, lines, battery):
    photographed = []
    for file in files:
        seconds, stretches = fly(file)
        assert seconds + 20 <= battery + 0.001  # Some trips fit exactly, and positions are rounded.
        photographed += [(*one.start, *one.end) for one in stretches if one.trigger_distance == 25]
    assert photographed == [approx((*start, *end), abs=1e-8) for start, end in lines]


@both_formats
@pytest.mark.parametrize("battery", [145, 160, 260])
def test_a_survey_photographs_each_line_once_within_the_battery(tmp_path, suffix, battery):
    problem, lines = survey(battery=f"{battery}s")
    plan = cr.solve(problem, threads=1)
    plan.save(tmp_path / "plan.json")
    files = cr.Plan.load(tmp_path / "plan.json").save(tmp_path / f"f{suffix}")
    assert_photographs(files, lines, battery)
    assert sum(fly(file)[0] for file in files) == approx(plan.travel, rel=1e-5)
    if battery == 145:
        assert any(int(trip.tasks[0]) % 3 for trip in plan.trips), "no line was broken"


def test_the_flight_back_to_a_broken_line_counts_against_the_battery():
    problem, _ = survey(battery="10min")
    plan = cr.Plan(problem, [["d0", "0", "1", "d0", *map(str, range(2, 18)), "d0"]])
    # From the depot 100 m to where it stopped, then 300 m, in place of 316 m straight.
    assert plan.trips[1].arrivals[1] - plan.trips[1].departures[0] == approx(20 + 40, abs=0.01)


def test_a_replanned_survey_goes_back_to_where_its_line_began(tmp_path):
    problem, lines = survey(battery="200s")
    rest = cr.replan(cr.solve(problem, threads=1), done=["0", "1", "2", "3"], at="d0", charge=1)
    assert_photographs(rest.save(tmp_path / "f.plan"), lines[2:], 200)


def test_a_line_is_resumed_at_the_height_that_it_began_at(tmp_path):
    waypoints = {
        "0": Waypoint(300, "sea", commands=(command(206, 25),)),
        "1": Waypoint(200, "sea", line_from=at(100, 300)),
    }
    plan = small(mission=Mission(waypoints=waypoints), keep_order=True)
    _, items = load(plan.save(tmp_path / "f.waypoints")[1])
    assert [item.altitude for item in items if item.command in (22, 16)] == [300, 300, 300, 200]


def test_heights_from_a_higher_home_are_warned_of(tmp_path):
    waypoints = {"0": Waypoint(30), "1": Waypoint(30)}
    mission = Mission(waypoints=waypoints, elevations={"d0": 100.0, "d1": 120.0})
    low, high = (small([depot, "0", "1", depot], mission=mission) for depot in ("d0", "d1"))
    assert "take off lower" in warned(low, tmp_path / "f.plan")
    assert warned(high, tmp_path / "f.plan") == ""


def test_times_from_a_matrix_become_each_legs_speed(tmp_path):
    positions = [at(0, 0), at(0, 600)]
    ground = Matrix([[0, 50], [100, 0]], unit="s", positions=positions, geographic=True)
    problem = cr.Problem(ground, ids=["d", "t"], depots=["d"], battery="150s")
    (file,) = cr.Plan(problem, [["d", "t", "d"]]).save(tmp_path / "f.plan", altitude=40)
    assert [stretch.speed for stretch in fly(file)[1]] == approx([12, 6], abs=0.002)


def test_a_real_survey_is_photographed_as_in_its_source(tmp_path, shared):
    source = shared / "real/qgc_plan/survey.plan"
    problem = cr.read(source, battery="4min", speed=12, launch=20, keep_order=True)
    files = cr.solve(problem, threads=1).save(tmp_path / "f.plan")
    positions = problem.positions[: len(problem.tasks)].tolist()
    assert len(files) > 2
    assert_photographs(files, list(itertools.pairwise(positions)), 240)

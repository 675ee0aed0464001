"""Missions that once flew wrongly, flown on paper by the autopilots' interpreters."""

import json
import pickle
import re
import warnings
from pathlib import Path

import pytest
import shapely
from autopilots import Point, fly, load
from input_files import DOCK, TASKS, item, plan, save, waypoint, wpl
from mission_work import acts
from pytest import approx

import chargeroute as cr
from chargeroute import writing
from chargeroute.cli import main
from chargeroute.problem.mission import Mission

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.errors.ChargerouteWarning")
both_autopilots = pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
FAULTS = Path(__file__).parents[1] / "data/faults"
USUAL = {"battery": "30min", "speed": 10, "reserve": "20%", "launch": "40s"}
SHORT = {"battery": "5min", "speed": 6, "reserve": "10%", "launch": "20s", "keep_order": True}
TAKEOFF = item(22, 0, 0, 0, 0, *DOCK, 30)
PHOTO = item(203, 0, 0, 0, 0, 1)


def solved(source, **options):
    return cr.solve(cr.read(FAULTS / source, **USUAL | options), threads=1, time_limit=0.05)


@pytest.fixture
def write(tmp_path):
    """Exports a plan, and returns its files and its warnings."""

    def write(plan, name="out.plan", **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            files = plan.save(tmp_path / name, **options)
        return files, "\n".join(str(one.message) for one in caught)

    return write


@pytest.fixture
def refusal(tmp_path):
    """Why an export is refused before the solve."""

    def refusal(source, read=None, **options):
        problem = cr.read(FAULTS / source, **USUAL | (read or {}))
        with pytest.raises(cr.InputError) as caught:
            writing.prepare([tmp_path / "out.plan"], problem, **options)
        return str(caught.value)

    return refusal


def worked(flights, matter):
    legs = (leg for flight in flights for leg in flight.legs if matter in leg.payload)
    return [(*leg.start[:2], *leg.end[:2]) for leg in legs if leg.start.distance(leg.end) > 0.01]


def swaths():
    source = fly("ardupilot", "multirotor", FAULTS / "spray.waypoints")
    return [approx(swath, abs=1e-7) for swath in worked([source], "sprayer")]


def codes(file):
    return [one.command for one in load(file).items]


@pytest.mark.parametrize("breaks_everywhere", [False, True])
def test_a_sprayer_is_on_over_its_swaths_and_nowhere_else(write, breaks_everywhere):
    plan = solved("spray.waypoints", **SHORT)
    if breaks_everywhere:
        walk = [stop for task in plan.problem.tasks for stop in (task, "home")]
        plan = cr.Plan(plan.problem, [["home", *walk]])
    flights = [fly("ardupilot", "multirotor", file) for file in write(plan)[0]]
    assert worked(flights, "sprayer") == swaths()
    assert [one.time + 20 for one in flights] == approx([t.duration for t in plan.trips], rel=1e-3)


def test_a_sprayer_needs_its_order(refusal):
    assert re.search(r"item 3 .*sprayer.*--keep-order", refusal("spray.waypoints"))


def test_a_delay_stays_between_on_and_off(write):
    (file,), _ = write(solved("timed-spray.waypoints"))
    flight = fly("ardupilot", "multirotor", file)
    (wait,) = flight.events("wait")
    assert (wait.value, wait.payload) == (20, {"sprayer": True, "video": True})
    assert not worked([flight], "sprayer")


@both_autopilots
def test_a_parcel_is_released_on_the_ground_where_the_source_landed(write, autopilot):
    plan = solved("delivery.waypoints")
    (file,), said = write(plan, autopilot=autopilot)
    flight = fly(autopilot, "multirotor", file)
    (release,) = flight.events("release")
    assert release.at == approx((46.0, 7.00774563, 400))
    assert all(parameter in said for parameter in flight.needs)
    assert plan.problem.service.tolist() == [0, 52, 0]


@both_autopilots
@pytest.mark.parametrize("named", [True, False])
def test_photos_are_taken_between_the_gates(write, autopilot, named):
    plan = solved("gates.waypoints", keep_order=True)
    (file,), _ = write(plan, autopilot=autopilot if named else None)
    (stretch,) = worked([fly(autopilot, "multirotor", file)], "trigger")
    assert stretch == approx((47.4011, 8.5, 47.4029, 8.5), abs=1e-6)


@both_autopilots
def test_an_unset_gimbal_angle_is_the_one_in_force(write, autopilot):
    (file,), _ = write(solved("gimbal.plan", keep_order=True), autopilot=autopilot)
    (photo,) = fly(autopilot, "multirotor", file).events("photo")
    assert photo.payload["aim"] == ("angles", -90, 90)


@pytest.mark.parametrize(
    ("autopilot", "aims"), [(None, {201}), ("ardupilot", {201}), ("px4", {195, 197})]
)
def test_a_region_of_interest_is_in_the_autopilots_form(write, autopilot, aims):
    (file,), _ = write(solved("roi.waypoints"), autopilot=autopilot)
    assert set(codes(file)) & {195, 197, 201} == aims
    flight = fly(autopilot or "ardupilot", "multirotor", file)
    assert {leg.payload.get("aim") for leg in flight.legs} == {None, ("spot", 47.405, 8.5, 500)}


@both_autopilots
def test_a_vtol_takes_off_above_home_loiters_and_keeps_its_airspeed(write, autopilot):
    plan = solved("quadplane.waypoints", speed=18, wind="8m/s@0", keep_order=True)
    (file,), _ = write(plan, autopilot=autopilot)
    takeoff, *items = load(file).items
    assert (takeoff.command, takeoff.frame, takeoff.alt) == (84, 3, 80)
    assert Point(47.4, 8.5).offset(Point(takeoff.lat, takeoff.lon)) == approx((50, 0), abs=1)
    assert [(one.p1, one.p2) for one in items if one.command == 178] == [(0, 18)]
    assert [(one.p1, one.p3) for one in items if one.command == 19] == [(60, 80)]
    flight = fly(autopilot, "vtol", file, wind=(8, 0))
    assert max(leg.end.alt for leg in flight.legs) == 580
    assert [wait.value for wait in flight.events("wait")] == [60]


@pytest.mark.parametrize("source", ["rover.waypoints", "old.mission"])
def test_a_source_without_a_takeoff_is_asked_for_its_vehicle(refusal, write, source):
    assert "--vehicle" in refusal(source)
    (file,), _ = write(solved(source), vehicle="rover")
    assert codes(file) == [178, 16, 16, 16]


def test_what_px4_cannot_take_is_refused_by_item(refusal):
    message = refusal("from-ardupilot.waypoints", {"keep_order": True}, autopilot="px4")
    for words in ("terrain of waypoints 2, 6", "item 4", "item 5", "--autopilot ardupilot"):
        assert words in message


def test_a_fence_keeps_its_hole_and_each_limit_is_warned_of(write):
    plan = solved("far.csv", speed=20, avoid=FAULTS / "ring.geojson")
    (file,), said = write(plan, altitude=40, autopilot="px4")
    document = json.loads(file.read_text())
    polygons = document["geoFence"]["polygons"]
    ring = shapely.box(47.35, 8.45, 47.45, 8.55) - shapely.box(47.38, 8.48, 47.44, 8.52)
    assert not any(one["inclusion"] for one in polygons)
    assert shapely.union_all([shapely.Polygon(one["polygon"]) for one in polygons]).equals(ring)
    assert "12 m/s" in said and "900 m" in said
    assert document["rallyPoints"]["points"] == [[47.4, 8.5, 0]]
    assert repr(document["mission"]["cruiseSpeed"]) == "20"
    assert write(plan, altitude=40, autopilot="ardupilot")[1] == ""


def test_heights_over_the_ceiling_are_warned_of(write):
    _, said = write(solved("ceiling.csv"), altitude=960, autopilot="ardupilot")
    assert re.search(r"120 m above the ground.*\(2\): dock at 960 m, low at 950 m$", said)


@both_autopilots
@pytest.mark.parametrize(
    ("source", "depot", "lowest"), [("valley.csv", 1500, 1260), ("downhill.plan", 400, 380)]
)
def test_tasks_below_the_depot_are_flown_after_a_safe_climb(
    write, autopilot, source, depot, lowest
):
    (file,), _ = write(solved(source, keep_order=True), autopilot=autopilot)
    home = Point(*load(file).home)

    def terrain(*spot):
        return depot if home.distance(Point(*spot)) < 100 else 0

    legs = fly(autopilot, "multirotor", file, terrain=terrain).legs
    level = [leg for leg in legs if leg.start.distance(leg.end) > 1]
    assert level[0].start.alt == level[-1].start.alt == level[-1].end.alt == depot + 30
    assert min(leg.end.alt for leg in legs) == lowest


def test_no_speed_directly_follows_a_copters_takeoff(write):
    (file,), _ = write(solved("far.csv", speed=7), altitude=40)
    legs = fly("ardupilot", "multirotor", file).legs
    assert {leg.speed for leg in legs if leg.start.distance(leg.end) > 1} == {7}


@both_autopilots
@pytest.mark.parametrize("north", [0.0005, 0.004, 0.02])
def test_a_fixed_wing_glides_in_however_near_its_last_task(write, autopilot, north):
    problem = cr.Problem.from_latlon([(47.4 + north, 8.5)], [(47.4, 8.5)], **USUAL)
    plan = cr.Plan(problem, [["d0", "0", "d0"]])
    (file,), _ = write(plan, altitude=60, vehicle="fixed-wing", autopilot=autopilot)
    entry, landing = load(file).items[-2:]
    final = Point(entry.lat, entry.lon).distance(Point(landing.lat, landing.lon))
    assert final > 199 and entry.alt / final == approx(0.086, abs=0.001)
    assert not fly(autopilot, "fixed-wing", file).airborne


@pytest.mark.parametrize(("margin", "is_tight"), [(5, True), (80, False)])
def test_a_bend_too_tight_for_a_wing_is_warned_of(write, margin, is_tight):
    barn = [(47.404, 8.49), (47.404, 8.51), (47.406, 8.51), (47.406, 8.49)]
    options = USUAL | {"speed": 20, "avoid": [barn], "margin": margin}
    problem = cr.Problem.from_latlon([(47.41, 8.5)], [(47.4, 8.5)], **options)
    _, said = write(cr.Plan(problem, [["d0", "0", "d0"]]), altitude=60, vehicle="vtol")
    assert ("radius of 71 m" in said) == is_tight


def test_parts_follow_on_and_are_cleared_by_the_next_export(tmp_path, write):
    plan = solved("spray.waypoints", keep_order=True)
    files, _ = write(plan, split_items=14)
    assert len(files) > 2 and files == sorted(tmp_path.iterdir())
    assert files[0].name == "out-trip01_part1.plan" and max(map(len, map(codes, files))) < 14
    flight = fly("ardupilot", "multirotor", *files)
    assert worked([flight], "sprayer") == swaths() and not flight.lost
    with pytest.raises(cr.InputError, match="cannot be cut into files of 4 items"):
        write(plan, split_items=4)
    plan.save(saved := tmp_path / "plan.json")
    words = ["export", str(saved), "-o", str(tmp_path / "out.plan"), "-q", "--split-items"]
    assert main([*words, "--item-limit", "14"]) == 0
    assert sorted(tmp_path.glob("*.plan")) == files
    assert main(words) == 0
    assert [file.name for file in tmp_path.glob("*.plan")] == ["out-trip01.plan"]


@pytest.mark.parametrize(
    ("items", "words"),
    [
        ([item(208, 2), waypoint("b")], "item 3 (command 208)"),
        ([item(93, -1, 12, 30), waypoint("b")], "item 3 (a delay until a time of day)"),
        ([item(20), waypoint("b")], "item 3 (a return to launch"),
        ([item(203, 0, 0, 0, 0, 1), waypoint("b"), item(177, 2, 1)], "item 5 (command 177, jump)"),
        ([item(216, 1), item(112, 5), item(216, 0), item(20)], "item 4 (command 112"),
        ([item(114, 5), item(93, 5), waypoint("b")], "item 4 (command 93, delay) behind"),
        ([item(21, 0, 0, 0, 0, *DOCK, 0), item(211, 1, 0)], "after the return home"),
        ([item(214, 500), waypoint("b"), item(214, 0)], "give --autopilot px4"),
    ],
)
def test_what_cannot_be_carried_is_refused_by_item(tmp_path, refusal, items, words):
    source = save(tmp_path, "m.waypoints", wpl(TAKEOFF, waypoint("a"), *items))
    assert words in refusal(source, {"keep_order": True})


def test_a_lift_off_by_waypoint_stays_with_its_landing(tmp_path):
    landing = item(21, 0, 0, 0, 0, *TASKS["a"], 0)
    items = TAKEOFF, landing, item(211, 1, 0), waypoint("a", 20), item(2000, 0, 0, 1), waypoint("b")
    waypoints = cr.read(save(tmp_path, "m.plan", plan(*items)), **USUAL).mission.waypoints
    steps = {task: [one.code for one in point.commands] for task, point in waypoints.items()}
    assert steps == {"2": [21, 211, 22, 2000], "6": []}


@pytest.mark.parametrize("photos_before", [0, 1])
def test_a_heading_is_restated_after_a_break(tmp_path, write, photos_before):
    photo = item(203, 0, 0, 0, 0, 1)
    items = TAKEOFF, waypoint("a"), item(115, 225), *[photo] * photos_before, waypoint("b"), photo
    problem = solved(save(tmp_path, "m.waypoints", wpl(*items))).problem
    first, second = problem.tasks
    files, _ = write(cr.Plan(problem, [["home", first, "home", second, "home"]]))
    assert codes(files[1]) == [22, 16, 178, 115, 16, 203, 21]


def headings(files):
    flights = [fly("ardupilot", "multirotor", file) for file in files]
    return [act.value for flight in flights for act in acts(flight) if act.kind == "photo"]


@pytest.mark.parametrize(
    ("at_home", "at_a", "walk", "wanted"),
    [
        ([], [item(115, 225), PHOTO], "acb", [225, None, 225]),
        ([], [item(115, 225), PHOTO], "abc", [225, 225, None]),
        ([], [item(115, 225), PHOTO, item(93, 5)], "cba", [None, None, 225]),
        ([item(115, 90)], [PHOTO], "cab", [None, 90, None]),
    ],
)
def test_a_turn_serves_only_the_photos_that_it_did(tmp_path, write, at_home, at_a, walk, wanted):
    items = TAKEOFF, *at_home, waypoint("a"), *at_a, waypoint("b"), PHOTO, waypoint("c"), PHOTO
    problem = solved(save(tmp_path, "m.waypoints", wpl(*items))).problem
    tasks = [problem.tasks["abc".index(name)] for name in walk]
    assert headings(write(cr.Plan(problem, [["home", *tasks, "home"]]))[0]) == wanted


def test_a_turn_outlasts_a_bend_round_a_zone(tmp_path, write):
    barn = [(47.4014, 8.5019), (47.4014, 8.5021), (47.4016, 8.5021), (47.4016, 8.5019)]
    items = TAKEOFF, waypoint("a"), item(115, 225), waypoint("b"), PHOTO
    zone = {"type": "Polygon", "coordinates": [[corner[::-1] for corner in [*barn, barn[0]]]]}
    source, zones = save(tmp_path, "m.waypoints", wpl(*items)), save(tmp_path, "z.geojson", zone)
    assert headings(write(solved(source, keep_order=True, avoid=zones))[0]) == [225]


@pytest.mark.parametrize(("other", "wanted"), [("nan", [0, None]), (0, [None, None])])
def test_a_yaw_of_zero_is_north_where_others_are_unset(tmp_path, write, other, wanted):
    items = TAKEOFF, waypoint("a"), item(16, 0, 0, 0, other, *TASKS["b"], 30)
    source = save(tmp_path, "m.waypoints", wpl(*items))
    (file,), _ = write(solved(source, keep_order=True), autopilot="px4")
    assert [one.value for one in fly("px4", "multirotor", file).events("visit")] == wanted


@pytest.mark.parametrize(("before", "own"), [(10, 3), (3, 10)])
def test_a_landing_approached_at_an_unknown_height_is_refused(
    tmp_path, refusal, write, before, own
):
    start = TAKEOFF, waypoint("a", frame=before)
    rest = item(21, 0, 0, 0, 0, *TASKS["b"], 0, frame=own), item(211, 1, 0), waypoint("c")
    message = refusal(save(tmp_path, "m.waypoints", wpl(*start, *rest)))
    assert re.search(r"item 3 .*above terrain.*put a waypoint over it", message)
    (file,), _ = write(solved(save(tmp_path, "m.waypoints", wpl(*start, waypoint("b"), *rest))))
    assert fly("ardupilot", "multirotor", file).events("release")


@pytest.mark.parametrize("autopilot", ["px4", None])
@pytest.mark.parametrize("air", [{"speed": 20}, {"speed": 12, "wind": "6m/s@0"}])
def test_a_trip_must_keep_its_reserve_at_the_top_speed(write, autopilot, air):
    needed = solved("far.csv", **air).trips[0].duration
    plan = solved("far.csv", **air, battery=f"{needed / 0.79}s")
    with pytest.raises(cr.InputError, match=r"12 m/s.*MPC_XY_VEL_MAX.*--top-speed"):
        write(plan, altitude=40, autopilot=autopilot)
    (file,), said = write(plan, altitude=40, autopilot=autopilot, top_speed="72km/h")
    flight = fly("px4", "multirotor", file, top_speed=20)
    assert flight.time + 40 == approx(needed, rel=1e-3) and "MPC_XY_VEL_MAX" not in said
    assert write(plan, altitude=40, autopilot="ardupilot")[0]


@pytest.mark.parametrize(
    ("command", "pulses", "words"),
    [
        (item(183, 9, 1900), [1900], "servo 9 stays as item 2"),
        (item(181, 1, 1), [0, 1, 0], "switch off on the way to and from a depot (1): relay 1"),
        (item(181, 1, 0), [0], ""),
    ],
)
def test_an_output_set_once_at_home_is_in_every_trip(tmp_path, write, command, pulses, words):
    source = wpl(TAKEOFF, command, waypoint("a"), waypoint("b"))
    problem = solved(save(tmp_path, "m.waypoints", source), keep_order=True).problem
    files, said = write(cr.Plan(problem, [["home", "3", "home", "4", "home"]]))
    for file in files:
        assert [one.p2 for one in load(file).items if one.command in (181, 183)] == pulses
    assert words in said and bool(words) == bool(said)


def test_a_relay_that_no_trip_would_switch_is_refused(tmp_path, refusal):
    source = save(tmp_path, "m.waypoints", wpl(TAKEOFF, waypoint("a"), item(181, 1, 1), item(20)))
    assert re.search(r"item 3 .*relay 1 on only for the way home", refusal(source))


@pytest.mark.parametrize("later", [[], [item(183, 9, 1100), item(93, 2), item(183, 9, 1900)]])
def test_a_latch_shut_on_the_ground_is_shut_before_each_takeoff(tmp_path, write, later):
    items = item(183, 9, 1900), TAKEOFF, waypoint("a"), waypoint("b"), *later
    problem = solved(save(tmp_path, "m.waypoints", wpl(*items))).problem
    files, _ = write(cr.Plan(problem, [["home", "3", "home", "4", "home"]]))
    flights = [fly("ardupilot", "multirotor", file) for file in files]
    assert [one.events("take-off")[0].payload for one in flights] == [{"servo 9": 1900}] * 2


def test_a_latch_that_is_never_shut_again_is_not_guessed_at(tmp_path, write):
    items = item(183, 9, 1900), TAKEOFF, waypoint("a"), item(183, 9, 1100), waypoint("b")
    problem = solved(save(tmp_path, "m.waypoints", wpl(*items)), keep_order=True).problem
    (file,), _ = write(cr.Plan(problem, [["home", "3", "5", "home"]]))
    assert [one.p2 for one in load(file).items if one.command == 183] == [1900, 1100]
    with pytest.raises(cr.InputError, match=r"item 4 .* which position is off"):
        write(cr.Plan(problem, [["home", "3", "home", "5", "home"]]))


def test_a_photo_is_never_taken_under_a_later_setting(tmp_path, write):
    photo = item(2000, 0, 0, 1)
    items = TAKEOFF, waypoint("a"), photo, waypoint("b"), item(531, 2, 80), photo
    problem = solved(save(tmp_path, "m.plan", plan(*items))).problem
    assert len(write(cr.Plan(problem, [["home", "2", "4", "home"]]))[0]) == 1
    with pytest.raises(cr.InputError, match=r"item 5 .*zoom.* at waypoint 2.*--keep-order"):
        write(cr.Plan(problem, [["home", "4", "2", "home"]]))


def test_a_sprayer_is_not_led_round_a_zone(tmp_path, write):
    pond = {"center": [55.703, 11.8415], "radius": 2}
    fence = {"circles": [{"inclusion": False, "circle": pond}]}
    zones = save(tmp_path, "zones.plan", plan(waypoint("a"), geoFence=fence))
    with pytest.raises(cr.InputError, match="from waypoint 2 to 4 bends round a zone"):
        write(solved("spray.waypoints", keep_order=True, avoid=zones))


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("spray", "did not count the flight back"),
        ("delivery", "may have dropped a landing"),
        ("timed-spray", "may have dropped a landing"),
    ],
)
def test_an_earlier_releases_plan_is_refused_where_it_would_fly_wrongly(write, source, words):
    old = cr.Plan.load(FAULTS / f"{source}-version-1.json")
    cr.check(old)
    old.save(saved := write(old, "again.json")[0][0])
    with pytest.raises(cr.InputError, match=words):
        write(cr.Plan.load(saved), autopilot="ardupilot", vehicle="multirotor")


def test_an_earlier_releases_pickle_is_known_as_such():
    mission = cr.read(FAULTS / "delivery.waypoints", **USUAL).mission
    assert not pickle.loads(pickle.dumps(mission)).abridged
    old = Mission.__new__(Mission)
    old.__setstate__({k: v for k, v in vars(mission).items() if k not in ("abridged", "headings")})
    assert old.abridged and old.headings == {}

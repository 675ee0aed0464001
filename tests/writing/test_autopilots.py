"""The autopilots on paper, which judge the missions that we write, are themselves right."""

import json
import math
import re
from pathlib import Path

import pytest
from autopilots import AUTOPILOTS, Item, Mishap, Point, Rejected, fly, load
from autopilots.files import Mission
from pytest import approx

HOME = Point(47.4, 8.5, 500)
NAN = math.nan


def place(north, command=16, *, hold=0, alt=30, frame=3, yaw=NAN):
    return Item(command, frame, hold, 0, 0, yaw, *HOME.moved(north, 0)[:2], alt)


def speed(value, kind=1):
    return Item(178, 2, kind, value, -1)


UP, DOWN, RETURN = place(0, 22), place(0, 21, alt=0), Item(20)
VIDEO, CUT, PHOTO, RELEASE = Item(2500), Item(2501), Item(2000, p3=1), Item(211, p1=1)
LAUNCH = {"multirotor": [UP], "fixed-wing": [UP], "vtol": [place(100, 84)], "rover": []}


def flown(autopilot, vehicle, *items, fence=(), **conditions):
    flight = AUTOPILOTS[autopilot](vehicle, HOME, **conditions)
    flight.run(Mission(HOME, list(items), fence))
    return flight


def north(point):
    return round(HOME.offset(point)[0])


def filmed(flight):
    return [(north(leg.start), north(leg.end)) for leg in flight.legs if "video" in leg.payload]


def test_they_import_nothing_of_the_product():
    sources = list(Path(__file__).parent.with_name("autopilots").glob("*.py"))
    assert sources
    assert not [one for one in sources if re.search(r"(from|import) chargeroute", one.read_text())]


@pytest.mark.parametrize("autopilot", AUTOPILOTS)
def test_a_flight_is_logged(autopilot):
    route = place(100), speed(10), VIDEO, place(300, hold=7), CUT, PHOTO
    flight = flown(autopilot, "multirotor", UP, *route, DOWN)
    assert filmed(flight) == [(100, 300)]
    assert flight.time == approx(100 / 5 + 200 / 10 + 7 + 300 / 10, abs=0.01)
    (photo,) = flight.events("photo")
    assert (north(photo.at), photo.at.alt, photo.payload) == (300, 530, {})
    assert (flight.at, flight.airborne, flight.lost) == (HOME, False, [])


@pytest.mark.parametrize(
    ("autopilot", "vehicle", "items", "complaint"),
    [
        ("px4", "multirotor", [UP, place(50, frame=10)], "frame"),
        ("px4", "multirotor", [UP, Item(206, 3, 20)], "command"),
        *(("px4", "multirotor", [UP, Item(one)], "command") for one in (112, 115, 181, 183, 216)),
        ("px4", "multirotor", [UP, DOWN, RELEASE, UP], "not the first"),
        ("px4", "multirotor", [place(0, 22, alt=2)], "too low"),
        ("px4", "multirotor", [DOWN], "starts with a landing"),
        ("px4", "multirotor", [UP, place(50), place(50, 4501)], "gate"),
        ("px4", "multirotor", [UP] + [place(50)] * 500, "501 items"),
        ("px4", "fixed-wing", [UP, place(300), DOWN], "glide"),
        ("px4", "fixed-wing", [UP, place(900), CUT, DOWN], "approach"),
        *(("ardupilot", "rover", [Item(one)], "command") for one in (195, 197, 214, 530, 4501)),
        ("ardupilot", "multirotor", [UP, Item(1000, 2, NAN)], "param 1"),
        ("ardupilot", "multirotor", [UP, place(50, 19)], "param 4"),
        ("ardupilot", "multirotor", [place(50)], "take-off"),
    ],
)
def test_rejections(autopilot, vehicle, items, complaint):
    with pytest.raises(Rejected, match=complaint):
        flown(autopilot, vehicle, *items)


def test_px4_rejects_a_waypoint_that_the_fence_forbids():
    ring = [HOME.moved(*corner)[:2] for corner in [(40, -9), (40, 9), (60, 9), (60, -9)]]
    fence = [{"inclusion": False, "polygon": ring}]
    assert flown("px4", "multirotor", UP, place(30), fence=fence).airborne
    with pytest.raises(Rejected, match="fence"):
        flown("px4", "multirotor", UP, place(50), fence=fence)


@pytest.mark.parametrize(
    ("autopilot", "vehicle", "waits"),
    [
        ("px4", "multirotor", [2.5, 3.5, 4.5]),
        ("px4", "vtol", [3.5, 4.5]),
        ("px4", "rover", [3.5, 4.5]),
        ("ardupilot", "multirotor", [2, 3, 4.5]),
        ("ardupilot", "rover", [2, 3, 4.5]),
        ("ardupilot", "vtol", [3]),
        ("ardupilot", "fixed-wing", [3]),
    ],
)
def test_holds_loiters_and_delays(autopilot, vehicle, waits):
    route = place(200, hold=2.5), place(400, 19, hold=3.5, yaw=0), Item(93, 2, 4.5)
    flight = flown(autopilot, vehicle, *LAUNCH[vehicle], *route)
    assert [wait.value for wait in flight.events("wait")] == waits


def test_conditions_defer_commands_without_stopping_and_may_lose_them():
    route = place(100), Item(112, 2, 4), VIDEO, Item(114, 2, 50), CUT, Item(112, 2, 11), PHOTO
    flight = flown("ardupilot", "multirotor", UP, *route, place(300))
    assert (filmed(flight), flight.lost) == ([(120, 250)], [PHOTO])
    assert flight.time == approx(60, abs=0.01)


@pytest.mark.parametrize("ending", [[], [place(100)]])
def test_ardupilot_runs_only_one_command_unless_a_navigation_item_gives_it_time(ending):
    assert flown("ardupilot", "multirotor", UP, place(100), PHOTO, CUT, *ending).lost == [CUT]


def test_plane_goes_home_when_its_mission_runs_out_but_not_from_an_endless_loiter():
    assert north(flown("ardupilot", "fixed-wing", UP, place(500)).at) == 0
    flight = flown("ardupilot", "fixed-wing", UP, place(500, 17, yaw=0), DOWN)
    assert (north(flight.at), flight.lost) == (500, [DOWN])


def test_a_turn_lasts_for_one_leg():
    flight = flown("ardupilot", "multirotor", UP, Item(115, 2, 90), place(100), place(200))
    assert [visit.value for visit in flight.events("visit")] == [90, None]


def test_gates_hold_commands_back():
    route = place(100), place(120, 4501), VIDEO, place(280, 4501), CUT, place(300)
    assert filmed(flown("px4", "multirotor", UP, *route)) == [(120, 280)]


def test_copter_loses_the_speed_that_follows_its_take_off():
    assert flown("ardupilot", "multirotor", UP, speed(9), place(90)).legs[-1].speed == 5
    assert flown("px4", "multirotor", UP, speed(9), place(90)).legs[-1].speed == 9


@pytest.mark.parametrize(
    ("autopilot", "vehicle", "change", "over_ground"),
    [
        ("px4", "multirotor", speed(20), 12),
        ("px4", "fixed-wing", speed(18, 1), 14),
        ("ardupilot", "fixed-wing", speed(18, 0), 14),
        ("ardupilot", "fixed-wing", speed(18, 1), 18),
        ("ardupilot", "fixed-wing", speed(6, 1), 8),
        ("ardupilot", "fixed-wing", speed(40, 0), 8),
    ],
)
def test_kinds_of_speed_in_a_head_wind(autopilot, vehicle, change, over_ground):
    flight = flown(autopilot, vehicle, UP, change, place(500), wind=(4, 0))
    assert flight.legs[1].speed == approx(over_ground)


def test_vtol_take_offs():
    high = place(100, 84, alt=580, frame=0)
    assert flown("ardupilot", "vtol", high).legs[0].end == HOME._replace(alt=1080)
    assert flown("px4", "vtol", high).at == HOME.moved(100, 0)._replace(alt=580)
    with pytest.raises(Mishap, match="no direction"):
        flown("px4", "vtol", place(0, 84))


def test_zeros():
    route = UP, place(100, alt=0, yaw=0), Item(16, 3, alt=50)
    visits = flown("ardupilot", "multirotor", *route).events("visit")
    assert [(north(one.at), one.at.alt) for one in visits] == [(100, 530), (100, 550)]
    (visit,) = flown("px4", "multirotor", *route[:2]).events("visit")
    assert (visit.at.alt, visit.value) == (500, 0)
    with pytest.raises(Mishap, match="sets out"):
        flown("px4", "multirotor", *route)


def test_frames_over_a_slope():
    def slope(lat, lon):
        return 500 + north(Point(lat, lon)) / 10

    route = place(100), place(200, frame=10), place(300, frame=0, alt=570)
    flight = flown("ardupilot", "multirotor", UP, *route, terrain=slope)
    assert [visit.at.alt for visit in flight.events("visit")] == [530, 550, 570]
    with pytest.raises(Mishap, match="under the ground"):
        flown("ardupilot", "multirotor", UP, place(400), terrain=slope)


def test_deliveries():
    drop = UP, place(200, 21, alt=0), RELEASE
    px4 = flown("px4", "multirotor", *drop, place(200), RETURN)
    copter = flown("ardupilot", "multirotor", *drop, UP, RETURN)
    for flight in px4, copter:
        assert [(north(one.at), one.at.alt) for one in flight.events("release")] == [(200, 500)]
        assert flight.at == HOME
    assert (px4.needs, copter.needs) == (set(), {"MIS_OPTIONS"})
    assert north(flown("px4", "multirotor", *drop, RETURN).at) == 200
    assert flown("ardupilot", "multirotor", *drop, place(200)).lost[0] == RELEASE


def test_the_gimbal_follows_the_later_command_and_takes_an_unset_angle_as_zero():
    down, sideways = Item(1000, 2, -90, 0), Item(1000, 2, NAN, 90)
    aims = down, PHOTO, sideways, PHOTO, place(70, 195, alt=0), PHOTO, Item(197), PHOTO
    photos = flown("px4", "multirotor", UP, *aims).events("photo")
    spot = ("spot", approx(HOME.moved(70, 0).lat), 8.5, 500)
    expected = [("angles", -90, 0), ("angles", 0, 90), spot, None]
    assert [photo.payload.get("aim") for photo in photos] == expected


def test_both_formats_load_and_a_later_file_follows_on(tmp_path):
    rows = ["QGC WPL 110", "0 1 0 16 0 0 0 0 47.4 8.5 500 1", "1 0 3 22 0 0 0 nan 47.4 8.5 30 1"]
    first, second = tmp_path / "first.waypoints", tmp_path / "second.plan"
    first.write_text("\n".join(rows))
    with pytest.raises(Rejected, match="1 fields"):
        load(first)
    first.write_text("\n".join([rows[0], *(row.replace(" ", "\t") for row in rows[1:])]))
    item = {"type": "SimpleItem", "autoContinue": True, "command": 21, "frame": 3}
    plan = {
        "fileType": "Plan",
        "version": 1,
        "geoFence": {"version": 2, "polygons": [], "circles": []},
        "rallyPoints": {"version": 2, "points": []},
        "mission": {
            "plannedHomePosition": HOME,
            "items": [{**item, "params": [0, 0, 0, None, 47.401, 8.5, 0]}],
        },
    }
    second.write_text(json.dumps(plan))
    assert fly("px4", "multirotor", first, second).at == Point(47.401, 8.5, 500)

"""Energy, climbs, mixed fleets and the clock, in exported missions."""

import csv
import json

import autopilots
import pytest
import yaml
from autopilots import accounts
from flights import at
from work_flights import export, flown

import chargeroute as cr

SPOTS = [at(300, 0), at(300, 400)]


def round_trip(**options):
    """300 m, 400 m and 500 m, which take 120 s."""
    usual = {"battery": "10min", "speed": 10, "altitude": 40}
    problem = cr.Problem.from_latlon(SPOTS, [at(0, 0)], **usual | options)
    return cr.Plan(problem, [["d0", "0", "1", "d0"]])


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
def test_a_flight_takes_the_watt_hours_that_were_planned(tmp_path, autopilot):
    """10 s up at 720 W, 120 s across and 20 s down at 360 W, and 60 s of service at 480 W."""
    draws = {"power": "360W", "hover_power": "480W", "climb_power": "720W"}
    plan = round_trip(battery="24Wh", climb_rate=4, descent_rate=2, service=30, **draws)
    files, _ = export(plan, tmp_path / "a.plan", autopilot=autopilot)
    (flight,) = flown(files, autopilot, rates=(4, 2))
    assert accounts.watt_hours(flight, 360, 480, 720) == pytest.approx(2 + 14 + 8, abs=1e-3)
    assert not any(map(accounts.is_level, (flight.legs[0], flight.legs[-1])))


def test_the_flight_on_paper_counts_energy_climbs_and_stops(tmp_path):
    """PX4 takes off to no less than 3 m, and so climbs 2 m more than planned: 0.4 Wh more."""
    options = {"altitude": 1, "climb_rate": 1, "power": "360W", "acceleration": 2}
    with pytest.raises(cr.InputError, match=r"needs 14\.1 Wh of battery and may use 13\.8 Wh"):
        export(round_trip(battery="13.8Wh", **options), tmp_path / "a.plan", autopilot="px4")
    files, _ = export(
        round_trip(battery="13.8Wh", **options), tmp_path / "a.plan", autopilot="ardupilot"
    )
    (flight,) = flown(files, "ardupilot", rates=(1, 1))
    assert flight.time + accounts.seconds_to_accelerate(flight, 2) == pytest.approx(137, abs=0.01)


def test_ardupilot_is_told_the_rates_and_px4_is_warned_of(tmp_path):
    plan = round_trip(climb_rate=4, descent_rate=2, altitude=10, transit_altitude=50)
    files, warned = export(plan, tmp_path / "a.plan", autopilot="ardupilot")
    (flight,) = flown(files, "ardupilot", rates=(2.5, 1.5))
    verticals = [leg.seconds for leg in accounts.under_way(flight) if not accounts.is_level(leg)]
    assert verticals == [40 / 2, 40 / 4]
    assert "for take-off and landing" in warned
    files, warned = export(plan, tmp_path / "a.plan", autopilot="px4")
    assert {item.p1 for item in autopilots.load(files[0]).items if item.command == 178} == {1}
    assert "MPC_Z_V_AUTO_UP (3 m/s, for 4), MPC_Z_V_AUTO_DN (1.5 m/s, for 2)" in warned


def test_each_robot_flies_at_its_own_speed_and_height(tmp_path):
    robots = [cr.Robot(speed=6, altitude=25), cr.Robot()]
    options = {"battery": "10min", "speed": 10, "altitude": 40, "robots": robots}
    problem = cr.Problem.from_latlon(SPOTS, [at(0, 0)], **options)
    plan = cr.Plan(problem, [["d0", "0", "d0"], ["d0", "1", "d0"]])
    flights = flown(export(plan, tmp_path / "a.plan", altitude=40)[0], "px4")
    ways = [{(leg.speed, leg.end.alt) for leg in accounts.under_way(one)} for one in flights]
    assert ways == [{(6, 25)}, {(10, 40)}]


def test_a_height_that_the_climbs_were_not_counted_for_is_refused(tmp_path):
    with pytest.raises(cr.InputError, match="made for 40 m, and its climbs"):
        export(round_trip(climb_rate=3), tmp_path / "a.plan", altitude=90)


def test_an_export_keeps_to_the_plans_ceiling(tmp_path):
    plan = round_trip(altitude=130, ceiling=150)
    assert "120 m" not in export(plan, tmp_path / "a.plan")[1]
    with pytest.raises(cr.InputError, match="160 m, is over the ceiling of 150 m"):
        export(plan, tmp_path / "a.plan", altitude=160)


def test_a_sources_higher_take_off_is_for_the_launch_to_cover(tmp_path):
    """It climbs 60 m and not 20 m, which takes 20 s more. The way down hides in the first leg."""
    rows = [(0, 16, *at(0, 0), 0), (3, 22, *at(0, 0), 60), (3, 16, *SPOTS[0], 20)]
    lines = (
        "\t".join(map(str, [number, 0, frame, code, 0, 0, 0, 0, *place, 1]))
        for number, (frame, code, *place) in enumerate(rows)
    )
    (tmp_path / "in.waypoints").write_text("\n".join(["QGC WPL 110", *lines]))

    def planned(launch):
        options = {"battery": f"{80.01 + launch}s", "speed": 10, "climb_rate": 2, "launch": launch}
        problem = cr.read(tmp_path / "in.waypoints", **options)
        return cr.Plan(problem, [["home", *problem.tasks, "home"]])

    with pytest.raises(cr.InputError, match=r"needs a --launch of 2[01] s"):
        export(planned(5), tmp_path / "a.plan")
    (flight,) = flown(export(planned(21), tmp_path / "a.plan")[0], "px4", rates=(2, 2))
    assert flight.time == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize("option", ["transit_altitude", "acceleration"])
def test_what_a_wing_cannot_fly_is_refused_by_name(tmp_path, option):
    with pytest.raises(cr.InputError, match=f"a vtol mission cannot take {option}"):
        export(round_trip(**{option: 20}), tmp_path / "a.plan", vehicle="vtol")


def test_a_transit_under_a_higher_depot_is_refused(tmp_path):
    rows = [
        ("t", *at(300, 0), "task", ""),
        ("a", *at(0, 0), "depot", 10),
        ("b", *at(600, 0), "depot", 40),
    ]
    lines = ["id,lat,lon,kind,elevation", *(",".join(map(str, row)) for row in rows)]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    options = {"altitude": 5, "transit_altitude": 20, "start": "a", "end": "b"}
    problem = cr.read(tmp_path / "t.csv", battery="10min", speed=10, **options)
    with pytest.raises(cr.InputError, match=r"approach to depot b .* under the ground"):
        export(cr.Plan(problem, [["a", "t", "b"]]), tmp_path / "a.plan")


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
def test_a_vehicle_holds_at_a_task_until_its_window_opens(tmp_path, autopilot):
    plan = round_trip(latest={"0": "30.5s"}, earliest={"1": "200s"}, service=5)
    (flight,) = flown(export(plan, tmp_path / "a.plan", autopilot=autopilot)[0], autopilot)
    start = plan.trips[0].departures[0]
    assert start + flight.legs[-2].time == pytest.approx(205, abs=0.01)


@pytest.fixture
def timed():
    """Two trips, of which the first waits for 8:30, and the second needs only 100 s of charge."""
    options = {"battery": "20Wh", "power": "360W", "charge": "31%", "partial": True}
    options |= {"recharge_rate": "360W", "capacity": "5kg", "load": {"0": "2kg", "1": "4kg"}}
    options |= {"begin": "8:00", "earliest": {"0": "8:30:30"}, "speed": 10, "altitude": 40}
    problem = cr.Problem.from_latlon(SPOTS, [at(0, 0)], **options)
    return cr.Plan(problem, [["d0", "0", "d0", "1", "d0"]])


def test_a_plan_file_says_when_to_start_and_with_what(tmp_path, timed):
    files, _ = export(timed, tmp_path / "a.plan")
    first, second = (json.loads(file.read_text())["briefing"] for file in files)
    assert (first["start_time"], first["battery_percent"]) == ("08:30", 31)
    assert (first["load"], first["load_used"], first["load_unit"]) == (5, 2, "kg")
    assert second["start"] == pytest.approx(timed.trips[1].departures[0])
    assert second["battery_wh"] == pytest.approx(10, abs=0.011)
    assert second["load_used"] == 4


def test_a_sheet_lists_that_for_every_file_and_goes_with_its_plan(tmp_path, timed):
    files, warned = export(timed, tmp_path / "a.waypoints")
    sheet = tmp_path / "a.waypoints.csv"
    rows = list(csv.DictReader(sheet.read_text().splitlines()))
    assert [row["file"] for row in rows] == [file.name for file in files]
    assert (rows[0]["start_time"], rows[1]["load_used"]) == ("08:30", "4")
    assert str(sheet) in warned
    export(round_trip(), tmp_path / "a.waypoints", altitude=40)
    assert not sheet.exists()


def test_a_basic_plan_has_no_briefing(tmp_path):
    (file,), _ = export(round_trip(), tmp_path / "a.plan", altitude=40)
    assert "briefing" not in json.loads(file.read_text())


def on_a_map(**options):
    shapes = [(2, 0), "LINESTRING (5 0, 5 4, 9 4)"]
    problem = cr.Problem.from_coordinates(
        shapes, [(0, 0)], lines=True, battery="10min", speed=1, **options
    )
    return cr.Plan(problem, [["d0", *problem.tasks, "d0"]])


def test_nav2_files_hold_the_start_the_windows_and_the_passes(tmp_path):
    plan = on_a_map(begin="6:00", earliest={"0": "62s"}, work_speed=0.5, oneway=True)
    (file,), warned = export(plan, tmp_path / "a.yaml")
    document = yaml.safe_load(file.read_text())
    goals = list(document["waypoints"].values())
    assert (document["start"], document["start_time"]) == (60, "06:01")
    assert goals[0]["earliest"] == 62
    assert [goal["pose"][:2] for goal in goals] == [[2, 0], [5, 0], [5, 4], [9, 4], [0, 0]]
    assert [goal.get("at_work") and goal["speed"] for goal in goals] == [None, None, 0.5, 0.5, None]
    assert goals[1]["orientation"] == goals[2]["orientation"]
    assert "switches no payload" in warned


def test_nav2_refuses_heights_by_name(tmp_path):
    with pytest.raises(cr.InputError, match="cannot take climb_rate"):
        export(on_a_map(climb_rate=1, altitude=5), tmp_path / "a.yaml")

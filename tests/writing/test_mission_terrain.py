"""Missions over hills, flown on paper by vehicles that know nothing of the ground."""

import json

import autopilots
import numpy as np
import pytest
from autopilots import accounts
from flights import HOME, at
from work_flights import Chart, box, drawn, export, flown, share_covered, solved, srtm

import chargeroute as cr

CHART = Chart(*HOME)
LINE = drawn("line", [(200, 100), (1500, 300), (2600, -200), (3000, 900)])
DOCKS = {"valley": at(0, 0), "ridge": at(2800, 300)}
RATES = (4, 3)


@pytest.fixture(scope="module")
def tile(tmp_path_factory):
    """Hills 160 m high and about a kilometre apart, on ground that rises to the east."""
    rows, columns = np.mgrid[:1201, :1201]
    metres = 400 + 8 * (columns - 240).clip(0, 60) + 80 * np.sin(columns / 2.1) * np.cos(rows / 1.9)
    path = tmp_path_factory.mktemp("terrain") / "S35E146.hgt"
    path.write_bytes(metres.astype(">i2").tobytes())
    return path


@pytest.fixture(scope="module")
def ground(tile):
    return srtm(tile.read_bytes(), -35, 146)


def job(shapes, tile, **options):
    usual = {"battery": "12min", "speed": 12, "reserve": "20%", "altitude": 60, "terrain": tile}
    usual |= {"climb_rate": RATES[0], "descent_rate": RATES[1]}
    docks = list(DOCKS.values())
    return cr.Problem.from_latlon(shapes, docks, depot_ids=list(DOCKS), **usual | options)


def filming(payload):
    return payload.get("video")


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
def test_a_line_is_flown_at_its_height_over_the_hills(tmp_path, tile, ground, autopilot):
    plan = solved(job([LINE], tile, lines=True, work_speed=8, payload="video", start="valley"))
    files, _ = export(plan, tmp_path / "line.waypoints", autopilot=autopilot)
    flights = flown(files, autopilot, terrain=ground, rates=RATES)
    assert len(flights) > 1
    assert share_covered(CHART.of(LINE), CHART.worked(flights, filming), 1) == pytest.approx(1)
    for flight, trip, file in zip(flights, plan.trips, files, strict=True):
        assert accounts.clearances(flight).min() >= 50 - 0.01
        assert accounts.clearances(flight).max() <= 70 + 0.01
        assert flight.time == pytest.approx(trip.duration, rel=1e-4)
        assert flight.time <= 576.1
        assert {item.frame for item in autopilots.load(file).items} == {2, 3}


@pytest.mark.parametrize(("start", "end"), [("valley", "ridge"), ("ridge", "valley")])
def test_a_landing_at_another_height_is_vertical(tmp_path, tile, ground, start, end):
    plan = cr.Plan(job([at(1400, 0)], tile, start=start, end=end), [[start, "0", end]])
    (file,), warned = export(plan, tmp_path / "hop.plan", autopilot="ardupilot")
    (flight,) = flown([file], "ardupilot", terrain=ground, rates=RATES)
    mission, rise = autopilots.load(file), ground(*DOCKS[end]) - ground(*DOCKS[start])
    descent = flight.legs[-1]
    assert not accounts.is_level(descent)
    assert descent.start.alt - descent.end.alt == pytest.approx(60, abs=0.01)
    assert mission.home[2] == pytest.approx(ground(*DOCKS[start]), abs=0.01)
    assert mission.items[-1].alt == pytest.approx(rise, abs=0.01)
    assert mission.rally[-1][2] == pytest.approx(rise + 60, abs=0.01)
    assert f"lands {abs(rise):.0f} m {'higher' if rise > 0 else 'lower'}" in warned


def test_a_start_off_a_depot_gets_heights_above_the_sea(tmp_path, tile, ground):
    """The vehicle may be in the air, and its home is then wherever it first took off."""
    plan = solved(job([at(1400, 0)], tile, start=at(900, 200)))
    (file,), _ = export(plan, tmp_path / "on.plan", autopilot="px4")
    assert {item.frame for item in autopilots.load(file).items} == {0, 2}
    (flight,) = flown([file], "px4", terrain=ground)
    assert accounts.clearances(flight).min() >= 50 - 0.01


def test_a_field_on_a_slope_takes_the_energy_that_was_planned(tmp_path, tile, ground):
    field = drawn("area", box(300, 0, 700, 200))
    draws = {"battery": "60Wh", "power": "300W", "climb_power": "500W"}
    options = {"swath": 40, "altitude": 30, "transit_altitude": 90, "payload": "video"}
    plan = solved(job([field], tile, wind="3m/s@200", **draws, **options))
    files, _ = export(plan, tmp_path / "field.plan", autopilot="ardupilot")
    flights = flown(files, "ardupilot", terrain=ground, rates=RATES, wind=(3, 200))
    assert share_covered(CHART.of(field), CHART.worked(flights, filming), 40) >= 0.995
    for flight, trip in zip(flights, plan.trips, strict=True):
        used = trip.battery_left[0] - trip.battery_left[-1]
        assert accounts.watt_hours(flight, 300, 300, 500) == pytest.approx(used, rel=1e-3)
        assert accounts.clearances(flight).min() >= 25 - 0.01


def test_a_source_missions_survey_follows_the_ground(tmp_path, tile, ground):
    corners = [at(200, 0), at(1500, 0), at(1500, 100), at(200, 100)]
    visits = [(16, 10, 0, *corner, 60) for corner in corners]
    rows = [
        (16, 0, 0, *HOME, ground(*HOME)),
        (22, 3, 0, *HOME, 60),
        visits[0],
        (206, 2, 25, 0, 0, 0),
    ]
    rows += [*visits[1:], (206, 2, 0, 0, 0, 0), (20, 2, 0, 0, 0, 0)]
    lines = (
        "\t".join(map(str, [number, 0, frame, code, first, 0, 0, 0, *place, 1]))
        for number, (code, frame, first, *place) in enumerate(rows)
    )
    (tmp_path / "in.waypoints").write_text("\n".join(["QGC WPL 110", *lines]))
    options = {"battery": "7min", "speed": 12, "climb_rate": 4, "keep_order": True}
    plan = solved(cr.read(tmp_path / "in.waypoints", terrain=tile, **options))
    files, _ = export(plan, tmp_path / "out.plan", autopilot="px4")
    flights = flown(files, "px4", terrain=ground, rates=(4, 4))
    worked = CHART.worked(flights, lambda payload: payload.get("trigger"))
    assert sum(line.length for line in worked) == pytest.approx(2700, abs=1)
    assert min(accounts.clearances(flight).min() for flight in flights) >= 50 - 0.01
    assert json.loads(files[0].read_text())["briefing"]["battery_percent"] == 100


@pytest.mark.parametrize("vehicle", ["vtol", "fixed-wing"])
def test_a_wing_is_not_sent_along_the_ground(tmp_path, tile, vehicle):
    plan = cr.Plan(job([at(1400, 0)], tile), [["valley", "0", "valley"]])
    with pytest.raises(cr.InputError, match=f"a {vehicle} mission cannot take terrain"):
        export(plan, tmp_path / "a.plan", vehicle=vehicle)

"""A power line, a spray job and a survey on real data, flown on paper from their files alone."""

import zipfile

import pytest
import shapely
from autopilots import accounts
from work_flights import Chart, flown, metres_outside, share_covered, srtm

from chargeroute.cli import main

FIELDS = "fields/danish-fields.geojson --depots fields/docks.csv"


@pytest.fixture
def exported(shared, tmp_path, monkeypatch):
    def run(command, name):
        monkeypatch.chdir(shared / "real")
        assert main(["solve", *command.split(), "--time-limit=1", "-qo", str(tmp_path / name)]) == 0
        return sorted(tmp_path.glob(name.replace(".", "-*.")))

    return run


def work(path, chart):
    shapes = shapely.get_parts(shapely.from_geojson(path.read_text()))
    return shapely.union_all(shapely.make_valid(chart.of(shapely.force_2d(shapes))))


def test_power_lines_in_the_mountains(shared, exported):
    files = exported(
        "power_lines/andorra.geojson --lines --depots power_lines/docks.csv "
        "--terrain terrain/N42E001.hgt.zip --altitude 60m --ceiling 120m --battery 40min "
        "--speed 12m/s --work-speed 8m/s --climb-rate 4m/s --reserve 20% --launch 30s "
        "--autopilot ardupilot",
        "lines.waypoints",
    )
    with zipfile.ZipFile(shared / "real/terrain/N42E001.hgt.zip") as archive:
        ground = srtm(archive.read("N42E001.hgt"), 42, 1)
    flights, chart = flown(files, "ardupilot", terrain=ground, rates=(4, 4)), Chart(42.55, 1.68)
    lines = work(shared / "real/power_lines/andorra.geojson", chart)
    slow = chart.lines(leg for flight in flights for leg in flight.legs if leg.speed == 8)
    assert share_covered(lines, slow, 4) >= 0.999
    assert metres_outside(lines, slow, 2) < 1
    for flight in flights:
        heights = accounts.clearances(flight)
        assert 49 <= heights.min() < heights.max() <= 120
        assert flight.time + 30 <= 1920.1


def test_spraying_danish_fields(shared, exported):
    files = exported(
        f"{FIELDS} --swath 7m --dose 20L/ha --capacity 40L --altitude 4m --transit-altitude 20m "
        "--battery 12min --speed 10m/s --work-speed 7m/s --reserve 20% --launch 20s "
        "--autopilot ardupilot",
        "spray.waypoints",
    )
    flights, chart = flown(files, "ardupilot"), Chart(55.69, 11.85)
    fields = work(shared / "real/fields/danish-fields.geojson", chart)
    sprayed = [chart.worked([one], lambda payload: payload.get("sprayer")) for one in flights]
    lines = [line for some in sprayed for line in some]
    assert share_covered(fields, lines, 7) >= 0.995
    assert metres_outside(fields, lines, 0.1) < 1
    assert max(shapely.length(some).sum() for some in sprayed if some) * 7 / 500 <= 40.001
    assert max(flight.time for flight in flights) + 20 <= 576.1


def test_mapping_danish_fields_in_wind(shared, exported):
    """A photo spans 105.6 m by 79.1 m, so passes are 31.7 m apart and photos 15.8 m."""
    files = exported(
        f"{FIELDS} --camera 5280x3956px,17.3x13mm,12.3mm --gsd 2cm --overlap 80%,70% "
        "--battery 25min --speed 10m/s --wind 4m/s@250 --reserve 20% --launch 40s --robots 2 "
        "--objective makespan --autopilot px4",
        "map.plan",
    )
    flights, chart = flown(files, "px4", wind=(4, 250)), Chart(55.69, 11.85)
    fields = work(shared / "real/fields/danish-fields.geojson", chart)
    lines = chart.worked(flights, lambda payload: 15.7 < payload.get("trigger", 0) < 15.9)
    assert share_covered(fields, lines, 31.68) >= 0.995
    assert max(flight.time for flight in flights) + 40 <= 1200.1
    assert (
        max(
            leg.airspeed
            for flight in flights
            for leg in flight.legs[1:-1]
            if accounts.is_level(leg)
        )
        <= 10.01
    )

"""A source's heights and order, where the plan has other depots or another order."""

import warnings

import pytest
from autopilots import fly, load
from input_files import DOCK, TASKS, item, plan, save, waypoint, wpl
from pytest import approx

import chargeroute as cr
from chargeroute.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.errors.ChargerouteWarning")
USUAL = {"battery": "30min", "speed": 10, "reserve": "20%", "launch": "40s"}
TAKEOFF, PHOTO = item(22, 0, 0, 0, 0, *DOCK, 30), item(203, 0, 0, 0, 0, 1)
FLIGHT = TAKEOFF, waypoint("a", 30), waypoint("b", 45)
PAD = (47.399, 8.506)


def from_pad(folder, source, elevation, end="pad", **options):
    """The files of a trip from a second depot, and the export's warnings. Home is at 410 m."""
    rows = f"id,lat,lon,elevation\npad,{PAD[0]},{PAD[1]},{elevation}\n"
    problem = cr.read(
        save(folder, "m.plan" if isinstance(source, dict) else "m.waypoints", source),
        depots=save(folder, "pads.csv", rows),
        start="pad",
        end=end,
        **USUAL,
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        (file,) = cr.Plan(problem, [["pad", *problem.tasks, end]]).save(
            folder / "out.plan", **options
        )
    return file, "\n".join(str(one.message) for one in caught)


def flown(file, elevation, autopilot="ardupilot", vehicle="multirotor"):
    def terrain(lat, lon):
        return elevation if (lat, lon) == approx(PAD, abs=2e-4) else min(elevation, 410)

    return fly(autopilot, vehicle, file, terrain=terrain)


def heights_over(flight, position):
    return [
        one.at.alt for one in flight.events("visit") if one.at[:2] == approx(position, abs=1e-6)
    ]


@pytest.mark.parametrize("autopilot", ["px4", "ardupilot"])
@pytest.mark.parametrize("elevation", [350, 410, 425, 438, 440, 500])
def test_waypoints_keep_their_height_above_the_sea(tmp_path, autopilot, elevation):
    file, said = from_pad(tmp_path, plan(*FLIGHT), elevation, autopilot=autopilot)
    flight = flown(file, elevation, autopilot)
    assert heights_over(flight, TASKS["a"])[-1] == approx(440, abs=0.11)
    assert heights_over(flight, TASKS["b"])[0] == approx(455)
    level = [leg for leg in flight.legs if leg.start.distance(leg.end) > 1]
    assert level[0].start.alt >= elevation + 30
    assert min(level[0].end.alt, level[-1].start.alt, level[-1].end.alt) >= elevation + 10
    assert "shift" not in said


@pytest.mark.parametrize("vehicle", ["vtol", "fixed-wing"])
def test_wings_keep_them_too(tmp_path, vehicle):
    file, _ = from_pad(tmp_path, plan(*FLIGHT), 390, vehicle=vehicle, autopilot="ardupilot")
    assert heights_over(flown(file, 390, vehicle=vehicle), TASKS["a"]) == approx([440])


def test_a_delivery_and_a_region_of_interest_keep_their_heights(tmp_path):
    aim = item(201, 0, 0, 0, 0, *TASKS["c"], 5)
    delivery = item(21, 0, 0, 0, 0, *TASKS["a"], 0), item(211, 1), item(22, 0, 0, 0, 0, 0, 0, 25)
    source = wpl(TAKEOFF, aim, waypoint("a"), *delivery, waypoint("b"))
    file, _ = from_pad(tmp_path, source, 390)
    heights = [(one.command, one.alt) for one in load(file).items if one.command in (21, 22, 201)]
    assert [one for one in heights if one[1]] == [(22, 50), (201, 25), (21, 20), (22, 45)]


@pytest.mark.parametrize(("home", "pad"), [(410, ""), (0, 390)])
def test_an_unknown_elevation_is_warned_of(tmp_path, home, pad):
    source = plan(*FLIGHT)
    source["mission"]["plannedHomePosition"][2] = home
    file, said = from_pad(tmp_path, source, pad)
    assert [one.alt for one in load(file).items if one.command == 16] == [30, 45]
    assert "not both known" in said


def test_a_tables_heights_are_above_each_depot(tmp_path):
    rows = "id,lat,lon,kind,elevation\nhome,47.4,8.5,depot,410\npad,47.399,8.506,depot,390\n"
    table = save(tmp_path, "t.csv", rows + "a,47.401,8.501,task,\n")
    problem = cr.read(table, start="pad", end="pad", **USUAL)
    (file,) = cr.Plan(problem, [["pad", "a", "pad"]]).save(tmp_path / "out.plan", altitude=60)
    assert heights_over(flown(file, 390), TASKS["a"]) == approx([450])


@pytest.mark.parametrize(
    ("more", "code", "warns"),
    [(["-o", "p.json"], 0, True), (["--keep-order"], 0, False), (["-o", "p.plan"], 2, False)],
)
def test_a_free_order_is_warned_of_once(tmp_path, monkeypatch, capsys, more, code, warns):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, "m.waypoints", wpl(*FLIGHT, item(216, 1), waypoint("c"), item(216, 0)))
    model = ["--battery", "30min", "--speed", "10", "--time-limit", "0.05"]
    assert main(["solve", "m.waypoints", *model, *more]) == code
    said = capsys.readouterr().err
    assert ("cannot be exported" in said) == warns
    assert said.count("--keep-order") == ("--keep-order" not in more)


def test_a_turn_for_the_way_home_does_not_aim_a_photo(tmp_path):
    source = wpl(TAKEOFF, waypoint("a"), PHOTO, waypoint("b"), item(115, 225))
    problem = cr.read(save(tmp_path, "m.waypoints", source), **USUAL)
    a, b = problem.tasks
    for walk, turns in (([a, b], 1), ([b, a], 0)):
        (file,) = cr.Plan(problem, [["home", *walk, "home"]]).save(tmp_path / "out.plan")
        assert len(fly("ardupilot", "multirotor", file).events("turn")) == turns

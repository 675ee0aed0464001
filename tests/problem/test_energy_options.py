"""Energy, loads and mixed fleets, as a problem takes and keeps them."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import chargeroute as cr
from chargeroute.base.options import HELD
from chargeroute.cli import batch_jobs, build_parser, model_options
from chargeroute.plan.problem_record import problem_from_json, problem_to_json, version_of
from chargeroute.problem.features import BASIC, WIDER

PROFILES = Path(__file__).parents[2] / "examples" / "profiles"
DRONE = {"battery": "77Wh", "power": "180W", "speed": "10m/s"}


def make(**options):
    tasks, depots = [(300, 0), (0, 400)], [(0, 0), (900, 0)]
    return cr.Problem.from_coordinates(tasks, depots, task_ids=["a", "b"], **options)


def flags(words):
    return model_options.keywords(build_parser().parse_args(["solve", "t.csv", *words.split()]))


@pytest.mark.parametrize(
    ("battery", "watt_hours"),
    [("77Wh", 77), ("2.4 kWh", 2400), ("5000mAh@22.2V", 111), ("5 Ah @ 22.2 V", 111)],
)
def test_a_battery_may_be_an_energy(battery, watt_hours):
    problem = make(**DRONE | {"battery": battery})
    assert (problem.battery, problem.energy_unit) == (pytest.approx(watt_hours), "Wh")


def test_each_draw_is_in_watt_hours_a_second():
    (kind,) = make(**DRONE, hover_power="216W", climb_power="0.36kW", climb_rate=3).kinds
    assert (kind.draw, kind.hover_draw, kind.launch_draw) == (0.05, 0.06, 0.06)
    assert kind.climb_draw == 0.1
    (kind,) = make(battery="77Wh", consumption="14Wh/km", speed=10, service_drain=0.5).kinds
    assert (kind.draw, kind.hover_draw) == pytest.approx((0.14, 0.07))


def test_consumption_needs_no_speed_and_no_units():
    by_range = make(battery="28Wh", consumption="1.4kWh/100km")
    assert (by_range.unit, by_range.kinds[0].draw) == ("m", pytest.approx(0.014))
    bare = make(battery=94, consumption=1.2)
    assert (bare.unit, bare.energy_unit, bare.kinds[0].draw) == (None, None, 1.2)
    assert (by_range.show_energy(28), bare.show_energy(94)) == ("28 Wh", "94")


def test_an_energy_in_proportion_to_time_plans_as_that_time():
    """4.5 Wh at 180 W last 90 s. A charger of 360 W puts back a second's worth in half a second."""
    energy = make(**DRONE | {"battery": "4.5Wh"}, recharge_rate="360W", launch=2, service=3)
    stopwatch = make(battery="90s", speed=10, recharge_rate=0.5, launch=2, service=3)
    assert energy.recharge_rate.tolist() == [10, 10] and energy.is_plain
    first, second = (cr.solve(one, iterations=50) for one in (energy, stopwatch))
    assert (first.cost, first.recharges) == (pytest.approx(second.cost), 1)


@pytest.mark.parametrize(
    ("options", "feature"),
    [
        ({"launch": 5, "hover_power": "200W"}, "launch_draw"),
        ({"climb_rate": 2, "climb_power": "300W", "altitude": 30}, "climb_power"),
        ({"capacity": 5}, "loads"),
        ({"robots": "any"}, "any_robots"),
        ({"robots": [{}, {"battery": "50Wh"}]}, "kinds"),
        ({"has": "zoom", "needs": {"a": "zoom"}}, "needs"),
        ({"recharges": {"d1": False}}, "recharges"),
        ({"max_recharges": 0}, "max_recharges"),
        ({"latest": {"a": 100}}, "windows"),
        ({"shift": "1h"}, "shift"),
        ({"robots": [{"busy_until": 60}]}, "busy_until"),
        ({"partial": True}, "partial"),
        ({"charge_curve": "100%:1h"}, "charge_curve"),
        ({"charge_to": "80%"}, "charge_to"),
        ({"plugs": 1}, "plugs"),
    ],
)
def test_what_an_instance_cannot_say_is_refused_by_it(options, feature):
    problem = make(**DRONE, **options)
    assert feature in problem.features - BASIC and problem.features <= WIDER
    assert not problem.is_plain and version_of(problem) == 2
    with pytest.raises(cr.InputError, match="cannot take"):
        _ = problem.instance


def test_robots_with_equal_options_share_a_kind():
    words = "--battery 18km --speed 10m/s --robot count=2 --robot speed=20m/s has=Zoom,thermal"
    problem = make(**flags(words))
    assert problem.kind_of == (0, 0, 1)
    assert [(kind.battery, kind.speed) for kind in problem.kinds] == [(1800, 10), (900, 20)]
    assert problem.kind(2).has == {"zoom", "thermal"}


def test_what_all_robots_share_is_common():
    problem = make(robots=[cr.Robot(count=2, battery="10min", speed=5)], battery="1h", speed=1)
    assert (problem.battery, problem.ground.speed, version_of(problem)) == (600, 5, 1)


def test_a_robot_may_state_its_draw_the_other_way():
    problem = make(**DRONE, robots=[{}, {"consumption": "10Wh/km"}])
    assert [kind.draw for kind in problem.kinds] == [0.05, 0.1]
    assert [kind.draw for kind in problem.replace(power="360W").kinds] == [0.1]


def test_loads_count_only_with_a_capacity():
    with pytest.warns(cr.ChargerouteWarning, match="load, which counts only with --capacity"):
        problem = make(battery=9999, load={"a": "500mL", "b": "2L"})
    assert not problem.load.any() and problem.is_plain and version_of(problem) == 1
    woken = problem.replace(tasks=["b", "a"]).replace(robots=[{"load": "25%"}], capacity=8)
    assert (woken.load.tolist(), woken.show_load(2), woken.load_used) == ([2, 0.5], "2 L", (6,))


def test_needs_count_only_if_some_robot_has_something():
    with pytest.warns(cr.ChargerouteWarning, match="has="):
        problem = make(battery=9999, needs={"a": "zoom"})
    assert not any(problem.needs)
    assert problem.replace(has="thermal").needs == ({"zoom"}, set())


def test_values_and_an_altitude_alone_keep_version_1():
    problem = make(battery=9999, value=[3, 4], altitude="30m")
    assert version_of(problem) == 1 and problem.is_plain
    kept = {"altitude": 30, "value": [3, 4]}
    assert problem_to_json(problem) == problem_to_json(make(battery=9999)) | kept
    assert problem_to_json(problem, 2)["value"] == [3, 4]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"power": None}, "needs the draw while travelling"),
        ({"battery": "25min"}, "power needs a battery in watt-hours"),
        ({"battery": 100}, "180W needs a battery in watt-hours"),
        ({"battery": "5000mAh"}, "voltage"),
        ({"speed": None}, "needs a speed"),
        ({"consumption": "14Wh/km"}, "give one of them"),
        ({"power": None, "consumption": 14}, "needs a unit"),
        ({"power": "0W"}, "above zero"),
        ({"power": "180Wh"}, "must be a power"),
        ({"capacity": "5L", "load": "2kg"}, "capacity is in litres, but load is in kilograms"),
        ({"robots": [{"capacity": "5L"}, {"capacity": "5kg"}]}, "litres"),
        ({"capacity": 5, "load": [1, -1]}, "load of task b must be from 0"),
        ({"capacity": 0}, "capacity must be above zero"),
        ({"robots": [{}, {"battery": "25min"}]}, "all energies or none"),
        ({"robots": [{}, {"reserve": "100%"}]}, "robot 2: reserve"),
        ({"battery": None, "robots": [{"battery": "9Wh"}, {}]}, "required for robot 2"),
        ({"speed": None, "robots": [{"speed": 5}, {}]}, "robot 2 has no speed"),
        ({"robots": [{"count": 0}]}, "count must be at least 1"),
        ({"robots": [{"count": 10**12}]}, "limit of 1,000 robots"),
        ({"robots": [{"load": 9}], "capacity": 5}, "more than its capacity"),
        ({"robots": [{}, {"speed": 4}], "wind": "5m/s@0"}, "wind"),
        ({"climb_power": "300W"}, "needs a climb_rate"),
        ({"recharge_rate": "0W"}, "above 0W"),
        ({"recharges": "maybe"}, "yes or no"),
        ({"max_recharges": 1.5}, "whole number"),
        ({"energy_matrix": np.ones((4, 4))}, "beside a matrix"),
    ],
)
def test_a_contradiction_is_refused_by_cause(options, cause):
    with pytest.raises(cr.InputError, match=cause):
        make(**DRONE | options)


def test_an_energy_matrix_is_renumbered_with_the_places():
    energies = [[0, 1, 2], [3, 0, None], [5, 6, 0]]
    problem = cr.Problem.from_matrix(np.ones((3, 3)), ["0"], battery="9Wh", energy_matrix=energies)
    assert problem.energy_matrix.tolist() == [[0, math.inf, 3], [6, 0, 5], [1, 2, 0]]
    assert problem.replace(tasks=["2"]).energy_matrix.tolist() == [[0, 5], [2, 0]]
    assert same(through_a_file(problem), problem)


def same(one, other):
    names = [option.attribute for option in HELD if not option.of_kind]
    names += ["kinds", "kind_of", "fleet", "load_used", "busy_until", "any_robots", "energy_matrix"]
    for name in (*names, "unit", "energy_unit", "load_unit", "battery"):
        np.testing.assert_equal(getattr(one, name), getattr(other, name), err_msg=name)
    return True


def through_a_file(problem):
    text = json.dumps(problem_to_json(problem), allow_nan=False)
    return problem_from_json(json.loads(text), problem.unit)


@pytest.mark.parametrize(
    "words",
    [
        "--battery 77Wh --power 180W --speed 10m/s --capacity 5kg --load a=2.5kg --load 300g "
        "--robot count=2 has=zoom load=1kg busy-until=8:10 --robot battery=1kWh speed=7m/s "
        "consumption=14Wh/km capacity=none climb_rate=2m/s altitude=30m --needs a=zoom "
        "--begin 2026-05-04T08:00+02:00 --earliest a=8:30 --latest b=2h --shift 4h --partial "
        "--charge-curve d0=80%:30min,100%:1h --recharge-rate 200W --plugs d0=1 --charge-to 90% "
        "--refills d1=no --refill-time 1min --value b=7 --max-recharges 3 --acceleration 2m/s2",
        "--battery 40Wh --consumption 14Wh/km --robots any --robot start=d1 --shift 9km "
        "--charge-curve 100%:1km --latest a=2km --recharges d0=no",
        "--battery 94 --consumption 1.2 --capacity 6 --load 2 --robots any --recharge-rate 3.47",
    ],
)
def test_a_copy_a_pickle_and_a_file_keep_everything(words):
    problem = make(**flags(words))
    assert same(problem.replace(), problem)
    assert same(problem.replace(latest={}, charge_curve={}, load={}, needs={}), problem)
    assert same(pickle.loads(pickle.dumps(problem)), problem)
    assert same(through_a_file(problem), problem)


def test_a_pickle_of_the_first_release_gains_the_defaults():
    problem = make(battery=9999, service=3, robots=2)
    first = """base_ground ids tasks depots unit battery reserve service service_drain launch
        recharge_time recharge_rate fee fleet keep_order mission"""
    largest = {name: problem.largest[name] for name in ("service", "recharge_time", "fee")}
    old = cr.Problem.__new__(cr.Problem)
    state = {name: getattr(problem, name) for name in first.split()}
    old.__setstate__(state | {"largest": largest | {"recharge_rate": 0.0}})
    assert same(old, problem) and same(old.replace(capacity=3), problem.replace(capacity=3))


def test_a_bare_battery_replaces_one_in_its_unit():
    assert make(**DRONE).replace(battery=100).show_energy(100) == "100 Wh"


def test_a_new_task_gets_the_largest_load_but_no_window():
    old = make(**DRONE, capacity=9, load=[1, 2], earliest=[5, 6], latest={"a": 50}, value=[7, 8])
    new = old.replace(add={"c": (1, 1)})
    assert (new.load[2], new.earliest[2], new.latest[2], new.value[2]) == (2, 0, math.inf, 1)


def test_a_sweep_takes_the_new_flags():
    swept = batch_jobs.sweep([["plugs", "1", "2"], ["partial", "yes", "no"], ["robots", "any"]])
    assert swept == {"plugs": ["1", "2"], "partial": [True, False], "robots": ["any"]}
    assert batch_jobs.sweep([["altitude", "30m", "60m"]]) == {"altitude": ["30m", "60m"]}


@pytest.mark.parametrize("profile", sorted(PROFILES.glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_profile_makes_a_problem(profile):
    has_a_time = profile.stem == "example-picker"
    assert make(profile=profile).energy_unit == (None if has_a_time else "Wh")


def test_what_stands_beside_a_profile_wins():
    rover, drone = PROFILES / "example-rover.toml", PROFILES / "example-quadcopter.toml"
    (kind,) = make(profile=rover, speed=2, power="36W").kinds
    assert (kind.battery, kind.speed, kind.draw) == (400, 2, 0.01)
    fleet = make(reserve="5%", robots=[{"profile": rover, "battery": "1kWh"}, {"profile": drone}])
    assert [(kind.battery, kind.reserve) for kind in fleet.kinds] == [(1000, 0.15), (77, 0.2)]
    assert make(**DRONE).replace(profile=drone).kinds == make(profile=drone).kinds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("battery = 77Wh", "with quotes"),
        ('batery = "77Wh"', "did you mean battery"),
        ('[robot]\nbattery = "77Wh"', "no heading"),
        ('battery = "9Wh"\nplugs = 2', "not an option of a robot"),
        ('battery = "77 parsecs"', "battery"),
        ('battery = "77Wh"\npower = "12m/s"', "power must be a power"),
        ('speed = "fast"', "speed"),
        ('reserve = "120%"', "reserve"),
        ("# nothing", "no options"),
        ("#" * 100_001, "limit"),
    ],
    ids=lambda text: text[:12],
)
def test_a_faulty_profile_is_refused_by_cause(tmp_path, text, cause):
    (path := tmp_path / "p.toml").write_text(text)
    with pytest.raises(cr.InputError, match=rf"p\.toml.*{cause}"):
        make(robots=[{"profile": path}])

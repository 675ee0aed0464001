"""The files of electric vehicle routing, and the loads and windows of VRPLIB and Solomon."""

import math

import pytest
from electric_files import EVRP, SCHNEIDER, VRP_REP, VRPTW
from input_files import SOLOMON, TABLE, read_noting, refusal, save

import chargeroute as cr
from chargeroute.cli import main

UNAIDED = {"battery": None, "speed": None}


@pytest.fixture
def noting(tmp_path):
    return lambda text, **options: read_noting(save(tmp_path, "case", text), **UNAIDED | options)


@pytest.fixture
def read(noting):
    def quietly(text, **options):
        problem, notes = noting(text, **options)
        assert notes == []
        return problem

    return quietly


def test_an_evrp_file_needs_no_options(read):
    problem = read(EVRP)
    assert (problem.tasks, problem.depots) == (("2", "3"), ("1", "4"))
    assert (problem.battery, problem.consumption, problem.kinds[0].capacity) == (90, 1.5, 10)
    assert problem.load.tolist() == [7, 6]
    assert problem.refills.tolist() == [True, False]
    assert problem.recharges.all()
    assert (problem.any_robots, problem.robots[0].start, problem.service_drain) == (True, "1", 0)
    assert problem.ground.legs([1], [2]).tolist() == [10.5]  # EUC_2D rounds nothing here.


def test_an_evrp_file_may_count_its_stations_and_give_them_demands(read):
    text = EVRP.replace("DIMENSION: 3", "DIMENSION: 4").replace("_FORMAT", "_TYPE")
    for variant in (text, text.replace("3 6\n", "3 6\n4 0\n")):
        problem = read(variant)
        assert (problem.depots, problem.load.tolist()) == (("1", "4"), [7, 6])


def test_a_schneider_file_needs_no_options(read):
    problem = read(SCHNEIDER)
    assert (problem.tasks, problem.depots) == (("C3", "C12"), ("D0", "S0", "S7"))
    assert (problem.battery, problem.consumption, problem.kinds[0].capacity) == (100, 2, 200)
    assert (problem.earliest.tolist(), problem.latest.tolist()) == ([50, 45], [60, 55])
    assert (problem.service.tolist(), problem.load.tolist()) == ([5, 8], [10, 15])
    assert problem.recharges.tolist() == [False, True, True]
    assert problem.recharge_rate[1:].tolist() == [0.5, 0.5]
    assert not problem.refills.any()
    assert (problem.shift, problem.partial, problem.robots[0].start) == (400, False, "D0")


def test_a_speed_in_a_schneider_file_changes_times_and_not_energies(noting):
    problem, (note,) = noting(SCHNEIDER.replace("/1.0/", "/4.0/"))
    (time,) = problem.ground.legs([0], [2])
    assert (time, time * problem.consumption) == (10, 80)
    assert "divided by the speed" in note


def test_a_vrp_rep_file_is_in_kilometres_hours_and_watt_hours(read):
    problem = read(VRP_REP)
    assert (problem.tasks, problem.depots) == (("1",), ("0", "2"))
    assert (problem.battery, problem.energy_unit, problem.shift) == (10_000, "Wh", 8 * 3600)
    assert problem.ground.legs([0], [1]) == pytest.approx([2 * 3600])
    assert problem.kinds[0].draw * 3600 == pytest.approx(3000)
    assert problem.charge_curve[1][-2:] == ((0.8, 1800), (1, 3600))
    assert problem.recharges.tolist() == [False, True]
    assert (problem.service.tolist(), problem.partial, problem.any_robots) == ([900], True, True)


def test_a_charging_function_is_cut_at_a_smaller_battery(read):
    problem = read(VRP_REP.replace("<battery_capacity>10000", "<battery_capacity>9000"))
    assert problem.charge_curve[1][-2] == pytest.approx((8 / 9, 1800))
    assert problem.charge_curve[1][-1] == (1, 2700)


def test_a_vrp_rep_file_may_have_loads_windows_and_a_number_of_vehicles(noting):
    request = "<tw><start>1</start><end>3</end></tw><quantity>4</quantity><skill>2</skill>"
    text = VRP_REP.replace("<service_time>", request + "<service_time>")
    text = text.replace('profile type="0">', 'profile number="2"><capacity>9</capacity>')
    problem, (note,) = noting(text)
    assert (problem.earliest[0], problem.latest[0], problem.load[0]) == (3600, 10_800, 4)
    assert (problem.kinds[0].capacity, len(problem.fleet), problem.any_robots) == (9, 2, False)
    assert "will not obey" in note
    assert "<skill>" in note


def test_options_override_what_a_file_says(read, noting, tmp_path):
    problem = read(EVRP, battery=200, capacity=13, robots=2, start="4", refills={"4": True})
    assert (problem.battery, problem.kinds[0].capacity, len(problem.fleet)) == (200, 13, 2)
    assert (problem.robots[0].start, problem.refills.tolist()) == ("4", [True, True])
    problem = read(VRP_REP, partial=False, speed="60km/h", power="1kW", shift="5h")
    assert (problem.partial, problem.shift, problem.consumption) == (False, 5 * 3600, None)
    assert problem.ground.legs([0], [1]) == pytest.approx([3600])
    problem = read(VRP_REP, profile=save(tmp_path, "van.toml", 'battery = "20kWh"\nspeed = 10'))
    assert (problem.battery, problem.ground.speed) == (20_000, 10)


def test_an_option_displaces_the_one_in_the_file_that_it_cannot_stand_beside(read):
    assert read(VRP_REP, recharge_rate="7kW").charge_curve == (None, None)
    assert read(VRP_REP, battery="3h").consumption is None
    problem = read(SCHNEIDER, charge_curve={"S7": "100%:70"})
    assert problem.recharge_rate[1:].tolist() == [0.5, 0]


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (EVRP, "CAPACITY: 10", "CAPACITY: 0", "line 7: CAPACITY must be above 0"),
        (EVRP, "ENERGY_CONSUMPTION: 1.5\n", "", "has no ENERGY_CONSUMPTION"),
        (EVRP, "STATIONS: 1", "STATIONS: 2", "has 1 stations, but STATIONS is '2'"),
        (EVRP, "SECTION\n4\n", "SECTION\n5\n", "line 21: station '5' is not one of the nodes"),
        (EVRP, "SECTION\n4\n", "SECTION\n4 40 0\n", "a station's number alone"),
        (EVRP, "2 7\n", "2 -7\n", "line 18: DEMAND_SECTION needs 0 or more"),
        (EVRP, "3 6\n", "9 6\n", "has no row for node '3'"),
        (EVRP, "1\n-1\nEOF\n", "", "names no depot"),
        (EVRP, "EUC_2D", "GEO", "must be EUC_2D"),
        (SCHNEIDER, "v average Velocity /1.0/\n", "", "for the speed; it may be cut off"),
        (SCHNEIDER, "/100.0/", "/-1/", "line 8: the battery must be above 0"),
        (SCHNEIDER, "C Vehicle", "Q Vehicle", "line 9: expected Q, C, r, g, v once each"),
        (SCHNEIDER, "S7         f", "S7         x", "line 4: type 'x' is not"),
        (SCHNEIDER, "S7         f", "S7         d", "needs one depot"),
        (SCHNEIDER, "C12", "C3 ", "id 'C3' is repeated"),
        (SCHNEIDER, "50.0       60.0", "70.0       60.0", "'C3' opens at 70, after it closes"),
        (VRP_REP, "<euclidean/>", "<manhattan/>", "only a network that is <euclidean/>"),
        (VRP_REP, "battery_capacity", "tank", "with no battery_capacity"),
        (VRP_REP, "<cs_type>quick", "<cs_type>slow", "line 7: no charging function has"),
        (VRP_REP, "<cx>60</cx>", "", "line 6: <node> needs one <cx>"),
        (VRP_REP, 'node="1"', 'node="2"', "node '2' is no customer"),
        (VRP_REP, ">0.5<", ">1.5<", "take longer to each higher level"),
        (VRP_REP, "<battery_level>10000", "<battery_level>9000", "ends at 9000"),
        (VRP_REP, "<arrival_node>0", "<arrival_node>1", "'1' is no depot or station"),
    ],
    ids=lambda value: value[:12],
)
def test_a_faulty_file_is_refused_by_its_cause(tmp_path, text, old, new, cause):
    assert old in text
    assert cause in refusal(save(tmp_path, "case", text.replace(old, new)), **UNAIDED)


@pytest.mark.parametrize("text", [VRPTW, SOLOMON], ids=["vrplib", "solomon"])
def test_loads_and_windows_count_only_when_asked_for(noting, text):
    problem, (note,) = noting(text, battery=500)
    assert (problem.kinds[0].capacity, problem.shift) == (math.inf, math.inf)
    assert problem.is_plain
    assert "--capacity file" in note
    assert "--windows file" in note
    problem, (note,) = noting(text, battery=500, windows="file")
    assert (problem.kinds[0].capacity, "--windows" in note) == (math.inf, False)
    problem, (note,) = noting(text, battery=500, capacity="file")
    assert (problem.shift, "--capacity" in note) == (math.inf, False)


def test_vrplib_gives_loads_and_windows_by_node(read):
    problem = read(VRPTW, battery=50, capacity="file", windows="file")
    assert (problem.kinds[0].capacity, problem.load.tolist()) == (12, [5, 9])
    assert (problem.earliest.tolist(), problem.latest.tolist()) == ([20, 0], [30, 15])
    assert problem.shift == 100


def test_solomon_gives_loads_and_windows(read):
    problem = read(SOLOMON, battery=500, capacity="file", windows="file")
    assert (problem.kinds[0].capacity, problem.load.tolist()) == (50, [5, 5])
    assert (problem.latest.tolist(), problem.shift) == ([400, 400], 500)


@pytest.mark.parametrize("options", [{"capacity": 30}, {"robots": [cr.Robot(capacity=30)]}])
def test_any_capacity_makes_the_demands_count(read, options):
    problem = read(VRPTW, battery=50, windows="file", **options)
    assert (problem.kinds[0].capacity, problem.load.tolist()) == (30, [5, 9])


def test_a_depot_that_opens_late_is_warned_of(noting):
    text = VRPTW.replace("1 0 100", "1 5 100")
    _, (note,) = noting(text, battery=50, capacity="file", windows="file")
    assert "will not obey the windows" in note


def test_asking_for_what_a_file_lacks_is_refused(tmp_path):
    table = save(tmp_path, "tasks.csv", TABLE)
    assert "states no capacity" in refusal(table, capacity="file")
    assert "states no windows" in refusal(table, windows="file")
    assert "--windows takes only" in refusal(table, windows="yes")
    bare = save(tmp_path, "bare.vrp", VRPTW.replace("CAPACITY: 12\n", ""))
    assert "states no capacity" in refusal(bare, capacity="file")


@pytest.mark.filterwarnings("ignore:robots in the same place")
@pytest.mark.parametrize(
    ("text", "objective", "travel", "robots"),
    [(EVRP, "travel", 121, None), (SCHNEIDER, "robots", 120, 2), (VRP_REP, "time", 4 * 3600, 1)],
    ids=["evrp", "schneider", "vrp-rep"],
)
def test_a_file_is_solved_for_its_own_objective(read, text, objective, travel, robots):
    problem = read(text)
    plan = cr.solve(problem, iterations=200)
    assert (plan.objective, plan.travel) == (objective, pytest.approx(travel))
    assert robots in (None, len(plan.routes))
    assert cr.solve(problem, objective="makespan", iterations=0).objective == "makespan"


def test_the_command_takes_loads_and_windows_from_the_file(tmp_path):
    case, saved = save(tmp_path, "three.vrp", VRPTW), tmp_path / "plan.json"
    flags = "--battery 50 --capacity file --windows file --iterations 100 -q -o"
    assert main(["solve", str(case), *flags.split(), str(saved)]) == 0
    assert cr.Plan.load(saved).routes[0].walk == ("1", "3", "1", "2", "1")

"""Robots that share a depot, or pass each other."""

import itertools
import warnings

import networkx as nx
import numpy as np
import pytest

import chargeroute as cr
from chargeroute.cli import main
from chargeroute.plan.meetings import meetings_of, passes
from chargeroute.problem.mission import Mission, Waypoint

SAME_DOCK = "id,lat,lon,kind\ndock,55.7,11.84,depot\na,55.71,11.84,task\nb,55.71,11.8402,task\n"
CROSS = [["d0", "0", "d0"], ["d1", "1", "d1"]]


def said(plan, **options):
    return meetings_of(plan, **options).lines(100)


def crossing(**options):
    """East along y = 0 and north along x = 0: both reach the origin after 100 s, and after 300."""
    tasks, depots = [(1000, 0), (0, 1000)], [(-1000, 0), (0, -1000)]
    options = {"speed": 10, "battery": "1h", "robots": 2} | options
    return cr.Plan(cr.Problem.from_coordinates(tasks, depots, **options), CROSS)


def test_a_crossing_is_timed_exactly():
    first, second = meetings_of(crossing()).first
    assert (first.start, first.end) == pytest.approx((100 - 2**0.5, 100 + 2**0.5))
    assert (first.robots, first.gap, second.start) == ((0, 1), 0, pytest.approx(300 - 2**0.5))
    assert said(crossing())[0] == (
        "robots 1 and 2 pass within 20 m from 1 min 39 s to 1 min 41 s, down to 0 m at (0.0, 0.0)"
    )


def test_paths_that_cross_at_different_times_are_no_meeting():
    assert len(said(crossing(service={"0": 10, "1": 0}))) == 1
    assert said(crossing(wind="3m/s@270")) == []


def test_bare_numbers_have_no_metres():
    assert said(crossing(speed=None, battery=9000)) == []


def test_a_matrix_has_no_paths():
    times, spots = np.ones((4, 4)), [(9, 0), (0, 9), (-9, 0), (0, -9)]
    ids = ["0", "1", "d0", "d1"]
    problem = cr.Problem.from_matrix(
        times, ids[2:], ids=ids, positions=spots, speed=1, battery="1h", robots=2
    )
    assert said(cr.Plan(problem, CROSS)) == []


@pytest.mark.parametrize(
    ("recharge_time", "lines"),
    [(2, []), (2.5, ["robots 1 and 2 share depot d0 from time 8 to 8.5"])],
)
def test_recharges_that_overlap(recharge_time, lines):
    problem = cr.Problem.from_coordinates(
        [(0, 3), (4, 0)], [(0, 0), (8, 0)], battery=20, robots=2, recharge_time=recharge_time
    )
    walks = [["d0", "0", "d0", "d1"], ["d1", "1", "d0", "d1"]]  # At d0 after 6, and after 8.
    assert said(cr.Plan(problem, walks)) == lines


def test_a_long_recharge_meets_each_that_comes_by():
    robots = [cr.Robot(start="d0", charge=0.1), cr.Robot(start="d1"), cr.Robot(start="d2")]
    problem = cr.Problem.from_coordinates(
        [(0, 1)], [(0, 0), (3, 0), (7, 0)], battery=20, robots=robots, recharge_time=9, end="any"
    )
    plan = cr.Plan(problem, [["d0", "d0", "0", "d0"], ["d1", "d0"], ["d2", "d0"]])
    assert said(plan) == ["robots 1, 2 and 3 share depot d0 from time 3 to 7"]


def test_leaving_one_depot_is_one_meeting_and_robots_at_home_are_in_none():
    problem = cr.Problem.from_coordinates(
        [(900, 0), (0, 500)], [(0, 0)], speed=10, battery="1h", launch=30, robots=3
    )
    plan = cr.Plan(problem, [["d0", "0", "d0"], ["d0"], ["d0", "1", "d0"]])
    assert said(plan) == ["robots 1 and 3 share depot d0 from 0 s to 30 s"]


@pytest.mark.parametrize("longitude", [11.0, 180.0])
@pytest.mark.parametrize(
    ("own", "elevations", "altitude", "count"),
    [
        ({}, {}, None, 2),
        ({"0": (40,), "1": (45,)}, {}, None, 2),
        ({"0": (40,), "1": (50,)}, {}, None, 0),
        ({"0": (40,)}, {}, None, 2),
        ({"0": (40,)}, {}, 40, 2),
        ({"0": (40,)}, {}, 80, 0),
        ({"0": (40,), "1": (70,)}, {"d0": 130, "d1": 100}, None, 2),
        ({}, {"d0": 130, "d1": 100}, 40, 0),
        ({"0": (40,), "1": (500, "sea")}, {}, None, 2),
        ({"0": (40,), "1": (500, "sea")}, {"d0": 100}, None, 0),
    ],
)
def test_heights_keep_robots_apart_only_where_known(longitude, own, elevations, altitude, count):
    waypoints = {task: Waypoint(*height) for task, height in own.items()}
    west, east = longitude - 0.01, (longitude + 180.01) % 360 - 180
    problem = cr.Problem.from_latlon(
        [(0, east), (0.01, longitude)],
        [(0, west), (-0.01, longitude)],
        speed=10,
        battery="1h",
        robots=2,
        mission=Mission(waypoints=waypoints, elevations=elevations),
    )
    found = meetings_of(cr.Plan(problem, CROSS), altitude=altitude)
    assert found.total == len(found.first) == count
    for meeting in found.first:
        assert np.abs(meeting.position) == pytest.approx((0, longitude), abs=2e-4)


@pytest.mark.parametrize(("second", "count"), [(40, 2), (70, 0)])
def test_a_source_missions_heights_are_above_its_home_and_not_each_depot(second, count):
    mission = Mission(
        waypoints={"0": Waypoint(40), "1": Waypoint(second)},
        elevations={"home": 130, "d0": 130, "d1": 100},
        firmware="px4",
    )
    tasks, depots = [(0, 0.01), (0.01, 0)], [(0, -0.01), (-0.01, 0)]
    options = {"speed": 10, "battery": "1h", "robots": 2, "mission": mission}
    problem = cr.Problem.from_latlon(tasks, depots, **options)
    assert meetings_of(cr.Plan(problem, CROSS)).total == count


def test_a_take_off_above_the_first_task_comes_down_through_other_heights():
    mission = Mission(waypoints={"0": Waypoint(40), "1": Waypoint(70)}, takeoff=Waypoint(100))
    tasks, depots = [(0, 0.01), (0.01, 0)], [(0, -0.01), (-0.01, 0)]
    problem = cr.Problem.from_latlon(
        tasks, depots, speed=10, battery="1h", robots=2, mission=mission
    )
    assert meetings_of(cr.Plan(problem, CROSS)).total == 1


def test_robots_meet_on_their_way_round_a_zone():
    from shapely import box

    ends = [(500, 100), (-500, 100)]
    problem = cr.Problem.from_coordinates(
        ends, ends[::-1], speed=10, battery="1h", robots=2, avoid=[box(-50, -900, 50, 300)]
    )
    found = meetings_of(cr.Plan(problem, CROSS)).first
    assert [meeting.position for meeting in found] == [pytest.approx((0, 300), abs=0.1)] * 2


@pytest.mark.parametrize(("aisles_apart", "count"), [(1, 2), (4, 0)])
def test_the_next_aisle_of_a_warehouse_is_not_close(aisles_apart, count):
    y = 0.5 + aisles_apart
    problem = cr.Problem.from_grid(
        np.zeros((6, 30)), [(29.5, 0.5), (0.5, y)], [(0.5, 0.5), (29.5, y)], battery=99, robots=2
    )
    assert meetings_of(cr.Plan(problem, CROSS)).total == count


def test_a_slow_lane_moves_the_meeting():
    graph = nx.Graph()
    for node, x in (("a", 0), ("b", 100), ("c", 200)):
        graph.add_node(node, pos=(x, 0))
    graph.add_weighted_edges_from([("a", "b", 300), ("b", "c", 100)])
    problem = cr.Problem.from_graph(
        graph, [], ["a", "c"], weight="weight", speed=1, battery="1h", robots=2, end="any"
    )
    (meeting,) = meetings_of(cr.Plan(problem, [["a", "c"], ["c", "a"]])).first
    assert meeting.position == pytest.approx((200 / 3, 0))


@pytest.mark.parametrize("seed", range(8))
def test_passes_agree_with_watching_the_robots(seed, monkeypatch):
    monkeypatch.setattr(passes, "_PIECES_AT_ONCE", 16)
    monkeypatch.setattr(passes, "_PAIRS_AT_ONCE", 5)
    random = np.random.default_rng(seed)
    spots = random.uniform(0, [200, 200, 40], (48, 3))
    problem = cr.Problem.from_coordinates(
        spots[:42], spots[42:], speed=5, battery="9h", robots=6, service=random.uniform(0, 9, 42)
    )
    plan = cr.Plan(problem, [[f"d{r}", *range(7 * r, 7 * r + 7), f"d{r}"] for r in range(6)])
    clock = np.arange(0.01, plan.makespan, 0.05)
    seen = []
    for route in plan.routes:
        times = np.column_stack([route.timeline.arrivals, route.timeline.departures]).ravel()
        track = problem.positions[route.places].repeat(2, axis=0)
        seen.append(np.array([np.interp(clock, times, axis, right=np.nan) for axis in track.T]))
    found = meetings_of(plan).first
    assert found
    for pair in itertools.combinations(range(6), 2):
        x, y, z = seen[pair[0]] - seen[pair[1]]
        reported = np.zeros(len(clock), dtype=bool)
        for meeting in (one for one in found if one.robots == pair):
            reported |= (meeting.start <= clock) & (clock <= meeting.end)
        assert (reported == ((np.hypot(x, y) < 20) & (abs(z) < 10))).all()


def test_a_common_start_that_takes_no_time_counts_only_on_the_earth():
    walks = [["d0", 0, "d0"], ["d0", 1, "d0"]]
    plane = cr.Problem.from_coordinates([(9, 0), (0, 5)], [(0, 0)], battery=99, robots=2)
    assert said(cr.Plan(plane, walks)) == []
    tasks = [(0.01, 0), (-0.02, 0)]
    earth = cr.Problem.from_latlon(tasks, [(0, 0)], speed=10, battery="1h", robots=2)
    assert said(cr.Plan(earth, walks)) == ["robots 1 and 2 share depot d0 at 0 s"]


def test_a_swarm_is_cut_short_and_says_so():
    tasks = np.random.default_rng(0).uniform(500, 900, (300, 2))
    problem = cr.Problem.from_coordinates(
        tasks, [(0, 0)], speed=10, battery="1h", robots=300, launch=1
    )
    text = str(cr.Plan(problem, [["d0", task, "d0"] for task in range(300)]))
    assert "robots 1, 2, 3, 4 and 296 more share depot d0 from 0 s to 1 s" in text
    assert " or more):" in text
    assert text.endswith("and perhaps more: the fleet is too dense to search to the end")


def test_check_warns_and_a_lone_robot_is_left_in_peace():
    with pytest.warns(cr.ChargerouteWarning, match=r"same time \(2\): robots 1 and 2 pass"):
        assert cr.check(crossing()) is None
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cr.check(cr.solve(crossing().problem.replace(robots=1), iterations=10))


def test_the_commands_say_who_where_and_when(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(SAME_DOCK)
    flags = "--battery 30min --speed 10m/s --launch 40s --service 5min --objective makespan"
    sentence = "robots 1 and 2 share depot dock from 0 s to 40 s"
    exports = "--altitude 40m -o a.plan -o a.kml"
    for command in (f"solve in.csv {flags} --robots 2 -o plan.json {exports}", "check plan.json"):
        assert main(command.split()) == 0
        out, err = capsys.readouterr()
        assert sentence in out
        assert "robots 1 and 2 pass" in out
        assert err.count(sentence) == 1
    assert main(f"export plan.json {exports}".split()) == 0
    assert capsys.readouterr().err.count(sentence) == 1


def test_a_proof_says_which_plans_it_covers():
    def summary(tasks, **options):
        problem = cr.Problem.from_coordinates(tasks, [(0, 0)], battery=20, **options)
        return str(cr.solve(problem, iterations=10, skip_unreachable=True))

    assert "best possible for this order\n" in summary([(1, 0), (0, 1)], keep_order=True)
    assert "best possible\n" in summary([(1, 0)])
    with pytest.warns(cr.ChargerouteWarning):
        assert "best possible without the tasks left out\n" in summary([(1, 0), (99, 0)])


def test_wide_letters_keep_the_summarys_columns_in_line():
    problem = cr.Problem.from_coordinates([(1, 0)], [(0, 0)], depot_ids=["充电站"], battery=9)
    header, row = str(cr.Plan(problem, [["充电站", 0, "充电站"]])).splitlines()[-2:]
    assert len(header) == len(row.replace("充电站", "sixsix"))

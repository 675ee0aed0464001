"""Replanning with loads, kinds, the clock, passes, and a ground that has changed."""

import networkx as nx
import numpy as np
import pytest

import chargeroute as cr
from chargeroute.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")

SQUARE = [(4, -1), (6, -1), (6, 1), (4, 1)]


def road(walks, **options):
    """Tasks a to d at 10, 20, 30 and 40 m, and a depot at each end. It drives 1 m/s."""
    problem = cr.Problem.from_coordinates(
        [(10, 0), (20, 0), (30, 0), (40, 0)],
        [(0, 0), (50, 0)],
        task_ids=list("abcd"),
        depot_ids=["W", "E"],
        **{"battery": "200s", "speed": "1m/s"} | options,
    )
    return cr.Plan(problem, [list(walk) for walk in walks])


def replan(plan, **options):
    rest = cr.replan(plan, iterations=300, threads=1, **options)
    cr.check(rest)
    return rest


def saved(plan, tmp_path):
    plan.save(tmp_path / "plan.json")
    return cr.Plan.load(tmp_path / "plan.json")


def test_the_load_in_hand_is_the_plans_unless_given():
    plan = road(["WabcdW"], capacity="8L", load="2L")
    with pytest.warns(cr.ChargerouteWarning, match="6 L in hand"):
        assert replan(plan, done=["a"]).recharges == 0
    rest = replan(plan, done=["a"], load="3L")
    assert (rest.trips[0].load_left[0], rest.recharges) == (3, 1)
    assert rest.problem.load.tolist() == [2, 2, 2]
    assert replan(plan, done=["a"], load={"b": "1L"}).problem.load.tolist() == [1, 2, 2]


def test_windows_and_the_shift_stay_where_they_are_on_the_clock(tmp_path):
    plan = road(["WabcdW"], begin="8:00", latest={"d": "8:02"}, shift="3min", service="5s")
    rest = saved(replan(plan, done=["a"], now="8:01:28"), tmp_path)
    assert rest.routes[0].walk[:2] == ("a", "d")
    assert rest.trips[0].arrivals[:2].tolist() == [88, 118]
    with pytest.raises(cr.Infeasible, match=r"d cannot be reached before 08:02:10"):
        replan(rest, now="8:01:40")
    assert list(replan(rest, now="100s", skip_unreachable=True).skipped) == ["d"]


def test_without_now_the_plans_time_is_believed():
    with pytest.warns(cr.ChargerouteWarning, match="free at 30 s"):
        rest = replan(road(["WabcdW"], shift="3min", service="5s"), done_through=["b"])
    assert rest.trips[0].arrivals[0] == 30


def test_each_robot_keeps_its_kind_and_is_free_in_its_own_time():
    robots = [cr.Robot(speed="2m/s"), cr.Robot(battery="300s", has="arm")]
    plan = road(["WabW", "EdcE"], robots=robots, needs={"c": "arm"})
    now = [cr.Robot(start="a", charge=0.9), cr.Robot(start="d", charge=0.5, busy_until="1min")]
    rest = replan(plan, done=["a", "d"], now="20s", robots=now)
    assert rest.problem.kinds == plan.problem.kinds
    assert [route.trips[0].arrivals[0] for route in rest.routes] == [20, 60]
    assert rest.routes[1].trips[0].battery_left[0] == 150
    with pytest.raises(cr.InputError, match="its kind too"):
        replan(plan, robots=now[:1])


def test_reports_add_to_what_earlier_replans_knew(tmp_path):
    first = saved(replan(road(["WabcdW"]), done=["a"], drop=["d"], close=["E"]), tmp_path)
    again = replan(first, done=["a", "b"], drop=["d"], close=["E"])
    assert again.problem.tasks == replan(first, done=["b"]).problem.tasks == ("c",)
    assert replan(saved(again, tmp_path), done=["a", "b", "c"]).problem.tasks == ()
    with pytest.raises(cr.InputError, match="not a task of this plan: z"):
        replan(again, done=["a", "z"])


def test_recharges_that_are_made_count_against_the_limit():
    plan = road(["WaWbcdW"], max_recharges=2)
    assert replan(plan, done=["a"]).problem.max_recharges == 2
    assert replan(plan, done=["a"], at="W", charge=1).problem.max_recharges == 1
    assert replan(plan, done=["a", "b"]).problem.max_recharges == 1


@pytest.mark.parametrize("options", [{}, {"capacity": 9, "load": 1}])
def test_the_others_take_over_from_a_robot_that_can_reach_no_depot(options):
    plan = road(["WabW", "EdcE"], robots=2, **options)
    now = [cr.Robot(start="a", charge="2%"), cr.Robot(start="d", charge="90%")]
    with pytest.warns(cr.ChargerouteWarning) as said:
        rest = replan(plan, done=["a", "d"], robots=now)
    words = " ".join(str(one.message) for one in said)
    assert "robot 1 has no depot in reach" in words and "2 is now 1" in words
    assert [sorted(route.walk) for route in rest.routes] == [["E", "b", "c", "d"]]
    with pytest.raises(cr.Infeasible):
        replan(plan, done=["a", "d"], robots=[now[0], now[0]])


def test_a_new_wind():
    rest = replan(road(["WabcdW"]), done=["a", "b", "c", "d"], wind="0.5m/s@270")
    assert rest.travel == pytest.approx(80)


def test_a_blocked_lane_stays_blocked(tmp_path):
    ring = nx.cycle_graph("abcde")
    nx.set_edge_attributes(ring, 1, "weight")
    plan = cr.solve(cr.Problem.from_graph(ring, ["b"], ["a"], battery=20), iterations=10)
    rest = saved(replan(plan, block=[("b", "a")]), tmp_path)
    assert (plan.cost, rest.cost, replan(rest).cost) == (2, 8, 8)
    assert replan(rest, block=[("a", "b")]).cost == 8
    with pytest.raises(cr.InputError, match="no lane joins a and c"):
        replan(plan, block=[("a", "c")])


def test_a_lane_that_a_robot_was_on_can_be_blocked():
    graph = nx.cycle_graph("abcd")
    nx.set_node_attributes(
        graph, dict(zip("abcd", [(0, 0), (9, 0), (9, 9), (0, 9)], strict=True)), "pos"
    )
    plan = cr.solve(cr.Problem.from_graph(graph, ["b"], ["a"], battery=99), iterations=10)
    first = replan(plan, at=(3.0, 0.0), charge=1)
    assert replan(first, at="a", block=[("a", "b")]).cost == 54


def test_a_blocked_leg_of_a_matrix():
    problem = cr.Problem.from_matrix(
        [[0, 1, 5], [1, 0, 1], [5, 1, 0]], ["0", "2"], battery=9, start="0", end="2"
    )
    with pytest.raises(cr.InputError, match="name lanes"):
        replan(plan := cr.solve(problem, iterations=10), block=[SQUARE])
    assert replan(plan, block=[("0", "1")]).routes[0].walk == ("0", "2", "1", "2")


@pytest.mark.parametrize("ground", ["open", "grid", "graph"])
def test_a_new_zone_is_gone_round(ground, tmp_path):
    shapely = pytest.importorskip("shapely")
    tasks, depots = [(9.5, 0.5)], [(0.5, 0.5)]
    if ground == "graph":
        graph = nx.grid_2d_graph(10, 4)
        nx.set_node_attributes(graph, {at: (at[0] + 0.5, at[1] + 0.5) for at in graph}, "pos")
        problem = cr.Problem.from_graph(graph, [(9, 0)], [(0, 0)], battery=99)
    elif ground == "grid":
        problem = cr.Problem.from_grid(np.zeros((4, 10)), tasks, depots, battery=99)
    else:
        problem = cr.Problem.from_coordinates(tasks, depots, battery=99)
    rest = saved(replan(cr.solve(problem, iterations=10), block=[SQUARE]), tmp_path)
    assert 18 < rest.cost < 23
    inside = shapely.Polygon(SQUARE).buffer(-1e-6)
    assert not any(inside.intersects(shapely.LineString(one)) for one in rest.trips[0].paths())


def sprayed():
    pytest.importorskip("shapely")
    field = "POLYGON ((0 0, 100 0, 100 30, 0 30, 0 0))"
    problem = cr.Problem.from_coordinates(
        [field, (0, 50)],
        [(-10, 0)],
        task_ids=["field", "mast"],
        swath="10m",
        angle=90,
        dose="100L/ha",
        capacity="50L",
        battery="20min",
        speed="5m/s",
    )
    return cr.solve(problem, iterations=300, threads=1)


def test_a_pass_is_resumed_where_it_was_left(tmp_path):
    plan = sprayed()
    flown = plan.trips[0].passes[1]
    length = plan.problem.passes.length_of[flown.id]
    rest = saved(replan(plan, done_through=[f"{flown.id}@40%"]), tmp_path)
    there = np.add(flown.start, 0.4 * np.subtract(flown.end, flown.start))
    assert rest.problem.positions[-1] == pytest.approx(there)
    assert rest.problem.passes.length_of[flown.id] == pytest.approx(0.6 * length)
    done = plan.problem.passes.length_of[plan.trips[0].passes[0].id] + 0.4 * length
    assert rest.problem.load.sum() == pytest.approx(plan.problem.load.sum() - done / 10)
    assert rest.trips[0].load_left[0] == pytest.approx(50 - done / 10)
    for share, left in (("40%", 0.6), ("70%", 0.3)):
        again = replan(rest, done=[f"{flown.id}@{share}"])
        assert again.problem.passes.length_of[flown.id] == pytest.approx(left * length)
    assert replan(replan(rest, done=["field"]), done=["field", flown.id]).problem.tasks in (
        (),
        ("mast",),
    )
    with pytest.raises(cr.InputError, match="only a pass can be partly done"):
        replan(plan, done=["field@40%"])


def test_passes_keep_out_of_a_new_zone(tmp_path):
    plan, shapely = sprayed(), pytest.importorskip("shapely")
    zone = shapely.box(40, -5, 60, 18)
    with pytest.warns(cr.ChargerouteWarning, match="stretches of passes in a blocked zone"):
        rest = saved(replan(plan, block=[zone]), tmp_path)
    lines = shapely.MultiLineString(list(rest.problem.passes.paths))
    whole = shapely.MultiLineString(list(plan.problem.passes.paths))
    assert not lines.intersects(zone)
    assert lines.length == pytest.approx(whole.difference(zone).length, rel=1e-3)


def test_the_command(tmp_path, monkeypatch):
    pytest.importorskip("shapely")
    monkeypatch.chdir(tmp_path)
    road(["WabcdW"], capacity="8L", load="2L", begin="8:00").save("plan.json")
    flags = "--now 8:01 --done a --at a --charge 90% --load 4L --busy-until 8:02 --wind 0.2m/s@0"
    assert main(f"replan plan.json {flags} --block 25,0,2m -q -o rest.json".split()) == 0
    rest = cr.Plan.load("rest.json")
    assert (rest.trips[0].arrivals[0], rest.trips[0].load_left[0]) == (120, 4)
    assert len(rest.problem.base_ground.zones) == 1 and any(rest.problem.base_ground.wind)
    assert main(["replan", "plan.json", "--block", "nowhere.geojson"]) == 2

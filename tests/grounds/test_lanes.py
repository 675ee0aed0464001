"""A robot that starts between two nodes of a graph."""

import json
import pickle

import networkx as nx
import numpy as np
import pytest
from shapely import LineString

import chargeroute as cr
from chargeroute.cli import main

pytestmark = pytest.mark.filterwarnings("error::chargeroute.ChargerouteWarning")
CORNERS = [(0, 0), (100, 0), (100, 100), (0, 100)]


def loop(kind=nx.DiGraph, both_ways=False):
    graph = kind()
    for node, corner in enumerate(CORNERS):
        graph.add_node(node, pos=corner)
        graph.add_edge(node, (node + 1) % 4)
        if both_ways:
            graph.add_edge((node + 1) % 4, node)
    return graph


def way_home(graph, start, depot=0, **options):
    problem = cr.Problem.from_graph(graph, [], [depot], start=start, **{"battery": 999} | options)
    return cr.solve(problem, iterations=5)


def test_a_robot_past_its_dock_cannot_top_up_there(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem = cr.Problem.from_graph(loop(), None, [0], battery=1000)
    cr.solve(problem, iterations=5).save("plan.json")
    command = "replan plan.json --done 1 --at 45,2 -o rest.json --charge"
    assert main(f"{command} 30%".split()) == 1
    assert "355" in capsys.readouterr().err
    assert main(f"{command} 36%".split()) == 0
    rest = cr.Plan.load("rest.json")
    cr.check(rest)
    assert (rest.routes[0].walk, rest.cost) == (("start", "2", "3", "0"), pytest.approx(355))
    assert rest.trips[0].paths()[0].tolist() == [[45, 0], [100, 0], [100, 100]]
    again = cr.replan(pickle.loads(pickle.dumps(rest)), at=(20, 0), charge=0.5)
    assert again.cost == pytest.approx(380)
    assert json.loads(again.to_json())["version"] == 1


@pytest.mark.parametrize(
    ("graph", "start", "cost"),
    [
        (loop(), (0.3, 0), 399.7),
        (loop(), (1, 30), 30),
        (loop(), (0, 0), 0),
        (loop(), (100, 0), 300),
        (loop(), (-3, -4), 5),
        (loop(), (103, -4), 305),
        (loop(nx.Graph), (45, 2), 45),
        (loop(nx.Graph), (100, 10), 110),
        (loop(both_ways=True), (45, -2), 45),
        (loop(both_ways=True), (2, 45), 45),
    ],
)
def test_the_rest_of_the_lane_is_counted(graph, start, cost):
    plan = way_home(graph, start)
    assert plan.cost == pytest.approx(cost)
    assert (plan.routes[0].walk[0] == "0") == (cost == 0)


def test_a_lane_is_followed_round_its_bends_at_its_own_pace():
    graph = loop(nx.MultiDiGraph)
    nx.set_edge_attributes(graph, 100, "weight")
    bend = LineString([(100, 0), (100, -50), (0, -50), (0, 0)])
    graph.add_edge(1, 0, geometry=bend, weight=600)
    plan = way_home(graph, (70, -48), weight="weight")
    assert plan.cost == pytest.approx(3 * 120)
    assert plan.trips[0].paths()[0].tolist() == [[70, -50], [0, -50], [0, 0]]
    assert way_home(graph, (70, -2), weight="weight").cost == pytest.approx(330)


@pytest.mark.parametrize("west", [11.0, 179.996])
def test_a_street_in_degrees(west):
    graph = nx.DiGraph()
    for node, (x, y) in enumerate(CORNERS):
        graph.add_node(node, lat=60 + y / 1e4, lon=(west + x / 1e4 + 180) % 360 - 180)
        graph.add_edge(node, (node + 1) % 4, length=1000)
    plan = way_home(graph, (60.00002, west + 0.0025), battery="9km")
    assert plan.cost == pytest.approx(3750)


def test_each_robot_of_a_fleet_is_on_its_own_spot():
    robots = [cr.Robot(start=(x, 0)) for x in (60, 20, 80)]
    plan = way_home(loop(), None, robots=robots)
    assert [route.cost for route in plan.routes] == pytest.approx([340, 380, 320])


def test_the_position_that_a_depot_was_given_by_is_that_depot(tmp_path):
    problem = cr.Problem.from_graph(loop(), [2], [(4, 1)], start=(4, 1), end="start", battery=999)
    cr.solve(problem, iterations=5).save(tmp_path / "plan.json")
    rest = cr.replan(cr.Plan.load(tmp_path / "plan.json"), at=(4, 1), charge=0.1)
    assert rest.trips[0].is_top_up


def test_a_position_far_from_any_lane_is_warned_of():
    with pytest.warns(cr.ChargerouteWarning, match=r"nearest lane.*\(50, -500\) by 500"):
        way_home(loop(), (50, -500))


def test_on_a_grid_a_robot_beside_its_dock_is_not_on_it():
    blocked = np.zeros((10, 10))
    blocked[:9, 1] = True
    problem = cr.Problem.from_grid(blocked, [], [(0.5, 0.5)], start=(2.1, 0.5), battery=100)
    assert cr.solve(problem, iterations=5).cost > 18
    with pytest.raises(cr.Infeasible):
        cr.solve(problem.replace(charge=0.1))

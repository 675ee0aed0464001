import networkx as nx
import numpy as np
import pytest
import shapely
from ground_checks import assert_survives_saving, length, table, timed_paths

import chargeroute as cr
from chargeroute.grounds import ground_from_json


def random_graph(kind, nodes, seed):
    random = np.random.default_rng(seed)
    graph = kind()
    graph.add_nodes_from(range(nodes))
    for tail in random.integers(nodes, size=3 * nodes).tolist():
        head = (tail + int(random.integers(-6, 7))) % nodes
        graph.add_edge(tail, head, weight=int(random.integers(0, 20)))
    return graph


def street(**attributes):
    graph = nx.MultiDiGraph(**attributes)
    for node in range(4):
        graph.add_node(node, x=8 + node / 1000, y=47.0)
    for node in range(3):
        graph.add_edges_from([(node, node + 1), (node + 1, node)], length=80)
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(("nodes", "places"), [(12, 12), (60, 9), (900, 300)])
def test_times_are_those_of_networkx(kind, nodes, places):
    graph = random_graph(kind, nodes, seed=nodes)
    chosen = np.random.default_rng(1).permutation(nodes)[:places].tolist()
    times = table(cr.Problem.from_graph(graph, chosen[:-1], chosen[-1:], battery=9).ground)
    for row in range(0, places, 1 + places // 20):
        expected = nx.single_source_dijkstra_path_length(graph, chosen[row])
        assert times[row].tolist() == [expected.get(node, np.inf) for node in chosen]


def test_paths_are_as_long_as_their_times_and_two_way_times_are_equal():
    graph = nx.random_geometric_graph(80, 0.2, seed=2)
    ground = cr.Problem.from_graph(graph, range(1, 15), [0], battery="1h", speed=2).ground
    for time, path in timed_paths(ground):
        assert length(path) == pytest.approx(2 * time)
    assert np.array_equal(table(ground), table(ground).T)
    assert_survives_saving(ground)


def test_a_path_follows_the_geometry_of_the_quickest_parallel_edge_either_way():
    graph = nx.MultiGraph()
    graph.add_nodes_from([("a", {"pos": (0, 0)}), ("b", {"pos": (9, 0)})])
    graph.add_edge("a", "b", length=30, geometry=shapely.LineString([(0, 0), (4, 9), (9, 0)]))
    graph.add_edge("a", "b", length=11, geometry="LINESTRING (9 0, 9 1, 0 1, 0 0)")
    ground = cr.Problem.from_graph(graph, ["a"], ["b"], battery=99).ground
    there, back = ground.paths([0, 1], [1, 0])
    assert there.tolist() == back[::-1].tolist() == [[0, 0], [0, 1], [9, 1], [9, 0]]
    assert_survives_saving(ground)


def test_positions_snap_to_the_nearest_node_with_a_warning_when_far():
    tasks = [(47.0001, 8.0029), (47.01, 8.001)]
    with pytest.warns(UserWarning, match=r"far from the graph.*\(1\): t1 by 1.11 km"):
        problem = cr.Problem.from_graph(street(crs="epsg:4326"), tasks, [0], battery="1km")
    assert problem.ids == ("t0", "t1", "0")
    assert table(problem.ground)[2].tolist() == [240, 80, 0]


def test_snapping_is_exact_among_many_nodes():
    graph = nx.random_geometric_graph(500, 0.12, seed=1)
    spots = np.array([graph.nodes[node]["pos"] for node in graph])
    tasks = np.random.default_rng(0).uniform(0.1, 0.9, (40, 2))
    nearest = np.linalg.norm(tasks[:, None] - spots, axis=2).argmin(axis=1)
    problem = cr.Problem.from_graph(graph, tasks, [0], battery=9)
    assert np.array_equal(problem.positions[:-1], spots[nearest])


def test_travel_time_counts_unless_a_speed_is_given():
    graph = street(crs="epsg:4326")
    nx.set_edge_attributes(graph, 5, "travel_time")
    for speed, time in ((None, 15), (2, 120)):
        ground = cr.Problem.from_graph(graph, [3], [0], battery="1h", speed=speed).ground
        assert (table(ground)[0, 1], ground.lengths([0], [1])[0]) == (time, 240)
    with pytest.raises(cr.InputError, match="takes no speed"):
        cr.Problem.from_graph(graph, [3], [0], battery="1h", weight="travel_time", speed=2)


def test_nodes_that_are_pairs_are_not_positions():
    with pytest.warns(UserWarning, match="each edge counts 1"):
        problem = cr.Problem.from_graph(nx.grid_2d_graph(3, 3), None, [(0, 0)], battery=9)
    assert len(problem.tasks) == 8
    assert table(problem.ground).max() == 4


def test_a_start_and_added_tasks_may_be_nodes_or_positions():
    problem = cr.Problem.from_graph(street(crs="epsg:4326"), [1], [0], battery="1km")
    changed = problem.replace(add={"new": (47, 8.002)}, start="3")
    assert table(changed.ground)[3].tolist() == [160, 80, 240, 0]


def test_a_large_graph_is_packed_in_the_plan_file():
    graph = nx.path_graph(10_001)
    nx.set_edge_attributes(graph, 2, "weight")
    saved = cr.Problem.from_graph(graph, [10_000], [0], battery=9).ground.to_json()
    assert len(str(saved)) < 150_000
    assert table(ground_from_json(saved).extend(["7"]))[1].tolist() == [20_000, 0, 14]


@pytest.mark.parametrize(
    ("attributes", "tasks", "message"),
    [
        ({"weight": -1}, [1], "from 1 to 2 has the weight -1"),
        ({"weight": float("nan")}, [1], "has the weight nan"),
        ({"weight": "far"}, [1], "'far', which is not a number"),
        ({"cost": 1}, [1], "has no 'weight'; it has cost"),
        ({"weight": 1}, [7], "7 is no node"),
        ({"weight": 1}, [(0.5, 1)], "have no positions"),
    ],
)
def test_bad_graphs_are_refused(attributes, tasks, message):
    graph = nx.Graph([(0, 1, {"weight": 1}), (1, 2, attributes)])
    with pytest.raises(cr.InputError, match=message):
        cr.Problem.from_graph(graph, tasks, [0], battery=9)

import io

import networkx as nx
import numpy as np
import pytest
import yaml
from ground_checks import assert_survives_saving, table
from ground_files import GRAPHML, PGM, RMF, ROS, route_graph
from PIL import Image

import chargeroute as cr
from chargeroute.base.input.file import File
from chargeroute.grounds.graph import on_graph
from chargeroute.reading import maps


@pytest.fixture
def saved(tmp_path):
    def save(content, name="file"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return File(tmp_path / name)

    return save


@pytest.fixture
def ros_map(saved):
    def read(pixels=PGM, **changes):
        saved(pixels, "map.pgm")
        return maps.read_map(saved(yaml.dump(ROS | changes)), robot_radius=0)

    return read


def png(pixels):
    stream = io.BytesIO()
    Image.fromarray(pixels).save(stream, "PNG")
    return stream.getvalue()


def times_on(graph, speed=None):
    return table(on_graph(graph, graph.ids, graph.ids, speed=speed)).tolist()


@pytest.mark.parametrize(
    ("changes", "top_row"),
    [
        ({}, [1, 1, 0]),
        ({"negate": True}, [0, 1, 1]),
        ({"mode": "scale"}, [1, 1, 0]),
        ({"mode": "raw", "negate": 1}, [0, 1, 1]),
        ({"resolution": "5e-1"}, [1, 1, 0]),
    ],
)
def test_a_ros_map_has_its_first_row_on_top(ros_map, changes, top_row):
    grid = ros_map(**changes)
    assert grid.blocked[-1].tolist() == top_row
    assert grid.extent == (-1, 0.5, 2, 3)


@pytest.mark.parametrize(
    "image",
    [
        b"P2 3 1 15 0 15 8",
        png(np.array([[0, 65_535, 30_000]], np.uint16)),
        png(np.array([[(0, 0, 0), (255, 255, 120), (255, 255, 100)]], np.uint8)),
        png(np.array([[(0, 255), (255, 255), (255, 254)]], np.uint8)),
    ],
    ids=["text", "16 bits", "colours are averaged", "transparent is unknown"],
)
def test_kinds_of_image(ros_map, image):
    assert ros_map(image).blocked.tolist() == [[1, 0, 1]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"free_thresh": 0.25}, r"1 cells? of grey 205.*\(-0.25, 2.75\).*0.196"),
        ({"origin": [0, 0, 1.0]}, "yaw of 1 is ignored"),
        ({"image": "/home/robot/maps/map.pgm"}, "not found, so .*map.pgm is used"),
    ],
)
def test_ros_map_warnings(ros_map, changes, message):
    with pytest.warns(UserWarning, match=message):
        ros_map(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"free_thresh": None}, "needs free_thresh"),
        ({"resolution": 0}, "file: resolution must be above zero"),
        ({"image": "other.pgm"}, "put it beside"),
        ({"pixels": PGM[:-2]}, "cut off"),
        ({"pixels": b"<html>"}, "is not a PGM"),
        ({"pixels": b"P5 10001 10000 255 "}, "limit of 100,000,000 cells"),
        ({"pixels": b"P5 900000 900000 255 "}, "limit of 100,000,000 cells"),
    ],
)
def test_bad_ros_maps(ros_map, changes, message):
    with pytest.raises(cr.InputError, match=message):
        ros_map(**changes)


def test_nav2_edges_are_one_way_straight_and_in_metres(saved):
    graph = maps.read_map(saved(route_graph({"startid": 0, "endid": 1})))
    assert (times_on(graph), graph.geographic) == ([[0, 5], [np.inf, 0]], False)


def test_nav2_speed_limits_count_and_costs_do_not(saved):
    there = {"startid": 0, "endid": 1, "metadata": {"speed_limit": 25}}
    back = {"startid": 1, "endid": 0, "metadata": {"abs_speed_limit": 1}, "cost": 70}
    with pytest.warns(UserWarning, match=r"cost of edges is ignored.*feature 4"):
        graph = maps.read_map(saved(route_graph(there, back)))
    assert times_on(graph, speed=2) == [[0, 10], [5, 0]]
    assert_survives_saving(on_graph(graph, graph.ids, graph.ids, speed=2))


def test_rmf_lifts_join_levels_and_chargers_are_depots(saved):
    with pytest.warns(UserWarning) as caught:
        graph = maps.read_map(saved(RMF))
    assert ["dock-2" in str(caught[0].message), "lifts" in str(caught[1].message)] == [True, True]
    assert (graph.ids, graph.chargers) == (("dock", "L1-1", "L2-0", "dock-2"), ("dock",))
    times = times_on(graph, speed=1)
    assert (times[0][3], times[3][0]) == (12, 7)
    with pytest.raises(cr.InputError, match="which floor"):
        on_graph(graph, [(3, 4)], ["task"])


def test_osmnx_values_are_text_and_the_cheapest_parallel_edge_counts(saved):
    graph = maps.read_map(saved(GRAPHML))
    ground = on_graph(graph, graph.ids, graph.ids)
    assert (table(ground).tolist(), ground.unit) == ([[0, 80.5], [np.inf, 0]], "m")
    assert ground.paths([0], [1])[0].tolist() == [[47, 8], [47.0001, 8.0005], [47, 8.001]]


def test_a_projected_undirected_graph_is_turned_into_degrees(saved):
    source = nx.Graph(crs="EPSG:32632")
    source.add_nodes_from([("a", {"x": 500_000, "y": 0}), ("b", {"x": 500_000, "y": 100})])
    source.add_edge("a", "b", length=100.0)
    graph = maps.read_map(saved("\n".join(nx.generate_graphml(source))))
    assert graph.positions[0] == pytest.approx([0, 9])
    assert times_on(graph) == [[0, 100], [100, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PGM, "give the map's YAML file"),
        ("x,y\n1,2\n", "is not a map"),
        ("levels:\n  L1: {walls: [], vertices: []}", "building_map_generator nav"),
        (RMF.replace("[1, 0, {}]", "[1, 2, {}]"), "level L2, lane 1: 2 is no vertex"),
        (route_graph({"startid": 0, "endid": 5}), "feature 3: endid 5 is no node"),
        (route_graph({"startid": 0, "endid": 0}, second=0), "feature 2: the node id 0 is repeated"),
        (GRAPHML.replace('id="2"', 'id="3"'), "line 9: an edge's target '2' is no node"),
        (GRAPHML.replace("80.5", "-1"), "file: the edge from 5498460458 to 2 has the weight -1"),
        (GRAPHML.replace("epsg:4326", "moon"), "no known coordinate system"),
    ],
)
def test_bad_maps(saved, content, message):
    with pytest.raises(cr.InputError, match=message):
        maps.read_map(saved(content))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "nodes", "edges", "metres"),
    [
        ("nav2_route_graph/depot_graph.geojson", 34, 78, 260.11),
        ("nav2_route_graph/warehouse_graph.geojson", 96, 172, 651.10),
        ("nav2_route_graph/turtlebot3_graph.geojson", 20, 65, 63.74),
        ("open_rmf/office_nav.yaml", 24, 54, None),
        ("osmnx_graphml/test_graph.osm", 117, 242, 40658.2),
        ("osmnx_graphml/short.graphml", 1, 0, 0),
    ],
)
def test_real_graphs(shared, name, nodes, edges, metres):
    graph = maps.read_map(File(shared / "real" / name))
    assert (len(graph.ids), len(graph.edges)) == (nodes, edges)
    assert metres is None or graph.weights.sum() == pytest.approx(metres, rel=1e-4)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "shape", "free"),
    [
        ("depot.yaml", (307, 604), 179_481),
        ("aws_small_warehouse/map.yaml", (423, 286), 93_698),
        ("testmap.yaml", (10, 10), 71),
    ],
)
def test_real_ros_maps(shared, name, shape, free):
    grid = maps.read_map(File(shared / "real" / "ros_map" / name))
    assert (grid.blocked.shape, np.count_nonzero(~grid.blocked)) == (shape, free)

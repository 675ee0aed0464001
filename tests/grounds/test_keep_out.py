import itertools

import networkx as nx
import numpy as np
import pyproj
import pytest
import shapely
from ground_checks import assert_survives_saving, length, table, timed_paths

import chargeroute as cr
from chargeroute.grounds.zone import Zone

SQUARE = [(4, -3), (8, -3), (8, 3), (4, 3)]


def on_plane(places, avoid, **options):
    return cr.Problem.from_coordinates(
        places[:-1], places[-1:], avoid=avoid, battery=99, **options
    ).ground


def on_earth(places, avoid, **options):
    return cr.Problem.from_latlon(
        places[:-1], places[-1:], avoid=avoid, battery="9km", **options
    ).ground


def random_zones(random, whole):
    """Stars; or boxes on whole numbers, which touch, overlap and line up with the places."""
    if whole:
        low = random.integers(0, 10, (6, 2))
        return list(shapely.box(*low.T, *(low + random.integers(1, 4, (6, 2))).T))
    turns = (np.arange(7) + random.random((4, 7))) * 2 * np.pi / 7
    rays = np.stack([np.cos(turns), np.sin(turns)], axis=2) * random.uniform(0.2, 3, (4, 7, 1))
    return list(shapely.polygons(rays + random.uniform(0, 12, (4, 1, 2))))


def flight_time(a, b, wind):
    """At an airspeed of one: the t for which b - a - t * wind is t long."""
    step, wind = np.subtract(b, a), np.array(wind)
    return max(np.roots([wind @ wind - 1, -2 * step @ wind, step @ step]).real)


@pytest.mark.parametrize("seed", range(16))
def test_legs_are_the_quickest_by_brute_force(seed):
    random = np.random.default_rng(seed)
    zones = random_zones(random, whole=seed % 2)
    union = shapely.union_all(zones)
    # Where two zones touch in a point, there is no way between them.
    rings = shapely.get_rings(shapely.get_parts(union))
    touches = [a.intersection(b).buffer(1e-7) for a, b in itertools.combinations(rings, 2)]
    inside = shapely.union_all([union.buffer(-1e-7), *touches])
    places = random.integers(0, 13, (12, 2))
    places = [tuple(at) for at in places.tolist() if not inside.contains(shapely.Point(at))]
    wind = (0.6, 0) if seed % 4 > 1 else (0, 0)
    graph = nx.DiGraph()
    graph.add_nodes_from([*places, *map(tuple, shapely.get_coordinates(union).tolist())])
    for a, b in itertools.permutations(graph, 2):
        if not inside.intersects(shapely.LineString([a, b])):
            graph.add_edge(a, b, weight=flight_time(a, b, wind))
    ground = on_plane(places, zones, speed=1, wind=(wind[0], 270))
    for place, times in zip(places, table(ground), strict=True):
        expected = nx.single_source_dijkstra_path_length(graph, place)
        assert times == pytest.approx([expected.get(other, np.inf) for other in places])
    for time, path in timed_paths(ground):
        assert not inside.intersects(shapely.LineString(path))
        assert sum(flight_time(*leg, wind) for leg in itertools.pairwise(path)) == pytest.approx(
            time
        )


@pytest.mark.parametrize("seed", range(10))
def test_the_margin_is_kept(seed):
    random = np.random.default_rng(seed)
    zones = random_zones(random, whole=seed % 2)
    union = shapely.union_all(zones)
    places = random.uniform(-1, 13, (16, 2))
    ground = on_plane(places, zones, margin=0.4)
    near = np.flatnonzero(shapely.distance(union, shapely.points(places)) < 0.4)
    assert sorted(ground.obstructed()) == near.tolist()
    for time, path in timed_paths(ground):
        assert union.distance(shapely.LineString(path)) >= 0.4 - 1e-7
        assert length(path) == pytest.approx(time)


def test_a_margin_too_small_to_show_keeps_its_zone():
    zone = [(0.5, 0), (3 * 0.1, 6 * 0.1), (0, 0.1)]
    problem = cr.Problem.from_coordinates(
        [(0.6, 0.4)], [(0, 0.3)], battery=9, avoid=[zone], margin=1e-300
    )
    assert cr.solve(problem, iterations=1).cost == pytest.approx(2 * (0.18**0.5 + 0.13**0.5))


def test_whole_numbers_stay_exact():
    ground = on_plane([(0, 0), (12, 0)], [SQUARE])
    assert table(ground)[0, 1] == 14
    assert np.abs(ground.paths([0], [1])[0]).tolist() == [[0, 0], [4, 3], [8, 3], [12, 0]]


def test_a_place_just_beyond_the_margin_at_a_corner_is_reached():
    ground = on_plane([(8.93, 3.39), (0, 0)], [SQUARE], margin=1)
    assert not ground.obstructed()
    (path,) = ground.paths([0], [1])
    assert shapely.Polygon(SQUARE).distance(shapely.LineString(path)) >= 1 - 1e-9


@pytest.mark.parametrize("centre", [(47.4, 8.5), (-17, 179.9999), (89.999, 30), (0, 0)])
def test_on_the_earth_legs_are_those_of_a_local_plane(centre):
    local = pyproj.Proj(proj="aeqd", lat_0=centre[0], lon_0=centre[1], ellps="WGS84")

    def degrees(spots):
        return np.column_stack(local(*np.transpose(spots), inverse=True)[::-1])

    places, zone = np.array([(-900, 10), (1000, 0), (0, 700)]), np.array(SQUARE) * 100 - (600, 0)
    ground = on_earth(degrees(places), [degrees(zone)], margin="20m")
    assert table(ground) == pytest.approx(table(on_plane(places, [zone], margin=20)), rel=1e-6)
    for _, path in timed_paths(ground):
        line = shapely.LineString(np.column_stack(local(path[:, 1], path[:, 0])))
        assert shapely.Polygon(zone).distance(line) >= 20 - 1e-4


def test_wind_circles_and_shapely_polygons_on_the_earth():
    zones = [Zone(((47.0, 8.01),), radius=200), shapely.box(8.015, 46.999, 8.016, 47.002)]
    ground = on_earth([(47, 8), (47, 8.02)], zones, speed=10, wind="4m/s@270")
    (path,) = ground.paths([0], [1])
    geod = pyproj.Geod(ellps="WGS84")
    along = shapely.get_coordinates(shapely.LineString(path).segmentize(1e-5))
    gaps = geod.inv(along[:, 1], along[:, 0], *np.broadcast_arrays(8.01, 47.0, along[:, 0])[:2])[2]
    assert 205 - 1e-2 <= gaps.min() < 207
    assert not zones[1].intersects(shapely.LineString(path[:, ::-1]))
    assert table(ground)[1, 0] > 2 * table(ground)[0, 1]
    assert ground.lengths([0], [1])[0] == pytest.approx(geod.line_length(path[:, 1], path[:, 0]))
    assert_survives_saving(ground)


def test_legs_stay_inside_an_inclusion_zone():
    corner = Zone(((0, 0), (9, 0), (9, 5), (5, 5), (5, 9), (0, 9)), inclusion=True)
    ground = on_plane([(8, 8), (8, 4), (4, 8)], [corner])
    assert ground.obstructed() == {0: "at (8, 8) is outside inclusion zone 1"}
    assert ground.paths([1], [2])[0].tolist() == [[8, 4], [5, 5], [4, 8]]
    circle = Zone(((0, 0),), radius=10, inclusion=True)
    assert list(on_plane([(0, 8.9), (9.1, 0), (0, 0)], [circle], margin=1).obstructed()) == [1]


def test_a_hole_is_open_ground_of_its_own():
    ring = shapely.box(0, 0, 9, 9).difference(shapely.box(2, 2, 7, 7))
    ground = on_plane([(3, 3), (6, 3), (10, 3)], ring)
    assert table(ground)[0].tolist() == [0, 3, np.inf]
    assert_survives_saving(ground)


def test_obstructed_places_say_why():
    assert on_plane([(5, 0), (3.5, 0), (0, 0)], [SQUARE], margin=1).obstructed() == {
        0: "at (5, 0) is inside keep-out zone 1",
        1: "at (3.5, 0) is 0.5 from the edge of keep-out zone 1, within the margin of 1",
    }


def test_a_robot_that_drifted_into_the_margin_leaves_it():
    with pytest.warns(UserWarning, match="within the margin"):
        ground = on_plane([(0, 0), (12, 0)], [SQUARE], margin=1).extend([(3.5, 2)]).take([2, 0])
    assert ground.paths([0], [1])[0] == pytest.approx(np.array([[3.5, 2], [3, 2], [0, 0]]))
    assert_survives_saving(ground)


def test_the_default_margin_bars_no_place():
    with pytest.warns(UserWarning, match="within the margin"):
        ground = on_earth([(47, 8.00099), (47, 8.003)], shapely.box(8.001, 46.999, 8.002, 47.001))
    # 4 m out of the margin, 116 m north, 86 m east, and 136 m to the other place.
    assert table(ground) == pytest.approx(np.array([[0, 342], [342, 0]]), rel=0.02)


def test_zones_out_of_the_way_need_no_table():
    places = np.random.default_rng(0).uniform(47, 47.1, (20_000, 2))
    zones = [shapely.box(48, 48, 49, 49), shapely.box(-134, -48, -133, -47)]
    _, _, straight = pyproj.Geod(ellps="WGS84").inv(*places[0, ::-1], *places[1, ::-1])
    assert on_earth(places, zones).legs([0], [1])[0] == pytest.approx(straight)


@pytest.mark.parametrize(
    ("avoid", "options", "message"),
    [
        ([[(0, 0), (1, 1)]], {}, "at least three corners"),
        ([[(0, 0), (1, 1), (2, 2)]], {}, "has no area"),
        (SQUARE, {}, "must be rows of x, y"),
        ("zones.geojson", {}, "list of polygons"),
        (shapely.Point(0, 0), {}, "not a Point"),
        ([SQUARE], {"metric": "manhattan"}, "manhattan"),
        ([SQUARE] * 5001, {}, "limit of 20,000 corners"),
    ],
)
def test_bad_zones_are_refused(avoid, options, message):
    with pytest.raises(cr.InputError, match=message):
        table(on_plane([(0, 5), (12, 0)], avoid, **options))

import itertools
import math

import networkx as nx
import numpy as np
import pytest
import shapely
from ground_checks import assert_survives_saving, length, table, timed_paths

import chargeroute as cr


def ground_of(blocked, places, **options):
    return cr.Problem.from_grid(blocked, places[:-1], places[-1:], battery=99, **options).ground


def squares(cells, half):
    """Around the centres of the true cells of a map, and of those just outside it."""
    y, x = np.array(np.nonzero(np.pad(cells, 1, constant_values=True))) - 0.5
    return shapely.box(x - half, y - half, x + half, y + half)


def centres(cells):
    return np.argwhere(cells)[:, ::-1] + 0.5


def shortest_lengths(clear):
    """By brute force, with a line between any two centres that keeps a cell from blocked ones."""
    spots = centres(clear)
    lines = shapely.linestrings(list(itertools.product(spots, spots)))
    lengths = shapely.length(lines)
    hits = shapely.STRtree(squares(~clear, 1 - 1e-9)).query(lines, "intersects")[0]
    lengths[hits] = np.inf
    lengths = lengths.reshape(len(spots), -1)
    for via in range(len(spots)):
        lengths = np.minimum(lengths, lengths[:, [via]] + lengths[via])
    return lengths


@pytest.mark.parametrize("seed", range(24))
def test_legs_are_the_shortest_at_any_angle_and_keep_the_radius(seed):
    random = np.random.default_rng(seed)
    radius, density = [(0, 0.3), (0, 0.12), (0.5, 0.2), (0.8, 0.04), (1.5, 0.02), (1.7, 0.02)][
        seed % 6
    ]
    blocked = random.random((9 + int(2 * radius), 11 + int(2 * radius))) < density
    walls = shapely.union_all(squares(blocked, 0.5))
    gaps = shapely.distance(walls, shapely.points(centres(np.ones_like(blocked))))
    clear = (gaps.reshape(blocked.shape) >= radius) & ~blocked
    chosen = random.permutation(clear.sum())[:9]
    ground = ground_of(blocked, centres(clear)[chosen], robot_radius=radius)
    assert table(ground) == pytest.approx(shortest_lengths(clear)[np.ix_(chosen, chosen)])
    for time, path in timed_paths(ground):
        assert length(path) == pytest.approx(time)
        assert walls.distance(shapely.LineString(path)) >= max(radius, 0.5) - 1e-9


def test_a_cluttered_map_is_crossed_cell_by_cell():
    blocked = np.random.default_rng(0).random((900, 900)) < 0.2
    blocked[30, :31] = blocked[:31, 30] = True
    graph = nx.Graph()
    for x, y in itertools.product(range(30), repeat=2):
        for right, up in ((1, 0), (0, 1), (1, 1), (1, -1)):
            if y + up >= 0 and not blocked[np.ix_([y, y + up], [x, x + right])].any():
                graph.add_edge((x, y), (x + right, y + up), weight=math.hypot(right, up))
    cells = list(graph)[::130]
    ground = ground_of(blocked, np.array(cells) + 0.5)
    for cell, times in zip(cells, table(ground), strict=True):
        expected = nx.single_source_dijkstra_path_length(graph, cell)
        assert times == pytest.approx([expected.get(other, np.inf) for other in cells], rel=1e-5)
    walls = shapely.union_all(squares(blocked[:30, :30], 0.5))
    for time, path in timed_paths(ground):
        assert length(path) == pytest.approx(time, rel=1e-5)
        assert walls.distance(shapely.LineString(path)) >= 0.5 - 1e-9


def test_a_diagonal_wall_has_no_gaps():
    assert table(ground_of(np.eye(5), [(3.5, 0.5), (0.5, 3.5)]))[0, 1] == np.inf


@pytest.mark.parametrize(("radius", "time"), [("25cm", 4), ("26cm", np.inf)])
def test_a_door_admits_a_robot_that_fits_exactly(radius, time):
    blocked = np.zeros((30, 15))
    blocked[15, :5] = blocked[15, 10:] = 100
    places = [(-0.25, 3.55), (-0.25, 5.55)]
    options = {"resolution": 0.1, "origin": (-1, 3), "speed": 0.5}
    ground = ground_of(blocked, places, robot_radius=radius, **options)
    assert table(ground)[0, 1] == pytest.approx(time)
    assert_survives_saving(ground)


def test_a_place_by_a_wall_moves_out_on_its_own_side():
    blocked = np.zeros((9, 20))
    blocked[:, 10] = 1
    with pytest.warns(UserWarning, match=r"too near a wall.*\(1\): d0 by 1.4 m"):
        ground = ground_of(blocked, [(3.5, 4.5), (9.9, 4.5)], robot_radius=1.2)
    assert ground.positions.tolist() == [[3.5, 4.5], [8.5, 4.5]]
    assert table(ground.extend([(3.5, 2.5)]))[0].tolist() == [0, 5, 2]


def test_places_that_the_robot_cannot_stand_on_say_why():
    blocked = np.zeros((9, 20))
    blocked[:, 2] = -1
    ground = ground_of(blocked, [(2.5, 4), (20, 4), (1, 4), (9, 4)], robot_radius=2)
    assert ground.obstructed() == {
        0: "at (2.5, 4) is on an occupied or unknown cell of the map",
        1: "at (20, 4) is off the map, which spans x 0 to 20 and y 0 to 9",
        2: "at (1, 4) has no room for a robot of radius 2 m",
    }
    assert np.isinf(table(ground)[3, :3]).all()


@pytest.mark.parametrize(
    ("blocked", "options", "message"),
    [
        ([0, 1], {}, "rows of cells"),
        ([["wall"]], {}, "must be numbers"),
        ([[0]], {"resolution": 0}, "above zero"),
        ([[0]], {"origin": (0, 0, 1)}, "origin must be rows of x, y"),
        (np.broadcast_to(False, (10_001, 10_000)), {}, "limit of 100,000,000 cells"),
    ],
)
def test_bad_grids_are_refused(blocked, options, message):
    with pytest.raises(cr.InputError, match=message):
        ground_of(blocked, [(0, 0), (0, 0)], **options)

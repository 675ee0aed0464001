"""Forests, tours, covers and groups, against networkx and brute force."""

import math
from collections import Counter
from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from paper_reference import (
    clustered,
    energy,
    fewest_segments,
    hop_counts,
    manhattan,
    scattered,
    times,
    trips_by_tasks,
)

import chargeroute as cr
from chargeroute import _core, paper
from chargeroute.solving.paper.walk import christofides


def island(problem):
    return _core.Island.serving(problem.instance, 1)


def folded(problem):
    count = len(problem.tasks)
    return times(problem)[:count, :count] + (problem.service[:, None] + problem.service) / 2


def lightest_tree(weights):
    """Prim's algorithm, for sizes at which networkx is slow."""
    offers, total = weights[0].copy(), 0.0
    waiting = np.arange(1, len(weights))
    while len(waiting):
        nearest = waiting[offers[waiting].argmin()]
        total += offers[nearest]
        waiting, offers = waiting[waiting != nearest], np.minimum(offers, weights[nearest])
    return total


def assert_covers(problem, cover):
    assert Counter(task for segment in cover for task in segment[1:-1]) == Counter(problem.tasks)
    for segment in cover:
        assert {segment[0], segment[-1]} <= set(problem.depots)
        assert energy(problem, segment) <= problem.battery + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_each_forest_is_minimal_and_its_tours_at_most_twice_as_long(seed):
    problem = scattered(seed, tasks=25)
    weights, tasks = folded(problem), range(25)
    graph = nx.Graph((a, b, {"weight": weights[a, b]}) for a, b in combinations(tasks, 2))
    lengths = sorted(data["weight"] for *_, data in nx.minimum_spanning_edges(graph))
    assert [length for *_, length in island(problem).spanning_tree(tasks)] == lengths
    for count in range(1, 26):
        tours = island(problem).tree_tours(tasks, count)
        assert len(tours) == count
        assert sorted(task for tour in tours for task in tour) == list(tasks)
        trees = [lightest_tree(weights[np.ix_(tour, tour)]) for tour in tours]
        assert sum(trees) == sum(lengths[: 25 - count])
        for tour, tree in zip(tours, trees, strict=True):
            assert len(tour) == 1 or weights[tour, np.roll(tour, 1)].sum() <= 2 * tree


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "maximum", "att", "geodesic"])
@pytest.mark.parametrize(("side", "service"), [(1, 0), (6, 2), (80, 0), (80, 9)])
def test_the_spatial_search_finds_the_lightest_tree(metric, side, service):
    rng = np.random.default_rng(side + service)
    points = rng.integers(side, size=(450, 2 + (metric == "euclidean"))) * rng.choice([1, 0.1])
    options = {"speed": 900, "battery": "9999h"} if metric == "geodesic" else {"battery": 9999}
    problem = cr.Problem.from_coordinates(
        points,
        points[:1],
        metric=metric,
        rounding="nearest" if service and metric != "geodesic" else "none",
        service=rng.integers(service + 1, size=450),
        **options,
    )
    edges = island(problem).spanning_tree(range(450))
    assert nx.is_tree(nx.Graph(edge[:2] for edge in edges))
    assert len(edges) == 449
    assert sum(edge[2] for edge in edges) == pytest.approx(lightest_tree(folded(problem)))


def test_splitting_keeps_to_the_bound_and_to_the_battery():
    problem = manhattan([(x, 1) for x in (0, 2, 4, 5, 5, 9)], [(0, 0), (9, 0)], battery=12)
    assert island(problem).split(range(6), 3) == [[6, 0, 1, 6], [6, 2, 3, 4, 7], [7, 5, 7]]
    assert [len(segment) - 2 for segment in island(problem).split(range(6), 0)] == [1, 1, 1, 2, 1]
    assert island(problem).split([2, 0, 3], math.inf) == [[6, 2, 0, 6], [7, 3, 7]]


@pytest.mark.parametrize("seed", range(30))
def test_classes_follow_equation_1(seed):
    problem = scattered(seed, tasks=20).replace(service=0)
    reach = dict(zip(problem.tasks, times(problem)[:20, 20:].min(axis=1), strict=True))
    half = problem.battery / 2
    slack = half - max(reach.values()) + 1
    classes = paper.classes(problem)
    assert len(classes) == max(math.ceil(math.log2(half / slack)), 0) + 1
    assert sorted(task for tasks in classes for task in tasks) == sorted(problem.tasks)
    for j, tasks in enumerate(classes):
        for task in tasks:
            assert j == len(classes) - 1 or reach[task] > half - 2**j * slack
            assert j == 0 or reach[task] <= half - 2 ** (j - 1) * slack


def test_the_last_class_takes_a_task_on_a_depot():
    problem = manhattan([(8, 0), (0, 0)], [(0, 0)], battery=16)
    assert paper.classes(problem) == [("0",), (), (), ("1",)]
    assert paper.classes(problem.replace(tasks=["1"])) == [("1",)]


def test_a_path_bound_of_zero_still_joins_tasks_in_one_spot():
    problem = manhattan([(8, 0), (8, 0), (7, 1)], [(0, 0)], battery=16)
    assert sorted(map(len, paper.segment_cover(problem))) == [3, 4]


def test_classes_in_tenths_are_those_of_whole_numbers():
    for seed in range(10):
        whole = scattered(seed, tasks=20).replace(service=0)
        tenths = cr.Problem.from_matrix(
            times(whole) / 10, whole.depots, ids=whole.ids, battery=whole.battery / 10
        )
        assert paper.classes(tenths) == paper.classes(whole)


@pytest.mark.parametrize("seed", range(40))
def test_remark_3_4(seed):
    problem = scattered(seed)
    fewest, cover = fewest_segments(problem), paper.segment_cover(problem)
    assert_covers(problem, cover)

    greedy, sets, left = (
        paper.segment_cover(problem, by="orienteering"),
        trips_by_tasks(problem),
        63,
    )
    assert_covers(problem, greedy)
    assert len(greedy) <= (1 + math.log(6)) * fewest
    for segment in greedy:
        assert len(segment) - 2 == max(tasks.bit_count() for tasks in sets if tasks & ~left == 0)
        left -= sum(1 << int(task) for task in segment[1:-1])


@pytest.mark.parametrize("seed", range(5))
def test_lemma_3_3_where_few_segments_serve_many_tasks(seed):
    """Three segments along the axes serve everything, so no class may take more than eighteen."""
    rng = np.random.default_rng(seed)
    ways = [(1, 0), (-1, 0), (0, 1)]
    tasks = [np.multiply(way, step) for way in ways for step in rng.integers(501, size=150)]
    problem = manhattan(tasks, [(0, 0)], battery=1000)
    for cover in (paper.segment_cover(problem), paper.algorithm2(problem).cover.segments):
        assert_covers(problem, cover)
        counts = [sum(one[1] in tasks for one in cover) for tasks in paper.classes(problem)]
        assert sum(counts) == len(cover)
        assert max(counts) <= 6 * 3
    greedy = paper.segment_cover(problem, by="orienteering")
    assert_covers(problem, greedy)
    assert len(greedy) <= (1 + math.log(450)) * 3


def hops_apart(hops, these, those):
    ends = [
        {end for segment in side for end in (segment[0], segment[-1])} for side in (these, those)
    ]
    return min(hops[a][b] for a in ends[0] for b in ends[1])


@pytest.mark.parametrize("seed", range(30))
def test_groups_follow_definition_3_5(seed):
    problem = scattered(seed, tasks=5, depots=40).replace(start=None)
    hops, groups = hop_counts(problem), paper.groups(problem)
    graph = nx.empty_graph([segment for group in groups for segment in group])
    assert set(paper.segment_cover(problem)) <= set(graph)
    graph.add_edges_from(
        (a, b) for a, b in combinations(graph, 2) if hops_apart(hops, [a], [b]) <= 2
    )
    assert set(map(frozenset, groups)) == set(map(frozenset, nx.connected_components(graph)))


@pytest.mark.parametrize("seed", range(10))
def test_both_tours_of_groups_keep_their_factor(seed):
    problem = clustered(seed, 4 + seed % 4, tasks_each=2)
    hops, named = hop_counts(problem), paper.groups(problem)
    groups = island(problem).groups(island(problem).cover_by_classes())
    graph = nx.Graph(
        (a, b, {"weight": hops_apart(hops, named[a], named[b])})
        for a, b in combinations(range(len(named)), 2)
    )
    closure = nx.floyd_warshall_numpy(graph, range(len(named)))
    assert len(groups) >= 4
    assert groups.hops() == closure.tolist()

    def length(order):
        return sum(closure[leg] for leg in pairwise([*order, order[0]]))

    shortest = min(length((0, *rest)) for rest in permutations(range(1, len(named))))
    assert length(christofides(groups.hops())) <= 1.5 * shortest
    assert length(groups.tour()) <= 2 * shortest


def test_hops_between_groups_are_no_metric_until_closed():
    """The middle group is six hops wide, and three from each of the others."""
    tasks = [(10 * step, 1) for step in (0, 3, 5, 7, 9, 12)]
    problem = manhattan(tasks, [(10 * step, 0) for step in range(13)], battery=10)
    groups = island(problem).groups(island(problem).cover_by_classes())
    assert sorted(map(max, groups.hops())) == [3, 6, 6]
    assert len(cr.solve(problem, method="approx").trips) == 6 + 2 * 12


def test_groups_of_given_segments():
    problem = manhattan([(0, 1), (30, 1)], [(10 * step, 0) for step in range(4)], battery=10)
    ends = [("d0", "0", "d0"), ("d3", "1", "d3")]
    assert paper.groups(problem, ends) == [ends[:1], ends[1:]]
    assert paper.groups(problem.replace(start="d1"), ends) == [[*ends, ("d1",)]]
    for segments, fault in [([["d0", "x", "d0"]], "unknown ids: x"), ([["0"]], "end on depots")]:
        with pytest.raises(cr.InputError, match=fault):
            paper.groups(problem, segments)
    with pytest.raises(cr.InputError, match="by must be"):
        paper.segment_cover(problem, by="magic")
    with pytest.raises(cr.Infeasible):
        paper.classes(problem.replace(battery=9))

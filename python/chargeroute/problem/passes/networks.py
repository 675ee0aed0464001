"""Lines that meet: split at their junctions, with each stretch that they share kept once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np
import shapely

from ...base import limits
from ...base.arrays import Floats, Places


def split_network(
    lines: Sequence[Floats], terms: Sequence[Hashable], oneway: Sequence[bool], hair: float
) -> tuple[list[list[Places]], Floats]:
    """Each line's stretches between junctions, as rows of the spots that come second.

    The spots are the lines' vertices, in order, and then their crossings. Vertices within `hair`
    are one. A stretch is left to an earlier line that has it too, if their `terms` are equal.
    """
    vertices = np.concatenate(lines)
    owner = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    tails = np.flatnonzero(owner[:-1] == owner[1:])
    tree = shapely.STRtree(shapely.linestrings(np.stack([vertices[tails], vertices[tails + 1]], 1)))
    spots = np.concatenate([vertices, _crossings(tree, vertices[tails], vertices[tails + 1])])
    node = _merged(spots, hair)
    on_segment = _nodes_on_segments(tree, spots, tails, node, hair)
    walks: list[list[int]] = [[] for _ in lines]
    for segment, tail in enumerate(tails.tolist()):
        walk = walks[owner[tail]]
        for one in (int(node[tail]), *on_segment.get(segment, ()), int(node[tail + 1])):
            if not walk or walk[-1] != one:
                walk.append(one)

    seen: set[Hashable] = set()
    kept: list[list[tuple[int, int]]] = [[] for _ in lines]
    # A one-way line serves a line of either direction on the same stretch, so those come first.
    for number in sorted(range(len(lines)), key=lambda number: not oneway[number]):
        for a, b in pairwise(walks[number]):
            forth, back = (terms[number], a, b), (terms[number], b, a)
            if forth not in seen and (oneway[number] or back not in seen):
                seen.add(forth)
                kept[number].append((a, b))
    degree = Counter(one for steps in kept for step in steps for one in step)
    return [_stretches(steps, degree) for steps in kept], spots


def _crossings(tree: shapely.STRtree, tails: Floats, heads: Floats) -> Floats:
    found = [np.empty((0, 2))]
    for first, second in _pairs(tree, tree.geometries, "crosses"):
        first, second = first[first < second], second[first < second]
        along, other = heads[first] - tails[first], heads[second] - tails[second]
        with np.errstate(all="ignore"):
            shares = _cross(tails[second] - tails[first], other) / _cross(along, other)
        found.append((tails[first] + shares[:, None] * along)[(shares > 0) & (shares < 1)])
    return np.concatenate(found)


def _cross(first: Floats, second: Floats) -> Floats:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def _pairs(
    tree: shapely.STRtree, geometries: np.ndarray, predicate: str, distance: float | None = None
) -> list[tuple[Places, Places]]:
    """Asked in batches, so that a scribble is refused before it fills the memory."""
    found, count = [], 0
    for start in range(0, len(geometries), 200):
        asked, hit = tree.query(geometries[start : start + 200], predicate, distance)
        found.append((asked + start, hit))
        count += len(hit)
        limits.LINE_MEETINGS.enforce(count - 2 * (start + 200))
    return found


def _merged(spots: Floats, hair: float) -> Places:
    """For each spot, the first that is on it."""
    _, firsts, same = np.unique(spots, axis=0, return_index=True, return_inverse=True)
    points, node = shapely.points(spots[firsts]), firsts.copy()
    for asked, hit in _pairs(shapely.STRtree(points), points, "dwithin", hair):
        np.minimum.at(node, asked, firsts[hit])
    return np.asarray(node[same.ravel()], np.int64)


def _nodes_on_segments(
    tree: shapely.STRtree, spots: Floats, tails: Places, node: Places, hair: float
) -> dict[int, list[int]]:
    """The nodes between each segment's ends, in order."""
    nodes = np.unique(node)
    pairs = _pairs(tree, shapely.points(spots[nodes]), "dwithin", hair)
    at, segments = map(np.concatenate, zip(*pairs, strict=True))
    at, tail = nodes[at], tails[segments]
    along = spots[tail + 1] - spots[tail]
    reach = ((spots[at] - spots[tail]) * along).sum(axis=1)
    inner = (at != node[tail]) & (at != node[tail + 1]) & (reach > 0)
    inner &= reach < (along * along).sum(axis=1)
    found: dict[int, list[int]] = {}
    for index in np.flatnonzero(inner)[np.argsort(reach[inner], kind="stable")].tolist():
        found.setdefault(int(segments[index]), []).append(int(at[index]))
    return found


def _stretches(steps: list[tuple[int, int]], degree: Counter[int]) -> list[Places]:
    stretches: list[list[int]] = []
    for a, b in steps:
        if stretches and stretches[-1][-1] == a and degree[a] == 2:
            stretches[-1].append(b)
        else:
            stretches.append([a, b])
    return [np.array(stretch) for stretch in stretches]

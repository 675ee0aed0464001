"""A ground as it has become: in another wind, or with lanes and zones that are blocked."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from .base import Ground
from .graph import OnGraph
from .grid import Grid, OnGrid
from .matrix import Matrix
from .network import EDGE_AMOUNTS, Graph
from .points import Points
from .zone import Zone

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The nodes that `lanes.entered` puts where robots were.
_IN_A_LANE = re.compile(r"start(-\d+)?")


def in_wind(ground: Ground, wind: tuple[float, float]) -> Ground:
    if isinstance(points := getattr(ground, "points", None), Points):  # Among keep-out zones.
        return ground._with(points=in_wind(points, wind), wind=wind)
    if not isinstance(ground, Points):
        raise InputError("wind needs open ground: it cannot be used with a map or a matrix")
    same: dict[str, Any] = {name: getattr(ground, name) for name in ("metric", "rounding", "speed")}
    return Points(ground.positions, wind=wind, **same)


def without_lane(ground: Ground, ends: tuple[str, str], place_of: Mapping[str, int]) -> Ground:
    """Closed both ways. `ends` are a graph's nodes, or ids of places."""
    if not isinstance(ground, OnGraph | Matrix):
        raise InputError(f"block {','.join(ends)}: only a graph or a matrix has lanes; give a zone")
    known = place_of
    if isinstance(ground, OnGraph):
        nodes = {name: int(ground.nodes[place_of[name]]) for name in ends if name in place_of}
        known = {**nodes, **ground.graph.number_of}
    if unknown := [name for name in ends if name not in known]:
        raise InputError(f"block: {unknown[0]!r} is no node or place of this plan")
    one, other = (known[name] for name in ends)
    if one == other:
        raise InputError(f"block {','.join(ends)}: a lane has two different ends")
    if isinstance(ground, Matrix):
        times = ground.times.copy()
        times[[one, other], [other, one]] = np.inf
        return ground._with(times=times)
    if not (is_closed := _between(ground.graph, one, other)).any():
        raise InputError(f"block: no lane joins {ends[0]} and {ends[1]}; name its two ends")
    return ground._with(graph=_without_edges(ground.graph, is_closed))


def _between(graph: Graph, one: int, other: int) -> NDArray[np.bool_]:
    """The edges that join two nodes, with those into which an earlier start cut such an edge."""
    cuts = {node for node, name in enumerate(graph.ids) if _IN_A_LANE.fullmatch(name)}

    def cuts_from(end: int) -> set[int]:
        found = {end}
        while more := cuts.intersection(_touching(graph, found)) - found:
            found |= more
        return found

    nodes = {one, other} | (cuts_from(one) & cuts_from(other))
    return np.asarray(np.isin(graph.edges, list(nodes)).all(axis=1))


def _touching(graph: Graph, nodes: set[int]) -> list[int]:
    return list(graph.edges[np.isin(graph.edges, list(nodes)).any(axis=1)].ravel().tolist())


def _without_edges(graph: Graph, is_closed: NDArray[np.bool_]) -> Graph:
    kept = ~is_closed
    held = {name: getattr(graph, name) for name in ("edges", "bend_counts", *EDGE_AMOUNTS)}
    return graph._with(
        bends=graph.bends[np.repeat(kept, graph.bend_counts)],
        **{name: values[kept] for name, values in held.items() if values is not None},
    )


def zones_in(given: Sequence[Any], ground: Ground) -> tuple[Zone, ...]:
    """`given` lists zones in any form that `avoid` takes."""
    from .keep_out import KeepOut, around

    if ground.positions is None or isinstance(ground, Matrix):
        raise InputError("a zone cannot be blocked where travel times are given: name lanes")
    metric = "geodesic" if ground.geographic else "euclidean"
    fenced = around(Points(ground.positions[:1, :2], metric=metric), given, margin=0.0)
    return fenced.zones if isinstance(fenced, KeepOut) else ()


def with_zones(ground: Ground, zones: Sequence[Zone]) -> Ground:
    from .keep_out import DEFAULT_MARGIN, KeepOut, around

    if isinstance(ground, Points):
        return around(ground, zones)
    if isinstance(ground, KeepOut):
        wider = KeepOut(ground.points, (*ground.zones, *zones), ground.margin, ground.excused)
        is_default = ground.geographic and ground.margin == DEFAULT_MARGIN
        return wider.excusing(range(len(wider))) if is_default else wider
    if isinstance(ground, OnGrid):
        return ground._with(grid=_walled(ground.grid, zones))
    assert isinstance(ground, OnGraph)
    return ground._with(graph=_without_edges(ground.graph, _crossing(ground.graph, zones)))


def _drawn(
    zones: Sequence[Zone], positions: Floats, *, geographic: bool
) -> tuple[Any, Any, Floats]:
    """Shapely, the zones as one shape, and the positions on the same chart."""
    from .obstacles import Obstacles, shapely

    obstacles = Obstacles(zones, 0.0, positions, geographic=geographic)
    return shapely, obstacles.grown, obstacles.spots


def _crossing(graph: Graph, zones: Sequence[Zone]) -> NDArray[np.bool_]:
    rows = graph.lines()
    shapely, shape, spots = _drawn(zones, rows[~np.isnan(rows[:, 0])], geographic=graph.geographic)
    owners = np.repeat(np.arange(len(graph.edges)), graph.bend_counts + 2)
    shapely.prepare(shape)
    return np.asarray(shapely.intersects(shape, shapely.linestrings(spots, indices=owners)))


def _walled(grid: Grid, zones: Sequence[Zone]) -> Grid:
    """Every cell that a zone may touch is blocked."""
    left, right, bottom, top = grid.extent
    shapely, shape, spots = _drawn(
        zones, np.array([(left, bottom), (right, top)]), geographic=False
    )
    shape = shape.buffer(0.499 * grid.resolution, join_style="mitre")
    xs, ys = (
        origin + (np.arange(count) + 0.5) * grid.resolution
        for origin, count in zip(spots[0], grid.blocked.shape[::-1], strict=True)
    )
    west, south, east, north = shape.bounds
    columns = np.flatnonzero((west <= xs) & (xs <= east))
    rows = np.flatnonzero((south <= ys) & (ys <= north))
    blocked = grid.blocked.copy()
    blocked[np.ix_(rows, columns)] |= shapely.intersects_xy(shape, xs[columns], ys[rows, None])
    return grid._with(blocked=blocked)

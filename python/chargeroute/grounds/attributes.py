"""A graph from nodes and edges with attributes, as networkx and GraphML have them."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError, import_optional, warn, warn_about
from .network import Graph

Attributes = Mapping[str, Any]
Edge = tuple[Hashable, Hashable, Attributes]

_LONGITUDE_AND_LATITUDE = re.compile(r"epsg:+4326\b|proj=(longlat|latlong)|crs84|^wgs ?84$", re.I)
_LINE = re.compile(r"\s*LINESTRING\s*(?:Z\s*)?\((.*)\)\s*", re.I | re.S)


def graph_of(
    nodes: Mapping[Hashable, Attributes],
    edges: Sequence[Edge],
    *,
    directed: bool,
    crs: object = None,
    weight: str | None = None,
    to_degrees: bool = False,
) -> Graph:
    """`to_degrees` turns projected positions into latitude and longitude."""
    number_of = dict(zip(nodes, range(len(nodes)), strict=True))
    pairs = [(number_of[tail], number_of[head]) for tail, head, _ in edges]
    positions, geographic = _positions(nodes)
    geometry: dict[str, Any] = {}
    if positions is not None:
        bends, counts = _bends(edges, pairs, positions)
        xy = np.concatenate([positions, bends])
        if crs is not None and not geographic:
            xy, geographic = _in_system(xy, str(crs), to_degrees)
        rows = xy[:, ::-1] if geographic else xy
        geometry = {
            "positions": rows[: len(nodes)],
            "bends": rows[len(nodes) :],
            "bend_counts": counts,
            "geographic": geographic,
        }
    amounts = _amounts(edges, weight, has_positions=positions is not None)
    return Graph(list(map(str, nodes)), pairs, directed=directed, **geometry, **amounts)


def _amounts(edges: Sequence[Edge], weight: str | None, *, has_positions: bool) -> dict[str, Any]:
    def has(name: str) -> bool:
        return any(name in attributes for _, _, attributes in edges)

    chosen = weight or next(filter(has, ("weight", "length", "travel_time")), None)
    if chosen is None and has_positions:
        return {}
    if chosen is None:
        if edges:
            warn("the graph has no weight, length, travel_time or positions: each edge counts 1")
        return {"weights": np.ones(len(edges)), "are_lengths": False}
    is_timed = chosen == "travel_time" or (not weight and chosen == "length" and has("travel_time"))
    return {
        "weights": _numbers(edges, chosen),
        "are_lengths": chosen == "length",
        "seconds": _numbers(edges, "travel_time") if is_timed else None,
    }


def _numbers(edges: Sequence[Edge], name: str) -> list[float]:
    numbers = []
    for tail, head, attributes in edges:
        try:
            numbers.append(float(attributes[name]))
        except KeyError:
            others = ", ".join(map(str, attributes)) or "no attributes"
            raise InputError(
                f"the edge from {tail} to {head} has no {name!r}; it has {others}"
            ) from None
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"the edge from {tail} to {head} has the {name} {attributes[name]!r:.60}, "
                "which is not a number"
            ) from None
    return numbers


def _positions(nodes: Mapping[Hashable, Attributes]) -> tuple[Floats | None, bool]:
    """Rows of x, y or of longitude, latitude, and whether their names say the latter."""
    for names in (("x", "y"), ("pos",), ("lon", "lat"), ("longitude", "latitude")):
        lacking = [node for node, has in nodes.items() if names[0] not in has]
        if len(lacking) == len(nodes):
            continue
        if lacking:
            warn_about("the graph's positions are not used, as some nodes have none", lacking)
            break
        rows = [_position(node, attributes, names) for node, attributes in nodes.items()]
        return np.array(rows), names[0].startswith("lon")
    return None, False


def _position(node: Hashable, attributes: Attributes, names: Sequence[str]) -> tuple[float, float]:
    given: Any = attributes["pos"] if len(names) == 1 else [attributes.get(name) for name in names]
    try:
        x, y = map(float, given.strip("()[]!").split(",") if isinstance(given, str) else given)
    except (TypeError, ValueError, OverflowError):
        x = y = math.nan
    if not math.isfinite(x + y):
        raise InputError(f"node {node} has the position {given!r:.60}, which is not two numbers")
    return x, y


def _bends(
    edges: Sequence[Edge], pairs: Sequence[tuple[int, int]], positions: Floats
) -> tuple[Floats, list[int]]:
    bends: list[Sequence[float]] = []
    counts = []
    for (tail, head, attributes), pair in zip(edges, pairs, strict=True):
        line = []
        if (geometry := attributes.get("geometry")) is not None:
            try:
                line = _line(geometry)
            except (AttributeError, IndexError, NotImplementedError, TypeError, ValueError):
                cause = "has a geometry that is not a line"
                raise InputError(f"the edge from {tail} to {head} {cause}") from None
            # Where edges go both ways, a line may begin at either end.
            start = positions[pair[0]].tolist()
            if line and math.dist(line[-1], start) < math.dist(line[0], start):
                line.reverse()
        bends += line[1:-1]
        counts.append(len(line[1:-1]))
    return np.array(bends, dtype=np.float64).reshape(-1, 2), counts


def _line(geometry: Any) -> list[tuple[float, float]]:
    """From a shapely line, or its well-known text."""
    if isinstance(geometry, str) and (text := _LINE.fullmatch(geometry)):
        return [(float(at[0]), float(at[1])) for at in map(str.split, text[1].split(","))]
    return [(at[0], at[1]) for at in geometry.coords]


def _in_system(xy: Floats, crs: str, to_degrees: bool) -> tuple[Floats, bool]:
    """The positions, and whether they are now longitude and latitude."""
    if _LONGITUDE_AND_LATITUDE.search(crs):
        return xy, True
    pyproj = import_optional("pyproj", "geo", "a graph with a coordinate system")
    try:
        system = pyproj.CRS(crs)
        if not (to_degrees or system.is_geographic):
            return xy, False
        transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"the graph's crs {crs!r:.60} is no known coordinate system") from None
    return np.column_stack(transformer.transform(*xy.T.tolist())), True

"""A Nav2 route graph: GeoJSON whose points are nodes and whose lines are one-way edges."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...base.arrays import LARGEST_NUMBER
from ...base.errors import first_few
from ...base.input.file import File, quoted
from ...grounds.network import Graph
from .values import listed, mapping, position, speed_limit


def is_route_graph(document: dict[Any, Any]) -> bool:
    features = document.get("features")
    return isinstance(features, list) and any(
        isinstance(feature, dict)
        and isinstance(properties := feature.get("properties"), dict)
        and "startid" in properties
        and "endid" in properties
        for feature in features
    )


def read(file: File, document: dict[Any, Any]) -> Graph:
    """Coordinates are metres on the map, whatever `crs` claims; edges run straight, as in Nav2."""
    nodes: dict[str, list[float]] = {}
    edges: dict[str, dict[Any, Any]] = {}
    frames, others = set(), []
    for number, feature in enumerate(listed(file, document["features"], "features"), 1):
        where = f"feature {number}"
        properties, geometry = (
            mapping(file, mapping(file, feature, where).get(key), where)
            for key in ("properties", "geometry")
        )
        if geometry.get("type") == "Point":
            name = _id(file, properties, "id", where)
            if name in nodes:
                raise file.error(f"the node id {name} is repeated", where)
            nodes[name] = position(file, geometry.get("coordinates"), where)
            frames.add(str(properties.get("frame") or "map"))
        elif "startid" in properties or "endid" in properties:
            edges[where] = properties
        else:
            others.append(where)
    if len(frames) > 1:
        raise file.error(f"has nodes in several frames ({first_few(sorted(frames))}); use one")
    file.warn("features that are neither nodes nor edges are left out", others)
    file.warn(
        "the cost of edges is ignored, as it is no time; their length counts",
        [where for where, edge in edges.items() if edge.get("cost")],
    )

    number_of = dict(zip(nodes, range(len(nodes)), strict=True))
    pairs, speed_limits = [], []
    for where, edge in edges.items():
        for key in ("startid", "endid"):
            if (name := _id(file, edge, key, where)) not in nodes:
                raise file.error(f"{key} {name} is no node's id", where)
            pairs.append(number_of[name])
        metadata = mapping(file, edge.get("metadata"), where)
        for key in ("abs_speed_limit", "speed_limit"):
            speed_limits.append(speed_limit(file, metadata.get(key), where))
    top_speeds, percentages = np.reshape(speed_limits, (-1, 2)).T
    return Graph(
        list(nodes),
        pairs,
        positions=list(nodes.values()),
        top_speeds=top_speeds if (top_speeds < LARGEST_NUMBER).any() else None,
        speed_shares=np.minimum(percentages / 100, 1) if (percentages < 100).any() else None,
    )


def _id(file: File, properties: dict[Any, Any], key: str, where: str) -> str:
    value = properties.get(key)
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if not isinstance(value, int | str):
        raise file.error(f"its {key} is {quoted(value)}, not a whole number", where)
    return str(value).strip()

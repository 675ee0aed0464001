"""GeoJSON, with the projected positions that its first version allowed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from ...base import limits
from ...base.input.file import File, quoted
from ..numbers import plain_number
from ..places import Hints
from .shapes import Drawing, Shape, Vertex

_GEOMETRIES = ("Point", "LineString", "Polygon")
_TYPES = (
    *("FeatureCollection", "Feature", "GeometryCollection"),
    *(prefix + name for name in _GEOMETRIES for prefix in ("", "Multi")),
)
_LONGITUDE_LATITUDE = re.compile(r"(CRS:?84|\b4326|\b4979)$", re.IGNORECASE)
_EPSG = re.compile(r"EPSG(?::|:[\d.]*:|/0/)(\d{4,6})$", re.IGNORECASE)


def is_geojson(document: Any) -> bool:
    first = document[0] if isinstance(document, list) and document else document
    return isinstance(first, dict) and first.get("type") in _TYPES


def read_geojson(file: File, hints: Hints) -> Drawing:
    document = file.json
    drawing = Drawing(file, latlon=not hints.planar)
    features = document if isinstance(document, list) else [document]
    if features[0]["type"] == "FeatureCollection" and features is not document:
        features = _list(file, document.get("features"), "`features`")
        flags = document.get("properties")
        if (flags if isinstance(flags, dict) else document).get("exceededTransferLimit"):
            file.warn("the server says that it left features out; download the whole layer")
    limits.POINTS.enforce(len(features), file.name)
    for number, feature in enumerate(features, 1):
        where = f"feature {number}"
        if not isinstance(feature, dict):
            raise file.error(f"{quoted(feature)} is not a feature", where)
        own = feature.get("properties")
        properties = own if isinstance(own, dict) else {}
        if "id" in feature and properties.get("id") is None:
            properties = {**properties, "id": feature["id"]}
        is_bare = feature.get("type") in _TYPES and feature["type"] != "Feature"
        shapes = list(
            _shapes(file, feature if is_bare else feature.get("geometry"), where, properties)
        )
        drawing.shapes += shapes
        if not shapes:
            drawing.empty.append(where)
    if not hints.planar:
        drawing.crs = _stated_crs(file, document) or _hinted_crs(drawing, hints)
    return drawing


def _stated_crs(file: File, document: Any) -> str | None:
    crs = document.get("crs") if isinstance(document, dict) else None
    if not crs:
        return None
    stated = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(stated, dict):
        crs = stated.get("name") or f"EPSG:{stated.get('code')}"
    if _LONGITUDE_LATITUDE.search(str(crs)):
        return None
    if code := _EPSG.search(str(crs)[:200]):
        return f"EPSG:{code[1]}"
    raise file.error(f"its crs {quoted(crs)} is no EPSG code; remove it and give --crs")


def _hinted_crs(drawing: Drawing, hints: Hints) -> str | None:
    """Only for positions that cannot be degrees."""
    vertices = (vertex for shape in drawing.shapes for vertex in shape.rings[0])
    if hints.crs and any(abs(x) > 360 or abs(y) > 360 for x, y, _ in vertices):
        hints.used.add("crs")
        return hints.crs
    return None


def _shapes(
    file: File, geometry: Any, where: str, properties: Mapping[str, Any]
) -> Iterator[Shape]:
    if not geometry:
        return
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind == "GeometryCollection":
        for member in _list(file, geometry.get("geometries"), where):
            yield from _shapes(file, member, where, properties)
        return
    if not isinstance(kind, str) or kind.removeprefix("Multi") not in _GEOMETRIES:
        raise file.error(f"{quoted(kind or geometry)} is not a type of geometry", where)
    content = _list(file, geometry.get("coordinates") or [], where)
    limits.POINTS.enforce(len(content), file.name)
    for part in content if kind.startswith("Multi") else [content]:
        if not any(item is not None for item in _list(file, part, where)):
            continue
        if kind.endswith("Point"):
            yield Shape("point", where, properties, [[_vertex(file, part, where)]])
        elif kind.endswith("LineString"):
            yield Shape("line", where, properties, [_ring(file, part, where)])
        else:
            yield Shape("polygon", where, properties, [_ring(file, ring, where) for ring in part])


def _list(file: File, value: Any, where: str) -> list[Any]:
    if not isinstance(value, list):
        raise file.error(f"expected a list, not {quoted(value)}", where)
    return value


def _ring(file: File, ring: Any, where: str) -> list[Vertex]:
    limits.POINTS.enforce(len(_list(file, ring, where)), file.name)
    return [_vertex(file, position, where) for position in ring]


def _vertex(file: File, position: Any, where: str) -> Vertex:
    if not isinstance(position, list) or len(position) < 2:
        raise file.error(f"{quoted(position)} is not a longitude and a latitude", where)
    x, y, z = (*position, None)[:3]
    height = math.nan if z is None else plain_number(file, z, where)
    return plain_number(file, x, where), plain_number(file, y, where), height

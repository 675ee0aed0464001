"""The lines and areas of a problem, as they were given."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...base import labels
from ...base.arrays import Floats, array_from_json, array_to_json
from ...base.errors import InputError, import_optional
from ...base.ids import as_ids
from ...grounds.points import as_positions

_SRID = r"(?i)\s*SRID=\d+;"
_WKT = r"(?i)\s*(SRID=|(MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)"


class Shape(NamedTuple):
    """One feature. Positions are rows of x and y, or of latitude and longitude."""

    lines: tuple[Floats, ...] = ()
    #: For each polygon its rings, the outer one first.
    areas: tuple[tuple[Floats, ...], ...] = ()

    def outlines(self) -> list[Floats]:
        return [*self.lines, *(ring for rings in self.areas for ring in rings)]

    def to_json(self) -> dict[str, Any]:
        return {
            "lines": list(map(array_to_json, self.lines)),
            "areas": [list(map(array_to_json, rings)) for rings in self.areas],
        }

    @classmethod
    def from_json(cls, record: Mapping[str, Any], geographic: bool) -> Shape:
        return cls(
            tuple(path_from_json(line, geographic) for line in record["lines"]),
            tuple(
                tuple(path_from_json(ring, geographic) for ring in rings)
                for rings in record["areas"]
            ),
        )


def path_from_json(data: Any, geographic: bool) -> Floats:
    path = as_positions(array_from_json(data), "a line", geographic=geographic)
    if path.shape[1] != 2 or not len(path):
        raise InputError("a line must be rows of two coordinates")
    return path


def closed(ring: Floats) -> Floats:
    return ring if (ring[0] == ring[-1]).all() else np.concatenate([ring, ring[:1]])


def require_shapely() -> Any:
    return import_optional("shapely", "geo", "work on lines and areas")


def from_wkt(text: str) -> Mapping[str, Any]:
    """Well-known text as a GeoJSON geometry."""
    shapely = require_shapely()
    text = re.sub(_SRID, "", text, count=1)
    try:
        # Its parser recurses.
        if text.upper().count("COLLECTION") > 100:
            raise ValueError("it has too many collections")
        with np.errstate(all="ignore"):
            geometry: Mapping[str, Any] = shapely.from_wkt(text).__geo_interface__
    except (shapely.errors.ShapelyError, ValueError, NotImplementedError) as error:
        cause = str(error).rpartition("Exception: ")[2].strip()
        raise ValueError(f"is no well-known text of a point, line or polygon: {cause}") from None
    return geometry


def is_geometry(given: object) -> bool:
    if isinstance(given, str):
        return bool(re.match(_WKT, given))
    return hasattr(given, "__geo_interface__") or (isinstance(given, Mapping) and "type" in given)


def as_shape(given: Any, name: str, geographic: bool) -> Shape | Floats:
    """From well-known text, Shapely or GeoJSON, which have x first. A point gives its position."""
    try:
        geometry = from_wkt(given) if isinstance(given, str) else given
    except ValueError as error:
        raise InputError(f"{name} {error}") from None

    def rows(coordinates: Any) -> Floats:
        flat = as_positions([position[:2] for position in coordinates], name)
        return as_positions(flat[:, ::-1], name, geographic=True) if geographic else flat

    try:
        parts = list(_parts(geometry))
        points = [rows([part])[0] for kind, part in parts if kind == "Point"]
        lines = tuple(rows(part) for kind, part in parts if kind == "LineString")
        areas = tuple(
            tuple(closed(rows(ring)) for ring in part) for kind, part in parts if kind == "Polygon"
        )
    except (TypeError, LookupError, AttributeError):
        raise InputError(f"{name} is no point, line or polygon") from None
    if len(points) == len(parts) == 1:
        return np.asarray(points[0])
    if points or not parts:
        raise InputError(f"{name} must be one point, or else lines and polygons")
    return Shape(lines, areas)


def _parts(given: Any) -> Iterator[tuple[str, Any]]:
    geometry = getattr(given, "__geo_interface__", given)
    kind = geometry["type"]
    if kind == "Feature":
        yield from _parts(geometry["geometry"])
    elif kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
    else:
        simple = kind.removeprefix("Multi").replace("LinearRing", "LineString")
        if simple not in ("Point", "LineString", "Polygon"):
            raise LookupError(kind)
        content = geometry["coordinates"]
        for part in filter(len, content if kind.startswith("Multi") else [content]):
            yield simple, part


def among(tasks: Any, ids: Any, geographic: bool) -> tuple[Any, dict[int, Shape]]:
    """Tasks as positions, with a line or an area at its first corner, and those by their row."""
    if isinstance(tasks, np.ndarray) and tasks.dtype.kind in "iuf":
        return tasks, {}
    if hasattr(tasks, "geometry") and labels.is_labelled(tasks):
        tasks = tasks.geometry
    if labels.is_labelled(tasks):
        listed = tasks if tasks.ndim == 1 else []
    elif is_geometry(tasks):
        whole = getattr(tasks, "__geo_interface__", tasks)
        listed = whole.get("features", [whole]) if isinstance(whole, Mapping) else [whole]
    elif isinstance(tasks, list | tuple | np.ndarray):
        listed = tasks if np.iterable(tasks) else []
    else:
        return tasks, {}
    if set(map(type, listed)) <= {tuple, list, np.ndarray} or not any(map(is_geometry, listed)):
        return tasks, {}
    if labels.is_labelled(tasks) and isinstance(ids, Collection):
        listed = labels.in_order(tasks, as_ids(ids, "task_ids"), "tasks")
    found = [
        as_shape(one, f"tasks, row {row}:", geographic) if is_geometry(one) else one
        for row, one in enumerate(listed)
    ]
    shapes = {row: one for row, one in enumerate(found) if isinstance(one, Shape)}
    return [
        shapes[row].outlines()[0][0] if row in shapes else one for row, one in enumerate(found)
    ], shapes

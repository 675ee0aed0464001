"""A layer's features as shapes, placed by its projection."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base import limits
from ...base.arrays import Floats
from ...base.errors import InputError, import_optional
from ...base.input.file import File
from .. import coordinates, selection
from ..geo.shapes import Drawing, Shape
from ..places import Hints, unique

_DEGREES = "EPSG:4326"
_UNDEFINED = re.compile(r'(LOCAL_CS|ENGCRS)\[|\w+\["Undefined')
_NAMES_A_FILE = re.compile(
    rb"(grids|init|file)\s*=(?!\s*@null\s)|PROJ4_GRIDS|PARAMETERFILE", re.IGNORECASE
)


@dataclass(frozen=True)
class Layer:
    geometries: Sequence[Any]
    """Well-known binary, shapely's objects, or None."""
    columns: Mapping[str, Sequence[object]]
    crs: str | None
    name: str = ""


def by_title(
    file: File, columns: Sequence[tuple[str, Sequence[object]]]
) -> dict[str, Sequence[object]]:
    titles = [title for title, _ in columns]
    distinct = unique(titles)
    renamed = [new for new, old in zip(distinct, titles, strict=True) if new != old]
    file.warn("attributes whose title is repeated, numbered to tell them apart", renamed)
    return {title: cells for title, (_, cells) in zip(distinct, columns, strict=True)}


def require_self_contained(file: File, projection: bytes) -> None:
    """A projection may name a file of corrections, which PROJ would then open."""
    if _NAMES_A_FILE.search(projection):
        raise file.error("its projection refers to another file; save it with an EPSG code")


def to_drawing(file: File, layers: Sequence[Layer], hints: Hints) -> Drawing:
    if len({layer.crs for layer in layers}) > 1:
        raise file.error("the layers that were named have different projections; give them one")
    shapely = import_optional("shapely", "gis", "reading layers")
    features: list[tuple[str, Mapping[str, object]]] = []
    parsed = []
    for layer in layers:
        kept, rows = selection.features(file, layer.columns, len(layer.geometries), hints)
        of = f" of {layer.name}" if len(layers) > 1 else ""
        where = [f"feature {row + 1}{of}" for row in kept]
        features += zip(where, rows, strict=True)
        parsed.append(_parsed(file, shapely, np.asarray(layer.geometries, object)[kept], where))
    geometries = np.concatenate(parsed)
    limits.FEATURE_CORNERS.enforce(shapely.get_num_coordinates(geometries).sum(), file.name)
    drawing = Drawing(file)
    corners = shapely.get_coordinates(geometries, include_z=True)
    if not len(corners):
        raise file.error("has no positions")
    metres = _place(drawing, layers[0].crs, corners, hints)
    for (at, properties), geometry in zip(features, geometries, strict=True):
        count = len(drawing.shapes)
        for kind, rings in _parts(shapely, geometry):
            vertices = [[(x, y, z * metres) for x, y, z in ring.tolist()] for ring in rings]
            drawing.shapes.append(Shape(kind, at, properties, vertices))
        if len(drawing.shapes) == count:
            drawing.empty.append(at)
    return drawing


def _parsed(file: File, shapely: Any, geometries: Any, where: Sequence[str]) -> Any:
    binary = np.flatnonzero([isinstance(one, bytes) for one in geometries])
    if len(binary):
        with np.errstate(invalid="ignore"):
            geometries[binary] = shapely.from_wkb(geometries[binary], on_invalid="fix")
    for row in binary[shapely.is_missing(geometries[binary])][:1]:
        raise file.error("its geometry is damaged, or no point, line or polygon", where[row])
    corners, rows = shapely.get_coordinates(geometries, return_index=True)
    for row in rows[~np.isfinite(corners).all(axis=1)][:1]:
        raise file.error("a coordinate is not a number", where[row])
    return geometries


def _parts(shapely: Any, geometry: Any) -> Iterator[tuple[Any, list[Floats]]]:
    if geometry is None or geometry.is_empty:
        return
    if isinstance(geometry, shapely.Point):
        yield "point", [shapely.get_coordinates(geometry, include_z=True)]
    elif isinstance(geometry, shapely.LineString):
        yield "line", [shapely.get_coordinates(geometry, include_z=True)]
    elif isinstance(geometry, shapely.Polygon):
        rings = shapely.get_rings(geometry)
        yield "polygon", [shapely.get_coordinates(ring, include_z=True) for ring in rings]
    else:
        for part in geometry.geoms:
            yield from _parts(shapely, part)


def _place(drawing: Drawing, stated: str | None, corners: Floats, hints: Hints) -> float:
    """Settle the drawing's projection. Returns the metres in a unit of height, NaN if unknown."""
    file, xy = drawing.file, corners[:, :2]
    crs = _stated(file, stated, xy, hints) or _hinted(file, xy, hints)
    drawing.latlon = crs is not None
    if crs in (None, _DEGREES):
        return 1.0
    assert crs is not None
    system = coordinates.reference_system(crs)
    first, _, *vertical = system.axis_info
    in_metres = system.is_geographic or first.unit_conversion_factor == 1
    if hints.planar and system.is_projected:
        drawing.latlon = False
        if not in_metres:
            file.warn(
                f"its x and y are taken as they stand, though their unit is {first.unit_name}"
            )
    else:
        drawing.crs = crs
    if vertical:
        return float(vertical[0].unit_conversion_factor)
    if not in_metres and np.nan_to_num(corners[:, 2]).any():
        file.warn(f"its heights are left out, as they may be in metres or in {first.unit_name}")
    return 1.0 if in_metres else np.nan


def _stated(file: File, crs: str | None, xy: Floats, hints: Hints) -> str | None:
    if not crs or _UNDEFINED.match(crs):
        return None
    if crs == _DEGREES:
        return crs
    try:
        system = coordinates.reference_system(crs)
    except InputError as fault:
        if hints.crs or hints.planar:
            return None
        raise file.error(str(fault)) from None
    is_mislabelled = system.is_projected and (coordinates.spread_as_degrees(xy) or 1) < 1
    return None if is_mislabelled and hints.crs == _DEGREES else crs


def _hinted(file: File, xy: Floats, hints: Hints) -> str | None:
    """For a layer that states no projection. None for a plane."""
    could_be_degrees = coordinates.are_degrees(xy)
    if hints.planar:
        return None
    if hints.crs and (not could_be_degrees or not hints.secondary or hints.crs == _DEGREES):
        hints.used.add("crs")
        return hints.crs
    lack = "states no projection" + " (it has no .prj file)" * (file.suffix in (".shp", ".zip"))
    if not could_be_degrees:
        raise file.error(
            f"{lack}, and {xy[0, 0]:.10g}, {xy[0, 1]:.10g} and the rest are not degrees; name it, "
            "as in --crs EPSG:25832, or give --crs none for a plane in metres"
        )
    file.warn(
        f"{lack}, so it is taken as longitude and latitude; to settle it, give --crs EPSG:4326, "
        "or --crs none for a plane in metres"
    )
    return _DEGREES

"""Python's own ways to hold places: data frames, and anything with `__geo_interface__`."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from ..base import columns, limits
from ..base.errors import InputError
from ..base.input.file import File
from ..base.input.text import held, is_stream


class Frame(File):
    """A data frame, which stands in for a file. It has no bytes."""

    #: Shapely's objects, if it is a GeoDataFrame.
    geometries: Any = None
    crs: str | None = None

    def __init__(self, frame: Any, name: str) -> None:
        super().__init__(held(name, b""))
        if hasattr(type(frame), "collect"):
            frame = frame.collect()
        elif not hasattr(type(frame), "columns"):
            frame = frame.to_frame("geometry")
        self.count, width = frame.shape
        limits.FEATURES.enforce(self.count, name)
        limits.COLUMNS.enforce(width, name)
        limits.VALUES.enforce(self.count * width, name)
        if _has_geo_interface(frame) and hasattr(frame, "crs"):
            self.geometries = np.array(frame.geometry.array, object)
            self.crs = frame.crs and frame.crs.to_wkt()
            frame = frame.select_dtypes(exclude="geometry")
        if hasattr(type(frame), "iloc"):
            own = [(str(title), plain(cells.tolist())) for title, cells in frame.items()]
            self.columns = own + list(_index_columns(frame.index, [title for title, _ in own]))
        else:
            self.columns = [(cells.name, plain(cells.to_list())) for cells in frame.get_columns()]
        if self.geometries is None and all(str(title).isdecimal() for title in frame.columns):
            raise self.error("its columns have no names; call them lat and lon, or x and y")


def _index_columns(index: Any, titles: list[str]) -> Iterator[tuple[str, list[object]]]:
    """A pandas index is a column, unless it only counts rows. It gives the ids if nothing does."""
    levels = {
        "index" if name is None else str(name): index.get_level_values(level).tolist()
        for level, name in enumerate(index.names)
        if name is not None or index.get_level_values(level).dtype.kind not in "iu"
    }
    for title, cells in levels.items():
        if title not in titles:
            yield title, plain(cells)
    has_ids = columns.find([*titles, *levels], {}).keys() & {"id", "name"}
    if len(levels) == 1 and not has_ids and index.is_unique:
        ((title, cells),) = levels.items()
        if not (columns.role_of(title) or columns.rule_of(title)):
            yield "id", plain(cells)


def is_source(value: object) -> bool:
    """Whether it holds places itself, rather than naming a file, an id, or several of them."""
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(one, Mapping) or _is_shape(one) for one in value)
    is_geojson = isinstance(value, Mapping) and isinstance(value.get("type"), str)
    return is_geojson or is_stream(value) or _is_frame(value) or _has_geo_interface(value)


def open_source(source: Any, role: str, encoding: str | None) -> File:
    if is_stream(source) or isinstance(source, str | os.PathLike):
        return File(source, encoding=encoding)
    kind = type(source).__name__
    if not is_source(source):
        raise InputError(
            f"expected the path of a file, an open file, a data frame or a geometry as {role}, "
            f"not {kind}"
        )
    name = f"the {kind}" if role == "tasks" else f"the {kind} given as {role}"
    if _is_frame(source):
        return Frame(source, name)
    import json

    try:
        return File(held(name, json.dumps(plain(source), default=_as_json).encode()))
    except RecursionError:
        raise InputError(f"{name}: it holds itself, or is nested too deeply") from None


def _as_json(value: Any) -> object:
    return plain(value.__geo_interface__) if _has_geo_interface(value) else str(value)


def _is_frame(value: object) -> bool:
    """Of pandas or Polars, or a GeoSeries. Neither package need be installed to tell."""
    kind = type(value)
    if hasattr(kind, "iloc"):
        return hasattr(kind, "columns") or _has_geo_interface(value)
    return hasattr(kind, "columns") and hasattr(kind, "lazy")


def _is_shape(value: object) -> bool:
    return _has_geo_interface(value) and not _is_frame(value)


def _has_geo_interface(value: object) -> bool:
    """Without calling it, which for a GeoDataFrame takes long."""
    name = "__geo_interface__"
    return hasattr(type(value), name) or name in getattr(value, "__dict__", ())


def plain(value: Any) -> Any:
    """In Python's own types, with None for each way of saying that a value is missing."""
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind in "mM":
            value = value.astype(f"{value.dtype.kind}8[us]")
        elif value.dtype == np.float32:  # Or 0.1 would become 0.10000000149.
            value = value.astype(str).astype(float)
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(one) for one in value]
    if isinstance(value, Mapping):
        return {str(key): plain(one) for key, one in value.items()}
    if isinstance(value, bytes) or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.15e}s"
    return value

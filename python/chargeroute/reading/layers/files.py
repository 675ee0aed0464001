"""Reads layers with GDAL, through pyogrio.

GDAL follows addresses in a file's name and in many formats. So it sees neither the user's path nor
any other format: only a checked copy, under a name of our own, in an otherwise empty folder.
"""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...base import limits
from ...base.errors import InputError, import_optional
from ...base.input.file import File
from .. import selection
from ..objects import plain
from ..places import Hints
from . import geopackage, shapefile
from .layer import Layer, by_title, require_self_contained
from .signs import FLATGEOBUF, SQLITE

_LONGEST_HEADER = 10_000_000  # Bytes. It is GDAL's own limit for FlatGeobuf.


def read_layers(file: File, hints: Hints) -> list[Layer]:
    """Those that the user named, or else the one that is plainly meant."""
    pyogrio = import_optional("pyogrio", "gis", "reading a shapefile, GeoPackage or FlatGeobuf")
    with tempfile.TemporaryDirectory() as scratch, _reporting_damage(file, scratch):
        folder = Path(scratch)
        if file.data.startswith((SQLITE, FLATGEOBUF)):
            copy = geopackage.copy if file.data.startswith(SQLITE) else _copy_flatgeobuf
            path = copy(file, folder)
            names = [name for name, shape in pyogrio.list_layers(path) if shape]
            chosen = selection.layers(file, names, hints)
            return [_read(pyogrio, file, path, name) for name in chosen]
        shapefiles, layers = shapefile.find(file), []
        for number, name in enumerate(selection.layers(file, list(shapefiles), hints)):
            path = shapefile.copy(file, shapefiles[name], folder / f"{number}.shp")
            raw = _read(pyogrio, file, path, path.stem)
            columns = shapefile.attributes(file, shapefiles[name], raw.columns, hints)
            layers.append(Layer(raw.geometries, columns, raw.crs, name))
        return layers


def _copy_flatgeobuf(file: File, folder: Path) -> Path:
    size = int.from_bytes(file.data[8:12], "little")
    if size > min(len(file.data) - 12, _LONGEST_HEADER):
        raise file.error("is damaged or cut off: its header is incomplete")
    require_self_contained(file, file.data[12 : 12 + size])
    path = folder / "copy.fgb"
    path.write_bytes(file.data)
    return path


def _read(pyogrio: Any, file: File, path: Path, name: str) -> Layer:
    about = pyogrio.read_info(path, layer=name, force_feature_count=True)
    count = about["features"]
    limits.FEATURES.enforce(count, file.name)
    limits.COLUMNS.enforce(len(about["fields"]), file.name)
    limits.VALUES.enforce(count * len(about["fields"]), file.name)
    found, keys, geometries, fields = pyogrio.raw.read(
        path, layer=name, return_fids=True, datetime_as_string=True
    )
    # A shapefile's count includes the records that are marked as deleted.
    if len(keys) < count and path.suffix != ".shp":
        raise file.error(f"is damaged or cut off: it has {len(keys):,} of its {count:,} features")
    columns = [(title, plain(cells)) for title, cells in zip(found["fields"], fields, strict=True)]
    if (key := about["fid_column"]) and key not in found["fields"]:
        columns.insert(0, (key, keys.tolist()))
    return Layer(geometries, by_title(file, columns), found["crs"], name)


@contextmanager
def _reporting_damage(file: File, scratch: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # About measures that it drops, and departures from a standard that it forgives.
            warnings.filterwarnings("ignore", module="pyogrio")
            yield
    except (InputError, MemoryError, OSError, Warning):
        raise
    except Exception as fault:  # A damaged file can raise nearly anything.
        said = str(fault).replace(scratch, "").split(";")[0][:200]
        raise file.error(f"is damaged or cut off ({said})") from None

"""Tells files of layers from others, without their readers' slow imports."""

from __future__ import annotations

from ...base.input import archives
from ...base.input.file import File

SHAPEFILE, SQLITE, FLATGEOBUF = b"\x00\x00\x27\x0a", b"SQLite format 3\0", b"fgb\x03fgb"
_BESIDE_A_SHAPEFILE = (".shx", ".dbf", ".prj", ".cpg")


def has_layers(file: File) -> bool:
    if file.suffix in _BESIDE_A_SHAPEFILE and file.path.with_suffix(".shp").exists():
        raise file.error("is only a part of a shapefile; name its .shp file")
    if file.data.startswith(archives.ZIP):
        return any(name.lower().endswith(".shp") for name in archives.names(file.data, file.name))
    return file.data.startswith((SHAPEFILE, SQLITE, FLATGEOBUF))

"""A copy of a GeoPackage that holds only data: no query, and no table that stands for a file."""

from __future__ import annotations

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from ...base import limits
from ...base.input.file import File
from .layer import require_self_contained

_HOLDS_DATA = re.compile(
    r"CREATE (TABLE|(UNIQUE )?INDEX|TRIGGER)\b"
    r"""|CREATE VIRTUAL TABLE (\w+|"[^"]*"|'[^']*'|\[[^]]*])\s+USING\s+(rtree|fts\d)\s*\(""",
    re.IGNORECASE,
)
_APPLICATION_ID = int.from_bytes(b"GPKG", "big")


def copy(file: File, folder: Path) -> Path:
    path = folder / "copy.gpkg"
    path.write_bytes(file.data)
    # While QGIS has a file open, the edits that were saved last are in this one beside it.
    if (log := Path(f"{file.path}-wal")).is_file():
        Path(f"{path}-wal").write_bytes(File(log).data)
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("PRAGMA synchronous = OFF")
        views = _drop_views(file, database)
        if not database.execute("PRAGMA table_info(gpkg_geometry_columns)").fetchall():
            raise file.error("is a database, but no GeoPackage with features; save it as one")
        (count,) = database.execute("SELECT count(*) FROM gpkg_geometry_columns").fetchone()
        limits.LAYERS.enforce(count, file.name)
        layers = database.execute("SELECT table_name FROM gpkg_geometry_columns")
        cause = "layers that are stored queries (views), which are not run"
        file.warn(cause, [name for (name,) in layers if name in views])
        for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys").fetchall():
            require_self_contained(file, " ".join(map(str, system)).encode())
        database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    return path


def _drop_views(file: File, database: sqlite3.Connection) -> set[str]:
    listing = "SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL"
    views = {name for name, _ in database.execute(f"{listing} AND type = 'view'")}
    for name in views:
        database.execute('DROP VIEW "{}"'.format(name.replace('"', '""')))
    for name, statement in database.execute(listing).fetchall():
        if not _HOLDS_DATA.match(statement):
            raise file.error(
                f"its table {name[:60]!r} may stand for another file, which is not opened; "
                "save the layer as a GeoPackage of its own"
            )
    return views

"""Gzip and zip, unpacked in memory and within the limits."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from .. import limits
from ..errors import InputError
from ..files import Stream

if TYPE_CHECKING:
    from zipfile import ZipFile

ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"
_CHUNK = 1 << 20


def read_within(stream: Stream, limit: limits.Limit, where: str) -> bytes:
    """Read a stream of unknown length. Text becomes UTF-8."""
    contents = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        if isinstance(chunk, str):
            chunk = chunk.encode(errors="replace")
        limit.enforce(contents.tell() + len(chunk), where)
        contents.write(chunk)
    return contents.getvalue()


def unpack(name: str, data: bytes, where: str) -> tuple[str, bytes]:
    """The name and contents of what an archive holds. Workbooks and shapefiles stay packed."""
    with _reporting_damage(where):
        if data.startswith(GZIP):
            name, data = name.removesuffix(".gz"), _gunzip(data, where)
        return _unzip(name, data, where) if data.startswith(ZIP) else (name, data)


def names(data: bytes, where: str) -> list[str]:
    with _opened(data, where) as archive:
        return _files(archive.namelist())


def members(data: bytes, extensions: tuple[str, ...], where: str) -> dict[str, bytes]:
    """The files of a zip that have these extensions, in any letter case."""
    with _opened(data, where) as archive:
        wanted = (name for name in _files(archive.namelist()) if name.lower().endswith(extensions))
        return {name: _member(archive, name, where) for name in wanted}


@contextmanager
def _reporting_damage(where: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as fault:  # zipfile and its codecs share no base class for damaged input.
        raise InputError(f"{where}: the archive is damaged or cut off ({fault})") from None


def _gunzip(data: bytes, where: str) -> bytes:
    import gzip

    # A gzip file's own size field cannot be trusted, so measure first and keep nothing.
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        size = 0
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            limits.UNPACKED_BYTES.enforce(size, where)
        stream.seek(0)
        return stream.read(size)


@contextmanager
def _opened(data: bytes, where: str) -> Iterator[ZipFile]:
    import zipfile

    with _reporting_damage(where), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.UNPACKED_BYTES.enforce(sum(member.file_size for member in members), where)
        if any(member.flag_bits & 1 for member in members):
            raise InputError(f"{where}: the archive needs a password; unpack it first")
        # Only for these two does zipfile stop unpacking at the stated size.
        if {member.compress_type for member in members} - {0, zipfile.ZIP_DEFLATED}:
            raise InputError(f"{where}: the archive's compression is unusual; unpack it first")
        yield archive


def _member(archive: ZipFile, name: str, where: str) -> bytes:
    with archive.open(name) as stream:
        return read_within(stream, limits.UNPACKED_BYTES, where)


def _unzip(name: str, data: bytes, where: str) -> tuple[str, bytes]:
    with _opened(data, where) as archive:
        chosen = _choose(archive.namelist(), where)
        return (name, data) if chosen is None else (chosen, _member(archive, chosen, where))


def _files(members: list[str]) -> list[str]:
    return [
        member
        for member in members
        if not member.endswith("/")
        and not member.startswith("__MACOSX/")
        and not PurePosixPath(member).name.startswith(".")
    ]


def _choose(members: list[str], where: str) -> str | None:
    if "xl/workbook.xml" in members:
        return None
    files = _files(members)
    suffixes = [PurePosixPath(member).suffix.lower() for member in files]
    if "doc.kml" in files and ".wpml" not in suffixes:
        return "doc.kml"
    for suffix in (".wpml", ".kml"):
        if suffix in suffixes:
            return files[suffixes.index(suffix)]
    if ".shp" in suffixes:
        return None
    layered = [member for member in files if member.lower().endswith((".gpkg", ".fgb"))]
    if len(layered or files) == 1:
        return (layered or files)[0]
    if "content.xml" in files or "xl/workbook.bin" in files:
        advice = "is a kind of spreadsheet that cannot be read; save it as .xlsx or CSV"
    else:
        advice = f"holds {len(files)} files; unpack it and name the one to read"
    raise InputError(f"{where}: {advice}")

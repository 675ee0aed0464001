"""Gzip and zip, unpacked in memory and within the limits."""

from __future__ import annotations

import io
from pathlib import PurePosixPath
from typing import IO

from .. import limits
from ..errors import InputError

ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"
_CHUNK = 1 << 20


def read_within(stream: IO[bytes], limit: limits.Limit, where: str) -> bytes:
    """Read a stream of unknown length."""
    contents = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        limit.enforce(contents.tell() + len(chunk), where)
        contents.write(chunk)
    return contents.getvalue()


def unpack(name: str, data: bytes, where: str) -> tuple[str, bytes]:
    """The name and contents of what an archive holds. Workbooks and plain files pass as is."""
    try:
        if data.startswith(GZIP):
            name, data = name.removesuffix(".gz"), _gunzip(data, where)
        return _unzip(name, data, where) if data.startswith(ZIP) else (name, data)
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


def _unzip(name: str, data: bytes, where: str) -> tuple[str, bytes]:
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.UNPACKED_BYTES.enforce(sum(member.file_size for member in members), where)
        if any(member.flag_bits & 1 for member in members):
            raise InputError(f"{where}: the archive needs a password; unpack it first")
        # Only for these two does zipfile stop unpacking at the stated size.
        if {member.compress_type for member in members} - {0, zipfile.ZIP_DEFLATED}:
            raise InputError(f"{where}: the archive's compression is unusual; unpack it first")
        chosen = _choose([member.filename for member in members], where)
        if chosen is None:
            return name, data
        with archive.open(chosen) as stream:
            return chosen, read_within(stream, limits.UNPACKED_BYTES, where)


def _choose(members: list[str], where: str) -> str | None:
    if "xl/workbook.xml" in members:
        return None
    files = [
        member
        for member in members
        if not member.endswith("/")
        and not member.startswith("__MACOSX/")
        and not PurePosixPath(member).name.startswith(".")
    ]
    suffixes = [PurePosixPath(member).suffix.lower() for member in files]
    if "doc.kml" in files:
        return "doc.kml"
    for suffix in (".kml", ".wpml"):
        if suffix in suffixes:
            return files[suffixes.index(suffix)]
    if len(files) == 1:
        return files[0]
    if ".shp" in suffixes:
        advice = "holds a shapefile; convert it with `ogr2ogr -t_srs EPSG:4326 OUT.geojson IN.shp`"
    elif "content.xml" in files or "xl/workbook.bin" in files:
        advice = "is a kind of spreadsheet that cannot be read; save it as .xlsx or CSV"
    else:
        advice = f"holds {len(files)} files; unpack it and name the one to read"
    raise InputError(f"{where}: {advice}")

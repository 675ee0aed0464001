"""The tiles that some files, archives and folders hold."""

from __future__ import annotations

import gzip
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath

from ...base import limits
from ...base.errors import InputError
from ...base.files import as_path
from ...base.input.archives import GZIP, ZIP, read_within
from .geotiff import GeoTiff
from .srtm import SIZES, Srtm
from .tile import Tile

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SUFFIXES = (".hgt", ".tif", ".tiff")
_FORMATS = "a terrain is a GeoTIFF or an SRTM .hgt, zipped or not"


def listed(given: object) -> tuple[str, ...]:
    """The paths of one file or folder, or of several."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    paths = [as_path(one) for one in (given if is_several else [given])]  # type: ignore[attr-defined]
    if not paths:
        raise InputError(f"terrain names no file: {_FORMATS}")
    return tuple(map(str, paths))


def tiles_in(paths: Iterable[str], *, geographic: bool) -> list[Tile]:
    tiles: list[Tile] = []
    for path in (file for given in paths for file in _files(Path(given))):
        with _reading(path):
            tiles += _tiles_of(path, geographic)
        limits.TERRAIN_TILES.enforce(len(tiles))
    for tile in tiles:
        if tile.is_in_degrees and not geographic:
            raise InputError(
                f"{tile.name}: is in degrees, but the places are x and y; read them with --crs"
            )
    return tiles


def _is_terrain(name: str) -> bool:
    return name.lower().endswith(_SUFFIXES) and not PurePosixPath(name).name.startswith(".")


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    with _reading(path):
        names = sorted(os.listdir(path))
    names = [one for one in names if _is_terrain(one.removesuffix(".zip").removesuffix(".gz"))]
    if not names:
        raise InputError(f"{path}: the folder holds no .hgt or .tif file")
    return [path / name for name in names]


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, UnicodeError) as fault:
        raise InputError(f"{path}: the archive is damaged or cut off ({fault})") from None
    except RuntimeError as fault:  # A password, or an unknown compression.
        raise InputError(f"{path}: unpack the archive first ({fault})") from None
    except OSError as fault:
        raise InputError(f"{path}: cannot be read ({fault.strerror or fault})") from None


def _tiles_of(path: Path, geographic: bool) -> list[Tile]:
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: is not a file; {_FORMATS}")
    with path.open("rb") as stream:
        start = stream.read(4)
    length = path.stat().st_size
    # An SRTM tile has no header, so its first samples may look like any other's.
    is_srtm = path.suffix.lower() == ".hgt"
    if is_srtm and (length in SIZES or not start.startswith((ZIP, GZIP, *_TIFF))):
        return [Srtm(path.name, length, path.read_bytes)]
    if start == ZIP:
        return _tiles_of_zip(path, geographic)
    if start.startswith(GZIP):
        return [_packed(path.name, partial(_gunzipped, path), geographic)]
    if start in _TIFF:
        return [GeoTiff(path.name, path.absolute(), geographic=geographic)]
    raise InputError(f"{path}: {_FORMATS}; convert others with `gdal_translate IN OUT.tif`")


def _tiles_of_zip(path: Path, geographic: bool) -> list[Tile]:
    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.infolist() if _is_terrain(member.filename)]
    if not members:
        raise InputError(f"{path}: holds no .hgt or .tif file; {_FORMATS}")
    limits.TERRAIN_TILES.enforce(len(members), str(path))
    tiffs = [member for member in members if not member.filename.lower().endswith(".hgt")]
    limits.UNPACKED_BYTES.enforce(sum(member.file_size for member in tiffs), str(path))
    tiles: list[Tile] = []
    for member in members:
        name, load = f"{path.name}/{member.filename}", partial(_unzipped, path, member)
        if member in tiffs:
            tiles.append(GeoTiff(name, load(), geographic=geographic))
        else:
            tiles.append(Srtm(name, member.file_size, load))
    return tiles


def _packed(name: str, load: partial[bytes], geographic: bool) -> Tile:
    """Only a GeoTIFF is kept unpacked: a folder may hold hundreds of tiles that are not needed."""
    data = load()
    if data.startswith(_TIFF) and ".hgt" not in name.lower():
        return GeoTiff(name, data, geographic=geographic)
    return Srtm(name, len(data), load)


def _gunzipped(path: Path) -> bytes:
    with _reading(path), gzip.open(path) as stream:
        return read_within(stream, limits.UNPACKED_BYTES, str(path))


def _unzipped(path: Path, member: zipfile.ZipInfo) -> bytes:
    # Only for these two does zipfile stop unpacking at the stated size.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{path}: the archive's compression is unusual; unpack it first")
    with _reading(path), zipfile.ZipFile(path) as archive:
        return archive.read(member)

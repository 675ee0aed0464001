"""A shapefile's parts: finding them, holding them to each other, and decoding their text."""

from __future__ import annotations

import codecs
import os
import re
import struct
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

import numpy as np

from ...base import columns, limits
from ...base.input import archives
from ...base.input.file import File, quoted
from ..places import Hints
from .layer import require_self_contained
from .signs import SHAPEFILE

Parts = dict[str, bytes]
"""By extension, in lower case."""

_EXTENSIONS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_HEADER = 100
_LANGUAGE_AT = 29
# The code pages that a .dbf file names by a byte of its header.
_LANGUAGES = {
    **{0x01: 437, 0x02: 850, 0x03: 1252, 0x13: 932, 0x26: 866, 0x4D: 936, 0x4E: 949, 0x4F: 950},
    **{0x64: 852, 0x65: 866, 0x78: 950, 0x79: 949, 0x7A: 936, 0x7B: 932, 0x7C: 874, 0x7D: 1255},
    **{0x7E: 1256, 0xC8: 1250, 0xC9: 1251, 0xCA: 1254, 0xCB: 1253, 0xCC: 1257},
}
_LONG_TITLES = """service_time service_min service_sec recharge_time recharge_rate charge_time
    refill_time charge_curve window_start"""
_CUT_TITLES = {title[:10]: title for title in _LONG_TITLES.split()}


def find(file: File) -> dict[str, Parts]:
    """The shapefiles in a zip by name, or the one that `file` is the main part of."""
    if not file.data.startswith(archives.ZIP):
        return {file.path.stem: _beside(file) | {".shp": file.data}}
    groups: dict[str, Parts] = {}
    paths = {}
    for member, data in archives.members(file.data, _EXTENSIONS, file.name).items():
        path = PurePosixPath(member.replace("\\", "/"))
        key = str(path.with_suffix("")).casefold()
        groups.setdefault(key, {})[path.suffix.lower()] = data
        if path.suffix.lower() == ".shp":
            paths[key] = path.with_suffix("")
    limits.LAYERS.enforce(len(paths), file.name)
    are_distinct = len({path.name.casefold() for path in paths.values()}) == len(paths)
    return {path.name if are_distinct else str(path): groups[key] for key, path in paths.items()}


def _beside(file: File) -> Parts:
    stem, parts = file.path.stem, {}
    siblings = map(file.path.with_name, os.listdir(file.path.parent) if file.path.is_file() else ())
    # One whose name has the same letter case comes last, and so wins.
    for path in sorted(siblings, key=lambda path: path.stem == stem):
        if path.stem.casefold() == stem.casefold() and path.suffix.lower() in _EXTENSIONS[1:]:
            parts[path.suffix.lower()] = path
    return {extension: File(path).data for extension, path in parts.items()}


def copy(file: File, parts: Parts, path: Path) -> Path:
    """GDAL takes a missing record for an empty one, so whatever is cut off is refused here."""
    shapes = parts[".shp"]
    if not shapes.startswith(SHAPEFILE) or len(shapes) < _HEADER:
        raise file.error("its .shp file is damaged, or no shapefile")
    index = parts.get(".shx") or _index(file, shapes)
    if not index.startswith(SHAPEFILE) or len(index) != _size(index):
        raise file.error("its .shx file is damaged; remove it, as it is not needed")
    starts, sizes = 2 * np.frombuffer(index[_HEADER:], ">u4").astype(np.int64).reshape(-1, 2).T
    if max((starts + 8 + sizes).max(initial=0), sizes.sum()) > len(shapes):
        raise file.error("its .shp file is cut off, or its .shx file is another's")
    if table := parts.get(".dbf"):
        count, start, width = struct.unpack_from("<IHH", table, 4)
        if len(table) < start + count * width:
            raise file.error("its .dbf file is cut off")
        if count != len(starts):
            raise file.error(f"has {len(starts):,} shapes, but its .dbf file has {count:,} rows")
    else:
        file.warn("has no .dbf file, so its features have no names or other attributes")
    projection = parts.get(".prj", b"").removeprefix(codecs.BOM_UTF8).strip()
    require_self_contained(file, projection)
    # In Latin-1 each byte is a letter, which leaves the real decoding to `attributes`.
    written = (shapes, index, table, projection, b"ISO-8859-1")
    for extension, data in zip(_EXTENSIONS, written, strict=True):
        if data:
            path.with_suffix(extension).write_bytes(data)
    return path


def _size(part: bytes) -> int:
    return 2 * int.from_bytes(part[24:28], "big")


def _index(file: File, shapes: bytes) -> bytes:
    """The .shx file, which only says where each record begins."""
    records, start = bytearray(), _HEADER
    while start < _size(shapes):
        if start + 8 > len(shapes):
            raise file.error("its .shp file is cut off")
        limits.FEATURES.enforce(len(records) // 8 + 1, file.name)
        (words,) = struct.unpack_from(">I", shapes, start + 4)
        records += struct.pack(">II", start // 2, words)
        start += 8 + 2 * words
    size = struct.pack(">I", (_HEADER + len(records)) // 2)
    return shapes[:24] + size + shapes[28:_HEADER] + records


def attributes(
    file: File, parts: Parts, raw: Mapping[str, Sequence[object]], hints: Hints
) -> dict[str, Sequence[object]]:
    """The columns in their own code page, and under the titles that were cut to ten letters."""
    texts = {one for cells in (raw, *raw.values()) for one in cells if isinstance(one, str)}
    foreign = {text: text.encode("latin-1") for text in texts if not text.isascii()}
    encoding = _encoding(file, parts, b"\n".join(foreign.values()))
    decoded: dict[object, str] = {
        text: data.decode(encoding, "replace").rstrip("\ufffd") for text, data in foreign.items()
    }
    named = set(map(columns.key, hints.columns.values()))
    whole = {
        title: full
        for title in raw
        if (full := _CUT_TITLES.get(title.lower()))
        and columns.key(title) not in named
        and (columns.role_of(full) or columns.rule_of(full)) not in hints.columns
    }
    file.warn(
        "titles that the format cut short, perhaps losing a unit, taken in full",
        [f"{title} as {full}" for title, full in whole.items()],
    )
    return {
        whole.get(title) or decoded.get(title, title): [decoded.get(one, one) for one in cells]
        for title, cells in raw.items()
        # ArcGIS gives each new shapefile this column, and fills it with zeros.
        if title != "Id" or any(cells) or "id" in named
    }


def _encoding(file: File, parts: Parts, text: bytes) -> str:
    # Text in another encoding is hardly ever UTF-8. A cell may end in the middle of a letter.
    as_unicode = text.decode("utf-8", "replace") + "\n"
    is_whole = "\ufffd" not in as_unicode
    within = as_unicode.replace("\ufffd\n", "")
    if is_whole or ("\ufffd" not in within and not within.isascii()):
        return "utf-8"
    stated = file.encoding or parts.get(".cpg", b"").decode("utf-8-sig", "replace").strip()
    if not stated or (not file.encoding and re.fullmatch("utf-?8|65001", stated, re.IGNORECASE)):
        stated = str(_LANGUAGES.get(parts[".dbf"][_LANGUAGE_AT], ""))
    spelled = re.sub(r"^8859-?(?=\d)", "iso8859-", re.sub(r"(?i)^(ansi|oem) ?(?=\d)", "", stated))
    with suppress(LookupError, ValueError):
        text.decode(spelled, "replace")
        return spelled
    if file.encoding:
        raise file.error(f"unknown encoding {quoted(stated)}; try --encoding cp1252")
    file.warn(
        "its attributes are not UTF-8, and are read as Windows-1252; "
        "if names look wrong, give their code page, such as --encoding cp1251"
    )
    return "cp1252"

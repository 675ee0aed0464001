"""A file's bytes, unpacked, and their text in the encodings that people's programs save."""

from __future__ import annotations

import codecs
import io
import os
import re
import stat
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path, PurePath
from typing import TypeGuard

from .. import limits
from ..errors import InputError, warn, warn_about
from ..files import PathLike, Stream, as_path
from . import archives

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']""")


def is_stream(value: object) -> TypeGuard[Stream]:
    """Some kinds of path can read too, and a data frame may have a column of that name."""
    is_path = isinstance(value, os.PathLike) and hasattr(value, "open")
    return callable(getattr(value, "read", None)) and not is_path


def held(name: str, data: bytes) -> Stream:
    """What is in memory as an open file, which messages call `name`."""
    stream = io.BytesIO(data)
    stream.name = name
    return stream


class TextFile:
    """A file's bytes and text, and messages that name it."""

    def __init__(
        self,
        path: PathLike | Stream,
        *,
        encoding: str | None = None,
        most_bytes: limits.Limit | None = None,
        most_values: limits.Limit | None = None,
    ) -> None:
        self.most_bytes = most_bytes or limits.FILE_BYTES
        self.most_values = most_values or limits.VALUES
        stream = path if is_stream(path) else None
        if stream is None:
            self.path = as_path(path)
            self.name = os.fspath(path)  # type: ignore[arg-type]
        else:
            name = getattr(stream, "name", None)
            self.name = os.fspath(name) if isinstance(name, str | PurePath) else "the open file"
            self.path = Path(self.name)
        self.encoding = encoding
        saved = self._read(stream)
        inner_name, self.data = archives.unpack(self.path.name, saved, self.name)
        self.suffix = PurePath(inner_name).suffix.lower()
        #: The zip that a DJI mission came in, which also holds its template.
        self.archive = saved if self.suffix == ".wpml" and saved.startswith(archives.ZIP) else None

    def _read(self, opened: Stream | None) -> bytes:
        try:
            if opened is not None:
                return archives.read_within(opened, self.most_bytes, self.name)
            with open(self.path, "rb") as stream:
                status = os.fstat(stream.fileno())
                self.most_bytes.enforce(status.st_size, self.name)
                if stat.S_ISREG(status.st_mode):
                    return stream.read()
                return archives.read_within(stream, self.most_bytes, self.name)
        except InputError:
            raise
        except UnicodeDecodeError:
            raise self.error("is not text in the encoding it was opened with; use 'rb'") from None
        except (OSError, ValueError) as fault:
            cause = getattr(fault, "strerror", None) or fault
            raise self.error(f"cannot be read: {cause}") from None

    @cached_property
    def text(self) -> str:
        """Decoded, with "\\n" between lines."""
        return decode(self)

    @cached_property
    def lines(self) -> list[str]:
        limits.LINES.enforce(self.text.count("\n"), self.name)
        return self.text.split("\n")

    def error(self, cause: str, line: int | str | None = None) -> InputError:
        """`line` is a line number, or words such as "feature 3" where lines mean nothing."""
        if line is None:
            return InputError(f"{self.name}: {cause}")
        return InputError(f"{self.name}, {spot(line)}: {cause}")

    def warn(self, cause: str, places: Sequence[int | str] | None = None) -> None:
        """One warning, with the count of `places` and the first few. None if they are empty."""
        if places is None:
            warn(f"{self.name}: {cause}")
        else:
            warn_about(f"{self.name}: {cause}", map(spot, places))


def spot(line: int | str) -> str:
    """A place in a file, in words."""
    return line if isinstance(line, str) else f"line {line}"


def decode(file: TextFile) -> str:
    text = _decode(file).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise file.error("has a zero byte: it is not text, nor a binary format read here", line)
    if "\r" in text:
        # The first is what Python's csv module writes on Windows when opened carelessly.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _decode(file: TextFile) -> str:
    data = file.data
    if marked := _marked(data):
        return _decode_as(file, marked)
    declared = _DECLARATION.match(data[:200])
    stated = file.encoding or (declared[1].decode() if declared else None)
    try:
        # Text in another encoding is hardly ever valid UTF-8, whatever the file says of itself.
        return data.decode("utf-8")
    except UnicodeDecodeError as fault:
        line = data.count(b"\n", 0, fault.start) + 1
    if stated and (file.encoding or not stated.lower().startswith("utf")):
        return _decode_as(file, stated)
    if b"\0" not in data:
        text = data.decode("utf-8", errors="replace")
        stray = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", errors="ignore")) > 2 * stray:
            file.warn(f"is UTF-8 with stray bytes, which become \ufffd (the first on line {line})")
            return text
        file.warn(
            f"is not UTF-8 (see line {line}), and is read as Windows-1252; "
            "if names look wrong, give its code page, such as --encoding cp1251"
        )
    return data.decode("cp1252", errors="replace")


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of its digits and punctuation.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 8 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(file: TextFile, encoding: str) -> str:
    try:
        return file.data.decode(encoding)
    except LookupError:
        raise file.error(f"unknown encoding {encoding!r}; try --encoding cp1252") from None
    except UnicodeError as fault:
        line = file.data.count(b"\n", 0, getattr(fault, "start", 0)) + 1
        raise file.error(f"is not valid {encoding} text; it may be cut off", line) from None

"""An input file: the one place where bytes are read, unpacked, decoded and parsed."""

from __future__ import annotations

import os
import stat
from collections.abc import Sequence
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from .. import limits
from ..errors import InputError, warn, warn_about
from ..files import PathLike, as_path
from . import archives, decoding

if TYPE_CHECKING:
    from .documents import Node


class File:
    """A file's contents in each form that a reader may want, and messages that name it."""

    def __init__(
        self,
        path: PathLike,
        *,
        encoding: str | None = None,
        most_bytes: limits.Limit | None = None,
        most_values: limits.Limit | None = None,
    ) -> None:
        self.most_bytes = most_bytes or limits.FILE_BYTES
        self.most_values = most_values or limits.VALUES
        self.path = as_path(path)
        self.name = os.fspath(path)
        self.encoding = encoding
        inner_name, self.data = archives.unpack(self.path.name, self._read(), self.name)
        self.suffix = PurePath(inner_name).suffix.lower()

    def _read(self) -> bytes:
        try:
            with open(self.path, "rb") as stream:
                status = os.fstat(stream.fileno())
                self.most_bytes.enforce(status.st_size, self.name)
                if stat.S_ISREG(status.st_mode):
                    return stream.read()
                return archives.read_within(stream, self.most_bytes, self.name)
        except InputError:
            raise
        except (OSError, ValueError) as fault:
            raise self.error(f"cannot be read: {getattr(fault, 'strerror', fault)}") from None

    @cached_property
    def text(self) -> str:
        """Decoded, with "\\n" between lines."""
        return decoding.decode(self)

    @cached_property
    def lines(self) -> list[str]:
        limits.LINES.enforce(self.text.count("\n"), self.name)
        return self.text.split("\n")

    @cached_property
    def json(self) -> Any:
        from .documents import parse_json

        return parse_json(self)

    @cached_property
    def xml(self) -> Node:
        """The root element. Tags and attributes have no namespace; elements know their line."""
        from .documents import parse_xml

        return parse_xml(self)

    @cached_property
    def yaml(self) -> Any:
        from .documents import parse_yaml

        return parse_yaml(self)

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


def quoted(value: object) -> str:
    """A value from a file, short and printable enough for a message."""
    text = repr(value[:60] if isinstance(value, str) else value)
    return text if len(text) <= 60 else text[:56] + "..."

"""An input file: the one place where bytes are read, unpacked, decoded and parsed."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from .text import TextFile

if TYPE_CHECKING:
    from .documents import Node


class File(TextFile):
    """A file's contents in each form that a reader may want."""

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


def quoted(value: object) -> str:
    """A value from a file, short and printable enough for a message."""
    text = repr(value[:60] if isinstance(value, str) else value)
    return text if len(text) <= 60 else text[:56] + "..."

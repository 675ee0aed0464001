"""The numbers and positions in a DJI mission's elements."""

from __future__ import annotations

from typing import cast

from ...base.input.documents import Node
from ...base.input.file import File, quoted
from ..numbers import plain_number


def children(node: Node, path: str) -> list[Node]:
    return cast("list[Node]", node.findall(path))


def word(node: Node, path: str) -> str:
    return node.findtext(path, "").strip()


def optional(file: File, node: Node, path: str) -> float | None:
    return plain_number(file, text, node.line) if (text := word(node, path)) else None


def number(file: File, node: Node, path: str) -> float:
    if (value := optional(file, node, path)) is None:
        raise file.error(f"<{node.tag}> lacks its {path.rpartition('/')[2]}", node.line)
    return value


def position(file: File, node: Node, path: str) -> list[float]:
    """Two numbers or three."""
    words = word(node, path).split(",")
    if len(words) not in (2, 3):
        raise file.error(f"{quoted(word(node, path))} is not a position", node.line)
    return [plain_number(file, one, node.line) for one in words]

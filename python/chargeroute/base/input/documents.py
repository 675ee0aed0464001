"""JSON, XML and YAML, parsed so that no file can exhaust memory or reach outside itself."""

from __future__ import annotations

import json
from typing import Any, NoReturn, cast
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from .. import limits
from ..errors import InputError, import_optional
from .text import TextFile

_CHUNK = 1 << 20
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}",'))
_DEPTH_STEP = np.zeros(256, np.int8)
_DEPTH_STEP[list(b"[{")], _DEPTH_STEP[list(b"]}")] = 1, -1


def parse_json(file: TextFile) -> Any:
    _measure_json(file)
    try:
        return json.loads(file.text, strict=False)
    except json.JSONDecodeError as fault:
        cut_off = fault.pos >= len(file.text.rstrip()) or fault.msg.startswith("Unterminated")
        cause = "the JSON is cut off" if cut_off else f"bad JSON: {fault.msg}"
        raise file.error(f"{cause} (column {fault.colno})", fault.lineno) from None
    except ValueError:
        raise file.error("bad JSON: a number has thousands of digits") from None


def _measure_json(file: TextFile) -> None:
    """Enforce the limits on depth and values from the punctuation alone."""
    unescaped = file.text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    quotes = depth = values = 0
    for start in range(0, len(unescaped), _CHUNK):
        kept = unescaped[start : start + _CHUNK].translate(None, _NOT_STRUCTURE)
        marks = np.frombuffer(kept, np.uint8)
        is_quote = marks == ord('"')
        marks = marks[(np.cumsum(is_quote, dtype=np.uint8) & 1) == quotes % 2]
        steps = _DEPTH_STEP[marks]
        limits.NESTING.enforce(depth + int(np.cumsum(steps).max(initial=0)), file.name)
        quotes += int(np.count_nonzero(is_quote))
        depth += int(steps.sum())
        values += int(np.count_nonzero((marks == ord(",")) | (steps > 0)))
        file.most_values.enforce(values, file.name)


class Node(Element):
    """An XML element that knows where it began."""

    __slots__ = ("line",)
    line: int

    def all(self, tag: str) -> list[Node]:
        """The elements of this name at any depth."""
        return cast("list[Node]", list(self.iter(tag)))


def parse_xml(file: TextFile) -> Node:
    text = file.text.lstrip()
    skipped_lines = file.text.count("\n", 0, len(file.text) - len(text))
    limits.XML_ELEMENTS.enforce(text.count("<") - text.count("</"), file.name)
    # Namespaces are left unresolved: they vary by version, and real files omit declaring them.
    parser = expat.ParserCreate("utf-8")
    builder = TreeBuilder(element_factory=Node)
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        limits.NESTING.enforce(depth, file.name)
        if attributes:
            attributes = {_local(key): value for key, value in attributes.items()}
        node: Any = builder.start(_local(tag), attributes)
        node.line = parser.CurrentLineNumber + skipped_lines

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(tag))

    def refuse_definition(*_: object) -> NoReturn:
        cause = "XML that defines entities or defaults is not read; remove its DOCTYPE"
        raise file.error(cause, parser.CurrentLineNumber + skipped_lines)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse_definition
    parser.SkippedEntityHandler = refuse_definition
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as fault:
        reason = expat.ErrorString(fault.code)
        cut_off = reason.startswith(("no element", "unclosed"))
        cause = "the XML is cut off" if cut_off else f"bad XML: {reason}"
        raise file.error(cause, fault.lineno + skipped_lines) from None
    root = builder.close()
    assert isinstance(root, Node)
    return root


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def parse_yaml(file: TextFile) -> Any:
    import_optional("yaml", "maps", "reading YAML")
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        _measure_yaml(file, loader)
        return yaml.load(file.text, loader)
    except yaml.MarkedYAMLError as fault:
        line = fault.problem_mark.line + 1 if fault.problem_mark else None
        raise file.error(f"bad YAML: {fault.problem}", line) from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as fault:
        raise file.error(f"bad YAML: {' '.join(str(fault).split())}") from None


def _measure_yaml(file: TextFile, loader: Any) -> None:
    """Refuse tags, and enforce the limits on the document as if its aliases were written out."""
    import yaml

    values = 0
    anchored: dict[str | None, tuple[int, int]] = {}  # Each anchor's count of values, and height.
    opened: list[tuple[str | None, int]] = []  # Anchor, and the count of values before it.
    heights = [0]
    for event in yaml.parse(file.text, loader):
        line = event.start_mark.line + 1 if event.start_mark else None
        if (tag := getattr(event, "tag", None) or "!") not in ("!", "tag:yaml.org,2002:str"):
            raise file.error(f"YAML tags are not read ({tag[:60]}); use plain values", line)
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, values))
            heights.append(0)
            values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), height = opened.pop(), heights.pop() + 1
            anchored[anchor] = (values - before, height)
            heights[-1] = max(heights[-1], height)
        elif isinstance(event, yaml.ScalarEvent):
            anchored[event.anchor] = (1, 0)
            values += 1
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchored:
                raise file.error("a YAML alias refers to itself or to nothing", line)
            count, height = anchored[event.anchor]
            values += count
            heights[-1] = max(heights[-1], height)
        limits.NESTING.enforce(len(opened) + heights[-1], file.name)
        limits.YAML_VALUES.enforce(values, file.name)

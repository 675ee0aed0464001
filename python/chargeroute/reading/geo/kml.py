"""KML, of any version. A KMZ has been unpacked by now."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import cast

from ...base import limits
from ...base.input.documents import Node
from ...base.input.file import File, quoted
from ..numbers import plain_number
from .shapes import Drawing, Shape, Vertex

_LINES = ("LineString", "LinearRing", "Track")


def read_kml(file: File) -> Drawing:
    drawing = Drawing(file)
    for placemark in file.xml.all("Placemark"):
        shapes = list(_shapes(file, placemark, _properties(placemark)))
        drawing.shapes += shapes
        if not shapes:
            drawing.empty.append(placemark.line)
    links = [link.line for link in file.xml.all("NetworkLink")]
    if links and not drawing.shapes:
        advice = "open it in Google Earth and save the places themselves"
        raise file.error(f"only links to another file, which is not fetched; {advice}", links[0])
    file.warn("links to other files, which are not fetched", links)
    return drawing


def _properties(placemark: Node) -> dict[str, str]:
    properties = {}
    for extended in placemark.iterfind("ExtendedData"):
        for data in extended.iter("Data"):
            properties[data.get("name", "")] = data.findtext("value", "")
        for data in extended.iter("SimpleData"):
            properties[data.get("name", "")] = data.text or ""
    if name := placemark.findtext("name", "").strip():
        properties["name"] = name
    return properties


def _shapes(file: File, parent: Node, properties: dict[str, str]) -> Iterator[Shape]:
    for node in cast("Iterator[Node]", iter(parent)):
        if node.tag in ("MultiGeometry", "MultiTrack", "GeometryCollection"):
            yield from _shapes(file, node, properties)
        elif node.tag == "Polygon":
            outer = node.iterfind("outerBoundaryIs/LinearRing")
            inner = node.iterfind("innerBoundaryIs/LinearRing")
            holes = [hole for ring in inner if (hole := _vertices(file, cast(Node, ring)))]
            for ring in outer:
                if outline := _vertices(file, cast(Node, ring)):
                    yield Shape("polygon", node.line, properties, [outline, *holes])
                    break
        elif node.tag == "Point":
            for vertex in _vertices(file, node):
                yield Shape("point", node.line, properties, [[vertex]])
        elif node.tag in _LINES and (vertices := _vertices(file, node)):
            yield Shape("line", node.line, properties, [vertices])


def _vertices(file: File, node: Node) -> list[Vertex]:
    if node.tag == "Track":
        tuples = [",".join((coord.text or "").split()) for coord in node.iterfind("coord")]
    else:
        tuples = re.sub(" ?, ?", ",", " ".join(node.findtext("coordinates", "").split())).split()
    above_ground = "relative" in node.findtext("altitudeMode", "")
    limits.POINTS.enforce(len(tuples), file.name)
    vertices = []
    for text in filter(None, tuples):
        numbers = [plain_number(file, word, node.line) for word in text.rstrip(",").split(",")]
        if len(numbers) not in (2, 3):
            cause = f"{quoted(text)} is not longitude,latitude or longitude,latitude,height"
            raise file.error(cause, node.line)
        height = math.nan if above_ground or len(numbers) == 2 else numbers[2]
        vertices.append((numbers[0], numbers[1], height))
    return vertices

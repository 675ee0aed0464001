"""GPX 1.0 and 1.1: waypoints, routes and tracks."""

from __future__ import annotations

import math

from ...base.input.documents import Node
from ...base.input.file import File
from ..numbers import plain_number
from ..places import Hints
from .shapes import Drawing, Shape, Vertex


def read_gpx(file: File, hints: Hints) -> Drawing:
    drawing = Drawing(file)
    for point in file.xml.all("wpt"):
        properties = {child.tag: child.text or "" for child in point if child.tag != "ele"}
        drawing.shapes.append(Shape("point", point.line, properties, [[_vertex(file, point)]]))
    routes, tracks = _lines(file, "rte", "rtept"), _lines(file, "trk", "trkpt")
    if hints.wants_shapes:
        tracks = _segments(file)
    if routes:  # A track beside a route is the same way again, in many more points.
        file.warn("tracks left out in favour of the routes", [track.where for track in tracks])
    drawing.shapes += routes or tracks
    return drawing


def _lines(file: File, tag: str, point_tag: str) -> list[Shape]:
    return [
        Shape(
            "line",
            line.line,
            {"name": line.findtext("name", "")},
            [[_vertex(file, point) for point in points]],
            [point.findtext("name", "").strip() for point in points],
            of_waypoints=tag == "rte",
        )
        for line in file.xml.all(tag)
        if (points := line.all(point_tag))
    ]


def _segments(file: File) -> list[Shape]:
    """A track's segments are lines of one feature: nothing was recorded between them."""
    shapes = []
    for track in file.xml.all("trk"):
        properties = {"name": track.findtext("name", "")}
        for segment in track.all("trkseg") or [track]:
            if vertices := [_vertex(file, point) for point in segment.all("trkpt")]:
                shapes.append(Shape("line", track.line, properties, [vertices]))
    return shapes


def _vertex(file: File, point: Node) -> Vertex:
    def number(text: str) -> float:
        return plain_number(file, text.replace(",", "."), point.line)

    if "lat" not in point.attrib or "lon" not in point.attrib:
        raise file.error(f"<{point.tag}> needs lat and lon", point.line)
    elevation = point.findtext("ele", "").strip()
    height = math.nan if elevation.lower() in ("", "nan") else number(elevation)
    return number(point.attrib["lon"]), number(point.attrib["lat"]), height

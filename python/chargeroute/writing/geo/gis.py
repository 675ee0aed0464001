"""GeoJSON, KML and GPX."""

import json
import math
import re
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ...base.arrays import Floats
from ...base.errors import warn
from ...plan import Plan
from ...view.colours import trip_colour
from .features import Feature, place_features, trip_feature

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def geojson_text(plan: Plan) -> str:
    geographic = plan.problem.ground.geographic
    if not geographic:
        warn("the GeoJSON holds the problem's own x and y, not longitude and latitude")
    features = []
    for trip in plan.trips:
        if not trip.is_top_up:
            _, line, properties = trip_feature(trip)
            parts = _split_at_antimeridian(line) if geographic else [line.tolist()]
            shape, rows = ("MultiLineString", parts) if parts[1:] else ("LineString", parts[0])
            style = {"stroke": trip_colour(trip)}
            features.append(_geojson_feature(shape, rows, properties | style))
    for _, point, properties in place_features(plan):
        features.append(_geojson_feature("Point", point[0].tolist(), properties))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _geojson_feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> str:
    geometry = {"type": shape, "coordinates": coordinates}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})


def _split_at_antimeridian(line: Floats) -> list[list[list[float]]]:
    points: list[list[float]] = line.tolist()
    parts = [[points[0]]]
    for (x0, y0), (x1, y1) in pairwise(points):
        if abs(x1 - x0) > 180:
            edge = math.copysign(180, x0)
            span = x1 + 2 * edge - x0
            latitude = y0 + (y1 - y0) * (edge - x0) / span if span else y0
            parts[-1].append([edge, latitude])
            parts.append([[-edge, latitude]])
        parts[-1].append([x1, y1])
    return parts


def kml_text(plan: Plan) -> str:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    folder = _named(document, "Folder", "Trips")
    for trip in plan.trips:
        if not trip.is_top_up:
            _placemark(folder, trip_feature(trip), trip_colour(trip))
    places = place_features(plan)
    for title, are_tasks in (("Depots", False), ("Tasks", True)):
        folder = _named(document, "Folder", title)
        for place in places:
            if (place.properties["kind"] == "task") == are_tasks:
                _placemark(folder, place)
    return _xml_text(root)


def _placemark(folder: Element, feature: Feature, line_colour: str | None = None) -> None:
    placemark = _named(folder, "Placemark", feature.name)
    if line_colour:
        style = SubElement(SubElement(placemark, "Style"), "LineStyle")
        red, green, blue = re.findall("..", line_colour[1:])
        _leaf(style, "color", f"ff{blue}{green}{red}")
        _leaf(style, "width", 3)
    # Not a description, which viewers render as HTML.
    data = SubElement(placemark, "ExtendedData")
    for key, value in feature.properties.items():
        if key != "name":
            _leaf(SubElement(data, "Data", name=key), "value", value)
    shape = SubElement(placemark, "LineString" if line_colour else "Point")
    if line_colour:
        _leaf(shape, "tessellate", 1)
    _leaf(shape, "coordinates", " ".join(f"{x:.9f},{y:.9f}" for x, y in feature.coordinates))


def gpx_text(plan: Plan) -> str:
    root = Element(
        "gpx", version="1.1", creator="chargeroute", xmlns="http://www.topografix.com/GPX/1/1"
    )
    places = place_features(plan)
    for name, point, properties in places:
        waypoint = _gpx_point(root, "wpt", point[0])
        _leaf(waypoint, "name", name)
        _leaf(waypoint, "type", properties["kind"])
    names = {tuple(place.coordinates[0]): place.name for place in reversed(places)}
    for trip in plan.trips:
        if not trip.is_top_up:
            name, line, _ = trip_feature(trip)
            route = _named(root, "rte", name)
            for position in line:
                element = _gpx_point(route, "rtept", position)
                if tuple(position) in names:
                    _leaf(element, "name", names[tuple(position)])
    return _xml_text(root)


def _gpx_point(parent: Element, tag: str, position: Floats) -> Element:
    longitude, latitude = position
    longitude = -180 if longitude == 180 else longitude  # The schema stops short of 180.
    return SubElement(parent, tag, lat=f"{latitude:.9f}", lon=f"{longitude:.9f}")


def _named(parent: Element, tag: str, name: str) -> Element:
    element = SubElement(parent, tag)
    _leaf(element, "name", name)
    return element


def _leaf(parent: Element, tag: str, value: object) -> None:
    SubElement(parent, tag).text = _NOT_XML.sub("\ufffd", str(value))


def _xml_text(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'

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
from ...plan.stops import trip_name
from ...view.colours import trip_colour
from .features import Feature, pass_features, place_features, trip_feature

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_TRIP_WIDTH, _PASS_WIDTH = 3, 6


def geojson_text(plan: Plan) -> str:
    geographic = plan.problem.base_ground.geographic
    if not geographic:
        warn("the GeoJSON holds the problem's own x and y, not longitude and latitude")
    features = []
    for trip in plan.trips:
        if not trip.is_top_up:
            style: dict[str, Any] = {"stroke": trip_colour(trip)}
            features.append(_geojson_feature(trip_feature(trip), geographic, style))
            style |= {"stroke-width": _PASS_WIDTH}
            features += [_geojson_feature(one, geographic, style) for one in pass_features(trip)]
    features += [_geojson_feature(place, geographic, {}) for place in place_features(plan)]
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _geojson_feature(feature: Feature, geographic: bool, style: dict[str, Any]) -> str:
    _, rows, properties = feature
    parts = split_at_antimeridian(rows) if geographic else [rows.tolist()]
    geometry: dict[str, Any]
    if len(rows) == 1:
        geometry = {"type": "Point", "coordinates": parts[0][0]}
    elif len(parts) == 1:
        geometry = {"type": "LineString", "coordinates": parts[0]}
    else:
        geometry = {"type": "MultiLineString", "coordinates": parts}
    properties = properties | style
    return json.dumps({"type": "Feature", "properties": properties, "geometry": geometry})


def split_at_antimeridian(line: Floats) -> list[list[list[float]]]:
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
    if plan.problem.passes:
        folder = _named(document, "Folder", "Passes")
        for trip in plan.trips:
            for flown in pass_features(trip):
                _placemark(folder, flown, trip_colour(trip))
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
        _leaf(style, "width", _PASS_WIDTH if feature.properties["kind"] == "pass" else _TRIP_WIDTH)
    # Not a description, which viewers render as HTML.
    data = SubElement(placemark, "ExtendedData")
    for key, value in feature.properties.items():
        if key != "name":
            _leaf(SubElement(data, "Data", name=key), "value", value)
    is_line = len(feature.coordinates) > 1
    shape = SubElement(placemark, "LineString" if is_line else "Point")
    if is_line:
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
    for trip in plan.trips:
        if passes := pass_features(trip):
            track = _named(root, "trk", f"Passes of {trip_name(trip)}")
            for flown in passes:
                segment = SubElement(track, "trkseg")
                for position in flown.coordinates:
                    _gpx_point(segment, "trkpt", position)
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

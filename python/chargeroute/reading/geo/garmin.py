"""The text that Garmin's MapSource and BaseCamp export: waypoints and tracks."""

from __future__ import annotations

import math

from ...base import limits
from ...base.columns import METRES, key
from ...base.input.file import File, quoted
from ..numbers import Notation, parse_latlon
from .shapes import Drawing, Shape, Vertex

_WAY_OUT = "export it again as GPX, or in Lat/Lon and WGS 84"


def read_garmin(file: File) -> Drawing:
    """Routes add nothing: they only name waypoints that the file has already."""
    drawing = Drawing(file)
    titles: list[str] = []
    tracks: list[tuple[int, str, list[Vertex]]] = []
    count = 0
    for line, text in enumerate(file.lines, 1):
        label, *cells = (cell.strip().strip('"') for cell in text.split("\t"))
        kind, row = key(label), dict(zip(titles, cells, strict=False))
        if kind == "header":
            titles = list(map(key, cells))
        elif kind in ("grid", "datum"):
            stated = "".join(cells[:1])
            if not key(stated).startswith("latlon" if kind == "grid" else "wgs84"):
                raise file.error(f"the {kind} {quoted(stated)} is not read; {_WAY_OUT}", line)
        elif kind == "waypoint" and not row.get("position"):
            drawing.empty.append(line)
        elif kind == "waypoint":
            name = {"name": row.get("name", "")}
            drawing.shapes.append(Shape("point", line, name, [[_vertex(file, row, line)]]))
        elif kind == "track":
            tracks.append((line, row.get("name", ""), []))
        elif kind == "trackpoint" and tracks:
            tracks[-1][2].append(_vertex(file, row, line))
        elif kind and not kind.startswith("route") and not label.startswith("#"):
            raise file.error(f"{quoted(label)} is not a waypoint, a route or a track", line)
        count += kind in ("waypoint", "trackpoint")
        limits.POINTS.enforce(count, file.name)
    drawing.shapes += [Shape("line", at, {"name": name}, [way]) for at, name, way in tracks if way]
    return drawing


def _vertex(file: File, row: dict[str, str], line: int) -> Vertex:
    position, altitude = row.get("position", ""), row.get("altitude", "")
    try:
        latitude, longitude = parse_latlon(" ".join(position.split()))
    except ValueError as fault:
        raise file.error(f"the position {quoted(position)} {fault}", line) from None
    if not altitude:
        return longitude, latitude, math.nan
    number = altitude.lower().rstrip("mft")
    try:
        height = Notation("decimal", "decimal").number(number)
        return longitude, latitude, height * METRES[altitude.lower()[len(number) :]]
    except (ValueError, KeyError):
        raise file.error(f"the altitude {quoted(altitude)} is not in m or ft", line) from None

"""Points, lines and polygons from GeoJSON, KML or GPX, as places or as zones."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np

from ...base import columns, limits
from ...base.arrays import LARGEST_NUMBER, Floats
from ...base.errors import counted
from ...base.input.file import File
from ...grounds.zone import Zone
from ...problem.passes import shapes as passes
from .. import coordinates, work
from ..places import Hints, Places
from ..tables.attributes import Attributes
from ..tables.sheets import cell_text
from .cover import cover

Vertex = tuple[float, float, float]
"""Longitude or x, latitude or y, and the ground's height or NaN."""


@dataclass(frozen=True, slots=True)
class Shape:
    kind: Literal["point", "line", "polygon"]
    where: int | str
    properties: Mapping[str, object]
    rings: Sequence[Sequence[Vertex]]
    """One, but for a polygon with holes."""
    vertex_names: Sequence[str] = ()
    of_waypoints: bool = False
    """A line that only lists places to visit, as a GPX route does."""


class _Row(NamedTuple):
    where: int | str
    properties: Mapping[str, object]
    name: str | None = None
    """For a point of a line or polygon, in place of the id and name that its properties give."""


@dataclass
class Drawing:
    file: File
    shapes: list[Shape] = field(default_factory=list)
    empty: list[int | str] = field(default_factory=list)
    """Where there are features without a geometry."""
    latlon: bool = True
    crs: str | None = None
    """Set where positions are projected."""

    def of_kind(self, kind: str) -> list[Shape]:
        return [shape for shape in self.shapes if shape.kind == kind]

    def positions(self, shapes: Sequence[Shape]) -> list[list[Floats]]:
        """Each shape's rings, with latitude first."""
        rings = [ring for shape in shapes for ring in shape.rings]
        cuts = np.cumsum([len(ring) for ring in rings])[:-1]
        pieces = iter(np.split(self.vertices(shapes)[0], cuts))
        return [[next(pieces) for _ in shape.rings] for shape in shapes]

    def vertices(self, shapes: Sequence[Shape]) -> tuple[Floats, Floats]:
        """The positions of all the shapes' vertices, and the ground's heights there."""
        rows = [vertex for shape in shapes for ring in shape.rings for vertex in ring]
        where = [shape.where for shape in shapes for ring in shape.rings for _ in ring]
        table = np.array(rows, float).reshape(-1, 3)
        positions, heights = table[:, :2], np.where(table[:, 2] == 0, np.nan, table[:, 2])
        for index in np.flatnonzero((np.abs(table) > LARGEST_NUMBER).any(axis=1))[:1]:
            raise self.file.error("a coordinate is far too large", where[index])
        if self.crs:
            positions = coordinates.to_latlon(self.file, positions, self.crs, where)
        elif self.latlon:
            positions = positions[:, ::-1]
        if self.latlon:
            coordinates.require_latlon(self.file, positions, where)
        return positions, heights


def to_places(drawing: Drawing, hints: Hints) -> Places:
    """The points; with --cover also a grid in each polygon; failing both, the lines' vertices."""
    file = drawing.file
    points, lines, polygons = map(drawing.of_kind, ("point", "line", "polygon"))
    file.warn("left out for lack of a position", drawing.empty)
    positions, heights = drawing.vertices(points)
    rows = [_Row(point.where, point.properties) for point in points]
    drawn: dict[int, passes.Shape] = {}
    if hints.wants_shapes and (lines or polygons):
        rows, positions, heights, drawn = _with_work(drawing, hints)
        unused = []
    elif hints.cover and not hints.secondary:
        if not (areas := _areas(drawing)):
            raise file.error("has no polygons for --cover to fill")
        hints.used.add("cover")
        grids = cover(file, drawing.positions(areas), hints.cover, latlon=drawing.latlon)
        for area, grid in zip(areas, grids, strict=True):
            rows += _rows(area, len(grid), hints)
        positions = np.concatenate([positions, *grids])
        heights = np.concatenate([heights, np.full(len(positions) - len(heights), np.nan)])
        unused = lines if polygons else []
    elif lines and not hints.secondary and _all_depots(file, rows, hints):
        limits.POINTS.enforce(sum(len(line.rings[0]) for line in lines), file.name)
        for line in lines:
            rows += _rows(line, len(line.rings[0]), hints)
        positions, heights = drawing.vertices(points + lines)
        file.warn(
            "lines taken as points: their vertices are visited, but the plan need not follow the "
            "stretches between them; for that, give --lines",
            [line.where for line in lines if not line.of_waypoints],
        )
        unused = polygons
    elif points:
        unused = lines + polygons
    elif hints.secondary and drawing.shapes:
        raise file.error("has lines or polygons but no points; mark each depot with a point")
    elif polygons:
        advice = "to sweep them give --swath or --camera, or for a grid of tasks --cover 30m"
        raise file.error(f"has {counted(len(polygons), 'polygon')} but no points; {advice}")
    else:
        raise file.error("has no positions")
    limits.POINTS.enforce(len(rows), file.name)
    file.warn(
        "for want of --lines or --swath, lines and polygons that give no tasks",
        [shape.where for shape in unused],
    )
    attributes = _attributes(file, rows, hints)
    return attributes.places(positions, latlon=drawing.latlon, elevations=heights, drawn=drawn)


def _with_work(
    drawing: Drawing, hints: Hints
) -> tuple[list[_Row], Floats, Floats, dict[int, passes.Shape]]:
    """A row for each point and each feature to be flown; positions, heights, and the features."""
    outlined = [shape for shape in drawing.shapes if shape.kind != "point" and shape.rings[0]]
    parts: dict[int, list[tuple[Shape, list[Floats]]]] = {}
    for shape, rings in zip(outlined, drawing.positions(outlined), strict=True):
        parts.setdefault(id(shape.properties), []).append((shape, rings))
    features = [
        passes.Shape(
            tuple(rings[0] for shape, rings in own if shape.kind == "line"),
            tuple(
                tuple(map(passes.closed, filter(len, rings)))
                for shape, rings in own
                if shape.kind == "polygon"
            ),
        )
        for own in parts.values()
    ]
    where = [own[0][0].where for own in parts.values()]
    chosen = dict(zip(parts, work.chosen(drawing.file, features, where, hints), strict=True))
    points = drawing.of_kind("point")
    labels = [point.where for point in points if chosen.get(id(point.properties))]
    drawing.file.warn("points that only label a line or an area, left out", labels)
    spots = zip(*drawing.vertices(points), strict=True)
    rows: list[_Row] = []
    drawn: dict[int, passes.Shape] = {}
    positions, heights = [], []
    for shape in drawing.shapes:
        key = id(shape.properties)
        position, height = next(spots) if shape.kind == "point" else (None, np.nan)
        if (feature := chosen.get(key)) is not None:
            position, height = (
                (work.anchor(feature), np.nan) if shape is parts[key][0][0] else (None, 0)
            )
        if position is not None:
            drawn |= {len(rows): feature} if feature else {}
            rows.append(_Row(shape.where, shape.properties))
            positions.append(position)
            heights.append(height)
    return rows, np.array(positions).reshape(-1, 2), np.array(heights), drawn


def _all_depots(file: File, rows: Sequence[_Row], hints: Hints) -> bool:
    return bool(_attributes(file, rows, hints).kinds()[0].all())


def _rows(shape: Shape, count: int, hints: Hints) -> list[_Row]:
    """A row for each of a shape's tasks. They share its properties, and number its name."""
    found = columns.find(list(shape.properties), hints.columns)
    stem = _first(shape.properties, [*found.get("id", ()), *found.get("name", ())])[:100]
    return [
        _Row(shape.where, shape.properties, name or (stem and f"{stem}-{number}"))
        for number, name in enumerate(shape.vertex_names or [""] * count, 1)
    ]


def _attributes(file: File, rows: Sequence[_Row], hints: Hints) -> Attributes:
    distinct = {id(row.properties): row.properties for row in rows}
    titles = list(dict.fromkeys(chain(*distinct.values(), ["name"])))
    choices = {
        role: title for role, title in hints.columns.items() if role not in columns.POSITION_ROLES
    }
    limits.COLUMNS.enforce(len(titles), file.name)
    found, cells = {}, {}
    for role, tied in columns.find(titles, choices).items():
        # A feature's "altitude" is usually the ground's, unless the user says otherwise.
        if tied[0].chosen or role not in (
            *columns.POSITION_ROLES,
            "z",
            "node",
            "altitude",
            "frame",
            "zone",
            "band",
        ):
            found[role] = tied[0]
            cells[role] = [
                _first(row.properties, tied)
                if row.name is None or role not in ("id", "name")
                else row.name
                for row in rows
            ]
    hints.used.update(role for role, column in found.items() if column.chosen)
    rules = {
        column: (rule, [cell_text(row.properties.get(column.title)) for row in rows])
        for column, rule in columns.find_rules(titles, choices).items()
    }
    return Attributes(file, [row.where for row in rows], found, cells, hints.decimal, rules=rules)


def _first(properties: Mapping[str, object], tied: Sequence[columns.Column]) -> str:
    """Features need not agree on a property's spelling, so try a few."""
    for column in tied[:4]:
        if text := cell_text(properties.get(column.title)):
            return text
    return ""


def _areas(drawing: Drawing) -> list[Shape]:
    """The polygons, or failing those the lines: people often draw an outline as a path."""
    areas = drawing.of_kind("polygon")
    if not areas:
        areas = drawing.of_kind("line")
        ends = ((line.where, line.rings[0][0], line.rings[0][-1]) for line in areas)
        unclosed = [where for where, first, last in ends if first[:2] != last[:2]]
        drawing.file.warn("open lines, closed to make outlines", unclosed)
    for area in areas:
        if any(len({vertex[:2] for vertex in ring}) < 3 for ring in area.rings):
            raise drawing.file.error("an outline needs at least three corners", area.where)
    return areas


def to_zones(drawing: Drawing) -> list[Zone]:
    """Keep-out zones: the polygons, and the points that have a radius."""
    file, areas, points = drawing.file, _areas(drawing), drawing.of_kind("point")
    outlines = (area.rings[0] for area in areas)
    count = sum(len(ring) - (ring[0][:2] == ring[-1][:2]) for ring in outlines)
    limits.ZONE_CORNERS.enforce(count, file.name)
    zones = [
        Zone(corners(outline), holes=tuple(map(corners, holes)))
        for outline, *holes in drawing.positions(areas)
    ]
    attributes = _attributes(
        file, [_Row(point.where, point.properties) for point in points], Hints()
    )
    radii = attributes.numbers("radius") if "radius" in attributes.cells else np.zeros(len(points))
    ignored = list(drawing.empty)
    for point, centre, radius in zip(points, drawing.vertices(points)[0], radii, strict=True):
        if radius > 0:
            zones.append(Zone(corners(centre[None]), float(radius)))
        else:
            ignored.append(point.where)
    if drawing.of_kind("polygon"):
        ignored += [line.where for line in drawing.of_kind("line")]
    if not zones:
        raise file.error("has no zones to avoid: no polygons, and no points with a radius")
    file.warn("features with no area, which are not avoided", ignored)
    return zones


def corners(ring: Floats) -> tuple[tuple[float, float], ...]:
    """A ring's corners, each once."""
    closed = len(ring) > 1 and (ring[0] == ring[-1]).all()
    return tuple((first, second) for first, second in (ring[:-1] if closed else ring).tolist())


def fence_corners(
    file: File, ring: Floats, least: int, where: int | str
) -> tuple[tuple[float, float], ...]:
    """The corners of a polygon, which needs three, or the one centre of a circle."""
    if len(points := corners(ring)) < least:
        raise file.error("a polygon needs at least three corners", where)
    return points

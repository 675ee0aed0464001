"""Zones and rally points, as a dialect understands them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...base import earth
from ...base.errors import import_optional
from ...grounds.survey import is_at
from ...grounds.zone import Zone
from ...problem import mavlink
from ...problem.mission import HOME
from .airframe import Airframe
from .script import rounded
from .sortie import Sortie

FALLBACK_RALLY_HEIGHT = 50.0

RallyPoint = tuple[float, float, float]


def without_holes(zones: Iterable[Zone]) -> Iterator[Zone]:
    """A fence has no holes, so a zone with some becomes several that forbid the same ground."""
    for zone in zones:
        if zone.radius is not None:
            yield zone
        elif zone.inclusion or not zone.holes:
            yield Zone(_open(zone.points), inclusion=zone.inclusion)
            yield from (Zone(_open(hole)) for hole in zone.holes)
        else:
            shapely = import_optional("shapely", "geo", "a zone with holes")
            outline, *holes = (
                earth.unwrapped(np.array(ring), zone.points[0][1])
                for ring in (zone.points, *zone.holes)
            )
            for piece in _pieces(shapely, shapely.make_valid(shapely.Polygon(outline, holes))):
                corners = earth.wrapped(shapely.get_coordinates(piece))
                yield Zone(_open(tuple(map(rounded, corners))))


def _pieces(shapely: Any, area: Any) -> Iterator[Any]:
    """Polygons that tile `area`, by a cut through each hole."""
    for part in shapely.get_parts(area):
        if part.geom_type != "Polygon":
            yield from _pieces(shapely, part) if part.area else ()
        elif part.interiors:
            south, west, north, east = part.bounds
            cut = part.interiors[0].envelope.centroid.x
            for low, high in ((south, cut), (cut, north)):
                yield from _pieces(shapely, part.intersection(shapely.box(low, west, high, east)))
        elif part.area:
            yield part


def _open(ring: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    return ring[:-1] if ring[0] == ring[-1] else ring


def rally_points(airframe: Airframe, sortie: Sortie) -> tuple[RallyPoint, ...]:
    """The source's, and the depot that the trip ends at."""
    mission, meaning = airframe.mission, airframe.dialect.rally_height
    if meaning is None:
        return ()
    rise = sortie.heights.rise_to(sortie.trip.end)
    flight = sortie.heights.above_home(sortie.homeward)
    if flight is None and sortie.homeward.frame == "terrain":
        flight = sortie.homeward.metres + max(rise, 0)
    elif flight is None:
        flight = airframe.altitude or FALLBACK_RALLY_HEIGHT

    def translated(height: float) -> float:
        if mission.firmware == mavlink.PX4 and meaning == "flight":
            height += flight
        elif mission.firmware == mavlink.ARDUPILOT and meaning == "site":
            height = 0
        return height + sortie.heights.rise_to(HOME)

    points = tuple(
        (north, east, translated(height)) for north, east, height in mission.rally_points
    )
    depot = sortie.track[-1]
    if any(is_at(depot[None], point[:2])[0] for point in points):
        return points
    return (*points, (*rounded(depot), flight if meaning == "flight" else rise))

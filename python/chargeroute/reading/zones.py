"""Keep-out zones from the files given with --avoid."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..base.input.file import File
from ..grounds.zone import Zone
from . import coordinates
from .detect import read_contents, syntax
from .geo.shapes import to_zones
from .missions import qgc_plan
from .places import Hints, Places

_IMAGE = re.compile(r"""^[ \t]*["']?image["']?[ \t]*:""", re.MULTILINE)


def is_mask(file: File) -> bool:
    """Whether it is a ROS map's YAML file, as Nav2's keep-out masks are."""
    return syntax(file) == "text" and _IMAGE.search(file.text, 0, 100_000) is not None


def read_zones(file: File, hints: Hints, places: Places) -> list[Zone]:
    """Polygons, or a mission's fence. GeoJSON is taken to be in the plane of planar places."""
    if is_mask(file):
        raise file.error("is a keep-out mask; give it with --avoid, beside a ROS map with --map")
    if syntax(file) == "json" and qgc_plan.is_plan(file.json):
        zones, latlon = list(qgc_plan.read_fence(file)), True
    else:
        # A layer has a projection of its own, which need not be that of the plane.
        planar = not places.latlon and (hints.planar or syntax(file) != "layers")
        contents = read_contents(file, replace(hints, planar=planar, role="avoid"))
        zones = list(contents.mission.fence) if isinstance(contents, Places) else to_zones(contents)
        latlon = contents.latlon
    if not zones:
        raise file.error(
            "has no zones to avoid; give polygons in GeoJSON or KML, or a .plan's fence"
        )
    if places.positions is None:
        return zones
    corners = np.array([corner for zone in zones for corner in zone.points])
    low, high = places.positions[:, :2].min(axis=0), places.positions[:, :2].max(axis=0)
    gap = np.maximum(low - corners.max(axis=0), corners.min(axis=0) - high).max()
    # Zones in degrees among places in metres would be obeyed, and keep nothing out.
    extent, has_circles = (high - low).max(), any(zone.radius for zone in zones)
    are_specks = np.ptp(corners, axis=0).max() < 0.1 and extent > 10 and not has_circles
    in_degrees = coordinates.are_degrees(corners) and (are_specks or gap > max(extent, 360))
    if not places.latlon and (latlon or in_degrees):
        raise file.error(
            f"has latitude and longitude, but {places.source} has x and y; "
            "say what those are with --crs, such as --crs EPSG:25832"
        )
    if places.latlon:
        swapped = coordinates.look_swapped(np.array([z.points[0] for z in zones]), places.positions)
        cause = "zones whose latitude and longitude look swapped, going by the tasks"
        file.warn(cause, [f"zone {number + 1}" for number in np.flatnonzero(swapped)])
    return zones

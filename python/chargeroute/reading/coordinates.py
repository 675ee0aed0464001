"""Positions: their projections, and the usual mistakes in them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base import earth
from ..base.arrays import Floats
from ..base.errors import InputError, import_optional
from ..base.input.file import File
from .places import Where

_DEGREES_OUTSIDE_AREA = 5.0


def are_degrees(xy: Floats) -> bool:
    """Whether these could be longitudes and latitudes."""
    return not (np.abs(xy) > (360, 90)).any()


def spread_as_degrees(xy: Floats) -> float | None:
    """The width of points that huddle far from 0,0 as degrees would, in either order."""
    if not len(xy) or not (are_degrees(xy) or are_degrees(xy[:, ::-1])):
        return None
    spread = float(np.ptp(xy, axis=0).max())
    return spread if spread > 0 and np.abs(xy).max() > 5 * spread + 1 else None


def reference_system(crs: str) -> Any:
    pyproj = import_optional("pyproj", "geo", "a map projection")
    try:
        system = pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, ValueError):
        system = None
    if system is None or not (system.is_projected or system.is_geographic):
        raise InputError(f"{crs[:80]!r} is no known map projection; give one like --crs EPSG:25832")
    return system


def transform(xy: Floats, source: str, target: str) -> Floats:
    """Longitude or easting comes first on both sides."""
    systems = reference_system(source), reference_system(target)
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"positions cannot be converted from {source} to {target}") from None
    return np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))


def to_latlon(file: File, xy: Floats, crs: str, where: Where) -> Floats:
    """Blanks stay NaN, and a stray 0,0 stays 0,0."""
    latlon = xy.copy()
    real = np.flatnonzero(~np.isnan(xy).any(axis=1) & xy.any(axis=1))
    latlon[real] = transform(xy[real], crs, "EPSG:4326")[:, ::-1]
    system = reference_system(crs)
    if system.is_geographic:
        return latlon
    if (spread_as_degrees(xy[real]) or 1) < 1:
        raise file.error(
            f"x and y look like longitude and latitude, not like positions in {system.name}; "
            "give --crs EPSG:4326, or name other columns with --columns x=NAME,y=NAME"
        )
    lost = ~np.isfinite(latlon[real]).all(axis=1)
    outside = lost.copy()
    if area := system.area_of_use:
        latitude, longitude = np.nan_to_num(latlon[real], posinf=0, neginf=0).T
        slack = _DEGREES_OUTSIDE_AREA
        width = (area.east - area.west) % 360 or 360
        outside |= (latitude < area.south - slack) | (latitude > area.north + slack)
        outside |= (longitude - area.west + slack) % 360 > width + 2 * slack
    if lost.any() or outside.sum() > len(real) / 2:
        first = int(real[np.argmax(lost if lost.any() else outside)])
        x, y = xy[first]
        advice = "check --crs, and that x is the easting"
        if 1e6 < x < 61e6 and "UTM" in system.name:
            advice = "eastings that begin with their zone need a --crs for that, such as EPSG:4647"
        cause = f"{x:.10g}, {y:.10g} is outside the area of {system.name}; {advice}"
        raise file.error(cause, where[first])
    file.warn(f"positions far outside the area of {system.name}", [where[i] for i in real[outside]])
    return latlon


def screen(
    file: File, positions: Floats, latlon: bool, where: Where, excused: NDArray[np.bool_] | None
) -> tuple[NDArray[np.bool_], Floats]:
    """Which points have a position, and those positions. The `excused` need have none."""

    def warn(cause: str, which: NDArray[np.bool_]) -> None:
        file.warn(cause, [where[index] for index in np.flatnonzero(which).tolist()])

    kept = np.asarray(~np.isnan(positions).any(axis=1))
    if kept.any():
        warn("left out for lack of a position", ~kept if excused is None else ~kept & ~excused)
    zero = np.asarray(~positions.any(axis=1))
    others = positions[kept & ~zero]
    if latlon:
        require_latlon(file, positions, where)
        positions = earth.wrapped(positions)
    # Programs write 0,0 for "unknown"; it is a real place only among neighbours.
    if zero.any() and len(others):
        nearest = np.abs(others).max(axis=1).min()
        if latlon and nearest > 1:
            warn("left out for lying at 0,0", zero)
            kept &= ~zero
        elif not latlon and nearest > 1e5 and nearest > 10 * np.ptp(others, axis=0).max():
            warn("points at 0,0, far from all the others", zero)
    if latlon and kept.any():
        swapped = kept & look_swapped(positions, positions[kept])
        if not swapped.any() and _polar(positions[kept]):
            swapped = kept
        warn("latitude and longitude look swapped", swapped)
    return kept, positions[kept]


def require_latlon(file: File, latlon: Floats, where: Where) -> None:
    for index in np.flatnonzero((np.abs(latlon) > (90, 360)).any(axis=1))[:1]:
        latitude, longitude = latlon[index]
        if abs(longitude) <= 90 and abs(latitude) <= 180:
            advice = "they look swapped: exchange them, in a table with --columns lat=...,lon=..."
        else:
            advice = (
                "projected positions need --crs EPSG:..., in a table with --columns x=...,y=..."
            )
        cause = f"latitude {latitude:.10g}, longitude {longitude:.10g} is not on Earth; {advice}"
        raise file.error(cause, where[index])


def look_swapped(latlon: Floats, others: Floats) -> NDArray[np.bool_]:
    """Which points are far from the others, but near once their two angles are exchanged."""
    centre = np.sort(others, axis=0)[len(others) // 2]
    apart = np.abs(latlon - centre).max(axis=1)
    return np.asarray((apart > 1) & (np.abs(latlon[:, ::-1] - centre).max(axis=1) < apart / 10))


def _polar(latlon: Floats) -> bool:
    """Beyond nearly all settled land, though exchanging the angles would bring them back."""
    latitude, longitude = latlon.T
    return bool((((latitude < -60) | (latitude > 72)) & (np.abs(longitude) < 60)).all())

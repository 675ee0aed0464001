"""The Earth's shape. Positions are rows of latitude and longitude, in degrees."""

from __future__ import annotations

import numpy as np

from .arrays import Floats

MEAN_RADIUS = 6_371_008.8

# The WGS84 ellipsoid.
EQUATORIAL_RADIUS = 6_378_137.0
_FLATTENING = 1 / 298.257_223_563
ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)


def centred(positions: Floats) -> Floats:
    """Metres from the centre of the ellipsoid."""
    latitude, longitude = np.radians(positions).T
    sin, cos = np.sin(latitude), np.cos(latitude)
    normal = EQUATORIAL_RADIUS / np.sqrt(1 - ECCENTRICITY_SQUARED * sin * sin)
    height = normal * (1 - ECCENTRICITY_SQUARED) * sin
    return np.column_stack(
        [normal * cos * np.cos(longitude), normal * cos * np.sin(longitude), height]
    )


def below(points: Floats) -> Floats:
    """The positions on the ellipsoid that lie in line with these points and its centre."""
    x, y, z = points.T
    latitude = np.arctan2(z, np.hypot(x, y) * (1 - ECCENTRICITY_SQUARED))
    return np.column_stack([np.degrees(latitude), np.degrees(np.arctan2(y, x))])


def metres_per_degree(latitude: float) -> Floats:
    """Northwards and eastwards."""
    angle = np.radians(latitude)
    squeeze = 1 - ECCENTRICITY_SQUARED * np.sin(angle) ** 2
    normal = EQUATORIAL_RADIUS / np.sqrt(squeeze)
    radii = [normal * (1 - ECCENTRICITY_SQUARED) / squeeze, normal * max(np.cos(angle), 1e-9)]
    return np.radians(radii)


def wrapped(positions: Floats) -> Floats:
    """With longitudes from -180 to 180."""
    latitude, longitude = positions.T
    beyond = np.abs(longitude) > 180
    return np.column_stack([latitude, np.where(beyond, (longitude + 180) % 360 - 180, longitude)])


def unwrapped(positions: Floats, longitude: float) -> Floats:
    """With longitudes that run on across the antimeridian, near the one given."""
    turns = np.round((positions[:, 1] - longitude) / 360)
    return np.column_stack([positions[:, 0], positions[:, 1] - 360 * turns])

"""Made-up elevation files, and the ground's height worked out apart from the package."""

import itertools
import math

import numpy as np

from chargeroute import Problem

SIDE = 1201


def rough(rows, columns, seed=0):
    """Ridges some 400 m high, with bumps from one sample to the next."""
    y, x = np.mgrid[:rows, :columns]
    bumps = np.random.default_rng(seed).integers(-15, 15, (rows, columns))
    return np.round(1000 + 200 * np.sin(x / 5) * np.cos(y / 7) + bumps)


def write_hgt(path, samples):
    path.write_bytes(np.asarray(samples).astype(">i2").tobytes())
    return path


def write_tiff(path, samples, crs, west, north, step, units=None, **profile):
    import rasterio

    bands = np.asarray(samples).reshape(-1, *np.shape(samples)[-2:])
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    transform = rasterio.Affine(step, 0, west, 0, -step, north)
    profile = {"driver": "GTiff", "dtype": "float32", "crs": crs, **shape, **profile}
    with rasterio.open(path, "w", transform=transform, **profile) as file:
        file.write(bands.astype(profile["dtype"]))
        if units:
            file.units = [units]
    return path


def interpolated(samples, column, row):
    left, top = math.floor(column), math.floor(row)
    (a, b), (c, d) = samples[top : top + 2, left : left + 2]
    x, y = column - left, row - top
    return a * (1 - x) * (1 - y) + b * x * (1 - y) + c * (1 - x) * y + d * x * y


def hgt_height(samples, south=42, west=1):
    return lambda lat, lon: interpolated(samples, (lon - west) * 1200, (south + 1 - lat) * 1200)


def clearances(profile, height_at, steps=40):
    """Above the ground, between waypoints that are not one above the other."""
    rows = np.column_stack([profile.positions, profile.heights])
    pieces = [(a, b) for a, b in itertools.pairwise(rows) if (a[:2] != b[:2]).any()]
    points = np.concatenate([np.linspace(a, b, steps) for a, b in pieces])
    return np.array([height - height_at(x, y) for x, y, height in points])


def over(terrain, tasks, depots, **options):
    usual = {"speed": 10, "battery": "2h", "climb_rate": 3, "altitude": 60}
    return Problem.from_latlon(tasks, depots, terrain=terrain, **usual | options)

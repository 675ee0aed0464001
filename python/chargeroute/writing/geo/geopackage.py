"""GeoPackage, with a layer for each kind of feature."""

import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import import_optional
from ...plan import Plan
from .features import Feature, pass_features, place_features, trip_feature
from .gis import split_at_antimeridian


def require_packages() -> tuple[Any, Any]:
    purpose = "writing a GeoPackage"
    return import_optional("pyogrio", "gis", purpose), import_optional("shapely", "gis", purpose)


def geopackage_bytes(plan: Plan) -> bytes:
    trips = [trip for trip in plan.trips if not trip.is_top_up]
    places = place_features(plan)
    tasks = [one for one in places if one.properties["kind"] == "task"]
    points = {
        "tasks": [one for one in tasks if len(one.coordinates) == 1],
        "depots": [one for one in places if one.properties["kind"] == "depot"],
        "starts": [one for one in places if one.properties["kind"] == "start"],
    }
    lines = {
        "trips": list(map(trip_feature, trips)),
        "passes": [one for trip in trips for one in pass_features(trip)],
        "skipped_passes": [one for one in tasks if len(one.coordinates) > 1],
    }
    geographic = plan.problem.base_ground.geographic
    # GDAL takes some paths for addresses, so it never sees the user's.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.gpkg")
        for name, features in (lines | points).items():
            if features:
                _add_layer(path, name, features, are_lines=name in lines, geographic=geographic)
        return path.read_bytes()


def _add_layer(
    path: Path, name: str, features: Sequence[Feature], *, are_lines: bool, geographic: bool
) -> None:
    pyogrio, shapely = require_packages()
    if are_lines:
        # A line needs two points, even for a trip that does not move.
        tracks = (np.resize(rows, (max(len(rows), 2), 2)) for _, rows, _ in features)
        parts = (split_at_antimeridian(rows) if geographic else [rows] for rows in tracks)
        shapes = list(map(shapely.MultiLineString, parts))
    else:
        shapes = shapely.points([one.coordinates[0] for one in features])
    titles = list(dict.fromkeys(title for one in features for title in one.properties))
    columns = [[one.properties.get(title) for one in features] for title in titles]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.raw.write(
            path,
            shapely.to_wkb(shapes),
            list(map(_typed, titles, columns)),
            titles,
            field_mask=[np.array([cell is None for cell in cells]) for cells in columns],
            layer=name,
            driver="GPKG",
            geometry_type="MultiLineString" if are_lines else "Point",
            crs="EPSG:4326" if geographic else None,
            dataset_options={"VERSION": "1.2"},  # Older programs warn of a later one.
        )


def _typed(title: str, cells: Sequence[Any]) -> np.ndarray:
    """By its title, so that a column has the same type in every plan."""
    if any(isinstance(cell, str) for cell in cells):
        texts = [(cell or "").encode(errors="replace").decode() for cell in cells]
        return np.array([text.replace("\0", "\ufffd") for text in texts], object)
    is_count = title in ("robot", "trip", "tasks")
    return np.array([cell or 0 for cell in cells], np.int32 if is_count else float)

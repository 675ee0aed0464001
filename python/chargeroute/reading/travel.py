"""Puts the places that were read on their ground: open, a map, or a matrix."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import earth
from ..base.arrays import Floats
from ..base.errors import InputError, first_few, warn_about
from ..base.units import Unit
from ..grounds.base import Ground
from ..grounds.matrix import Matrix
from ..grounds.points import CALM, Points, rounded
from .places import Places

if TYPE_CHECKING:
    from ..grounds.grid import Grid
    from ..grounds.network import Graph

_FAR_FROM_ITS_ROW = 1000.0  # Metres.


@dataclass(frozen=True)
class Motion:
    speed: float | None
    wind: tuple[float, float] | None
    rounding: str | None
    margin: float | None


@dataclass(frozen=True)
class Times:
    """A matrix from a file."""

    source: str
    #: Square, with infinity for a missing leg.
    times: Floats
    ids: tuple[str, ...] | None = None
    #: Latitude and longitude.
    positions: Floats | None = None
    unit: Unit = None


def in_the_open(places: Places, motion: Motion) -> Ground:
    points = Points(
        places.positions,
        metric="geodesic" if places.latlon else places.metric,
        rounding=motion.rounding or places.rounding,
        speed=motion.speed,
        wind=motion.wind or CALM,
    )
    if not places.mission.fence:
        if motion.margin is not None:
            raise InputError("--margin is the clearance from keep-out zones, so it needs --avoid")
        return points
    from ..grounds.keep_out import around

    return around(points, places.mission.fence, margin=motion.margin)


def on_map(places: Places, chart: Graph | Grid, source: str, motion: Motion) -> Ground:
    _require_plain(places, motion, "a map")
    if motion.rounding not in (None, "none"):
        raise InputError("--rounding cannot be used with a map")
    if len(places.nodes) < len(places.ids) and places.latlon != chart.geographic:
        kinds = ["x and y", "latitude and longitude"]
        advice = "say what those are with --crs" if chart.geographic else "give the map's x and y"
        raise InputError(
            f"{source} has {kinds[chart.geographic]}, but {places.source} has "
            f"{kinds[places.latlon]}; {advice}"
        )
    locations: Any = places.positions
    if places.nodes:
        spots = [] if locations is None else locations.tolist()
        locations = [places.nodes.get(one) or tuple(spots[n]) for n, one in enumerate(places.ids)]
    from ..grounds.graph import on_graph
    from ..grounds.network import Graph

    if isinstance(chart, Graph):
        return on_graph(chart, locations, places.ids, speed=motion.speed)
    return chart.ground(locations, places.ids, speed=motion.speed)


def on_matrix(places: Places, matrix: Times, motion: Motion) -> Ground:
    _require_plain(places, motion, "a matrix")
    if motion.speed and matrix.unit == "s":
        raise InputError(f"{matrix.source} holds travel times already, so it takes no --speed")
    rows = _rows(places, matrix)
    times = matrix.times
    if not np.array_equal(rows, np.arange(len(times))):
        times = times[np.ix_(rows, rows)]
    positions, latlon = _positions(places, matrix, rows)
    return Matrix(
        rounded(times / motion.speed if motion.speed else times, motion.rounding or "none"),
        unit=matrix.unit,
        speed=motion.speed,
        positions=positions,
        geographic=latlon,
    )


def energies(places: Places, matrix: Times, times: Times) -> Floats:
    """With a row for each place. If `matrix` has no ids, its rows are those of `times`."""
    if matrix.unit:
        raise InputError(f"{matrix.source}: holds a router's times or distances, not energies")
    if matrix.ids is None and len(matrix.times) == len(times.times):
        matrix = replace(matrix, ids=times.ids)
    rows = _rows(places, matrix)
    return matrix.times[np.ix_(rows, rows)]


def _require_plain(places: Places, motion: Motion, ground: str) -> None:
    if motion.wind is not None:
        raise InputError(f"--wind cannot be used with {ground}")
    if places.mission.fence or motion.margin is not None:
        raise InputError(f"keep-out zones and fences cannot be used with {ground}")


def _rows(places: Places, matrix: Times) -> list[int]:
    """Each place's row: by the matrix's own ids if it has them, and otherwise in order."""
    if matrix.ids is not None:
        row_of = {name: row for row, name in enumerate(matrix.ids)}
    else:
        # A depot on the spot of another point has no row of its own.
        known = set(places.ids)
        with_rows = [
            one
            for one in places.ids
            if (at := places.nodes.get(one, one)) == one or at not in known
        ]
        if len(with_rows) != len(matrix.times):
            raise InputError(
                f"{matrix.source} has {len(matrix.times):,} rows, but there are {len(with_rows):,} "
                f"places; it needs one for each point of {places.source}, then for each added depot"
            )
        row_of = {one: row for row, one in enumerate(with_rows)}
    names = [at if (at := places.nodes.get(one, one)) in row_of else one for one in places.ids]
    if absent := [name for name in names if name not in row_of]:
        raise InputError(
            f"{matrix.source} has no row for {first_few(absent)}; its ids are {first_few(row_of)}"
        )
    return [row_of[name] for name in names]


def _positions(places: Places, matrix: Times, rows: list[int]) -> tuple[Floats | None, bool]:
    """The places' own where all are known, else the matrix's."""
    if places.positions is not None:
        by_row = np.full((len(matrix.times), places.positions.shape[1]), np.nan)
        is_known = np.asarray(~np.isnan(places.positions).any(axis=1))
        by_row[np.array(rows)[is_known]] = places.positions[is_known]
        positions = np.where(is_known[:, None], places.positions, by_row[rows])
        if not np.isnan(positions).any():
            if places.latlon and matrix.positions is not None:
                _warn_of_other_places(places, positions, matrix.positions[rows], matrix.source)
            return positions, places.latlon
    return (None, False) if matrix.positions is None else (matrix.positions[rows], True)


def _warn_of_other_places(places: Places, here: Floats, there: Floats, source: str) -> None:
    steps = earth.wrapped(there - here) * earth.metres_per_degree(here[0, 0])
    far = np.flatnonzero(np.hypot(*steps.T) > _FAR_FROM_ITS_ROW)
    cause = f"{source}: rows that were made for other positions, or are in another order"
    warn_about(cause, (places.ids[row] for row in far))

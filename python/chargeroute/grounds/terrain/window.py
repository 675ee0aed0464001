"""Reads, out of any number of tiles, the one grid that lies under a problem."""

from __future__ import annotations

import os
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...base import limits
from ...base.arrays import Floats, Places
from ...base.errors import InputError, counted, first_few, warn
from . import voids
from .files import listed, tiles_in
from .surface import Samples, Terrain, Warp, bilinear, in_space
from .tile import Tile

#: Beyond the places there is room for a robot that has drifted, and for a long leg's curve: so many
#: metres, samples, and such a share of the span.
_BORDER, _BORDER_SAMPLES, _BORDER_SHARE = 100.0, 6, 0.02
#: Metres by which the warp may misplace a position.
_MOST_MISFIT = 0.1
#: In samples. Tiles that are this near to one grid are on it.
_ALIGNED = 1e-3
_RESAMPLED_AT_ONCE = 1_000_000


def covering(
    given: object,
    needed: Floats,
    wanted: Floats,
    refusal: Callable[[Places, str], InputError],
    *,
    geographic: bool,
) -> Terrain:
    """The terrain under the `needed` positions, and as far as it is known under the `wanted`.

    `given` is a terrain or its files. `refusal` words the error for some of those needed.
    """
    if isinstance(given, Terrain) and (given.knows(needed).all() or not given.paths):
        terrain = given
    else:
        paths = given.paths if isinstance(given, Terrain) else listed(given)
        tiles = tiles_in(paths, geographic=geographic)
        holds = np.array([_holds(tile, tile.spots(needed)) for tile in tiles])
        if len(off := np.flatnonzero(~holds.any(axis=0))):
            raise refusal(off, f"off the terrain of {first_few(tile.name for tile in tiles)}")
        terrain = _read(tiles, holds, np.concatenate([needed, wanted]), geographic)
        terrain = terrain._with(paths=tuple(map(os.path.abspath, paths)))
    if len(off := np.flatnonzero(~terrain.knows(needed))):
        saved = "" if terrain.paths else "the saved part of "
        raise refusal(off, f"where {saved}{first_few(terrain.names)} has no heights")
    return terrain


def _holds(tile: Tile, spots: Floats) -> NDArray[np.bool_]:
    return np.asarray(((spots >= -0.5) & (spots <= np.subtract(tile.size, 0.5))).all(axis=1))


def _steps(tile: Tile, geographic: bool) -> Floats:
    """Metres from a sample to the next column's and the next row's."""
    spots = np.divide(tile.size, 2) + np.array([[0, 0], [1, 0], [0, 1]])
    points = in_space(tile.positions(spots), geographic=geographic)
    steps: Floats = np.linalg.norm(points[1:] - points[0], axis=1)
    return steps


def _read(
    tiles: list[Tile], holds: NDArray[np.bool_], spanned: Floats, geographic: bool
) -> Terrain:
    """On the grid of the finest tile that holds a place. Where tiles overlap, the finer wins."""
    steps = [_steps(tile, geographic) for tile in tiles]
    order = np.argsort([np.round(np.log(step.prod()), 1) for step in steps], kind="stable")
    finest = next(int(at) for at in order if holds[at].any())
    grid, spots = tiles[finest], tiles[finest].spots(spanned)
    if not (np.isfinite(spots).all() and (steps[finest] > 0).all()):
        raise InputError(f"{grid.name}: its coordinate system cannot show all of the places")
    span = (np.ptp(spots, axis=0) * steps[finest]).max()
    border = np.maximum((_BORDER + _BORDER_SHARE * span) / steps[finest], _BORDER_SAMPLES)
    low, high = np.floor(spots.min(axis=0) - border), np.ceil(spots.max(axis=0) + border)
    limits.TERRAIN_SAMPLES.enforce((high - low + 1).prod(), grid.name)
    size = (high - low + 1).astype(np.int64)

    def positions(spots: Floats) -> Floats:
        return grid.positions(spots + low)

    lattice = np.stack(np.meshgrid(*(np.linspace(0, n - 1, 13) for n in size)), -1).reshape(-1, 2)
    warp = _warp(positions(lattice), lattice, steps[finest], geographic)
    samples = np.full(size[::-1], np.nan, dtype=np.float32)
    is_off, names = np.ones(samples.shape, dtype=np.bool_), []
    for tile in (tiles[at] for at in order):
        if _lay(tile, samples, is_off, lattice, positions):
            names.append(tile.name)
    spacing = float(steps[finest].min())
    if len(filled := voids.fill(samples, spacing, is_off)):
        rows, columns = np.divmod(filled[:1], size[0])
        (first,) = positions(np.column_stack([columns, rows]))
        warn(
            f"{first_few(names)} has no height for {counted(len(filled), 'sample')} near the "
            f"places, as at ({first[0]:.7g}, {first[1]:.7g}): each gap is taken to be as high as "
            "its highest edge, so a robot may fly higher there than the plan says"
        )
    return Terrain(samples, warp, spacing, filled, tuple(names))


def _warp(positions: Floats, spots: Floats, steps: Floats, geographic: bool) -> Warp:
    if np.isfinite(positions).all():
        warp = Warp.fitted(positions, spots, geographic=geographic)
        if (np.abs(warp.spots(positions) - spots) * steps).max() <= _MOST_MISFIT:
            return warp
    raise InputError(
        "the places span too much of the Earth for one terrain, or lie too near a pole for its "
        "grid; split the mission into areas"
    )


def _lay(
    tile: Tile,
    samples: Samples,
    is_off: NDArray[np.bool_],
    lattice: Floats,
    positions: Callable[[Floats], Floats],
) -> bool:
    """Give `samples` the tile's heights where they have none. Returns whether the two meet."""
    own = tile.spots(positions(lattice))
    if not np.isfinite(own).all():
        return False
    shift = np.round(own[0] - lattice[0])
    is_aligned = np.abs(own - lattice - shift).max() < _ALIGNED
    low, high = (
        (shift, shift + samples.shape[::-1]) if is_aligned else (own.min(0) - 2, own.max(0) + 3)
    )
    low, high = (np.clip(end, 0, tile.size).astype(np.int64) for end in (low, high))
    if (high - low < (1 if is_aligned else 2)).any():
        return False
    limits.TERRAIN_SAMPLES.enforce((high - low).prod(), tile.name)
    part = tile.read(slice(low[1], high[1]), slice(low[0], high[0]))
    if is_aligned:
        (left, top), (right, bottom) = (end - shift.astype(np.int64) for end in (low, high))
        target = samples[top:bottom, left:right]
        np.copyto(target, part, where=np.isnan(target))
        is_off[top:bottom, left:right] = False
        return True
    wanting = np.flatnonzero(np.isnan(samples))
    for some in (
        np.array_split(wanting, len(wanting) // _RESAMPLED_AT_ONCE + 1) if len(wanting) else ()
    ):
        spots = tile.spots(positions(np.column_stack(np.divmod(some, samples.shape[1])[::-1])))
        some, spots = some[held := _holds(tile, spots)], spots[held]
        samples.flat[some] = bilinear(part, np.clip(spots - low, 0, high - low - 1))
        is_off.flat[some] = False
    return True

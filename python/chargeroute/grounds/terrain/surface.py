"""The part of an elevation model that a problem needs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from ... import _core
from ...base import earth, limits
from ...base.arrays import Floats, Places, array_from_json, array_to_json
from ...base.errors import InputError
from ...base.frozen import Frozen

Samples = NDArray[np.float32]
#: Metres above the sea. Whatever lies outside stands for "no data".
LOWEST, HIGHEST = -500.0, 9000.0
_DEGREES = (4, 4)
#: In samples. The core may put a position on the grid's line on either side of it.
_HAIR = 1e-6


def in_space(positions: Floats, *, geographic: bool) -> Floats:
    """Metres along three axes."""
    return earth.centred(positions) if geographic else np.pad(positions[:, :2], [(0, 0), (0, 1)])


@dataclass(frozen=True, eq=False)
class Warp:
    """Takes positions to a grid's columns and rows, with no need of the grid's projection.

    A point's offset from `origin` along the two `axes` is its x and y, and each of `terms` is a
    polynomial in those.
    """

    geographic: bool
    origin: Floats
    axes: Floats
    terms: Floats

    @classmethod
    def fitted(cls, positions: Floats, spots: Floats, *, geographic: bool) -> Warp:
        points = in_space(positions, geographic=geographic)
        origin = points.mean(axis=0)
        axes = np.linalg.svd(points - origin, full_matrices=False)[2][:2]
        axes /= np.abs((points - origin) @ axes.T).max(axis=0)[:, None]
        x, y = axes @ (points - origin).T
        terms = np.linalg.lstsq(polynomial.polyvander2d(x, y, _DEGREES), spots, rcond=None)[0]
        return cls(
            geographic, origin, axes, terms.T.astype(np.float64).reshape(2, *np.add(_DEGREES, 1))
        )

    def spots(self, positions: Floats) -> Floats:
        """NaN far from where it was fitted."""
        offsets = in_space(positions, geographic=self.geographic) - self.origin
        x, y = self.axes @ offsets.T
        is_near = np.linalg.norm(offsets, axis=1) < 3 / np.linalg.norm(self.axes, axis=1).min()
        is_near &= np.maximum(abs(x), abs(y)) < 1.5
        x, y = np.where(is_near, x, np.nan), np.where(is_near, y, np.nan)
        return np.column_stack([polynomial.polyval2d(x, y, terms) for terms in self.terms])


def bilinear(samples: Samples, spots: Floats) -> Floats:
    """The height at each column and row. NaN off the grid, or beside a sample that is."""
    is_on = np.asarray(((spots >= 0) & (spots <= np.subtract(samples.shape[::-1], 1))).all(axis=1))
    spots = np.where(is_on[:, None], spots, 0)
    corners = np.minimum(spots.astype(np.int64), np.subtract(samples.shape[::-1], 2))
    (column, row), (across, down) = corners.T, (spots - corners).T
    upper, lower = (
        samples[at, column] * (1 - across) + samples[at, column + 1] * across
        for at in (row, row + 1)
    )
    return np.where(is_on, upper * (1 - down) + lower * down, np.nan)


class Terrain(Frozen):
    """`samples` are metres above the sea, and NaN where there is no data."""

    samples: Samples
    warp: Warp
    #: Metres between two samples, along the axis on which they are closer.
    spacing: float
    #: The samples that were voids, numbered row by row.
    filled: Places
    names: tuple[str, ...]
    #: Where more can be read. A saved plan has none.
    paths: tuple[str, ...]

    def __init__(
        self,
        samples: Samples,
        warp: Warp,
        spacing: float,
        filled: Places,
        names: tuple[str, ...],
        paths: tuple[str, ...] = (),
    ) -> None:
        self._set(samples=samples, warp=warp, spacing=spacing, filled=filled)
        self._set(names=names, paths=paths)

    def heights(self, positions: Floats) -> Floats:
        """Metres above the sea, bilinear between the samples. NaN where there are none."""
        return bilinear(self.samples, self.warp.spots(positions))

    def knows(self, positions: Floats) -> NDArray[np.bool_]:
        spots = self.warp.spots(positions)
        nudges = [(x, y) for x in (-_HAIR, _HAIR) for y in (-_HAIR, _HAIR)]
        return np.asarray(np.isfinite(sum(bilinear(self.samples, spots + at) for at in nudges)))

    def guesses(self, positions: Floats) -> NDArray[np.bool_]:
        """Whether the height at each rests on a void that was filled."""
        marks = np.zeros_like(self.samples)
        marks.flat[self.filled] = 1
        return bilinear(marks, self.warp.spots(positions)) > 0

    @cached_property
    def core(self) -> _core.Surface:
        warp = self.warp
        return _core.Surface(
            self.samples, *(x.tolist() for x in (warp.origin, warp.axes, warp.terms))
        )

    def to_json(self) -> dict[str, Any]:
        arrays = {name: getattr(self.warp, name) for name in ("origin", "axes", "terms")}
        arrays |= {"filled": self.filled, "samples": self.samples}
        packed = {name: array_to_json(array) for name, array in arrays.items()}
        notes = {"files": list(self.names), "geographic": self.warp.geographic}
        return {**notes, "spacing": self.spacing, **packed}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Terrain:
        samples = array_from_json(data["samples"], np.float32)
        limits.TERRAIN_SAMPLES.enforce(samples.size)
        parts = [array_from_json(data[name]) for name in ("origin", "axes", "terms")]
        filled, spacing = array_from_json(data["filled"], np.int64), float(data["spacing"])
        is_whole = (
            [part.shape for part in parts] == [(3,), (2, 3), (2, *np.add(_DEGREES, 1))]
            and all(np.isfinite(part).all() for part in parts)
            and parts[1].any(axis=1).all()
            and samples.ndim == 2
            and min(samples.shape) > 1
            and not ((samples < LOWEST) | (samples > HIGHEST)).any()
            and ((filled >= 0) & (filled < samples.size)).all()
            and 0 < spacing < np.inf
        )
        if not is_whole:
            raise InputError("the terrain is damaged")
        names = tuple(map(str, data["files"]))
        return cls(samples, Warp(data["geographic"] is True, *parts), spacing, filled, names)

    def __repr__(self) -> str:
        return "<Terrain: {:,} by {:,} samples>".format(*self.samples.shape)

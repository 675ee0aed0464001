"""GeoTIFF elevation models, in any projection."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError, import_optional
from ...base.units import FOOT
from .surface import Samples
from .tile import Tile

_METRES_IN = {
    **dict.fromkeys(["m", "metre", "meter", "metres", "meters"], 1.0),
    **dict.fromkeys(["ft", "foot", "feet", "international foot"], FOOT),
    **dict.fromkeys(["us survey foot", "ftus", "us-ft", "foot_us"], 1200 / 3937),
    **dict.fromkeys(["cm", "centimetre", "centimeter"], 0.01),
}
_VERTICAL_UNIT = re.compile(r'VERT_CS\[.*?UNIT\["[^"]*",([\d.]+)')


class GeoTiff(Tile):
    """A problem that is not `geographic` has the file's own x and y."""

    def __init__(self, name: str, source: Path | bytes, *, geographic: bool) -> None:
        self.name, self._source, self._geographic = name, source, geographic
        self._rasterio = import_optional("rasterio", "terrain", "a GeoTIFF terrain")
        with self._opened() as file:
            self._crs, self.size = file.crs, (file.width, file.height)
            self.is_in_degrees = bool(self._crs and self._crs.is_geographic)
            self._refuse_what_is_no_terrain(file)
            # The transform is for a pixel's corner, and a sample is at its centre.
            self.affine = np.reshape(file.transform[:6], (2, 3)).astype(np.float64)
            self.affine[:, 2] += self.affine[:, :2].sum(axis=1) / 2
            self._scale, self._offset, self._unit = file.scales[0], file.offsets[0], self._up(file)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        rasterio = self._rasterio
        try:
            with warnings.catch_warnings(), rasterio.Env():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                if isinstance(self._source, Path):
                    with rasterio.open(self._source, driver="GTiff") as file:
                        yield file
                else:
                    with (
                        rasterio.MemoryFile(self._source) as held,
                        held.open(driver="GTiff") as file,
                    ):
                        yield file
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, UnicodeError) as fault:
            cause = fault.__cause__ or fault
            raise InputError(f"{self.name}: the GeoTIFF is damaged or cut off ({cause})") from None

    def _refuse_what_is_no_terrain(self, file: Any) -> None:
        bands = [kind.name for kind in file.colorinterp if kind.name != "alpha"]
        fault = None
        if len(bands) != 1 or file.dtypes[0] == "uint8" or "complex" in file.dtypes[0]:
            fault = "is a picture; a terrain has one band of heights, in 16 bits or more"
        elif file.transform.is_identity or not abs(file.transform.determinant) > 0:
            fault = "does not say where it lies"
        elif min(self.size) < 2:
            fault = "has under two samples a side"
        elif self._geographic and not (
            self._crs and (self.is_in_degrees or self._crs.is_projected)
        ):
            fault = "names no coordinate system; add it with `gdal_edit -a_srs EPSG:CODE FILE`"
        elif not self._geographic and (self.is_in_degrees or self._across != 1):
            fault = "is not in metres, but the places are x and y; read them with --crs"
        if fault:
            raise InputError(f"{self.name}: {fault}")

    @property
    def _across(self) -> float:
        """Metres in a projection's unit of length."""
        return (
            float(self._crs.linear_units_factor[1]) if self._crs and self._crs.is_projected else 1
        )

    def _up(self, file: Any) -> float:
        """Metres in its unit of height."""
        stated = (file.units[0] or "").strip().lower()
        if stated in _METRES_IN:
            return _METRES_IN[stated]
        if vertical := _VERTICAL_UNIT.search(self._crs.to_wkt() if self._crs else ""):
            return float(vertical[1])
        if stated or self._across != 1:
            doubt = f"are in {stated!r}" if stated else "have no unit, on a grid that is in feet"
            raise InputError(
                f"{self.name}: its heights {doubt}; say m or ft with `gdal_edit -units m FILE`"
            )
        return 1.0

    @cached_property
    def _from_latlon(self) -> Any:
        pyproj = import_optional("pyproj", "terrain", "a GeoTIFF terrain")
        try:
            own = pyproj.CRS(self._crs.to_wkt()).to_2d()
            return pyproj.Transformer.from_crs("EPSG:4326", own, always_xy=True).transform
        except pyproj.exceptions.ProjError as fault:
            raise InputError(f"{self.name}: its coordinate system is unusable ({fault})") from None

    def coordinates(self, positions: Floats) -> Floats:
        if not self._geographic:
            return positions
        return np.column_stack(self._from_latlon(*positions.T[::-1].tolist()))

    def positions_at(self, coordinates: Floats) -> Floats:
        if not self._geographic:
            return coordinates
        return np.column_stack(
            self._from_latlon(*coordinates.T.tolist(), direction="INVERSE")[::-1]
        )

    def metres(self, rows: slice, columns: slice) -> Samples:
        with self._opened() as file:
            window = (rows.start, rows.stop), (columns.start, columns.stop)
            values = file.read(1, window=window, masked=True)
        with np.errstate(over="ignore", invalid="ignore"):
            samples: Samples = values.astype(np.float32).filled(np.nan)
            samples *= self._scale * self._unit
            samples += self._offset * self._unit
        return samples

"""Tables whose rows say which UTM zone they are in. Each zone has an x and a y of its own."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats
from ...base.columns import key
from ...base.input.file import quoted
from .. import coordinates
from .attributes import Attributes

_ZONE = re.compile(r"(?:utm)?(?:zone)?0?([1-9]|[1-5]\d|60)(north|south|[c-hj-np-x])?")
# Bands of 8 degrees of latitude, from 80 degrees south.
_BANDS = "cdefghjklmnpqrstuvwx"
_METRES_PER_DEGREE, _SOUTHERN_EQUATOR = 110_900, 10_000_000
# At any settled latitude, eastings fall by more than this from one zone's edge to the next's.
_JUMP = 200_000


class Zones(NamedTuple):
    """For each row. Zone 0 is that of a row without a position."""

    numbers: NDArray[np.int64]
    letters: list[str]

    @property
    def only(self) -> int | None:
        """The zone, if all rows are in the same one and on one side of the equator."""
        numbers = set(self.numbers.tolist()) - {0}
        sides = {letter < "n" or letter == "south" for letter in self.letters if letter}
        is_split = len(sides) > 1 or {"n", "s"} <= set(self.letters)
        return numbers.pop() if len(numbers) == 1 and not is_split else None


def stated_zones(attributes: Attributes, xy: Floats) -> Zones | None:
    """None if there is no such column: one called "zone" may as well name parts of a field."""
    placed = np.asarray(~np.isnan(xy).any(axis=1) & xy.any(axis=1))
    x, y = xy[placed, 0], xy[placed, 1]
    if not placed.any() or not ((x > 1e5) & (x < 9e5) & (y >= 0) & (y <= 1e7)).all():
        return None
    zones = _parsed(attributes, placed) if "zone" in attributes.cells else None
    if zones is not None:
        numbers = zones.numbers[placed]
        rows = zip(zones.letters, xy[:, 1].tolist(), placed, strict=True)
        lettered = all(_may_be(letter, northing) for letter, northing, used in rows if used)
        straddles = x[numbers == numbers.min()].min() - x[numbers == numbers.max()].max() > _JUMP
        if _is_named(attributes) or lettered or straddles:
            return zones
    if len(x) > 1 and np.diff(np.sort(x)).max() > max(_JUMP, 10 * np.ptp(y)):
        attributes.file.warn(
            "the eastings jump as they do between two UTM zones; if the rows are in different "
            "zones, say which in a column called UTM zone, as in 32N"
        )
    return None


def _is_named(attributes: Attributes) -> bool:
    return attributes.columns["zone"].chosen or "utm" in key(attributes.columns["zone"].title)


def _parsed(attributes: Attributes, placed: NDArray[np.bool_]) -> Zones | None:
    cells = attributes.cells["zone"]
    bands = attributes.cells.get("band", [""] * len(cells))
    numbers, letters = np.zeros(len(cells), np.int64), [""] * len(cells)
    for row in np.flatnonzero(placed).tolist():
        number = key(cells[row].removesuffix(".0"))
        if zone := _ZONE.fullmatch(number + key(bands[row])) or _ZONE.fullmatch(number):
            numbers[row], letters[row] = int(zone[1]), zone[2] or ""
        elif _is_named(attributes) and any(cells):
            cause = f"{quoted(cells[row])} is not a UTM zone, such as 32N"
            raise attributes.file.error(cause, attributes.where[row])
        else:
            return None
    return Zones(numbers, letters)


def _may_be(letter: str, northing: float) -> bool:
    return letter in ("n", "s", "north", "south") or _in_band(letter, northing)


def _in_band(letter: str, northing: float) -> bool:
    if len(letter) != 1:
        return False
    latitude = (northing - _SOUTHERN_EQUATOR * (letter < "n")) / _METRES_PER_DEGREE
    return -0.5 <= latitude - (8 * _BANDS.index(letter) - 80) <= (12.5 if letter == "x" else 8.5)


def _is_south(letter: str, northing: float) -> bool | None:
    """None where it is not said. S stands for the south, and also for a band in the north."""
    if letter == "s":
        return None if _in_band(letter, northing) else True
    return (letter < "n" or letter == "south") if letter else None


def to_latlon(attributes: Attributes, xy: Floats, zones: Zones, crs: str | None) -> Floats:
    """Each row by its own zone. `crs` gives the datum, and the hemisphere where a row does not."""
    file, where = attributes.file, attributes.where
    system = coordinates.reference_system(crs or "EPSG:4326")
    usual = system.utm_zone.endswith("S") if system.utm_zone else None
    rows_by_zone: dict[tuple[int, bool], list[int]] = {}
    for row in np.flatnonzero(zones.numbers).tolist():
        number, south = int(zones.numbers[row]), _is_south(zones.letters[row], xy[row, 1])
        if south is None and usual is None:
            raise file.error(
                f"the rows are in several UTM zones, and {quoted(attributes.cells['zone'][row])} "
                f"leaves the hemisphere in doubt; give --crs EPSG:326{number:02} for the north, "
                f"or --crs EPSG:327{number:02} for the south",
                where[row],
            )
        rows_by_zone.setdefault((number, bool(usual if south is None else south)), []).append(row)

    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import UTMConversion

    latlon, others = xy.copy(), []
    for (number, south), rows in rows_by_zone.items():
        hemisphere = "S" if south else "N"
        if crs and system.utm_zone == f"{number}{hemisphere}":
            own = crs
        else:
            conversion = UTMConversion(str(number), hemisphere)
            own = ProjectedCRS(conversion, geodetic_crs=system.geodetic_crs).to_wkt()
            others.append(f"{number}{hemisphere}")
        latlon[rows] = coordinates.to_latlon(file, xy[rows], own, [where[row] for row in rows])
    if crs and len(others) == len(rows_by_zone):
        file.warn(f"its rows are read in their own UTM zone, {others[0]}, not in that of --crs")
    return latlon

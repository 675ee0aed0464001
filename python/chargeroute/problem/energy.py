"""What a battery counts, and whether its draws agree with that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from ..base import labels, units
from ..base.arrays import LARGEST_NUMBER, Floats, Places, as_floats
from ..base.errors import InputError
from ..grounds.base import Ground
from ..grounds.matrix import Matrix

_DRAWS = ("power", "consumption")


def energy_unit(robots: Sequence[Mapping[str, Any]], has_matrix: bool) -> Literal["Wh"] | None:
    """From each robot's options as they were given, which must not contradict each other."""
    batteries = {units.parse(one["battery"], "battery")[1]: one["battery"] for one in robots}
    if "Wh" in batteries and len(batteries) > 1:
        other = next(battery for kind, battery in batteries.items() if kind != "Wh")
        raise InputError(
            f"a fleet's batteries are all energies or none, unlike {batteries['Wh']} and {other}"
        )
    has_draws = any(name in robot for robot in robots for name in _DRAWS)
    for robot in robots:
        _require_draw(robot, "Wh" in batteries or has_draws, has_matrix)
    return "Wh" if "Wh" in batteries else None


def _require_draw(robot: Mapping[str, Any], counts_energy: bool, has_matrix: bool) -> None:
    battery = robot["battery"]
    draws = [name for name in _DRAWS if name in robot]
    others = [name for name in ("hover_power", "climb_power") if name in robot]
    if units.parse(battery, "battery")[1] in ("s", "m"):
        for name in [*draws, *others, *["energy_matrix"] * has_matrix]:
            raise InputError(f"{name} needs a battery in watt-hours, such as 77Wh, not {battery}")
    if len(draws) > 1:
        raise InputError("power and consumption say the same thing: give one of them")
    if draws and not units.parse(robot[draws[0]], draws[0])[0] >= 1 / LARGEST_NUMBER:
        raise InputError(f"{draws[0]} must be above zero")
    if not (draws or has_matrix) and (counts_energy or others):
        raise InputError(
            f"{f'battery {battery}' if counts_energy else others[0]} needs the draw while "
            "travelling too: give power, such as 180W, or consumption, such as 14Wh/km"
        )


def leg_energies(matrix: Any, ground: Ground, ids: Sequence[str], places: Places) -> Floats:
    """The energies between `places`, from a matrix with a row for each of `ids`."""
    if not isinstance(ground, Matrix):
        raise InputError("energy_matrix goes beside a matrix of travel times; else give power")
    if labels.is_labelled(matrix) and matrix.ndim == 2:
        matrix = labels.square(matrix)
        by_row = labels.in_order(matrix, ids, "energy_matrix")
        if by_row is not matrix:
            matrix = labels.in_order(by_row.T.set_axis(matrix.index), ids, "energy_matrix").T
    energies = as_floats(matrix, "energy_matrix")
    if energies.shape != (len(ground), len(ground)):
        raise InputError(
            f"energy_matrix must have {len(ground):,} rows and columns, as the travel times do, "
            f"not the shape {energies.shape}"
        )
    if not np.array_equal(places, np.arange(len(ground))):
        energies = energies[np.ix_(places, places)]
    energies[np.isnan(energies)] = np.inf
    energies[places[:, None] == places] = 0
    is_wrong = (energies < 0) | (np.isfinite(energies) & (energies > LARGEST_NUMBER))
    for row, column in np.argwhere(is_wrong)[:1]:
        raise InputError(
            f"energy_matrix has {energies[row, column]:g} from {ids[places[row]]} to "
            f"{ids[places[column]]}; it must be from 0 to {LARGEST_NUMBER:g}, so write 0 for a leg "
            "that gives energy back"
        )
    return energies

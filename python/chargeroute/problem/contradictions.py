"""Options that are each fine, but cannot hold together."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.errors import InputError, warn
from .amounts import SettledEach
from .kinds import Kind
from .model import Model


def refuse(model: Model, given: Mapping[str, Any]) -> None:
    for kind in model.kinds:
        _of_motion(model, kind)
        _of_charge(model, kind)
    _of_depots(model)
    for task in np.flatnonzero(model.latest < model.earliest)[:1]:
        raise InputError(
            f"latest of task {model.tasks[task]} is {model.show_clock(model.latest[task])}, "
            f"before its earliest at {model.show_clock(model.earliest[task])}"
        )
    if model.shift == 0:
        raise InputError("shift must be above zero")
    if model.energy_matrix is not None:
        _of_energy_matrix(model, given)


def _of_motion(model: Model, kind: Kind) -> None:
    for name in ("acceleration", "climb_rate", "work_speed"):
        if getattr(kind, name) and kind.speed is None:
            raise InputError(f"{name} needs a speed, such as 12m/s")
    if kind.climb_rate is None and (kind.descent_rate or kind.climb_draw != kind.draw):
        name = "descent_rate" if kind.descent_rate else "climb_power"
        raise InputError(f"{name} needs a climb_rate, such as 3m/s: else heights cost nothing")
    wind = math.hypot(*model.base_ground.wind)
    for name in ("speed", "work_speed"):
        if wind and (speed := getattr(kind, name)) and speed <= wind:
            raise InputError(f"a {name} of {speed:g} m/s cannot fly into a wind of {wind:g} m/s")
    if kind.capacity == 0:
        raise InputError("capacity must be above zero")


def _of_charge(model: Model, kind: Kind) -> None:
    if model.charge_to <= kind.reserve:
        raise InputError(
            f"charge_to of {model.charge_to:.0%} leaves nothing above the reserve of "
            f"{kind.reserve:.0%}"
        )


def _of_depots(model: Model) -> None:
    for depot in np.flatnonzero((model.plugs == 0) & model.recharges)[:1]:
        name = model.depots[depot]
        raise InputError(
            f"plugs of depot {name} must be at least 1; if it has no charger, give "
            f"--recharges {name}=no"
        )
    for name, curve, rate in zip(
        model.depots, model.charge_curve, model.recharge_rate, strict=True
    ):
        if curve and rate:
            raise InputError(
                f"depot {name} has both a charge_curve and a recharge_rate: give one of them"
            )
        if curve and curve[-1][0] < model.charge_to:
            raise InputError(
                f"charge_curve of depot {name} ends at {curve[-1][0]:.0%}: give the time to "
                f"{model.charge_to:.0%} too, or stop there with --charge-to {curve[-1][0]:.0%}"
            )


def _of_energy_matrix(model: Model, given: Mapping[str, Any]) -> None:
    stands = model.service.any() or model.earliest.any() or model.launch
    is_unsaid = model.service_drain and not any(kind.hover_draw for kind in model.kinds)
    is_new = not isinstance(given.get("service"), SettledEach)
    if stands and is_unsaid and model.hover_power is None and is_new:
        warn(
            "energy_matrix covers only travel, so service, launch and waiting draw nothing; "
            "give --hover-power, or --service-drain 0 if that is right"
        )

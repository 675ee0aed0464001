"""A kind of robot: all that the rules need to know of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

SECONDS_IN_AN_HOUR = 3600


@dataclass(frozen=True, kw_only=True)
class Kind:
    """Times are in the problem's unit, energies in its battery's, and lengths in metres.

    A draw is the energy used in a unit of time. Where the battery is a time, travel draws 1.
    """

    battery: float
    reserve: float = 0.0
    capacity: float = math.inf
    launch: float = 0.0
    #: On the move.
    draw: float = 1.0
    #: While serving, or waiting at a task.
    hover_draw: float = 1.0
    launch_draw: float = 1.0
    climb_draw: float = 1.0
    speed: float | None = None
    work_speed: float | None = None
    top_speed: float | None = None
    acceleration: float | None = None
    climb_rate: float | None = None
    descent_rate: float | None = None
    altitude: float | None = None
    transit_altitude: float | None = None
    has: frozenset[str] = frozenset()


_DRAWS = ("power", "consumption", "hover_power", "climb_power", "service_drain")


def kind_from(options: Mapping[str, Any], energy_unit: str | None, counts_energy: bool) -> Kind:
    """From the settled value of each option that makes a kind."""

    def drawn(name: str, otherwise: float) -> float:
        if options[name] is None:
            return otherwise
        return float(options[name] / (SECONDS_IN_AN_HOUR if energy_unit else 1))

    by_distance = (options["consumption"] or 0.0) * (options["speed"] or 1.0)
    draw = drawn("power", by_distance) if counts_energy else 1.0
    hover_draw = drawn("hover_power", options["service_drain"] * draw)
    return Kind(
        draw=draw,
        hover_draw=hover_draw,
        launch_draw=hover_draw if counts_energy else 1.0,
        climb_draw=drawn("climb_power", draw),
        **{name: value for name, value in options.items() if name not in _DRAWS},
    )

"""What a mission cannot set for itself, and the operator must see to before it flies."""

from __future__ import annotations

from collections.abc import Sequence

from ...base.errors import warn, warn_about
from ...base.units import show_metres
from ...plan.stops import trip_name
from ...problem import mavlink
from .airframe import Airframe
from .sortie import Sortie

# A multirotor's parameters for its speeds up and down, and their usual values in metres a second.
_RATES = {
    mavlink.PX4: (("MPC_Z_V_AUTO_UP", 3.0), ("MPC_Z_V_AUTO_DN", 1.5)),
    mavlink.ARDUPILOT: (("WPNAV_SPEED_UP", 2.5), ("WPNAV_SPEED_DN", 1.5)),
}
# Both autopilots slow a landing this far above what they take to be the ground.
_SLOW_LANDING_METRES = 10.0


def warn_of_vehicle(airframe: Airframe, sorties: Sequence[Sortie]) -> None:
    if airframe.dialect.vehicle == mavlink.MULTIROTOR:
        _warn_of_rates(airframe)
    if airframe.has_terrain:
        _warn_of_landings(sorties)
    if airframe.problem.passes:
        _warn_of_passes(airframe)
    elif (airframe.options.payload or airframe.problem.payload or "none") != "none":
        warn("the payload is switched on only for passes, and there are none: see --lines, --swath")


def _warn_of_rates(airframe: Airframe) -> None:
    dialect, kinds = airframe.dialect, airframe.problem.kinds
    up = max(kind.climb_rate or 0 for kind in kinds)
    down = max(kind.descent_rate or kind.climb_rate or 0 for kind in kinds)
    warn_about(
        "parameters whose usual values are under the planned climb or descent rate, and which the "
        f"mission cannot set{' for take-off and landing' * dialect.takes_rates}; raise them, or "
        "trips take more battery than planned",
        (
            f"{name} ({usual:g} m/s, for {planned:g})"
            for autopilot, rates in _RATES.items()
            if dialect.autopilot in (autopilot, mavlink.ANY_AUTOPILOT)
            for (name, usual), planned in zip(rates, (up, down), strict=True)
            if planned > usual
        ),
    )


def _warn_of_landings(sorties: Sequence[Sortie]) -> None:
    rises = {trip_name(one.trip): one.heights.rise_to(one.trip.end) for one in sorties}
    warn_about(
        "trips that land far above or below their take-off, where a vehicle with no rangefinder "
        "touches down at its full descent speed, or creeps all the way down",
        (
            f"{name} lands {show_metres(abs(rise))} {'higher' if rise > 0 else 'lower'}"
            for name, rise in rises.items()
            if abs(rise) > _SLOW_LANDING_METRES
        ),
    )


def _warn_of_passes(airframe: Airframe) -> None:
    if airframe.switch is None and not (airframe.options.payload or airframe.problem.payload):
        warn("the missions switch nothing on for the passes: see --payload")
    if airframe.dialect.has_wings:
        warn(
            "a wing swings wide as it turns on to a pass, which the plan does not count: allow for "
            "it in --reserve, and draw the areas and lines larger by its turning radius"
        )

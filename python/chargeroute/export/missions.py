"""Mission files for a plan, after a last flight on paper."""

from __future__ import annotations

import numpy as np

from ..errors import InputError, warn, warn_about
from ..mavlink import ARDUPILOT, FIXED_WING, MOVES, Code
from ..mission import Command
from ..plan import Plan
from ..route import Trip
from ..stops import trip_name, zones_of
from . import cautions, fence, mavlink
from .airframe import Airframe
from .options import Options
from .script import rounded
from .sortie import Sortie

# Files round positions to a tenth of a millimetre, and the plan does not.
ROUNDING_SHARE, ROUNDING_AMOUNT = 1e-6, 1e-3


def plan_texts(plan: Plan, options: Options) -> dict[Trip, list[str]]:
    airframe = Airframe(plan.problem, options)
    files = _files(plan, airframe)
    zones = tuple(fence.without_holes(zones_of(plan.problem)))
    cautions.warn_of_fence(airframe, list(files), zones)
    return {
        sortie.trip: [
            mavlink.plan_text(
                mavlink.Upload(
                    home=_home(sortie),
                    items=tuple(items),
                    fence=zones,
                    rally_points=fence.rally_points(airframe, sortie),
                    speed=airframe.air.speed,
                    firmware=airframe.dialect.autopilot,
                    vehicle=airframe.vehicle,
                )
            )
            for items in parts
        ]
        for sortie, parts in files.items()
    }


def waypoints_texts(plan: Plan, options: Options) -> dict[Trip, list[str]]:
    files = _files(plan, Airframe(plan.problem, options))
    warn(
        ".waypoints files carry no fence, keep-out zones or rally points: load those separately, "
        "or use .plan. A failsafe return to launch may be out of the battery's reach"
    )
    return {
        sortie.trip: [mavlink.waypoints_text(_home(sortie), items) for items in parts]
        for sortie, parts in files.items()
    }


def _home(sortie: Sortie) -> tuple[float, float, float]:
    return *rounded(sortie.track[0]), sortie.elevation or 0.0


def _files(plan: Plan, airframe: Airframe) -> dict[Sortie, list[list[Command]]]:
    """The items of each file of each trip."""
    sorties = [Sortie(airframe, trip) for trip in plan.trips if not trip.is_top_up]
    _require_outputs_at_rest(airframe, sorties)
    for sortie in sorties:
        _require_within_battery(airframe, sortie)
    split, limit = airframe.options.split_items, airframe.item_limit
    most = limit if isinstance(split, bool) else split
    files = {sortie: sortie.parts(most) if split else [sortie.items] for sortie in sorties}
    cautions.warn_of_flight(airframe, sorties)
    warn_about(
        f"trips with more than the {limit:,} items that the autopilot is taken to hold "
        "(see --split-items and --item-limit)",
        (
            f"{trip_name(sortie.trip)} has {count:,}"
            for sortie, parts in files.items()
            if (count := max(map(len, parts))) > limit
        ),
    )
    warn_about(
        "trips cut into parts, where the vehicle waits for the next part on battery that the plan "
        "does not count",
        (f"{trip_name(one.trip)} has {len(parts)}" for one, parts in files.items() if parts[1:]),
    )
    is_cut = any(parts[1:] for parts in files.values())
    if is_cut and airframe.dialect.has_wings and airframe.dialect.autopilot != ARDUPILOT:
        warn("PX4 takes a part with no landing from a wing only if MIS_TKO_LAND_REQ is 0")
    return files


def _require_within_battery(airframe: Airframe, sortie: Sortie) -> None:
    problem, trip = airframe.problem, sortie.trip
    if problem.unit is None:
        return
    needed = problem.launch + _battery_on_paper(airframe, sortie)
    cause = "the file's legs, holds and delays take longer than the plan's travel and service"
    if airframe.dialect.flies and problem.service_drain == 0:
        cause = "a vehicle that holds in the air drains its battery, so set --service-drain"
    elif airframe.dialect.vehicle == FIXED_WING:
        # The way round to a long enough approach is a part of landing, which the launch covers.
        detour = _moving(airframe, sortie) - trip.travel
        needed -= min(max(detour, 0), problem.launch)
        if detour > problem.launch:
            cause = f"its landing approach needs a --launch of {problem.show(detour)} or more"
    usable = float(trip.battery_left[0]) - problem.battery * problem.reserve
    if needed > usable + ROUNDING_SHARE * problem.battery + ROUNDING_AMOUNT:
        raise InputError(
            f"{trip_name(trip)} was not exported, nor any other: flown from its file it needs "
            f"{problem.show(needed)} of battery and may use {problem.show(usable)}; {cause}"
        )


def _battery_on_paper(airframe: Airframe, sortie: Sortie) -> float:
    """What the items alone would use, in the problem's unit."""
    problem, waiting, is_under_way = airframe.problem, 0.0, False
    for item in sortie.items:
        is_under_way |= item.code in MOVES
        if is_under_way and item.code in (Code.WAYPOINT, Code.TIMED_LOITER, Code.DELAY):
            waiting += item.params[0] or 0
    waiting += sum(
        action.seconds
        for task in sortie.trip.tasks
        for action in airframe.work(task).here
        if action.command.code == Code.LANDING
    )
    drain = problem.service_drain or float(airframe.dialect.flies)
    return _moving(airframe, sortie) + (waiting * drain if problem.unit == "s" else 0)


def _moving(airframe: Airframe, sortie: Sortie) -> float:
    track, speeds = [rounded(sortie.track[0])], []
    speed = next(filter(None, sortie.legs[0].speeds), 1.0)
    for item in sortie.items:
        if item.code == Code.SPEED:
            speed = item.params[1] or speed
        elif item.code in MOVES:
            track.append((item.params[4] or 0, item.params[5] or 0))
            speeds.append(speed)
    positions = np.array(track, dtype=np.float64)
    if airframe.dialect.speed == "air" and airframe.air.speed:
        return float(airframe.air.times_between(positions[:-1], positions[1:]).sum())
    return float((airframe.metres(positions) / speeds).sum())

"""A last flight on paper, which refuses what only the plan's own trips could show."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from ...base.errors import InputError
from ...plan.stops import trip_name
from ...problem.mavlink import ANY_AUTOPILOT, FIXED_WING, MOVES, Code
from ...problem.payload import AIM, Action
from .airframe import Airframe
from .refusals import named
from .script import rounded
from .sortie import Sortie

# Files round positions to a tenth of a millimetre, and the plan does not.
ROUNDING_SHARE, ROUNDING_AMOUNT = 1e-6, 1e-3


def rehearse(airframe: Airframe, sorties: list[Sortie]) -> None:
    _require_outputs_at_rest(airframe, sorties)
    _require_settings_in_time(airframe, sorties)
    for sortie in sorties:
        _require_within_battery(airframe, sortie)


def _require_settings_in_time(airframe: Airframe, sorties: list[Sortie]) -> None:
    """A setting cannot be unset, so the photos that the source took without it must come first."""
    made = {action.matter for action in airframe.programme.opening}
    made_by_photo: dict[str, set[str]] = {}
    for task, work in airframe.programme.work.items():
        for action in work.actions:
            if action.is_camera and action.role in ("event", "start"):
                made_by_photo.setdefault(task, {AIM, *made})
            made.add(action.matter)
    in_force: dict[int, dict[str, Action]] = defaultdict(dict)
    for sortie in sorties:
        settings = in_force[sortie.trip.route.robot]
        for task in sortie.trip.tasks:
            for matter in sorted(settings.keys() - made_by_photo.get(task, settings.keys())):
                raise InputError(
                    f"{named(settings[matter].command)} would be in force at waypoint {task}, "
                    "whose pictures the source took before it; solve with --keep-order, or set "
                    f"the {matter} before the source's first waypoint"
                )
            work = airframe.work(task)
            actions = (*work.arriving.values(), *work.actions)
            settings.update((one.matter, one) for one in actions if one.role == "set")


def _require_outputs_at_rest(airframe: Airframe, sorties: list[Sortie]) -> None:
    """An output whose rest is unknown can be flown only as its source flew it: without a break."""
    programme = airframe.programme
    if not programme.outputs_without_rest:
        return
    first, tasks = programme.outputs_without_rest[0], list(programme.work)
    moved = next(n for n, task in enumerate(tasks) if first in programme.work[task].actions)
    set_at_home = {action.matter for action in programme.opening}
    begins_at_home = any(one.matter in set_at_home for one in programme.outputs_without_rest)
    rest = set(tasks if begins_at_home else tasks[moved:])
    serving = [sortie.trip for sortie in sorties if rest.intersection(sortie.trip.tasks)]
    if any(not rest <= set(trip.tasks) or trip != trip.route.trips[-1] for trip in serving):
        raise InputError(
            f"{named(first.command)} moves {first.matter}, and the source does not show which "
            "position is off, so it cannot be switched off on the way to a depot. Set a servo to "
            "that position before the first waypoint and again at the end, or plan a single trip"
        )


def _require_within_battery(airframe: Airframe, sortie: Sortie) -> None:
    problem, trip = airframe.problem, sortie.trip
    if problem.unit is None:
        return
    needed = problem.launch + _battery_on_paper(airframe, sortie)
    cause = "the file's legs, holds and delays take longer than the plan's travel and service"
    if airframe.dialect.flies and problem.service_drain == 0:
        cause = "a vehicle that holds in the air drains its battery, so set --service-drain"
    elif airframe.dialect.whole_seconds and (problem.service % 1).any():
        cause = "ArduPilot loiters for whole seconds, so give service times without fractions"
    if airframe.dialect.vehicle == FIXED_WING:
        # The way round to a long enough approach is a part of landing, which the launch covers.
        detour = _moving(airframe, sortie) - trip.travel
        needed -= min(max(detour, 0), problem.launch)
        if detour > problem.launch:
            cause = f"its landing approach needs a --launch of {problem.show(detour)} or more"
    usable = float(trip.battery_left[0]) - problem.battery * problem.reserve
    allowed = usable + ROUNDING_SHARE * problem.battery + ROUNDING_AMOUNT
    if needed <= allowed and (cap := airframe.top_speed) < math.inf:
        needed += _moving(airframe, sortie, cap) - _moving(airframe, sortie)
        cause = (
            f"PX4 holds it to {cap:g} m/s over the ground, so solve with a --speed of at most "
            "that, less any wind, or raise MPC_XY_VEL_MAX and give its value as --top-speed"
        )
        if airframe.dialect.autopilot == ANY_AUTOPILOT:
            cause += ", or give --autopilot ardupilot if that is what flies it"
    if needed > allowed:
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


def _moving(airframe: Airframe, sortie: Sortie, top_speed: float = math.inf) -> float:
    track, speeds = [rounded(sortie.track[0])], []
    speed = next(filter(None, sortie.legs[0].speeds), 1.0)
    for item in sortie.items:
        if item.code == Code.SPEED:
            speed = item.params[1] or speed
        elif item.code in MOVES:
            track.append((item.params[4] or 0, item.params[5] or 0))
            speeds.append(min(speed, top_speed))
    positions = np.array(track, dtype=np.float64)
    if airframe.dialect.speed == "air" and airframe.air.speed:
        return float(airframe.air.times_between(positions[:-1], positions[1:]).sum())
    return float((airframe.metres(positions) / speeds).sum())

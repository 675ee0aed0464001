"""A last flight on paper, which refuses what only the plan's own trips could show."""

from __future__ import annotations

import math
from collections import defaultdict

from ...base.errors import InputError
from ...plan.route import Trip
from ...plan.stops import trip_name
from ...problem.mavlink import ANY_AUTOPILOT, FIXED_WING
from ...problem.payload import AIM, Action
from .airframe import Airframe
from .flight import Flight
from .refusals import named
from .sortie import Sortie

# Files round positions to a tenth of a millimetre and heights to one, and the plan does not.
ROUNDING_SHARE, LOAD_ROUNDING_SHARE = 1e-6, 1e-5
ROUNDING_AMOUNT = 1e-3  # Of time, for each item.


def rehearse(airframe: Airframe, sorties: list[Sortie]) -> None:
    _require_outputs_at_rest(airframe, sorties)
    _require_settings_in_time(airframe, sorties)
    for sortie in sorties:
        _require_within_battery(sortie)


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


def _require_within_battery(sortie: Sortie) -> None:
    airframe, trip = sortie.airframe, sortie.trip
    problem, kind, dialect = airframe.problem, airframe.kind, airframe.dialect
    if problem.unit is None:
        return
    flight = Flight(sortie)
    needed = kind.launch * kind.launch_draw + flight.energy()
    cause = "the file's legs, holds and delays take longer than the plan's travel and service"
    if dialect.flies and kind.hover_draw == 0:
        cause = "a vehicle that holds in the air drains its battery, so set --service-drain"
    elif dialect.whole_seconds and (problem.service % 1).any():
        cause = "ArduPilot loiters for whole seconds, so give service times without fractions"
    if dialect.vehicle == FIXED_WING:
        # The way round to a long enough approach is a part of landing, which the launch covers.
        detour = float(flight.times().sum()) - trip.travel
        needed -= min(max(detour, 0), kind.launch) * kind.draw
        if detour > kind.launch:
            cause = f"its landing approach needs a --launch of {problem.show(detour)} or more"
    elif kind.climb_rate and (airframe.has_source_heights or not airframe.keeps_planned_heights):
        # So is a climb over a depot that is higher than the plan's, as a source may ask for.
        extra = needed - float(trip.battery_left[0] - trip.battery_left[-1])
        needed -= min(max(extra, 0), kind.launch * kind.launch_draw)
        if kind.hover_draw and extra > kind.launch * kind.launch_draw:
            launch = problem.show(math.ceil(extra / kind.launch_draw))
            cause = f"it climbs more than the plan counted, which needs a --launch of {launch}"
    usable = float(trip.battery_left[0]) - kind.battery * kind.reserve
    rounding = ROUNDING_AMOUNT * len(sortie.items) * max(kind.draw, kind.climb_draw)
    allowed = usable + ROUNDING_SHARE * kind.battery + rounding
    if needed <= allowed and (cap := airframe.top_speed) < math.inf:
        needed += flight.energy(cap) - flight.energy()
        cause = (
            f"PX4 holds it to {cap:g} m/s over the ground, so solve with a --speed of at most "
            "that, less any wind, or raise MPC_XY_VEL_MAX and give its value as --top-speed"
        )
        if dialect.is_dji:
            cause = f"DJI holds it to {cap:g} m/s over the ground, so solve with a lower --speed"
        elif dialect.autopilot == ANY_AUTOPILOT:
            cause += ", or give --autopilot ardupilot if that is what flies it"
    if needed > allowed:
        raise _refusal(
            trip,
            f"{problem.show_energy(needed)} of battery and may use {problem.show_energy(usable)}; "
            f"{cause}",
        )
    _require_within_tank(sortie, flight)


def _require_within_tank(sortie: Sortie, flight: Flight) -> None:
    """A dose goes out wherever the payload is on, whatever the plan took to be a pass."""
    airframe, trip = sortie.airframe, sortie.trip
    problem, in_hand = airframe.problem, float(trip.load_left[0])
    needed = float(problem.load[trip.places[1:-1]].sum())
    if airframe.switch and (pattern := problem.passes.pattern).dose and pattern.swath:
        planned = sum(airframe.metres(one.path).sum() for one in sortie.course.passes.values())
        needed += pattern.dose * pattern.swath * (flight.metres_at_work - planned)
    if needed > in_hand + LOAD_ROUNDING_SHARE * airframe.kind.capacity:
        raise _refusal(
            trip, f"{problem.show_load(needed)} of load and has {problem.show_load(in_hand)}"
        )


def _refusal(trip: Trip, need: str) -> InputError:
    return InputError(
        f"{trip_name(trip)} was not exported, nor any other: flown from its file it needs {need}"
    )

"""Mission files for a plan: what is refused, what is warned of, and a last flight on paper."""

import numpy as np

from ..errors import InputError, warn, warn_about
from ..plan import Plan
from ..problem import Problem
from ..route import Trip
from ..stops import trip_name
from ..units import show_metres
from . import mavlink, payload
from .heights import missing_altitude
from .mavlink import Sortie
from .options import Options
from .sortie import FALLBACK_RALLY_HEIGHT, Airframe, SortieBuilder

FIXED_WING = 1
LEVEL_METRES = 1.0
# Files round positions to a tenth of a millimetre, and the plan does not.
ROUNDING_SHARE, ROUNDING_AMOUNT = 1e-6, 1e-3


def require_flyable(problem: Problem, options: Options) -> None:
    """Refuse what no plan for this problem could mend."""
    airframe = Airframe(problem, options)
    if not airframe.flies:
        return
    mission = airframe.mission
    lacking = [task for task in problem.tasks if task not in mission.waypoints]
    if lacking and options.altitude is None:
        raise missing_altitude(lacking)
    homes = [mission.elevations.get(place) for place in problem.ids[len(problem.tasks) :]]
    known = [home for home in homes if home is not None]
    extremes = {min(known, default=None), max(known, default=None)} | ({None} & set(homes))
    choices = [airframe.heights(home) for home in extremes]
    for task in problem.tasks:
        refusals = []
        for heights in choices:
            try:
                heights.of_task(task)
            except InputError as refusal:
                refusals.append(refusal)
        if len(refusals) == len(choices):
            raise refusals[0]


def plan_texts(plan: Plan, options: Options) -> dict[Trip, str]:
    airframe = Airframe(plan.problem, options)
    sorties = _sorties(plan, airframe)
    warn_about(
        "trips flown above sea level from ground of unknown elevation, whose rally point is "
        f"therefore set {options.altitude or FALLBACK_RALLY_HEIGHT:g} m above take-off",
        (
            trip_name(trip)
            for trip, sortie in sorties.items()
            if trip.start not in airframe.mission.elevations and _ends_above_sea(sortie)
        ),
    )
    return {trip: mavlink.plan_text(sortie) for trip, sortie in sorties.items()}


def waypoints_texts(plan: Plan, options: Options) -> dict[Trip, str]:
    sorties = _sorties(plan, Airframe(plan.problem, options))
    warn(
        ".waypoints files carry no fence, keep-out zones or rally points: load those separately, "
        "or use .plan. A failsafe return to launch may be out of the battery's reach"
    )
    return {trip: mavlink.waypoints_text(sortie) for trip, sortie in sorties.items()}


def _sorties(plan: Plan, airframe: Airframe) -> dict[Trip, Sortie]:
    trips = [trip for trip in plan.trips if not trip.is_top_up]
    sorties = {trip: SortieBuilder(airframe, trip).build() for trip in trips}
    for trip, sortie in sorties.items():
        _require_within_battery(trip, sortie, airframe)
    _warn_of_model(airframe)
    if airframe.flies:
        _warn_of_elevations(trips, airframe)
        _warn_of_altitude(trips, airframe)
    limit = airframe.options.item_limit
    warn_about(
        f"trips with more than the {limit:,} items that the autopilot is taken to hold "
        "(see --item-limit)",
        (
            f"{trip_name(trip)} has {len(sortie.items):,}"
            for trip, sortie in sorties.items()
            if len(sortie.items) > limit
        ),
    )
    return sorties


def _require_within_battery(trip: Trip, sortie: Sortie, airframe: Airframe) -> None:
    problem = airframe.problem
    if problem.unit is None:
        return
    needed = _battery_on_paper(sortie, airframe)
    usable = float(trip.battery_left[0]) - problem.battery * problem.reserve
    if needed > usable + ROUNDING_SHARE * problem.battery + ROUNDING_AMOUNT:
        hovers = airframe.flies and problem.service_drain == 0
        cause = (
            "a vehicle that holds in the air drains its battery, so set --service-drain"
            if hovers
            else "the file's legs, holds and delays take longer than the plan's travel and service"
        )
        raise InputError(
            f"{trip_name(trip)} was not exported, nor any other: flown from its file it needs "
            f"{problem.show(needed)} of battery and may use {problem.show(usable)}; {cause}"
        )


def _battery_on_paper(sortie: Sortie, airframe: Airframe) -> float:
    """What the items alone would use, in the problem's unit."""
    problem = airframe.problem
    track, speeds = [sortie.home[:2]], []
    speed, waiting = 1.0, 0.0
    for item in sortie.items:
        if item.code == mavlink.CHANGE_SPEED:
            speed = item.params[1] or speed
        elif item.code == mavlink.DELAY:
            waiting += max(item.params[0] or 0, 0)
        elif item.code in mavlink.MOVES:
            track.append((item.params[4] or 0, item.params[5] or 0))
            speeds.append(speed)
            waiting += item.params[0] or 0
    positions = np.array(track, dtype=np.float64)
    moving = (airframe.air.distances_between(positions[:-1], positions[1:]) / speeds).sum()
    drain = problem.service_drain or float(airframe.flies)
    return float(problem.launch + moving + (waiting * drain if problem.unit == "s" else 0))


def _warn_of_model(airframe: Airframe) -> None:
    problem = airframe.problem
    if problem.reserve == 0:
        warn("the mission has no reserve, so a trip may end on an empty battery: see --reserve")
    if problem.launch == 0 and airframe.flies:
        warn("the mission has no launch time, so climb and landing are not counted: see --launch")
    if problem.unit != "s":
        warn("the plan has no speed, so its files set neither speed nor hold times: see --speed")
    if airframe.vehicle == FIXED_WING:
        warn("the source is for a fixed wing: add a landing approach to each trip before flying")
    if payload.switches_outputs(airframe.mission):
        warn("servos and relays stay as they were last set on the way to a depot")


def _warn_of_elevations(trips: list[Trip], airframe: Airframe) -> None:
    elevations = airframe.mission.elevations
    rises = {
        trip: elevations[trip.end] - elevations[trip.start]
        for trip in trips
        if trip.start in elevations and trip.end in elevations
    }
    warn_about(
        "trips whose depots differ in elevation, so that heights above take-off shift with them",
        (
            f"{trip_name(trip)} lands {show_metres(abs(rise))} {'higher' if rise > 0 else 'lower'}"
            for trip, rise in rises.items()
            if abs(rise) >= LEVEL_METRES
        ),
    )
    waypoints = airframe.mission.waypoints
    above_takeoff = {task for task in waypoints if waypoints[task].frame == "home"}
    homes = [elevations[depot] for depot in airframe.problem.depots if depot in elevations]
    if max(map(abs, rises.values()), default=0) < LEVEL_METRES:
        warn_about(
            "trips that take off lower than another depot, and so fly the file's heights lower too",
            (
                trip_name(trip)
                for trip in trips
                if elevations.get(trip.start, np.inf) <= max(homes, default=-np.inf) - LEVEL_METRES
                and any(task in above_takeoff for task in trip.tasks)
            ),
        )


def _warn_of_altitude(trips: list[Trip], airframe: Airframe) -> None:
    replaced, kept = [], []
    for trip in trips:
        heights = airframe.heights(airframe.mission.elevations.get(trip.start))
        replaced += [task for task in trip.tasks if heights.replaces_own(task)]
        kept += [task for task in trip.tasks if heights.overrules_given(task)]
    warn_about("tasks flown at --altitude, as their own height is at or under the ground", replaced)
    warn_about("tasks that keep the height from their file, in place of --altitude", kept)


def _ends_above_sea(sortie: Sortie) -> bool:
    moves = [item for item in sortie.items[:-1] if item.code in mavlink.MOVES]
    return bool(moves) and moves[-1].frame == mavlink.FRAMES["sea"]

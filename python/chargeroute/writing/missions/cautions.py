"""What the operator should know of missions that are written all the same."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...base.errors import warn, warn_about
from ...base.units import show_metres
from ...grounds.survey import is_at
from ...grounds.zone import Zone
from ...plan.clearance import USUAL_CEILING
from ...plan.route import Trip
from ...plan.stops import trip_name
from ...problem import dji, mavlink, payload
from ...problem.mission import HOME
from . import wings
from .airframe import Airframe
from .fence import FALLBACK_RALLY_HEIGHT
from .refusals import named
from .script import height_of
from .sortie import Sortie
from .wording import DISPENSABLE

LEVEL_METRES = 1.0
_NAME_ONE = "name one with --autopilot"


def warn_of_flight(airframe: Airframe, sorties: Sequence[Sortie]) -> None:
    _warn_of_model(airframe)
    _warn_of_payload(airframe)
    _warn_of_detours(airframe, sorties)
    _warn_of_limits(airframe, sorties)
    if airframe.dialect.flies and not airframe.has_terrain:
        trips = [sortie.trip for sortie in sorties]
        _warn_of_unknown_elevations(trips, airframe)
        if airframe.mission.home_elevation is None:
            _warn_of_elevations(trips, airframe)
        _warn_of_altitude(sorties)
    if airframe.dialect.flies and not (airframe.has_terrain or airframe.problem.ceiling):
        warn_about(
            f"places flown more than {USUAL_CEILING:g} m above the ground, which most airspace "
            "rules forbid",
            dict.fromkeys(place for sortie in sorties for place in _over_ceiling(sortie)),
        )


def warn_of_fence(airframe: Airframe, sorties: Sequence[Sortie], fence: Sequence[Zone]) -> None:
    dialect, mission = airframe.dialect, airframe.mission
    if (points := sum(len(zone.points) for zone in fence)) > dialect.fence_points:
        warn(
            f"the fence has {points:,} points, and the autopilot may hold only "
            f"{dialect.fence_points}: simplify the zones, or check that it took them all"
        )
    ends_elsewhere = any(sortie.trip.start != sortie.trip.end for sortie in sorties)
    if dialect.rally_height is None and (mission.rally_points or ends_elsewhere):
        warn(
            "rally points are left out, since PX4 and ArduPilot read their heights differently, "
            f"so a failsafe may turn back to a take-off that is out of reach: {_NAME_ONE}"
        )
    if dialect.rally_height == "site" and mission.firmware == mavlink.ARDUPILOT:
        warn_about(
            "rally points taken to be level with home, since PX4 wants the height of their ground",
            range(1, len(mission.rally_points) + 1),
        )
    warn_about(
        "trips flown above sea level from ground of unknown elevation, whose rally point is "
        f"therefore set {airframe.altitude or FALLBACK_RALLY_HEIGHT:g} m above take-off",
        (
            trip_name(sortie.trip)
            for sortie in sorties
            if dialect.rally_height == "flight"
            and sortie.elevation is None
            and sortie.homeward.frame == "sea"
        ),
    )


def _warn_of_payload(airframe: Airframe) -> None:
    programme, dialect = airframe.programme, airframe.dialect
    remedy = f"; {_NAME_ONE}" if dialect.autopilot == mavlink.ANY_AUTOPILOT else ""
    refuser = dialect.name if dialect.is_dji else "ArduPilot"
    warn_about(
        f"camera and gimbal modes left out, since {refuser} takes none in a mission{remedy}",
        (
            named(action.command)
            for action in programme.actions
            if action.command.code in DISPENSABLE - dialect.commands
        ),
    )
    if dialect.heading is None and dialect.vehicle == mavlink.MULTIROTOR:
        warn_about(
            f"waypoints whose yaw is left out, since only PX4 heeds it{remedy}",
            (task for task in airframe.problem.tasks if airframe.yaw(task) is not None),
        )
    if dialect.lift_off == mavlink.Code.TAKEOFF:
        warn_about(
            "landings on the way, after which ArduPilot goes on only if MIS_OPTIONS has "
            '"continue after land" set',
            (named(a.command) for a in programme.actions if a.command.code == mavlink.Code.LANDING),
        )
    from_home = payload.running(payload.after({}, programme.opening))
    warn_about(
        "work that the source has on between home and its waypoints, and that the trips switch "
        "off on the way to and from a depot",
        dict.fromkeys(action.matter for action in (*from_home, *programme.left_on)),
    )
    unrested = {action.matter: action for action in programme.actions if action.has_no_rest}
    warn_about(
        "outputs that are never switched off, not even on the way to or from a depot, since the "
        "source does not show which position is off; if a servo sprays or drops, set it to off "
        "before the first waypoint and again at the end",
        (f"{matter} stays as {named(one.command)} sets it" for matter, one in unrested.items()),
    )
    if dialect.whole_seconds and mavlink.Code.DELAY not in dialect.commands:
        problem = airframe.problem
        warn_about(
            "tasks whose time is rounded up, since ArduPilot loiters for whole seconds",
            (problem.tasks[n] for n in np.flatnonzero(problem.service % 1) if problem.unit == "s"),
        )


def _warn_of_detours(airframe: Airframe, sorties: Sequence[Sortie]) -> None:
    margin = getattr(airframe.problem.base_ground, "margin", 0.0)
    bent, tight, radius = [], [], 0.0
    for sortie in sorties:
        legs = zip(sortie.trip.stops[1:], sortie.trip.paths(), sortie.legs, strict=True)
        for goal, path, (_, speeds, _) in legs:
            waypoint, pieces = airframe.mission.waypoints.get(goal), [path]
            if waypoint and waypoint.line_from and airframe.work(goal).is_stretch:
                entry = int(is_at(path, waypoint.line_from).argmax())
                pieces = [path[: entry + 1], path[entry:]]
                bent += [goal] * (len(pieces[1]) > 2)
            speed = max(filter(None, speeds), default=0) + math.hypot(*airframe.air.wind)
            if airframe.dialect.has_wings and any(
                wings.has_tight_bend(piece, speed, margin) for piece in pieces
            ):
                tight.append(f"{trip_name(sortie.trip)} to {goal}")
                radius = max(radius, wings.turning_radius(speed))
    warn_about("waypoints reached round a zone with the camera on, off the source's line", bent)
    warn_about(
        "legs with a bend round a zone that is too tight for a wing, which turns in a radius of "
        f"{math.ceil(radius)} m: give at least that as --margin",
        tight,
    )


def _warn_of_limits(airframe: Airframe, sorties: Sequence[Sortie]) -> None:
    dialect, fast, long = airframe.dialect, [], []
    for sortie in sorties:
        speed = max((one or 0 for leg in sortie.course.stretches for one in leg.speeds), default=0)
        if round(speed, 2) > sortie.airframe.top_speed:
            fast.append(f"{trip_name(sortie.trip)} at {speed:.1f} m/s")
        metres = airframe.metres(sortie.track).max(initial=0)
        if dialect.longest_leg and metres > dialect.longest_leg:
            long.append(f"{trip_name(sortie.trip)} has {show_metres(metres)}")
    allowed = (
        "a DJI mission is held to, and which take more time and battery than planned"
        if dialect.is_dji
        else "PX4 is taken to allow; raise MPC_XY_VEL_MAX and give it as --top-speed, or they take "
        "more battery than planned"
    )
    warn_about(f"trips faster than the {airframe.top_speed:g} m/s that {allowed}", fast)
    warn_about(
        f"trips with a leg over {dialect.longest_leg} m, which older PX4 refuses unless "
        "MIS_DIST_1WP and MIS_DIST_WPS are raised",
        long,
    )


def _over_ceiling(sortie: Sortie) -> Iterator[str]:
    trip, heights = sortie.trip, sortie.heights
    takeoff = next(item for item in sortie.items if item.code in mavlink.TAKEOFFS)
    flown = [(trip.start, height_of(takeoff))]
    flown += [(task, heights.of_task(task)) for task in trip.tasks]
    if trip.tasks:  # On the way from and to a higher depot.
        first = heights.higher(flown[1][1], flown[0][1])
        flown[1] = trip.tasks[0], first if heights.is_low(flown[1][1], trip.start) else flown[1][1]
        flown.append((trip.tasks[-1], sortie.homeward))
    if sortie.airframe.keeps_planned_heights:
        highest = (max(leg.heights) for leg in sortie.legs)
        flown = [*flown[:1], *zip(trip.stops[1:], highest, strict=True)]
    for place, height in [*flown, (trip.end, sortie.homeward)]:
        if (clearance := heights.clearance(height, place) or 0) > USUAL_CEILING:
            yield f"{place} at {show_metres(clearance)}"


def _warn_of_model(airframe: Airframe) -> None:
    problem = airframe.problem
    if any(kind.reserve == 0 for kind in problem.kinds):
        warn("the mission has no reserve, so a trip may end on an empty battery: see --reserve")
    if airframe.dialect.flies and not all(kind.launch or kind.climb_rate for kind in problem.kinds):
        warn("the mission has no launch time, so climb and landing are not counted: see --launch")
    if problem.unit != "s":
        warn("the plan has no speed, so its files set neither speed nor hold times: see --speed")
    if airframe.dialect.vehicle == mavlink.FIXED_WING:
        warn("trips take off along their first leg and land along their last: check the runway")
    mission = airframe.mission
    if mission.is_from_mission_file and not (mission.vehicle or airframe.options.vehicle):
        warn("the source names no vehicle, and is taken to be a multirotor's: see --vehicle")


def _warn_of_unknown_elevations(trips: list[Trip], airframe: Airframe) -> None:
    mission = airframe.mission
    if not mission.measures_from_home:
        return
    if mission.firmware in dji.APPS.values() and HOME not in airframe.problem.place_of:
        if len(starts := dict.fromkeys(trip.start for trip in trips)) > 1:
            warn_about(
                "depots from each of which the source's heights are measured, since it does not "
                "say where it took off; name that depot `home`, and give all an `elevation`",
                starts if any(one.frame == "home" for one in mission.waypoints.values()) else (),
            )
        return
    above_home = {task for task, one in mission.waypoints.items() if one.frame == "home"}
    warn_about(
        "trips that take off away from the source's home, where the two elevations are not both "
        "known, so that its heights shift by any difference; give the source's home an altitude, "
        "and the depots a column `elevation`",
        (
            f"{trip_name(trip)} from {trip.start}"
            for trip in trips
            if trip.start != HOME
            and not {HOME, trip.start} <= mission.elevations.keys()
            and above_home.intersection(trip.tasks)
        ),
    )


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


def _warn_of_altitude(sorties: Sequence[Sortie]) -> None:
    replaced, kept = [], []
    for trip, heights in ((sortie.trip, sortie.heights) for sortie in sorties):
        replaced += [task for task in trip.tasks if heights.replaces_own(task)]
        kept += [task for task in trip.tasks if heights.overrules_given(task)]
    warn_about("tasks flown at --altitude, as their own height is at or under the ground", replaced)
    warn_about("tasks that keep the height from their file, in place of --altitude", kept)

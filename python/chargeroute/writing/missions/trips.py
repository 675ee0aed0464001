"""Mission files for a plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Sized

from ...base.errors import warn, warn_about
from ...plan import Plan
from ...plan.route import Trip
from ...plan.stops import trip_name, zones_of
from ...problem.mavlink import ARDUPILOT
from ...problem.mission import Command
from ..briefing import briefing
from ..options import Options
from . import cautions, fence, preflight
from . import files as mavlink
from .airframe import Airframe, airframes
from .rehearsal import rehearse
from .script import rounded
from .sortie import Sortie


def plan_texts(plan: Plan, options: Options) -> dict[Trip, list[str]]:
    fleet = airframes(plan.problem, options)
    airframe, files = fleet[0], _files(plan, fleet)
    zones = tuple(fence.without_holes(zones_of(plan.problem)))
    cautions.warn_of_fence(airframe, list(files), zones)
    return {
        sortie.trip: [
            mavlink.plan_text(
                mavlink.Upload(
                    home=_home(sortie),
                    items=tuple(items),
                    fence=zones,
                    rally_points=fence.rally_points(sortie.airframe, sortie),
                    speed=sortie.airframe.air.speed,
                    firmware=airframe.dialect.autopilot,
                    vehicle=airframe.vehicle,
                    briefing=briefing(sortie.trip),
                )
            )
            for items in parts
        ]
        for sortie, parts in files.items()
    }


def waypoints_texts(plan: Plan, options: Options) -> dict[Trip, list[str]]:
    files = _files(plan, airframes(plan.problem, options))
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


def _files(plan: Plan, fleet: list[Airframe]) -> dict[Sortie, list[list[Command]]]:
    """The items of each file of each trip."""
    most = most_items(fleet[0])
    files = {one: one.parts(most) if most else [one.items] for one in rehearsed(plan, fleet)}
    warn_of_files(fleet[0], files)
    return files


def rehearsed(plan: Plan, fleet: list[Airframe]) -> list[Sortie]:
    trips = (trip for trip in plan.trips if not trip.is_top_up)
    sorties = [Sortie(fleet[plan.problem.kind_of[trip.route.robot]], trip) for trip in trips]
    rehearse(fleet[0], sorties)
    return sorties


def most_items(airframe: Airframe) -> int:
    """In one file, or 0 if trips are not to be cut."""
    split = airframe.options.split_items
    return airframe.item_limit if split is True else int(split)


def warn_of_files(airframe: Airframe, files: Mapping[Sortie, Sequence[Sized]]) -> None:
    sorties, limit = list(files), airframe.item_limit
    cautions.warn_of_flight(airframe, sorties)
    preflight.warn_of_vehicle(airframe, sorties)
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

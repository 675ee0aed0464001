"""A plan's stops as plain rows, for tables, maps and the page."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..grounds.zone import Zone
from ..problem import Problem
from .plan import Plan
from .route import Trip

Kind = Literal["task", "depot", "start"]


class Stop(NamedTuple):
    robot: int
    """Robots and trips are counted from 1. A depot belongs to the trip that ends there."""
    trip: int
    place: int
    arrival: float
    departure: float
    battery_left: float
    """On arrival, with the reserve."""


def stops(plan: Plan) -> Iterator[Stop]:
    for route in plan.routes:
        timeline = route.timeline
        trips = np.searchsorted(timeline.ends, np.arange(len(route.places))).clip(min=1)
        columns = (route.places, timeline.arrivals, timeline.departures, timeline.battery_left)
        for row in zip(trips.tolist(), *(column.tolist() for column in columns), strict=True):
            yield Stop(route.robot + 1, *row)


def kind_of(problem: Problem, place: int) -> Kind:
    if place < len(problem.tasks):
        return "task"
    return "depot" if place < len(problem.tasks) + len(problem.depots) else "start"


def name_of(problem: Problem, place: int) -> str:
    identity = problem.ids[place]
    return problem.mission.names.get(identity, identity)


def trip_name(trip: Trip) -> str:
    robot = f"robot {trip.route.robot + 1} " if len(trip.route.problem.fleet) > 1 else ""
    return f"{robot}trip {trip.number + 1}"


def track(trip: Trip) -> Floats:
    """The trip's whole path, bends and passes included."""
    passes, parts = trip.pass_paths(), []
    for stop, leg in enumerate(trip.paths()):
        parts += [passes[stop], leg] if stop in passes else [leg]
    return joined(parts)


def joined(paths: list[Floats]) -> Floats:
    return np.concatenate([paths[0][:1], *(path[1:] for path in paths)])


def zones_of(problem: Problem) -> tuple[Zone, ...]:
    """The source's fence and the zones that the legs avoid, each once."""
    zones = (*problem.mission.fence, *getattr(problem.base_ground, "zones", ()))
    distinct = {(frozenset(zone.points), zone.radius, zone.inclusion): zone for zone in zones}
    return tuple(distinct.values())


def percent(problem: Problem, battery_left: float, robot: int = 0) -> float:
    """Of that robot's own battery. It is counted from 0."""
    return round(100 * battery_left / problem.kind(robot).battery, 2) + 0.0


def tidy(number: float) -> float:
    """Without the noise of floating-point sums, and whole where it is whole."""
    number = round(float(number), 6)
    return int(number) if number.is_integer() else number

"""A plan as map features: a point for each place, and a line for each trip and each pass."""

from typing import Any, NamedTuple

from ...base import earth
from ...base.arrays import Floats
from ...plan import Plan
from ...plan.route import Trip
from ...plan.stops import kind_of, name_of, percent, stops, tidy, track, trip_name
from ...problem import Problem


class Feature(NamedTuple):
    name: str
    coordinates: Floats
    """Rows of longitude and latitude, or of x and y."""
    properties: dict[str, Any]


def place_features(plan: Plan) -> list[Feature]:
    """Depots and starts, then tasks in the order served, then those left out. No flown pass."""
    problem = plan.problem
    assert problem.positions is not None
    coordinates, tasks = eastings_first(problem, problem.positions), len(problem.tasks)
    laid = problem.passes.laid

    def feature(place: int, **details: Any) -> Feature:
        name = name_of(problem, place)
        known = {"kind": kind_of(problem, place), "id": problem.ids[place], "name": name}
        if problem.ids[place] in laid:
            line = eastings_first(problem, laid[problem.ids[place]].path)
            return Feature(name, line, known | details)
        return Feature(name, coordinates[place : place + 1], known | details)

    features = [feature(place) for place in range(tasks, len(problem.ids))]
    features += [
        feature(
            stop.place,
            robot=stop.robot,
            trip=stop.trip,
            arrival=tidy(stop.arrival),
            battery_percent=percent(problem, stop.battery_left, stop.robot - 1),
        )
        for stop in stops(plan)
        if stop.place < tasks and problem.ids[stop.place] not in laid
    ]
    return features + [
        feature(problem.place_of[task], skipped=reason) for task, reason in plan.skipped.items()
    ]


def trip_feature(trip: Trip) -> Feature:
    problem, name = trip.route.problem, trip_name(trip).capitalize()
    properties = {
        "kind": "trip",
        "name": name,
        "robot": trip.route.robot + 1,
        "trip": trip.number + 1,
        "from": trip.start,
        "to": trip.end,
        "tasks": len(trip.tasks),
        "departure": tidy(trip.departures[0]),
        "arrival": tidy(trip.arrivals[-1]),
        "battery_percent": percent(problem, float(trip.battery_left[-1]), trip.route.robot),
    }
    return Feature(name, eastings_first(problem, track(trip)), properties)


def pass_features(trip: Trip) -> list[Feature]:
    """Each in the direction that it is flown."""
    problem, features = trip.route.problem, []
    stops, left, leaves = trip.stops, trip.battery_left, trip.departures
    entered = trip.arrivals + trip.waits
    for stop, path in trip.pass_paths().items():
        properties = {
            "kind": "pass",
            "id": stops[stop],
            "feature": problem.passes.laid[stops[stop]].feature,
            "robot": trip.route.robot + 1,
            "trip": trip.number + 1,
            "arrival": tidy(entered[stop]),
            "departure": tidy(leaves[stop]),
            "battery_percent": percent(problem, float(left[stop]), trip.route.robot),
        }
        features.append(Feature(stops[stop], eastings_first(problem, path), properties))
    return features


def eastings_first(problem: Problem, positions: Floats) -> Floats:
    return earth.wrapped(positions)[:, ::-1] if problem.base_ground.geographic else positions[:, :2]

"""A route, as the plan file holds it: its walk and decisions, and the figures that follow."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Floats, plain, plain_list
from ..base.errors import InputError, InvalidPlan, counted, first_few
from ..base.units import parse_number
from ..problem import Problem
from .course import Decisions, passes_in, trip_ends
from .problem_record import typed
from .route import Route, Trip

DECISIONS = ("backward", "levels", "not_before")


def _figures(route: Route, version: int) -> list[str]:
    """The attributes of a trip that the file states."""
    names = ["arrivals", "departures", "battery_left"]
    if version > 1:
        names += ["load_left"] * (route.kind.capacity < math.inf) + ["waits", "queued", "charged"]
    return names


def route_record(route: Route, version: int) -> dict[str, Any]:
    # Ten digits of the battery, but no fewer than `check` asks for where the battery is vast.
    decimals = max(10 - math.floor(math.log10(route.kind.battery)), 4)
    names = _figures(route, version)

    def rounded(numbers: Floats | float) -> Any:
        if isinstance(numbers, float):
            return plain(round(numbers, decimals))
        return plain_list(np.where(numbers == np.floor(numbers), numbers, numbers.round(decimals)))

    def trip_record(trip: Trip) -> dict[str, Any]:
        record = {"stops": trip.stops, **{name: rounded(getattr(trip, name)) for name in names}}
        return record | {"passes": _passes(trip)} if route.problem.passes else record

    return {"walk": route.walk, **_decisions(route), "trips": list(map(trip_record, route.trips))}


def _passes(trip: Trip) -> list[dict[str, Any]]:
    return [{"id": one.id, "from": list(one.start), "to": list(one.end)} for one in trip.passes]


def _decisions(route: Route) -> dict[str, Any]:
    """With every digit, so that the plan that is read back is the very same."""
    if route.decisions is None:
        return {}
    ends = route.timeline.ends
    return {
        "backward": [route.walk[stop] for stop in np.flatnonzero(route.backward)],
        "levels": list(map(plain, route.levels[ends[1:-1]].tolist())),
        "not_before": list(map(plain, route.not_before[ends[:-1]].tolist())),
    }


def decisions_from(
    problem: Problem, walks: Sequence[Sequence[int]], records: Sequence[Any]
) -> list[Decisions] | None:
    """None if the file has only walks, for which they are then chosen."""
    if not all(walks) or not any(key in record for record in records for key in DECISIONS):
        return None
    routes = enumerate(zip(walks, records, strict=True), 1)
    return [_read(problem, robot, walk, record) for robot, (walk, record) in routes]


def _read(problem: Problem, robot: int, walk: Sequence[int], record: Any) -> Decisions:
    places = np.array(walk, dtype=np.int64)
    ends = np.flatnonzero(trip_ends(problem, places))
    levels, not_before = np.full(len(places), np.nan), np.zeros(len(places))
    for key, array, stops in (
        ("levels", levels, ends[1:-1]),
        ("not_before", not_before, ends[:-1]),
    ):
        if len(given := typed(record, key, list)) != len(stops):
            has = counted(len(given), "number")
            raise InvalidPlan(
                [f"robot {robot} has {has} in {key}, and its walk needs {len(stops)}"]
            )
        is_optional = key == "levels"
        array[stops] = [
            math.nan if one is None and is_optional else parse_number(one, key) for one in given
        ]
    names = set(map(str, typed(record, "backward", list)))
    at, _ = passes_in(problem, places)
    passes = [problem.ids[place] for place in places[at].tolist()]
    if unknown := names.difference(passes):
        raise InputError(f"backward names no pass of robot {robot}: {first_few(sorted(unknown))}")
    backward = np.zeros(len(places), bool)
    backward[at] = [name in names for name in passes]
    return Decisions(backward, levels, not_before)


def misstated_trips(route: Route, trips: Any, version: int) -> Iterator[str]:
    if not isinstance(trips, list) or len(trips) != len(route.trips):
        yield f"its file's trips do not match the walk of robot {route.robot + 1}"
        return
    names = _figures(route, version)
    for trip, said in zip(route.trips, trips, strict=True):
        which = f"trip {trip.number + 1} of robot {route.robot + 1}"
        if not isinstance(said, dict) or said.get("stops") != list(trip.stops):
            yield f"its file's stops for {which} do not match the walk"
            continue
        wrong = [name for name in names if not agree(said.get(name), getattr(trip, name), route)]
        if route.problem.passes and not _passes_agree(said.get("passes"), _passes(trip)):
            wrong.append("passes")
        for name in wrong:
            verb = "does" if name in ("queued", "charged") else "do"
            yield f"its file's {name} for {which} {verb} not match the walk"


def _passes_agree(said: Any, actual: list[dict[str, Any]]) -> bool:
    try:
        pairs = list(zip(said, actual, strict=True))
        ends = [(one[end], other[end]) for one, other in pairs for end in ("from", "to")]
        return all(one["id"] == other["id"] for one, other in pairs) and all(
            math.dist(one, other) < 1e-7 for one, other in ends
        )
    except (TypeError, ValueError, KeyError, OverflowError):
        return False


def agree(said: Any, actual: float | Floats, route: Route) -> bool:
    try:
        numbers = np.array(said, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return False
    slack = min(1e-7 * route.kind.battery, 0.01) + 1e-9 * np.abs(actual)
    return numbers.shape == np.shape(actual) and bool((np.abs(numbers - actual) <= slack).all())

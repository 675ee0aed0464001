"""The timeline as CSV: a row for each stop."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from ...base.arrays import Floats
from ...base.tables import spreadsheet
from ...plan import Plan
from ...plan.route import Route
from ...plan.stops import Stop, kind_of, name_of, percent, stops, tidy
from ...problem.features import WIDER

SUPPORTED = WIDER | {"passes", "terrain"}
Cells = list[object]


def csv_text(plan: Plan) -> str:
    return spreadsheet(rows(plan))


def rows(plan: Plan) -> Iterator[Cells]:
    """The titles, and then the stops."""
    problem = plan.problem
    positions = [] if problem.positions is None else problem.positions.tolist()
    axes = ["lat", "lon"] if problem.ground.geographic else ["x", "y", "z"]
    axes = axes[: len(positions[0])] if positions else []
    figures = ["arrival", "departure", "battery_left", "battery_percent"]
    further = [dict(_further_columns(route, axes)) for route in plan.routes]
    columns = [[cell for own in further for cell in own[title]] for title in further[0]]
    entries = np.concatenate([route.entries for route in plan.routes]).tolist()
    if problem.passes and (all_positions := problem.ground.positions) is not None:
        positions = all_positions.tolist()

    def row(stop: Stop, entry: int, *more: object) -> Cells:
        robot, trip, place, *amounts = stop
        names = [problem.ids[place], name_of(problem, place), kind_of(problem, place)]
        position = positions[entry] if positions else []
        share = percent(problem, stop.battery_left, robot - 1)
        return [robot, trip, *names, *position, *map(tidy, [*amounts, share]), *more]

    header: Cells = ["robot", "trip", "id", "name", "kind", *axes, *figures, *further[0]]
    return chain([header], map(row, stops(plan), entries, *columns))


def _further_columns(route: Route, axes: list[str]) -> Iterator[tuple[str, Cells]]:
    """Each title with its cells, for what the problem uses beyond a stopwatch and points."""
    problem, timeline = route.problem, route.timeline
    if problem.begin is not None:
        yield "arrival_time", list(map(problem.show_clock, timeline.arrivals.tolist()))
        yield "departure_time", list(map(problem.show_clock, timeline.departures.tolist()))
    if problem.is_plain:
        return
    yield "start", _cells(timeline.starts)
    yield "wait", _cells(timeline.waits)
    yield "charged", _cells(timeline.charged)
    if np.isfinite(problem.plugs).any():
        yield "queued", _cells(timeline.queued)
    if problem.has_loads:
        yield "load_left", _cells(timeline.load_left)
    if problem.earliest.any() or np.isfinite(problem.latest).any():
        is_task = route.places < len(problem.tasks)
        for title, limits in (("earliest", problem.earliest), ("latest", problem.latest)):
            yield title, _cells(np.where(is_task, limits.take(route.places, mode="clip"), np.inf))
    if problem.passes and (positions := problem.ground.positions) is not None:
        is_pass = (route.entries != route.exits).tolist()
        for axis, values in zip(axes, positions[route.exits].T.tolist(), strict=True):
            ends = zip(values, is_pass, strict=True)
            yield f"to_{axis}", [value if has_end else "" for value, has_end in ends]


def _cells(numbers: Floats) -> Cells:
    """Empty where there is no limit."""
    rounded = numbers.round(6)
    cells, is_whole = rounded.astype(object), np.isfinite(rounded) & (rounded == rounded.round())
    cells[is_whole] = list(map(int, rounded[is_whole].tolist()))
    cells[~np.isfinite(rounded)] = ""
    return list(cells)

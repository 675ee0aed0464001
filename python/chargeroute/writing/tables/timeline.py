"""The timeline as CSV: a row for each stop."""

from itertools import chain

from ...base.tables import spreadsheet
from ...plan import Plan
from ...plan.stops import Stop, kind_of, name_of, percent, stops, tidy


def csv_text(plan: Plan) -> str:
    problem = plan.problem
    positions = [] if problem.positions is None else problem.positions.tolist()
    axes = ["lat", "lon"] if problem.ground.geographic else ["x", "y", "z"]
    axes = axes[: len(positions[0])] if positions else []
    figures = ["arrival", "departure", "battery_left", "battery_percent"]

    def row(stop: Stop) -> list[object]:
        robot, trip, place, *amounts = stop
        names = [problem.ids[place], name_of(problem, place), kind_of(problem, place)]
        position = positions[place] if positions else []
        share = percent(problem, stop.battery_left)
        return [robot, trip, *names, *position, *map(tidy, [*amounts, share])]

    header = ["robot", "trip", "id", "name", "kind", *axes, *figures]
    return spreadsheet(chain([header], map(row, stops(plan))))

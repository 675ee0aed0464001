"""The timeline as CSV: a row for each stop."""

import csv
import io
import re

from ..plan import Plan
from ..stops import kind_of, name_of, percent, stops, tidy

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?")


def csv_text(plan: Plan) -> str:
    problem = plan.problem
    positions = [] if problem.positions is None else problem.positions.tolist()
    axes = ["lat", "lon"] if problem.ground.geographic else ["x", "y", "z"]
    axes = axes[: len(positions[0])] if positions else []
    figures = ["arrival", "departure", "battery_left", "battery_percent"]
    text = io.StringIO()
    table = csv.writer(text)
    table.writerow(["robot", "trip", "id", "name", "kind", *axes, *figures])
    for robot, trip, place, *amounts in stops(plan):
        names = [_inert(problem.ids[place]), _inert(name_of(problem, place))]
        position = positions[place] if positions else []
        share = tidy(percent(problem, amounts[-1]))
        kind = kind_of(problem, place)
        table.writerow([robot, trip, *names, kind, *position, *map(tidy, amounts), share])
    # Without a byte-order mark, Excel takes anything beyond ASCII for the local code page.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _inert(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    name = name.replace("\0", "\ufffd")
    return f"'{name}" if _FORMULA.match(name) and not _NUMBER.fullmatch(name) else name

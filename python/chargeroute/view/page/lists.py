"""The page's key, its table of trips, and its lists of what needs a look."""

from collections.abc import Iterable
from html import escape
from itertools import zip_longest

from ...base.errors import said
from ...plan import Plan
from ...plan.clearance import height_warning
from ...plan.meetings import meetings_of
from ...plan.meetings.meeting import MOST_KEPT
from ...plan.route import Trip
from ...plan.stops import name_of
from ...plan.summary import further_columns
from ..colours import WALL, trip_colour
from ..panels.panel import Panel
from ..scene import DEPOT, MapScene


def map_key(scene: MapScene) -> str:
    work, roles = scene.work, scene.by_role(scene.used_depots + scene.unused_depots)
    entries = {
        "task": any(len(scene.points_of(line)) for line in range(len(scene.trips))),
        "pass": work.passes,
        "transit": work.transits,
        "area": work.areas,
        "line": work.lines,
        **roles,
        DEPOT: DEPOT in scene.by_role(scene.used_depots),
        "unused depot": scene.unused_depots,
        "start": scene.starts,
        "left out": scene.skipped,
        "pass left out": work.skipped,
        "robots meet": scene.meetings,
        "keep out": scene.backdrop.keep_out,
        "fence": scene.backdrop.fences,
    }
    labels = (label for label, shown in entries.items() if shown)
    return "".join(f'<li class="{label.replace(" ", "-")}">{label}</li>' for label in labels)


def panel_key(panel: Panel) -> str:
    return "".join(
        f'<li class="{"hatched" if look.is_hatched else "bar"}" '
        f'style="--colour:{look.colour or WALL};--alpha:{look.alpha}">{look.label}</li>'
        for look in panel.looks
    )


def table(plan: Plan, line_of: dict[Trip, int]) -> str:
    first, further = "Robot.trip" if len(plan.routes) > 1 else "Trip", further_columns(plan)
    work = "Passes" if 0 < len(plan.problem.passes) == len(plan.problem.tasks) else "Tasks"
    titles = (first, "From", "To", work, "Leaves", "Takes", "Margin", "Battery", *further)
    rows = []
    for trip in plan.trips:
        mark = f' data-line="{line_of[trip]}" tabindex="0"' if trip in line_of else ""
        rows.append(f"<tr{mark}>{_cells(trip, (cell(trip) for cell in further.values()))}</tr>")
    head = "".join(f"<th>{title}</th>" for title in titles)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n" + "\n".join(rows) + "</tbody></table>"


def _cells(trip: Trip, further: Iterable[str]) -> str:
    problem = trip.route.problem
    robot = f"{trip.route.robot + 1}." if len(problem.fleet) > 1 else ""
    swatch = f'<i style="background:{trip_colour(trip)}"></i>'
    names = [escape(name_of(problem, place)) for place in trip.places[[0, -1]]]
    figures = (
        f"{len(trip.tasks):,}",
        problem.show_clock(trip.departures[0]),
        problem.show(trip.duration),
        "tops up" if trip.is_top_up else problem.show_energy(trip.margin),
        f"{trip.battery_left[-1] / trip.route.kind.battery + 1e-9:.0%}",
        *further,
    )
    return (
        f"<td>{swatch}{robot}{trip.number + 1}</td>"
        + "".join(f'<td class="name" title="{name}">{name}</td>' for name in names)
        + "".join(f"<td>{figure}</td>" for figure in figures)
    )


def warnings(plan: Plan) -> str:
    """What the running command has said, and what the plan itself gives cause for."""
    listed = meetings_of(plan).title
    every = dict.fromkeys(filter(None, [*said, height_warning(plan)]))
    items = [f"<li>{escape(one)}</li>" for one in every if not one.startswith(listed)]
    return _notice("warnings", f"Warnings ({len(items)})", items)


def meetings(plan: Plan) -> str:
    found = meetings_of(plan)
    on_map = 0 if plan.problem.positions is None else len(found.first)
    marks = [f' data-meeting="{number}" tabindex="0"' for number in range(on_map)]
    pairs = zip_longest(marks, found.lines(MOST_KEPT), fillvalue="")
    items = [f"<li{mark}>{escape(line)}</li>" for mark, line in pairs]
    return _notice("meetings", found.title.capitalize(), items)


def skipped(plan: Plan) -> str:
    names: dict[str, list[str]] = {}
    for name, why in plan.skipped.items():
        names.setdefault(why, []).append(name)
    items = [
        f"<li>{escape(why)}: <b>{escape(', '.join(own))}</b></li>" for why, own in names.items()
    ]
    return _notice("skipped", f"Left out ({len(plan.skipped):,})", items)


def _notice(kind: str, title: str, items: list[str]) -> str:
    section = f'<section class="notice {kind}"><h2>{title}</h2><ul>{"".join(items)}</ul></section>'
    return section if items else ""

"""One HTML page with everything inside it."""

import json
from html import escape
from importlib.resources import files
from itertools import zip_longest
from string import Template

from bokeh.embed import json_item
from bokeh.resources import Resources

from ..plan import Plan
from ..plan.meetings import meetings_of
from ..plan.meetings.meeting import MOST_KEPT
from ..plan.route import Trip
from ..plan.stops import name_of
from ..plan.summary import headline
from .charts import HOW_TO_SERVE, battery_chart, map_chart, needs_serving
from .colours import trip_colour
from .scene import BatteryScene, MapScene

_TILE_NOTE = (
    '<p id="tile-note" hidden>OpenStreetMap gives no tiles to a page that is opened as a file. '
    f"To see it, {HOW_TO_SERVE.replace('`', '<code>', 1).replace('`', '</code>')}.</p>"
)


def page(plan: Plan, tiles: str | None) -> str:
    battery = BatteryScene(plan)
    charts = [json_item(battery_chart(battery), "battery")]
    key = {"reserve": f"reserve {battery.reserve:.3g}%"} if battery.reserve else {}
    if plan.problem.positions is not None:
        scene = MapScene(plan, mercator=True)
        charts.append(json_item(map_chart(plan, scene, tiles), "map"))
        key = _map_key(scene) | key
    title, *facts = headline(plan)
    return Template(_asset("page.html")).substitute(
        image_sources="data: blob: https: http:" if tiles else "data: blob:",
        title=escape(title),
        facts=" · ".join(map(escape, facts)),
        style=_asset("page.css"),
        layout="mapless" if plan.problem.positions is None else "",
        chart_height=min(150 + 40 * len(battery.floors), 340),
        key="".join(f'<li class="{kind}">{label}</li>' for kind, label in key.items()),
        tile_note=_TILE_NOTE if needs_serving(tiles) else "",
        meetings=_meetings(plan),
        table=_table(plan),
        skipped=_skipped(plan),
        # With no "<" in it, no name can end the script element.
        charts=json.dumps(charts, separators=(",", ":")).replace("<", "\\u003c"),
        bokeh=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        script=_asset("page.js"),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _map_key(scene: MapScene) -> dict[str, str]:
    entries = {
        "task": scene.trips,
        "depot": scene.used_depots,
        "unused depot": scene.unused_depots,
        "start": scene.starts,
        "left out": scene.skipped,
        "robots meet": scene.meetings,
        "keep out": scene.backdrop.keep_out,
        "fence": scene.backdrop.fences,
    }
    return {label.replace(" ", "-"): label for label, shown in entries.items() if shown}


def _table(plan: Plan) -> str:
    first = "Robot.trip" if len(plan.routes) > 1 else "Trip"
    titles = (first, "From", "To", "Tasks", "Leaves", "Takes", "Margin", "Battery")
    rows, line = [], 0
    for trip in plan.trips:
        mark = "" if trip.is_top_up else f' data-line="{line}" tabindex="0"'
        rows.append(f"<tr{mark}>{_cells(trip)}</tr>")
        line += not trip.is_top_up
    head = "".join(f"<th>{title}</th>" for title in titles)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n" + "\n".join(rows) + "</tbody></table>"


def _cells(trip: Trip) -> str:
    problem = trip.route.problem
    robot = f"{trip.route.robot + 1}." if len(problem.fleet) > 1 else ""
    swatch = f'<i style="background:{trip_colour(trip)}"></i>'
    names = [escape(name_of(problem, place)) for place in trip.places[[0, -1]]]
    figures = (
        f"{len(trip.tasks):,}",
        problem.show(trip.departures[0]),
        problem.show(trip.duration),
        "tops up" if trip.is_top_up else problem.show(trip.margin),
        f"{trip.battery_left[-1] / problem.battery + 1e-9:.0%}",
    )
    return (
        f"<td>{swatch}{robot}{trip.number + 1}</td>"
        + "".join(f'<td class="name" title="{name}">{name}</td>' for name in names)
        + "".join(f"<td>{figure}</td>" for figure in figures)
    )


def _meetings(plan: Plan) -> str:
    meetings = meetings_of(plan)
    if not (lines := meetings.lines(MOST_KEPT)):
        return ""
    on_map = 0 if plan.problem.positions is None else len(meetings.first)
    marks = [f' data-meeting="{number}" tabindex="0"' for number in range(on_map)]
    items = (
        f"<li{mark}>{escape(line)}</li>" for mark, line in zip_longest(marks, lines, fillvalue="")
    )
    title = meetings.title.capitalize()
    return f'<section class="meetings"><h2>{title}</h2><ul>{"".join(items)}</ul></section>'


def _skipped(plan: Plan) -> str:
    items = (f"<li><b>{escape(task)}</b>: {escape(why)}</li>" for task, why in plan.skipped.items())
    return f"<h2>Left out as unreachable</h2><ul>{''.join(items)}</ul>" if plan.skipped else ""

"""One HTML page with everything inside it, by Bokeh."""

import json
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from bokeh.embed import json_item
from bokeh.resources import Resources

from ...base import earth
from ...plan import Plan
from ...plan.details import kinds
from ...plan.summary import headline
from ..panels import panels
from ..panels.panel import Panel, driven_trips
from ..scene import MapScene
from ..time_axis import TimeAxis
from . import lists
from .charts import panel_chart
from .robots import robots, slider
from .route_map import HOW_TO_SERVE, map_chart, needs_serving

_TILE_NOTE = (
    '<p id="tile-note" class="notice" hidden>OpenStreetMap gives no tiles to a page that is opened '
    f"as a file. To see it, {HOW_TO_SERVE.replace('`', '<code>', 1).replace('`', '</code>')}.</p>"
)
_SCRIPTS = ("map.js", "slider.js", "sheets.js", "page.js")


def page(plan: Plan, tiles: str | None) -> str:
    warnings = lists.warnings(plan)  # Before the map adds one that the page words for itself.
    shown, axis = panels(plan), TimeAxis(plan)
    line_of = {trip: line for line, trip in enumerate(driven_trips(plan))}
    scene = None if plan.problem.positions is None else MapScene(plan, mercator=True)
    charts = [json_item(panel_chart(panel, axis, line_of), panel.name) for panel in shown]
    if scene:
        charts.append(json_item(map_chart(plan, scene, tiles), "map"))
    data = {
        "charts": charts,
        "scale": scene and _scale(plan, scene),
        "slider": slider(plan, axis),
        "robots": robots(plan, scene, shown, line_of),
    }
    title, *facts = headline(plan)
    return Template(_asset("page.html")).substitute(
        image_sources="data: blob: https: http:" if tiles else "data: blob:",
        title=escape(title),
        facts=" · ".join(map(escape, facts)),
        style=_asset("page.css"),
        layout="" if scene else "mapless",
        chart_height=round(min(60 + 80 * max(panel.inches for panel in shown), 320)),
        key=lists.map_key(scene) if scene else "",
        tabs="".join(map(_tab, shown)),
        panels="".join(map(_panel, shown)),
        tile_note=_TILE_NOTE if needs_serving(tiles) else "",
        notices=warnings + lists.meetings(plan) + lists.skipped(plan),
        kinds="".join(f"<p>{escape(line)}</p>" for line in kinds(plan)),
        table=lists.table(plan, line_of),
        # With no "<" in it, no name can end the script element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        bokeh=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        script="\n".join(map(_asset, _SCRIPTS)),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _scale(plan: Plan, scene: MapScene) -> dict[str, Any]:
    """`room` is how far apart passes lie, or how long they are: in metres, if the map has them."""
    passes, projection = plan.problem.passes, scene.projection
    return {
        "metres": projection.metres,
        "radius": earth.EQUATORIAL_RADIUS if projection.is_mercator else None,
        "room": passes.pattern.swath or float(np.median(passes.lengths)) / 3 if passes else None,
    }


def _tab(panel: Panel) -> str:
    return f'<button type="button" data-panel="{panel.name}">{panel.name.capitalize()}</button>'


def _panel(panel: Panel) -> str:
    key = f'<ul class="key">{lists.panel_key(panel)}</ul>'
    return f'<figure data-panel="{panel.name}">{key}<div id="{panel.name}"></div></figure>'

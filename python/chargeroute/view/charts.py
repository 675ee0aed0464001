"""The page's map and battery chart, by Bokeh.

Users' names reach Bokeh only as data, which it shows as text; a title would be read as TeX.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh import models
from bokeh.plotting import figure

from ..base.arrays import Floats
from ..base.errors import warn
from ..plan import Plan
from ..plan.route import Trip
from ..plan.stops import name_of, trip_name
from .backdrop import Backdrop
from .colours import DANGER, FAINT, INK, RULE, WALL, trip_colour
from .scene import Arrow, BatteryScene, Label, MapScene

_STOP_TIPS = [
    ("Task", "@name"),
    ("On", "@trip"),
    ("Arrives", "@arrival"),
    ("Battery", "@battery{0.0}%"),
]
_TRIP_TIPS = [("Trip", "@name"), ("From", "@start"), ("To", "@end"), ("Margin", "@margin")]
HOW_TO_SERVE = (
    "run `python -m http.server --bind 127.0.0.1` in its folder, and open it from "
    "http://127.0.0.1:8000"
)
_OPEN_STREET_MAP = (
    '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
)


def map_chart(plan: Plan, scene: MapScene, tiles: str | None) -> Any:
    mercator = scene.projection.is_mercator
    axis_type = "mercator" if mercator else "linear"
    chart = _figure("map", x_axis_type=axis_type, y_axis_type=axis_type, match_aspect=True)
    chart.grid.visible = False
    if not mercator:
        chart.xaxis.axis_label, chart.yaxis.axis_label = scene.projection.labels
        chart.axis.formatter = models.BasicTickFormatter(use_scientific=False)
    chart.select_one(models.WheelZoomTool).zoom_on_axis = False
    if tiles and mercator:
        _add_tiles(chart, tiles)
    elif tiles:
        warn("the page has no street tiles: they do not reach a pole or cross the antimeridian")
    _draw_backdrop(chart, scene.backdrop)
    frame = chart.scatter(*scene.bounds().T, size=0, alpha=0)
    for view in (chart.x_range, chart.y_range):
        view.update(renderers=[frame], range_padding=0)

    lines = _draw_trips(chart, "map", scene.trips, scene.lines, max(2.4 * scene.weight, 1))
    _draw_arrows(chart, scene)
    tasks = _draw_tasks(chart, plan, scene)
    depots = _draw_depots(chart, plan, scene)
    _hover(chart, [_draw_meetings(chart, scene)], [("Meeting", "@words")], attachment="above")
    _hover(chart, [tasks], _STOP_TIPS)
    _hover(chart, depots, [("Name", "@name"), ("Note", "@note")])
    _hover(chart, [lines], _TRIP_TIPS, line_policy="interp", attachment="below")
    return chart


def needs_serving(tiles: str | None) -> bool:
    """OpenStreetMap refuses a request without a Referer, and a page opened as a file sends none."""
    return tiles is not None and "openstreetmap" in tiles


def _add_tiles(chart: Any, tiles: str) -> None:
    credit = _OPEN_STREET_MAP if needs_serving(tiles) else ""
    source = models.WMTSTileSource(url=tiles, attribution=credit, max_zoom=19)
    # The page's script shows these once it knows that they will not be refused.
    chart.add_tile(source, alpha=0.6, name="tiles", visible=not needs_serving(tiles))
    if needs_serving(tiles):
        warn(f"OpenStreetMap gives no tiles to a page that is opened as a file: {HOW_TO_SERVE}")


def battery_chart(scene: BatteryScene) -> Any:
    chart = _figure(
        "battery",
        tools="xpan,xwheel_zoom,reset",
        x_range=models.Range1d(0, scene.end, bounds="auto"),
        y_range=(0, scene.top),
        x_axis_label=scene.label,
        y_axis_label=scene.level_label,
    )
    chart.yaxis.ticker, chart.yaxis.major_label_overrides = list(scene.ticks), scene.ticks
    chart.xaxis.formatter = models.BasicTickFormatter(use_scientific=False)
    chart.xgrid.visible = False
    floors = np.array(list(scene.floors.values()))
    chart.ygrid.ticker = models.FixedTicker(ticks=(floors + 100).tolist())
    chart.hstrip(y0=floors, y1=floors + scene.reserve, color=DANGER, alpha=0.1, line_color=None)
    chart.hspan(y=floors + scene.reserve, line_color=DANGER, line_dash="dashed")
    chart.multi_line(**_columns(scene.recharges), color=FAINT, alpha=0.4)
    width = 2 if len(scene.lines) < 60 else 1
    lines = _draw_trips(chart, "battery", scene.trips, scene.lines, width)
    _hover(chart, [lines], _TRIP_TIPS, line_policy="interp")
    return chart


def _figure(name: str, tools: str = "pan,wheel_zoom,reset,save", **settings: Any) -> Any:
    chart = figure(name=name, tools=tools, sizing_mode="stretch_both", **settings)
    chart.toolbar.update(logo=None, active_scroll=chart.select_one(models.WheelZoomTool))
    chart.outline_line_color = chart.grid.grid_line_color = RULE
    for axis in chart.axis:
        axis.update(
            axis_line_color=FAINT,
            major_tick_line_color=FAINT,
            minor_tick_line_color=None,
            major_label_text_color=WALL,
            axis_label_text_color=WALL,
            axis_label_text_font_style="normal",
        )
    return chart


def _draw_backdrop(chart: Any, ground: Backdrop) -> None:
    if (walls := ground.walls) is not None:
        shades = models.LinearColorMapper(palette=["white", FAINT], low=0, high=1)
        box = {"x": walls.left, "y": walls.bottom, "dw": walls.width, "dh": walls.height}
        chart.image([walls.blocked.astype(np.uint8)], color_mapper=shades, **box)
    chart.multi_line(**_columns([ground.edges]), color=FAINT, alpha=0.6)
    chart.patches(**_columns(ground.keep_out), color=DANGER, fill_alpha=0.12, line_alpha=0.6)
    chart.multi_line(**_columns(ground.fences), color=WALL, line_dash="dashed")


def _draw_trips(chart: Any, name: str, trips: list[Trip], lines: list[Floats], width: float) -> Any:
    data = _columns(lines) | {
        "colour": [trip_colour(trip) for trip in trips],
        "name": [trip_name(trip) for trip in trips],
        "start": [name_of(trip.route.problem, trip.places[0]) for trip in trips],
        "end": [name_of(trip.route.problem, trip.places[-1]) for trip in trips],
        "margin": [trip.route.problem.show(trip.margin) for trip in trips],
    }
    return chart.multi_line(
        "xs",
        "ys",
        source=models.ColumnDataSource(data, name=f"{name} trips"),
        color="colour",
        line_width=width,
        line_join="round",
        selection_line_width=2.4,
        nonselection_alpha=0.15,
    )


def _draw_arrows(chart: Any, scene: MapScene) -> None:
    """Two barbs for each, of a length that zooming does not change."""
    barbs = [
        arrow._replace(angle=arrow.angle + turn)
        for arrow in scene.arrows()
        for turn in (-2.65, 2.65)
    ]
    arrows = chart.ray(
        source=models.ColumnDataSource(_fields(barbs, Arrow._fields), name="arrows"),
        x="x",
        y="y",
        angle="angle",
        length=10 * max(scene.weight, 0.6),
        length_units="screen",
        color="colour",
        line_width=max(2.2 * scene.weight, 1),
        line_cap="round",
        nonselection_alpha=0.15,
    )
    arrows.selection_glyph = arrows.glyph.clone(length=11, length_units="screen", line_width=2.4)


def _draw_tasks(chart: Any, plan: Plan, scene: MapScene) -> Any:
    problem = plan.problem
    fields = ("x", "y", "colour", "name", "trip", "line", "arrival", "battery")
    data: dict[str, list[Any]] = {field: [] for field in fields}
    for line, (trip, colour) in enumerate(zip(scene.trips, scene.colours, strict=True)):
        places = trip.places[1:-1]
        data["x"] += scene.places[places, 0].tolist()
        data["y"] += scene.places[places, 1].tolist()
        data["name"] += [name_of(problem, place) for place in places]
        data["arrival"] += map(problem.show, trip.arrivals[1:-1].tolist())
        data["battery"] += (100 * trip.battery_left[1:-1] / problem.battery).round(1).tolist()
        for field, value in (("colour", colour), ("trip", trip_name(trip)), ("line", line)):
            data[field] += [value] * len(places)
    tasks = chart.scatter(
        source=models.ColumnDataSource(data, name="tasks"),
        color="colour",
        line_color=None,
        size=max(8 * scene.weight, 2.5),
        hit_dilation=1.2 / scene.weight,
        nonselection_fill_alpha=0.15,
    )
    tasks.selection_glyph = tasks.glyph.clone(size=8)
    return tasks


def _draw_depots(chart: Any, plan: Plan, scene: MapScene) -> list[Any]:
    problem = plan.problem

    def source(places: list[int], notes: list[str] | str) -> Any:
        x, y = scene.places[places].T
        names = [name_of(problem, place) for place in places]
        notes = [notes] * len(places) if isinstance(notes, str) else notes
        return models.ColumnDataSource({"x": x, "y": y, "name": names, "note": notes})

    size = 13 * max(scene.weight, 0.7)
    starts = source(scene.starts, "start")
    chart.scatter(source=starts, size=1.9 * size, fill_color=None, line_color=INK, line_width=1.5)
    labels = _fields(scene.labels(), Label._fields)
    chart.text(
        source=models.ColumnDataSource(labels | {"offset": [-22 * s for s in labels["side"]]}),
        y_offset="offset",
        anchor="center",
        text_font_size="12px",
        text_color=INK,
        background_fill_color="white",
        background_fill_alpha=0.75,
    )
    unused, used = source(scene.unused_depots, "unused depot"), source(scene.used_depots, "depot")
    skipped = source(scene.skipped, list(plan.skipped.values()))
    return [
        chart.scatter(
            source=unused, marker="square", size=0.7 * size, color=WALL, fill_color="white"
        ),
        chart.scatter(source=used, marker="square", size=size, color=INK, line_color="white"),
        chart.scatter(source=skipped, marker="x", size=size, color=DANGER, line_width=2),
    ]


def _draw_meetings(chart: Any, scene: MapScene) -> Any:
    x, y = scene.meeting_spots.T
    marks = chart.scatter(
        source=models.ColumnDataSource({"x": x, "y": y, "words": scene.meetings}, name="meetings"),
        marker="square",
        angle=np.pi / 4,
        size=22 * max(scene.weight, 0.6),
        fill_color=None,
        line_color=DANGER,
        line_width=1.5,
        nonselection_line_alpha=0.25,
    )
    marks.selection_glyph = marks.glyph.clone(size=26, line_width=3)
    return marks


def _hover(chart: Any, renderers: list[Any], tips: list[tuple[str, str]], **settings: Any) -> None:
    tool = models.HoverTool(renderers=renderers, tooltips=tips, visible=False, limit=1, **settings)
    chart.add_tools(tool)


def _fields(rows: Sequence[Any], names: Sequence[str]) -> dict[str, list[Any]]:
    return {name: [getattr(row, name) for row in rows] for name in names}


def _columns(lines: list[Floats]) -> dict[str, Any]:
    return {"xs": [line[:, 0] for line in lines], "ys": [line[:, 1] for line in lines]}

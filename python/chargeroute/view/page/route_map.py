"""The page's map."""

from typing import Any

import numpy as np
from bokeh import models

from ...base.errors import warn
from ...plan import Plan
from ...plan.stops import name_of
from ..backdrop import Backdrop
from ..colours import DANGER, FAINT, INK, WALL
from ..scene import BERTH, CHARGER, DEPOT, TAP, Label, MapScene
from .figures import TRIP_TIPS, columns, draw_trips, fields, hover, new_figure
from .work import draw_arrows, draw_outlines, draw_tasks

_MARKERS = {DEPOT: "square", CHARGER: "triangle", TAP: "inverted_triangle", BERTH: "hex"}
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
    chart = new_figure(
        "map",
        "pan,wheel_zoom,reset,save",
        x_axis_type=axis_type,
        y_axis_type=axis_type,
        match_aspect=True,
    )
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
    draw_outlines(chart, plan, scene)
    frame = chart.scatter(*scene.bounds().T, size=0, alpha=0)
    for view in (chart.x_range, chart.y_range):
        view.update(renderers=[frame], range_padding=0)

    trips, width = {trip: line for line, trip in enumerate(scene.trips)}, max(2.4 * scene.weight, 1)
    if scene.work.transits:  # The passes are drawn over these.
        lines = draw_trips(chart, trips, scene.lines, 1, line_dash=[5, 3], selection_line_width=1.3)
    else:
        lines = draw_trips(chart, trips, scene.lines, width)
    draw_tasks(chart, plan, scene)
    draw_arrows(chart, scene)
    depots = _draw_depots(chart, plan, scene)
    hover(chart, [_draw_meetings(chart, scene)], [("Meeting", "@words")], attachment="above")
    hover(chart, depots, [("Name", "@name"), ("Note", "@note")])
    hover(chart, [lines], TRIP_TIPS, line_policy="interp", attachment="below")
    _draw_robots(chart)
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


def _draw_backdrop(chart: Any, ground: Backdrop) -> None:
    if (walls := ground.walls) is not None:
        shades = models.LinearColorMapper(palette=["white", FAINT], low=0, high=1)
        box = {"x": walls.left, "y": walls.bottom, "dw": walls.width, "dh": walls.height}
        chart.image([walls.blocked.astype(np.uint8)], color_mapper=shades, **box)
    chart.multi_line(**columns([ground.edges]), color=FAINT, alpha=0.6)
    chart.patches(**columns(ground.keep_out), color=DANGER, fill_alpha=0.12, line_alpha=0.6)
    chart.multi_line(**columns(ground.fences), color=WALL, line_dash="dashed")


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
    of_depots, of_tasks = scene.labels(), scene.task_labels()
    offsets = [-22 * label.side for label in of_depots] + [-14] * len(of_tasks)
    chart.text(
        source=models.ColumnDataSource(
            fields(of_depots + of_tasks, Label._fields) | {"offset": offsets}
        ),
        y_offset="offset",
        anchor="center",
        text_font_size="12px",
        text_color=INK,
        background_fill_color="white",
        background_fill_alpha=0.75,
    )
    skipped = source(scene.skipped, [plan.skipped[problem.ids[task]] for task in scene.skipped])
    marks = [chart.scatter(source=skipped, marker="x", size=size, color=DANGER, line_width=2)]
    for note, depots, look in (
        (
            "unused ",
            scene.unused_depots,
            {"size": 0.7 * size, "color": WALL, "fill_color": "white"},
        ),
        ("", scene.used_depots, {"size": size, "color": INK, "line_color": "white"}),
    ):
        for role, own in scene.by_role(depots).items():
            words = f"{note}depot" + f": {role}" * (role != DEPOT)
            marks.append(chart.scatter(source=source(own, words), marker=_MARKERS[role], **look))
    return marks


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


def _draw_robots(chart: Any) -> None:
    """The script fills the source. Moving these does not repaint the rest of the map."""
    data: dict[str, list[Any]] = {name: [] for name in ("x", "y", "colour", "text", "beside")}
    chart.text(
        source=models.ColumnDataSource(data, name="robots"),
        level="overlay",
        x_offset="beside",
        anchor="center",
        padding=(7, 3),
        border_radius=11,
        border_line_color="white",
        background_fill_color="colour",
        text_color="white",
        text_font_size="12px",
        text_font_style="bold",
    )

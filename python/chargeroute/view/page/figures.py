"""What the page's map and charts have in common.

Users' names reach Bokeh only as data or as `PlainText`; a title would be read as TeX. The page's
script singles out trips in every source that has a column `line`.
"""

from collections.abc import Sequence
from typing import Any

from bokeh import models
from bokeh.plotting import figure

from ...base.arrays import Floats
from ...plan.route import Trip
from ...plan.stops import name_of, trip_name
from ..colours import FAINT, RULE, WALL, trip_colour

FADED = 0.15
TRIP_TIPS = [("Trip", "@name"), ("From", "@start"), ("To", "@end"), ("Margin", "@margin")]


def new_figure(name: str, tools: str, **settings: Any) -> Any:
    chart = figure(name=name, tools=tools, sizing_mode="stretch_both", **settings)
    chart.toolbar.update(logo=None, active_scroll=chart.select_one(models.WheelZoomTool))
    chart.toolbar.stylesheets = ["@media print { :host { opacity: 0; } }"]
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


def draw_trips(
    chart: Any, trips: dict[Trip, int], lines: Sequence[Floats], width: float, **look: Any
) -> Any:
    """`trips` has the number of each among all that are drawn."""
    data = columns(lines) | {
        "line": list(trips.values()),
        "colour": [trip_colour(trip) for trip in trips],
        "name": [trip_name(trip) for trip in trips],
        "start": [name_of(trip.route.problem, trip.places[0]) for trip in trips],
        "end": [name_of(trip.route.problem, trip.places[-1]) for trip in trips],
        "margin": [trip.route.problem.show_energy(trip.margin) for trip in trips],
    }
    return chart.multi_line(
        "xs",
        "ys",
        source=models.ColumnDataSource(data, name=f"{chart.name} trips"),
        color="colour",
        line_width=width,
        line_join="round",
        nonselection_alpha=FADED,
        **{"selection_line_width": 2.4} | look,
    )


def hover(chart: Any, renderers: list[Any], tips: list[tuple[str, str]], **settings: Any) -> None:
    tool = models.HoverTool(renderers=renderers, tooltips=tips, visible=False, limit=1, **settings)
    chart.add_tools(tool)


def fields(rows: Sequence[Any], names: Sequence[str]) -> dict[str, list[Any]]:
    return {name: [getattr(row, name) for row in rows] for name in names}


def columns(lines: Sequence[Floats]) -> dict[str, Any]:
    """A short line takes less room as a list than as an array."""

    def along(axis: int) -> list[Any]:
        return [one[:, axis].tolist() if len(one) < 8 else one[:, axis] for one in lines]

    return {"xs": along(0), "ys": along(1)}

"""The page's charts against time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from bokeh import models
from bokeh.transform import dodge

from ...base.arrays import Floats
from ...plan.route import Trip
from ..colours import DANGER, EARTH, INK, WALL
from ..panels.panel import BAR_HEIGHT, Panel
from ..time_axis import TimeAxis
from .figures import TRIP_TIPS, columns, draw_trips, hover, new_figure


class Scale(NamedTuple):
    """From the problem's times to a chart's x. Bokeh counts times of day in milliseconds."""

    origin: float
    factor: float

    @classmethod
    def of(cls, axis: TimeAxis) -> "Scale":
        clock = axis.wall_clock()
        return cls(0, 1 / axis.unit) if clock is None else cls(1000 * clock, 1000)

    def x(self, times: Any) -> Any:
        return self.origin + self.factor * np.asarray(times, np.float64)

    def lines(self, lines: Sequence[Floats]) -> list[Floats]:
        return [np.column_stack([self.x(line[:, 0]), line[:, 1]]) for line in lines]


def panel_chart(panel: Panel, axis: TimeAxis, line_of: dict[Trip, int]) -> Any:
    scale, chart = Scale.of(axis), _frame(panel, axis)
    if panel.grounds:
        chart.patches(**columns(scale.lines(panel.grounds)), color=EARTH, line_color=None)
    _draw_limits(chart, panel, scale)
    _draw_bars(chart, panel, axis)
    if panel.name == "battery" or panel.lines:
        chart.multi_line(**columns(scale.lines(panel.stays)), color=WALL, line_dash="dotted")
        trips, width = {trip: line_of[trip] for trip in panel.trips}, 1 + (len(panel.lines) < 60)
        lines = draw_trips(chart, trips, scale.lines(panel.lines), width, selection_line_width=2)
        hover(chart, [lines], TRIP_TIPS, line_policy="interp")
    if axis.shift is not None:
        end = float(scale.x(axis.shift))
        chart.vspan(x=[end], line_color=INK, line_dash="dashed")
        _note(chart, [end], [panel.view.top], ["shift ends"], "top_right", INK)
    now = models.Span(dimension="height", line_color=INK, level="overlay", visible=False)
    chart.add_layout(now.clone(name=f"{panel.name} now", location=scale.origin))
    return chart


def _frame(panel: Panel, axis: TimeAxis) -> Any:
    is_clock = axis.wall_clock() is not None
    chart = new_figure(
        panel.name,
        "xpan,xwheel_zoom,reset",
        x_range=models.Range1d(*Scale.of(axis).x([0, axis.end]).tolist(), bounds="auto"),
        y_range=panel.view[:2],
        x_axis_type="datetime" if is_clock else "linear",
        x_axis_label="time of day" if is_clock else axis.label,
        y_axis_label=panel.label,
        min_border_left=90,
    )
    if is_clock:
        exact = dict.fromkeys(("microseconds", "milliseconds", "seconds", "minsec"), "%H:%M:%S")
        rough = dict.fromkeys(("minutes", "hourmin", "hours", "days"), "%H:%M")
        chart.xaxis.formatter = models.DatetimeTickFormatter(
            **exact, **rough, context=None, boundary_scaling=False, strip_leading_zeros=False
        )
    else:
        chart.xaxis.formatter = models.BasicTickFormatter(use_scientific=False)
    ticks = panel.view.ticks
    chart.yaxis.update(
        name=f"{panel.name} rows",
        ticker=models.FixedTicker(ticks=sorted(ticks)),
        major_label_overrides={at: models.PlainText(text=text) for at, text in ticks.items()},
        major_label_policy=models.NoOverlap(min_distance=0),
    )
    chart.ygrid.ticker = models.FixedTicker(ticks=list(panel.rules))
    return chart


def _draw_limits(chart: Any, panel: Panel, scale: Scale) -> None:
    if not panel.limits:
        return
    levels, beyond, _ = map(list, zip(*panel.limits, strict=True))
    chart.hstrip(y0=beyond, y1=levels, color=DANGER, alpha=0.1, line_color=None)
    chart.hspan(y=levels, line_color=DANGER, line_dash="dashed")
    for limit in (limit for limit in panel.limits if limit.note):
        anchor = "top_left" if panel.is_noted_below(limit) else "bottom_left"
        _note(chart, [scale.origin], [limit.level], [limit.note], anchor, DANGER)


def _note(chart: Any, x: Any, y: Any, texts: list[str], anchor: str, colour: str) -> None:
    source = models.ColumnDataSource({"x": x, "y": y, "text": texts})
    chart.text(source=source, anchor=anchor, padding=(4, 1), color=colour, text_font_size="10px")


def _draw_bars(chart: Any, panel: Panel, axis: TimeAxis) -> None:
    scale, drawn = Scale.of(axis), []
    for look in panel.looks:
        bars = [bar for bar in panel.bars if bar.look == look]
        starts, ends, rows = np.array([bar[:3] for bar in bars], np.float64).T
        data = {"left": scale.x(starts), "right": scale.x(ends), "y": rows}
        data |= {"colour": [bar.colour for bar in bars], "words": [bar.words for bar in bars]}
        paint: dict[str, Any] = {"fill_color": "colour", "fill_alpha": look.alpha}
        if look.is_hatched:
            paint = {"fill_color": "white", "hatch_pattern": "/", "hatch_color": look.colour}
        paint |= {"line_color": None, "hatch_scale": 6}
        source = models.ColumnDataSource(data, name=f"{panel.name}: {look.label}")
        drawn.append(chart.hbar("y", BAR_HEIGHT, "right", "left", source=source, **paint))
        if look.alpha == 1:  # A stroke keeps a bar in sight, however brief it is or thin its row.
            top, bottom = (dodge("y", side * BAR_HEIGHT / 2) for side in (1, -1))
            chart.segment(
                "left", top, "left", bottom, source=source, color="colour", line_cap="square"
            )
        if marked := [bar for bar in bars if bar.has_room_for_mark(axis.end)]:
            middles = scale.x([(bar.start + bar.end) / 2 for bar in marked])
            places = (middles, [bar.row for bar in marked])
            _note(chart, *places, [bar.mark for bar in marked], "center", look.ink)
    if drawn:
        hover(chart, drawn, [("", "@words")], point_policy="follow_mouse")

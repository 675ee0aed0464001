"""The tasks on the page's map: points, passes, and the lines and areas that passes cover."""

from typing import Any

from bokeh import models

from ...plan import Plan
from ...plan.stops import name_of, trip_name
from ..colours import DANGER, FIELD, HEDGE
from ..scene import Arrow, MapScene
from .figures import FADED, columns, fields, hover

_STOP_TIPS = [("On", "@trip"), ("Arrives", "@arrival"), ("Battery", "@battery{0.0}%")]


def draw_outlines(chart: Any, plan: Plan, scene: MapScene) -> None:
    work = scene.work
    if not plan.problem.passes.shapes:
        return
    rings = [columns(own) for _, own in work.areas]
    data = {axis: [[one[axis]] for one in rings] for axis in ("xs", "ys")}
    areas = models.ColumnDataSource(data, name="areas")
    chart.multi_polygons(source=areas, fill_color=FIELD, fill_alpha=0.8, line_color=HEDGE)
    lines = models.ColumnDataSource(columns(work.lines), name="lines")
    chart.multi_line(source=lines, color=HEDGE, alpha=0.3, line_width=9 * scene.weight)
    words = {"name": list(work.skipped), "why": [plan.skipped[name] for name in work.skipped]}
    source = models.ColumnDataSource(columns(list(work.skipped.values())) | words, name="left out")
    skipped = chart.multi_line(source=source, color=DANGER, line_dash="dotted", line_width=1.5)
    hover(chart, [skipped], [("Left out", "@name"), ("Why", "@why")], line_policy="interp")


def draw_tasks(chart: Any, plan: Plan, scene: MapScene) -> None:
    if passes := scene.work.passes:
        data = _described(plan, scene, [(one.line, one.stop) for one in passes])
        data |= columns([one.points for one in passes])
        lines = chart.multi_line(
            source=models.ColumnDataSource(data, name="passes"),
            color="colour",
            line_width=max(3 * scene.weight, 1.6),
            line_join="round",
            nonselection_alpha=FADED,
            selection_line_width=3,
        )
        hover(
            chart,
            [lines],
            [("Pass", "@name"), *_STOP_TIPS],
            line_policy="interp",
            attachment="above",
        )
    stops = [
        (line, at) for line in range(len(scene.trips)) for at in scene.points_of(line).tolist()
    ]
    x, y = scene.places[[scene.trips[line].places[at] for line, at in stops]].T
    data = _described(plan, scene, stops) | {"x": x, "y": y}
    dots = chart.scatter(
        source=models.ColumnDataSource(data, name="tasks"),
        color="colour",
        line_color=None,
        size=max(8 * scene.dot_weight, 2.5),
        hit_dilation=1.2 / scene.dot_weight,
        nonselection_fill_alpha=FADED,
    )
    dots.selection_glyph = dots.glyph.clone(size=max(8 * scene.dot_weight, 5))
    hover(chart, [dots], [("Task", "@name"), *_STOP_TIPS])


def _described(plan: Plan, scene: MapScene, stops: list[tuple[int, int]]) -> dict[str, Any]:
    """For stops given by their trip's number and their place in it."""
    problem, trips = plan.problem, scene.trips
    names, arrivals = list(map(trip_name, trips)), [trip.arrivals.tolist() for trip in trips]
    left = [(100 * trip.battery_left / trip.route.kind.battery).round(1).tolist() for trip in trips]
    return {
        "line": [line for line, _ in stops],
        "colour": [scene.colours[line] for line, _ in stops],
        "trip": [names[line] for line, _ in stops],
        "name": [name_of(problem, trips[line].places[at]) for line, at in stops],
        "arrival": [problem.show_clock(arrivals[line][at]) for line, at in stops],
        "battery": [left[line][at] for line, at in stops],
    }


def draw_arrows(chart: Any, scene: MapScene) -> None:
    """The script shows an arrow on every pass once the map is zoomed in far enough."""
    _draw_barbs(chart, scene.arrows(), "arrows", scene.weight)
    if passes := scene.work.passes:
        every = _draw_barbs(chart, list(map(scene.arrow_on, passes)), "pass arrows", 0.8)
        every.update(name="every arrow", visible=False)


def _draw_barbs(chart: Any, arrows: list[Arrow], name: str, weight: float) -> Any:
    """Two for each arrow, of a length that zooming does not change."""
    barbs = [one._replace(angle=one.angle + turn) for one in arrows for turn in (-2.65, 2.65)]
    drawn = chart.ray(
        source=models.ColumnDataSource(fields(barbs, Arrow._fields), name=name),
        x="x",
        y="y",
        angle="angle",
        length=10 * max(weight, 0.6),
        length_units="screen",
        color="colour",
        line_width=max(2.2 * weight, 1),
        line_cap="round",
        nonselection_alpha=FADED,
    )
    drawn.selection_glyph = drawn.glyph.clone(length=9, length_units="screen", line_width=2)
    return drawn

"""Pictures, by matplotlib."""

import io
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from ...base.errors import InputError
from ...plan import Plan
from ...plan.meetings import meetings_of
from ...plan.summary import headline
from ..colours import INK
from ..panels import panels
from ..panels.amounts import battery
from ..scene import MapScene
from ..time_axis import TimeAxis
from .charts import draw_panel
from .route_map import draw_map

WIDTH_INCHES = 9.0
DOTS_PER_INCH = 150
_PADS: dict[str, Any] = {"w_pad": 0.15, "h_pad": 0.06, "hspace": 0}
_NO_DATES: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def picture(plan: Plan, kind: str) -> bytes:
    content = io.BytesIO()
    with rc_context({"svg.hashsalt": "chargeroute"}):
        figure = Figure()
        first = _fill(figure, plan)
        # Each round of the layout widens the map's view, so it is fitted again after the last.
        ConstrainedLayoutEngine(**_PADS).execute(figure)
        figure.set_layout_engine("none")
        first.autoscale_view()
        figure.savefig(content, format=kind, dpi=DOTS_PER_INCH, metadata=_NO_DATES[kind])
    return content.getvalue()


def plot(plan: Plan, ax: Any) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return _fill(pyplot.figure(), plan)
    axes = np.ravel(ax).tolist()
    if len(axes) not in (1, 2) or not all(isinstance(one, Axes) for one in axes):
        raise InputError("ax must be a matplotlib Axes, or a pair for the map and the battery")
    if plan.problem.positions is not None:
        draw_map(axes[0], plan, MapScene(plan))
    if plan.problem.positions is None or len(axes) == 2:
        draw_panel(axes[-1], battery(plan), TimeAxis(plan))
    first: Axes = axes[0]
    return first


def _fill(figure: Figure, plan: Plan) -> Axes:
    charts, axis = panels(plan), TimeAxis(plan)
    scene = None if plan.problem.positions is None else MapScene(plan)
    heights = [panel.inches for panel in charts]
    if scene:
        width, height = np.diff(scene.bounds(), axis=0)[0]
        tallest = max(8.5 - 0.7 * (len(charts) - 1), 6)
        heights.insert(
            0, float(np.clip(7.7 * scene.projection.aspect * height / width, 3, tallest))
        )
    keys = sum(bool(panel.bars) for panel in charts)
    figure.set_layout_engine("constrained", **_PADS)
    figure.set_size_inches(WIDTH_INCHES, sum(heights) + 1.75 + 0.15 * len(charts) + 0.25 * keys)
    axes: list[Axes] = list(
        figure.subplots(len(heights), height_ratios=heights, squeeze=False).flat
    )
    if scene:
        draw_map(axes[0], plan, scene)
    for ax, panel in zip(axes[-len(charts) :], charts, strict=True):
        draw_panel(ax, panel, axis, is_last=ax is axes[-1])
    figure.align_ylabels()
    figure.suptitle(_title(plan), fontsize=11, color=INK)
    return axes[0]


def _title(plan: Plan) -> str:
    counts, totals, *_ = headline(plan)
    meetings = meetings_of(plan)
    left_out = f", {len(plan.skipped):,} left out" * bool(plan.skipped)
    caution = f"\n{meetings.title.capitalize()}" if meetings.first else ""
    return f"{counts}{left_out}\n{totals}{caution}"

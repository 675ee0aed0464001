"""Pictures, by matplotlib."""

import io
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from ..base.errors import InputError, warn_about
from ..plan import Plan
from ..plan.meetings import meetings_of
from ..plan.summary import headline
from .backdrop import Backdrop
from .colours import DANGER, FAINT, INK, RULE, WALL, robot_colour
from .fonts import lettering
from .scene import BatteryScene, MapScene

WIDTH_INCHES = 9.0
DOTS_PER_INCH = 150
MOST_LEGEND_COLOURS = 9
MOST_LANE_LABELS = 16
_NO_DATES: dict[str, Any] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def picture(plan: Plan, kind: str) -> bytes:
    content = io.BytesIO()
    with rc_context({"svg.hashsalt": "chargeroute"}):
        figure = Figure()
        _fill(figure, plan)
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
        _draw_map(axes[0], plan, MapScene(plan))
    if plan.problem.positions is None or len(axes) == 2:
        _draw_battery(axes[-1], BatteryScene(plan))
    first: Axes = axes[0]
    return first


def _fill(figure: Figure, plan: Plan) -> Axes:
    battery = BatteryScene(plan)
    figure.set_layout_engine("constrained", w_pad=0.15, h_pad=0.06)
    chart_height = min(1.1 + 0.4 * len(battery.floors), 5.0)
    first: Axes
    if plan.problem.positions is None:
        figure.set_size_inches(WIDTH_INCHES, chart_height + 2)
        first = chart = figure.subplots()
    else:
        scene = MapScene(plan)
        width, height = np.diff(scene.bounds(), axis=0)[0]
        map_height = float(np.clip(8 * scene.projection.aspect * height / width, 3, 8.5))
        figure.set_size_inches(WIDTH_INCHES, map_height + chart_height + 1.9)
        first, chart = figure.subplots(2, height_ratios=[map_height, chart_height])
        _draw_map(first, plan, scene)
    _draw_battery(chart, battery)
    counts, totals, *_ = headline(plan)
    meetings = meetings_of(plan)
    caution = f"\n{meetings.title.capitalize()}" if meetings.first else ""
    figure.suptitle(f"{counts}\n{totals}{caution}", fontsize=11, color=INK)
    return first


def _draw_map(ax: Axes, plan: Plan, scene: MapScene) -> None:
    weight, earlier = scene.weight, ax.dataLim.get_points().copy()
    _draw_backdrop(ax, scene.backdrop)
    ax.add_collection(LineCollection(scene.lines, colors=scene.colours, linewidths=1.7 * weight))
    tasks = [trip.places[1:-1] for trip in scene.trips]
    if any(map(len, tasks)):
        colours = np.repeat(scene.colours, [len(places) for places in tasks]).tolist()
        x, y = scene.places[np.concatenate(tasks)].T
        ax.scatter(x, y, s=26 * weight**2.5, c=colours, linewidths=0, zorder=3)
    _draw_arrows(ax, scene)

    def mark(places: list[int], label: str, **style: Any) -> list[Any]:
        return [ax.scatter(*scene.places[places].T, label=label, **style)] if places else []

    size = 60 * max(weight, 0.5)
    marks = [
        *mark(scene.used_depots, "depot", marker="s", s=size, c=INK, edgecolors="w", zorder=6),
        *mark(
            scene.unused_depots, "unused depot", marker="s", s=size / 2, fc="w", ec=WALL, zorder=5
        ),
        *mark(scene.starts, "start", s=3.6 * size, fc="none", ec=INK, linewidths=1.2, zorder=6),
        *mark(scene.skipped, "left out", marker="x", s=size / 2, c=DANGER, zorder=6),
    ]
    if scene.meetings:
        ring: dict[str, Any] = {"marker": "D", "s": 3.2 * size, "fc": "none", "ec": DANGER}
        marks.append(ax.scatter(*scene.meeting_spots.T, label="robots meet", zorder=6, **ring))
    _label_depots(ax, scene)
    _style(ax)
    ax.dataLim.set_points(scene.bounds())
    ax.update_datalim(earlier[np.isfinite(earlier).all(axis=1)])
    ax.margins(0)
    ax.set_aspect(scene.projection.aspect, adjustable="datalim")
    ax.autoscale_view()
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.set_xlabel(scene.projection.labels[0], fontsize=9, color=WALL)
    ax.set_ylabel(scene.projection.labels[1], fontsize=9, color=WALL)
    handles = [*_colour_key(plan, scene), *marks, *_zone_key(scene.backdrop)]
    ax.legend(
        handles=handles,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=min(len(handles), max(int(ax.bbox.width / ax.figure.dpi * 1.15), 2)),
        fontsize=8,
        frameon=False,
        markerscale=0.8,
        columnspacing=1.2,
        handlelength=1.4,
    )


def _draw_backdrop(ax: Axes, ground: Backdrop) -> None:
    if (walls := ground.walls) is not None:
        extent = (walls.left, walls.left + walls.width, walls.bottom, walls.bottom + walls.height)
        shades = ListedColormap(["white", FAINT])
        ax.imshow(walls.blocked, cmap=shades, vmin=0, vmax=1, origin="lower", extent=extent)
    # Zones and streets may reach far beyond the mission, so they do not widen the view.
    for collection in (
        LineCollection([ground.edges], colors=FAINT, linewidths=0.6, alpha=0.6, zorder=1),
        PolyCollection(ground.keep_out, fc=(DANGER, 0.12), ec=(DANGER, 0.6), lw=0.8, zorder=1),
        LineCollection(ground.fences, colors=WALL, linewidths=1, linestyles="--", zorder=1),
    ):
        ax.add_collection(collection, autolim=False)


def _draw_arrows(ax: Axes, scene: MapScene) -> None:
    if not (arrows := scene.arrows()):
        return
    x, y, angles, colours, _ = zip(*arrows, strict=True)
    head: dict[str, Any] = {"headwidth": 8, "headlength": 10, "headaxislength": 8, "minlength": 0}
    inches = 0.13 * max(scene.weight, 0.55)
    size: dict[str, Any] = {
        "units": "inches",
        "width": inches / 10,
        "scale_units": "inches",
        "scale": 1 / inches,
    }
    ax.quiver(
        x, y, np.cos(angles), np.sin(angles), color=colours, pivot="mid", zorder=4, **head, **size
    )


def _label_depots(ax: Axes, scene: MapScene) -> None:
    wanted = [label.text for label in scene.labels()]
    families, lacking = lettering(wanted)
    if lacking:  # An id that stands in for a name may need a font too.
        families, lacking = lettering(wanted + [label.text for label in scene.labels(lacking)])
    labels = scene.labels(lacking)
    warn_about(
        "names that no installed font can draw are replaced in the picture; install one for their "
        "script, such as Noto (on Debian, fonts-noto-cjk or fonts-noto-core)",
        (f"{a} by {b.text}" for a, b in zip(wanted, labels, strict=True) if a != b.text),
    )
    for x, y, text, side in labels:
        ax.annotate(
            text,
            (x, y),
            xytext=(0, 15 * side),
            va="center",
            textcoords="offset points",
            ha="center",
            fontsize=8.5,
            fontfamily=families,
            color=INK,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            parse_math=False,
            usetex=False,
            in_layout=False,
            zorder=7,
        )


def _colour_key(plan: Plan, scene: MapScene) -> list[Line2D]:
    if len(plan.routes) > 1:
        robots = [route.robot for route in plan.routes if route.trips]
        key = [(f"robot {robot + 1}", robot_colour(robot)) for robot in robots]
    else:
        names = (f"trip {trip.number + 1}" for trip in scene.trips)
        key = list(zip(names, scene.colours, strict=True))
    if len(key) > MOST_LEGEND_COLOURS:
        return []
    return [Line2D([], [], color=colour, label=label, linewidth=2) for label, colour in key]


def _zone_key(ground: Backdrop) -> list[Line2D]:
    keep_out = Line2D([], [], color=DANGER, alpha=0.25, linewidth=7, label="keep out")
    fence = Line2D([], [], color=WALL, linewidth=1, linestyle="--", label="fence")
    return [keep_out] * bool(ground.keep_out) + [fence] * bool(ground.fences)


def _draw_battery(ax: Axes, scene: BatteryScene) -> None:
    width = 1.6 if len(scene.lines) < 60 else 0.8
    ax.add_collection(LineCollection(scene.recharges, colors=FAINT, linewidths=0.8, linestyles=":"))
    ax.add_collection(LineCollection(scene.lines, colors=scene.colours, linewidths=width, zorder=3))
    for floor in scene.floors.values():
        ax.axhspan(floor, floor + scene.reserve, color=DANGER, alpha=0.1, linewidth=0)
        ax.axhline(floor + scene.reserve, color=DANGER, linewidth=0.8, linestyle="--")
        ax.axhline(floor + 100, color=RULE, linewidth=0.8, zorder=0)
    if scene.reserve:
        note = f"reserve {scene.reserve:.3g}%"
        ax.annotate(
            note, (0, 0), xytext=(4, 2.5), textcoords="offset points", fontsize=7.5, color=DANGER
        )
    _style(ax)
    ticks = list(scene.ticks)[:: 1 + len(scene.ticks) // MOST_LANE_LABELS]
    ax.set_yticks(ticks, [scene.ticks[tick] for tick in ticks])
    ax.set(xlim=(0, scene.end), ylim=(0, scene.top))
    ax.set_xlabel(scene.label, fontsize=9, color=WALL)
    ax.set_ylabel(scene.level_label, fontsize=9, color=WALL)


def _style(ax: Axes) -> None:
    ax.tick_params(labelsize=8, color=FAINT, labelcolor=WALL)
    ax.spines[:].set_color(FAINT)

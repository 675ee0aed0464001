"""The picture's map."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.offsetbox import AnchoredOffsetbox, AuxTransformBox, TextArea, VPacker
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from ...base.errors import warn_about
from ...plan import Plan
from ..backdrop import Backdrop
from ..colours import DANGER, FAINT, FIELD, HEDGE, INK, WALL, robot_colour
from ..fonts import NO_FONT, lettering
from ..panels.panel import round_below
from ..scene import BERTH, CHARGER, DEPOT, TAP, Label, MapScene
from .style import AS_TEXT, style

MOST_LEGEND_COLOURS = 9
_MARKERS = {DEPOT: "s", CHARGER: "^", TAP: "v", BERTH: "h"}
_DASHES = (0, (4, 2.5))


def draw_map(ax: Axes, plan: Plan, scene: MapScene) -> None:
    weight, earlier = scene.weight, ax.dataLim.get_points().copy()
    _draw_backdrop(ax, scene.backdrop)
    work_key = _draw_work(ax, scene) if plan.problem.passes.shapes else []
    if not scene.work.transits:
        ax.add_collection(LineCollection(scene.lines, colors=scene.colours, lw=1.7 * weight))
    tasks = [trip.places[scene.points_of(line)] for line, trip in enumerate(scene.trips)]
    if any(map(len, tasks)):
        colours = np.repeat(scene.colours, [len(places) for places in tasks]).tolist()
        x, y = scene.places[np.concatenate(tasks)].T
        ax.scatter(x, y, s=26 * scene.dot_weight**2.5, c=colours, linewidths=0, zorder=3)
    _draw_arrows(ax, scene)

    def mark(places: list[int], label: str, **look: Any) -> list[Any]:
        return [ax.scatter(*scene.places[places].T, label=label, **look)] if places else []

    size = 60 * max(weight, 0.5)
    marks = []
    for role, depots in scene.by_role(scene.used_depots).items():
        area = size if role == DEPOT else 1.6 * size
        marks += mark(depots, role, marker=_MARKERS[role], s=area, c=INK, edgecolors="w", zorder=6)
    for role, depots in scene.by_role(scene.unused_depots).items():
        label = "unused depot" if role == DEPOT else f"unused, {role}"
        marks += mark(depots, label, marker=_MARKERS[role], s=size / 2, fc="w", ec=WALL, zorder=5)
    marks += [
        *mark(scene.starts, "start", s=3.6 * size, fc="none", ec=INK, linewidths=1.2, zorder=6),
        *mark(scene.skipped, "left out", marker="x", s=size / 2, c=DANGER, zorder=6),
    ]
    if scene.meetings:
        ring: dict[str, Any] = {"marker": "D", "s": 3.2 * size, "fc": "none", "ec": DANGER}
        marks.append(ax.scatter(*scene.meeting_spots.T, label="robots meet", zorder=6, **ring))
    _label_depots(ax, scene)
    _label_work(ax, scene)
    style(ax)
    ax.dataLim.set_points(scene.bounds())
    ax.update_datalim(earlier[np.isfinite(earlier).all(axis=1)])
    ax.margins(0)
    ax.set_aspect(scene.projection.aspect, adjustable="datalim")
    ax.autoscale_view()
    ax.ticklabel_format(useOffset=False, style="plain")
    ax.set_xlabel(scene.projection.labels[0], fontsize=9, color=WALL)
    ax.set_ylabel(scene.projection.labels[1], fontsize=9, color=WALL)
    if plan.problem.ground.geographic:
        _draw_scale(ax, scene)
    handles = [*_colour_key(plan, scene), *work_key, *marks, *_zone_key(scene.backdrop)]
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


def _draw_work(ax: Axes, scene: MapScene) -> list[Any]:
    """Returns what the legend is to say of it."""
    work, weight = scene.work, scene.weight
    areas = [
        Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        for _, rings in work.areas
    ]
    fields = PathCollection(areas, facecolors=FIELD, edgecolors=HEDGE, linewidths=0.8, zorder=0.9)
    ax.add_collection(fields, autolim=False)
    ax.add_collection(LineCollection(work.lines, colors=HEDGE, lw=6 * weight, alpha=0.3, zorder=1))
    ax.add_collection(LineCollection(list(work.skipped.values()), colors=DANGER, lw=weight, ls=":"))
    for stretches, look in (
        (work.transits, {"lw": 0.8 * max(weight, 0.6), "ls": _DASHES, "alpha": 0.8}),
        (work.passes, {"lw": 2 * weight**1.5}),
    ):
        colours = [scene.colours[stretch.line] for stretch in stretches]
        ax.add_collection(LineCollection([one.points for one in stretches], colors=colours, **look))
    key = (
        (work.passes, Line2D([], [], color=WALL, lw=2, label="pass")),
        (work.transits, Line2D([], [], color=WALL, lw=0.8, ls=_DASHES, label="transit")),
        (work.areas, Patch(fc=FIELD, ec=HEDGE, lw=0.8, label="area")),
        (work.lines, Line2D([], [], color=HEDGE, lw=6, alpha=0.3, label="line")),
        (work.skipped, Line2D([], [], color=DANGER, lw=1, ls=":", label="pass left out")),
    )
    return [handle for shown, handle in key if shown]


def _draw_scale(ax: Axes, scene: MapScene) -> None:
    metres = scene.projection.metres or 1
    extent = (np.diff(scene.bounds(), axis=0)[0] * [1, scene.projection.aspect]).max()
    length = round_below(extent * metres / 5)
    words = f"{length / 1000:,g} km" if length >= 1000 else f"{length:g} m"
    bar = AuxTransformBox(ax.transData)
    bar.add_artist(Line2D([0, length / metres], [0, 0], color=INK, linewidth=1.2))
    parts: list[Any] = [TextArea(words, textprops={"size": 8, "color": INK}), bar]
    both = VPacker(children=parts, align="center", pad=0, sep=3)
    ax.add_artist(AnchoredOffsetbox("lower right", child=both, frameon=False))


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
    if scene.work.passes:
        head |= {"edgecolor": "white", "linewidth": 0.5}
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
        NO_FONT,
        (f"{a} by {b.text}" for a, b in zip(wanted, labels, strict=True) if a != b.text),
    )
    _write(ax, labels, families, 15, fontsize=8.5, color=INK)


def _label_work(ax: Axes, scene: MapScene) -> None:
    labels = scene.task_labels()
    families, lacking = lettering([label.text for label in labels])
    legible = [label for label in labels if not lacking.intersection(label.text)]
    _write(ax, legible, families, 9, fontsize=7.5, color=WALL)
    for spot, number in scene.trip_numbers():
        badge = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": spot.colour, "lw": 0.8}
        words: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 6.5, "color": INK}
        ax.text(spot.x, spot.y, number, bbox=badge, zorder=5, **words)


def _write(ax: Axes, labels: list[Label], families: list[str], off: float, **look: Any) -> None:
    for x, y, text, side in labels:
        ax.annotate(
            text,
            (x, y),
            xytext=(0, off * side),
            va="center",
            textcoords="offset points",
            ha="center",
            fontfamily=families,
            path_effects=[withStroke(linewidth=2.5, foreground="white")],
            in_layout=False,
            zorder=7,
            **AS_TEXT,
            **look,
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

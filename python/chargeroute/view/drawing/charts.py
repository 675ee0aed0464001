"""The picture's charts against time."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch

from ...base.arrays import Floats
from ...base.errors import warn_about
from ..colours import DANGER, EARTH, INK, RULE, WALL, are_numbered, trip_colour
from ..fonts import NO_FONT, lettering
from ..panels.panel import BAR_HEIGHT, Look, Panel
from ..time_axis import TimeAxis
from .style import AS_TEXT, style

#: Inches that a line of small text takes.
LINE_HEIGHT = 0.115


def draw_panel(ax: Axes, panel: Panel, axis: TimeAxis, *, is_last: bool = True) -> None:
    def scaled(lines: Sequence[Floats]) -> list[Floats]:
        return [line / [axis.unit, 1] for line in lines]

    colours, width = list(map(trip_colour, panel.trips)), 1.6 if len(panel.lines) < 60 else 0.8
    if sum(map(len, panel.lines)) > 2000:
        width = min(width, 1.0)
    ax.add_collection(PolyCollection(scaled(panel.grounds), facecolors=EARTH, linewidths=0))
    ax.add_collection(LineCollection(scaled(panel.stays), colors=WALL, linewidths=0.8, ls=":"))
    ax.add_collection(LineCollection(scaled(panel.lines), colors=colours, lw=width, zorder=3))
    _draw_bars(ax, panel, axis)
    if panel.name == "battery" and are_numbered(panel.trips):
        for trip, line, colour in zip(panel.trips, scaled(panel.lines), colours, strict=True):
            words: dict[str, Any] = {
                "fontsize": 6.5,
                "color": colour,
                "textcoords": "offset points",
            }
            ax.annotate(str(trip.number + 1), tuple(line[0]), (3, -2), **words)
    for level in panel.rules:
        ax.axhline(level, color=RULE, linewidth=0.8, zorder=0)
    _draw_limits(ax, panel)
    style(ax)
    _label_rows(ax, panel)
    ax.set_ylabel(panel.label, fontsize=9, color=WALL)
    _draw_time(ax, axis, is_last=is_last)
    ax.set(xlim=(0, axis.end / axis.unit), ylim=panel.view[:2])


def _draw_limits(ax: Axes, panel: Panel) -> None:
    for limit in panel.limits:
        level, beyond, note = limit
        ax.axhspan(level, beyond, color=DANGER, alpha=0.1, linewidth=0)
        ax.axhline(level, color=DANGER, linewidth=0.8, linestyle="--")
        if note:
            side, rise = ("top", -3) if panel.is_noted_below(limit) else ("bottom", 1)
            words: dict[str, Any] = {"fontsize": 7.5, "color": DANGER, "va": side}
            ax.annotate(note, (0, level), (4, rise), textcoords="offset points", **words)


def _draw_bars(ax: Axes, panel: Panel, axis: TimeAxis) -> None:
    half = BAR_HEIGHT / 2
    for look in panel.looks:
        bars = [bar for bar in panel.bars if bar.look == look]
        boxes = []
        for start, end, row, *_ in bars:
            left, right = start / axis.unit, end / axis.unit
            boxes.append(
                [(left, row - half), (left, row + half), (right, row + half), (right, row - half)]
            )
        ax.add_collection(PolyCollection(boxes, **_paint(look, [bar.colour for bar in bars])))
    has_room = panel.inches / (panel.view.top - panel.view.bottom) >= LINE_HEIGHT
    for bar in panel.bars if has_room else ():
        if bar.has_room_for_mark(axis.end):
            backing = {"fc": "white", "lw": 0, "pad": 0.6} if bar.look.is_hatched else None
            x = (bar.start + bar.end) / 2 / axis.unit
            words: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 7}
            ax.text(x, bar.row, bar.mark, color=bar.look.ink, bbox=backing, **words)
    if panel.bars:
        key = [Patch(label=one.label, **_paint(one, [one.colour or WALL])) for one in panel.looks]
        ax.legend(
            handles=key,
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=len(key),
            fontsize=7.5,
            frameon=False,
            borderpad=0,
            borderaxespad=0.3,
            handlelength=1.4,
        )


def _paint(look: Look, colours: list[str]) -> dict[str, Any]:
    if look.is_hatched:
        return {"facecolor": "white", "edgecolor": look.colour, "hatch": "/////", "linewidth": 0.5}
    # The outline keeps a bar in sight, however brief it is or thin its row.
    outline = (1.0 if len(colours) < 40 else 0.5) * (look.alpha == 1)
    colour = colours[0] if len(colours) == 1 else colours
    return {"color": colour, "alpha": look.alpha, "linewidth": outline}


def _label_rows(ax: Axes, panel: Panel) -> None:
    """As many as have room, from the top."""
    bottom, top, ticks = panel.view
    kept: list[float] = []
    for level in sorted(ticks, reverse=True):
        if not kept or (kept[-1] - level) / (top - bottom) * panel.inches >= LINE_HEIGHT:
            kept.append(level)
    wanted = [ticks[level] for level in kept]
    families, lacking = lettering(wanted)
    warn_about(NO_FONT, (text for text in wanted if lacking.intersection(text)))
    texts = ["".join("?" if one in lacking else one for one in text) for text in wanted]
    ax.set_yticks(kept, texts, fontfamily=families, **AS_TEXT)


def _draw_time(ax: Axes, axis: TimeAxis, *, is_last: bool) -> None:
    if ticks := axis.times_of_day():
        ax.set_xticks([second / axis.unit for second in ticks], list(ticks.values()))
    ax.tick_params(labelbottom=is_last)
    ax.grid(axis="x", color=RULE, linewidth=0.6)
    ax.set_axisbelow(True)
    if axis.shift is not None:
        ax.axvline(axis.shift / axis.unit, color=INK, linewidth=0.8, linestyle="--")
    if is_last:
        label = "time of day" if ticks else axis.label
        shift = "; the shift ends at the dashed line" * (axis.shift is not None)
        ax.set_xlabel(label + shift, fontsize=9, color=WALL)

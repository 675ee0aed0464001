"""The steps of the paper's algorithms, by matplotlib. Legs are drawn as straight lines."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba

from ..base.arrays import Floats
from ..base.errors import InputError, counted
from ..problem import Problem
from ..view.colours import FAINT, INK, WALL, robot_colour
from ..view.projection import choose_projection
from .traces import Cover, Forest, GroupTour, Ids, Partition

MOST_KEYS = 9
MOST_GROUPS_WITH_ALL_EDGES = 8


def plot(step: object, problem: Problem, ax: Any, **options: str) -> Axes:
    if problem.positions is None:
        raise InputError("a step is drawn on a map, and this problem has no positions")
    if options.get("show") not in (None, "edges", "tours", "segments"):
        raise InputError(f"show must be 'edges', 'tours' or 'segments', not {options['show']!r}")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(layout="constrained").subplots()
    if not isinstance(ax, Axes):
        raise InputError("ax must be a matplotlib Axes")
    drawers: dict[type, Any] = {
        Partition: _partition,
        Cover: _cover,
        GroupTour: _group_tour,
        Forest: _forest,
    }
    ax.set_title(drawers[type(step)](_Map(problem, ax), step, **options), fontsize=10, color=INK)
    return ax


class _Map:
    """The tasks and the depots, and ways to draw on them."""

    def __init__(self, problem: Problem, ax: Axes) -> None:
        assert problem.positions is not None
        projection = choose_projection(problem, mercator=False)
        self.ax, self.problem, self.places = ax, problem, projection.apply(problem.positions)
        self.weight = float(np.clip((100 / max(len(problem.tasks), 1)) ** 0.25, 0.25, 1))
        self.dots(problem.tasks, FAINT, size=10, zorder=1)
        self.dots(problem.depots, INK, size=60, marker="s", edgecolors="w", zorder=6)
        ax.set_aspect(projection.aspect, adjustable="datalim")
        ax.ticklabel_format(useOffset=False, style="plain")
        ax.locator_params(nbins=5)
        ax.tick_params(labelsize=8, color=FAINT, labelcolor=WALL)
        ax.spines[:].set_color(FAINT)

    def at(self, ids: Iterable[str]) -> Floats:
        return self.places[[self.problem.place_of[name] for name in ids]]

    def dots(self, ids: Iterable[str], colour: str, size: float = 28, **style: Any) -> None:
        x, y = self.at(ids).T
        style = {"zorder": 4, "edgecolors": "none", **style}
        self.ax.scatter(x, y, s=size * self.weight**2, color=colour, **style)

    def lines(self, lines: Iterable[Ids], colour: str, width: float = 1.6, **style: Any) -> None:
        points = [self.at(line) for line in lines]
        self.ax.add_collection(
            LineCollection(points, colors=colour, linewidths=width * self.weight, **style)
        )

    def paths(self, paths: Sequence[Ids], colour: str, **style: Any) -> None:
        """Lines with a dot on each stop."""
        self.lines(paths, colour, **style)
        self.dots((name for path in paths for name in path), colour)

    def key(self) -> None:
        """Below the map, where its marks cannot be taken for places."""
        if 0 < (keys := len(self.ax.get_legend_handles_labels()[0])) <= MOST_KEYS:
            below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.05)}
            self.ax.legend(ncols=min(keys, 5), fontsize=8, frameon=False, handlelength=1, **below)


def _partition(map_: _Map, partition: Partition) -> str:
    for j, tasks in enumerate(partition.classes):
        if tasks:
            map_.dots(tasks, robot_colour(j), label=f"$V_{{{j}}}$")
    map_.key()
    return f"Classes: Δ = {partition.farthest:.6g}, δ = {partition.slack:.6g}, t = {partition.t}"


def _cover(map_: _Map, cover: Cover) -> str:
    spurs = [spur for segment in cover.segments for spur in (segment[:2], segment[-2:])]
    map_.lines(spurs, FAINT, 0.9, linestyles="--")
    inner = [segment[1:-1] for segment in cover.segments]
    if inner == [path for paths in cover.paths for path in paths]:
        for j, paths in enumerate(cover.paths):
            if paths:
                map_.paths(paths, robot_colour(j), label=f"$Π_{{{j}}}$")
        map_.key()
    else:
        for number, path in enumerate(inner):
            map_.paths([path], robot_colour(number))
    return f"Cover: {counted(len(cover.segments), 'segment')}"


def _group_tour(map_: _Map, tour: GroupTour) -> str:
    for number, (segments, tree) in enumerate(zip(tour.groups, tour.trees, strict=True)):
        map_.paths(segments, robot_colour(number), width=1.1)
        map_.lines(tree, robot_colour(number), 5, alpha=0.25)
    centres = [map_.at(segment[0] for segment in group).mean(axis=0) for group in tour.groups]
    if len(centres) <= 1:
        return f"{counted(len(centres), 'group')}, with the tree of its depots shaded"
    legs = list(zip(tour.order, tour.order[1:] + tour.order[:1], strict=True))
    if len(centres) <= MOST_GROUPS_WITH_ALL_EDGES:
        every = [[centres[a], centres[b]] for a in range(len(centres)) for b in range(a)]
        map_.ax.add_collection(LineCollection(every, colors=FAINT, linewidths=0.6, linestyles=":"))
    for a, b in legs:
        arrow = {"arrowstyle": "-|>", "color": INK, "shrinkA": 6, "shrinkB": 6}
        map_.ax.annotate("", tuple(centres[b]), tuple(centres[a]), arrowprops=arrow)
        box = {"boxstyle": "round,pad=0.15", "fc": to_rgba("w", 0.9), "ec": "none"}
        x, y = 0.58 * centres[a] + 0.42 * centres[b]
        map_.ax.text(x, y, str(tour.hops[a][b]), ha="center", va="center", bbox=box, zorder=7)
    hops = counted(sum(tour.hops[a][b] for a, b in legs), "hop")
    return f"{counted(len(tour.groups), 'group')}, and a tour of {hops}"


def _forest(map_: _Map, forest: Forest, show: str) -> str:
    if show == "segments":
        for number, segment in enumerate(forest.segments):
            map_.paths([segment], robot_colour(number))
        map_.dots(forest.inserted, "none", size=220, edgecolors=INK, zorder=6)
        return f"k = {forest.k}: {counted(forest.count, 'trip')}, with inserted depots ringed"
    tree_of = {task: number for number, tour in enumerate(forest.tours) for task in tour}
    lines: list[list[Ids]] = [[tour] if show == "tours" else [] for tour in forest.tours]
    for edge in forest.edges if show == "edges" else ():
        lines[tree_of[edge[0]]].append(edge)
    for number, tour in enumerate(forest.tours):
        map_.lines(lines[number], robot_colour(number))
        map_.dots(tour, robot_colour(number))
    if show == "edges":
        return f"k = {forest.k}: the minimum spanning forest"
    map_.dots((tour[0] for tour in forest.tours), "none", size=120, edgecolors=INK)
    return f"k = {forest.k}: each tree's tour, with its first task ringed"

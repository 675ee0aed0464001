"""Draw our own versions of the paper's Figures 2 and 3, as figure2.png and figure3.png.

It needs `pip install 'chargeroute[plot,exact]'`, and eil51 from TSPLIB, packed or not:
http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95/tsp/eil51.tsp.gz
"""

import argparse
import sys
from itertools import pairwise
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import chargeroute as cr
from chargeroute import paper

RED, GREEN, BLACK, GREY, BLUE = "#c62828", "#1b9e5a", "#1f2933", "#9aa5b1", "#1f6fc4"
TRIP_COLOURS = [BLUE, "#e8820c", "#8e4fc2", "#12a5b8", "#d9539b", "#8c6239", "#34408f", "#9aa614"]

# Figure 2's instance is not published. This one also takes k = 1 for V_0 and k = 2 for V_1.
DEPOTS = [(0, 0), (24, 0)]
FAR = [(-10, -2), (-9, 4), (-1, 10), (6, 8), (17, 7), (26, 10), (33, 4), (33, -5), (26, -10)]
WEST = [(5, 1), (4, 6), (0, 5), (-6, 3), (-6, -4), (-2, -7), (3, -3)]
EAST = [(29, 0), (28, 5), (22, 4), (19, 2), (18, -3), (22, -5), (26, -4)]


class Panel:
    """A map of one problem, with its depots in red."""

    def __init__(self, ax, problem, title):
        self.ax, self.at = ax, dict(zip(problem.ids, problem.positions[:, :2], strict=True))
        self.dots(problem.depots, RED, marker="s", s=70)
        ax.set(aspect="equal", xticks=[], yticks=[])
        ax.set_title(title, loc="left", fontsize=11)
        ax.spines[:].set_color(GREY)
        ax.margins(0.07)

    def dots(self, ids, colour, s=42, **style):
        x, y = zip(*(self.at[name] for name in ids), strict=True)
        self.ax.scatter(x, y, s=s, color=colour, edgecolors="white", zorder=4, **style)

    def line(self, ids, colour, **style):
        self.ax.plot(*zip(*(self.at[name] for name in ids), strict=True), color=colour, **style)

    def route(self, plan):
        """Each trip has a colour, and its number on its longest leg. Hops are dashed."""
        for number, trip in enumerate(plan.trips):
            colour = TRIP_COLOURS[number % len(TRIP_COLOURS)]
            legs = [(self.at[a], self.at[b]) for a, b in pairwise(trip.stops)]
            arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.5, "shrinkB": 4}
            if not trip.tasks:  # Bent, so that a hop and the hop back both show.
                arrow |= {"linestyle": "--", "linewidth": 1, "connectionstyle": "arc3,rad=-0.1"}
            for start, end in legs:
                self.ax.annotate("", end, start, arrowprops=arrow, zorder=2)
            start, end = max(legs, key=lambda leg: sum((leg[1] - leg[0]) ** 2))
            dx, dy = end - start
            bend = 0 if trip.tasks else -0.05
            x, y = start + 0.42 * (end - start) + (bend * dy, -bend * dx)
            badge = {"boxstyle": "circle,pad=0.18", "fc": "white", "ec": colour}
            self.ax.text(x, y, number + 1, size=7.5, ha="center", va="center", bbox=badge, zorder=5)


def figure2():
    """The five steps of Algorithm 3, with b = 1."""
    problem = cr.Problem.from_coordinates(FAR + WEST + EAST, DEPOTS, battery=40, rounding="nearest")
    trace = paper.algorithm3(problem, bundle=1)
    partition, plan = trace.partition, trace.plan
    far, near = (bundle.forest() for bundle in trace.bundles[1])
    titles = [
        f"(a) Two depots and {len(problem.tasks)} tasks, with D = {partition.battery:g}",
        f"(b) The classes, with Δ = {partition.farthest:g} and δ = {partition.slack:g}",
        f"(c) The trees' tours: k = {far.k} for $V_0$, and k = {near.k} for $V_1$",
        f"(d) Depots inserted into the tours of $V_1$: {near.count} trips",
        f"(e) And into that of $V_0$: the route, of length {plan.cost:g}",
    ]
    figure = Figure(figsize=(11, 9.2), layout="constrained")
    *axes, spare = figure.subplots(3, 2).flat
    a, b, c, d, e = (Panel(ax, problem, title) for ax, title in zip(axes, titles, strict=True))

    a.dots(problem.tasks, GREEN)
    for panel in (b, c, d, e):
        panel.dots(partition.classes[0], BLACK)
        panel.dots(partition.classes[1], GREY)
    for forest, colour in ((far, BLACK), (near, GREY)):
        for edge in forest.edges:
            c.line(edge, colour, linewidth=7, alpha=0.2, solid_capstyle="round")
        for tour in forest.tours:
            c.line(tour, colour)
    for tour in far.tours:
        d.line(tour, BLACK, alpha=0.25)
    for segment in near.segments:
        d.line(segment, BLUE)
    e.route(plan)

    key = {
        "depot": {"marker": "s", "color": RED, "linestyle": ""},
        "task": {"marker": "o", "color": GREEN, "linestyle": ""},
        "$V_0$: the tasks farthest from a depot": {"marker": "o", "color": BLACK, "linestyle": ""},
        "$V_1$: the nearer tasks": {"marker": "o", "color": GREY, "linestyle": ""},
        "minimum spanning forest": {"color": BLACK, "linewidth": 7, "alpha": 0.2},
        "tour of a tree": {"color": BLACK},
        "trip, numbered in the order flown": {"color": BLUE},
        "hop between depots": {"color": BLUE, "linestyle": "--", "linewidth": 1},
    }
    lines = [Line2D([], [], label=label, **style) for label, style in key.items()]
    spare.legend(handles=lines, loc="center", frameon=False, fontsize=11)
    spare.set_axis_off()
    return figure


def figure3(problem, time_limit):
    """The exact method's plan beside that of Algorithm 3."""
    exact = cr.solve(problem, method="exact", time_limit=time_limit)
    printed = cr.solve(problem, method="algorithm3")
    proof = "optimal" if exact.status == "optimal" else "the best found, not proven optimal"
    titles = [
        f"(a) Exact method: length {exact.cost:g} in {len(exact.trips)} trips, {proof}",
        f"(b) Algorithm 3: length {printed.cost:g} in {len(printed.trips)} trips, "
        f"{printed.cost / exact.cost - 1:.0%} longer",
    ]
    figure = Figure(figsize=(13, 7.2), layout="constrained")
    for ax, plan, title in zip(figure.subplots(1, 2), (exact, printed), titles, strict=True):
        panel = Panel(ax, problem, title)
        panel.dots(problem.tasks, GREEN)
        panel.route(plan)
        print(title)
    figure.supxlabel(
        f"{len(problem.depots)} depots (red), {len(problem.tasks)} tasks (green) and "
        f"D = {problem.battery:g}. Trips are numbered in the order flown, and hops are dashed.",
        fontsize=10,
    )
    return figure


def main(words=None):
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("eil51", help="the path of eil51, or of another TSPLIB file")
    parser.add_argument("--depots", type=int, default=10, help="how many (default 10)")
    parser.add_argument("--battery", type=float, default=50, help="D (default 50)")
    parser.add_argument("--seed", type=int, default=0, help="for the draw of depots (default 0)")
    parser.add_argument("--time-limit", default="5min", help="for the exact method (default 5min)")
    parser.add_argument("--folder", type=Path, default=Path(), help="where to write (default .)")
    given = parser.parse_args(words)
    try:
        problem = paper.draw_depots(
            given.eil51, depots=given.depots, battery=given.battery, seed=given.seed
        )
        if problem.positions is None:
            sys.exit(f"{given.eil51} has no coordinates to draw")
        figures = {"figure2.png": figure2(), "figure3.png": figure3(problem, given.time_limit)}
        given.folder.mkdir(parents=True, exist_ok=True)
        for name, figure in figures.items():
            figure.savefig(given.folder / name, dpi=150)
            print(f"Wrote {given.folder / name}")
    except (cr.ChargerouteError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()

"""The table and the plot of a run beside the peers."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean, median

from ..runs import Result, markdown, mean_gap

#: The results for each set of cases.
Comparison = dict[str, list[Result]]


def by_setting(results: list[Result]) -> dict[tuple[str, float | None], list[Result]]:
    settings: dict[tuple[str, float | None], list[Result]] = {}
    for result in results:
        settings.setdefault((result.solver, result.time_limit), []).append(result)
    return settings


def valid(results: list[Result]) -> list[Result]:
    return [result for result in results if not result.fault]


def table(comparison: Comparison) -> str:
    header = ["Cases", "Solver", "Limit, s", "Median, s", "Valid plans", "Mean gap of those"]
    rows = []
    for name, results in comparison.items():
        for (solver, limit), runs in by_setting(results).items():
            plans = valid(runs)
            extra = [run.extra_trips > 0 for run in plans if run.extra_trips is not None]
            rows.append(
                [
                    name,
                    solver,
                    f"{limit:g}",
                    f"{median(run.seconds for run in plans):.2f}" if plans else "",
                    f"{len(plans)} of {len(runs)}",
                    f"{mean_gap(plans):+.2f}%" if plans else "",
                    sum(run.matched for run in plans),
                    sum(extra) if extra else "",
                ]
            )
    return markdown([*header, "Reference matched", "Too many trips"], rows)


def mean_extra_trips(results: list[Result]) -> float:
    return fmean(result.extra_trips or 0 for result in results)


def plot(comparison: Comparison, path: Path) -> None:
    """The gap in the objective's first term against time. A hollow mark leaves out some cases."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    figure = Figure(figsize=(max(4 * len(comparison), 7), 4), layout="constrained")
    solvers = dict.fromkeys(result.solver for runs in comparison.values() for result in runs)
    styles = {s: {"color": f"C{n}", "marker": "osD^"[n % 4]} for n, s in enumerate(solvers)}
    panels = figure.subplots(1, len(comparison), squeeze=False)[0]
    for axes, (name, results) in zip(panels, comparison.items(), strict=True):
        by_trips = all(result.extra_trips is not None for result in valid(results))
        gap = mean_extra_trips if by_trips else mean_gap
        for solver, style in styles.items():
            line = []
            for runs in by_setting([r for r in results if r.solver == solver]).values():
                if plans := valid(runs):
                    line.append((fmean(run.seconds for run in plans), gap(plans)))
                    face = style["color"] if len(plans) == len(runs) else "white"
                    axes.plot(*line[-1], markerfacecolor=face, zorder=3, **style)
            axes.plot([x for x, _ in line], [y for _, y in line], color=style["color"])
        count = len({result.case for result in results})
        axes.set(title=f"{name} ({count})", xlabel="seconds", xscale="log")
        axes.set_yscale("symlog", linthresh=1)
        axes.margins(y=0.15)
        axes.set_ylabel(f"mean {'trips' if by_trips else 'length'} above the reference")
        axes.yaxis.set_major_formatter("{x:g}" if by_trips else "{x:g}%")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.tick_params(which="minor", labelbottom=False)
        axes.axhline(0, color="grey", linewidth=0.8)
        axes.grid(alpha=0.3)
    keys = [Line2D([], [], label=solver, **style) for solver, style in styles.items()]
    hollow = {"color": "grey", "marker": "o", "markerfacecolor": "white", "linestyle": ""}
    keys.append(Line2D([], [], label="no plan on some cases", **hollow))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=130)

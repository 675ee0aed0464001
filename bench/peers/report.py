"""The tables of a run beside the peers."""

from __future__ import annotations

from statistics import fmean, median

from ..report import gap_cell, grouped, markdown, share, valid, wasteful_cell
from ..runs import Result

SETTING = ["Solver", "Limit, s", "Used, s", "Valid plans"]


def setting(runs: list[Result]) -> list[str]:
    used = f"{median(run.seconds for run in valid(runs)):.1f}" if valid(runs) else ""
    return [runs[0].solver, f"{runs[0].time_limit:g}", used, share(not run.fault for run in runs)]


def worst_seeds(runs: list[Result]) -> list[Result]:
    """For each case, its worst valid plan."""
    cases = grouped(valid(runs), lambda run: run.case).values()
    return [max(seeds, key=lambda run: (run.extra_trips or 0, run.length)) for seeds in cases]


def by_gap(contests: dict[str, list[Result]]) -> str:
    """A row for each contest and solver, where the cases have references."""
    rows = [
        [name, *setting(runs), gap_cell(runs), gap_cell(worst_seeds(runs)), wasteful_cell(runs)]
        for name, results in contests.items()
        for runs in grouped(results, lambda run: run.solver).values()
    ]
    return markdown(["Cases", *SETTING, "Mean gap", "Worst seed's", "Too many trips"], rows, 2)


def by_length(results: list[Result]) -> str:
    """A row for each case and solver, where there are no references."""
    rows = []
    for (case, _), runs in grouped(results, lambda run: (run.case, run.solver)).items():
        lengths = [run.length for run in valid(runs)]
        figures = [f"{summary(lengths):,.0f}" if lengths else "" for summary in (fmean, max)]
        rows.append([case, *setting(runs), *figures])
    return markdown(["Case", *SETTING, "Mean length", "Worst length"], rows, 2)

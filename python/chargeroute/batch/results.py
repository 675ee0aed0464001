"""What a batch comes to: a row for each job."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, overload

from ..base.errors import InputError, counted, printable
from ..base.files import PathLike, as_path, write_whole
from ..base.tables import aligned, spreadsheet
from ..base.units import show_number
from ..plan import Plan
from .job_result import JobResult
from .jobs import label

FIGURES = ("cost", "travel", "makespan", "recharges", "lower_bound", "solve_seconds")
#: Further figures: each with its title, the plans of which it says something, and how it is shown.
_FURTHER: dict[str, tuple[str, Callable[[Plan], object], Callable[[Plan], str]]] = {
    "travel": ("travel", lambda p: p.objective == "travel", lambda p: p.problem.show(p.travel)),
    "energy": (
        "energy",
        lambda p: p.problem.counts_energy,
        lambda p: p.problem.show_energy(p.energy),
    ),
    "robots_used": (
        "robots used",
        lambda p: p.objective == "robots" or p.problem.any_robots,
        lambda p: f"{p.robots_used:,}",
    ),
    "value_served": (
        "value",
        lambda p: p.objective == "value",
        lambda p: show_number(p.value_served),
    ),
    "skipped": ("skipped", lambda p: p.skipped, lambda p: f"{len(p.skipped):,}"),
}


class Batch(Sequence[JobResult]):
    """The results in the order of the jobs. It prints as a table."""

    def __init__(self, results: Iterable[JobResult]) -> None:
        self._results = tuple(results)
        self._swept = list(self._results[0].swept) if self._results else []

    def __len__(self) -> int:
        return len(self._results)

    @overload
    def __getitem__(self, index: int) -> JobResult: ...
    @overload
    def __getitem__(self, index: slice) -> Batch: ...
    def __getitem__(self, index: int | slice) -> JobResult | Batch:
        return Batch(self._results[index]) if isinstance(index, slice) else self._results[index]

    def plot(self, ax: Any = None) -> Any:
        """Draw the plans' figure against what was swept, with matplotlib, on `ax` if given."""
        from .chart import draw

        return draw(self._results, ax)

    def save(self, path: PathLike) -> None:
        """Write the table as .csv, or the plot as .png, .svg or .pdf."""
        from .chart import SUFFIXES, save

        suffix = as_path(path).suffix.lower()
        if suffix == ".csv":
            write_whole(path, self._as_csv())
        elif suffix in SUFFIXES:
            save(self._results, path)
        else:
            raise InputError(f"{path}: a batch is saved as .csv, {', '.join(SUFFIXES)}")

    def _further(self) -> list[str]:
        plans = [result.plan for result in self if result.plan]
        return [name for name, (_, says, _) in _FURTHER.items() if any(map(says, plans))]

    def _as_csv(self) -> str:
        further = [name for name in self._further() if name not in FIGURES]
        titles = ["job", "source", *self._swept, "status", *FIGURES, "reason", *further]
        rows: list[list[object]] = [list(titles)]
        for result in self:
            figures, more = ([_figure(result.plan, one) for one in of] for of in (FIGURES, further))
            swept = map(label, result.swept.values())
            job = [result.name, result.source, *swept]
            rows.append([*job, result.status, *figures, result.reason, *more])
        return spreadsheet(rows)

    def __str__(self) -> str:
        swept = [option.replace("_", " ") for option in self._swept]
        further = [_FURTHER[name] for name in self._further()]
        titles = ["mission time", "cost", "recharges", *(title for title, *_ in further)]
        rows = [["job", *swept, "status", *titles, ""]]
        for result in self:
            figures = ["-"] * len(titles)
            if plan := result.plan:
                show = plan.problem.show
                figures = [show(plan.makespan), show(plan.cost), f"{plan.recharges:,}"]
                figures += [shown(plan) for *_, shown in further]
            values = map(label, result.swept.values())
            # The verdict and its first cause: the rest would drown the table.
            reason = " ".join((result.reason or "").splitlines()[:2]).removesuffix(":")
            cells = [result.source, *values, result.status, *figures, reason]
            rows.append(list(map(printable, cells)))
        lines = aligned(rows, left={*range(len(swept) + 2), len(rows[0]) - 1})
        return "\n".join([*lines, "", self._tally()])

    def _tally(self) -> str:
        ends = Counter("planned" if result.plan else result.status for result in self)
        ends["failed"] = ends.pop("error", 0)
        tally = ", ".join(f"{count:,} {end}" for end, count in ends.items() if count)
        resumed = sum(result.resumed for result in self)
        earlier = f" ({resumed:,} from an earlier run)" if resumed else ""
        return f"{counted(len(self), 'job')}: {tally or 'nothing to do'}{earlier}"

    def __repr__(self) -> str:
        return f"<Batch of {self._tally()}>"


def _figure(plan: Plan | None, name: str) -> object:
    return len(plan.skipped) if plan and name == "skipped" else getattr(plan, name, None)

"""The benchmark cases. A suite is a table in tables/, and a line in `SUITES` on how to read it.

A table has a row for each case: its file, which tables/files.csv must list, whatever else the
reader needs, and its reference. The column `source` says where that comes from, and `standing`
what it is worth:

proven      No plan is better.
published   The best in the source, without a proof.
heuristic   One fast heuristic's result.
ours        The best that our own prototype found in up to ten minutes. It can be beaten.
unsolved    There is no reference.
infeasible  There is no plan.
"""

from __future__ import annotations

import csv
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from .instances import from_fleet, from_hotels, from_tsplib
from .judge import Instance, Score

if TYPE_CHECKING:
    import chargeroute as cr

BENCH = Path(__file__).resolve().parent
RESULTS = BENCH / "results"


class Suite(NamedTuple):
    read: Callable[[str, dict[str, str]], Instance]
    #: chargeroute's name for how plans rank: `recharges` is by trips first, the others by length.
    objective: str
    #: The usual time limit for a case, unless the table has a column `seconds`.
    seconds: float


SUITES = {
    "paper": Suite(from_tsplib, "time", 1),
    "large": Suite(from_tsplib, "time", 5),
    "one-depot": Suite(from_tsplib, "time", 10),
    "hotels": Suite(from_hotels, "recharges", 5),
    "hotels-tsplib": Suite(from_hotels, "recharges", 30),
    "tours": Suite(from_tsplib, "time", 20),
    "fleet": Suite(from_fleet, "makespan", 10),
}
#: The suites of the paper's problem: one robot that has to recharge.
RECHARGING = ("paper", "large", "one-depot", "hotels", "hotels-tsplib")


class NoData(SystemExit):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} is missing: run `python -m bench.fetch` first")


def data_folder() -> Path:
    return Path(os.environ.get("CHARGEROUTE_BENCH_DATA", BENCH / "data")).resolve()


def table(name: str) -> list[dict[str, str]]:
    text = (BENCH / "tables" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@dataclass(frozen=True)
class Case:
    suite: str
    name: str
    standing: str = "unsolved"
    reference: Score | None = None
    row: dict[str, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def objective(self) -> str:
        return SUITES[self.suite].objective

    @property
    def seconds(self) -> float | None:
        """Its usual time limit."""
        return float(self.row.get("seconds", SUITES[self.suite].seconds))

    @property
    def path(self) -> Path:
        if not (path := data_folder() / self.row["file"]).exists():
            raise NoData(path)
        return path

    def instance(self) -> Instance:
        """The case as the judge sees it."""
        return SUITES[self.suite].read(self.path.read_text(encoding="utf-8"), self.row)

    def problem(self) -> cr.Problem:
        """The case as chargeroute sees it."""
        import chargeroute as cr

        instance = self.instance()
        tasks = instance.tasks
        return cr.Problem.from_coordinates(
            [instance.places[task] for task in tasks],
            [instance.places[depot] for depot in instance.depots],
            task_ids=tasks,
            depot_ids=instance.depots,
            rounding=instance.rounding,
            battery=instance.battery,
            service=[instance.service.get(task, 0) for task in tasks],
            start=instance.start,
            robots=instance.robots,
            recharge_time=instance.recharge_time,
        )

    def walks(self, plan: cr.Plan) -> list:
        """The plan as the judge takes it."""
        return [route.walk for route in plan.routes]

    def arguments(self) -> list[str]:
        """The case as the words that follow `chargeroute solve`."""
        words = [str(self.path), "--objective", self.objective, "--rounding", self.row["rounding"]]
        if depots := self.row.get("depots"):
            words += ["--depots", ",".join(depots.split()), "--battery", self.row["battery"]]
        return words

    def rank(self, score: Score) -> tuple[float, ...]:
        """The lower, the better."""
        length = round(score.length, 4)
        return (score.trips, length) if self.ranks_by_count else (length,)

    @property
    def ranks_by_count(self) -> bool:
        return self.objective in ("recharges", "robots")

    def gap(self, score: Score) -> float:
        """How much worse than the reference, in percent."""
        return 100 * (score.length / self.reference.length - 1)

    def is_matched_by(self, score: Score) -> bool:
        """Whether a plan is as good as the reference. Where there is none, any plan is."""
        return self.reference is None or self.rank(score) <= self._reference_rank(self._doubt)

    def is_beaten_by(self, score: Score) -> bool:
        return self.reference is not None and self.rank(score) < self._reference_rank(-self._doubt)

    @property
    def _doubt(self) -> float:
        """Where legs are not rounded, the reference was: by up to a unit of its last digit."""
        if self.row.get("rounding") != "none":
            return 0
        return 10 ** -len(self.row["length"].partition(".")[2])

    def _reference_rank(self, shift: float) -> tuple[float, ...]:
        return self.rank(Score(self.reference.trips, self.reference.length + shift))


def cases_of(*suites: str) -> list[Case]:
    """The cases of these suites, or of all."""

    def reference(row: dict[str, str]) -> Score | None:
        return Score(int(row.get("trips", 1)), float(row["length"])) if row["length"] else None

    return [
        Case(suite, row["case"], row["standing"], reference(row), row)
        for suite in suites or SUITES
        for row in table(suite)
    ]


def solvable(suite: str) -> list[Case]:
    return [case for case in cases_of(suite) if case.standing != "infeasible"]


def case_named(name: str) -> Case:
    return next(case for case in cases_of() if case.name == name)


def matching(cases: list[Case], patterns: list[str] | None) -> list[Case]:
    """The cases whose names fit any of the shell patterns, or all if there are no patterns."""
    return [case for case in cases if any(fnmatchcase(case.name, p) for p in patterns or ["*"])]

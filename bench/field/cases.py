"""The field's suites. Their tables are as bench/cases.py describes, and their judges are here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import chargeroute as cr

from ..cases import Case, table
from ..judge import Score
from . import instances, problems
from .flown import Survey
from .judge import Rules


class Suite(NamedTuple):
    read: Callable[[Path, dict[str, str]], Rules | Survey]
    objective: str
    #: The usual time limit for a case.
    seconds: float
    #: Whether chargeroute reads the file itself.
    is_native: bool = False


FIELD_SUITES = {
    "evrp": Suite(instances.from_evrp, "travel", 30, is_native=True),
    "ophs": Suite(instances.from_ophs, "value", 5),
    "lines": Suite(instances.from_roads, "time", 5),
    "areas": Suite(instances.from_field, "time", 5),
    "etsptw-small": Suite(instances.from_etsptw, "travel", 1),
    "etsptw-large": Suite(instances.from_etsptw, "travel", 10),
    "evrptw-small": Suite(instances.from_schneider, "robots", 1, is_native=True),
    "evrptw-large": Suite(instances.from_schneider, "robots", 30, is_native=True),
    "evrp-nl": Suite(instances.from_vrp_rep, "time", 10, is_native=True),
}


@dataclass(frozen=True)
class FieldCase(Case):
    @property
    def objective(self) -> str:
        return FIELD_SUITES[self.suite].objective

    @property
    def seconds(self) -> float:
        return FIELD_SUITES[self.suite].seconds

    def instance(self) -> Rules | Survey:
        return FIELD_SUITES[self.suite].read(self.path, self.row)

    def problem(self) -> cr.Problem:
        if FIELD_SUITES[self.suite].is_native:
            return cr.read(self.path, partial=self.row.get("charging") == "partial" or None)
        instance = self.instance()
        put = problems.from_survey if isinstance(instance, Survey) else problems.from_rules
        return put(instance)

    def walks(self, plan: cr.Plan) -> list:
        return [problems.flown_by(plan)] if plan.problem.passes else problems.trips_of(plan)

    def rank(self, score: Score) -> tuple[float, ...]:
        return (-score.length,) if self.objective == "value" else super().rank(score)

    def gap(self, score: Score) -> float:
        """None at all where the plan and the reference differ only by its rounding."""
        if abs(score.length - self.reference.length) <= self._doubt:
            return 0
        return super().gap(score) * (-1 if self.objective == "value" else 1)

    @property
    def _doubt(self) -> float:
        """A unit of the reference's last decimal place. A whole number is exact."""
        decimals = self.row.get("length", "").partition(".")[2]
        return 10 ** -len(decimals) if decimals else 0


def field_cases(*suites: str) -> list[FieldCase]:
    """The cases of these suites, or of all."""

    def reference(row: dict[str, str]) -> Score:
        return Score(int(row.get("robots", 1)), float(row.get("length") or row["value"]))

    return [
        FieldCase(suite, row["case"], row["standing"], reference(row), row)
        for suite in suites or FIELD_SUITES
        for row in table(suite)
    ]

"""The benchmark cases, and their referee, which shares no code with the product."""

from __future__ import annotations

import importlib.util
import os
import sys
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import chargeroute as cr

ROOT = Path(__file__).resolve().parent.parent
SHARED = Path(os.environ.get("CHARGEROUTE_SHARED", ROOT.parent / "shared"))
RESULTS = ROOT / "bench" / "results"
ROUNDINGS = {"round": "nearest", "ceil": "up", "tenths": "tenths"}


class NoData(SystemExit):
    def __init__(self) -> None:
        super().__init__(f"no benchmark data in {SHARED}: set CHARGEROUTE_SHARED to its folder")


@cache
def referee() -> ModuleType:
    spec = importlib.util.spec_from_file_location("referee", SHARED / "referee.py")
    if not (spec and spec.loader and (SHARED / "referee.py").is_file()):
        raise NoData
    sys.modules["referee"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@dataclass(frozen=True)
class Case:
    """A row of cases.csv. `trips` and `length` are its reference, if it has one."""

    suite: str
    name: str
    status: str
    trips: int | None = None
    length: float | None = None
    row: dict[str, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def objective(self) -> str:
        return "recharges" if self.suite.startswith("hotels") else "time"

    def load(self) -> Any:
        """The case as the referee sees it."""
        return referee().load(self.row)

    def problem(self) -> cr.Problem:
        import chargeroute as cr

        case = self.load()
        tasks = case.tasks
        return cr.Problem.from_coordinates(
            [case.points[task] for task in tasks],
            [case.points[depot] for depot in case.depots],
            task_ids=tasks,
            depot_ids=case.depots,
            rounding=ROUNDINGS[case.metric],
            battery=case.battery,
            service=[case.service.get(task, 0) for task in tasks],
            start=case.start,
        )

    def is_matched_by(self, trips: int, length: float) -> bool:
        """Whether a plan is as good as the reference. Where there is none, any plan is."""
        if self.trips is None or self.length is None:
            return True
        if self.objective == "recharges" and trips != self.trips:
            return trips < self.trips
        return length <= self.length + 1e-6


@dataclass(frozen=True, kw_only=True)
class RandomCase(Case):
    """Uniform points in a square, at the density of a million tasks in a side of a million."""

    tasks: int
    depots: int
    battery: float = 150_000

    @classmethod
    def of(cls, tasks: int) -> RandomCase:
        return cls("random", f"random-{tasks}", "open", tasks=tasks, depots=max(tasks // 500, 4))

    def points(self) -> np.ndarray:
        side = round(1000 * self.tasks**0.5)
        return np.random.default_rng(0).integers(side, size=(self.tasks + self.depots, 2))

    def load(self) -> Any:
        points = {str(number): point for number, point in enumerate(self.points().tolist())}
        depots = list(points)[self.tasks :]
        return referee().Case(self.name, Path(), points, depots, {}, self.battery, "round")

    def problem(self) -> cr.Problem:
        import chargeroute as cr

        points = self.points()
        return cr.Problem.from_coordinates(
            points[: self.tasks],
            points[self.tasks :],
            depot_ids=range(self.tasks, len(points)),
            rounding="nearest",
            battery=self.battery,
        )


def all_cases() -> list[Case]:
    return [
        Case(
            row["suite"],
            row["name"],
            row["status"],
            int(row["trips"]) if row["trips"] else None,
            float(row["length"]) if row["length"] else None,
            row,
        )
        for row in referee().rows()
    ]


def case_named(name: str) -> Case:
    return next(case for case in all_cases() if case.name == name)


def matching(cases: list[Case], patterns: list[str] | None) -> list[Case]:
    """The cases whose names fit any of the shell patterns, or all if there are no patterns."""
    return [case for case in cases if any(fnmatchcase(case.name, p) for p in patterns or ["*"])]

"""The search on cases that it was not tuned on: the suites' own, with their depots moved at random.

Nobody has solved these, so each reference is a longer run of the search with another seed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count
from typing import Any

import numpy as np

from .cases import Case, all_cases
from .runs import Result, markdown, mean_gap, solve

#: For each suite, the time limit and the stride through its cases.
SAMPLES = {"paper": (1, 1), "hotels": (5, 7)}
REFERENCE_EFFORT = 5


@dataclass(frozen=True, kw_only=True)
class MovedCase(Case):
    draw: int

    def load(self) -> Any:
        case = super().load()
        points = np.array(list(case.points.values()))
        rng = np.random.default_rng([self.draw, *self.name.encode()])
        places = rng.uniform(points.min(axis=0), points.max(axis=0), (len(case.depots), 2)).round()
        return replace(
            case, points=case.points | dict(zip(case.depots, places.tolist(), strict=True))
        )


def with_reference(case: Case, time_limit: float) -> Case:
    """The first draw that has a plan, with a long run's result."""
    draws = (MovedCase(case.suite, case.name, "open", row=case.row, draw=draw) for draw in count())
    moved = next(draw for draw in draws if not solve(draw, iterations=0).fault)
    best = solve(moved, time_limit=REFERENCE_EFFORT * time_limit, seed=1)
    return replace(moved, status="reference", trips=best.trips, length=best.length)


def run(case: Case, time_limit: float) -> Result:
    result = solve(with_reference(case, time_limit), time_limit=time_limit)
    print(result, flush=True)
    return result


def main() -> None:
    rows = []
    for suite, (limit, stride) in SAMPLES.items():
        cases = [
            case for case in all_cases() if case.suite == suite and case.status != "infeasible"
        ]
        results = [run(case, limit) for case in cases[::stride]]
        matched = f"{sum(result.matched for result in results)} of {len(results)}"
        wasteful = sum((result.extra_trips or 0) > 0 for result in results)
        rows.append([suite, f"{limit} s", matched, f"{mean_gap(results):+.3f}%", wasteful])
    print(markdown(["Suite", "Limit", "Reference matched", "Mean gap", "Too many trips"], rows))


if __name__ == "__main__":
    main()

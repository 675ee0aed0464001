"""The search on cases that it was not tuned on: the suites' own, with their depots moved at random.

Nobody has solved these, so each reference is a longer run of the search with another seed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from .cases import SUITES, Case, cases_of
from .judge import Instance
from .report import gap_cell, markdown, share, wasteful_cell
from .runs import Result, solve

#: For each suite, the stride through its cases.
STRIDES = {"paper": 1, "hotels": 7}
REFERENCE_EFFORT = 5


@dataclass(frozen=True, kw_only=True)
class MovedCase(Case):
    draw: int

    def instance(self) -> Instance:
        instance = super().instance()
        points, depots = np.array(list(instance.places.values())), instance.depots
        rng = np.random.default_rng([self.draw, *self.name.encode()])
        moved = rng.uniform(points.min(axis=0), points.max(axis=0), (len(depots), 2)).round()
        places = instance.places | dict(zip(depots, moved.tolist(), strict=True))
        return replace(instance, places=places)


def with_reference(case: Case, time_limit: float) -> Case:
    """The first draw that has a plan, with a long run's result."""
    draws = (MovedCase(case.suite, case.name, row=case.row, draw=draw) for draw in count())
    moved = next(draw for draw in draws if not solve(draw, iterations=0).fault)
    best = solve(moved, time_limit=REFERENCE_EFFORT * time_limit, seed=1)
    return replace(moved, standing="ours", reference=best.score)


def run(case: Case, time_limit: float) -> Result:
    result = solve(with_reference(case, time_limit), time_limit=time_limit)
    print(result, flush=True)
    return result


def main() -> None:
    rows = []
    for suite, stride in STRIDES.items():
        cases = [case for case in cases_of(suite) if case.standing != "infeasible"]
        limit = SUITES[suite].seconds
        results = [run(case, limit) for case in cases[::stride]]
        matched = share(result.matched for result in results)
        rows.append([suite, f"{limit} s", matched, gap_cell(results), wasteful_cell(results)])
    print(markdown(["Suite", "Limit", "Reference matched", "Mean gap", "Too many trips"], rows))


if __name__ == "__main__":
    main()

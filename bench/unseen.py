"""The search on cases that it was not tuned on: the suites' own, with their depots moved at random.

Nobody has solved these, so each reference is a longer run of the search with another seed.
"""

from __future__ import annotations

import argparse
import sys
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from .cases import Case
from .judge import Instance
from .report import gap_cell, limit_cell, markdown, share, wasteful_cell
from .runs import Result, solve
from .selection import add_selection, selected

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
    print(result, file=sys.stderr)
    return result


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.unseen", description=__doc__)
    add_selection(parser, list(STRIDES), every=f"default: {STRIDES}")
    rows = []
    for suite, cases, limit in selected(parser, parser.parse_args(), STRIDES):
        results = [run(case, limit or case.seconds) for case in cases]
        matched = share(result.matched for result in results)
        rows.append(
            [suite, limit_cell(results), matched, gap_cell(results), wasteful_cell(results)]
        )
    print(
        markdown(
            ["Suite", "Limit", "As good as the longer run", "Mean gap", "Too many trips"], rows
        )
    )


if __name__ == "__main__":
    main()

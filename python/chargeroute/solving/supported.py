"""The features that each part of solving heeds. List one only with a test that shows it."""

from __future__ import annotations

from ..problem import Problem
from ..problem.features import ANY_POSITIONS, ENERGY, PLAIN, WIDER, require_supported

#: The test for whether a plan exists, with the reasons for none.
FEASIBILITY = WIDER | {"passes", "terrain"}
#: Where it is not supported, a plan has no bound.
BOUND = (WIDER | {"terrain"}) - {"kinds"}
SITING = FEASIBILITY
#: The paper's proofs cover none of the rules that are features.
PAPER = ANY_POSITIONS

#: By the module of `methods` that runs. `keep_order` stands in for those that list it.
BY_METHOD = {
    "exact": (PLAIN | ENERGY) - {"robots"},
    "search": WIDER | {"passes", "terrain"},
    "heuristic": PAPER,
    "approx": PAPER,
    "algorithm2": PAPER,
    "algorithm3": PAPER,
    "keep_order": WIDER | {"passes", "terrain"},
}
#: The other methods know only time, recharges and makespan.
WITH_EVERY_OBJECTIVE = ("search", "keep_order")


def require_for_solving(problem: Problem, supported: frozenset[str], subject: str) -> None:
    require_supported(problem, supported, subject, {"the method 'search'": BY_METHOD["search"]})

"""LKH on a plain tour: from coordinates, since no matrix of the largest would fit, and timed."""

from __future__ import annotations

# elkai's public classes pass no parameters on to LKH.
from elkai._elkai import solve_problem

from .model import Model

WEIGHT_TYPES = {"nearest": "EUC_2D", "up": "CEIL_2D"}
#: With its default candidates and ascent, LKH would spend a short limit before its first tour.
PARAMETERS = """\
PROBLEM_FILE = :stdin:
CANDIDATE_SET_TYPE = DELAUNAY
INITIAL_PERIOD = 100
RUNS = 1
MAX_TRIALS = 1000000000
"""


def solve(model: Model, seconds: float) -> list[int]:
    count = len(model.points)
    lines = ["TYPE : TSP", f"DIMENSION : {count}"]
    lines += [f"EDGE_WEIGHT_TYPE : {WEIGHT_TYPES[model.rounding]}", "NODE_COORD_SECTION"]
    lines += (f"{node} {x} {y}" for node, (x, y) in enumerate(model.points, 1))
    parameters = f"{PARAMETERS}TOTAL_TIME_LIMIT = {seconds}\n"
    tour = [node - 1 for node in solve_problem(parameters, "\n".join([*lines, ""]))]
    if sorted(tour) != list(range(count)):
        raise TimeoutError("the limit came before LKH's first tour")
    first = tour.index(model.start)
    return tour[first:] + tour[: first + 1]

"""The paper's Algorithm 3, with every improvement."""

from __future__ import annotations

from ..paper.improvements import IMPROVED
from ..problem import Problem
from . import Outcome, Settings, algorithm3


def run(problem: Problem, settings: Settings) -> Outcome:
    return algorithm3.run(problem, settings, "heuristic", IMPROVED)

"""The paper's Algorithm 3, with every improvement."""

from __future__ import annotations

from ...problem import Problem
from ..paper.improvements import IMPROVED
from . import algorithm3
from .settings import Outcome, Settings


def run(problem: Problem, settings: Settings) -> Outcome:
    return algorithm3.run(problem, settings, "heuristic", IMPROVED)

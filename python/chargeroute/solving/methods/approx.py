"""The paper's Algorithm 2, with every improvement."""

from __future__ import annotations

from ... import _core
from ...problem import Problem
from ...problem.features import unsupported
from ..paper.improvements import IMPROVED
from ..paper.walk import walk_through
from ..supported import PAPER
from . import algorithm2
from .settings import Outcome, Settings, Walks


def run(problem: Problem, settings: Settings) -> Outcome:
    return algorithm2.run(problem, settings, "approx", IMPROVED)


def guaranteed_walks(problem: Problem, threads: int | None = None) -> Walks | None:
    """Algorithm 2 on Algorithm 1's cover, or None where the paper does not apply."""
    if unsupported(problem, PAPER):
        return None
    island = _core.Island.serving(problem.instance, threads)
    walk = None if island is None else walk_through(island, island.cover_by_classes())
    return None if walk is None else [walk]

"""The ways to solve. Each is a module here, with `run(problem, settings) -> Outcome`."""

from __future__ import annotations

import importlib
from collections.abc import Callable

from ...problem import Problem
from .settings import Outcome, Settings

PAPER_METHODS = ("heuristic", "approx", "algorithm2", "algorithm3")
METHODS = ("search", "exact", *PAPER_METHODS)


def method_named(name: str) -> Callable[[Problem, Settings], Outcome]:
    run: Callable[[Problem, Settings], Outcome] = importlib.import_module(f"{__name__}.{name}").run
    return run

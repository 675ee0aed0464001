"""The ways to solve. Each is a module here, with `run(problem, settings) -> Outcome`."""

from __future__ import annotations

import importlib

from ...base.errors import InputError
from ...plan.plan import BASIC_OBJECTIVES
from ...problem import Problem
from ..supported import BY_METHOD, WITH_EVERY_OBJECTIVE, require_for_solving
from .settings import Outcome, Settings

METHODS = tuple(name for name in BY_METHOD if name != "keep_order")


def method_for(problem: Problem, asked: str) -> str:
    if asked not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {asked!r}")
    return "keep_order" if problem.keep_order and "keep_order" in BY_METHOD[asked] else asked


def run(method: str, problem: Problem, settings: Settings) -> Outcome:
    if settings.objective not in BASIC_OBJECTIVES and method not in WITH_EVERY_OBJECTIVE:
        raise InputError(
            f"the method {method!r} cannot take the objective {settings.objective!r} for this "
            "problem: use the method 'search'"
        )
    require_for_solving(problem, BY_METHOD[method], f"the method {method!r}")
    outcome: Outcome = importlib.import_module(f"{__name__}.{method}").run(problem, settings)
    return outcome

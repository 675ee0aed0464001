"""All that `solve` asks about tasks that cannot be served, for any problem.

`feasibility` answers for the problems that it supports. Of any other, nothing is known beforehand.
"""

from __future__ import annotations

import math

import numpy as np

from ..base.errors import Infeasible, warn_about
from ..problem import Problem
from ..problem.features import unsupported
from . import feasibility
from .methods.settings import Walks
from .supported import FEASIBILITY


def is_decided(problem: Problem) -> bool:
    """Whether `unreachable` finds all that must be left out. If not, the search may skip more."""
    return problem.is_plain and not unsupported(problem, FEASIBILITY)


def require_feasible(problem: Problem, deadline: float | None) -> None:
    """Raise `Infeasible` if it can be proven that there is no plan."""
    if is_decided(problem):
        feasibility.require_feasible(problem, deadline)


def unreachable(problem: Problem) -> dict[str, str]:
    """The tasks that are known to be in the way of any plan, each with its reason."""
    return feasibility.unreachable(problem) if is_decided(problem) else {}


def none_found(problem: Problem, *, proven: bool, deadline: float | None) -> Infeasible:
    """The error for a problem that a method left without a plan. `proven` says that it has none."""
    if is_decided(problem):
        return feasibility.none_found(problem, proven=proven, deadline=deadline)
    error = Infeasible(
        "no plan exists."
        if proven
        else "no plan was found, though one may exist.\n"
        "A longer search may find one; --skip-unreachable plans as many tasks as it can."
    )
    error.proven = proven
    return error


def left_out(problem: Problem, walks: Walks, objective: str) -> dict[str, str]:
    """The tasks that a search was free to skip and did, each with its reason."""
    visits = np.bincount(np.concatenate(walks), minlength=len(problem.tasks))
    names = [problem.ids[task] for task in np.flatnonzero(visits[: len(problem.tasks)] == 0)]
    if objective != "value":
        warn_about("tasks left out, as no way to serve them was found", names)
    limits = [name for name in ("shift", "max_recharges") if getattr(problem, name) < math.inf]
    if objective == "value" and limits:
        return dict.fromkeys(names, f"no room within {' and '.join(limits)}")
    return dict.fromkeys(names, "no way was found to serve it with the others")

"""All that `solve` asks about tasks that cannot be served, for any problem.

`feasibility` decides a plain problem. Any other is left to `wider`, which is loaded only then.
With `may_skip`, only a robot can be in the way. A `deadline` is a reading of `time.perf_counter`.
"""

from __future__ import annotations

from ...base.errors import Infeasible, warn_about
from ...problem import Problem
from ...problem.features import unsupported
from .. import feasibility
from ..feasibility_reasons import obstructed_depots
from ..methods.settings import Outcome, Settings, Walks
from ..supported import FEASIBILITY


def require_feasible(
    problem: Problem, deadline: float | None = None, *, may_skip: bool = False
) -> None:
    """Raise `Infeasible` if it can be proven that there is no plan."""
    if unsupported(problem, FEASIBILITY):
        return
    warn_about("depots that cannot be reached", obstructed_depots(problem).values())
    if problem.is_plain and not may_skip:
        return feasibility.require_feasible(problem, deadline)
    from . import wider

    return wider.require_feasible(problem, deadline, may_skip=may_skip)


def unreachable(problem: Problem) -> dict[str, str]:
    """The tasks to leave out before planning, each with its reason."""
    if problem.is_plain:
        return feasibility.unreachable(problem)
    from . import wider

    return wider.unreachable(problem)


def left_out(problem: Problem, walks: Walks, objective: str) -> dict[str, str]:
    """The tasks that a search was free to skip and did, each with its reason."""
    from . import wider

    return wider.left_out(problem, walks, objective)


def last_try(problem: Problem, settings: Settings, deadline: float | None) -> Outcome:
    """A search that may skip tasks comes at a tight problem another way, and may serve them all."""
    if problem.is_plain or problem.keep_order:
        return Outcome(None)
    from . import wider

    return wider.last_try(problem, settings, deadline)


def none_found(
    problem: Problem, *, proven: bool, deadline: float | None, may_skip: bool = False
) -> Infeasible:
    """The error for a problem that a method left without a plan. `proven` says that it has none."""
    if problem.is_plain and not may_skip:
        return feasibility.none_found(problem, proven=proven, deadline=deadline)
    from . import wider

    return wider.none_found(problem, proven=proven, deadline=deadline, may_skip=may_skip)

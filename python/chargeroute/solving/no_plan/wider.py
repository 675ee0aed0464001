"""The answers of this package for a problem of the wider model.

`hindrances` finds what rules out a task or a robot by itself, and `remedies` what would let the
tasks be served together.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ...base.errors import Infeasible, counted, first_few, warn_about
from ...problem import Problem
from ...problem.job import wholes_of
from .. import feasibility
from ..amounts import rounded_up
from ..feasibility_reasons import MOST_SHOWN, few
from ..methods.settings import Outcome, Settings, Walks
from ..trials import Trials
from . import wording
from .hindrances import Hindrances, Rule
from .remedies import MOST_SEARCHES, Remedies
from .ways import MOST_IN_A_TABLE

_HEADLINES = {True: "no plan exists.", False: "no plan was found, though one may exist."}


def require_feasible(problem: Problem, deadline: float | None, *, may_skip: bool) -> None:
    if _is_ruled_out(problem, Hindrances(problem), may_skip):
        raise none_found(problem, proven=True, deadline=deadline, may_skip=may_skip)
    if _is_of_one_battery(problem) and not may_skip:
        feasibility.require_feasible(problem, deadline)


def _is_ruled_out(problem: Problem, hindrances: Hindrances, may_skip: bool) -> bool:
    if not may_skip and (wording.lack_of_load(problem) or (hindrances.rules <= Rule.LOAD).any()):
        return True
    if not _are_any(hindrances, may_skip):
        return False
    return (close := hindrances.closely()).are_proven and _are_any(close, may_skip)


def _are_any(found: Hindrances, may_skip: bool) -> bool:
    return bool(found.stranded or found.overdue or (not may_skip and found.tasks))


def _is_of_one_battery(problem: Problem) -> bool:
    return len(problem.kinds) == 1 and not (problem.passes or problem.any_robots)


def unreachable(problem: Problem) -> dict[str, str]:
    """Only under `keep_order`: the search leaves out by itself what it must."""
    if not problem.keep_order or not (hindrances := Hindrances(problem)).tasks:
        return {}
    # A way through other tasks is kept, if there may be one.
    is_small = len(problem.ground) <= MOST_IN_A_TABLE and not problem.passes
    return wording.reasons(hindrances, (hindrances.closely() if is_small else hindrances).tasks)


def left_out(problem: Problem, walks: Walks, objective: str) -> dict[str, str]:
    tasks = np.setdiff1d(np.arange(len(problem.tasks)), np.concatenate(walks)).tolist()
    if not tasks:
        return {}
    alone = wording.reasons(Hindrances(problem), tasks)
    wholes = wholes_of(problem)
    spoiled = {wholes[problem.place_of[name]]: name for name in alone if objective == "value"}
    limits = [name for name in ("shift", "max_recharges") if getattr(problem, name) < math.inf]

    def reason(task: int) -> str:
        if wholes[task] in spoiled:
            return f"earns nothing without {spoiled[wholes[task]]}"
        if objective == "value" and not problem.value[task]:
            return "has no value"
        within = limits + ["its window"] * bool(problem.latest[task] < math.inf)
        if within:
            return f"no room within {' and '.join(within)}"
        return "no way was found to serve it with the others"

    reasons = {problem.ids[task]: alone.get(problem.ids[task]) or reason(task) for task in tasks}
    if objective != "value":
        warn_about("tasks left out as unreachable", reasons)
    return reasons


def last_try(problem: Problem, settings: Settings, deadline: float | None) -> Outcome:
    if Hindrances(problem).tasks:
        return Outcome(None)
    seconds = feasibility.seconds_left(deadline)
    trials = Trials(seconds and seconds / MOST_SEARCHES, settings.seed)
    outcome = trials.run(problem, None, Settings(objective=settings.objective, may_skip=True))
    served = np.unique(np.concatenate(outcome.walks or [[]])) < len(problem.tasks)
    return outcome if served.sum() == len(problem.tasks) else Outcome(None)


def none_found(
    problem: Problem, *, proven: bool, deadline: float | None, may_skip: bool = False
) -> Infeasible:
    # Direct legs give the figures, as those are what a plan would have.
    direct, error = Hindrances(problem), Infeasible()
    close = direct.closely()
    is_certain = close.are_proven and _are_any(close, may_skip)
    found, proven = close if is_certain else direct, proven or is_certain
    if robots := sorted(found.stranded + found.overdue):
        plights = [f"{_name(problem, n)} {wording.plight(direct.reach(n))}." for n in robots]
        lines = few(plights, "robot")
    elif found.tasks and not may_skip:
        lines = _alone(direct, found.tasks, error, deadline, is_certain)
    else:
        lines = [] if may_skip else _together(problem, error, deadline)
    if not proven:
        lines.append("A longer search may find a plan.")
    if error.tasks:
        lines.append("--skip-unreachable plans the rest.")
    error.args, error.proven = ("\n".join([_HEADLINES[proven], *lines]),), proven
    return error


def _name(problem: Problem, robot: int) -> str:
    return f"Robot {robot + 1}" if len(problem.fleet) > 1 else "The robot"


def _alone(
    hindrances: Hindrances,
    tasks: list[int],
    error: Infeasible,
    deadline: float | None,
    proven: bool,
) -> list[str]:
    """The lines for tasks that no robot can serve. `error` gets its attributes."""
    problem, rules = hindrances.problem, hindrances.rules
    error.tasks = tuple(problem.ids[task] for task in tasks)
    if (rules == Rule.BATTERY).any():
        error.least_battery = _least_battery(hindrances, deadline)
    shown = hindrances.worst_first(tasks)[:MOST_SHOWN]
    verdict = "cannot be served" if proven else "cannot be served on a trip of their own"
    lines = _listed(problem, f"{{}} {verdict}:", wording.reasons(hindrances, shown), tasks)
    if more := len(hindrances.tasks) - len(tasks):
        lines.append(f"{more:,} more cannot be served on a trip of their own.")
    lines += wording.advice(hindrances, error.least_battery)
    if rules[tasks].min() == Rule.SHIFT:
        lines += Remedies(problem, feasibility.seconds_left(deadline)).sentences()
    return lines


def _least_battery(hindrances: Hindrances, deadline: float | None) -> float | None:
    problem = hindrances.problem
    if (factor := hindrances.battery_factor()) is None:
        return None
    least = factor * wording.largest_battery(problem)
    if _is_of_one_battery(problem):  # Only this knows that a robot must keep to linked depots.
        linked = feasibility.least_battery(problem, feasibility.seconds_left(deadline)) or 0.0
        least = linked if least <= linked * (1 + 1e-6) else least
    return rounded_up(least)


def _together(problem: Problem, error: Infeasible, deadline: float | None) -> list[str]:
    """The lines for tasks that can each be served, but not all."""
    remedies = Remedies(problem, feasibility.seconds_left(deadline))
    tasks, late = remedies.left_out, remedies.lateness()
    error.tasks = tuple(problem.ids[task] for task in tasks)
    lines = list(filter(None, [wording.lack_of_load(problem)]))
    if tasks:
        share = f"{len(tasks):,} of {counted(len(problem.tasks), 'task')}"
        lines.append(f"The fullest plan found leaves out {share}: {first_few(error.tasks, 10)}.")
    elif problem.keep_order and not lines:
        lines.append("Each task can be served, but no way was found to keep the given order.")
    if late:
        worst = sorted(late, key=late.__getitem__, reverse=True)
        phrases = {
            problem.ids[task]: f"would be {problem.show(late[task])} late: its window closes at "
            + problem.show_clock(problem.latest[task])
            for task in worst[:MOST_SHOWN]
        }
        lines += _listed(problem, "A plan for all misses the windows of {}:", phrases, worst)
    return [*lines, *remedies.sentences()]


def _listed(
    problem: Problem, heading: str, shown: Mapping[str, str], tasks: list[int]
) -> list[str]:
    """`heading` has a gap for how many `tasks` there are."""
    lines = [heading.format(f"{len(tasks):,} of {counted(len(problem.tasks), 'task')}")]
    lines += (f"  {name} {phrase}" for name, phrase in shown.items())
    if rest := [problem.ids[task] for task in tasks if problem.ids[task] not in shown]:
        lines.append(f"  and also {first_few(rest, 10)}")
    return lines

"""The method `exact`: branch, cut and price. docs/proofs.md has the formulation."""

from __future__ import annotations

import sys
import time
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING

from .... import _core
from ....base.errors import InputError, import_optional
from ....problem import Problem
from ...relaxed import relaxed
from .. import search
from ..settings import Outcome, Settings
from .clock import Clock, Stopped
from .orders import best_walks

if TYPE_CHECKING:
    from .proof import Proof

MOST_PLACES = 500
SOLVER_MODULES = ("highspy", "scipy")
#: The most of a time limit that goes on finding the first plan.
SEARCH_SHARE = 0.25
QUICK_BOUND_SECONDS = 0.01
#: Generous figures for what no clock can cut short: the imports, and one step of the proof.
IMPORT_SECONDS, STEP_SECONDS_PER_ARC = 0.4, 1e-6


def run(problem: Problem, settings: Settings) -> Outcome:
    began = time.perf_counter()
    _require_in_reach(problem, settings.objective)
    if not problem.tasks:
        return Outcome(best_walks(problem, [], settings.objective), proven=True)
    for module in SOLVER_MODULES:
        if find_spec(module) is None:
            import_optional(module, "exact", "the method 'exact'")
    limit, step = settings.time_limit, STEP_SECONDS_PER_ARC * len(problem.ids) ** 2
    if limit is not None and limit < 2 * step + IMPORT_SECONDS * ("highspy" not in sys.modules):
        return search.run(problem, settings)
    from .proof import Proof

    def seconds_left() -> float | None:
        return None if limit is None else max(limit - step - (time.perf_counter() - began), 0.0)

    proof = Proof(problem, settings.objective)
    first, is_stopped = _search(problem, settings, seconds_left())
    if first.walks is not None:
        proof.offer(first.walks)
    interrupted = first.interrupted
    if not (interrupted or is_stopped):
        try:
            _prove(proof, settings, seconds_left())
        except Stopped:
            pass
        except KeyboardInterrupt:
            interrupted = True
    walks = proof.best[1] if proof.best else None
    return Outcome(walks, interrupted, proof.bounds()[0], proof.is_complete)


def _require_in_reach(problem: Problem, objective: str) -> None:
    if objective == "makespan":
        refused = "the objective 'makespan': it takes 'time' and 'recharges'"
    elif (places := len(problem.tasks) + len(problem.depots)) > MOST_PLACES:
        refused = f"{places:,} tasks and depots: it takes up to {MOST_PLACES}"
    else:
        return
    raise InputError(f"the method 'exact' cannot take {refused}. The method 'search' can")


def _search(problem: Problem, settings: Settings, seconds: float | None) -> tuple[Outcome, bool]:
    """The search's plan, and whether the caller asked to stop there."""
    listener, is_stopped = settings.on_progress, False

    def report(cost: float, makespan: float, recharges: int, /, *_: float | None) -> bool:
        nonlocal is_stopped
        is_stopped = is_stopped or bool(listener and listener(cost, makespan, recharges))
        return is_stopped

    enough = 40 * (len(problem.tasks) + 5) ** 2
    steps = enough if settings.iterations is None else settings.iterations
    share = None if seconds is None else SEARCH_SHARE * seconds
    settings = replace(
        settings, iterations=steps, time_limit=share, on_progress=listener and report
    )
    return search.run(problem, settings), is_stopped


def _prove(proof: Proof, settings: Settings, seconds: float | None) -> None:
    def report() -> bool:
        if settings.on_progress is None or proof.best is None:
            return False
        plan = proof.best[0]
        return settings.on_progress(plan.cost, plan.makespan, plan.recharges, *proof.bounds())

    clock = Clock(seconds, report)
    allowed = QUICK_BOUND_SECONDS if seconds is None else min(QUICK_BOUND_SECONDS, seconds / 2)
    instance = relaxed(proof.problem, "recharges", ample=0)
    if quick := instance and _core.lower_bound(instance, "time", seconds=allowed, by_clock=False):
        proof.start_from(cost=quick[0], recharges=quick[2])
    clock.left()
    proof.complete(clock)
    report()

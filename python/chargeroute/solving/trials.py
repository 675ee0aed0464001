"""Short searches, to learn what a changed problem allows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..plan import Plan
from ..problem import Problem
from . import methods
from .initial import initial_walks
from .methods.settings import Outcome, Settings

ITERATIONS = 2_000
_OF_THE_GROUND = ("ground", "movements", "place_of", "far_end")


def variant(problem: Problem, **attributes: Any) -> Problem:
    """A copy with other rules, which shares the costly knowledge of the ground."""
    return problem._with(**attributes, **{name: getattr(problem, name) for name in _OF_THE_GROUND})


@dataclass(frozen=True)
class Trials:
    #: The most for each search. Without a limit, the answers repeat.
    seconds: float | None = None
    seed: int = 0
    threads: int | None = 1

    def plan(
        self,
        problem: Problem,
        objective: str = "time",
        initial: Plan | None = None,
        *,
        may_skip: bool = False,
    ) -> Plan | None:
        outcome = self.run(problem, initial, Settings(objective=objective, may_skip=may_skip))
        if outcome.walks is None:
            return None
        return Plan.from_places(problem, outcome.walks, outcome.decisions, objective=objective)

    def has_plan(self, problem: Problem, initial: Plan | None = None) -> bool:
        settings = Settings(on_progress=lambda *_: True)
        return self.run(problem, initial, settings).walks is not None

    def run(self, problem: Problem, initial: Plan | None, settings: Settings) -> Outcome:
        settings = replace(
            settings,
            time_limit=self.seconds,
            iterations=ITERATIONS,
            seed=self.seed,
            threads=self.threads,
            initial=None if initial is None else initial_walks(initial, problem, problem),
        )
        outcome = methods.run(methods.method_for(problem, "search"), problem, settings)
        if outcome.interrupted:
            raise KeyboardInterrupt
        return outcome

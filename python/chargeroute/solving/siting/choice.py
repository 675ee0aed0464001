"""Depots for a problem of the wider model, each choice of which is tried by a short search."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ... import _core
from ...base.arrays import Floats, Places
from ...base.errors import Infeasible
from ...plan import Plan
from ...problem import Problem
from .. import no_plan
from ..no_plan.hindrances import Hindrances
from ..trials import Trials
from .cover import cover

#: Where the battery's needs alone leave no plan, this many more candidates are tried first.
SOME_MORE = 60
#: The tasks of all the searches that look for fewer depots, and the bounds on their number.
TASKS_SEARCHED, LEAST_TRIALS, MOST_TRIALS = 20_000, 4, 60
#: This many tasks stand for all, in guessing where a depot helps most.
SAMPLE = 1_000
GUESSES = 3


def spread_out(travel: _core.Travel, places: Places, count: int) -> Places:
    """Up to `count` of them, each as far as can be from those before it."""
    if len(places) <= count:
        return places
    chosen, gaps = [0], np.full(len(places), np.inf)
    while len(chosen) < count:
        gaps = np.minimum(gaps, travel.legs(np.full_like(places, places[chosen[-1]]), places))
        gaps[chosen[-1]] = -1
        chosen.append(int(gaps.argmax()))
    return places.take(sorted(chosen))


class Choice:
    """`survey` has every candidate as a depot. Those that are `required` are always built."""

    def __init__(
        self,
        survey: Problem,
        candidates: Sequence[str],
        required: Sequence[str],
        objective: str,
        trials: Trials,
    ) -> None:
        self._survey, self._objective, self._trials = survey, objective, trials
        self._candidates = [name for name in candidates if name not in required]
        self._places = np.array([survey.place_of[name] for name in self._candidates], np.int64)
        self._standing = set(survey.depots).difference(self._candidates)
        self._plan: Plan | None = None
        #: The candidates to build, beside the required.
        self.chosen: set[str] = set()

    def find_fewest(self) -> bool:
        """Returns whether no fewer do. Raises `Infeasible` if none are found."""
        trials = self._trials
        least, is_proven = cover(
            self._survey, set(self._candidates), trials.seed, trials.threads
        ) or (set(), False)
        some = spread_out(self._travel, self._places, SOME_MORE)
        stages = [least, least.union(self._survey.ids[at] for at in some), set(self._candidates)]
        if not any(self._accept(names) for names, _ in itertools.groupby(stages)):
            raise self._refusal()
        assert self._plan is not None
        if self.chosen != least:
            self.chosen &= self._used(self._plan)
        if not (is_proven and len(self.chosen) == len(least)):
            self._shrink()
        return len(self.chosen) <= max(len(least) * is_proven, not self._standing)

    def spend(self, budget: int) -> None:
        """Add depots while they help, up to `budget` in all, and then look for better places."""
        self._plan = self._planned(self.chosen, self._objective) or self._plan
        while len(self.chosen) < budget and any(map(self._improve, self._with_one(self.chosen))):
            pass
        for name in sorted(self.chosen):
            self._improve(next(self._with_one(self.chosen - {name}), self.chosen))

    def _shrink(self) -> None:
        tries = np.clip(TASKS_SEARCHED // len(self._survey.tasks), LEAST_TRIALS, MOST_TRIALS)
        tried: list[set[str]] = []
        while fewer := [names for names in self._with_fewer() if names not in tried][:1]:
            if len(tried) == tries:
                break
            tried += fewer
            self._accept(fewer[0])

    def _with_fewer(self) -> Iterator[set[str]]:
        """Less one depot, the least visited first; then with one between two that are near."""
        assert self._plan is not None
        visits = [name for route in self._plan.routes for name in route.walk if name in self.chosen]
        names = sorted(sorted(self.chosen), key=visits.count)
        yield from (self.chosen - {name} for name in names)
        if len(names) > 1:
            ways = self._times([self._survey.place_of[name] for name in names])
            among = ways[:, [self._candidates.index(name) for name in names]]
            np.fill_diagonal(among, np.inf)
            for one, other in enumerate(among.argmin(axis=1)):
                between = self._candidates[np.maximum(ways[one], ways[other]).argmin()]
                yield self.chosen - {names[one], names[other]} | {between}

    def _with_one(self, names: set[str]) -> Iterator[set[str]]:
        """With each of a few candidates that would bring the tasks nearest to a depot."""
        built = np.array([self._survey.place_of[name] for name in self._standing | names], np.int64)
        nearest = self._times(self._sample, built).min(axis=1, initial=np.inf)
        nearest = nearest.clip(max=self._to_sample[np.isfinite(self._to_sample)].max(initial=0))
        for _ in range(GUESSES):
            gains = (nearest[:, None] - self._to_sample).clip(min=0).sum(axis=0)
            if not gains.any():
                return
            nearest = np.minimum(nearest, self._to_sample[:, gains.argmax()])
            yield names | {self._candidates[gains.argmax()]}

    def _accept(self, names: set[str]) -> bool:
        if (plan := self._planned(names, "recharges")) is not None:
            self._plan, self.chosen = plan, set(names)
        return plan is not None

    def _improve(self, names: set[str]) -> bool:
        plan = None if names == self.chosen else self._planned(names, self._objective)
        if plan is None or self._plan is None or not names - self.chosen <= self._used(plan):
            return False
        if is_better := self._rank(plan) < self._rank(self._plan):
            self._plan, self.chosen = plan, names
        return is_better

    def _rank(self, plan: Plan) -> tuple[float, float]:
        first = plan._with(objective=self._objective).value
        return -first if self._objective == "value" else first, plan.cost

    def _planned(self, names: set[str], objective: str) -> Plan | None:
        survey, built = self._survey, self._standing | names
        if not built:
            return None
        problem = survey.replace(depots=[name for name in survey.depots if name in built])
        if self._objective == "value" and objective != "value":
            # The limits then choose among the tasks, and the depots need only reach them all.
            problem = problem.replace(
                tasks=problem.tasks, shift=np.inf, max_recharges=np.inf, latest=np.inf
            )
        if objective != "value" and ((found := Hindrances(problem)).stranded or found.tasks):
            return None
        return self._trials.plan(problem, objective, self._plan)

    @staticmethod
    def _used(plan: Plan) -> set[str]:
        return set(plan.problem.depots).intersection(n for one in plan.routes for n in one.walk)

    def _refusal(self) -> Infeasible:
        try:
            no_plan.require_feasible(self._survey)
            error = no_plan.none_found(self._survey, proven=False, deadline=None)
        except Infeasible as proven:
            error = proven
        lines = [line for line in str(error).splitlines() if not line.startswith(("`", "--"))]
        error.args = ("even with a depot on every candidate, " + "\n".join(lines),)
        return error

    @property
    def _travel(self) -> _core.Travel:
        return self._survey.movements[0].travel

    @cached_property
    def _sample(self) -> Places:
        places = np.union1d(np.arange(len(self._survey.tasks)), self._survey.far_end)
        return places[:: -(-len(places) // SAMPLE)]

    @cached_property
    def _to_sample(self) -> Floats:
        return self._times(self._sample)

    def _times(self, places: Sequence[int] | Places, depots: Places | None = None) -> Floats:
        """From each of `depots`, by default the candidates, with a row for each of `places`."""
        origins, destinations = np.meshgrid(self._places if depots is None else depots, places)
        return self._travel.legs(origins.ravel(), destinations.ravel()).reshape(origins.shape)

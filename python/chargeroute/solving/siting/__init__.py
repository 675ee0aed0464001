"""Where to build depots."""

from __future__ import annotations

import dataclasses
import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ... import _core
from ...base import limits
from ...base.errors import Infeasible, InputError, counted, first_few, printable
from ...base.files import PathLike, write_whole
from ...base.threads import limited_to, parse_threads
from ...base.units import parse_whole
from ...plan.plan import BASIC_OBJECTIVES, require_objective
from ...problem import Problem
from ...problem.features import require_supported
from ..supported import SITING

MOST_LISTED = 20
#: Where each choice is tried by a search, this many of the tasks' spots are candidates.
MOST_SPOTS, MOST_SPOTS_ON_TERRAIN = 1_000, 200
#: The places of the ground to build on, the fewest that do, and whether that is proven.
Chosen = tuple[set[int], int, bool]


class _Ask(NamedTuple):
    #: The candidates that robots start or end on, and how many more may be built.
    required: Sequence[str]
    budget: int | None
    objective: str
    seed: int
    threads: int | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Siting:
    """What `site` returns."""

    #: The problem with its existing depots and the new ones, ready for `solve`.
    problem: Problem
    #: The ids of the new depots.
    new: tuple[str, ...]
    #: For each new depot that stands on a task's spot, that task.
    at: Mapping[str, str]
    #: The fewest new depots found that make the mission possible.
    fewest: int
    #: Whether no fewer candidates can.
    proven: bool

    def save(self, path: PathLike) -> None:
        """Write every depot, existing and new, as a .csv file for `depots=` or `--depots`."""
        from .file import depots_as_csv, require_csv

        require_csv(path)
        write_whole(path, depots_as_csv(self.problem))

    def __str__(self) -> str:
        tasks, depots = self.problem.tasks, self.problem.depots
        existing = len(depots) - len(self.new)
        beside = f", beside {existing:,} existing" if existing else ""
        lines = [f"{counted(len(self.new), 'new depot')} for {counted(len(tasks), 'task')}{beside}"]
        if self.fewest == 0:
            lines.append("The mission is possible with the existing depots.")
        else:
            proof = "and no fewer do" if self.proven else "the fewest found"
            verb = "makes" if self.fewest == 1 else "make"
            lines.append(f"{self.fewest:,} {verb} the mission possible, {proof}.")
        if extra := len(self.new) - self.fewest:
            lines.append(f"{extra:,} more {'shortens' if extra == 1 else 'shorten'} it.")
        lines += (f"  {depot}{self._whereabouts(depot)}" for depot in self.new[:MOST_LISTED])
        if len(self.new) > MOST_LISTED:
            lines.append(f"  and {len(self.new) - MOST_LISTED:,} more")
        return "\n".join(map(printable, lines))

    def _whereabouts(self, depot: str) -> str:
        words = f" at task {self.at[depot]}" if depot in self.at else ""
        if (positions := self.problem.positions) is not None:
            position = positions[self.problem.place_of[depot]]
            words += f" ({', '.join(f'{round(value, 6):.12g}' for value in position)})"
        return words

    def __repr__(self) -> str:
        return f"<Siting: {counted(len(self.new), 'new depot')}>"


def site(
    problem: Problem,
    *,
    candidates: Iterable[Any] | Mapping[Any, Any] | None = None,
    budget: int | None = None,
    objective: str = "time",
    seed: int = 0,
    threads: int | None = None,
) -> Siting:
    """As few new depots as can be found with which the problem has a plan.

    `problem` has the existing depots, if any. `candidates` are positions, a dict from new ids to
    positions, or ids: a task offers its spot, and a depot is taken as not yet built. The default
    is every task's spot. Up to `budget` new depots in all are placed; those beyond the fewest go
    where they improve `objective` most. Raises `Infeasible` if the candidates or the budget fall
    short.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"site takes a Problem, not {type(problem).__name__}")
    if not problem.tasks:
        raise InputError("there are no tasks to place depots for")
    require_objective(objective)
    require_supported(problem, SITING, "site")
    budget = None if budget is None else parse_whole(budget, "budget", 0)
    problem, offered = _with_candidates(problem, candidates)
    named = {problem.ids[at] for robot in problem.fleet for at in robot[:2] if isinstance(at, int)}
    required = [name for name in offered if name in named]

    seed, threads = parse_whole(seed, "seed", 0), parse_threads(threads)
    # With climbs, a depot on a task's spot is not where the task is, but on the ground below it.
    is_basic = problem.is_plain and not problem.kinds[0].climb_rate
    choose = _by_the_core if is_basic and objective in BASIC_OBJECTIVES else _by_trials
    spare = None if budget is None or budget < len(required) else budget - len(required)
    ask = _Ask(required, spare, objective, seed, threads)
    with limited_to(threads):
        places, fewest, proven = choose(problem, offered, ask)
    fewest += len(required)
    if budget is not None and budget < fewest:
        how_known = "it takes" if proven else "the fewest found is"
        goal = "put every task in reach and link the depots" if is_basic else "allow a plan"
        error = Infeasible(
            f"a budget of {counted(budget, 'new depot')} is too small to {goal}: "
            f"{how_known} {fewest:,}"
        )
        error.proven = proven
        raise error

    depots = range(len(problem.tasks), len(problem.tasks) + len(problem.depots))
    chosen = {problem.ids[place] for place in places if place in depots}.union(required)
    unbuilt = set(offered) - chosen
    kept = [name for name in problem.depots if name not in unbuilt]
    problem, at = _built_at(problem, sorted(place for place in places if place not in depots), kept)
    new = tuple(name for name in problem.depots if name in chosen or name in at)
    return Siting(problem=problem, new=new, at=at, fewest=fewest, proven=proven)


def _by_the_core(problem: Problem, offered: Sequence[str], ask: _Ask) -> Chosen:
    # The core takes no problem without a depot, so one candidate stands in as an unbuilt one.
    survey, stand_in = problem, dict[str, str]()
    if not problem.depots:
        survey, stand_in = _built_at(problem, [problem.place_of[offered[0]]], ())
    places, fewest, proven, missed = _core.choose_sites(
        survey.instance,
        [survey.place_of[name] for name in (*stand_in, *offered[len(stand_in) :])],
        budget=ask.budget,
        objective=ask.objective,
        keep_order=problem.keep_order,
        seed=ask.seed,
        threads=ask.threads,
    )
    if missed:
        raise _out_of_reach(survey, missed)
    names = (survey.ids[place] for place in places)
    return {problem.place_of[stand_in.get(name, name)] for name in names}, fewest, proven


def _by_trials(problem: Problem, offered: Sequence[str], ask: _Ask) -> Chosen:
    from ..trials import Trials
    from .choice import Choice, spread_out

    place_of = {name: problem.place_of[name] for name in offered if name in problem.depots}
    tasks = np.array([problem.place_of[name] for name in offered if name not in place_of], np.int64)
    every = np.union1d(tasks, problem.far_end[tasks])
    most = MOST_SPOTS if problem.terrain is None else MOST_SPOTS_ON_TERRAIN
    most = min(most, limits.DEPOTS.most - len(problem.depots))
    spots = spread_out(problem.ground.travel, every, most).tolist()
    survey, at = _built_at(problem, spots, problem.depots)
    place_of |= zip(at, spots, strict=True)
    trials, has_all = Trials(None, ask.seed, ask.threads), len(spots) == len(every)
    choice = Choice(survey, list(place_of), ask.required, ask.objective, trials)
    try:
        proven = choice.find_fewest() and (has_all or len(choice.chosen) <= 1)
    except Infeasible as error:
        if not has_all:
            error.proven = False
            error.args = (f"{error}\nOnly {len(spots):,} well-spread spots were candidates.",)
        raise
    fewest = len(choice.chosen)
    if ask.budget is not None and ask.budget >= fewest:
        choice.spend(ask.budget)
    return {place_of[name] for name in choice.chosen}, fewest, proven


def _with_candidates(problem: Problem, candidates: Any) -> tuple[Problem, Sequence[str]]:
    """The problem with any candidate positions as depots, and the ids of all candidates."""
    if candidates is None:
        return problem, problem.tasks
    if isinstance(candidates, str) or not isinstance(candidates, Iterable):
        raise InputError(f"candidates must be a list of positions or ids, not {candidates!r}")
    if not isinstance(candidates, Mapping):
        listed = list(candidates)
        if not listed and not problem.depots:
            raise InputError("there are no depots and no candidates")
        if not any(isinstance(each, tuple | list | np.ndarray) for each in listed):
            names = list(dict.fromkeys(map(str, listed)))
            if unknown := set(names).difference(problem.tasks, problem.depots):
                raise InputError(f"candidates has unknown ids: {first_few(sorted(unknown))}")
            return problem, names
        candidates = dict(zip(_new_ids(problem, len(listed)), listed, strict=True))
    names = list(map(str, candidates))
    if not names:
        return _with_candidates(problem, [])
    return problem.replace(add=candidates, depots=[*problem.depots, *names]), names


def _new_ids(problem: Problem, count: int) -> list[str]:
    names = (f"new-{number}" for number in itertools.count(1))
    return list(itertools.islice((name for name in names if name not in problem.place_of), count))


def _built_at(
    problem: Problem, spots: Sequence[int], kept: Sequence[str]
) -> tuple[Problem, dict[str, str]]:
    """The problem with the depots `kept`, and a new one on each of `spots`; and those ones' tasks.

    A spot is the place of a task, or of a pass's far end.
    """
    owners = (*problem.ids, *problem.passes.ids)
    at = dict(zip(_new_ids(problem, len(spots)), map(owners.__getitem__, spots), strict=True))
    places = np.array([*range(len(problem.ids)), *spots])
    heights, energies = problem.mission.elevations, problem.energy_matrix
    new_heights = {depot: heights[task] for depot, task in at.items() if task in heights}
    # A matrix has no positions to add, so the spots are repeated places of the ground.
    wider = problem._with(
        base_ground=(problem.ground if problem.passes else problem.base_ground).take(places),
        ids=(*problem.ids, *at),
        energy_matrix=None if energies is None else energies[np.ix_(places, places)],
    )
    mission = dataclasses.replace(problem.mission, elevations={**heights, **new_heights})
    return wider.replace(depots=[*kept, *at], mission=mission), at


def _out_of_reach(problem: Problem, missed: Sequence[int]) -> Infeasible:
    tasks, depots = len(problem.tasks), len(problem.tasks) + len(problem.depots)
    kinds = {
        "task": [problem.ids[place] for place in missed if place < tasks],
        "required depot": [problem.ids[place] for place in missed if tasks <= place < depots],
        "start": [problem.ids[place] for place in missed if place >= depots],
    }
    left_out = (f"{counted(len(v), kind)} ({first_few(v)})" for kind, v in kinds.items() if v)
    error = Infeasible(
        f"even with a depot on every candidate, no set linked by hops reaches everything: the best "
        f"leaves out {' and '.join(left_out)}. Offer more candidates, near these and in the gaps "
        f"between, or a battery larger than {problem.show_energy(problem.battery)}"
    )
    error.proven, error.tasks = True, tuple(kinds["task"])
    return error

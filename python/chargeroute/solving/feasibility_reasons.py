"""What stands in the way of a plan, in words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import _core
from ..base.errors import counted, first_few
from ..grounds.routed import Routed
from ..problem import Problem
from .amounts import apart, battery_unit
from .gauge import Gauge

MOST_SHOWN = 5


class Legs(NamedTuple):
    """The quickest leg to a place from any of some depots, and the quickest back to any."""

    origin: int
    out: float
    destination: int
    back: float


def obstructed_depots(problem: Problem) -> dict[int, str]:
    """The depots that are inside a wall or the like, each with its id and the reason."""
    first, reasons = len(problem.tasks), problem.ground.obstructed()
    depots = sorted(at for at in reasons if first <= at < first + len(problem.depots))
    return {depot: f"{problem.ids[depot]} {reasons[depot]}" for depot in depots}


class Shortfall:
    """The robots that cannot get to their end, or else the tasks that the fullest plan lacks."""

    def __init__(self, problem: Problem, seconds: float | None = None) -> None:
        self.problem = problem
        self.depots = range(len(problem.tasks), len(problem.tasks) + len(problem.depots))
        self.gauge = Gauge(problem)
        self.instance = self.gauge.whole()
        self.range = self.gauge.battery * (1 - problem.reserve)
        self.stranded, self.left_out, self.usable, self.is_doubtful = _core.shortfall(
            self.instance, seconds
        )
        self.islands = _core.depot_islands(self.instance)
        self._island_of = {at: n for n, island in enumerate(self.islands) for at in island}
        self._obstructed = problem.ground.obstructed()

    def __bool__(self) -> bool:
        return bool(self.stranded or self.left_out)

    @property
    def is_out_of_charge(self) -> bool:
        """Whether the only trouble is robots that are under way with too little charge left."""
        robots = (self.problem.fleet[number] for number in self.stranded)
        return (
            bool(self.stranded)
            and not self.is_doubtful
            and all(
                start is not None and charge < 1 and not self._in_reach(start, charge)
                for start, _, charge in robots
            )
        )

    def sentences(self, *, proven: bool) -> list[str]:
        """`proven` says that there is no plan."""
        barred = obstructed_depots(self.problem)
        if self and len(barred) == len(self.depots):
            return [f"No depot can be reached: {first_few(barred.values(), separator='; ')}."]
        if self.is_doubtful:
            return self._doubts(proven)
        if self.stranded:
            return few([self._stranding(robot) for robot in self.stranded], "robot")
        if not self.left_out:
            return []
        if set(self.usable) <= barred.keys() and self._cut_off:
            return [f"No robot can set out: {first_few(barred[at] for at in self.usable)}."]
        ids = self.problem.ids
        worst_first = sorted(self.left_out, key=self._to_usable_energy, reverse=True)
        company = " along with the others" if self._cut_off else ""
        lines = [
            f"{self._share} cannot be served{company}:"
            if proven
            else f"The fullest plan found leaves out {self._share}:"
        ]
        lines += (f"  {ids[task]} {self.reason(task)}" for task in worst_first[:MOST_SHOWN])
        if rest := worst_first[MOST_SHOWN:]:
            lines.append(f"  and also {first_few((ids[task] for task in rest), 10)}")
        gaps = [self._gap(self.usable, self.islands[at]) for at in self._cut_off[:MOST_SHOWN]]
        return lines + few(gaps, "cut-off group", len(self._cut_off))

    @property
    def _share(self) -> str:
        return f"{len(self.left_out):,} of {counted(len(self.problem.tasks), 'task')}"

    def _doubts(self, proven: bool) -> list[str]:
        """What is known where a plan would need ways through other tasks, which may yet exist."""
        if self.stranded:
            robots = first_few(f"robot {number + 1}" for number in self.stranded)
            lack = f"Hops between depots do not take {robots} from start to end."
        else:
            tasks = first_few(self.problem.ids[task] for task in self.left_out)
            lack = f"With one task to a trip, the fullest plan found lacks {self._share}: {tasks}."
        order = " in the given order" if self.problem.keep_order else ""
        verb = "exists" if proven else "was found"
        return [lack, f"No plan {verb} that goes by way of other tasks instead{order}."]

    def reason(self, task: int) -> str:
        """Why `task` is left out, as a phrase to follow its id."""
        ids = self.problem.ids
        if task in self._obstructed:
            return self._obstructed[task]
        usable, nearest = self._to_usable[task], self._to_any[task]
        if self._is_served_from_afar(task):
            return f"is in reach of depot {ids[nearest.origin]}, which is cut off from those in use"
        if math.isinf(usable.out) and self._has_leg_with_a_task(task, inward=True):
            return "has no direct leg to it from a usable depot"
        if math.isinf(usable.out):
            return "has no way to it from a usable depot"
        if math.isinf(usable.back) and self._has_leg_with_a_task(task, inward=False):
            return "has no direct leg from it to a usable depot"
        if math.isinf(usable.back):
            return "has no way from it to a usable depot"
        away = self.problem.show(self._time_out(task))
        where = f"is {away} from the nearest usable depot, {ids[usable.origin]}"
        energy = self._energy(task, usable)
        if self._fits(energy):
            return f"{where}, but only on a one-way trip that has no room for it"
        return f"{where}: a trip to it takes {self._against_range(energy)}"

    def _has_leg_with_a_task(self, task: int, *, inward: bool) -> bool:
        """Whether a way might lead through other tasks where no leg does."""
        if isinstance(self.problem.base_ground, Routed):
            return False
        others = np.delete(np.arange(len(self.problem.tasks)), task)
        ends = (others, np.full_like(others, task))
        return bool(np.isfinite(self.gauge.travel.legs(*ends[:: 1 if inward else -1])).any())

    def nearest_by_id(self) -> dict[str, tuple[str, float]]:
        ids = self.problem.ids
        usable = self._to_usable.items()
        return {ids[task]: (ids[legs.origin], self._time_out(task)) for task, legs in usable}

    def _time_out(self, task: int) -> float:
        legs = self._to_usable[task]
        if self.gauge.is_timed:
            return legs.out
        ends = np.array([legs.origin]), np.array([task])
        return float(self.problem.movements[0].travel.legs(*ends)[0])

    def _legs(self, places: Sequence[int], depots: Sequence[int]) -> dict[int, Legs]:
        found = _core.nearest_depots(self.instance, places, depots) if places else []
        return dict(zip(places, map(Legs._make, found), strict=True))

    @cached_property
    def _to_usable(self) -> dict[int, Legs]:
        return self._legs(self.left_out, self.usable)

    @cached_property
    def _to_any(self) -> dict[int, Legs]:
        is_same = len(self.usable) == len(self.depots)
        return self._to_usable if is_same else self._legs(self.left_out, self.depots)

    def _energy(self, task: int, legs: Legs) -> float:
        return self.gauge.launch + legs.out + float(self.gauge.service[task]) + legs.back

    def _to_usable_energy(self, task: int) -> float:
        return self._energy(task, self._to_usable[task])

    def _fits(self, energy: float) -> bool:
        return energy <= self.gauge.most

    def _against_range(self, energy: float) -> str:
        needed, allowed = self._apart(energy, self.range)
        reserve = " above the reserve" if self.problem.reserve else ""
        return f"{needed}, and the battery has {allowed}{reserve}"

    def _apart(self, more: float, less: float) -> tuple[str, str]:
        problem, scale = self.problem, self.gauge.scale
        return apart(more * scale, less * scale, problem.show_energy, battery_unit(problem))

    def _is_served_from_afar(self, task: int) -> bool:
        legs = self._to_any[task]
        return self._fits(self._energy(task, legs)) and legs.origin != self._to_usable[task].origin

    @cached_property
    def _cut_off(self) -> list[int]:
        """The islands that no robot uses, and that could serve some of the tasks left out."""
        tasks = filter(self._is_served_from_afar, self.left_out)
        islands = {self._island_of[self._to_any[task].origin] for task in tasks}
        return sorted(islands - {self._island_of[depot] for depot in self.usable})

    def _named(self, depots: Sequence[int]) -> str:
        return f"depot{'s' * (len(depots) > 1)} {first_few(self.problem.ids[at] for at in depots)}"

    def _gap(self, here: Sequence[int], there: Sequence[int], *, one_way: bool = False) -> str:
        """That the depots `there` are cut off from those `here`, and by how much."""
        ids, legs = self.problem.ids, self._legs(there, here)
        out = min((each.out, each.origin, depot) for depot, each in legs.items())
        back = min((each.back, depot, each.destination) for depot, each in legs.items())
        time, origin, destination = back if back[0] > out[0] and not one_way else out
        named = self._named(there)
        what = f"D{named[1:]} {'are' if len(there) > 1 else 'is'} cut off from {self._named(here)}"
        if math.isinf(time):
            return f"{what}: there is no direct way {'there' if time == out[0] else 'back'}."
        energy = self.gauge.launch + time
        if self._fits(energy):
            return f"{what}: no one route can take in both and get to its end."
        hop = f"the shortest hop, {ids[origin]} to {ids[destination]}"
        return f"{what}: {hop}, takes {self._against_range(energy)}."

    def _stranding(self, number: int) -> str:
        problem, ids = self.problem, self.problem.ids
        start, end, charge = problem.fleet[number]
        assert start is not None, "a robot that may start anywhere can start on its end"
        who = f"Robot {number + 1}" if len(problem.fleet) > 1 else "The robot"
        if start in self._obstructed:
            return f"{who} cannot set out: its start {self._obstructed[start]}."
        if isinstance(end, int) and end in self._obstructed:
            return f"{who} cannot get to its end: {ids[end]} {self._obstructed[end]}."
        firsts = self._in_reach(start, charge)
        if not firsts:
            return f"{who} {self._adrift(start, charge)}."
        assert isinstance(end, int), "any depot in reach would do for any other end"
        hops = _core.fewest_hops(self.instance, firsts)
        reached = [at for at, count in zip(self.depots, hops, strict=True) if count is not None]
        gap = self._gap(reached, self.islands[self._island_of[end]], one_way=True)
        return f"{who} cannot get to its end, {ids[end]}. {gap}"

    def _in_reach(self, start: int, charge: float) -> list[int]:
        if start in self.depots:
            return [start]
        gauge, depots = self.gauge, np.array(self.depots)
        times = gauge.travel.legs(np.full_like(depots, start), depots)
        gone = gauge.battery * (1 - charge) + gauge.launch
        return [at for at, time in zip(self.depots, times, strict=True) if self._fits(gone + time)]

    def _adrift(self, start: int, charge: float) -> str:
        """The nearest depot of a robot that has none in reach, and what its reserve would do."""
        problem, gauge, legs = self.problem, self.gauge, self._legs([start], self.depots)[start]
        if math.isinf(legs.back):
            return "has no way from its start to any depot"
        energy, in_hand = gauge.launch + legs.back, gauge.battery * charge
        reserve = gauge.battery * problem.reserve
        needed, usable = self._apart(energy, max(in_hand - reserve, 0))
        nearest = f"The nearest, {problem.ids[legs.destination]}, takes {needed}"
        if not reserve:
            return f"has no depot in reach. {nearest}, and it has {usable} and no reserve"
        if energy <= in_hand * (1 + 1e-12):
            left = math.floor(1000 * max(in_hand - energy, 0) / gauge.battery + 1e-9) / 10
            outcome = f"would get it there, with {left:g}% of the battery left"
        else:
            outcome = f"would not get it there: it is {gauge.show(energy - in_hand)} short"
        return (
            f"has no depot in reach above its reserve. {nearest}, and it has {usable} above the "
            f"reserve. The reserve {outcome}"
        )


def few(lines: list[str], noun: str, count: int | None = None) -> list[str]:
    more = (len(lines) if count is None else count) - MOST_SHOWN
    return lines[:MOST_SHOWN] + [f"So it is with {counted(more, 'more ' + noun)}."] * (more > 0)

"""Hindrances in words, and what would remove them."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ...base.errors import first_few
from ...problem import Problem
from ..amounts import apart, as_typed, battery_unit, rounded_up
from .hindrances import Hindrances, Rule
from .reach import SLACK, Reach


def reasons(hindrances: Hindrances, tasks: list[int]) -> dict[str, str]:
    """For each of these tasks that is ruled out, why: a phrase to follow its id."""
    problem, barred = hindrances.problem, hindrances.problem.ground.obstructed()
    return {
        problem.ids[task]: barred.get(task)
        or barred.get(int(problem.far_end[task]))
        or _PHRASES[rule](hindrances.nearest(task), task)
        for task in tasks
        if (rule := Rule(hindrances.rules[task])) != Rule.NONE
    }


def _lacking(reach: Reach, task: int) -> str:
    needs, kinds = reach.problem.needs[task], reach.problem.kinds
    if missing := needs.difference(*(kind.has for kind in kinds)):
        return f"needs {first_few(sorted(missing))}, which no robot has"
    return f"needs {first_few(sorted(needs))}, and no one robot has them all"


def _too_heavy(reach: Reach, task: int) -> str:
    problem = reach.problem
    load, most = apart(
        problem.load[task], reach.most_load, problem.show_load, problem.load_unit or ""
    )
    able = " that may serve it" if problem.needs[task] else ""
    if reach.most_load < reach.kind.capacity:
        return f"takes {load}, and no robot{able} has more than {most} left, or can refill"
    return f"takes {load}, and no robot{able} carries more than {most}"


def _too_far(reach: Reach, task: int) -> str:
    problem, (energies, available) = reach.problem, reach.trips
    if math.isinf(energies[task]):
        return "has no way to it and on to a usable depot"
    needed, has = _energies(problem, energies[task], available[task])
    whose = f"robot {reach.robot + 1}, which comes nearest," if problem.own else "the battery"
    limit = f" within max_recharges of {problem.max_recharges:g}" * (
        problem.max_recharges < math.inf
    )
    reserve = " above the reserve" * bool(reach.kind.reserve)
    return f"is out of reach{limit}: a trip to it takes {needed}, and {whose} has {has}{reserve}"


def _too_late(reach: Reach, task: int) -> str:
    problem, arrival = reach.problem, reach.arrivals[task]
    latest, show = problem.latest[task], problem.show_clock
    return (
        f"cannot be reached before {show(arrival)}, which is {problem.show(arrival - latest)} "
        f"after its window closes at {show(latest)}"
    )


def _past_the_shift(reach: Reach, task: int) -> str:
    return f"does not fit in the shift: {_overtime(reach.problem, reach.returns[task])}"


def _overtime(problem: Problem, end: float) -> str:
    late, show = problem.show(end - problem.shift), problem.show_clock
    return f"the route would end at {show(end)} at the soonest, {late} after {show(problem.shift)}"


_PHRASES = {
    Rule.NEEDS: _lacking,
    Rule.LOAD: _too_heavy,
    Rule.BATTERY: _too_far,
    Rule.WINDOW: _too_late,
    Rule.SHIFT: _past_the_shift,
}


def _energies(problem: Problem, more: float, less: float) -> tuple[str, str]:
    return apart(more, max(less, 0), problem.show_energy, battery_unit(problem))


def plight(reach: Reach) -> str:
    """Why a robot cannot get to its end, or not in time: a phrase to follow its name."""
    problem, (start, *_) = reach.problem, reach.starts
    if not reach.is_stranded:
        return f"cannot get to its end within the shift: {_overtime(problem, reach.home_at)}"
    if reason := problem.ground.obstructed().get(start):
        return f"cannot set out: its start {reason}"
    if reach.first_depots:
        end = problem.ids[reach.ends[0]]
        limit = " within max_recharges" * (problem.max_recharges < math.inf)
        return f"cannot get to its end, {end}: no hops that the battery allows lead there{limit}"
    ways = reach.launch + reach.costs.energy.out(reach.starts, to_depots=True)
    if math.isinf(energy := ways.min()):
        return "has no way from its start to any depot"
    needed, has = _energies(problem, energy, reach.in_hand)
    nearest = f"The nearest, {problem.depots[ways.argmin()]}, takes {needed}, and it has {has}"
    if not (reserve := reach.battery * reach.kind.reserve):
        return f"has no depot in reach. {nearest} and no reserve"
    left = reach.in_hand + reserve - energy
    outcome = (
        f"would get it there, with {math.floor(1000 * left / reach.battery + 1e-9) / 10:g}% left"
    )
    if left < 0:
        outcome = f"would not get it there: it is {problem.show_energy(-left)} short"
    return (
        f"has no depot in reach above its reserve. {nearest} above the reserve. "
        f"The reserve {outcome}"
    )


def advice(hindrances: Hindrances, battery: float | None) -> Iterator[str]:
    """`battery` is the least that would bring all in reach, of the largest robot."""
    problem, rules = hindrances.problem, hindrances.rules
    if (rules == Rule.NEEDS).any():
        yield "Say what a robot has with --robot has=NAME."
    if (rules == Rule.LOAD).any():
        heaviest = as_typed(problem.load[rules == Rule.LOAD].max(), problem.load_unit)
        yield f"A capacity of {heaviest} would carry each."
    if battery is not None:
        figure, largest = as_typed(battery, battery_unit(problem)), largest_battery(problem)
        if len({kind.battery for kind in problem.kinds}) > 1:
            more = rounded_up(round(100 * (battery / largest - 1), 9))
            yield f"Batteries {more:g}% larger, the largest {figure}, would bring all in reach."
        else:
            now = problem.show_energy(largest)
            yield f"A battery of {figure} would bring all in reach; it is {now}."
    if (rules == Rule.BATTERY).any():
        yield "`chargeroute site` finds where to add depots."


def largest_battery(problem: Problem) -> float:
    return max(kind.battery for kind in problem.kinds)


def lack_of_load(problem: Problem) -> str | None:
    """That the robots cannot carry all the loads between them, if that is so."""
    refills = problem.max_recharges if problem.refills.any() else 0
    capacities = np.array([problem.kind(robot).capacity for robot in range(len(problem.fleet))])
    most, total = capacities.sum() * (refills + 1) - sum(problem.load_used), problem.load.sum()
    if problem.any_robots or total <= most + SLACK * capacities.sum() * (refills + 1):
        return None
    needed, has = apart(total, most, problem.show_load, problem.load_unit or "")
    who = "the robots carry" if len(capacities) > 1 else "the robot carries"
    why = f"within max_recharges of {refills:g}" if problem.refills.any() else "as no depot refills"
    return f"The tasks take {needed} in all, and {who} {has}, {why}."

"""Depots that put every task within some robot's battery, whatever else the problem asks."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ... import _core
from ...base.arrays import Places
from ...problem import Problem
from ...problem.job import may_serve, most_robots, work_of
from ..gauge import Gauge


def cover(
    survey: Problem, candidates: Collection[str], seed: int, threads: int | None
) -> tuple[set[str], bool] | None:
    """Of the depots `candidates`, few that do, and whether no fewer link up. None if none do.

    Each task is left to the kind of robot with the longest range that may serve it.
    """
    gauges = [Gauge(survey, number) for number in range(len(survey.kinds))]
    by_range = sorted(
        range(len(gauges)), key=lambda n: gauges[n].most * (gauges[n].kind.speed or 1)
    )
    owners = np.full(len(survey.tasks), -1)
    for number in by_range:
        kind = survey.kinds[number]
        owners[may_serve(survey, kind.has) & (survey.load <= kind.capacity)] = number
    chosen: set[str] = set()
    is_proven = False
    for number in (number for number in by_range if number in owners):
        instance, names = _instance(gauges[number], number, np.flatnonzero(owners == number))
        if instance is None:
            return None
        unbuilt = [at for at, name in names.items() if name in candidates and name not in chosen]
        places, _, is_proven, missed = _core.choose_sites(
            instance,
            unbuilt,
            budget=None,
            objective="time",
            keep_order=False,
            seed=seed,
            threads=threads,
        )
        if missed:
            return None
        chosen.update(map(names.__getitem__, places))
    # The robots of a fleet may work apart, from depots that are not linked.
    is_exact = most_robots(survey) == 1 and not survey.passes and survey.charge_to == 1
    return chosen, is_proven and is_exact and bool(survey.recharges.all())


def _instance(
    gauge: Gauge, number: int, tasks: Places
) -> tuple[_core.Instance | None, dict[int, str]]:
    """It has only the depots that recharge. With it come their ids, by their places in it.

    Each end of a pass is a task with the whole pass's energy. If both have a trip out and back, one
    of the trips through the pass is no longer.
    """
    problem, kind = gauge.problem, gauge.kind
    chargers = (np.flatnonzero(problem.recharges) + len(problem.tasks)).tolist()
    if not chargers:
        return None, {}
    work, far_ends = work_of(problem, number)[:, 2] / gauge.scale, problem.far_end[tasks]
    work[tasks] = work[far_ends] = np.maximum(work[tasks], work[far_ends])
    fleet = [one for one, own in zip(problem.fleet, problem.kind_of, strict=True) if own == number]
    homes = [one.start if one.end == "start" else one.end for one in fleet]
    # An end that does not recharge must be in reach, as a task is.
    bare_ends = [home for home in homes if isinstance(home, int) and home not in chargers]
    needs = np.unique([*tasks, *far_ends, *bare_ends]).tolist()
    starts = sorted({one.start for one in fleet if one.start is not None}.difference(chargers))
    at = {place: len(needs) + new for new, place in enumerate(chargers + starts)}
    robots = [
        (
            None if start is None else at[start],
            "any" if home in bare_ends else at[end] if isinstance(end, int) else end,
            min(charge / problem.charge_to, 1.0),
        )
        for (start, end, charge), home in zip(fleet, homes, strict=True)
    ]
    instance = gauge.instance(
        gauge.travel.among(needs + chargers + starts),
        work[needs],
        len(chargers),
        robots,
        battery=gauge.battery * problem.charge_to,
        reserve=kind.reserve / problem.charge_to,
    )
    return instance, {at[place]: problem.ids[place] for place in chargers}

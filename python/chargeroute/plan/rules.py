"""The rules that a route's figures must keep: battery, load, clock, stops and what tasks need."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.errors import counted, first_few
from .course import passes_in
from .route import Route

#: The share of a battery, a capacity or a time by which rounding may take a plan over it.
ROOM = 1e-9


def route_faults(route: Route) -> Iterator[str]:
    """What follows "the robot" in a sentence for each breach."""
    if len(route.places) == 1:
        return
    ids, walk = route.problem.ids, route.places
    missing = np.flatnonzero(~np.isfinite(route.timeline.legs))
    for leg in missing:
        yield f"goes from {ids[walk[leg]]} to {ids[walk[leg + 1]]}, where there is no direct leg"
    yield from _battery_faults(route)
    if not route.problem.is_plain:
        yield from _task_faults(route)
        yield from _load_faults(route)
        yield from _stop_faults(route)
        if not len(missing):
            yield from _level_faults(route)
            yield from _clock_faults(route)


def _energy_room(route: Route) -> float:
    return min(ROOM * route.kind.battery, 0.5)


def _time_room(route: Route) -> float:
    return ROOM * max(route.duration, 1)


def _battery_faults(route: Route) -> Iterator[str]:
    problem, kind, timeline, walk = route.problem, route.kind, route.timeline, route.places
    show, firsts = problem.show_energy, timeline.ends[:-1]
    # Each trip is summed by itself: a running total would lose the last digits of a long route.
    is_known = np.isfinite(timeline.legs) & ~np.isnan(timeline.drains)
    needed = np.add.reduceat(np.where(is_known, timeline.drains, 0), firsts)
    usable = timeline.battery_after[firsts] - kind.battery * kind.reserve
    over = needed - usable
    sets_out = walk[firsts] != walk[firsts + 1]
    for trip in np.flatnonzero(sets_out & (over > _energy_room(route))):
        yield (
            f"runs {show(over[trip])} over its battery on trip {trip + 1}, from "
            f"{problem.ids[walk[firsts[trip]]]}: it needs {show(needed[trip])} and may use "
            f"{show(max(usable[trip], 0))}"
        )


def _task_faults(route: Route) -> Iterator[str]:
    problem, has = route.problem, route.kind.has
    tasks = route.places[route.places < len(problem.tasks)]
    needs = list(map(problem.needs.__getitem__, tasks.tolist()))
    for unmet in sorted((one for one in set(needs) if not one <= has), key=sorted):
        served = (problem.ids[task] for task, one in zip(tasks, needs, strict=True) if one == unmet)
        yield f"has no {' or '.join(sorted(unmet - has))}, which is needed at {first_few(served)}"
    at, numbers = passes_in(problem, route.places)
    if len(at):
        for stop in at[route.backward[at] & problem.passes.oneway[numbers]]:
            yield f"flies {route.walk[stop]} backwards, though it is one-way"


def _load_faults(route: Route) -> Iterator[str]:
    problem, timeline, show = route.problem, route.timeline, route.problem.show_load
    is_task = route.places < len(problem.tasks)
    short = np.flatnonzero(is_task & (timeline.load_after < -ROOM * route.kind.capacity))
    trips, firsts = np.unique(np.searchsorted(timeline.ends, short), return_index=True)
    for trip, stop in zip(trips, short[firsts], strict=True):
        takes, left = problem.load[route.places[stop]], max(timeline.load_left[stop], 0)
        yield (
            f"runs out of load at {route.walk[stop]} on trip {trip}: the task takes "
            f"{show(takes)}, and {show(left)} of its {show(route.kind.capacity)} is left"
        )


def _stop_faults(route: Route) -> Iterator[str]:
    problem = route.problem
    if route.recharges > problem.max_recharges:
        yield (
            f"makes {counted(route.recharges, 'recharge')}, and max_recharges is "
            f"{problem.max_recharges:g}"
        )
    stops, depots = route.timeline.stops
    charges = ~np.isnan(route.levels[stops])
    can_charge, can_refill = problem.recharges[depots], problem.refills[depots] & problem.has_loads
    may_decline = can_refill & problem.partial
    for wrong, fault in (
        (~can_charge & ~can_refill, "stops at {}, which neither recharges nor refills"),
        (~can_charge & can_refill & charges, "charges at {}, which only refills"),
        (can_charge & ~may_decline & ~charges, "stops at {} without charging"),
    ):
        yield from (fault.format(route.walk[stop]) for stop in stops[wrong])

    is_elsewhere = np.ones(len(route.places), bool)
    is_elsewhere[stops] = False
    for stop in np.flatnonzero(is_elsewhere & ~np.isnan(route.levels)):
        yield f"charges at {route.walk[stop]}, which is no stop between two trips"
    is_elsewhere[0] = not 0 <= route.places[0] - len(problem.tasks) < len(problem.depots)
    is_elsewhere[-1] = False
    is_held = route.not_before > route.timeline.departures + _time_room(route)
    for stop in np.flatnonzero(is_elsewhere & is_held):
        yield f"waits at {route.walk[stop]}, though it can be held only on a depot"


def _level_faults(route: Route) -> Iterator[str]:
    problem, timeline, show = route.problem, route.timeline, route.problem.show_energy
    stops, _ = timeline.stops
    stops = stops[~np.isnan(route.levels[stops])]
    most = np.maximum(problem.charge_to * route.kind.battery, timeline.battery_left[stops])
    reached, room = timeline.battery_after[stops], _energy_room(route)
    is_wrong = (reached > most + room) | ((reached < most - room) & (not problem.partial))
    for stop, level, due in zip(stops[is_wrong], reached[is_wrong], most[is_wrong], strict=True):
        rule = "a recharge stops at" if level > due else "without partial it must reach"
        yield f"charges to {show(level)} at {route.walk[stop]}, but {rule} {show(due)}"


def _clock_faults(route: Route) -> Iterator[str]:
    problem, starts, clock = route.problem, route.timeline.starts, route.problem.show_clock
    stops = np.flatnonzero(route.places < len(problem.tasks))
    latest = problem.latest[route.places[stops]]
    is_late = starts[stops] > latest + _time_room(route)
    for stop, limit in zip(stops[is_late], latest[is_late], strict=True):
        yield (
            f"is {problem.show(starts[stop] - limit)} late at {route.walk[stop]}: it starts at "
            f"{clock(starts[stop])}, and the latest is {clock(limit)}"
        )
    if route.duration > problem.shift + _time_room(route):
        yield (
            f"is done {problem.show(route.duration - problem.shift)} after the shift: at "
            f"{clock(route.duration)}, and the shift ends at {clock(problem.shift)}"
        )

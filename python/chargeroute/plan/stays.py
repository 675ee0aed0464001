"""Where a robot stands still: waits for windows, recharges, refills and the queues for plugs.

These hang on each other, so a route is followed trip by trip, with each trip summed up beforehand.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Generator, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..problem import Problem
from .course import Course, Decisions, running

#: Robots come to a plug together if their arrivals round to the same of so many steps a second.
STEPS = 1e6


class Stays(NamedTuple):
    """Each array has an entry for each stop."""

    free_at: float
    waits: Floats  # For a task's window to open, or on a depot though ready to leave.
    queued: Floats
    charging: Floats
    at_depots: Floats  # The whole stay, with all of these and the refill.
    leaves_with: Floats  # The battery at the start of each trip.


class Request(NamedTuple):
    """A robot asks for a plug. Requests sort in the order in which they are served."""

    step: float
    robot: int
    arrival: float
    stop: int
    depot: int
    lasts: float


def full_recharges(course: Course) -> Stays:
    """The stays of a plain problem, where nothing waits and every stop fills the battery."""
    problem, battery = course.problem, course.kind.battery
    none, charging = np.zeros(len(course.places)), np.zeros(len(course.places))
    leaves_with = np.full(len(course.ends), battery)
    leaves_with[0] *= problem.fleet[course.robot].charge
    stops, at = course.stops
    trips, used = course.trip_of_leg[stops - 1], running(course.drains)
    missing = battery - (leaves_with[trips] - (used[stops] - used[course.ends[trips]]))
    charging[stops] = problem.recharge_time[at] + problem.recharge_rate[at] * missing
    return Stays(0.0, none, none, charging, charging, leaves_with)


def decided(course: Course, decisions: Decisions, queued: Floats | None) -> Stays:
    """The stays that follow from `decisions`, and from the time spent in each queue."""
    follower = _follow(course, decisions)
    try:
        request = next(follower)
        while True:
            request = follower.send(0.0 if queued is None else float(queued[request.stop]))
    except StopIteration as end:
        stays: Stays = end.value
        return stays


def queues(courses: Sequence[Course], decisions: Sequence[Decisions]) -> list[Floats]:
    """How long each robot waits for a plug at each stop: first come, first served."""
    plugs = courses[0].problem.plugs.tolist()
    followers = list(map(_follow, courses, decisions))
    queued = [np.zeros(len(course.places)) for course in courses]
    held_until: list[list[float]] = [[] for _ in plugs]
    requests = sorted(filter(None, (next(follower, None) for follower in followers)))
    while requests:
        _, robot, arrival, stop, depot, lasts = heapq.heappop(requests)
        held = held_until[depot]
        plugged = max(arrival, heapq.heappop(held)) if len(held) >= plugs[depot] else arrival
        heapq.heappush(held, plugged + lasts)
        queued[robot][stop] = plugged - arrival
        try:
            heapq.heappush(requests, followers[robot].send(plugged - arrival))
        except StopIteration:
            continue
    return queued


def _follow(course: Course, decisions: Decisions) -> Generator[Request, float, Stays]:
    """Yields where plugs are few, and is sent the time that the robot then spends in the queue."""
    problem, kind, ends = course.problem, course.kind, course.ends
    waits, queued, charging, at_depots = np.zeros((4, len(course.places)))
    level = kind.battery * problem.fleet[course.robot].charge
    leaves_with, sets_out = np.full(len(ends), level), np.zeros(len(ends))
    if len(course.places) == 1:
        return Stays(0.0, waits, queued, charging, at_depots, leaves_with)

    clock = free_at = float(problem.busy_until[course.robot])
    depots = (course.places[ends] - len(problem.tasks)).tolist()
    refill_times = (problem.refill_time * (problem.refills & problem.has_loads)).tolist()
    unhurried = _unhurried(course)
    trips = zip(
        ends.tolist(),
        decisions.levels[ends].tolist(),
        decisions.not_before[ends].tolist(),
        np.add.reduceat(course.moving + course.work[:-1], ends[:-1]).tolist(),
        np.add.reduceat(course.drains, ends[:-1]).tolist(),
        unhurried[ends[1:] - 1].tolist(),
        strict=False,
    )
    for trip, (stop, wanted, not_before, takes, uses, no_wait_from) in enumerate(trips):
        if 0 <= (depot := depots[trip]) < len(problem.depots):
            busy = refill_times[depot] if trip else 0.0
            if trip and not math.isnan(wanted):
                wanted = max(wanted, level)
                charging[stop] = lasts = _charge_time(problem, depot, level, wanted, kind.battery)
                queue = 0.0
                if problem.plugs[depot] < len(problem.fleet):
                    step = round(clock * STEPS, 0)
                    queue = yield Request(step, course.robot, clock, stop, depot, lasts)
                    queued[stop] = queue
                level, busy = wanted, max(busy, queue + lasts)
            waits[stop] = wait = max(not_before - clock - busy, 0.0)
            at_depots[stop] = busy + wait
            clock += busy + wait
        leaves_with[trip], sets_out[trip] = level, clock
        wait = max(no_wait_from - clock, 0.0)
        clock, level = clock + takes + wait, level - uses - wait * kind.hover_draw

    waited = np.maximum(unhurried - sets_out[course.trip_of_leg], 0)
    inner = np.flatnonzero(course.trip_of_leg[1:] == course.trip_of_leg[:-1]) + 1
    waits[inner] = waited[inner] - waited[inner - 1]
    return Stays(free_at, waits, queued, charging, at_depots, leaves_with)


def _unhurried(course: Course) -> Floats:
    """For each stop but the last: if its trip sets out after this, it has not had to wait yet."""
    problem, places = course.problem, course.places[:-1]
    elapsed = running(course.moving + course.work[:-1])
    elapsed = elapsed[:-1] - elapsed[course.ends[course.trip_of_leg]]
    opens, is_task = np.zeros(len(places)), places < len(problem.tasks)
    opens[is_task] = problem.earliest[places[is_task]]
    # NumPy orders complex numbers by their real parts first, so each trip starts afresh.
    keyed = course.trip_of_leg + 1j * np.fmax(opens - elapsed, 0)
    return np.maximum.accumulate(keyed).imag


def _charge_time(problem: Problem, depot: int, level: float, wanted: float, full: float) -> float:
    if (curve := problem.charge_curve[depot]) is None:
        rising = problem.recharge_rate[depot] * (wanted - level)
    else:
        shares, times = zip((0.0, 0.0), *curve, strict=True)
        began, ended = np.interp([level / full, wanted / full], shares, times)
        rising = ended - began
    return float(problem.recharge_time[depot] + rising)

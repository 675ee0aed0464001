"""A route in numbers: when each stop is reached and left, and with what energy and load."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Places
from ..problem import Problem
from .course import Course, Decisions, course_of, running
from .stays import decided, full_recharges


class Timeline(NamedTuple):
    """`legs` and `drains` have an entry for each leg, and the other arrays one for each stop.

    A trip's launch is counted on its first leg. A pass is reached at one end and left at the other.
    """

    ends: Places  # Where in the walk each trip begins, and the last one ends.
    legs: Floats
    arrivals: Floats  # The first is when the robot is free.
    departures: Floats
    battery_left: Floats  # On arrival.
    fees: float
    starts: Floats  # Of the service, or of the charging.
    waits: Floats  # For a task's window to open, or on a depot though ready to leave.
    queued: Floats  # The wait for a plug.
    charging: Floats  # How long the plug is held.
    charged: Floats  # The energy taken.
    flown: Floats  # The time on a pass.
    load_left: Floats  # On arrival, and infinite without a capacity.
    battery_after: Floats  # On leaving.
    load_after: Floats
    stops: tuple[Places, Places]  # Those between two trips, and the numbers of their depots.
    drains: Floats  # For each leg: the energy from reaching its first stop to reaching its last.


@np.errstate(invalid="ignore")  # An invalid plan may take a missing leg.
def timeline_of(
    problem: Problem,
    robot: int,
    places: Places,
    decisions: Decisions | None,
    queued: Floats | None,
) -> Timeline:
    """Without `decisions`, the problem is plain and every stop fills the battery."""
    backward = np.zeros(len(places), bool) if decisions is None else decisions.backward
    course = course_of(problem, robot, places, backward)
    stays = full_recharges(course) if decisions is None else decided(course, decisions, queued)
    ends, (stops, depots) = course.ends, course.stops
    hovering = np.where(places < len(problem.tasks), stays.waits, 0.0)

    standing = course.work + hovering + stays.at_depots
    arrivals = stays.free_at + running(course.moving + standing[:-1])

    hover_drains = hovering * course.kind.hover_draw
    drains = course.drains + hover_drains[:-1]
    used, trips = running(drains), course.trip_of_leg
    left = np.empty(len(places))
    left[0] = stays.leaves_with[0]
    left[1:] = stays.leaves_with[trips] - (used[1:] - used[ends[trips]])
    after = left - hover_drains - course.work_drains
    after[ends[:-1]] = stays.leaves_with[:-1]

    charges = slice(None) if decisions is None else ~np.isnan(decisions.levels[stops])
    charged = np.zeros(len(places))
    charged[stops[charges]] = (after[stops] - left[stops])[charges].clip(min=0)
    load_left, load_after = _loads(course)
    timeline = Timeline(
        ends=ends,
        legs=course.legs,
        arrivals=arrivals,
        departures=arrivals + standing,
        battery_left=left,
        fees=float(problem.fee[depots[charges]].sum()),
        starts=arrivals + hovering + stays.queued,
        waits=stays.waits,
        queued=stays.queued,
        charging=stays.charging,
        charged=charged,
        flown=course.flown,
        load_left=load_left,
        battery_after=after,
        load_after=load_after,
        drains=drains,
        stops=(stops, depots),
    )
    for array in timeline:
        if isinstance(array, np.ndarray):
            array.flags.writeable = False
    return timeline


def _loads(course: Course) -> tuple[Floats, Floats]:
    """What is in the hold on reaching each stop, and on leaving it."""
    problem, places, capacity = course.problem, course.places, course.kind.capacity
    if capacity == math.inf:
        endless = np.broadcast_to(capacity, len(places))
        return endless, endless
    taken, is_task = np.zeros(len(places)), places < len(problem.tasks)
    taken[is_task] = problem.load[places[is_task]]
    gone = np.cumsum(taken) + problem.load_used[course.robot]
    stops, depots = course.stops
    refills = stops[problem.refills[depots]]
    made_good = np.zeros(len(places))
    made_good[refills] = gone[refills]
    after = capacity - (gone - np.maximum.accumulate(made_good))
    return np.append(after[0] + taken[0], after[:-1]), after

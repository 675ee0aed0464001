"""An instance with fewer rules, on which every plan of a problem is valid and costs no more."""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from ..base.arrays import LARGEST_NUMBER
from ..problem import Problem
from ..problem.job import most_robots
from .gauge import Gauge


def relaxed(problem: Problem, objective: str, *, ample: float) -> _core.Instance | None:
    """For one kind of robot, and no passes. No plan worth bounding has a trip as long as `ample`.

    Under the objective "travel", its cost is the travel and the service. None if it tells nothing.
    """
    if problem.is_plain and objective != "travel":
        return problem.instance
    gauge, kind = Gauge(problem), problem.kinds[0]
    launch = 0.0 if objective == "travel" else kind.launch
    robots = problem.fleet * (most_robots(problem) if problem.any_robots else 1)
    if gauge.is_timed:
        # Each trip has one launch, so the energy that it takes beyond its time is off the battery.
        kept_back = gauge.battery * (kind.reserve - 2e-9) + gauge.launch - launch
        battery, drain = gauge.battery - kept_back, kind.hover_draw / kind.draw
        charges = [(gauge.battery * robot.charge - kept_back) / battery for robot in robots]
    else:
        battery, drain, charges = ample, 1.0, [1.0] * len(robots)
    if not 0 < battery <= LARGEST_NUMBER or (objective == "recharges" and not gauge.is_timed):
        return None

    # A stop that need not recharge is taken for a recharge that costs nothing.
    may_only_refill = problem.refills & (problem.partial and kind.capacity < math.inf)
    is_paid = problem.recharges & ~may_only_refill & (objective != "travel")
    fills_up = not problem.partial and problem.charge_to == 1
    has_rate = gauge.is_timed and fills_up and gauge.launch >= launch
    return _core.Instance(
        problem.movements[0].travel,
        battery=battery,
        reserve=0.0,
        service=problem.service,
        service_drain=drain,
        launch=launch,
        recharge_time=problem.recharge_time * is_paid,
        recharge_rate=problem.recharge_rate * (is_paid & has_rate) * gauge.scale,
        fee=problem.fee * is_paid,
        robots=[
            (start, end, float(np.clip(charge, 0, 1)))
            for (start, end, _), charge in zip(robots, charges, strict=True)
        ],
    )

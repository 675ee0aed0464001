"""What a robot could do if it had only one task to serve."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats
from ...problem import Problem
from ...problem.job import work_of
from ..gauge import Gauge
from .ways import Sources, Ways, straight_lines

#: Twice what `check` allows a rule, so that rounding never passes for a proof.
SLACK = 2e-9
Over = Literal["legs", "any ways", "straight lines"]


class Costs:
    """What ways and work take, for one kind of robot."""

    def __init__(self, problem: Problem, number: int, over: Over) -> None:
        gauge, travel = Gauge(problem, number), problem.movements[number].travel
        energy, scale, by_others = gauge.travel, gauge.scale, over == "any ways"
        if over == "straight lines" and (lines := straight_lines(problem, number)) is not None:
            travel, energy, scale = lines, lines, min(gauge.kind.draw, gauge.kind.climb_draw)
        self.work_time, _, self.work_energy = work_of(problem, number).T
        self.work_energy[np.isinf(self.work_time)] = np.inf
        self.energy = Ways(gauge, energy, scale, self.work_energy, by_others=by_others)
        self.time = Ways(gauge, travel, 1.0, self.work_time, by_others=by_others)


class Reach:
    """No plan does better than these figures, unless ways through other places were left out.

    Arrays have an entry for each task. `battery` stands in for the robot's own.
    """

    def __init__(
        self, problem: Problem, robot: int, costs: Costs, battery: float | None = None
    ) -> None:
        self.problem, self.robot, self.costs = problem, robot, costs
        self.kind = kind = problem.kind(robot)
        self.battery = kind.battery if battery is None else battery
        start, end, charge = problem.fleet[robot]
        self.depots = np.arange(len(problem.depots)) + len(problem.tasks)
        every = tuple(self.depots.tolist())
        self.starts: Sources = every if start is None else (start,)
        self.ends: Sources = {"any": every, "start": self.starts}.get(str(end)) or (int(end),)
        self.launch = kind.launch * kind.launch_draw
        #: The energy above the reserve, at the start and after a recharge.
        self.in_hand = self.battery * (charge - kind.reserve)
        self.recharged = self.battery * (problem.charge_to - kind.reserve)

    def fits(self, energy: Floats, available: float) -> NDArray[np.bool_]:
        return energy <= available + SLACK * self.battery

    @cached_property
    def first_depots(self) -> Sources:
        """Those that it can get to without a recharge."""
        ways = self.costs.energy.out(self.starts, to_depots=True)
        is_near = self.fits(self.launch + ways, self.in_hand)
        return tuple(self.depots[is_near | np.isin(self.depots, self.starts)].tolist())

    @cached_property
    def chargers(self) -> Sources:
        """The depots where it can recharge on some way from its start to its end."""
        ways, problem = self.costs.energy, self.problem
        if not problem.max_recharges:
            return ()
        lasts = self.fits(self.launch + ways.back(self.ends, to_depots=True), self.recharged)
        onward = self._by_hops(np.isin(self.depots, self.first_depots), ways.out)
        homeward = self._by_hops(lasts | np.isin(self.depots, self.ends), ways.back)
        return tuple(self.depots[(onward + homeward - 1 <= problem.max_recharges)].tolist())

    def _by_hops(self, firsts: NDArray[np.bool_], ways: Callable[..., Floats]) -> Floats:
        """The fewest recharges up to each depot and at it, or NaN if it has none or is cut off."""
        counts, recharges = np.full(len(self.depots), np.nan), self.problem.recharges
        newest, count = firsts & recharges, 1
        while newest.any():
            counts[newest], count = count, count + 1
            if not (open_ones := recharges & np.isnan(counts)).any():
                break
            hops = ways(tuple(self.depots[newest].tolist()), to_depots=True)
            newest = self.fits(self.launch + hops, self.recharged) & open_ones
        return counts

    @cached_property
    def is_stranded(self) -> bool:
        """Whether it cannot get to its end, even with nothing to do."""
        return set(self.ends).isdisjoint(self.first_depots) and not self.chargers

    @cached_property
    def home_at(self) -> float:
        """The soonest that it is on its end, or 0 if it may stay where it is."""
        if not set(self.ends).isdisjoint(self.starts):
            return 0.0
        ways = self.costs.time.out(self.starts, to_depots=True)
        return self._sets_out + float(ways[np.isin(self.depots, self.ends)].min())

    @cached_property
    def most_load(self) -> float:
        problem = self.problem
        can_refill = problem.max_recharges and problem.refills.any()
        return self.kind.capacity - (0 if can_refill else problem.load_used[self.robot])

    @cached_property
    def trips(self) -> tuple[Floats, Floats]:
        """The energy of the trip to a task that overdraws the battery least, and what it has."""
        ways = self.costs.energy
        rest = ways.back(tuple(sorted({*self.ends, *self.chargers})))
        first, later = (
            self.launch + self._either_way(ways.out(sources) + self.costs.work_energy, rest)
            for sources in (self.starts, self.chargers)
        )
        is_later = later - self.recharged <= first - self.in_hand
        return np.where(is_later, later, first), np.where(is_later, self.recharged, self.in_hand)

    @cached_property
    def arrivals(self) -> Floats:
        """The soonest that the service can start."""
        return self._either_way(self._entered, np.zeros(len(self._entered)))

    @cached_property
    def returns(self) -> Floats:
        """The soonest that the route can end after it."""
        done = self._entered + self.costs.work_time
        return self._either_way(done, self.costs.time.back(self.ends))

    @property
    def _sets_out(self) -> float:
        return self.problem.busy_until[self.robot] + self.kind.launch

    @cached_property
    def _entered(self) -> Floats:
        """For each place, the soonest that the work there can be begun."""
        problem = self.problem
        times = self._sets_out + self.costs.time.out(self.starts)
        for places in (np.arange(len(problem.tasks)), problem.far_end):
            times[places] = np.maximum(times[places], problem.earliest)
        return np.where(np.isinf(self.costs.work_time), np.inf, times)

    def _either_way(self, at_entry: Floats, at_exit: Floats) -> Floats:
        near, far = slice(len(self.problem.tasks)), self.problem.far_end
        return np.minimum(at_entry[near] + at_exit[far], at_entry[far] + at_exit[near])

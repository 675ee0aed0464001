"""Each robot as it is now: what was reported of it, completed from its route."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...base.errors import InputError, warn, warn_about
from ...base.options import overlaid
from ...base.units import parse_share
from ...plan.route import Route
from ...problem import Problem
from ...problem.amounts import Clock, Settled
from ...problem.robots import STATE_KEYS, DepotId, Robot, own_options
from ...problem.windows import moment_in_seconds
from .work import Work


def as_second(problem: Problem, moment: Any, name: str) -> float:
    second = moment_in_seconds(moment, name, problem.begin)
    return Clock(problem.unit, problem.base_ground.speed).time(second, name)


@dataclass(frozen=True, kw_only=True)
class Report:
    """What holds for all the robots of the plan for `problem`."""

    problem: Problem
    work: Work
    #: Where each pass that is begun was left.
    breaks: Mapping[str, tuple[float, ...]]
    closed: Collection[str]
    now: float | None
    #: The options that are given anew for all.
    options: Collection[str]

    @property
    def is_under_way(self) -> bool:
        return self.work.has_begun or bool(self.now)

    @property
    def _is_on_the_clock(self) -> bool:
        old = self.problem
        has_windows = bool(old.earliest.any() or (old.latest < math.inf).any())
        return has_windows or old.shift < math.inf or old.begin is not None or any(old.busy_until)

    def robot(self, given: Robot, route: Route) -> Robot:
        before, step = self.problem.robots[route.robot], self.work.step(route)
        under_way = self.is_under_way or given.start is not None
        at = given.start
        if at is None and (under_way or before.start is not None):
            at = route.walk[step]
        charge = given.charge
        if charge is None:
            has_moved = given.start is not None or step > 0
            charge = self._charge(route, str(at)) if has_moved else before.charge
        load = given.load
        if load is None and route.kind.capacity < math.inf:
            is_serviced = given.start is not None and given.charge is None
            load = self._load(route, str(at) if is_serviced else None)
        free = self._free_at(given, route)

        assumed = []
        if given.load is None and load is not None:
            assumed.append(f"{self.problem.show_load(float(load))} in hand")
        if given.busy_until is None and self.now is None and self._is_on_the_clock:
            assumed.append(f"free at {self.problem.show_clock(free)}, as --now is not given")
        if under_way and (given.start is None or given.charge is None or assumed):
            state = f"at {at} with a charge of {parse_share(charge, 'charge'):.0%}"
            warn(f"robot {route.robot + 1} is taken to be {', '.join([state, *assumed])}")
        return Robot(
            **self._kind(before, given),
            start=self._start(at, route),
            end=self._end(given, before, route, has_start=at is not None),
            charge=charge,
            load=load,
            busy_until=Settled(free) if free else None,
        )

    def newcomer(self, given: Robot, routes: Collection[Route]) -> Robot:
        """One of a fleet of another size, which has no route that is known to be its own."""
        lead, old = "the number of robots has changed: give each", self.problem
        if given.start is None or given.charge is None:
            raise InputError(f"{lead} a start and a charge")
        if len(old.kinds) > 1 and own_options(given).keys() <= set(STATE_KEYS):
            raise InputError(f"{lead} its kind too, such as its profile or its battery")
        has_tank = given.capacity is not None or old.load_capacity < math.inf
        if has_tank and given.load is None and str(given.start) not in old.depots:
            raise InputError(f"{lead} that is off a depot its load in hand")
        free = max(self._free_at(given, route, is_its_own=False) for route in routes)
        if self.now is None and given.busy_until is None and free:
            warn(f"the time is taken to be {old.show_clock(free)}, as --now is not given")
        return replace(
            given,
            **self._kind(old.robots[0] if len(old.kinds) == 1 else Robot(), given),
            start=self._start(given.start, *routes),
            busy_until=Settled(free) if free else None,
        )

    def recharges_made(self, robot: Robot, route: Route) -> int:
        """A robot that is on the depot that came next may have recharged there already."""
        step, ends = self.work.step(route), route.timeline.ends[1:-1]
        made = int((ends < step).sum())
        if step + 1 in ends and robot.start == route.walk[step + 1]:
            in_hand = parse_share(robot.charge, "charge") * route.kind.battery
            made += in_hand > route.timeline.battery_after[step]
        return made

    def _kind(self, before: Robot, given: Robot) -> dict[str, Any]:
        kept, new = (
            {key: value for key, value in own_options(robot).items() if key not in STATE_KEYS}
            for robot in (before, given)
        )
        for_all = dict.fromkeys(self.options)
        kept = {key: one for key, one in overlaid(kept, for_all).items() if key not in for_all}
        return new if given.profile or "profile" in for_all else overlaid(kept, new)

    def _start(self, at: Any, *routes: Route) -> Any:
        """A robot at a pass is where it left it, or else where it is to enter it."""
        passes, name = self.problem.passes, str(at)
        if name in passes.shapes or (name in passes.laid and name not in self.problem.place_of):
            raise InputError(f"{name} does not say where the robot is: give its position")
        if name not in passes.laid or name in self.breaks:
            return self.breaks.get(name, at)
        is_backward = any(one.backward[one.walk.index(name)] for one in routes if name in one.walk)
        is_at_far_end = (name in self.work.served) != is_backward
        return tuple(passes.laid[name].path[-1 if is_at_far_end else 0].tolist())

    def _end(self, given: Robot, before: Robot, route: Route, *, has_start: bool) -> Any:
        end, home = before.end if given.end is None else given.end, route.walk[0]
        if end == "start" and not isinstance(end, DepotId) and has_start:
            if home not in self.problem.depots:
                raise InputError("end cannot be 'start': the mission did not start on a depot")
            end = DepotId(home)
        if given.end is None and isinstance(end, DepotId) and end in self.closed:
            warn_about("a route now ends at any depot, as its own is closed", [end])
            return "any"
        return end

    def _leaving(self, route: Route, step: int, reached: Any, left: Any) -> float:
        """A figure of the timeline on leaving a task, or on breaking it off."""
        share = self.work.begun.get(route.walk[step], (1.0,))[0]
        return float(left[step] - (1 - share) * (left[step] - reached[step]))

    def _is_open(self, at: str | None, does: Any) -> bool:
        depots = self.problem.depots
        return at in depots and at not in self.closed and bool(does[depots.index(str(at))])

    def _charge(self, route: Route, at: str) -> float:
        """On leaving a task of the route, or a depot."""
        problem, timeline = self.problem, route.timeline
        if self._is_open(at, problem.recharges):
            return problem.charge_to
        if at in problem.depots or at not in route.walk[1:]:
            raise InputError(
                f"give the charge that robot {route.robot + 1} has at {at}, such as 40%"
            )
        before = timeline.battery_left - timeline.waits * route.kind.hover_draw
        left = self._leaving(route, route.walk.index(at), before, timeline.battery_after)
        return min(max(left / route.kind.battery, 0.0), 1.0)

    def _load(self, route: Route, serviced_at: str | None) -> Settled:
        timeline, capacity = route.timeline, route.kind.capacity
        if self._is_open(serviced_at, self.problem.refills):
            return Settled(capacity)
        left = self._leaving(route, self.work.step(route), timeline.load_left, timeline.load_after)
        return Settled(min(max(left, 0.0), capacity))

    def _free_at(self, given: Robot, route: Route, *, is_its_own: bool = True) -> float:
        problem, timeline, step = self.problem, route.timeline, self.work.step(route)
        if given.busy_until is not None:
            return max(as_second(problem, given.busy_until, "busy_until"), self.now or 0.0)
        before = problem.busy_until[route.robot] if is_its_own else min(problem.busy_until)
        if self.now is not None:
            return self.now if step else max(self.now, before)
        if step and self._is_on_the_clock:
            return self._leaving(route, step, timeline.starts, timeline.departures)
        return before


def without_the_stranded(problem: Problem) -> tuple[Problem, list[int]]:
    """A fleet less the robots that can reach no depot, unless that is all; and those that stay.

    Only direct legs count: a robot so low is not to be sent by way of tasks.
    """
    from ..no_plan.hindrances import Hindrances  # Not at the top, to keep start-up quick.
    from ..no_plan.wording import plight

    everyone = list(range(len(problem.fleet)))
    if len(everyone) == 1 or not (found := Hindrances(problem)).stranded:
        return problem, everyone
    lost = [robot for robot in found.stranded if not found.reach(robot).first_depots]
    if lost == everyone:
        return problem, everyone
    robots = list(problem.robots)
    for robot in found.stranded:
        outcome = "It is left out, and the others take over its work"
        if robot not in lost:
            robots[robot], outcome = replace(robots[robot], end="any"), "It now ends at any depot"
        warn(f"robot {robot + 1} {plight(found.reach(robot))}. {outcome}")
    kept = [robot for robot in everyone if robot not in lost]
    moved = [f"{old + 1} is now {new + 1}" for new, old in enumerate(kept) if old != new]
    warn_about("robots that have another number in the new plan", moved)
    return problem.replace(tasks=problem.tasks, robots=[robots[robot] for robot in kept]), kept

"""Tries every share of the tasks, order, direction and choice of stops, for a tiny problem.

A walk is first costed at its most hopeful. That is exact unless it waits, charges in part or shares
a plug, and then a programme settles it.
"""

from collections import defaultdict, deque
from functools import cache
from itertools import pairwise, product
from math import inf
from operator import le
from typing import NamedTuple

from wider_rules import Figures, Visit, terms
from wider_timing import best_timing

DUST = 1e-7
# Terms this close count as equal: the programme's solver is no more exact.
CLOSE = 2e-3
# Effort counts in steps of a walk. This is what each step takes in a programme.
EFFORT_OF_TIMING = 150


class TooHard(Exception):
    """It would take more effort than was allowed."""


class Hope(NamedTuple):
    """No timing of the walk does better than its `figures`."""

    walk: tuple
    figures: Figures
    is_exact: bool


class State(NamedTuple):
    now: float
    battery: float
    in_hand: float
    #: Time since it set out, without waits; and the latest that it can have set out.
    busy: float = 0
    set_out: float = inf
    travel: float = 0
    fees: float = 0
    stops: int = 0
    #: With partial charges: energy used, the best time for a unit, and time hidden by refills.
    used: float = 0
    rate: float = inf
    hidden: float = 0
    is_exact: bool = True


def is_better(these, those):
    for this, that in zip(these, those, strict=True):
        if abs(this - that) > CLOSE:
            return this < that
    return False


class BruteForce:
    """`best` is the least terms, and `walks` a plan with them; both None if there is no plan.

    Only plans no worse than `ceiling`, with at most `most_stops` stops in a route, are looked at.
    """

    def __init__(self, rules, objective, ceiling, most_stops, effort):
        self.rules, self.objective = rules, objective
        self.ceiling = ceiling or (inf, inf)
        self.most_stops = min(most_stops, rules.max_recharges)
        self.effort_left = effort
        self.best = self.walks = None
        self._timed = cache(self._timed)
        hopes = {robot: self._hopes(robot) for robot in rules.robots}
        for shares in self._shares():
            robots = rules.robots * len(shares) if rules.any_robots else rules.robots
            choices = [hopes[robot][share] for robot, share in zip(robots, shares, strict=True)]
            if all(choices):
                self._combine(robots, choices, rules.value_of(frozenset().union(*shares)))

    def _shares(self):
        """Each robot's set of tasks."""
        rules, tasks = self.rules, list(self.rules.tasks)
        count = len(tasks) if rules.any_robots else len(rules.robots)
        owners = [*range(count), *[None] * (self.objective == "value")]
        found = {}
        for chosen in product(owners, repeat=len(tasks)):
            served = [owner for owner in chosen if owner is not None]
            if rules.keep_order and served != sorted(served):
                continue
            shares = [
                frozenset(task for task, owner in zip(tasks, chosen, strict=True) if owner == robot)
                for robot in range(count)
            ]
            if rules.any_robots:
                shares = [share for share in shares if share] or shares[:1]
            are_alike = rules.any_robots and all(d.plugs == inf for d in rules.depots.values())
            found[frozenset(shares) if are_alike else tuple(shares)] = shares
        return found.values()

    def _is_worth(self, routes, value):
        hoped = terms(self.objective, routes, value)
        return is_better(hoped, self.best) if self.best else not is_better(self.ceiling, hoped)

    def _combine(self, robots, choices, value):
        ideals = [Figures(*map(min, zip(*(h.figures for h in c), strict=True))) for c in choices]

        def choose(walks, routes):
            if (at := len(walks)) == len(robots):
                return self._offer(list(zip(robots, walks, strict=True)), routes, value)
            self._spend(len(choices[at]) / 2)
            for hope in choices[at]:
                if not self._is_worth([*routes, hope.figures, *ideals[at + 1 :]], value):
                    continue
                figures = hope.figures if hope.is_exact else self._alone(robots[at], hope)
                if figures and self._is_worth([*routes, figures, *ideals[at + 1 :]], value):
                    choose([*walks, hope.walk], [*routes, figures])

        choose([], [])

    def _alone(self, robot, hope):
        """The least cost and the soonest finish, though they may not go together."""
        if not (cheapest := self._timed(((robot, hope.walk),), False)):
            return None
        figures = hope.figures._replace(cost=cheapest[0])
        if self.objective == "makespan":
            return figures._replace(finish=self._timed(((robot, hope.walk),), True)[1])
        return figures

    def _offer(self, walks, routes, value):
        moving = tuple((robot, walk) for robot, walk in walks if len(walk) > 1)
        may_queue = any(
            sum(Visit(id_, charges=True) in walk for _, walk in moving) > depot.plugs
            for id_, depot in self.rules.depots.items()
        )
        soonest_first = self.objective == "makespan"
        has_windows = any(task.earliest for task in self.rules.tasks.values())
        if may_queue or (soonest_first and has_windows and moving):
            if not (timed := self._timed(moving, soonest_first)):
                return
            total = Figures(*map(sum, zip(*routes, strict=True)))
            routes = [total._replace(cost=timed[0], finish=timed[1])]
        if self._is_worth(routes, value):
            self.best = terms(self.objective, routes, value)
            self.walks = [walk for _, walk in walks]

    def _timed(self, walks, soonest_first):
        self._spend(EFFORT_OF_TIMING * sum(len(walk) for _, walk in walks))
        return best_timing(self.rules, walks, soonest_first)

    def _spend(self, effort):
        self.effort_left -= effort
        if self.effort_left < 0:
            raise TooHard

    def _hopes(self, robot):
        """For each set of tasks, every walk that may be valid, the most hopeful first."""
        rules, hopes = self.rules, defaultdict(list)
        leg, work, time_to_charge = cache(robot.leg), cache(robot.work), cache(robot.time_to_charge)
        all_value, order = rules.value_of(rules.tasks), list(rules.tasks)
        visits = [Visit(task, backward) for task in rules.tasks for backward in (False, True)]
        visits = [visit for visit in visits if robot.may_serve(visit)]
        waiting, seen = deque(), defaultdict(list)
        is_alone = len(rules.robots) == 1 and not rules.any_robots
        sooner_is_better = not (
            rules.partial
            or any(task.earliest for task in rules.tasks.values())
            or any(depot.plugs < inf and not is_alone for depot in rules.depots.values())
        )

        def figures_of(state):
            lacking = state.used - (robot.charge - robot.floor) - DUST
            busy = state.busy
            if rules.partial and lacking > 0 and state.rate < inf:
                busy += max(lacking * state.rate - state.hidden, 0)
            finish = max(state.now, robot.busy_until + busy)
            cost = max(busy, finish - state.set_out) + state.fees
            return Figures(cost, finish, state.travel, state.stops, 1)

        def arrive(state, here, there):
            self._spend(1)
            if here.id == there.id:
                return state
            moving, energy = leg(here, there)
            time = moving
            if here.id not in rules.tasks:
                time, energy = time + robot.launch_time, energy + robot.launch_energy
            return spend(state, time, moving, energy)

        def spend(state, time, moving, energy):
            if state.battery - energy < robot.floor - DUST or state.now + time > rules.shift + DUST:
                return None
            return state._replace(
                now=state.now + time,
                busy=state.busy + time,
                travel=state.travel + moving,
                battery=state.battery - energy,
                used=state.used + energy,
            )

        def serve(state, visit):
            task = rules.tasks[visit.id]
            start = max(state.now, task.earliest)
            if start > task.latest + DUST or task.load > state.in_hand + DUST:
                return None
            state = state._replace(
                now=start,
                in_hand=state.in_hand - task.load,
                set_out=min(state.set_out, task.latest - state.busy),
                is_exact=state.is_exact and start == state.now,
            )
            return spend(state, *work(visit))

        def stop(state, id_, charges):
            time, depot = robot.refill_time(id_), rules.depots[id_]
            if charges:
                level = max(state.battery, robot.top)
                if rules.partial:
                    rates = [(t - s) / (b - a) for (a, s), (b, t) in pairwise(robot.curve(id_))]
                    hidden = state.hidden + max(time - depot.recharge_time, 0)
                    state = state._replace(
                        rate=min(state.rate, *rates),
                        hidden=hidden,
                        is_exact=state.is_exact and not any(rates),
                    )
                least = state.battery if rules.partial else level
                time = max(time, time_to_charge(id_, state.battery, least))
                state = state._replace(battery=level, fees=state.fees + depot.fee)
            return state._replace(
                now=state.now + time,
                busy=state.busy + time,
                stops=state.stops + 1,
                in_hand=robot.capacity if robot.refills_at(id_) else state.in_hand,
            )

        def is_outdone(walk, served, state):
            """By a walk to the same place that is no worse in any way."""
            own = (state.now, -state.battery, -state.in_hand, state.fees, state.travel, state.stops)
            others = seen[walk[0], walk[-1][:2], served]
            if any(all(map(le, other, own)) for other in others):
                return True
            others.append(own)
            return False

        def extend(walk, served, state):
            if not self._is_worth([figures_of(state)], all_value):
                return
            if sooner_is_better and is_outdone(walk, served, state):
                return
            here = walk[-1]
            passed = max(map(order.index, served), default=-1) if rules.keep_order else -1
            for visit in visits:
                if visit.id not in served and order.index(visit.id) > passed:
                    reached = arrive(state, here, visit)
                    if done := reached and serve(reached, visit):
                        waiting.append(((*walk, visit), served | {visit.id}, done))
            for depot in rules.depots:
                is_top_up = depot == here.id
                if (is_top_up and len(walk) > 1) or not (at := arrive(state, here, Visit(depot))):
                    continue
                if robot.may_end(walk[0].id, depot) and not is_top_up:
                    hopes[served].append(Hope((*walk, Visit(depot)), figures_of(at), at.is_exact))
                for charges in robot.ways_to_stop(depot) if at.stops < self.most_stops else ():
                    visit = Visit(depot, charges=charges)
                    waiting.append(((*walk, visit), served, stop(at, depot, charges)))

        for start in [robot.start] if robot.start else rules.depots:
            if robot.may_end(start, start):
                hopes[frozenset()].append(Hope((Visit(start),), Figures(), True))
            set_out = inf if start in rules.depots else robot.busy_until
            state = State(robot.busy_until, robot.charge, robot.in_hand, set_out=set_out)
            waiting.append(((Visit(start),), frozenset(), state))
        while waiting:
            extend(*waiting.popleft())
        for each in hopes.values():
            each.sort(key=lambda hope: terms(self.objective, [hope.figures], 0))
        return hopes

"""The best waits and amounts for given walks, as a mixed-integer programme."""

from itertools import combinations, pairwise

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

# No time or energy of a tiny case comes near this.
HORIZON = 3000
# How much sooner a robot must arrive, to go before one with a lower number.
HEAD_START = 1e-4
MOST_VARIABLES = 400


class Programme:
    """An expression is a vector: its constant, and then a factor for each variable."""

    def __init__(self):
        self.one = np.eye(1, MOST_VARIABLES)[0]
        self.bounds, self.rows = [(1, 1, False)], []

    def variable(self, low=0, high=HORIZON, *, whole=False):
        self.bounds.append((low, min(high, HORIZON), whole))
        return np.eye(1, MOST_VARIABLES, len(self.bounds) - 1)[0]

    def at_most(self, smaller, larger):
        self.rows.append(larger - smaller)

    def either(self, first, second):
        """Each is a list of (smaller, larger), and all of one list must hold."""
        choice = self.variable(0, 1, whole=True)
        for pairs, is_off in ((first, choice), (second, self.one - choice)):
            for smaller, larger in pairs:
                self.at_most(smaller, larger + HORIZON * is_off)

    def no_less_than(self, *parts):
        larger = self.variable()
        for part in parts:
            self.at_most(part, larger)
        return larger

    def maximum(self, first, second):
        larger = self.no_less_than(first, second)
        self.either([(larger, first)], [(larger, second)])
        return larger

    def along(self, curve, level):
        """The curve's time at a level. Each stretch of it fills before the next begins."""
        if len(curve) == 2:
            return level * curve[1][1] / curve[1][0]
        shares = [self.variable(0, 1) for _ in curve[1:]]
        for lower, upper in pairwise(shares):
            is_full = self.variable(0, 1, whole=True)
            self.at_most(upper, is_full)
            self.at_most(is_full, lower)
        reached, time = np.diff(curve, axis=0).T @ shares
        self.at_most(reached, level)
        self.at_most(level, reached)
        return time

    def least(self, aim):
        count = len(self.bounds)
        low, high, whole = zip(*self.bounds, strict=True)
        rows = LinearConstraint(np.array(self.rows)[:, :count], lb=0)
        found = milp(
            aim[:count],
            constraints=rows,
            bounds=Bounds(low, high),
            integrality=whole,
            options={"mip_rel_gap": 0, "presolve": False},
        )
        assert found.status in (0, 2), found.message
        return found.fun if found.success else None


def best_timing(rules, walks, soonest_first):
    """The least cost of (robot, walk) pairs and their makespan, or None if no timing is valid.

    With `soonest_first` the makespan is the least, and the cost the least for that.
    """
    programme = Programme()
    costs, finishes, charges = zip(
        *(_route(programme, robot, walk, len(walks) > 1) for robot, walk in walks), strict=True
    )
    for of_lower, of_higher in combinations(charges, 2):
        for depot, arrives, begins, ends in of_lower:
            for other, other_arrives, other_begins, other_ends in of_higher:
                if depot == other and rules.depots[depot].plugs < len(walks):
                    assert rules.depots[depot].plugs == 1
                    overtakes = (other_arrives + HEAD_START * programme.one, arrives)
                    programme.either(
                        [(arrives, other_arrives), (ends, other_begins)],
                        [overtakes, (other_ends, begins)],
                    )
    last = programme.no_less_than(*finishes)
    makespan = min(rules.shift, HORIZON)
    programme.at_most(last, makespan * programme.one)
    if soonest_first:
        if (makespan := programme.least(last)) is None:
            return None
        programme.at_most(last, (makespan + 1e-5) * programme.one)
    cost = programme.least(sum(costs))
    return None if cost is None else (cost, makespan)


def _route(programme, robot, walk, shares_plugs):
    rules, one = robot.rules, programme.one
    may_wait = walk[0].id in rules.depots
    now = set_out = programme.variable(robot.busy_until) if may_wait else robot.busy_until * one
    battery, fees, charges = robot.charge * one, 0, []
    for number, (here, there) in enumerate(pairwise(walk), 2):
        time, energy = robot.leg(here, there)
        if here.id != there.id and here.id not in rules.tasks:
            time, energy = time + robot.launch_time, energy + robot.launch_energy
        now, battery = now + time * one, battery - energy * one
        if task := rules.tasks.get(there.id):
            start = now
            if task.earliest:
                # To linger at a task is not allowed, but could only gain a place in a queue.
                later = programme.maximum if shares_plugs else programme.no_less_than
                start = later(now, task.earliest * one)
            programme.at_most(start, min(task.latest, HORIZON) * one)
            time, _, energy = robot.work(there)
            battery = battery - (start - now) * robot.hover_draw - energy * one
            now = start + time * one
            continue
        if here.id != there.id:
            programme.at_most(robot.floor * one, battery)
        if number == len(walk):
            break
        ready = [now + robot.refill_time(there.id) * one]
        if there.charges:
            depot, curve = rules.depots[there.id], robot.curve(there.id)
            level = _level(programme, robot, battery)
            begins = programme.no_less_than(now)
            ends = begins + depot.recharge_time * one
            ends = ends + programme.along(curve, level) - programme.along(curve, battery)
            charges.append((there.id, now, begins, ends))
            ready, battery, fees = [*ready, ends], level, fees + depot.fee
        now = programme.no_less_than(*ready)
    return now - set_out + fees * one, now, charges


def _level(programme, robot, battery):
    fullest = robot.top * programme.one
    if robot.charge > robot.top:
        fullest = programme.maximum(battery, fullest)
    if not robot.rules.partial:
        return fullest
    level = programme.no_less_than(battery)
    programme.at_most(level, fullest)
    return level

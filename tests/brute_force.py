"""Small seeded problems that mix every option of the model, and their optima by brute force.

    case = random_case(seed)
    best = optimum(case, "time")  # None if there is no plan
    assert agrees(rank_of(cr.solve(case.problem())), best)

Nothing here but `Case.problem` uses chargeroute: distances and rules are worked out afresh.
`python tests/brute_force.py SEED` prints a case and its optima.
"""

import heapq
import math
import random
import sys
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, product

import chargeroute as cr

OBJECTIVES = ("time", "recharges", "makespan")
GROUNDS = ("plain", "manhattan", "nearest", "tenths", "up", "wind", "matrix", "sparse", "one-way")
METRIC_GROUNDS = ("plain", "manhattan", "up", "wind", "one-way")
ROUNDINGS = {
    "nearest": lambda time: math.floor(time + 0.5),
    "tenths": lambda time: math.floor(time * 10 + 1e-9) / 10,
    "up": math.ceil,
}


@dataclass(frozen=True)
class Case:
    """Places are numbered: tasks, then depots, then one spot for each robot to start from."""

    ground: str
    points: list
    times: list = field(repr=False)
    #: The speed of a wind from the west, for a robot of speed 1.
    wind: float
    battery: float
    reserve: float
    service: list
    service_drain: float
    launch: float
    recharge_time: list
    recharge_rate: list
    fee: list
    #: For each: a place or None; a place, "start" or "any"; and a charge.
    robots: list

    @property
    def tasks(self):
        return range(len(self.service))

    @property
    def depots(self):
        return range(len(self.service), len(self.service) + len(self.fee))

    def problem(self, **changes):
        """The same for chargeroute. Tasks and depots have their numbers as ids."""
        tasks, depots = [str(at) for at in self.tasks], [str(at) for at in self.depots]
        is_matrix = self.ground in ("matrix", "sparse", "one-way")

        def robot(start, end, charge):
            if start is not None:
                start = str(start) if is_matrix or start in self.depots else self.points[start]
            return {"start": start, "end": str(end), "charge": charge}

        names = ("battery", "reserve", "service", "service_drain", "launch")
        names += ("recharge_time", "recharge_rate", "fee")
        options = {name: getattr(self, name) for name in names}
        options |= {"robots": [robot(*each) for each in self.robots]} | changes
        if is_matrix:
            return cr.Problem.from_matrix(self.times, depots, tasks=tasks, **options)
        if self.wind:
            options |= {"speed": 1, "wind": (self.wind, 270)}
        return cr.Problem.from_coordinates(
            [self.points[at] for at in self.tasks],
            [self.points[at] for at in self.depots],
            task_ids=tasks,
            depot_ids=depots,
            metric="manhattan" if self.ground == "manhattan" else "euclidean",
            rounding=self.ground if self.ground in ROUNDINGS else "none",
            **options,
        )

    def fits(self, energy):
        return energy <= self.battery * (1 - self.reserve) + 5e-10 * self.battery

    @cached_property
    def trips(self):
        """From each place but a task: (order of tasks, depot, time, energy) of every valid trip."""

        def extend(here, order, time, energy):
            for depot in self.depots:
                leg = self.times[here][depot]
                if depot != here and self.fits(energy + leg):
                    yield order, depot, time + leg, energy + leg
            for task in self.tasks:
                leg, service = self.times[here][task], self.service[task]
                spent = energy + leg + service * self.service_drain
                if task not in order and self.fits(spent):
                    yield from extend(task, (*order, task), time + leg + service, spent)

        origins = range(len(self.tasks), len(self.times))
        return {at: list(extend(at, (), self.launch, self.launch)) for at in origins}


def random_case(seed, *, tasks=None, depots=None, robots=None, ground=None):
    """About two in three have a plan. What is not given is drawn."""
    rng = random.Random(seed)
    tasks = rng.choice([0, 1, 2, 3, 3, 4, 4, 4, 5, 5, 5, 6]) if tasks is None else tasks
    depots = depots or rng.randint(1, 4)
    robots = robots or rng.choice([1, 1, 1, 2, 2, 3])
    ground = ground or rng.choice(GROUNDS)

    # On a small board rounding matters. Villages far apart make islands.
    side = rng.choice([6, 30]) if ground in ROUNDINGS else 30
    villages = [0, rng.uniform(1, 3) * side] if rng.random() < 0.35 else [0]
    points = [
        (round(villages[at % len(villages)]) + rng.randint(0, side), rng.randint(0, side))
        for at in range(tasks + depots + robots)
    ]
    wind = rng.choice([0.2, 0.5, 0.7]) if ground == "wind" else 0

    def some(count, choices):
        style = rng.choice(["none", "none", "same", "each"])
        same = 0 if style == "none" else rng.choice(choices)
        return [rng.choice(choices) if style == "each" else same for _ in range(count)]

    def robot(number):
        depot, other = (tasks + rng.randrange(depots) for _ in range(2))
        start = rng.choice([None, None, depot, depot, tasks + depots + number])
        ends = ["any", other] if start == tasks + depots + number else ["start", "start", "any"]
        return start, rng.choice([*ends, other]), rng.choice([1, 1, 1, 0.75, 0.5, 0.1])

    amounts = range(side // 5 + 1)
    return Case(
        ground=ground,
        points=points,
        times=_times(rng, ground, points, wind),
        wind=wind,
        battery=rng.randint(side, round(3 * side / (1 - wind / 2))),
        reserve=rng.choice([0, 0, 0.125, 0.2]),
        service=some(tasks, amounts),
        service_drain=rng.choice([0, 0.5, 1, 1, 2]),
        launch=some(1, amounts)[0],
        recharge_time=some(depots, range(side // 2)),
        recharge_rate=some(depots, [0, 0.25, 0.5, 2]),
        fee=some(depots, range(side)),
        robots=[robot(0)] * robots if rng.random() < 0.3 else [robot(at) for at in range(robots)],
    )


def _times(rng, ground, points, wind):
    def time(a, b):
        east, north = b[0] - a[0], b[1] - a[1]
        straight = math.hypot(east, north)
        if ground == "manhattan":
            return abs(east) + abs(north)
        if ground == "wind":  # Solves |leg - wind * time| = time.
            calm = 1 - wind**2
            return (math.sqrt((wind * east) ** 2 + calm * straight**2) - wind * east) / calm
        if ground == "matrix":
            return round(straight * rng.choice([0.2, 0.7, 1, 1, 1.5, 3]))
        if ground == "sparse":
            return math.inf if rng.random() < 0.3 else round(straight * 0.7)
        if ground == "one-way":  # Downstream is quick, and upstream is slow.
            return max(east, 0) + 3 * max(-east, 0) + abs(north) // 2 + abs(north) % 2
        return ROUNDINGS.get(ground, float)(straight)

    return [
        [0 if i == j else time(a, b) for j, b in enumerate(points)] for i, a in enumerate(points)
    ]


def _rank(objective, cost, duration, recharges):
    ranks = {"time": (cost,), "recharges": (recharges, cost), "makespan": (duration, cost)}
    return ranks[objective]


def rank_of(plan):
    """The terms of a plan's objective, as `optimum` gives them."""
    return _rank(plan.objective, plan.cost, plan.makespan, plan.recharges)


def agrees(rank, expected):
    if rank is None or expected is None:
        return rank is expected
    pairs = zip(rank, expected, strict=True)
    return all(math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-7) for a, b in pairs)


def _routes(case, robot, objective, keep_order):
    """For each set of tasks, the (cost, duration, recharges) of all routes worth a look."""
    given_start, end, charge = robot
    quickest = {}
    for origin, trips in case.trips.items():
        for order, depot, time, energy in trips:
            if not keep_order or all(b == a + 1 for a, b in pairwise(order)):
                known, key = quickest.setdefault(origin, {}), (frozenset(order), depot)
                known[key] = min(known.get(key, (time, energy)), (time, energy))

    routes = {}
    for start in case.depots if given_start is None else [given_start]:
        ends = case.depots if end == "any" else [start if end == "start" else end]
        if start in ends:
            routes.setdefault(frozenset(), []).append((0, 0, 0))
        # Each entry is a robot about to take off. They leave the heap best first.
        heap, cheapest = [((), (0, 0, 0), start, frozenset(), case.battery * (1 - charge))], {}
        while heap:
            _, (cost, duration, recharges), here, served, gone = heapq.heappop(heap)
            known = cheapest.get((here, served, gone))
            if known is not None and (objective != "makespan" or known <= cost):
                continue
            cheapest[here, served, gone] = cost
            landings = [(served, here, 0, gone)] if gone and here in case.depots else []
            for (tasks, depot), (time, energy) in quickest.get(here, {}).items():
                in_turn = not (keep_order and tasks and served) or min(tasks) == max(served) + 1
                if in_turn and served.isdisjoint(tasks) and case.fits(gone + energy):
                    landings.append((served | tasks, depot, time, gone + energy))
            for tasks, depot, time, spent in landings:
                if depot in ends:
                    routes.setdefault(tasks, []).append((cost + time, duration + time, recharges))
                at = depot - len(case.tasks)
                time += case.recharge_time[at] + case.recharge_rate[at] * spent
                score = (cost + time + case.fee[at], duration + time, recharges + 1)
                heapq.heappush(heap, (_rank(objective, *score), score, depot, tasks, 0))
    return {tasks: _worthwhile(scores, objective) for tasks, scores in routes.items()}


def _worthwhile(scores, objective):
    """The best; and under makespan the slower but cheaper, which suit a robot that is not last."""
    kept = []
    for score in sorted(scores, key=lambda score: _rank(objective, *score)):
        if not kept or (objective == "makespan" and score[0] < kept[-1][0]):
            kept.append(score)
    return kept


def optimum(case, objective="time", *, keep_order=False):
    """(cost,), (recharges, cost) or (makespan, cost) of the best plan, or None if there is none.

    With `keep_order` the robots, in turn, each serve the next stretch of the tasks.
    """
    routes = {robot: _routes(case, robot, objective, keep_order) for robot in set(case.robots)}
    ranks = []
    for owners in product(range(len(case.robots)), repeat=len(case.tasks)):
        if keep_order and list(owners) != sorted(owners):
            continue
        choices = [
            routes[robot].get(frozenset(t for t in case.tasks if owners[t] == number), [])
            for number, robot in enumerate(case.robots)
        ]
        for scores in product(*choices):
            costs, durations, recharges = zip(*scores, strict=True)
            ranks.append(_rank(objective, sum(costs), max(durations), sum(recharges)))
    if not ranks:
        return None
    least = min(ranks)[0]
    return min((rank for rank in ranks if rank[0] <= least * (1 + 1e-11)), key=lambda r: r[-1])


def has_plan(case):
    return optimum(case, "recharges") is not None


if __name__ == "__main__":
    drawn = random_case(int(sys.argv[1]))
    print(drawn, *drawn.times, sep="\n")
    print({objective: optimum(drawn, objective) for objective in OBJECTIVES})

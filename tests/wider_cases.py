"""Random combinations of the model's features.

A case is plain data: `tasks` and `depots` by id, perhaps a `matrix`, and options as bare numbers.
A task is a position, or a list of lines that each become one pass.
"""

import os
import random
from itertools import pairwise
from math import cos, dist, radians, sin

from wider_rules import OF_DEPOT, OF_TASK

import chargeroute as cr
from chargeroute.problem.robots import AnyNumber

OBJECTIVES = ("time", "recharges", "makespan", "travel", "robots", "value")


def seeds(usual):
    """CHARGEROUTE_WIDER_SEEDS asks for other cases than the usual: `500`, or `500:900`."""
    return range(*map(int, os.environ.get("CHARGEROUTE_WIDER_SEEDS", str(usual)).split(":")))


def tiny_case(seed):
    """A case that a brute force can settle, and an objective."""
    sizes = [(2, 3, 3), (3, 2, 2), (3, 2, 2), (3, 2, 3), (4, 2, 2)]
    return random_case(seed, *random.Random(seed).choice(sizes)), OBJECTIVES[seed % len(OBJECTIVES)]


def crowded_case(seed):
    """Two robots that start low, and must share one plug."""
    draw = Draw(f"crowded {seed}")
    case = {"tasks": {f"t{n}": draw.spot() for n in range(3)}, "depots": {"d": (50, 50)}}
    case |= {"speed": 4, "battery": 45, "plugs": {"d": 1}, "recharge_time": {"d": 10}}
    case["robots"] = [
        {"charge": draw.choice([0.2, 0.4, 0.6])} | draw.some(busy_until=draw.randint(1, 9))
        for _ in range(2)
    ]
    case |= draw.some(2, recharge_rate={"d": 0.5}, partial=True)
    case |= draw.some(earliest={"t0": draw.randint(20, 90)}, latest={"t1": draw.randint(40, 120)})
    return case, draw.choice(["makespan", "makespan", "time"])


def random_case(seed, tasks, depots, robots):
    """It has so many tasks and passes, and at most so many depots and robots."""
    draw = Draw(seed)
    case = draw.places(tasks, draw.choice([1, *range(2, depots + 1), depots]))
    case |= draw.energy(case) | draw.depot_rules(case) | draw.task_rules(case, tasks)
    case["robots"] = draw.fleet(case, robots)
    return case


class Draw(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.share = self.choice([0.2, 0.35, 0.5])

    def maybe(self, weight=1):
        return self.random() < self.share * weight

    def some(self, weight=1, **options):
        return {name: value for name, value in options.items() if self.maybe(weight)}

    def by_id(self, ids, values):
        return {id_: self.choice(values) for id_ in ids}

    def spot(self):
        return self.randint(0, 100), self.randint(0, 100)

    def line(self):
        (x, y), rise = self.spot(), self.choice([-1, 1]) * self.randint(5, 30)
        return [(x, y), (x + 15, y + rise), (x + 30, y)][: self.choice([2, 2, 3])]

    def places(self, tasks, depots):
        case = {"tasks": {}, "depots": {f"d{n}": self.spot() for n in range(depots)}, "speed": 4}
        ground = self.choice(["points", "points", "lines", "matrix"])
        while tasks:
            passes = min(self.choice([0, 1, 1, 2]), tasks) if ground == "lines" else 0
            lines = [self.line() for _ in range(passes)]
            case["tasks"][f"t{len(case['tasks'])}"] = lines or self.spot()
            tasks -= max(passes, 1)
        if ground == "matrix":
            spots = case["tasks"] | case["depots"] | {"yard": self.spot()}
            missing = self.choice([0, 0.1, 0.25])
            case["matrix"] = {
                (a, b): round(dist(spots[a], spots[b]) * self.uniform(0.6, 1.4))
                for a in spots
                for b in spots
                if a != b and self.random() >= missing
            }
            return case
        case |= self.some(0.7, wind=(1, self.randrange(360)), acceleration=self.choice([0.5, 2]))
        if self.maybe(0.7):
            case |= {"climb_rate": 3, "altitude": self.choice([6, 9])}
            case |= self.some(descent_rate=2, transit_altitude=12)
        if lines := lines_of(case):
            case |= self.some(work_speed=3, oneway=self.by_id(lines, [True, False]))
        return case

    def energy(self, case):
        """A unit of the battery lasts about a second, whatever it counts in."""
        rules = {"battery": self.randint(40, 100) + 20 * ("climb_rate" in case)}
        rules |= self.some(
            reserve=0.1, launch=self.randint(1, 5), service_drain=self.choice([0, 2])
        )
        if "matrix" in case and self.maybe():
            legs = case["matrix"].items()
            rules["energy_matrix"] = {leg: round(m * self.uniform(0.1, 0.4)) for leg, m in legs}
        elif self.maybe(1.5):
            rules |= self.choice([{"power": self.choice([2700, 4000])}, {"consumption": 0.22}])
        else:
            return rules
        if "climb_rate" in case:
            rules |= self.some(2, climb_power=7200)
        if self.maybe():
            rules.pop("service_drain", None)
            rules["hover_power"] = self.choice([900, 5400])
        return rules

    def depot_rules(self, case):
        depots = case["depots"]
        rules = self.some(
            1.3,
            recharge_time=self.by_id(depots, [0, 5, 20, 40]),
            recharge_rate=self.by_id(depots, [0, 0.2, 0.5, 1.5]),
            plugs=self.by_id(depots, [1, 1, 1, 4]),
            partial=True,
        )
        rules |= self.some(0.7, fee=self.by_id(depots, [0, 7, 30]), charge_to=0.8)
        rules |= self.some(0.5, recharges=self.by_id(depots, [True, True, False]))
        if self.maybe():
            curves = [[(0.8, 30), (1, 60)], [(0.5, 10), (0.7, 20), (1, 80)], [(0.3, 30), (1, 45)]]
            rules["charge_curve"] = self.by_id(list(depots)[self.randrange(2) :], curves)
            rates = rules.get("recharge_rate", {})
            rules["recharge_rate"] = {d: rates[d] for d in rates if d not in rules["charge_curve"]}
        return {name: rule for name, rule in rules.items() if rule}

    def task_rules(self, case, count):
        tasks, depots, day = case["tasks"], case["depots"], 60 + 40 * count
        rules = self.some(service=self.by_id(tasks, [0, 2, 6]), value=self.by_id(tasks, [1, 2, 7]))
        rules |= self.some(0.5, shift=self.randint(day // 2, day * 2), keep_order=True)
        rules |= self.some(0.5, max_recharges=self.randint(count // 4, count // 2 + 1))
        if self.maybe(1.3):
            rules |= {"capacity": self.randint(6, 12), "load": self.by_id(tasks, [0, 2, 4, 6])}
            rules |= self.some(1.5, refill_time=self.by_id(depots, [0, 10, 30]))
            rules |= self.some(refills=self.by_id(depots, [True, True, False]))
        if self.maybe(1.3):
            opens = {task: self.randint(0, day) for task in tasks}
            widths = [10, 40, 150] if count < 10 else [day // 4, day]
            rules["earliest"] = {task: at for task, at in opens.items() if self.random() < 0.6}
            rules["latest"] = {
                task: at + self.choice(widths) for task, at in opens.items() if self.random() < 0.6
            }
        return rules

    def fleet(self, case, most):
        robots = [self.robot(case) for _ in range(self.choice([1, *range(2, most + 1), most]))]
        if self.maybe(0.4):
            case["any_robots"] = True
            return robots[:1]
        if len(robots) > 1 and self.maybe(1.3):
            for robot in robots[1:]:
                robot |= self.some(1.5, battery=self.randint(40, 120), speed=self.choice([3.5, 6]))
                robot |= self.some(0.7, reserve=0.2, launch=3, capacity=self.randint(6, 9))
                robot |= self.some(power=3000) if "power" in case else {}
                robot |= self.some(altitude=3) if "altitude" in case else {}
            if self.maybe(1.5):
                self.choice(robots)["has"] = ["zoom"]
                case["needs"] = self.by_id(case["tasks"], [[], [], ["zoom"]])
        return robots

    def robot(self, case):
        depots = list(case["depots"])
        off_a_depot = "yard" if "matrix" in case else (self.randint(1, 99) + 0.5, 50)
        robot = self.some(1.5, start=self.choice([*depots, off_a_depot]))
        robot |= self.some(0.7, end=self.choice([*depots, "any"]), charge=self.choice([0.4, 0.7]))
        robot |= self.some(0.4, busy_until=self.randint(1, 50))
        return robot | (self.some(0.6, load=self.choice([0, 3])) if "capacity" in case else {})


def lines_of(case):
    return {id_: lines for id_, lines in case["tasks"].items() if isinstance(lines, list)}


def counts_energy(case):
    return bool(case.keys() & {"power", "consumption", "energy_matrix"})


def problem_of(case, *, whole_lines=True):
    """With `whole_lines` no line is cut, so that a brute force can try every order of them."""
    units = {"power": "W", "hover_power": "W", "climb_power": "W", "consumption": "Wh/m"}
    units["battery"] = "Wh" if counts_energy(case) else "s"

    def spelled(options):
        return {n: f"{one}{units[n]}" if n in units else one for n, one in options.items()}

    options = spelled(case)
    tasks, depots = options.pop("tasks"), options.pop("depots")
    options["robots"] = [cr.Robot(**spelled(robot)) for robot in case["robots"]]
    if options.pop("any_robots", False):
        options["robots"] = AnyNumber(options["robots"])
    if "matrix" in case:
        ids = [*tasks, *depots, "yard"]
        for name in {"matrix", "energy_matrix"} & case.keys():
            options[name] = _table(case[name], ids)
        return cr.Problem.from_matrix(depots=list(depots), tasks=list(tasks), ids=ids, **options)
    later = {}
    if lines := lines_of(case):
        tasks = tasks | {id_: _wkt(each) for id_, each in lines.items()}
        options["lines"] = True
        if whole_lines:
            later = {n: options.pop(n) for n in ("robots", "shift", "battery") if n in options}
            options |= spelled({"battery": 1e6})
    problem = cr.Problem.from_coordinates(
        list(tasks.values()),
        list(depots.values()),
        task_ids=list(tasks),
        depot_ids=list(depots),
        **options,
    )
    return problem.replace(tasks=problem.tasks, **later) if later else problem


def _wkt(lines):
    parts = (", ".join(f"{x} {y}" for x, y in line) for line in lines)
    return f"MULTILINESTRING ({', '.join(f'({part})' for part in parts)})"


def _table(legs, ids, unit=1):
    return [
        [0 if a == b else legs[a, b] / unit if (a, b) in legs else None for b in ids] for a in ids
    ]


def record_of(case, problem):
    """The case as `Rules` takes it. Only the paths of its passes come from the problem."""
    shares, passes, laid = {}, {}, problem.passes
    for task, feature, path in zip(laid.tasks, laid.feature, laid.paths, strict=True):
        passes.setdefault(feature, {})[problem.tasks[task]] = path.tolist()
    for feature in case["tasks"]:
        paths = passes.get(feature, {})
        lengths = {id_: sum(dist(*leg) for leg in pairwise(path)) for id_, path in paths.items()}
        total = sum(lengths.values())
        shares |= {id_: (feature, each / total) for id_, each in lengths.items()}
        shares |= {} if paths else {feature: (feature, 1)}
    record = case | {"tasks": list(shares), "depots": list(case["depots"])}
    for name, default in OF_TASK.items():
        given, is_shared = case.get(name, {}), name in ("service", "load", "value")
        record[name] = [
            given.get(feature, default) * share if is_shared else given.get(feature, default)
            for feature, share in shares.values()
        ]
    for name in OF_DEPOT:
        record[name] = [case.get(name, {}).get(depot) for depot in case["depots"]]

    def robot_of(robot):
        start, end = robot.get("start"), robot.get("end")
        end = end or ("start" if start is None or start in case["depots"] else "any")
        return robot | {"start": start, "end": {"depot": end} if end in case["depots"] else end}

    record["robots"] = [robot_of(robot) for robot in case["robots"]]
    starts = [robot["start"] for robot in record["robots"]]
    record["starts"] = list(dict.fromkeys(s for s in starts if s and s not in case["depots"]))
    ids = [*shares, *case["depots"], *record["starts"]]
    record["ground"] = ground = {"kind": "points", "speed": case["speed"]}
    if "matrix" in case:
        ground |= {"kind": "matrix", "times": _table(case["matrix"], ids, case["speed"])}
        if "energy_matrix" in case:
            record["energy_matrix"] = _table(case["energy_matrix"], ids)
        return record
    paths = {id_: path for each in passes.values() for id_, path in each.items()}
    spots = case["tasks"] | case["depots"] | {id_: path[0] for id_, path in paths.items()}
    ground["positions"] = [spots.get(id_, id_) for id_ in ids]
    strength, degrees = case.get("wind", (0, 0))
    ground["wind"] = -strength * sin(radians(degrees)), -strength * cos(radians(degrees))
    record["passes"] = paths and {
        "ids": list(paths),
        "features": [shares[id_][0] for id_ in paths],
        "counts": [len(path) for path in paths.values()],
        "positions": [spot for path in paths.values() for spot in path],
    }
    return record

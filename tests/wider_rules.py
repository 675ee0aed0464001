"""What the manual says that each leg, task and depot takes, with no code of the package.

`Rules` reads the `problem` of a plan file, or a record in that form.
"""

import base64
import zlib
from itertools import accumulate, pairwise
from math import dist, inf, sqrt
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

OF_TASK = {"service": 0, "load": 0, "value": 1, "earliest": 0, "latest": inf}
OF_TASK |= {"needs": (), "oneway": False}
OF_DEPOT = {"recharge_time": 0, "recharge_rate": 0, "fee": 0, "charge_curve": (), "plugs": inf}
OF_DEPOT |= {"recharges": True, "refills": True, "refill_time": 0}


class Visit(NamedTuple):
    """A task or a depot. At a depot, `charges` is whether the robot plugs in."""

    id: str
    backward: bool = False
    charges: bool = False


def array_of(saved):
    if isinstance(saved, dict):
        data = zlib.decompress(base64.b64decode(saved["zlib"]))
        return np.frombuffer(data, saved["type"]).reshape(saved["shape"]).tolist()
    return [[inf if entry is None else entry for entry in row] for row in saved]


def bends_of(path):
    """Its ends, and the points at which it turns."""
    corners = zip(path, path[1:], path[2:], strict=False)
    turns = [b for a, b, c in corners if dist(a, b) + dist(b, c) > dist(a, c) + 1e-9]
    return [path[0], *turns, path[-1]]


def rows_of(record, ids, defaults):
    def cell(name, row):
        given = record.get(name)
        given = given[row] if isinstance(given, list) else given
        return defaults[name] if given is None else given

    return {
        id_: SimpleNamespace(**{name: cell(name, row) for name in defaults})
        for row, id_ in enumerate(ids)
    }


class Rules:
    def __init__(self, record):
        self.record, self.ground = record, record["ground"]
        self.tasks = rows_of(record, record["tasks"], OF_TASK)
        self.depots = rows_of(record, record["depots"], OF_DEPOT)
        ids = [*self.tasks, *self.depots, *record["starts"]]
        self.row = {id_: row for row, id_ in enumerate(ids)}
        self.shift, self.max_recharges = (
            inf if record.get(name) is None else record[name] for name in ("shift", "max_recharges")
        )
        self.partial, self.keep_order = record.get("partial"), record.get("keep_order")
        self.any_robots = record.get("any_robots")
        self.matrix = self.energy_matrix = None
        if self.ground["kind"] == "matrix":
            self.matrix = array_of(self.ground["times"])
            self.energy_matrix = "energy_matrix" in record and array_of(record["energy_matrix"])
        else:
            positions = array_of(self.ground["positions"])
            self.paths = {id_: [tuple(positions[row])] for id_, row in self.row.items()}
        self.feature = {task: task for task in self.tasks}
        if passes := record.get("passes"):
            self._read_passes(passes)
        self.robots = [Robot(self, record | own, own.get("load")) for own in record["robots"]]

    def _read_passes(self, passes):
        positions = [tuple(each) for each in array_of(passes["positions"])]
        spans = pairwise([0, *accumulate(passes["counts"])])
        for id_, feature, span in zip(passes["ids"], passes["features"], spans, strict=True):
            self.paths[id_], self.feature[id_] = positions[slice(*span)], feature

    def is_pass(self, id_):
        return not self.matrix and len(self.paths[id_]) > 1

    def value_of(self, served):
        broken = {self.feature[task] for task in self.tasks if task not in served}
        return sum(self.tasks[task].value for task in served if self.feature[task] not in broken)


class Robot:
    def __init__(self, rules, options, in_hand):
        def option(name, default=None):
            return default if options.get(name) is None else options[name]

        self.rules, self.start, self.end = rules, options["start"], options["end"]
        self.speed = option("speed", rules.ground.get("speed") or 1)
        self.work_speed = option("work_speed", self.speed)
        self.acceleration = option("acceleration")
        self.climb_rate = option("climb_rate")
        self.descent_rate = option("descent_rate", self.climb_rate)
        self.altitude = option("altitude")
        self.transit = option("transit_altitude", self.altitude)

        def power(name, default):
            return default if option(name) is None else options[name] / 3600

        sources = ("power", "consumption", "energy_matrix")
        counts_energy = any(option(name) is not None for name in sources)
        self.draw = power("power", option("consumption", 0) * self.speed) if counts_energy else 1
        self.hover_draw = power("hover_power", option("service_drain", 1) * self.draw)
        self.climb_draw = power("climb_power", self.draw)
        self.launch_time = option("launch", 0)
        self.launch_energy = self.launch_time * (self.hover_draw if counts_energy else 1)

        self.battery = options["battery"]
        self.floor = self.battery * option("reserve", 0)
        self.top = self.battery * option("charge_to", 1)
        self.charge = self.battery * option("charge", 1)
        self.capacity = option("capacity", inf)
        self.in_hand = self.capacity if in_hand is None else in_hand
        self.busy_until, self.has = option("busy_until", 0), set(option("has", ()))

    def may_end(self, first, last):
        wanted = {"start": first, "any": last}.get(str(self.end)) or self.end["depot"]
        return last in self.rules.depots and last == wanted

    def may_serve(self, visit):
        rules = self.rules
        needs = rules.tasks[visit.id].needs if any(each.has for each in rules.robots) else ()
        may_turn = rules.is_pass(visit.id) and not rules.tasks[visit.id].oneway
        return self.has >= set(needs) and (may_turn or not visit.backward)

    def refills_at(self, depot):
        return self.rules.depots[depot].refills and self.capacity < inf

    def ways_to_stop(self, depot):
        """Whether it may charge there, not charge, or both."""
        recharges = self.rules.depots[depot].recharges
        only_refills = self.refills_at(depot) and (self.rules.partial or not recharges)
        return [True] * bool(recharges) + [False] * bool(only_refills)

    def refill_time(self, depot):
        return self.rules.depots[depot].refill_time if self.refills_at(depot) else 0

    def curve(self, depot):
        """Levels from empty to full, and the time to reach each."""
        depot = self.rules.depots[depot]
        points = depot.charge_curve or [(1, depot.recharge_rate * self.battery)]
        return [(0, 0), *((share * self.battery, time) for share, time in points)]

    def time_to_charge(self, depot, low, high):
        start, end = np.interp([low, high], *zip(*self.curve(depot), strict=True))
        return self.rules.depots[depot].recharge_time + float(end - start)

    def leg(self, origin, destination):
        """Time on the move and energy, without the launch."""
        rules = self.rules
        if origin.id == destination.id:
            return 0, 0
        if rules.matrix:
            row, column = rules.row[origin.id], rules.row[destination.id]
            time = rules.matrix[row][column] * (rules.ground.get("speed") or 1) / self.speed
            if time == inf:
                return inf, inf
            energies = rules.energy_matrix
            return time, energies[row][column] if energies else time * self.draw
        time = self._straight(self._path(origin)[-1], self._path(destination)[0], self.speed)
        climb = 0
        if self.climb_rate:
            heights = self._heights(origin, destination)
            rises = [after - before for before, after in pairwise(heights)]
            climb = sum(rise for rise in rises if rise > 0) / self.climb_rate
            time -= sum(rise for rise in rises if rise < 0) / self.descent_rate
        return time + climb, time * self.draw + climb * self.climb_draw

    def work(self, visit):
        """A task's time, the part of that on the move, and its energy."""
        path = bends_of(self._path(visit)) if self.rules.is_pass(visit.id) else ()
        moving = sum(self._straight(a, b, self.work_speed) for a, b in pairwise(path))
        service = self.rules.tasks[visit.id].service
        return moving + service, moving, moving * self.draw + service * self.hover_draw

    def _path(self, visit):
        return self.rules.paths[visit.id][:: -1 if visit.backward else 1]

    def _heights(self, origin, destination):
        """A leg keeps its height only between two points, or two passes that meet."""
        ends = origin.id, destination.id
        first, last = (self.altitude if id_ in self.rules.tasks else 0 for id_ in ends)
        passes = sum(map(self.rules.is_pass, ends))
        meet = passes == 2 and self._path(origin)[-1] == self._path(destination)[0]
        is_transit = 0 in (first, last) or (passes and not meet)
        return first, self.transit if is_transit else self.altitude, last

    def _straight(self, here, there, speed):
        if not (length := dist(here, there)):
            return 0
        east, north = ((b - a) / length for a, b in zip(here, there, strict=True))
        wind_east, wind_north = self.rules.ground.get("wind") or (0, 0)
        along, across = wind_east * east + wind_north * north, wind_east * north - wind_north * east
        speed = along + sqrt(speed**2 - across**2)
        if not self.acceleration:
            return length / speed
        if length < speed**2 / self.acceleration:
            return 2 * sqrt(length / self.acceleration)
        return length / speed + speed / self.acceleration


class Figures(NamedTuple):
    """Of one route."""

    cost: float = 0
    finish: float = 0
    travel: float = 0
    stops: int = 0
    leaves: int = 0


def terms(objective, routes, value):
    """What the objective makes least, first and then."""
    cost, _, travel, stops, robots = map(sum, zip(*routes, strict=True))
    if objective == "robots":
        return robots, travel
    if objective == "makespan":
        return max(route.finish for route in routes), cost
    return {"time": cost, "recharges": stops, "travel": travel, "value": -value}[objective], cost

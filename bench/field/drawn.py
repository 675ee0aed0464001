"""Large cases of the wider model, each made from a fixed seed."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity

import chargeroute as cr

from ..cases import Case
from ..generated import numbered
from . import problems
from .flown import Survey
from .judge import Charger, Rules, Task, Vehicle, on_plane


def lattice(rows: int, side: float) -> np.ndarray:
    """The centres of `rows` by `rows` cells of a square."""
    return (np.indices((rows, rows)).reshape(2, -1).T + 0.5) * side / rows


@dataclass(frozen=True, kw_only=True)
class MixedFleetCase(Case):
    """Deliveries, 100 to the square kilometre, by three kinds of robot from docks 2 km apart."""

    tasks: int
    objective = "time"
    #: In watt-hours, metres, seconds and kilograms.
    KINDS = (Vehicle(150, 0.014, 12, 8), Vehicle(400, 0.03, 15, 20), Vehicle(900, 0.05, 9, 45))
    OF_EACH_KIND = 4

    @classmethod
    def of(cls, tasks: int) -> MixedFleetCase:
        return cls("drawn", f"mixed-fleet-{tasks}", tasks=tasks)

    @property
    def seconds(self) -> float:
        return self.tasks / 2200

    @property
    def vehicles(self) -> list[Vehicle]:
        return [kind for kind in self.KINDS for _ in range(self.OF_EACH_KIND)]

    def drawn(self) -> tuple[np.ndarray, np.ndarray]:
        """The positions of the tasks and then the docks, and the loads."""
        rng, side = np.random.default_rng(0), 100 * self.tasks**0.5
        tasks, docks = rng.uniform(0, side, (self.tasks, 2)), lattice(math.ceil(side / 2000), side)
        return np.vstack([tasks, docks]), rng.uniform(0.2, 2, self.tasks)

    def instance(self) -> Rules:
        points, loads = self.drawn()
        places = numbered(points)
        docks = dict.fromkeys(list(places)[self.tasks :], Charger())
        return Rules(
            distance=on_plane(places),
            tasks={str(number): Task(load=load) for number, load in enumerate(loads.tolist())},
            start=str(self.tasks),
            chargers=docks,
            refills=docks,
            vehicles=self.vehicles,
            objective="time",
        )

    def problem(self) -> cr.Problem:
        points, loads = self.drawn()
        robots = [
            cr.Robot(
                battery=f"{battery}Wh",
                consumption=f"{1000 * consumption}Wh/km",
                speed=speed,
                capacity=capacity,
            )
            for battery, consumption, speed, capacity in self.vehicles
        ]
        first = self.KINDS[0]
        return cr.Problem.from_coordinates(
            points[: self.tasks],
            points[self.tasks :],
            depot_ids=range(self.tasks, len(points)),
            speed=first.speed,
            battery=f"{first.battery}Wh",
            consumption=f"{1000 * first.consumption}Wh/km",
            load=loads,
            start=str(self.tasks),
            robots=robots,
        )

    def walks(self, plan: cr.Plan) -> list:
        return problems.trips_of(plan)


@dataclass(frozen=True, kw_only=True)
class WindowsCase(Case):
    """A shift of eight hours in a square of 1 km, where each task has a window of one to two."""

    tasks: int = 5000
    robots: int = 50
    objective = "time"
    seconds = 9
    #: In seconds, at 1 m/s.
    SHIFT, BATTERY, SERVICE, RECHARGE_RATE = 8 * 3600, 7200, 60, 0.25

    def drawn(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The positions of the tasks and then nine docks, and the ends of each window."""
        rng = np.random.default_rng(0)
        points = np.vstack([rng.uniform(0, 1000, (self.tasks, 2)), lattice(3, 1000)])
        widths = rng.uniform(3600, 7200, self.tasks)
        earliest = rng.uniform(0, self.SHIFT - 1200 - widths)
        return points, earliest, earliest + widths

    @property
    def middle_dock(self) -> str:
        return str(self.tasks + 4)

    def instance(self) -> Rules:
        points, earliest, latest = self.drawn()
        places = numbered(points)
        charger = Charger((0, self.BATTERY), (0, self.BATTERY * self.RECHARGE_RATE))
        return Rules(
            distance=on_plane(places),
            tasks={
                str(n): Task(self.SERVICE, 0, earliest[n], latest[n]) for n in range(self.tasks)
            },
            start=self.middle_dock,
            chargers=dict.fromkeys(list(places)[self.tasks :], charger),
            vehicles=[Vehicle(self.BATTERY)] * self.robots,
            shift=self.SHIFT,
        )

    def problem(self) -> cr.Problem:
        points, earliest, latest = self.drawn()
        return cr.Problem.from_coordinates(
            points[: self.tasks],
            points[self.tasks :],
            depot_ids=range(self.tasks, len(points)),
            battery=self.BATTERY,
            service=self.SERVICE,
            service_drain=0,
            recharge_rate=self.RECHARGE_RATE,
            earliest=earliest,
            latest=latest,
            shift=self.SHIFT,
            start=self.middle_dock,
            robots=self.robots,
        )

    def walks(self, plan: cr.Plan) -> list:
        return problems.trips_of(plan)


@dataclass(frozen=True, kw_only=True)
class FieldsCase(Case):
    """Fields of 1 to 3 ha, a third of them L-shaped, with a keep-out zone for every ten."""

    fields: int = 1000
    objective = "time"
    seconds = 30
    #: Each field, zone and dock has a square of this side to itself, in metres.
    PLOT = 300

    def instance(self) -> Survey:
        rng = np.random.default_rng(0)
        zones, docks = self.fields // 10, self.fields // 40 + 1
        rows = math.ceil((self.fields + zones + docks) ** 0.5)
        plots = rng.permutation(lattice(rows, rows * self.PLOT))

        def shape(x: float, y: float, is_concave: bool) -> shapely.Geometry:
            east, north = rng.uniform(55, 90, 2)
            whole = shapely.box(x - east, y - north, x + east, y + north)
            outline = whole.difference(shapely.box(x, y, x + 99, y + 99)) if is_concave else whole
            return affinity.rotate(outline, rng.uniform(0, 360))

        shapes = [shape(*plots[n], n % 3 == 0) for n in range(self.fields + zones)]
        return Survey(
            docks=list(map(tuple, plots[-docks:].tolist())),
            areas=shapes[: self.fields],
            swath=10,
            keep_out=shapely.union_all(shapes[self.fields :]),
            battery=1500,
            speed=10,
            work_speed=10,
        )

    def problem(self) -> cr.Problem:
        return problems.from_survey(self.instance())

    def walks(self, plan: cr.Plan) -> list:
        return [problems.flown_by(plan)]

"""Cases that are too large to keep as files. Each is made from a fixed seed."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

import chargeroute as cr

from .cases import Case
from .judge import Instance

SIDE = 1000


def square_with_depots(tasks: int, rows: int) -> np.ndarray:
    """Tasks scattered over a square, then depots at the centres of `rows` by `rows` cells."""
    centres = (np.indices((rows, rows)).reshape(2, -1).T + 0.5) * SIDE / rows
    return np.vstack([np.random.default_rng(0).uniform(0, SIDE, (tasks, 2)), centres])


def numbered(points: np.ndarray) -> dict[str, list[float]]:
    return {str(number): point for number, point in enumerate(points.tolist())}


@dataclass(frozen=True, kw_only=True)
class RandomCase(Case):
    """Uniform points in a square, at the density of a million tasks in a side of a million."""

    tasks: int
    depots: int
    battery: float = 150_000
    objective = "time"
    seconds = 60

    @classmethod
    def of(cls, tasks: int) -> RandomCase:
        return cls("random", f"random-{tasks}", tasks=tasks, depots=max(tasks // 500, 4))

    def points(self) -> np.ndarray:
        side = round(1000 * self.tasks**0.5)
        return np.random.default_rng(0).integers(side, size=(self.tasks + self.depots, 2))

    def instance(self) -> Instance:
        places = numbered(self.points())
        return Instance(places, list(places)[self.tasks :], self.battery, "nearest")

    def problem(self) -> cr.Problem:
        """Built from arrays, so that the judge's dictionary is no part of the peak of memory."""
        points = self.points()
        return cr.Problem.from_coordinates(
            points[: self.tasks],
            points[self.tasks :],
            depot_ids=range(self.tasks, len(points)),
            rounding="nearest",
            battery=self.battery,
        )


@dataclass(frozen=True, kw_only=True)
class SwarmCase(Case):
    """A great many robots, which share 25 depots and may each start at any."""

    tasks: int = 50_000
    robots: int = 1000
    objective = "makespan"
    seconds = 3

    def instance(self) -> Instance:
        places = numbered(square_with_depots(self.tasks, rows=5))
        service = dict.fromkeys(list(places)[: self.tasks], 5)
        depots = list(places)[self.tasks :]
        return Instance(places, depots, 600, "none", service, robots=self.robots, recharge_time=50)


@dataclass(frozen=True, kw_only=True)
class SparseCase(Case):
    """A matrix with only the legs from each place to its nearest, and those of one hidden plan.

    That plan's trips leave the first depot and run up strips of the square. Its longest trip sets
    the battery.
    """

    tasks: int = 1000
    neighbours: int = 30
    tasks_per_trip: int = 20
    objective = "time"
    #: The search chooses its own effort.
    seconds = None

    def points(self) -> np.ndarray:
        return square_with_depots(self.tasks, rows=4)

    def hidden_trips(self) -> list[list[int]]:
        points, home, size = self.points(), self.tasks, self.tasks_per_trip
        order = sorted(range(home), key=lambda task: (points[task, 0] // 100, points[task, 1]))
        return [[home, *order[first : first + size], home] for first in range(0, home, size)]

    def matrix(self) -> np.ndarray:
        points = self.points()
        straight = np.linalg.norm(points[:, None] - points, axis=2)
        exists = straight.argsort(axis=1).argsort(axis=1) <= self.neighbours
        for trip in self.hidden_trips():
            exists[trip[:-1], trip[1:]] = True
        return np.where(exists, straight, np.inf)

    def instance(self) -> Instance:
        places, matrix = numbered(self.points()), self.matrix()
        longest = max(sum(matrix[leg] for leg in pairwise(trip)) for trip in self.hidden_trips())
        legs = {(str(here), str(there)) for here, there in np.argwhere(np.isfinite(matrix))}
        return Instance(places, list(places)[self.tasks :], math.ceil(longest), "none", legs=legs)

    def problem(self) -> cr.Problem:
        instance = self.instance()
        return cr.Problem.from_matrix(
            self.matrix(), instance.depots, ids=list(instance.places), battery=instance.battery
        )

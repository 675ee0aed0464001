"""A case in whole numbers, as the peers need it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..cases import Case


class Model:
    """Places are numbered tasks first, then depots. Tenths are scaled to whole numbers."""

    def __init__(self, case: Case) -> None:
        self.case, loaded = case, case.load()
        scale = 10 if loaded.metric == "tenths" else 1
        self.ids: list[str] = loaded.tasks + loaded.depots
        self.tasks = len(loaded.tasks)
        self.depots = range(self.tasks, len(self.ids))
        self.battery = int(loaded.battery * scale + 1e-6)
        self.service = np.rint([loaded.service.get(name, 0) * scale for name in self.ids]).astype(
            int
        )
        legs = [[loaded.distance(a, b) * scale for b in self.ids] for a in self.ids]
        self.travel = np.rint(legs).astype(int)
        nearest = self.tasks + self.travel[: self.tasks, self.tasks :].argmin(axis=1)
        self._nearest_to = np.bincount(nearest, minlength=len(self.ids))
        #: The peers need a start. Where it is free, they get the depot nearest to the most tasks.
        self.start = (
            self.ids.index(loaded.start) if loaded.start else int(self._nearest_to.argmax())
        )
        #: What a recharge costs: under the objective `recharges`, more than it could ever save.
        self.recharge_cost = self.battery * self.tasks * (case.objective == "recharges")

    @cached_property
    def energy(self) -> np.ndarray:
        """Travel with half the service of both ends, so that a trip's legs sum to its energy."""
        return self.travel + (self.service[:, None] + self.service + 1) // 2

    def depot_copies(self) -> list[int]:
        """Each depot as often as a plan is likely to stop there, and once to spare."""
        tasks = self.travel[: self.tasks]
        second_nearest = np.partition(tasks, 2, axis=1)[:, 2] + self.service[: self.tasks]
        nearest, reach = tasks[:, self.tasks :].argmin(axis=1), tasks[:, self.tasks :].min(axis=1)
        # A task's share of a trip: its own leg, out of what the way there and back leaves.
        share = np.minimum(second_nearest / np.maximum(self.battery - 2 * reach, 1), 1)
        trips = np.bincount(nearest, share, len(self.depots))
        return np.repeat(self.depots, np.ceil(trips).astype(int) + 1).tolist()

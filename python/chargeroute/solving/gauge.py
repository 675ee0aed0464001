"""One kind of robot's battery, as an instance of the core that takes energy for time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import _core
from ..base.arrays import Floats
from ..problem import Problem


class Gauge:
    """Amounts are in the unit of `travel`, of which each is `scale` in that of the battery."""

    def __init__(self, problem: Problem, number: int = 0) -> None:
        self.problem, self.kind = problem, problem.kinds[number]
        kind, movement = self.kind, problem.movements[number]
        #: Whether `travel` holds times, which the energies are in proportion to.
        self.is_timed = movement.energy is None
        self.travel = movement.travel if movement.energy is None else movement.energy
        self.scale = kind.draw if self.is_timed else 1.0
        self.battery = kind.battery / self.scale
        self.launch = kind.launch * kind.launch_draw / self.scale
        self.service = problem.service * (kind.hover_draw / self.scale)
        #: The most that a trip may use, with the core's room for rounding.
        self.most = self.battery * (1 - kind.reserve) + min(5e-10 * self.battery, 0.25)

    def whole(self) -> _core.Instance:
        """For a given fleet of one kind, and no passes: its battery's rule, and no other."""
        problem = self.problem
        if problem.is_plain:
            return problem.instance
        return self.instance(self.travel, self.service, len(problem.depots), problem.fleet)

    def instance(
        self,
        travel: _core.Travel,
        service: Floats,
        depots: int,
        robots: Sequence[Any],
        **changes: float,
    ) -> _core.Instance:
        amounts = {"battery": self.battery, "reserve": self.kind.reserve, "launch": self.launch}
        free = np.zeros(depots)
        return _core.Instance(
            travel,
            service=service,
            service_drain=1.0,
            recharge_time=free,
            recharge_rate=free,
            fee=free,
            robots=robots,
            **amounts | changes,
        )

    def show(self, amount: float) -> str:
        return self.problem.show_energy(amount * self.scale)

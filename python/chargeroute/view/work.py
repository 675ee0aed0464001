"""The lines and areas on a map, and the passes that are flown over them."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..plan import Plan
from ..plan.route import Trip
from .projection import Projection


class Stretch(NamedTuple):
    """A pass or a transit, in the direction in which it is flown."""

    points: Floats
    line: int
    """The number of its trip, among those that are drawn."""
    stop: int
    """Where in that trip the pass is, or the transit begins."""


class Work:
    """All is empty if the problem has only points."""

    def __init__(self, plan: Plan, trips: list[Trip], projection: Projection) -> None:
        passes, flat = plan.problem.passes, projection.apply
        shapes = passes.shapes
        #: Each with its feature's id. Outer rings run counterclockwise, and holes the other way.
        self.areas = [
            (name, [_turned(flat(ring), is_hole=bool(at)) for at, ring in enumerate(rings)])
            for name, shape in shapes.items()
            for rings in shape.areas
        ]
        self.lines = [flat(line) for shape in shapes.values() for line in shape.lines]
        self.skipped = {
            name: flat(passes.laid[name].path) for name in passes.ids if name in plan.skipped
        }
        self.passes: list[Stretch] = []
        self.transits: list[Stretch] = []
        for line, trip in enumerate(trips if passes else ()):
            self.passes += [Stretch(flat(one), line, at) for at, one in trip.pass_paths().items()]
            self.transits += [Stretch(flat(one), line, at) for at, one in enumerate(trip.paths())]

    def outlines(self) -> list[Floats]:
        return [*self.lines, *(rings[0] for _, rings in self.areas)]


def broken(lines: list[Floats]) -> Floats:
    """Many lines as one, with rows of NaN between."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for line in lines for part in (line, gap))])[1:-1]


def _turned(ring: Floats, *, is_hole: bool) -> Floats:
    x, y = (ring - ring[0]).T
    is_clockwise = x @ np.roll(y, -1) < y @ np.roll(x, -1)
    ring = ring if is_clockwise == is_hole else ring[::-1]
    return np.concatenate([ring, ring[:1]])

"""What the laying of passes needs to know of a problem's robots, depots and features."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .kinds import Kind
from .model import Model
from .passes.passes import Pass, Passes
from .passes.pattern import Pattern
from .passes.shapes import require_shapely

if TYPE_CHECKING:
    from .passes.cutting import Reach


def laid_for(
    model: Model, stated: Passes, pattern: Pattern, names: Sequence[str], *, is_level: bool
) -> dict[str, Pass]:
    require_shapely()
    from .passes.laying import Feature, Fleet, lay

    row_of = {name: row for row, name in enumerate(model.tasks)}

    def feature(name: str, row: int) -> Feature:
        height = model.mission.waypoints.get(name)
        terms = (model.earliest[row], model.latest[row], model.needs[row], model.value[row], height)
        is_alone = model.value[row] != 1 or model.service[row] or model.load[row]
        return Feature(
            stated.shapes[name], model.oneway[row], model.load[row], name if is_alone else terms
        )

    kinds = sorted(range(len(model.kinds)), key=lambda kind: -model.kind_of.count(kind))
    ground, first = model.base_ground, len(model.tasks)
    assert ground.positions is not None
    # Other work, hills, or a start that is away or not full, may leave too little for all of these.
    is_all = len(stated.shapes) == first and not model.service.any()
    is_ready = len(ground) == first + len(model.depots) and not any(model.load_used)
    is_ready &= all(robot.charge == 1 for robot in model.fleet)
    stops = model.recharges | model.refills & model.has_loads
    fleet = Fleet(
        [_reach(model, model.kinds[kind]) for kind in kinds],
        len(model.fleet),
        is_all and is_ready and is_level,
        ground.positions[first : first + len(model.depots)][stops],
    )
    return lay({name: feature(name, row_of[name]) for name in names}, pattern, ground, fleet)


def _reach(model: Model, kind: Kind) -> Reach:
    from .passes.cutting import Reach
    from .passes.timing import Timing

    speed = kind.speed or 1.0
    timing = Timing(speed, kind.work_speed or speed, kind.acceleration, model.base_ground.wind)
    energy = kind.battery * (model.charge_to - kind.reserve) - kind.launch * kind.launch_draw
    if kind.climb_rate:
        height = max(kind.altitude or 0, kind.transit_altitude or 0)
        energy -= height * (
            kind.climb_draw / kind.climb_rate + kind.draw / (kind.descent_rate or kind.climb_rate)
        )
    return Reach(
        timing, min(energy / kind.draw if kind.draw else math.inf, model.shift), kind.capacity
    )

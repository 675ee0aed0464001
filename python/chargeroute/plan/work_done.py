"""What a plan's passes amount to: area, length, photos and litres."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.errors import counted
from ..base.units import show_metres, show_number
from ..problem.passes import Passes
from .course import passes_in
from .plan import Plan

_HECTARE = 10_000


def work_lines(plan: Plan) -> list[str]:
    """For the summary."""
    problem, passes = plan.problem, plan.problem.passes
    if not passes:
        return []
    flown = np.concatenate([passes_in(problem, route.places)[1] for route in plan.routes])
    if not len(flown):
        return []
    pattern, lengths = passes.pattern, passes.lengths[flown]
    has_units = problem.unit is not None

    def show(length: float) -> str:
        return show_metres(length) if has_units else show_number(length)

    parts = [f"{show(lengths.sum())} long"]
    if area := _area(passes, flown.tolist()):
        is_small = area < _HECTARE / 10 or not has_units
        size = (
            f"{area:,.0f}{' m2' * has_units}" if is_small else f"{show_number(area / _HECTARE)} ha"
        )
        parts += [f"{show(pattern.swath or 0)} apart", f"over {size}"]
    lines = [f"Passes: {', '.join(parts)}"]
    if pattern.trigger_distance and pattern.height and pattern.gsd:
        photos = int(photos_along(lengths, pattern.trigger_distance).sum())
        lines.append(
            f"Camera: {counted(photos, 'photo')}, "
            f"one every {show_metres(pattern.trigger_distance)}, "
            f"from a height of {show_metres(pattern.height)}, at {pattern.gsd * 100:.3g} cm a pixel"
        )
    if pattern.dose and pattern.swath:
        rate, unit = pattern.dose * pattern.swath, pattern.dose_unit
        speeds = sorted({speed for one in problem.kinds if (speed := one.work_speed or one.speed)})
        flows = [f"{rate * one * 60:.3g} {unit} a minute at {one:.3g} m/s" for one in speeds]
        total = rate * lengths.sum()
        lines.append(
            ", ".join([f"Dose: {round(total, 0 if total > 100 else 1):,.10g} {unit}", *flows])
        )
    return lines


def photos_along(lengths: Floats, trigger_distance: float) -> Floats:
    """One is taken as each pass begins."""
    return np.floor(lengths / trigger_distance) + 1


def _area(passes: Passes, flown: list[int]) -> float:
    """Of an area that is flown in part, that share."""
    done: dict[str, float] = {}
    for number in flown:
        name = passes.feature[number]
        if passes.shapes[name].areas:
            done[name] = done.get(name, 0) + passes.lengths[number]
    if not done:
        return 0.0
    return sum(
        passes.area_of[name]
        * length
        / sum(passes.length_of[one] for one in passes.of_feature[name])
        for name, length in done.items()
    )

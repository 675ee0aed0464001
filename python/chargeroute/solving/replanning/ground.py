"""The old problem on the ground as it is now, with its passes cut to what is left of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...base import units
from ...base.errors import InputError
from ...plan import Plan
from ...problem import Problem
from .work import Work

Lane = tuple[str, str]


def lanes_and_zones(block: Any) -> tuple[list[Lane], list[Any]]:
    if isinstance(block, str) or not (isinstance(block, Iterable) or _is_shape(block)):
        raise InputError(f"block must list lanes, as pairs of nodes, and zones, not {block!r}")
    listed = [block] if _is_shape(block) or _is_lane(block) else list(block)
    lanes = [(str(one[0]), str(one[1])) for one in listed if _is_lane(one)]
    return lanes, [one for one in listed if not _is_lane(one)]


def _is_shape(value: object) -> bool:
    return isinstance(value, Mapping) or any(
        hasattr(value, name) for name in ("__geo_interface__", "inclusion")
    )


def _is_lane(value: object) -> bool:
    """Nodes of a networkx grid are pairs themselves, but no polygon has just two corners."""
    if not isinstance(value, tuple | list) or len(value) != 2:
        return False
    return all(
        np.isscalar(end) or (isinstance(end, tuple) and all(isinstance(n, int) for n in end))
        for end in value
    )


def on_new_ground(
    old: Problem, wind: object, lanes: Sequence[Lane], zones: Sequence[Any]
) -> Problem:
    if wind is None and not lanes and not zones:
        return old
    from ...grounds import changes

    ground, mission = old.base_ground, old.mission
    if wind is not None:
        ground = changes.in_wind(ground, units.parse_wind(wind))
    for lane in lanes:
        ground = changes.without_lane(ground, lane, old.place_of)
    if zones:
        known = getattr(ground, "zones", ())
        if new := [zone for zone in changes.zones_in(zones, ground) if zone not in known]:
            ground = changes.with_zones(ground, new)
            mission = replace(mission, fence=(*mission.fence, *new))
    return old._with(base_ground=ground, mission=mission)


def with_passes_left(
    problem: Problem, plan: Plan, work: Work, *, has_new_zones: bool
) -> tuple[Problem, dict[str, tuple[float, ...]]]:
    """Also where each pass that is begun was left."""
    if not (problem.passes and (work.begun or has_new_zones)):
        return problem, {}
    from . import passes

    reversed_ = {route.walk[at] for route in plan.routes for at in np.flatnonzero(route.backward)}
    pieces, breaks = {}, {}
    for name, (share, in_all) in work.begun.items():
        flown, rest = passes.cut_at(problem, name, share, backward=name in reversed_)
        pieces[name] = {f"{name}@{100 * in_all:.10g}%": flown, name: rest}
        breaks[name] = tuple(rest[-1 if name in reversed_ else 0].tolist())
    if pieces:
        problem = passes.recut(problem, pieces)
    gone = work.served | work.dropped
    left = [name for name in problem.passes.ids if name not in gone]
    if has_new_zones and (crossing := passes.outside_zones(problem, left)):
        problem = passes.recut(problem, crossing)
    return problem, breaks

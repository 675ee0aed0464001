"""Puts a problem's passes in the place of its lines and areas, and the other way round.

Options are given for a line or an area as for any task. So a problem is settled with those as its
tasks, and only then `expanded`; and it is `collapsed` again for a changed copy.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..base import limits
from ..base.arrays import Floats, Places
from ..base.errors import InputError, first_few, warn
from ..base.options import OF_PATTERN, each
from ..grounds.base import Ground
from ..grounds.points import Points
from .amounts import Settled
from .model import Model
from .passes import NO_PASSES, Passes
from .passes.pattern import Pattern

# Of these each pass has its part, by length. Of the rest it has all that its feature has.
_SHARED = ("service", "load", "value")


def pattern_options(given: Mapping[str, Any]) -> dict[str, Any]:
    own = {one.name: given[one.name] for one in OF_PATTERN if one.name in given}
    return {**given.get("passes", NO_PASSES).pattern.given, **own}


def camera_height(given: Mapping[str, Any], robots: Sequence[Any]) -> dict[str, Any]:
    """The option `altitude`, where a camera's `gsd` sets it."""
    if "gsd" not in (options := pattern_options(given)):
        return {}
    stated = [given.get("altitude"), *(robot.altitude for robot in robots)]
    if any(not isinstance(one, Settled | None) for one in stated):
        raise InputError("gsd sets the altitude, so give one or the other")
    return {"altitude": Pattern.of(options, None).height}


def expanded(model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
    """The attributes that change once the passes are tasks."""
    stated, options = given.get("passes", NO_PASSES), pattern_options(given)
    if not isinstance(stated, Passes):
        raise InputError("give lines and areas among the tasks, not as passes")
    if not stated.shapes:
        return _without_passes(model, options)
    _require_open(model.base_ground)
    altitudes = [kind.altitude for kind in model.kinds]
    pattern = Pattern.of(
        options, None if None in altitudes else min(filter(None, altitudes), default=0)
    )
    _require_fitting(model, pattern, stated)
    laid = dict(stated.laid)
    if unlaid := [
        one for one in model.tasks if one in stated.shapes and one not in stated.of_feature
    ]:
        from .reaches import laid_for

        laid |= laid_for(model, stated, pattern, unlaid, is_level=given.get("terrain") is None)
    if clashes := [one for one in model.ids if one in laid and one not in stated.laid]:
        raise InputError(f"{first_few(clashes)} is the id of a pass too; rename it")
    every = Passes(stated.shapes, geographic=model.base_ground.geographic, laid=laid)
    aside = stated.laid.keys() - set(stated.ids)
    listed = [
        (source, name)
        for source, task in enumerate(model.tasks)
        for name in (every.of_feature.get(task, ()) if task in every.shapes else [task])
        if name == task or name not in aside
    ]
    limits.TASKS.enforce(len(listed))
    sources, tasks = np.array([one for one, _ in listed], np.int64), [name for _, name in listed]
    is_new = np.array([model.tasks[source] != name for source, name in listed], np.bool_)
    new = [name for name, is_one in zip(tasks, is_new, strict=True) if is_one]
    held = _with_tasks(model, tasks, sources, is_new, [laid[name].path[0] for name in new])
    for name, shares in _shares(every, new).items():
        _rescale(held, name, np.flatnonzero(is_new), shares)
    if hasattr(held["base_ground"], "spares_table"):
        # Over a terrain, every leg is worked out beforehand anyway.
        held["base_ground"] = held["base_ground"]._with(spares_table=given.get("terrain") is None)
    held["load"][is_new] += _doses(model, pattern, every, new)

    rows = [row for row, name in enumerate(tasks) if name in laid]
    is_line = np.array(
        [name in laid and bool(every.shapes[laid[name].feature].lines) for name in tasks], np.bool_
    )
    held["oneway"] &= is_line
    own = model.mission.waypoints
    heights = {name: own[laid[name].feature] for name in new if laid[name].feature in own}
    return held | {
        "mission": replace(model.mission, waypoints={**own, **heights}),
        "load_unit": model.load_unit or (pattern.dose_unit if model.has_loads else None),
        "passes": Passes(
            every.shapes,
            geographic=every.geographic,
            pattern=pattern,
            laid=laid,
            ids=[tasks[row] for row in rows],
            tasks=rows,
            oneway=held["oneway"][rows],
        ),
    }


def collapsed(model: Model) -> dict[str, Any]:
    """The attributes that change once the lines and areas are tasks again."""
    passes = model.passes
    names = np.array(model.tasks, dtype=object)
    names[passes.tasks] = passes.feature
    firsts = {name: row for row, name in reversed(list(enumerate(names)))}
    sources = np.array(sorted(firsts.values()), np.int64)
    held = _with_tasks(model, list(names[sources]), sources, np.zeros(len(sources), np.bool_), [])
    rows = np.flatnonzero(np.isin(sources, passes.tasks))
    among = np.searchsorted(passes.tasks, sources[rows])
    doses = _doses(model, passes.pattern, passes, passes.ids)[among]
    rest = held["load"][rows] - doses
    held["load"][rows] = np.where(rest > 1e-9 * doses, rest, 0)
    for name, shares in _shares(passes, passes.ids).items():
        _rescale(held, name, rows, 1 / shares[among])
    return held


def _without_passes(model: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    Pattern.of(options, 1.0)  # Refuses bad values, though they are of no use.
    unused = [name for name, value in options.items() if value is not False]
    if unused := unused + ["oneway"] * bool(model.oneway.any()):
        warn(f"there are no lines or areas to fly along, so no use for {', '.join(unused)}")
    return {"oneway": np.zeros_like(model.oneway), "largest": {**model.largest, "oneway": False}}


def _require_open(ground: Ground) -> None:
    points = getattr(ground, "points", ground)
    if not (
        isinstance(points, Points)
        and points.metric in ("euclidean", "geodesic")
        and points.rounding == "none"
        and points.positions.shape[1] == 2
    ):
        raise InputError(
            "lines and areas need open ground: no map, matrix, rounding, z or other metric"
        )


def _require_fitting(model: Model, pattern: Pattern, stated: Passes) -> None:
    lines = [name for name, shape in stated.shapes.items() if shape.lines]
    if lines and pattern.given.get("lines") is False:
        raise InputError(f"{first_few(lines)} is a line, but lines is off; give its points instead")
    if model.load_unit and pattern.dose_unit not in (None, model.load_unit):
        raise InputError(
            f"dose is in {pattern.dose_unit}, but capacity is in {model.load_unit}: "
            "give both in one of them"
        )


def _doses(model: Model, pattern: Pattern, passes: Passes, ids: Sequence[str]) -> Floats:
    dose = (pattern.dose or 0) * (pattern.swath or 0) * model.has_loads
    return np.array([dose * passes.length_of[one] for one in ids], np.float64)


def _shares(passes: Passes, ids: Sequence[str]) -> dict[str, Floats]:
    """Each pass's part of its feature. The whole value goes to those that are left to do."""
    length_of, features = passes.length_of, [passes.laid[one].feature for one in ids]
    whole = {name: sum(map(length_of.__getitem__, own)) for name, own in passes.of_feature.items()}
    left = dict.fromkeys(features, 0.0)
    for one, feature in zip(ids, features, strict=True):
        left[feature] += length_of[one]
    lengths = np.array([length_of[one] for one in ids])
    return {
        name: lengths / [(left if name == "value" else whole)[one] for one in features]
        for name in _SHARED
    }


def _rescale(held: dict[str, Any], name: str, rows: Places, factors: Floats) -> None:
    held[name][rows] *= factors
    if name in held["dormant"]:
        held["dormant"][name].values[rows] *= factors


def _with_tasks(
    model: Model, tasks: Sequence[str], sources: Places, is_moved: Any, positions: Sequence[Floats]
) -> dict[str, Any]:
    """Each new task is like an old one, but those that are moved have these positions."""

    def picked(values: Any) -> Any:
        return (
            tuple(values[one] for one in sources) if isinstance(values, tuple) else values[sources]
        )

    ground, before, names = model.base_ground, len(model.tasks), [one.name for one in each("task")]
    places = np.concatenate([sources, np.arange(before, len(ground))])
    if positions:
        places[np.flatnonzero(is_moved)] = len(ground) + np.arange(len(positions))
        ground = ground.extend(positions)

    def moved(place: Any) -> Any:
        return place + len(tasks) - before if isinstance(place, int) else place

    return {name: picked(getattr(model, name)) for name in names} | {
        "base_ground": ground.take(places),
        "ids": (*tasks, *model.ids[before:]),
        "tasks": tuple(tasks),
        "fleet": tuple(
            one._replace(start=moved(one.start), end=moved(one.end)) for one in model.fleet
        ),
        "dormant": {
            name: one._replace(values=picked(one.values)) if name in names else one
            for name, one in model.dormant.items()
        },
    }

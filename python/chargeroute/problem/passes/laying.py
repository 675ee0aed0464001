"""Lays the passes of a problem's lines and areas, to suit its robots and depots."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ...base import limits
from ...base.arrays import Floats
from ...grounds.base import Ground
from .cutting import Cutter, Reach, distances_to, length_of
from .drawing import Atlas
from .passes import Pass
from .pattern import Pattern
from .shapes import Shape
from .surveying import Survey


class Feature(NamedTuple):
    shape: Shape
    oneway: bool
    load: float
    #: What binds its passes, such as its window.
    terms: Hashable


class Fleet(NamedTuple):
    #: For each kind of robot, the commonest first.
    reaches: Sequence[Reach]
    robots: int
    #: Whether each starts full on a depot, and has no other work.
    is_fresh: bool
    depots: Floats


def lay(
    features: Mapping[str, Feature], pattern: Pattern, ground: Ground, fleet: Fleet
) -> dict[str, Pass]:
    """By id."""
    shapes = {name: feature.shape for name, feature in features.items()}
    outlines = [outline for shape in shapes.values() for outline in shape.outlines()]
    limits.SHAPE_CORNERS.enforce(sum(map(len, outlines)))
    survey = Survey(Atlas(ground, outlines, pattern.swath or 0), pattern, fleet.reaches[0].timing)
    drawn = survey.lines(
        shapes,
        {name: feature.terms for name, feature in features.items()},
        {name: feature.oneway for name, feature in features.items()},
    )
    drawn += survey.areas(shapes)
    survey.warn()

    lengths, trees, ways = dict.fromkeys(features, 0.0), {}, []
    for name, sheet, paths in drawn:
        lengths[name] += sum(map(length_of, paths))
        if sheet not in trees:
            shown = fleet.depots[sheet.chart.shows(fleet.depots)]
            trees[sheet] = shapely.STRtree(shapely.points(sheet.spots(shown)))
        ways.append(distances_to(trees[sheet], np.concatenate(paths)).max())
    dose = (pattern.dose or 0) * (pattern.swath or 0)
    total = sum(lengths.values())
    load = dose * total + sum(feature.load for feature in features.values())
    reaches = fleet.reaches
    if fleet.is_fresh:
        reaches = [_binding(reach, total, np.array(ways), load) for reach in reaches]
    cutter = Cutter(reaches, total / fleet.robots if fleet.robots > 1 else math.inf)

    own: dict[str, list[Floats]] = {name: [] for name in features}
    count = 0
    for name, sheet, paths in drawn:
        cut = cutter.cut(paths, trees[sheet], dose + features[name].load / lengths[name])
        pieces = [piece for pieces in cut for piece in pieces]
        limits.PASSES.enforce(count := count + len(pieces))
        ends = np.cumsum(list(map(len, pieces)))
        own[name] += np.split(sheet.positions(np.concatenate(pieces)), ends[:-1])
    return {
        f"{name}/{number}": Pass(name, path)
        for name, paths in own.items()
        for number, path in enumerate(paths, 1)
    }


def _binding(reach: Reach, length: float, ways: Floats, load: float) -> Reach:
    """Without a battery or a tank that surely lasts for all the work: it asks for no cut."""
    timing = reach.timing
    time = 2 * length / timing.upwind(timing.work_speed) + timing.round_trip(ways).sum()
    return Reach(
        timing,
        math.inf if time < reach.endurance and not timing.acceleration else reach.endurance,
        math.inf if load < reach.capacity else reach.capacity,
    )

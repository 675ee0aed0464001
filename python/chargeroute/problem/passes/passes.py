"""A problem's passes, and the lines and areas that they came from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Floats, array_from_json, array_to_json
from ...base.errors import InputError
from ...base.frozen import Frozen
from ...grounds.points import Points
from .pattern import Pattern
from .shapes import Shape, path_from_json, require_shapely


class Pass(NamedTuple):
    feature: str
    path: Floats


class Passes(Frozen):
    """`tasks`, `paths`, `feature`, `oneway` and `lengths` have an entry for each of `ids`."""

    def __init__(
        self,
        shapes: Mapping[str, Shape],
        *,
        geographic: bool = False,
        pattern: Pattern | None = None,
        laid: Mapping[str, Pass] | None = None,
        ids: Sequence[str] = (),
        tasks: Sequence[int] = (),
        oneway: Sequence[bool] = (),
    ) -> None:
        self._set(
            shapes=dict(shapes),
            geographic=geographic,
            pattern=pattern or Pattern(),
            laid=dict(laid or {}),
            ids=tuple(ids),
            tasks=np.array(tasks, np.int64),
            oneway=np.array(oneway, np.bool_),
        )

    #: By the id of their feature.
    shapes: Mapping[str, Shape]
    geographic: bool
    pattern: Pattern
    #: All the features' passes, by id. Those that are not among `ids` are done, or left out.
    laid: Mapping[str, Pass]
    ids: tuple[str, ...]
    tasks: np.ndarray[Any, np.dtype[np.int64]]
    oneway: np.ndarray[Any, np.dtype[np.bool_]]

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def paths(self) -> tuple[Floats, ...]:
        return tuple(self.laid[one].path for one in self.ids)

    @cached_property
    def feature(self) -> tuple[str, ...]:
        return tuple(self.laid[one].feature for one in self.ids)

    @cached_property
    def lengths(self) -> Floats:
        """In metres, or in the plane's own unit."""
        return np.array([self.length_of[one] for one in self.ids])

    @cached_property
    def length_of(self) -> Mapping[str, float]:
        """For each id in `laid`."""
        if not (paths := [one.path for one in self.laid.values()]):
            return {}
        spots, ends = np.concatenate(paths), np.cumsum(list(map(len, paths)))
        steps = np.append(self._open_ground.distances_between(spots[:-1], spots[1:]), 0)
        steps[ends - 1] = 0
        lengths = np.add.reduceat(steps, np.append(0, ends[:-1]))
        return dict(zip(self.laid, lengths.tolist(), strict=True))

    @cached_property
    def of_feature(self) -> Mapping[str, Sequence[str]]:
        """Each feature's ids in `laid`."""
        found: dict[str, list[str]] = {}
        for name, one in self.laid.items():
            found.setdefault(one.feature, []).append(name)
        return found

    @cached_property
    def area_of(self) -> Mapping[str, float]:
        """For each feature that has one, in square metres or the plane's own unit."""
        require_shapely()
        from .drawing import Atlas, mended

        atlas = Atlas(self._open_ground, [], 0)
        return {
            name: mended(shape.areas, atlas.sheet(shape.outlines(), name))[0].area
            for name, shape in self.shapes.items()
            if shape.areas
        }

    @property
    def _open_ground(self) -> Points:
        return Points([(0, 0)], metric="geodesic" if self.geographic else "euclidean")

    @property
    def trigger_distance(self) -> float | None:
        return self.pattern.trigger_distance

    def to_json(self) -> dict[str, Any]:
        paths = [one.path for one in self.laid.values()]
        return {
            "options": self.pattern.given,
            "shapes": {name: shape.to_json() for name, shape in self.shapes.items()},
            "ids": list(self.laid),
            "features": [one.feature for one in self.laid.values()],
            "counts": list(map(len, paths)),
            "positions": array_to_json(np.concatenate([np.empty((0, 2)), *paths])),
        }

    @classmethod
    def from_json(cls, record: Mapping[str, Any], geographic: bool) -> Passes:
        """A problem that takes them settles the rest."""
        shapes = {name: Shape.from_json(one, geographic) for name, one in record["shapes"].items()}
        counts = array_from_json(record["counts"], np.int64)
        spots = path_from_json(record["positions"], geographic) if len(counts) else np.empty((0, 2))
        if counts.min(initial=2) < 2 or counts.sum() != len(spots):
            raise InputError("the passes' counts do not match their positions")
        if not shapes.keys() >= set(record["features"]):
            raise InputError("a pass belongs to no line or area")
        paths = np.split(spots, np.cumsum(counts))[:-1]
        laid = zip(record["ids"], record["features"], paths, strict=True)
        return cls(
            shapes,
            geographic=geographic,
            pattern=Pattern(dict(record["options"])),
            laid={str(name): Pass(feature, path) for name, feature, path in laid},
        )


NO_PASSES = Passes({})

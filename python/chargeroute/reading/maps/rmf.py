"""An Open-RMF nav graph: vertices in metres and one-way lanes, level by level."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from ...base.arrays import LARGEST_NUMBER
from ...base.input.file import File, quoted
from ...grounds.network import Graph
from ..places import unique
from .values import listed, mapping, position, speed_limit

_ONLY_IN_BUILDINGS = {"drawing", "elevation", "floors", "measurements", "walls"}


class Vertex(NamedTuple):
    level: str
    index_in_level: int
    position: list[float]
    options: dict[Any, Any]

    @property
    def name(self) -> str:
        name = self.options.get("name")
        return "" if name is None else str(name).strip()


def read(file: File, document: dict[Any, Any]) -> Graph:
    levels = {
        str(name): mapping(file, level, f"level {name}")
        for name, level in mapping(file, document["levels"], "levels").items()
    }
    if "coordinate_system" in document or any(
        _ONLY_IN_BUILDINGS & set(at) for at in levels.values()
    ):
        raise file.error(
            "is an Open-RMF building file, drawn in pixels. Export its nav graphs with "
            f"`ros2 run rmf_building_map_tools building_map_generator nav {file.path.name} DIR`, "
            "and give your fleet's, such as DIR/0.yaml"
        )
    vertices: list[Vertex] = []
    lanes, top_speeds = [], []
    for name, level in levels.items():
        first = len(vertices)
        for index, vertex in enumerate(listed(file, level.get("vertices"), f"level {name}")):
            where = f"level {name}, vertex {index}"
            vertices.append(
                Vertex(name, index, position(file, vertex, where), _options(file, vertex, where))
            )
        for index, lane in enumerate(listed(file, level.get("lanes"), f"level {name}")):
            where = f"level {name}, lane {index}"
            for end in listed(file, lane, where, 2)[:2]:
                if type(end) is not int or not 0 <= end < len(vertices) - first:
                    raise file.error(f"{quoted(end)} is no vertex of this level", where)
            lanes.append((first + lane[0], first + lane[1]))
            top_speeds.append(
                speed_limit(file, _options(file, lane, where).get("speed_limit"), where)
            )

    ids = _ids(file, vertices)
    rides = _lift_rides(file, vertices)
    top_speeds += [LARGEST_NUMBER] * len(rides)
    is_charger = (str(vertex.options.get("is_charger")).lower() == "true" for vertex in vertices)
    floor_of = {name: number for number, name in enumerate(levels)}
    return Graph(
        ids,
        lanes + rides,
        positions=[vertex.position for vertex in vertices],
        top_speeds=top_speeds if min(top_speeds, default=LARGEST_NUMBER) < LARGEST_NUMBER else None,
        chargers=[name for name, chosen in zip(ids, is_charger, strict=True) if chosen],
        floors=[floor_of[vertex.level] for vertex in vertices],
        floor_names=list(levels),
    )


def _options(file: File, row: list[Any], where: str) -> dict[Any, Any]:
    return mapping(file, row[2] if len(row) > 2 else None, where)


def _ids(file: File, vertices: list[Vertex]) -> list[str]:
    """A vertex without a name is called after its level and index."""
    wanted = [vertex.name or f"{vertex.level}-{vertex.index_in_level}" for vertex in vertices]
    ids = unique(wanted)
    renamed = [name for name, old in zip(ids, wanted, strict=True) if name != old]
    file.warn("repeated names are numbered", renamed)
    return ids


def _lift_rides(file: File, vertices: list[Vertex]) -> list[tuple[int, int]]:
    stops = defaultdict(list)
    for number, vertex in enumerate(vertices):
        if lift := vertex.options.get("lift"):
            stops[str(lift)].append(number)
    used = [lift for lift, numbers in stops.items() if len(numbers) > 1]
    file.warn("the file has no times for lifts, so riding them counts as none", used)
    return [ride for lift in used for a, b in pairwise(stops[lift]) for ride in ((a, b), (b, a))]

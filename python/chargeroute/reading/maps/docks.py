"""Nav2's dock database, or the same docks among the docking server's parameters."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...base import limits
from ...base.input.file import File, quoted
from ...problem.mission import Mission
from ..numbers import plain_number
from ..places import Places
from .values import listed, mapping

_MAP = "map"


def read_docks(file: File) -> Places:
    """A dock's id is its key, which is what Nav2's docking action takes."""
    docks = _docks(file, _document(file))
    if not docks:
        raise file.error("has no docks")
    limits.DEPOTS.enforce(len(docks), file.name)
    poses, frames = {}, {}
    for name, dock in docks.items():
        where = f"dock {quoted(name)}"
        pose = listed(file, mapping(file, dock, where).get("pose"), where)
        if len(pose) != 3:
            raise file.error(f"its pose {quoted(pose)} is not [x, y, theta]", where)
        poses[name] = [plain_number(file, number, where) for number in pose]
        frames[name] = str(dock.get("frame") or _MAP).lstrip("/")
    ids = _on_the_map(file, frames)
    positions = np.array([poses[name][:2] for name in ids])
    mission = Mission(headings={name: poses[name][2] for name in ids})
    return Places(file.name, ids, positions, depots=list(ids), mission=mission)


def _document(file: File) -> dict[Any, Any]:
    """With each key as it is written, as Nav2 has it: YAML would make 8 of 010, and False of no."""
    mapping(file, file.yaml, "its top")  # This holds it to the limits.
    import yaml

    class Loader(yaml.SafeLoader):
        def construct_mapping(self, node: Any, deep: bool = False) -> Any:
            keys = set()
            for key, _ in node.value:
                if key.value in keys:
                    raise file.error(f"{quoted(key.value)} is repeated", key.start_mark.line + 1)
                keys.add(key.value)
                if key.value != "<<":
                    key.tag = "tag:yaml.org,2002:str"
            return super().construct_mapping(node, deep)

    try:
        return yaml.load(file.text, Loader) or {}
    except yaml.YAMLError as fault:
        raise file.error(f"bad YAML: {' '.join(str(fault).split())}") from None


def _docks(file: File, section: dict[Any, Any]) -> dict[Any, Any]:
    docks = section.get("docks")
    if isinstance(docks, list) and all(isinstance(name, str) for name in docks):
        return {name: section.get(name) for name in docks}
    if docks is not None:
        return mapping(file, docks, "docks")
    inner = (_docks(file, one) for one in section.values() if isinstance(one, dict))
    return next(filter(None, inner), {})


def _on_the_map(file: File, frames: dict[str, str]) -> list[str]:
    """Only the running robot knows how one frame lies in another."""
    distinct = sorted(set(frames.values()))
    if _MAP not in distinct:
        if len(distinct) > 1:
            shown = ", ".join(map(quoted, distinct[:5]))
            raise file.error(f"its docks are in several frames ({shown}); give them in `map`")
        file.warn(f"its docks are in the frame {quoted(distinct[0])}, which is taken as the map's")
        return list(frames)
    file.warn(
        "docks in another frame than `map`, left out as their place on it is unknown",
        [f"{name} in {frame}" for name, frame in frames.items() if frame != _MAP],
    )
    return [name for name, frame in frames.items() if frame == _MAP]

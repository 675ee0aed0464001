"""Depots from ids, from files of their own, from a graph's chargers, and typed as positions."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base import limits
from ..base.arrays import LARGEST_NUMBER, Floats
from ..base.errors import InputError, first_few, warn, warn_about
from ..base.files import PathLike
from ..base.ids import repeated
from . import coordinates
from .numbers import parse_latlon
from .objects import is_source
from .places import Places, unique

if TYPE_CHECKING:
    from ..grounds.network import Graph

_PREFIX = "depot-"
_FILE_NAME = re.compile(r"[/\\]|\.[A-Za-z]\w{1,9}$")


def sort_out(depots: Any, places: Places) -> tuple[list[str] | None, list[PathLike]]:
    """The ids and the files among what was given for `depots`."""
    if is_source(depots):
        return None, [depots]
    several = isinstance(depots, Iterable) and not isinstance(depots, str)
    given = list(depots) if several else [] if depots is None else [depots]
    known = set(places.ids) if given else set()
    ids: list[str] = []
    files: list[PathLike] = []
    for one in given:
        if is_source(one):
            files.append(one)
            continue
        if isinstance(one, tuple | list | np.ndarray):
            raise InputError("depots takes ids or files; give positions as depot=[(a, b), ...]")
        text = str(one).strip()
        words = [word for word in map(str.strip, text.split(",")) if word]
        words = [
            part for word in words for part in ([word] if word in known else _split(word, known))
        ]
        if isinstance(one, os.PathLike):
            files.append(one)
        elif text in known:
            ids.append(text)
        elif not known.issuperset(words) and (os.path.exists(text) or _FILE_NAME.search(text)):
            files.append(text)
        else:
            ids += words
    return (ids if ids or (depots is not None and not files) else None), files


def _split(word: str, known: set[str]) -> list[str]:
    return word.split() if known.issuperset(word.split()) else [word]


def choose(places: Places, ids: list[str], graph: Graph | None) -> None:
    """Make these the depots, in place of those that the file names."""
    known = set(places.ids)
    nodes = [one for one in ids if one not in known and graph and one in graph.number_of]
    if unknown := [one for one in ids if one not in known and one not in nodes]:
        typed = len(ids) == 2 and all(re.fullmatch(r"-?\d+\.\d+", one) for one in ids)
        advice = (
            "for a position, write --depot" if typed else f"its ids are {first_few(places.ids)}"
        )
        raise InputError(f"--depots: {places.source} has no id {first_few(unknown)}; {advice}")
    if len(set(ids)) < len(ids):
        raise InputError(f"--depots: {repeated(ids)}")
    places.depots = [one for one in ids if one in known]
    if graph and nodes:
        add(places, on_nodes(graph, nodes, "--depots"))


def on_nodes(graph: Graph, nodes: Sequence[str], source: str) -> Places:
    rows = [graph.number_of[node] for node in nodes]
    positions = None if graph.positions is None else graph.positions[rows]
    return Places(source, list(nodes), positions, graph.geographic, nodes={n: n for n in nodes})


def typed(positions: Any, places: Places) -> Places:
    """From text such as "47.4,8.5", from a pair of numbers, or from a list of either."""
    given = list(positions) if np.iterable(positions) and not isinstance(positions, str) else []
    if not given or isinstance(given[0], int | float | np.number):
        given = [positions]
    width = 2 if places.positions is None else places.positions.shape[1]
    rows = []
    for one in given:
        text = one if isinstance(one, str) or not np.iterable(one) else ",".join(map(str, one))
        try:
            row = parse_latlon(str(text)) if places.latlon else [*map(float, str(text).split(","))]
        except ValueError:
            row = []
        most = (90, 180) if places.latlon else LARGEST_NUMBER
        if len(row) != width or not (np.abs(row) <= most).all():
            form = "LAT,LON in degrees" if places.latlon else ",".join("XYZ"[:width])
            raise InputError(f"--depot takes {form}, not {one!r}")
        rows.append(row)
    ids = unique([f"{_PREFIX}{number + 1}" for number in range(len(rows))], places.ids)
    return Places("--depot", ids, np.array(rows), places.latlon)


def add(places: Places, others: Places, *, by_row: bool = False) -> list[str]:
    """Append the depots of `others`, or all its points if it marks none. Returns their new ids.

    With `by_row`, places are rows of a matrix, and a depot may name a point of `places` itself.
    """
    chosen = others.depots or others.ids
    if others.depots:
        marked = set(chosen)
        rest = (one for one in others.ids if one not in marked)
        warn_about(f"{others.source}: points not marked as depots, left out", rest)
    if others.mission.fence:
        warn(f"{others.source}: its fence is not obeyed unless the file is also given with --avoid")
    mine, theirs = _positions(places, others)
    row_here = dict(zip(places.ids, range(len(places.ids)), strict=True))
    row_there = dict(zip(others.ids, range(len(others.ids)), strict=True))
    depots = set(places.depots)

    def is_here(one: str) -> bool:
        if one not in row_here:
            return False
        if node := others.nodes.get(one):
            return node == places.nodes.get(one, one) and (by_row or one in depots)
        here, there = mine[row_here[one]], theirs[row_there[one]]
        return one in depots and bool(np.allclose(here, there, rtol=1e-9, atol=1e-7))

    new = [one for one in chosen if not is_here(one)]
    limits.DEPOTS.enforce(len(depots) + len(new), others.source)
    wanted = [_PREFIX + one if one in row_here else one for one in new]
    renamed = {one: one for one in chosen} | dict(zip(new, unique(wanted, row_here), strict=True))
    added = theirs[[row_there[one] for one in new]]
    if places.latlon and places.positions is not None and others.positions is not None:
        swapped = coordinates.look_swapped(added, mine)
        cause = f"{others.source}: latitude and longitude look swapped, going by the tasks"
        warn_about(cause, (one for one, is_swapped in zip(new, swapped, strict=True) if is_swapped))
    if places.positions is not None or others.positions is not None:
        places.latlon = others.latlon if places.positions is None else places.latlon
        places.positions = np.concatenate([mine, added])
    places.ids += [renamed[one] for one in new]
    places.depots += [one for one in renamed.values() if one not in depots]
    _carry_over(places, others, renamed)
    return list(renamed.values())


def _positions(places: Places, others: Places) -> tuple[Floats, Floats]:
    """Both sets of positions, with NaN for those that are unknown."""
    known = [one.positions for one in (places, others) if one.positions is not None]
    if len(known) == 2:
        if places.latlon != others.latlon:
            planar, geographic = (others, places) if places.latlon else (places, others)
            raise InputError(
                f"{geographic.source} has latitude and longitude, but {planar.source} has x and y; "
                "say what those are with --crs, such as --crs EPSG:25832 or --crs EPSG:4326"
            )
        if places.utm_zone and others.utm_zone and places.utm_zone != others.utm_zone:
            raise InputError(
                f"{places.source} is in UTM zone {places.utm_zone}, but {others.source} in zone "
                f"{others.utm_zone}; give the --crs of either, such as "
                f"EPSG:326{places.utm_zone:02} north of the equator"
            )
        if known[0].shape[1] != known[1].shape[1]:
            raise InputError(f"{others.source}: depots need as many coordinates as the tasks have")
    width = known[0].shape[1] if known else 2
    mine, theirs = (
        np.full((len(one.ids), width), np.nan) if one.positions is None else one.positions
        for one in (places, others)
    )
    return mine, theirs


def _carry_over(places: Places, others: Places, renamed: dict[str, str]) -> None:
    def moved(values: Any) -> dict[str, Any]:
        return {new: values[old] for old, new in renamed.items() if old in values}

    places.nodes |= moved(others.nodes)
    for option, times in others.times.items():
        places.times[option] = places.times.get(option, {}) | moved(times)
    places.rules += [stated.moved(renamed) for stated in others.rules]
    if places.heights and others.heights:
        places.heights.metres |= moved(others.heights.metres)
    mission = places.mission
    former = {new: old for old, new in renamed.items() if new != old and not old.isdecimal()}
    places.mission = replace(
        mission,
        names={**mission.names, **former, **moved(others.mission.names)},
        elevations={**mission.elevations, **moved(others.mission.elevations)},
        headings={**mission.headings, **moved(others.mission.headings)},
    )

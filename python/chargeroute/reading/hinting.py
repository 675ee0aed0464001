"""The options that say how to read a file. Each `take_` removes its own from those given."""

from __future__ import annotations

from typing import Any

from ..base import columns as column_names
from ..base import units
from ..base.errors import InputError, first_few, warn
from . import selection, stated
from .places import Hints, Places

_DECIMAL_MARKS = {None: None, "point": ".", ".": ".", "comma": ",", ",": ","}


def take_hints(options: dict[str, Any]) -> Hints:
    decimal, crs, sheet = (options.pop(name, None) for name in ("decimal", "crs", "sheet"))
    if decimal not in _DECIMAL_MARKS:
        raise InputError(f"--decimal must be point or comma, not {decimal!r}")
    if (cover := take_length(options, "cover")) is not None and cover < 1e-6:
        raise InputError("--cover must be above zero")
    lines, areas = (
        bool(options.get("lines")),
        bool(options.keys() & {"swath", "camera"}),
    )
    if cover and (lines or areas):
        raise InputError("--cover makes points, so it cannot go with --lines, --swath or --camera")
    is_plane = str(crs).strip().lower() == "none" and crs is not None
    fleet = options.get("robots")
    givens = [options, *(map(vars, fleet) if isinstance(fleet, list | tuple) else ())]
    amounts = [(name, one.get(name) or 0) for one in givens for name in ("battery", "speed")]
    return Hints(
        columns=column_names.parse_choices(options.pop("columns", None)),
        crs=None
        if crs is None or is_plane
        else f"EPSG:{crs}"
        if str(crs).isdecimal()
        else str(crs),
        planar=is_plane,
        has_units=any(units.parse(amount, name)[1] for name, amount in amounts),
        decimal=_DECIMAL_MARKS[decimal],
        sheet=None if sheet is None else str(sheet),
        cover=cover,
        lines=lines,
        areas=areas,
        layers=selection.parse(options.pop("layer", None), "--layer"),
        conditions=selection.parse(options.pop("where", None), "--where"),
        asked=stated.take_asked(options),
    )


def take_length(options: dict[str, Any], name: str) -> float | None:
    value = options.pop(name, None)
    return None if value is None else units.parse_metres(value, "--" + name.replace("_", "-"))


def refuse_unused(hints: Hints, places: Places, *, is_plane: bool) -> None:
    source = places.source
    if unused := [
        title for role, title in hints.columns.items() if title and role not in hints.used
    ]:
        raise InputError(f"--columns: {source} has no column {first_few(map(repr, unused))}")
    selection.refuse_unused(hints)
    if hints.cover and "cover" not in hints.used:
        raise InputError(f"{source}: has no polygons for --cover to fill; use GeoJSON or KML")
    if (hints.crs and "crs" not in hints.used) or (is_plane and places.latlon):
        warn(f"--crs has no effect: it is for x and y that state no projection, unlike {source}")
    if hints.sheet and "sheet" not in hints.used:
        warn(f"--sheet has no effect: no workbook has a sheet {hints.sheet!r}")

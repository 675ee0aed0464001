"""Tables of places: finding the header, and taking positions from the rows below it."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ...base import columns, limits
from ...base.arrays import Floats
from ...base.columns import Column
from ...base.errors import InputError
from ...base.input.file import File, quoted
from ...problem.passes.shapes import Shape
from .. import coordinates, work
from ..numbers import parse_latlon
from ..places import Hints, Places, refuse_repeats
from .attributes import Attributes
from .cells import is_blank
from .sheets import Sheet, is_total
from .shifts import Widths

_ROWS_ABOVE_HEADER = 50
_INCIDENTAL = ("zone", "band", "yaw")  # Roles that are no reason to refuse a table.
_NAMING = {"id", "name", "node"}
_TIES = 8  # How many columns of one name are compared.
_MY_MAPS = {"wkt", "name", "description"}  # The columns of Google My Maps, which has degrees.


class Header(NamedTuple):
    sheet: Sheet
    line: int
    """Below this line the data begins."""
    titles: list[str]
    found: dict[str, list[Column]]
    named: bool = True
    """False where the table has no header, and the user numbered its columns."""


def find_header(file: File, sheets: list[Sheet], hints: Hints) -> Header:
    header = _choose_header(file, sheets, hints)
    if header.sheet.delimiter == " " and header.named:
        header = _realigned(file, header, hints)
    return header


def read_rows(file: File, header: Header, hints: Hints) -> Places:
    if hints.secondary:
        ignored = {role: title for role, title in hints.columns.items() if not title}
        usual = columns.find(header.titles, ignored)
        if "lat" in usual and "lon" in usual:
            header = header._replace(found=usual)
    hints.used.update(role for role, found in header.found.items() if found[0].chosen)
    roles = columns.position_roles(header.found)
    unused = (
        columns.POSITION_ROLES - set(roles) - ({"wkt"} if roles and hints.wants_shapes else set())
    )
    found = {role: tied[:_TIES] for role, tied in header.found.items() if role not in unused}
    if not hints.ids_suffice:
        found.pop("node", None)
    if not hints.with_z:
        found.pop("z", None)
    if roles != ("x", "y"):
        found.pop("zone", None)
        found.pop("band", None)
    attributes = _attributes(file, header, found, hints)
    if "id" in found:
        advice = "; to number the rows instead, give --columns id="
        refuse_repeats(file, attributes.cells["id"], attributes.where, advice)
    if not roles:
        return attributes.places(None, latlon=False)
    drawn: dict[int, Shape] = {}
    if hints.wants_shapes and "wkt" in found:
        from . import wkt

        if wkt.says_degrees(attributes) and not (hints.planar or hints.crs):
            hints = replace(hints, crs="EPSG:4326")
        drawn = wkt.shapes(attributes, hints)
    if roles[0] in ("lat", "latlon"):
        return _on_earth(attributes, _angles(attributes, roles), drawn, None)
    return _from_x_and_y(attributes, header, hints, drawn)


def _on_earth(
    attributes: Attributes,
    latlon: Floats,
    drawn: Mapping[int, Shape],
    crs: str | None,
    excused: np.ndarray | None = None,
) -> Places:
    """`drawn` is still in `crs`, or else has the longitude first."""

    def placed(row: int, xy: Floats) -> Floats:
        file, where = attributes.file, [attributes.where[row]] * len(xy)
        rows = coordinates.to_latlon(file, xy, crs, where) if crs else xy[:, ::-1]
        coordinates.require_latlon(file, rows, where)
        return rows

    drawn = {row: work.moved(shape, partial(placed, row)) for row, shape in drawn.items()}
    for row, shape in drawn.items():
        latlon[row] = work.anchor(shape)
    return attributes.places(latlon, latlon=True, shapes=excused, drawn=drawn)


def _from_x_and_y(
    attributes: Attributes, header: Header, hints: Hints, drawn: Mapping[int, Shape]
) -> Places:
    """On a plane, unless the user or the table says where on Earth they are."""
    from . import utm

    crs, shapes = hints.crs, None
    axes = [axis for axis in ("x", "y", "z") if axis in attributes.cells]
    if "x" in axes and "y" in axes:
        xy = np.column_stack([attributes.numbers(axis) for axis in axes])
    else:
        from . import wkt

        axes, (xy, shapes) = ["wkt"], wkt.positions(attributes, hints)
    for row, shape in drawn.items():
        xy[row, :2] = work.anchor(shape)
    from_my_maps = "wkt" in axes and _MY_MAPS.issubset(map(columns.key, header.titles))
    if from_my_maps and hints.has_units and not hints.planar and coordinates.are_degrees(xy):
        crs = crs or "EPSG:4326"
    zones = None if hints.planar else utm.stated_zones(attributes, xy)
    if crs:
        hints.used.add("crs")
    if zones and (coordinates.reference_system(crs).utm_zone if crs else not zones.only):
        if drawn and not zones.only:
            raise attributes.file.error("lines and areas must all be in one UTM zone")
        latlon = utm.to_latlon(attributes, xy, zones, crs)
    elif crs:
        latlon = coordinates.to_latlon(attributes.file, xy, crs, attributes.where)
    else:
        places = attributes.places(xy, latlon=False, shapes=shapes, drawn=drawn)
        places.axes = [attributes.columns[axis].title for axis in axes[:2]]
        places.utm_zone = zones.only if zones else None
        return places
    return _on_earth(attributes, latlon, drawn, crs, shapes)


def _realigned(file: File, header: Header, hints: Hints) -> Header:
    from . import aligned

    for rows in aligned.readings(file, header.line):
        titles = rows[0][1]
        found = columns.find(titles, hints.columns)
        has_ids = hints.ids_suffice and not _NAMING.isdisjoint(found)
        if columns.position_roles(found) or (has_ids and not columns.position_roles(header.found)):
            return Header(Sheet(rows.__iter__, delimiter=" "), header.line, titles, found)
    return header


def _choose_header(file: File, sheets: list[Sheet], hints: Hints) -> Header:
    headers, faults = [], []
    for sheet in sheets:
        try:
            headers += _headers(file, sheet, hints)
        except InputError as fault:  # Perhaps only because this is the wrong delimiter.
            faults.append(fault)
    usable = [header for header in headers if columns.position_roles(header.found)]
    if not usable and hints.ids_suffice:
        usable = [header for header in headers if _NAMING & set(header.found)]
    # Unsplit, "lat,lon" passes for the title of one column, and would hide the real fault.
    if faults and all(len(header.titles) == 1 for header in usable):
        raise faults[0]
    if not usable:
        raise _no_header(file, headers, hints)
    titles = list(dict.fromkeys(header.sheet.title or "" for header in usable))
    if len(titles) > 1:
        wanted = "depots" if hints.secondary else "tasks"
        usable = [header for header in usable if columns.key(header.sheet.title or "") == wanted]
        if not usable:
            raise file.error(f"several sheets have places ({', '.join(titles)}); give --sheet NAME")
    # A title above the header may hold "x" and "y" among its words.
    return max(usable, key=lambda header: (header.sheet.delimiter != " ", len(header.found)))


def _headers(file: File, sheet: Sheet, hints: Hints) -> list[Header]:
    """The first rows, each taken as the header, up to one that names positions."""
    headers = []
    for line, titles in islice(sheet.rows(), _ROWS_ABOVE_HEADER):
        if sheet.delimiter == " " and titles[0] == "#":
            titles = titles[1:]
        found = columns.find(titles, hints.columns)
        if sheet.delimiter == " " and hints.columns and not columns.position_roles(found):
            from . import aligned

            # The user may have named a title of two words.
            phrases = aligned.split_at_gaps(file.lines[line - 1])
            if columns.position_roles(by_phrase := columns.find(phrases, hints.columns)):
                titles, found = phrases, by_phrase
        header = Header(sheet, line, titles, found)
        if roles := columns.position_roles(found):
            if all(re.match(r"[-+.]?\d", found[role][0].title) for role in roles):
                numbered = {role: tied for role, tied in found.items() if tied[0].chosen}
                for role, (column, *_) in numbered.items():
                    numbered[role] = [replace(column, title=f"column {column.index + 1}")]
                header = Header(sheet, line - 1, titles, numbered, named=False)
            return [header]
        headers.append(header)
    return headers


def _no_header(file: File, headers: list[Header], hints: Hints) -> InputError:
    if not headers:
        return file.error("has no positions: it is empty")
    split = [header for header in headers if header.sheet.delimiter != " "] or headers
    widest = max(split, key=lambda header: (len(header.found), len(header.titles)))
    titles = ", ".join(quoted(title) for title in widest.titles[:15])
    absent = [title for role, title in hints.columns.items() if title and role not in widest.found]
    if absent:
        return file.error(f"has no column {absent[0]!r}, only {titles}", widest.line)
    return file.error(
        f"has no positions: no columns lat and lon, or x and y, among {titles}. Name or number "
        "them, as in --columns lat=NAME,lon=NAME or --columns x=2,y=3",
        widest.line,
    )


def _attributes(
    file: File, header: Header, found: dict[str, list[Column]], hints: Hints
) -> Attributes:
    width, delimiter = len(header.titles), header.sheet.delimiter
    rules = columns.find_rules(header.titles, hints.columns)
    rules = {column: rule for column, rule in rules.items() if header.named or column.chosen}
    hints.used.update(rule for column, rule in rules.items() if column.chosen)
    # The first cell of a row may say that it is a total.
    indices = [0, *(column.index for column in chain(rules, *found.values()))]
    pick, widths = itemgetter(*indices), Widths(file, width)
    lines: list[int] = []
    picked: list[str] = []
    for line, row in header.sheet.rows():
        if line <= header.line or (header.named and row == header.titles):
            continue
        if delimiter:
            if len(row) != width and row[0].startswith("# "):
                continue
            widths.note(line, row)
        picked += pick(row if len(row) >= width else row + [""] * (width - len(row)))
        lines.append(line)
        limits.POINTS.enforce(len(lines), file.name)
    cells = {index: picked[at :: len(indices)] for at, index in enumerate(indices)}
    if lines and is_total(cells[0][-1]) and _ends_with_sum(found, cells):
        file.warn("rows of totals, left out", [lines.pop()])
        cells = {index: column[:-1] for index, column in cells.items()}
    widths.warn(spaced=delimiter == " ")
    for role, (first, *others) in found.items():
        for other in others:
            if cells[other.index] != cells[first.index] and role not in _INCIDENTAL:
                raise file.error(
                    f"columns {first.index + 1} and {other.index + 1} are both {role}; "
                    f"choose one, as in --columns {role}={first.index + 1}",
                    header.line,
                )
    return Attributes(
        file,
        [f"record {line}" for line in lines] if header.sheet.of_records else lines,
        {role: tied[0] for role, tied in found.items()},
        {role: cells[tied[0].index] for role, tied in found.items()},
        decimal=hints.decimal,
        semicolons=delimiter == ";",
        rules={column: (rule, cells[column.index]) for column, rule in rules.items()},
    )


def _ends_with_sum(found: dict[str, list[Column]], cells: dict[int, list[str]]) -> bool:
    """Whether the last position is the sum of those above: a place may be called Total too."""
    index = next((found[role][0].index for role in ("lat", "x") if role in found), -1)
    try:
        *above, own = (float(cell.replace(",", ".") or 0) for cell in cells[index])
    except (ValueError, LookupError):
        return False
    return len(above) > 1 and math.isclose(sum(above), own, rel_tol=1e-6)


def _angles(attributes: Attributes, roles: tuple[str, ...]) -> Floats:
    """Latitude and longitude, with NaN where a row has none."""
    if roles == ("lat", "lon"):
        return np.column_stack([attributes.angles("lat", "NS"), attributes.angles("lon", "EW")])
    pairs = attributes.parsed(
        "latlon", lambda cell: (np.nan,) * 2 if is_blank(cell) else parse_latlon(cell)
    )
    return np.array(pairs, float).reshape(-1, 2)

"""Tells formats apart by their content, and hands each file to its reader."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from ..base import columns, limits
from ..base.errors import InputError
from ..base.input.archives import ZIP
from ..base.input.file import File
from . import refusals
from .benchmarks.hotels import is_hotels, read_hotels
from .layers.signs import has_layers
from .objects import Frame
from .places import Hints, Places

# The other readers are imported when their format turns up, to keep start-up short.
if TYPE_CHECKING:
    from .geo.shapes import Drawing
    from .tables.sheets import Sheet

_TSPLIB = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*:|EDGE_WEIGHT_TYPE[ \t]*:|NODE_COORD_SECTION)",
    re.MULTILINE | re.IGNORECASE,
)
_DOCKS = re.compile(r"""^[ \t]*["']?docks["']?[ \t]*:[ \t]*($|[#[{])""", re.MULTILINE)
_WPML = re.compile(r"""xmlns:\w+\s*=\s*["']https?://[\w.]+/wpmz/""")
_LITCHI = {"actiontype1", "actionparam1", "curvesizem", "curvesizeft", "rotationdir", "poilatitude"}
_GARMIN = re.compile(r'\s*"?Grid"? *\t.*\s+"?Datum"? *\t', re.IGNORECASE)


def syntax(file: File) -> str:
    """ "frame", "layers", "workbook", "json", "xml" or "text". What is no data is refused."""
    if isinstance(file, Frame):
        return "frame" if file.geometries is None else "layers"
    if file.data.startswith(ZIP) and b"xl/workbook.xml" in file.data:
        return "workbook"
    if has_layers(file):
        return "layers"
    refusals.refuse_by_signature(file)
    start = "".join(file.text[:10_000].split())[:2]
    if start[:1] == "{" or start in ("[{", "[[", "[]"):
        return "json"
    return "xml" if start[:1] == "<" else "text"


def read_places(file: File, hints: Hints) -> Places:
    contents = read_contents(file, hints)
    if not isinstance(contents, Places):
        from .geo.shapes import to_places

        contents = to_places(contents, hints)
    if not contents.ids:
        raise file.error("has no positions")
    return contents


def read_contents(file: File, hints: Hints) -> Places | Drawing:
    if (kind := syntax(file)) == "layers":
        return _layers(file, hints)
    readers = {"frame": _frame, "workbook": _workbook, "json": _json, "xml": _xml, "text": _text}
    contents = readers[kind](file, hints)
    if hints.role in hints.conditions and not isinstance(contents, Places):
        from .selection import narrow

        narrow(contents, hints)
    return contents


def _layers(file: File, hints: Hints) -> Drawing:
    from .layers.layer import Layer, by_title, to_drawing

    if isinstance(file, Frame):
        layer = Layer(file.geometries, by_title(file, file.columns), file.crs)
        return to_drawing(file, [layer], hints)
    from .layers.files import read_layers

    return to_drawing(file, read_layers(file, hints), hints)


def _frame(file: File, hints: Hints) -> Places | Drawing:
    from .tables import sheets

    assert isinstance(file, Frame)
    return _table(file, sheets.of_columns(file.columns), hints)


def _table(file: File, sheets: list[Sheet], hints: Hints) -> Places:
    from .tables import table

    header = table.find_header(file, sheets, hints)
    if len(_LITCHI.intersection(map(columns.key, header.titles))) > 1:
        if "frame" not in hints.columns:
            from .missions.litchi import read_litchi

            rows = (row for row in header.sheet.rows() if row[0] > header.line)
            return read_litchi(file, header.titles, rows, hints.decimal)
        file.warn("is a Litchi mission; its stays, actions and altitude modes are left out")
    return table.read_rows(file, header, hints)


def _workbook(file: File, hints: Hints) -> Places | Drawing:
    from .tables import sheets

    return _table(file, sheets.workbook(file, hints), hints)


def _json(file: File, hints: Hints) -> Places | Drawing:
    from .geo import geojson
    from .missions import qgc_plan
    from .tables import sheets

    document: Any = file.json
    if geojson.is_geojson(document):
        return geojson.read_geojson(file, hints)
    if qgc_plan.is_plan(document):
        return qgc_plan.read_plan(file)
    if isinstance(document, list) and document and all(isinstance(row, dict) for row in document):
        return _table(file, sheets.records(document, file), hints)
    raise refusals.unknown_json(file)


def _xml(file: File, hints: Hints) -> Places | Drawing:
    from .geo import gpx, kml

    # Counting in the text is many times quicker than building the tree.
    points = sum(map(file.text.count, ("<Placemark", "<wpt", "<rtept", "<trkpt")))
    limits.POINTS.enforce(points, file.name)
    if file.xml.tag == "gpx":
        return gpx.read_gpx(file, hints)
    if file.xml.tag == "kml" and _is_wpml(file):
        from .missions.wpml import read_wpml

        return read_wpml(file)
    if file.xml.tag in ("kml", "Document", "Folder", "Placemark"):
        return kml.read_kml(file)
    from .benchmarks import vrp_rep

    if vrp_rep.is_vrp_rep(file):
        return vrp_rep.read_vrp_rep(file)
    raise refusals.unknown_xml(file)


def _is_wpml(file: File) -> bool:
    return bool(_WPML.search(file.text, 0, 2000)) or file.xml.find("*/missionConfig") is not None


def _tsplib(file: File, hints: Hints) -> Places:
    from .benchmarks.tsplib import read_tsplib

    return read_tsplib(file, hints)


def _text(file: File, hints: Hints) -> Places | Drawing:
    if _TSPLIB.search(file.text, 0, 10_000):
        return _tsplib(file, hints)
    if (file.suffix in (".yaml", ".yml") or "pose" in file.text) and _DOCKS.search(file.text):
        from .maps.docks import read_docks

        return read_docks(file)
    if is_hotels(file) and not {"x", "lat"} & hints.columns.keys():
        return read_hotels(file)
    from .benchmarks import schneider, solomon
    from .missions import wpl_signs
    from .tables import sheets

    if solomon.is_solomon(file) and not {"x", "lat"} & hints.columns.keys():
        return solomon.read_solomon(file, hints)
    if schneider.is_schneider(file) and not {"x", "lat"} & hints.columns.keys():
        return schneider.read_schneider(file)
    if _GARMIN.match(file.text, 0, 2000):
        from .geo.garmin import read_garmin

        return read_garmin(file)
    if wpl_signs.is_wpl(file):
        from .missions.wpl import read_wpl

        return read_wpl(file)
    if file.suffix in (".tsp", ".atsp", ".vrp") and ":" in file.lines[0]:
        return _tsplib(file, hints)
    try:
        return _table(file, sheets.delimited(file), hints)
    except InputError:
        wpl_signs.refuse_headless(file)
        raise

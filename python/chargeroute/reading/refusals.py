"""Files that hold no places, each refused as what it is."""

from __future__ import annotations

import re
from typing import Any

from ..base.errors import InputError, first_few
from ..base.input.file import File, quoted

_AGAIN = "download it again"
_TO_GEOJSON = "convert it with `ogr2ogr -t_srs EPSG:4326 OUT.geojson IN`"
_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel file; save it as .xlsx or CSV",
    b"PAR1": "is a Parquet file; save it as CSV",
    b"%PDF-": "is a PDF document, not data",
    b"{\\rtf": "is rich text; save it as plain text",
    b"\x93NUMPY": "is an array; give a matrix of travel times with --matrix",
    b"version https://git-lfs": "is a Git LFS pointer, not the data; run `git lfs pull`",
    b"PK\x03\x04": "is an archive within an archive; unpack it first",
    **dict.fromkeys(
        [b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!", b"\x1f\x8b"], "is packed; unpack it"
    ),
    **dict.fromkeys(
        [b"\x89PNG", b"\xff\xd8\xff", b"P5\n", b"P5\r", b"P2\n", b"II*\0"],
        "is a picture; for a ROS map, give its YAML file with --map, and the tasks in a table",
    ),
}
_WEB_PAGE = re.compile(r"<(!doctype html|html|head|body)\b", re.IGNORECASE)
_PLAIN_ERROR = re.compile(
    r"(HTTP/\S+ )?[45]\d\d:? +[A-Z][A-Za-z ]+|Not Found|Forbidden|Unauthorized|Access Denied"
    r"|Too Many Requests|Internal Server Error|Bad Gateway|Service Unavailable|Error[: ].*"
)
_BEFORE_JSON = re.compile(r'(```|//|/\*|#).*\n\s*(\[\s*)?\{\s*"')
_REPLY_KEYS = ("error", "errors", "message", "detail", "exceptions", "status", "code", "remark")


def refuse_by_signature(file: File) -> None:
    if file.suffix in (".hgt", ".tif", ".tiff") and b"\0" in file.data:
        raise file.error("is terrain or a picture; give it with --terrain, or its YAML with --map")
    for signature, cause in _SIGNATURES.items():
        if file.data.startswith(signature):
            raise file.error(cause)
    start = file.text[:2000].strip()
    if not start and not file.text.strip():
        raise file.error("has no positions: it is empty")
    if start.startswith("<") and _WEB_PAGE.search(re.split("<(?:kml|gpx|graphml)", start)[0]):
        title = re.search(r"<title>([^<]*)", file.text[:50_000], re.IGNORECASE)
        called = f" ({quoted(title[1].strip())})" if title else ""
        raise file.error(f"is a web page{called}, not data; {_AGAIN}, by the link to the raw file")
    if _BEFORE_JSON.match(start):
        raise file.error("JSON cannot begin with a comment or a code fence; remove it", 1)
    if _PLAIN_ERROR.fullmatch(start):
        raise _reply(file, start)


def _reply(file: File, said: object) -> InputError:
    return file.error(f"is a server's reply ({quoted(said)}), not data; {_AGAIN}")


def unknown_json(file: File) -> InputError:
    document: Any = file.json
    if not isinstance(document, dict):
        return file.error("has no positions: it is not GeoJSON, a mission or a list of records")
    if document.get("format") == "chargeroute-plan":
        return file.error("is a plan already; give it to `chargeroute check`, `export` or `replan`")
    if document.get("type") == "Topology" or "geometryType" in document:
        return file.error(f"is TopoJSON or Esri JSON, not GeoJSON; {_TO_GEOJSON}")
    lowered = {name.lower(): value for name, value in document.items()}
    for name in _REPLY_KEYS:
        if (said := lowered.get(name)) and said is not True:
            return _reply(file, said.get("message", said) if isinstance(said, dict) else said)
    keys = first_few(map(quoted, document)) or "none"
    return file.error(f"has no positions: it is not GeoJSON or a mission (its keys: {keys})")


def unknown_xml(file: File) -> InputError:
    root = file.xml
    if re.search("error|exception|fault", root.tag, re.IGNORECASE):
        return _reply(file, " ".join(" ".join(root.itertext()).split()))
    if root.tag == "osm":
        return file.error("is raw OpenStreetMap data; save a GraphML file from it with OSMnx")
    if root.tag == "Workbook":
        return file.error("is an Excel 2003 XML file; save it as .xlsx or CSV")
    return file.error(f"is XML of the kind {quoted(root.tag)}, not KML, GPX or GraphML")

"""Files that say how robots get about: occupancy maps, graphs and matrices."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...base.errors import InputError
from ...base.input.file import File
from ...grounds.grid import Grid
from ...grounds.network import Graph
from ..travel import Times
from . import graphml, nav2, rmf, ros
from .matrix import is_osrm_reply, read_times

_IMAGE = re.compile(rb"P[1-6]\s+[#\d]|\x89PNG|\xff\xd8\xff|BM.{4}\0{4}|II\*\0|MM\0\*", re.DOTALL)
_YAML_KEY = re.compile(r"""^[ \t]*["']?(image|resolution|levels)["']?[ \t]*:""", re.MULTILINE)


def is_map(file: File) -> bool:
    return bool(_IMAGE.match(file.data)) or _kind(file) is not None


def is_matrix(file: File) -> bool:
    """Whether it can be nothing but a matrix, as a CSV file never can."""
    return file.data.startswith(b"\x93NUMPY") or (_first(file) == "{" and is_osrm_reply(file.json))


def read_map(file: File, *, robot_radius: float | None = None) -> Graph | Grid:
    if _IMAGE.match(file.data):
        raise file.error("is an image, with no scale; give the map's YAML file, which names it")
    kind = _kind(file)
    if kind is None:
        raise file.error(
            "is not a map: one of a ROS map's YAML, a Nav2 route graph, an Open-RMF nav graph "
            "and GraphML is needed"
        )
    if kind != "ros" and robot_radius is not None:
        raise file.error("is a graph; --robot-radius applies only to an occupancy map")
    with _naming(file):
        if kind == "ros":
            return ros.read(file, _document(file), robot_radius)
        if kind == "graphml":
            return graphml.read(file)
        return (nav2.read if kind == "nav2" else rmf.read)(file, _document(file))


def read_matrix(file: File, *, decimal: str | None = None) -> Times:
    with _naming(file):
        return read_times(file, decimal)


def _first(file: File) -> str:
    """The first character, if the file is text."""
    return "" if file.data.startswith((b"PK", b"\x93NUMPY")) else file.text.lstrip()[:1]


def _document(file: File) -> dict[Any, Any]:
    """The mapping in a JSON file, or in a YAML file that looks like a map. Else an empty one."""
    first, document = _first(file), None
    if first == "{" and file.suffix not in (".yaml", ".yml"):
        document = file.json
    elif first == "{" or (first and _YAML_KEY.search(file.text)):
        document = file.yaml
    return document if isinstance(document, dict) else {}


def _kind(file: File) -> str | None:
    if _first(file) == "<":
        return "graphml" if "graphml" in file.text and file.xml.tag == "graphml" else None
    document = _document(file)
    if nav2.is_route_graph(document):
        return "nav2"
    if "levels" in document:
        return "rmf"
    return "ros" if "image" in document or "resolution" in document else None


@contextmanager
def _naming(file: File) -> Iterator[None]:
    """Put the file's name before a fault that was found by code that knows no files."""
    try:
        yield
    except InputError as fault:
        if str(fault).startswith(file.name):
            raise
        raise file.error(str(fault)) from None

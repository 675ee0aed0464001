"""Each limit, tried just past its edge in a process with a cap on memory and CPU time.

    python -m bench.limits [CASE]...

Linux only.
"""

from __future__ import annotations

import gzip
import io
import json
import math
import os
import resource
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import chargeroute as cr
from chargeroute.base import limits
from chargeroute.grounds.network import Graph

from .readers import resident

MEMORY_CAP = 1_000_000_000
SECONDS_CAP = 10


def write(content: str | bytes, name: str = "file") -> str:
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def sparse(size: int) -> str:
    with open("file", "wb") as file:
        file.truncate(size)
    return "file"


def gzip_of(size: int) -> bytes:
    megabytes, rest = divmod(size, 1_000_000)
    return gzip.compress(bytes(1_000_000)) * megabytes + gzip.compress(bytes(rest))


def zip_of(size: int) -> bytes:
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("doc.kml", "w") as member,
    ):
        for start in range(0, size, 1_000_000):
            member.write(bytes(min(size - start, 1_000_000)))
    return stream.getvalue()


def polygon(corners: list[list[float]]) -> str:
    return json.dumps({"type": "Polygon", "coordinates": [corners]})


def field(tasks: int) -> dict:
    """A strip on the equator, one task wide."""
    east = (tasks - 0.5) / 111_319.4908
    return {"path": write(polygon([[0, 0], [east, 0], [east, 1e-6], [0, 1e-6]])), "cover": "1m"}


def zone(corners: int) -> dict:
    ring = [
        [math.cos(n / corners * math.tau), math.sin(n / corners * math.tau)] for n in range(corners)
    ]
    return {"path": write("lat,lon\n2,2", "tasks"), "avoid": write(polygon([*ring, ring[0]]))}


def occupancy(cells: int) -> dict:
    write(f"P5\n10000 {math.ceil(cells / 10_000)}\n255\n", "map.pgm")
    settings = "resolution: 1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.6\nfree_thresh: 0.1"
    return {"path": write("x,y\n1,1", "tasks"), "map": write("image: map.pgm\n" + settings)}


def npy_header(places: int) -> bytes:
    header = {"descr": "<f8", "fortran_order": False, "shape": (places, places)}
    np.lib.format.write_array_header_1_0(stream := io.BytesIO(), header)
    return stream.getvalue()


def tsplib(count: int, rule: str) -> str:
    return f"DIMENSION: {count}\nEDGE_WEIGHT_TYPE: {rule}\n"


def many_tasks(count: int) -> None:
    cr.Problem.from_coordinates(np.zeros((count, 2)), [(0, 0)], battery=1)


def many_nodes(count: int) -> None:
    Graph(["a"] * count, [])


def many_edges(count: int) -> None:
    Graph(["a"], np.broadcast_to(0, (count, 2)))


# Each makes a file's content, or `read`'s arguments, or a call, for a count just past the limit.
CASES: dict[str, tuple[limits.Limit, Callable]] = {
    "tasks": (limits.TASKS, lambda n: (many_tasks, n)),
    "depots": (limits.DEPOTS, lambda n: "lat,lon,kind\n" + "1,1,depot\n" * (n - 1)),
    "robots": (limits.ROBOTS, lambda n: {"path": write("lat,lon\n2,2"), "robots": n}),
    "matrix-tsplib": (limits.MATRIX, lambda n: tsplib(n, "EXPLICIT")),
    "matrix-npy": (limits.MATRIX, npy_header),
    "matrix-osrm": (limits.MATRIX, lambda n: json.dumps({"durations": [[]] * n})),
    "grid": (limits.GRID_CELLS, occupancy),
    "graph-nodes": (limits.GRAPH_NODES, lambda n: (many_nodes, n)),
    "graph-edges": (limits.GRAPH_EDGES, lambda n: (many_edges, n)),
    "zones": (limits.ZONE_CORNERS, zone),
    "cover": (limits.COVER, field),
    "file": (limits.FILE_BYTES, lambda n: {"path": sparse(n)}),
    "gzip": (limits.UNPACKED_BYTES, gzip_of),
    "zip": (limits.UNPACKED_BYTES, zip_of),
    "points-csv": (limits.POINTS, lambda n: "lat,lon\n" + "1,1\n" * n),
    "points-tsplib": (limits.POINTS, lambda n: tsplib(n, "EUC_2D")),
    "points-geojson": (
        limits.POINTS,
        lambda n: json.dumps({"type": "MultiPoint", "coordinates": [[1, 1]] * n}),
    ),
    "points-kml": (limits.POINTS, lambda n: "<kml>" + "<Placemark/>" * n + "</kml>"),
    "points-gpx": (limits.POINTS, lambda n: "<gpx>" + '<wpt lat="1" lon="1"/>' * n + "</gpx>"),
    "lines": (limits.LINES, lambda n: "lat,lon" + "\n" * n),
    "columns": (limits.COLUMNS, lambda n: "lat,lon" + "," * (n - 2)),
    "values-json": (limits.VALUES, lambda n: '{"a":[' + "0," * (n - 2) + "0]}"),
    "values-csv": (limits.VALUES, lambda n: "lat" + "," * n),
    "xml-elements": (limits.XML_ELEMENTS, lambda n: "<kml>" + "<a/>" * (n - 1) + "</kml>"),
    "yaml-values": (limits.YAML_VALUES, lambda n: "levels:\n" + "- 0\n" * (n - 3)),
    "nesting-json": (limits.NESTING, lambda n: '{"a":' * n + "0" + "}" * n),
    "nesting-xml": (limits.NESTING, lambda n: "<kml>" * n + "</kml>" * n),
    "nesting-yaml": (limits.NESTING, lambda n: "levels: " + "[" * (n - 1) + "]" * (n - 1)),
}


def read(arguments: dict) -> None:
    cr.read(**arguments, depot="0,0", battery="1km")


def attempt(call: Callable, argument: object) -> tuple[str, float, float]:
    room = int(resident("VmSize") * 1024e3) + MEMORY_CAP
    resource.setrlimit(resource.RLIMIT_AS, (room, room))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))
    began = time.process_time()
    try:
        call(argument)
        outcome = "accepted"
    except cr.InputError as refusal:
        outcome = str(refusal)
    return outcome, time.process_time() - began, resident("VmHWM")


def main(names: list[str]) -> bool:
    held, home = True, os.getcwd()
    for name in names or CASES:
        limit, make = CASES[name]
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            made = make(limit.most + 1)
            made = {"path": write(made)} if isinstance(made, str | bytes) else made
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                job = pool.submit(attempt, *(made if isinstance(made, tuple) else (read, made)))
                outcome, seconds, peak = (
                    (repr(job.exception()), 0, 0) if job.exception() else job.result()
                )
            os.chdir(home)
        is_refused = f"limit of {limit.most:,} {limit.what}" in outcome
        held &= is_refused
        verdict = "refused" if is_refused else f"FAILED: {outcome}"
        print(
            f"{name:15} {limit.most + 1:12,} {seconds:6.2f} s {peak:5.0f} MB  {verdict}", flush=True
        )
    return held


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))

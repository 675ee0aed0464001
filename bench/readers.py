"""Each reader's time and memory, on a file of the usual size and on one ten times as large.

    python -m bench.readers [FORMAT]...

Each reading has a process of its own. Time is CPU time, and memory the growth of the peak resident
size; a small file is read first, so that neither includes imports. Linux with glibc only.
"""

from __future__ import annotations

import ctypes
import gc
import gzip
import io
import json
import math
import os
import random
import re
import sys
import tempfile
import time
import warnings
import zipfile
from collections.abc import Callable
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import chargeroute as cr

MOST_GROWTH = 2.0
"""How much faster than the file time or memory may grow."""


def spots(count: int) -> list[tuple[int, float, float]]:
    chance = random.Random(count)
    return [
        (n, round(chance.uniform(47, 47.2), 7), round(chance.uniform(8, 8.3), 7))
        for n in range(1, count + 1)
    ]


def each(template: str, count: int, between: str = "\n") -> str:
    return between.join(template % {"n": n, "a": a, "b": b} for n, a, b in spots(count))


def chain(template: str, count: int, between: str = "\n") -> str:
    return between.join(template % {"n": n, "next": n + 1} for n in range(1, count - 1))


def square(entries: int) -> np.ndarray:
    return np.random.default_rng(0).integers(100, 999, (math.isqrt(entries),) * 2)


def rows(matrix: np.ndarray, between: str) -> str:
    return "\n".join(between.join(map(str, row)) for row in matrix.tolist())


def table(count: int) -> str:
    return "id,lat,lon,service\n" + each("%(n)d,%(a)s,%(b)s,30", count)


def kml(count: int) -> str:
    point = "<Point><coordinates>%(b)s,%(a)s</coordinates></Point>"
    mark = f"<Placemark><name>%(n)d</name>{point}</Placemark>"
    return f"<kml>{each(mark, count)}</kml>"


def kmz(count: int) -> bytes:
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", kml(count))
    return stream.getvalue()


def xlsx(count: int) -> bytes:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("id", "lat", "lon"), *spots(count)]:
        sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def geojson(count: int) -> str:
    point = '{"type":"Feature","id":%(n)d,"geometry":{"type":"Point","coordinates":[%(b)s,%(a)s]}}'
    return f'{{"type":"FeatureCollection","features":[{each(point, count, ",")}]}}'


def plan(count: int) -> str:
    item = '{"type":"SimpleItem","command":16,"frame":3,"params":[0,0,0,0,%(a)s,%(b)s,30]}'
    return f'{{"fileType":"Plan","mission":{{"items":[{each(item, count, ",")}]}}}}'


def explicit(entries: int) -> str:
    matrix = square(entries)
    kind = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
    return f"DIMENSION: {len(matrix)}\n{kind}\nEDGE_WEIGHT_SECTION\n{rows(matrix, ' ')}"


def npy(entries: int) -> bytes:
    np.save(stream := io.BytesIO(), square(entries).astype(float))
    return stream.getvalue()


def graphml(count: int) -> str:
    keys = "".join(f'<key id="{name}" for="node" attr.name="{name}"/>' for name in "xy")
    nodes = each(
        '<node id="%(n)d"><data key="x">%(a)s</data><data key="y">%(b)s</data></node>', count
    )
    edges = chain('<edge source="%(n)d" target="%(next)d"/>', count)
    return f'<graphml>{keys}<graph edgedefault="undirected">{nodes}{edges}</graph></graphml>'


def nav2(count: int) -> str:
    node = '{"properties":{"id":%(n)d},"geometry":{"type":"Point","coordinates":[%(b)s,%(a)s]}}'
    edge = (
        '{"properties":{"id":0,"startid":%(n)d,"endid":%(next)d},"geometry":{"type":"LineString"}}'
    )
    features = f"{each(node, count, ',')},{chain(edge, count, ',')}"
    return f'{{"type":"FeatureCollection","features":[{features}]}}'


def rmf(count: int) -> str:
    vertices = each("    - [%(a)s, %(b)s, {name: '%(n)d'}]", count)
    lanes = chain("    - [%(n)d, %(next)d, {}]", count)
    return f"levels:\n  L1:\n    vertices:\n{vertices}\n    lanes:\n{lanes}"


def pgm(cells: int) -> bytes:
    side = math.isqrt(cells)
    return f"P5\n{side} {side}\n255\n".encode() + b"\xfe" * side**2


# How to make a file of a given size, and the usual size: in points, entries or cells.
FORMATS: dict[str, tuple[Callable[[int], str | bytes], int]] = {
    "csv": (table, 10_000),
    "csv-saved": (lambda n: table(n).replace(",", ";").replace(".", ",").encode("utf-16"), 10_000),
    "csv.gz": (lambda n: gzip.compress(table(n).encode(), 1), 10_000),
    "xlsx": (xlsx, 3_000),
    "tsplib": (
        lambda n: (
            f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
            + each("%(n)d %(a)s %(b)s", n)
        ),
        20_000,
    ),
    "tsplib-matrix": (explicit, 250_000),
    "hotels": (lambda n: f"1 {n} 9\n0 0 0\n" + each("%(n)d %(a)s %(b)s 1", n), 10_000),
    "geojson": (geojson, 5_000),
    "kml": (kml, 5_000),
    "kmz": (kmz, 5_000),
    "gpx": (lambda n: "<gpx>" + each('<wpt lat="%(a)s" lon="%(b)s"/>', n) + "</gpx>", 5_000),
    "plan": (plan, 2_000),
    "wpl": (lambda n: "QGC WPL 120\n" + each("%(n)d 0 3 16 0 0 0 0 %(a)s %(b)s 30 1", n), 2_000),
    "osrm": (lambda n: json.dumps({"code": "Ok", "durations": square(n).tolist()}), 250_000),
    "npy": (npy, 1_000_000),
    "csv-matrix": (lambda n: rows(square(n), ","), 100_000),
    "graphml": (graphml, 5_000),
    "nav2": (nav2, 5_000),
    "rmf": (rmf, 1_000),
    "ros-map": (pgm, 1_000_000),
}


def arguments(name: str, size: int, folder: Path) -> tuple[Path, dict[str, object]]:
    """Writes the file, and returns what `read` takes. The first is always the file itself."""
    content = FORMATS[name][0](size)
    path = folder / f"{name}-{size}"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    tasks, settings = path.with_suffix(".csv"), path.with_suffix(".yaml")
    if name == "csv-matrix":
        tasks.write_text("id\n" + each("%(n)d", math.isqrt(size)))
        return path, {"path": tasks, "matrix": path}
    if name == "ros-map":
        tasks.write_text("x,y\n1,1\n2,2\n")
        settings.write_text(
            f"image: {path.name}\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n"
            "occupied_thresh: 0.65\nfree_thresh: 0.1"
        )
        return path, {"path": tasks, "map": settings}
    return path, {"path": path}


def resident(key: str) -> float:
    """Megabytes: now for VmRSS, at the peak for VmHWM."""
    return int(re.findall(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1e3


def measure(small: dict, real: dict) -> tuple[float, float]:
    warnings.simplefilter("ignore")
    options = {
        "depots": "1",
        "battery": "1h",
        "speed": None if "osrm" in str(real["path"].name) else 1,
    }
    cr.read(**small, **options)
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # Or else memory that imports freed would be reused unseen.
    before, began = resident("VmRSS"), time.process_time()
    cr.read(**real, **options)
    return time.process_time() - began, resident("VmHWM") - before


def main(names: list[str]) -> bool:
    print(f"{'':14} {'size':>10} {'file MB':>8} {'s':>6} {'MB':>6}   growth: file, time, memory")
    in_step = True
    for name in names or FORMATS:
        with tempfile.TemporaryDirectory() as folder:
            _, small = arguments(name, 100, Path(folder))
            figures = []
            for size in (FORMATS[name][1], FORMATS[name][1] * 10):
                path, real = arguments(name, size, Path(folder))
                with get_context("spawn").Pool(1) as pool:
                    figures.append(
                        (os.path.getsize(path) / 1e6, *pool.apply(measure, (small, real)))
                    )
        growth = np.divide(figures[1], figures[0])
        is_linear = growth[1:].max() <= MOST_GROWTH * growth[0]
        in_step &= bool(is_linear)
        file, seconds, memory = figures[1]
        ratios = " ".join(f"{ratio:5.1f}" for ratio in growth) + ("" if is_linear else "  too fast")
        print(
            f"{name:14} {size:10,} {file:8.1f} {seconds:6.2f} {memory:6.0f}   {ratios}", flush=True
        )
    return in_step


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))

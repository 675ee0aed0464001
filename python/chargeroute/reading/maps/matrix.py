"""Matrices of travel times: an OSRM table reply, a .npy file, or delimited text."""

from __future__ import annotations

import io
import re
import warnings
from typing import Any

import numpy as np

from ...base import limits
from ...base.arrays import LARGEST_NUMBER, Floats
from ...base.input.file import File, quoted
from ...grounds.points import as_positions
from ..travel import Times
from .matrix_text import read_delimited
from .values import listed, mapping, position

_FAR_FROM_A_ROAD = 200  # metres


def is_osrm_reply(document: object) -> bool:
    return isinstance(document, dict) and (
        isinstance(document.get("durations", document.get("distances")), list)
        or (isinstance(document.get("code"), str) and "message" in document)
    )


def read_times(file: File, decimal: str | None) -> Times:
    if file.data.startswith(b"\x93NUMPY"):
        matrix = Times(file.name, _npy(file))
    elif file.suffix in (".npy", ".npz") or file.data.startswith(b"PK"):
        raise file.error("is not a matrix; save one as CSV, or with numpy.save")
    elif re.match(r"\s*\[\s*\[", file.text):
        matrix = Times(file.name, _rows(file, file.json, "the matrix"))
    elif file.suffix == ".json" or file.text.lstrip().startswith("{"):
        matrix = _osrm(file, mapping(file, file.json, "the reply"))
    else:
        matrix = Times(file.name, *read_delimited(file, decimal))
    times = matrix.times
    if not times.size:
        raise file.error("the matrix is empty")
    np.fill_diagonal(times, 0.0)
    if (unknown := np.isnan(times)).any():
        first = _cell(*np.unravel_index(unknown.argmax(), times.shape))
        file.warn(f"{unknown.sum():,} entries are NaN, and taken as missing legs (first: {first})")
        times[unknown] = np.inf
    if (bad := (times < 0) | ((times > LARGEST_NUMBER) & (times < np.inf))).any():
        cell = np.unravel_index(bad.argmax(), times.shape)
        cause = f"{times[cell]:g} is not a travel time; a missing leg is empty, null or inf"
        raise file.error(cause, _cell(*cell))
    return matrix


def _cell(row: Any, column: Any) -> str:
    return f"row {row + 1}, column {column + 1}"


def _npy(file: File) -> Floats:
    """Only the header is interpreted, so that nothing pickled is ever loaded."""
    stream = io.BytesIO(file.data)
    npy = np.lib.format
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            is_first = npy.read_magic(stream)[0] == 1
            read_header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
            shape, by_columns, dtype = read_header(stream)
    except Exception:  # A damaged header can raise nearly anything.
        raise file.error("the .npy header is damaged") from None
    if dtype.kind not in "iuf":
        what = "pickled objects, which are never loaded" if dtype.hasobject else f"{dtype} values"
        raise file.error(f"holds {what}; save an array of numbers")
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 0:
        raise file.error(f"the matrix must be square, not of shape {shape}")
    limits.MATRIX.enforce(shape[0], file.name)
    if len(file.data) - stream.tell() < shape[0] ** 2 * dtype.itemsize:
        raise file.error("is cut off")
    values = np.frombuffer(file.data, dtype, shape[0] ** 2, stream.tell())
    with np.errstate(invalid="ignore", over="ignore"):
        return values.reshape(shape, order="F" if by_columns else "C").astype(np.float64, order="C")


def _osrm(file: File, reply: dict[str, Any]) -> Times:
    if reply.get("code", "Ok") != "Ok":
        raise file.error(
            f"is an error reply from OSRM ({quoted(reply['code'])}: "
            f"{quoted(reply.get('message'))}), not a table; mend the request and save its reply"
        )
    key = "durations" if "durations" in reply else "distances"
    if key not in reply:
        raise file.error("has no durations or distances; save a reply of OSRM's table service")
    times = _rows(file, reply[key], key)
    sources, destinations = (
        [mapping(file, stop, side) for stop in listed(file, reply.get(side), side)]
        for side in ("sources", "destinations")
    )
    here, there = (
        [position(file, stop.get("location"), "a location")[::-1] for stop in stops]
        for stops in (sources, destinations)
    )
    if here != there or len(here) not in (0, len(times)):
        raise file.error("its sources and destinations differ; ask OSRM for all to all")
    file.warn(
        f"places lie over {_FAR_FROM_A_ROAD} m from the road that their times are for",
        [
            f"row {row}"
            for row, stop in enumerate(sources, 1)
            if isinstance(gap := stop.get("distance"), int | float) and gap > _FAR_FROM_A_ROAD
        ],
    )
    guessed = listed(file, reply.get("fallback_speed_cells"), "fallback_speed_cells")
    file.warn("entries are straight-line estimates, not routes", list(map(quoted, guessed)))
    positions = as_positions(here, "sources", geographic=True) if here else None
    return Times(file.name, times, None, positions, "s" if key == "durations" else "m")


def _rows(file: File, value: object, name: str) -> Floats:
    rows = listed(file, value, name)
    limits.MATRIX.enforce(len(rows), file.name)
    for number, row in enumerate(rows, 1):
        where = f"{name}, row {number}"
        if len(listed(file, row, where)) != len(rows):
            raise file.error(f"has {len(row or ())} entries, but a square needs {len(rows)}", where)
        if not set(map(type, row)) <= {int, float, type(None)}:
            raise file.error("an entry is neither a number nor null", where)
    times = np.empty((len(rows), len(rows)))
    for number, row in enumerate(rows):
        try:
            times[number] = [np.inf if entry is None else entry for entry in row]
        except OverflowError:
            raise file.error("a number is too large", f"{name}, row {number + 1}") from None
    return times

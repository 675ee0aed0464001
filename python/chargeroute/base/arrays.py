"""Arrays from users' values, and their form in a plan file."""

from __future__ import annotations

import base64
import math
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import limits
from .errors import InputError

Floats = NDArray[np.float64]
Places = NDArray[np.int64]

# Beyond this, whole numbers stop being exact.
LARGEST_NUMBER = 1e15
LONGEST_PLAIN_ARRAY = 10_000
PACKED_TYPES = ("<f8", "<f4", "<i8", "<i4", "<u4", "|u1", "|b1")


def as_floats(values: object, name: str) -> Floats:
    """A private copy of `values`. None becomes NaN, and NumPy's durations seconds."""
    try:
        # Looking for the mask first spares importing numpy.ma.
        if hasattr(values, "mask") and np.ma.isMaskedArray(values):
            values = np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)
        array = np.asarray(values)
        if array.dtype.kind in "cM":
            raise TypeError("some are complex numbers or dates")
        if array.dtype.kind == "m":
            array = array / np.timedelta64(1, "s")
        return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be numbers, in rows of one length: {error}") from None


def plain(number: float) -> float | int | None:
    """A number as JSON shows it best: 464 rather than 464.0, and null for infinity."""
    if not math.isfinite(number):
        return None
    return int(number) if number == int(number) else float(number)


def plain_list(numbers: Floats) -> list[Any]:
    """The same for many numbers, which are written whole only if they all are."""
    if not np.abs(numbers).max(initial=0) <= LARGEST_NUMBER:
        return list(map(plain, numbers.tolist()))
    whole = numbers.astype(np.int64)
    return list((whole if (whole == numbers).all() else numbers).tolist())


def array_to_json(array: NDArray[Any]) -> Any:
    """Nested lists for a small array of finite numbers, and packed bytes for any other."""
    if 0 < array.size <= LONGEST_PLAIN_ARRAY and np.isfinite(array).all():
        return array.tolist()
    if array.dtype == np.float64:
        with np.errstate(over="ignore"):
            narrow = array.astype(np.float32)
        array = narrow if np.array_equal(narrow, array) else array
    little = np.ascontiguousarray(array, dtype=array.dtype.newbyteorder("<"))
    packed = base64.b64encode(zlib.compress(little.tobytes(), 1)).decode()
    return {"type": little.dtype.str, "shape": list(array.shape), "zlib": packed}


def array_from_json(data: Any, dtype: type = np.float64) -> NDArray[Any]:
    if not isinstance(data, dict):
        return np.array(data, dtype=dtype)
    shape = [int(length) for length in data["shape"]]
    if data["type"] not in PACKED_TYPES:
        raise InputError(f"an array has the unknown type {data['type']!r}")
    size = math.prod(shape) * np.dtype(data["type"]).itemsize
    if size < 0:
        raise InputError(f"an array cannot have the shape {shape}")
    limits.ARRAY_BYTES.enforce(size)
    try:
        unpacked = zlib.decompressobj().decompress(base64.b64decode(data["zlib"]), size + 1)
    except zlib.error as error:
        raise InputError(f"an array is damaged: {error}") from None
    if len(unpacked) != size:
        raise InputError("an array is not as long as its shape says")
    return np.frombuffer(unpacked, data["type"]).reshape(shape).astype(dtype)

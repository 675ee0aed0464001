"""Solomon's cases, and Gehring and Homberger's. Customer 0 is the depot."""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.input.file import File
from ..places import Places, refuse_repeats
from .rows import numbers_of, rows_from

_HEADER = re.compile(
    r"^[ \t]*CUST[ \t]+NO\.?[ \t]+XCOORD\.?[ \t]+YCOORD\.?[ \t]+DEMAND[ \t]+READY.*", re.I | re.M
)


def is_solomon(file: File) -> bool:
    return _HEADER.search(file.text, 0, 2000) is not None


def read_solomon(file: File) -> Places:
    top = next(line for line, text in enumerate(file.lines, 1) if _HEADER.match(text))
    rows = rows_from(top + 1, file.lines[top:])
    limits.POINTS.enforce(len(rows), file.name)
    if not rows:
        raise file.error("has no customers; it may be cut off", top)
    values = np.array([numbers_of(file, row, "id x y demand ready due service") for row in rows])
    ids = [words[0] for _, words in rows]
    refuse_repeats(file, ids, [line for line, _ in rows])
    file.warn("the plan will not obey its demands, capacity, ready times and due dates")
    service = dict(zip(ids, values[:, -1].tolist(), strict=True))
    return Places(file.name, ids, values[:, 1:3], depots=ids[:1], times={"service": service})

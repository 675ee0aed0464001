"""Solomon's cases, and Gehring and Homberger's. Customer 0 is the depot."""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.input.file import File, quoted
from ..numbers import plain_number
from ..places import Places, refuse_repeats

_HEADER = re.compile(
    r"^[ \t]*CUST[ \t]+NO\.?[ \t]+XCOORD\.?[ \t]+YCOORD\.?[ \t]+DEMAND[ \t]+READY.*", re.I | re.M
)
_FIELDS = ("id", "x", "y", "demand", "ready", "due", "service")


def is_solomon(file: File) -> bool:
    return _HEADER.search(file.text, 0, 2000) is not None


def read_solomon(file: File) -> Places:
    top = next(line for line, text in enumerate(file.lines, 1) if _HEADER.match(text))
    rows = [(at, text.split()) for at, text in enumerate(file.lines[top:], top + 1) if text.strip()]
    limits.POINTS.enforce(len(rows), file.name)
    if not rows:
        raise file.error("has no customers; it may be cut off", top)
    table = []
    for line, words in rows:
        if len(words) != len(_FIELDS):
            raise file.error(f"expected `{' '.join(_FIELDS)}`, not {quoted(' '.join(words))}", line)
        table.append([plain_number(file, word, line) for word in words])
        if table[-1][-1] < 0:
            raise file.error(f"the service time {words[-1]} is negative", line)
    ids, values = [words[0] for _, words in rows], np.array(table)
    refuse_repeats(file, ids, [line for line, _ in rows])
    file.warn("the plan will not obey its demands, capacity, ready times and due dates")
    service = dict(zip(ids, values[:, -1].tolist(), strict=True))
    return Places(file.name, ids, values[:, 1:3], depots=ids[:1], times={"service": service})

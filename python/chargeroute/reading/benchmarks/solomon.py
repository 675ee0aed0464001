"""Solomon's cases, and Gehring and Homberger's. Customer 0 is the depot."""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.input.file import File
from ..places import Hints, Places, refuse_repeats
from . import rules
from .rows import amount, numbers_of, rows_from

_HEADER = re.compile(
    r"^[ \t]*CUST[ \t]+NO\.?[ \t]+XCOORD\.?[ \t]+YCOORD\.?[ \t]+DEMAND[ \t]+READY.*", re.I | re.M
)
_CAPACITY = re.compile(r"NUMBER\s+CAPACITY\s+\S+[ \t]+(\S+)|CAPACITY[ \t:]+(\S+)", re.I)


def is_solomon(file: File) -> bool:
    return _HEADER.search(file.text, 0, 2000) is not None


def read_solomon(file: File, hints: Hints) -> Places:
    top = next(line for line, text in enumerate(file.lines, 1) if _HEADER.match(text))
    rows = rows_from(top + 1, file.lines[top:])
    limits.POINTS.enforce(len(rows), file.name)
    if not rows:
        raise file.error("has no customers; it may be cut off", top)
    values = np.array([numbers_of(file, row, "id x y demand ready due service") for row in rows])
    ids = [words[0] for _, words in rows]
    refuse_repeats(file, ids, [line for line, _ in rows])
    places = Places(file.name, ids, values[:, 1:3], depots=ids[:1])
    rules.add_each(places, "service", values[:, 6])
    heading = "\n".join(file.lines[: top - 1])
    if "capacity" in hints.asked and (found := _CAPACITY.search(heading)):
        word, line = found[1] or found[2], heading.count("\n", 0, found.end()) + 1
        places.defaults["capacity"] = amount(file, word, line, "CAPACITY", may_be_zero=False)
    unheeded = []
    if "load" in hints.asked:
        rules.add_each(places, "load", values[:, 3])
    else:
        unheeded.append("demands and capacity without --capacity file")
    if "windows" in hints.asked:
        rules.add_windows(file, places, values[:, 4:6])
    else:
        unheeded.append("ready times and due dates without --windows file")
    if unheeded:
        file.warn(f"the plan will not obey its {', or its '.join(unheeded)}")
    return places

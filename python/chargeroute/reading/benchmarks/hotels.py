"""Cases of the travelling salesperson problem with hotel selection.

The first line is `hotels tasks battery`. Then come `id x y` for each hotel, and `id x y service`
for each task. The walk starts and ends at the first hotel.
"""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.input.file import File
from ..numbers import plain_number
from ..places import Places, refuse_repeats
from .rows import numbers_of, rows_from

_START = re.compile(r"\s*\d+[ \t]+\d+[ \t]+[-+.\de]+[ \t]*(\n|$)")


def is_hotels(file: File) -> bool:
    return _START.match(file.text, 0, 1000) is not None


def read_hotels(file: File) -> Places:
    (top, header), *rows = rows_from(1, file.lines)
    hotels, tasks, battery = (plain_number(file, word, top) for word in header)
    limits.DEPOTS.enforce(hotels, file.name)
    limits.POINTS.enforce(hotels + tasks, file.name)
    if len(rows) != hotels + tasks:
        raise file.error(
            f"announces {hotels:.0f} hotels and {tasks:.0f} tasks, but {len(rows)} lines follow; "
            "it may be cut off, or be a table that needs a header such as `id x y`",
            top,
        )
    if not hotels:
        raise file.error("there must be at least one hotel", top)
    count = int(hotels)
    positions = [numbers_of(file, row, "id x y", skip=1) for row in rows[:count]]
    served = [numbers_of(file, row, "id x y service", skip=1) for row in rows[count:]]
    ids = [words[0] for _, words in rows]
    refuse_repeats(file, ids, [line for line, _ in rows])
    return Places(
        file.name,
        ids,
        np.array(positions + [task[:2] for task in served]),
        depots=ids[:count],
        times={"service": {one: task[2] for one, task in zip(ids[count:], served, strict=True)}},
        defaults={"battery": battery, "start": ids[0]},
    )

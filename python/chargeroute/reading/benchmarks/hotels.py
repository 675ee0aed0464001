"""Cases of the travelling salesperson problem with hotel selection.

The first line is `hotels tasks battery`. Then come `id x y` for each hotel, and `id x y service`
for each task. The walk starts and ends at the first hotel.
"""

from __future__ import annotations

import re

import numpy as np

from ...base import limits
from ...base.input.file import File, quoted
from ..numbers import plain_number
from ..places import Places, refuse_repeats

_START = re.compile(r"\s*\d+[ \t]+\d+[ \t]+[-+.\de]+[ \t]*(\n|$)")


def is_hotels(file: File) -> bool:
    return _START.match(file.text, 0, 1000) is not None


def read_hotels(file: File) -> Places:
    (top, header), *rows = (
        (n, text.split()) for n, text in enumerate(file.lines, 1) if text.strip()
    )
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
    positions, service = [], {}
    for index, (line, words) in enumerate(rows):
        fields = "id x y" if index < hotels else "id x y service"
        if len(words) != len(fields.split()):
            raise file.error(f"expected `{fields}`, not {quoted(' '.join(words))}", line)
        x, y, *time = (plain_number(file, word, line) for word in words[1:])
        positions.append((x, y))
        if time:
            if time[0] < 0:
                raise file.error(f"the service time {words[3]} is negative", line)
            service[words[0]] = time[0]
    ids = [words[0] for _, words in rows]
    refuse_repeats(file, ids, [line for line, _ in rows])
    return Places(
        file.name,
        ids,
        np.array(positions),
        depots=ids[: int(hotels)],
        times={"service": dict(service)},
        defaults={"battery": battery, "start": ids[0]},
    )

"""Windows that are written as times of day, turned into seconds from the beginning."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from typing import Any

import numpy as np

from ..base import daytime
from ..base.daytime import DAY
from ..base.errors import InputError, warn_about
from ..base.options import OPTIONS
from .amounts import Settled, SettledEach
from .each import spread

Begin = time | datetime | None
_ENDS = ("earliest", "latest")
# How far ahead a time of day may be, to be taken as past midnight.
_NIGHT = DAY / 2
_MIDNIGHT = time(0)


def in_seconds(given: Mapping[str, Any], tasks: Sequence[str], begin: Begin) -> dict[str, Any]:
    """The options `earliest` and `latest` by id, if they have any time of day or blank."""
    names = [name for name in _ENDS if name in given and not _is_numbers(given[name])]
    if not names:
        return {}
    # The last of each list stands for a task that is added later.
    ends: dict[str, list[Any]] = {name: [None] * (len(tasks) + 1) for name in _ENDS}
    for name in names:
        listed, rest = spread(given[name], OPTIONS[name], tasks)
        ends[name] = [None if _is_blank(one) else one for one in (*listed, rest)]
    by_id: dict[str, dict[str | None, Any]] = {name: {} for name in _ENDS}
    past = []
    for task, *window in zip((*tasks, None), *ends.values(), strict=True):
        labels = [name if task is None else f"{name} of task {task}" for name in _ENDS]
        first, last = map(daytime.parse, window, labels)
        seconds = _seconds(first, last, begin, labels)
        if task is not None and seconds[0] < 0 and isinstance(first, time) and last is None:
            past.append(task)
        for name, value, moment, second in zip(_ENDS, window, (first, last), seconds, strict=True):
            value = OPTIONS[name].default if value is None else value
            by_id[name][task] = value if moment is None else Settled(max(second, 0.0))
    if past:
        warn_about("earliest is before begin, so it is taken as past, not as tomorrow, for", past)
    return {name: by_id[name] for name in names}


def moment_in_seconds(value: Any, name: str, begin: Begin) -> Any:
    """One moment, which may be past. What is no time of day is left as it is."""
    moment = daytime.parse(value, name)
    return value if moment is None else Settled(max(_from_begin(moment, begin, name), 0.0))


def _seconds(first: Begin, last: Begin, begin: Begin, names: Sequence[str]) -> tuple[float, float]:
    opens = 0.0 if first is None else _from_begin(first, begin, names[0])
    if last is None:
        return opens, math.inf
    closes = _from_begin(last, begin, names[1])
    advice = "if the next day is meant, give dates"
    if isinstance(last, time) and (first is not None or last == _MIDNIGHT):
        length = (closes - opens) % DAY
        if last == _MIDNIGHT:  # It ends a day, never begins one.
            length = length or DAY
        elif first and length > _NIGHT and f"{last:%H%M%S}" < f"{first:%H%M%S}":
            raise InputError(
                f"{names[1]} is {last:%H:%M}, before its earliest at {first:%H:%M}; {advice}"
            )
        if isinstance(first, time) and 0 < -opens % DAY < length:  # It is open already.
            opens = opens % DAY - DAY
        closes = opens + length
    if closes < 0:
        assert begin is not None
        raise InputError(
            f"{names[1]} is {last.isoformat()}, before begin at {begin.isoformat()}; {advice}"
        )
    return opens, closes


def _from_begin(moment: time | datetime, begin: Begin, name: str) -> float:
    """A time of day before `begin` is past, unless it comes round within a night."""
    second = daytime.since(begin, moment, name)
    is_tomorrow = isinstance(moment, time) and second < 0 and second % DAY <= _NIGHT
    return second % DAY if is_tomorrow else second


def _is_numbers(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "iuf" and not np.isnan(value).any()
    return isinstance(value, SettledEach | int | float)


def _is_blank(value: Any) -> bool:
    """Also the missing numbers and dates of NumPy and pandas."""
    return value is None or str(value).strip() in ("", "nan", "NaT", "<NA>")

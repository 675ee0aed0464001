"""Options that each task or each depot has a value of."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base import labels
from ..base.arrays import LARGEST_NUMBER, Floats
from ..base.errors import InputError
from ..base.options import Option
from .amounts import SettledEach

Parse = Callable[[Any, str], Any]

# Of these a new task or depot gets the largest, to be safe. Of others, what was given for all.
_COSTS = ("time", "ratio", "charging", "load")
_NO_NUMBERS = ("names", "curve")


def for_each(value: object, option: Option, ids: Sequence[str], parse: Parse) -> SettledEach:
    """One value for all, a sequence in order, or a mapping by id with None for the rest."""
    if isinstance(value, SettledEach):
        return value
    name, noun = option.name, option.each
    if is_single(value, option):
        amount = parse(value[()] if isinstance(value, np.ndarray) else value, name)
        return SettledEach(repeated(amount, len(ids), option), amount)
    listed, rest = spread(value, option, ids)
    if len(ids) and option.kind in (*_COSTS, "number", "moment"):
        numbers = _plain_numbers(listed)
    else:
        numbers = None
    if numbers is not None:
        parse(numbers.max(), name)  # What holds for one bare number holds for all.
        values: Any = numbers
    else:
        named = zip(ids, listed, strict=True)
        values = gathered([parse(one, f"{name} of {noun} {id_}") for id_, one in named], option)
    if option.kind in _COSTS:
        return SettledEach(values, float(values.max(initial=0.0)))
    return SettledEach(values, parse(rest, name))


def is_single(value: Any, option: Option) -> bool:
    if isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return True
    if option.kind == "curve" and isinstance(value, list | tuple):
        return all(_is_point(one) for one in value)
    return option.kind == "names" and isinstance(value, set | frozenset)


def _is_point(value: object) -> bool:
    return isinstance(value, list | tuple) and np.isscalar(next(iter(value), None))


def spread(value: Any, option: Option, ids: Sequence[str]) -> tuple[Any, Any]:
    """What is given for each id, as it was written, and what is given for any other."""
    name, noun, rest = option.name, option.each, option.default
    if is_single(value, option):
        return [value] * len(ids), value
    value = labels.in_order(value, ids, name)
    if isinstance(value, Mapping):
        given = {str(key): amount for key, amount in value.items() if key is not None}
        if unknown := given.keys() - set(ids):
            raise InputError(f"{name} is given for {min(unknown)!r}, which is not a {noun}")
        rest = value.get(None, rest)
        value = [given.get(id_, rest) for id_ in ids]
    listed = value if isinstance(value, np.ndarray) else list(value)
    if len(listed) != len(ids):
        raise InputError(f"{name} has {len(listed):,} values for {len(ids):,} {noun}s")
    return listed, rest


def gathered(values: Iterable[Any], option: Option) -> Any:
    """Settled values, as a problem holds them."""
    if option.kind in _NO_NUMBERS:
        return tuple(values)
    return np.array(list(values), dtype=bool if option.kind == "answer" else np.float64)


def repeated(value: Any, count: int, option: Option) -> Any:
    return (value,) * count if option.kind in _NO_NUMBERS else np.full(count, value)


def are_all(values: Any, one: Any) -> bool:
    if isinstance(values, tuple):
        return values.count(one) == len(values)
    return not np.count_nonzero(values != one)


def _plain_numbers(values: Sequence[object] | Floats) -> Floats | None:
    """The quick way, for values that are all bare numbers in range."""
    if isinstance(values, np.ndarray):
        if values.ndim != 1 or values.dtype.kind not in "iuf":
            return None
    elif not set(map(type, values)) <= {int, float}:
        return None
    try:
        numbers = np.array(values, dtype=np.float64)
    except OverflowError:
        return None
    return np.abs(numbers) if ((numbers >= 0) & (numbers <= LARGEST_NUMBER)).all() else None

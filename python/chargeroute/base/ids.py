"""Ids are text, and the input's own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence

from .errors import InputError, first_few

Ids = Iterable[Hashable]


def as_ids(ids: Ids, name: str) -> list[str]:
    if isinstance(ids, str) or not isinstance(ids, Iterable):
        raise InputError(f"{name} must be a list of ids, not {ids!r}")
    return list(map(str, ids))


def ids_or_numbers(ids: Ids | None, name: str, count: int, prefix: str = "") -> list[str]:
    names = [f"{prefix}{number}" for number in range(count)] if ids is None else as_ids(ids, name)
    if len(names) != count:
        raise InputError(f"{name} has {len(names):,} ids for {count:,} places")
    return names


def repeated(ids: Sequence[str]) -> InputError:
    names = [name for name, count in Counter(ids).items() if count > 1]
    return InputError(f"repeated id: {first_few(names)}")


def rows_of(ids: Sequence[str], rows: Mapping[str, int]) -> list[int]:
    found = [rows.get(name, -1) for name in ids]
    if -1 in found:
        raise InputError(f"unknown id: {first_few(name for name in ids if name not in rows)}")
    if len(set(found)) < len(found):
        raise repeated(ids)
    return found


def unused_id(stem: str, *taken: Container[str]) -> str:
    name, number = stem, 1
    while any(name in names for names in taken):
        number += 1
        name = f"{stem}-{number}"
    return name

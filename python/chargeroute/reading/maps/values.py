"""The parts of a JSON or YAML document, checked as they are taken out."""

from __future__ import annotations

from typing import Any

from ...base.arrays import LARGEST_NUMBER
from ...base.input.file import File, quoted
from ..numbers import plain_number


def mapping(file: File, value: object, where: str) -> dict[Any, Any]:
    """Nothing counts as an empty one."""
    if not isinstance(value, dict | None):
        raise file.error(f"{quoted(value)} is not a mapping", where)
    return value or {}


def listed(file: File, value: object, where: str, least: int = 0) -> list[Any]:
    if not isinstance(value, list | None) or len(value or ()) < least:
        wanted = f"a list of at least {least} values" if least else "a list"
        raise file.error(f"{quoted(value)} is not {wanted}", where)
    return value or []


def position(file: File, value: object, where: str) -> list[float]:
    """The first two numbers of a list."""
    return [plain_number(file, number, where) for number in listed(file, value, where, 2)[:2]]


def speed_limit(file: File, value: object, where: str) -> float:
    """Nothing, and zero, mean that there is none."""
    limit = 0.0 if value is None else plain_number(file, value, where)
    if limit < 0:
        raise file.error(f"the speed limit {limit:g} is negative", where)
    return limit or LARGEST_NUMBER

"""The types of the model's keywords, which a type checker cannot read from `base.options`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypedDict

from ..base.units import Quantity
from .mission import Mission
from .robots import Robot

ForEach = Quantity | Iterable[Quantity] | Mapping[Any, Quantity]


class Options(TypedDict, total=False):
    """The rows of the model. Only `battery` is required."""

    battery: Quantity
    reserve: float | str
    service: ForEach
    service_drain: float | str
    launch: Quantity
    recharge_time: ForEach
    recharge_rate: ForEach
    fee: ForEach
    start: Hashable | Sequence[float] | None
    charge: float | str | None
    end: Hashable | None
    robots: int | Iterable[Robot | Mapping[str, Any]]
    keep_order: bool
    mission: Mission | None

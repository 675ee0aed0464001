"""The types of the model's keywords, which a type checker cannot read from `base.options`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from ..base.daytime import Moment
from ..base.files import PathLike
from ..base.units import Quantity
from .mission import Mission
from .robots import Names, Robot

ForEach = Quantity | Iterable[Quantity] | Mapping[Any, Quantity]
MomentForEach = Moment | Iterable[Moment | None] | Mapping[Any, Moment | None]
AnswerForEach = bool | str | Iterable[bool | str] | Mapping[Any, bool | str]
NamesForEach = Names | Iterable[Names | None] | Mapping[Any, Names | None]
Curve = str | Sequence[tuple[float | str, Quantity]]
CurveForEach = Curve | Iterable[Curve | None] | Mapping[Any, Curve | None]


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
    robots: int | Literal["any"] | Iterable[Robot | Mapping[str, Any]]
    keep_order: bool
    profile: PathLike | None
    power: float | str | None
    consumption: float | str | None
    energy_matrix: Any
    hover_power: float | str | None
    climb_rate: float | str | None
    descent_rate: float | str | None
    climb_power: float | str | None
    acceleration: float | str | None
    altitude: float | str | None
    transit_altitude: float | str | None
    terrain: PathLike | Iterable[PathLike] | None
    ceiling: float | str | None
    top_speed: float | str | None
    work_speed: float | str | None
    capacity: float | str | None
    load: ForEach
    refills: AnswerForEach
    refill_time: ForEach
    recharges: AnswerForEach
    has: Names | None
    needs: NamesForEach
    value: ForEach
    max_recharges: float | str | None
    lines: bool | None
    oneway: AnswerForEach
    swath: float | str | None
    angle: float | str | None
    camera: str | None
    gsd: float | str | None
    overlap: float | str | tuple[float | str, float | str] | None
    dose: str | None
    payload: str | None
    begin: Moment | None
    earliest: MomentForEach
    latest: MomentForEach
    shift: Quantity | None
    partial: bool
    charge_curve: CurveForEach
    charge_to: float | str
    plugs: ForEach
    mission: Mission | None

"""What a problem holds, and what follows from that alone."""

from __future__ import annotations

import math
from collections.abc import Mapping
from datetime import datetime, time
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..base import daytime, units
from ..base.arrays import Floats
from ..base.frozen import Frozen
from ..base.options import OF_KIND, OPTIONS, Option, overlaid
from ..grounds.base import Ground
from .amounts import Settled, SettledEach
from .kinds import Kind, kind_from
from .mission import Mission
from .passes import NO_PASSES, Passes
from .robots import DepotId, PlacedRobot, Robot

if TYPE_CHECKING:
    from typing_extensions import Self

    from ..grounds.terrain import Terrain

#: The options that an instance of the core takes.
STOPWATCH = (
    *("battery", "reserve", "service_drain", "launch"),
    *("service", "recharge_time", "recharge_rate", "fee"),
)


class Model(Frozen):
    """Each option under its name. What robots may differ in is the common value: see `kinds`."""

    base_ground: Ground
    #: The tasks, then the depots, then the starts that are off a depot.
    ids: tuple[str, ...]
    #: The tasks' ids. A line or an area is here as its passes.
    tasks: tuple[str, ...]
    #: The depots' ids.
    depots: tuple[str, ...]
    mission: Mission
    #: What times count in: "s", "m", or None for bare numbers.
    unit: units.Unit
    #: Without one, the battery is a time or a bare number.
    energy_unit: Literal["Wh"] | None = None
    load_unit: Literal["L", "kg"] | None = None

    #: What a full battery holds: watt-hours, or else a time in `unit`.
    battery: float
    #: The share of the battery that is never touched.
    reserve: float
    #: The battery that a unit of service time takes, against one of travel.
    service_drain: float
    #: The time that each trip spends on take-off and landing.
    launch: float
    #: In watts, and in watt-hours a metre, if the battery is in watt-hours.
    power: float | None
    consumption: float | None
    hover_power: float | None
    climb_power: float | None
    energy_matrix: Floats | None = None
    climb_rate: float | None
    descent_rate: float | None
    acceleration: float | None
    altitude: float | None
    transit_altitude: float | None
    terrain: Terrain | None = None
    ceiling: float | None
    top_speed: float | None
    work_speed: float | None
    #: The option `capacity`.
    load_capacity: float
    has: frozenset[str]

    #: The time at each task.
    service: Floats
    load: Floats
    value: Floats
    earliest: Floats
    latest: Floats
    needs: tuple[frozenset[str], ...]
    oneway: NDArray[np.bool_]
    passes: Passes = NO_PASSES

    #: The fixed time of a recharge, at each depot.
    recharge_time: Floats
    #: The further time for each unit of battery put back, at each depot.
    recharge_rate: Floats
    #: What a recharge adds to the cost, at each depot.
    fee: Floats
    refills: NDArray[np.bool_]
    recharges: NDArray[np.bool_]
    refill_time: Floats
    plugs: Floats
    charge_curve: tuple[tuple[tuple[float, float], ...] | None, ...]

    #: What a new task or depot gets of each of these: of a cost or a load, the largest.
    largest: Mapping[str, Any]
    #: What was given but does not count, as a load without a capacity. `replace` may wake it.
    dormant: Mapping[str, SettledEach] = {}
    #: The titles of a table's columns that gave rules, though no option asked for them.
    heeded_columns: tuple[str, ...] = ()

    fleet: tuple[PlacedRobot, ...]
    #: For each robot, the settled options in which it differs from the common ones. Empty if none.
    own: tuple[Mapping[str, Any], ...] = ()
    any_robots: bool = False
    #: Whether the tasks are served in the order of `tasks`.
    keep_order: bool
    max_recharges: float
    payload: str | None
    begin: time | datetime | None
    shift: float
    partial: bool
    charge_to: float

    @property
    def robots(self) -> tuple[Robot, ...]:
        """Each robot's start, end and charge, by id, and any options of its own."""
        return tuple(
            Robot(
                start=None if start is None else self.ids[start],
                end=end if isinstance(end, str) else DepotId(self.ids[end]),
                charge=charge,
                **{name: self.restated(name, value) for name, value in own.items()},
            )
            for (start, end, charge), own in zip(self.fleet, self._own_of_each, strict=True)
        )

    @property
    def _own_of_each(self) -> tuple[Mapping[str, Any], ...]:
        return self.own or ({},) * len(self.fleet)

    def restated(self, name: str, value: Any) -> Any:
        """A settled value, in the form that gives it again as an option."""
        if name == "charge_curve" and value:
            return tuple((share, Settled(time)) for share, time in value)
        if not isinstance(value, float) or value == math.inf:
            return value
        unit = {"battery": self.energy_unit, "capacity": self.load_unit}.get(name)
        return f"{value!r}{unit}" if unit else Settled(value)

    @cached_property
    def counts_energy(self) -> bool:
        """Whether the battery holds an energy, rather than a time or a range."""
        has_draw = any(one["power"] or one["consumption"] for one in self._options_of_each)
        return has_draw or self.energy_matrix is not None

    @property
    def has_loads(self) -> bool:
        """Whether some robot has a capacity. Depots refill only if so."""
        return any(kind.capacity < math.inf for kind in self.kinds)

    @property
    def has_values(self) -> bool:
        """Whether some point, line or area is worth other than 1. Passes share their feature's."""
        shared = self.value[self.passes.tasks].sum()
        is_shared_one = math.isclose(shared, len(set(self.passes.feature)))
        return not (is_shared_one and (np.delete(self.value, self.passes.tasks) == 1).all())

    def options_of(self, robot: int) -> dict[str, Any]:
        """A robot's settled value of each option that makes a kind."""
        own = self.own[robot] if self.own else {}
        merged = overlaid({option.name: self._common(option) for option in OF_KIND}, own)
        return {option.name: merged.get(option.name) for option in OF_KIND}

    @cached_property
    def _options_of_each(self) -> tuple[dict[str, Any], ...]:
        """One stands for all, if no robot has options of its own."""
        return tuple(map(self.options_of, range(len(self.own) or 1)))

    def _common(self, option: Option) -> Any:
        holder = self.base_ground if option is OPTIONS["speed"] else self
        return getattr(holder, option.attribute)

    @cached_property
    def _kind_of_each(self) -> tuple[Kind, ...]:
        kinds = tuple(
            kind_from(options, self.energy_unit, self.counts_energy)
            for options in self._options_of_each
        )
        return kinds if self.own else kinds * len(self.fleet)

    @cached_property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of robot in the fleet. Robots with equal options share one."""
        return tuple(dict.fromkeys(self._kind_of_each))

    @cached_property
    def kind_of(self) -> tuple[int, ...]:
        """For each robot, its number among `kinds`."""
        numbers = {kind: number for number, kind in enumerate(self.kinds)}
        return tuple(numbers[kind] for kind in self._kind_of_each)

    def kind(self, robot: int) -> Kind:
        return self._kind_of_each[robot]

    @cached_property
    def load_used(self) -> tuple[float, ...]:
        """For each robot, what is gone from its hold at the start."""
        return tuple(
            kind.capacity - own["load"] if "load" in own else 0.0
            for kind, own in zip(self._kind_of_each, self._own_of_each, strict=True)
        )

    @cached_property
    def busy_until(self) -> tuple[float, ...]:
        """For each robot, the time at which it is free to start."""
        return tuple(own.get("busy_until", 0.0) for own in self._own_of_each)

    def _with_alike(self, count: int) -> Self:
        """A copy with this many of its first robot, for a problem that may have any number."""
        return self._with(fleet=self.fleet[:1] * count, own=self.own[:1] * count)

    def show(self, time: float) -> str:
        """A time of this problem, in the units that a person would use."""
        return units.show(time, self.unit)

    def show_energy(self, energy: float) -> str:
        """An amount of battery, likewise."""
        if self.energy_unit and math.isfinite(energy):
            return units.show_watt_hours(energy)
        return units.show_number(energy) if self.counts_energy else self.show(energy)

    def show_load(self, load: float) -> str:
        return f"{units.show_number(load)} {self.load_unit or ''}".rstrip()

    def show_clock(self, second: float) -> str:
        """A time from second 0: as a time of day, if there is a `begin`."""
        return self.show(second) if self.begin is None else daytime.show(self.begin, second)


def as_stopwatch(model: Model) -> dict[str, Any]:
    """The core's amounts for one kind of robot, with energies as the times of travel they last."""
    kind = model.kinds[0]
    return {name: getattr(model, name) for name in STOPWATCH} | {
        "battery": kind.battery / kind.draw,
        "service_drain": kind.hover_draw / kind.draw,
        "recharge_rate": model.recharge_rate * kind.draw,
    }

"""The problem: tasks, depots, robots, and the ground that they move on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from .. import _core
from ..base import limits, units
from ..base.arrays import LARGEST_NUMBER, Floats
from ..base.errors import InputError, counted, first_few
from ..base.frozen import Frozen
from ..base.ids import Ids, as_ids, repeated, rows_of
from ..base.units import Quantity
from ..grounds import build
from ..grounds.base import Ground
from .amounts import Clock, Settled, SettledEach, for_each
from .changes import carried, changed_robots
from .mission import Mission
from .robots import DepotId, PlacedRobot, Robot, Starts, as_location, list_robots

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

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


class Problem(Frozen):
    """What is to be planned. Make one with `read` or with one of the `from_` methods.

    Places are numbered: tasks, then depots, then starts that are off a depot. `ids` and the ground
    follow that order. Times are plain numbers, in `unit`.
    """

    base_ground: Ground
    ids: tuple[str, ...]
    tasks: tuple[str, ...]
    depots: tuple[str, ...]
    unit: units.Unit
    battery: float
    reserve: float
    service: Floats
    service_drain: float
    launch: float
    recharge_time: Floats
    recharge_rate: Floats
    fee: Floats
    #: The largest of each of the four arrays, which is what a new task or depot gets.
    largest: Mapping[str, float]
    fleet: tuple[PlacedRobot, ...]
    keep_order: bool
    mission: Mission

    def __init__(
        self,
        ground: Ground,
        *,
        ids: Ids,
        depots: Ids,
        tasks: Ids | None = None,
        unit: units.Unit = None,
        **options: Any,
    ) -> None:
        """`ids` names the ground's places; `tasks` defaults to all of them that are not depots."""
        if unknown := options.keys() - Options.__annotations__.keys():
            raise InputError(f"unknown option: {first_few(sorted(unknown))}")
        given = {name: value for name, value in options.items() if value is not None}
        self._set_places(ground, as_ids(ids, "ids"), depots, tasks, given)
        self._set_amounts(given, unit)
        if given.get("keep_order", False) not in (True, False):
            raise InputError(f"keep_order must be True or False, not {given['keep_order']!r}")
        self._set(keep_order=bool(given.get("keep_order")), mission=given.get("mission", Mission()))

    def _set_places(
        self, ground: Ground, ids: list[str], depots: Ids, tasks: Ids | None, given: dict[str, Any]
    ) -> None:
        if len(ids) != len(ground):
            raise InputError(f"there are {len(ids):,} ids for {len(ground):,} places")
        rows = dict(zip(ids, range(len(ids)), strict=True))
        if len(rows) < len(ids):
            raise repeated(ids)
        depot_ids = as_ids(depots, "depots")
        if tasks is None:
            is_depot = set(depot_ids)
            task_ids = [name for name in ids if name not in is_depot]
        else:
            task_ids = as_ids(tasks, "tasks")
        limits.TASKS.enforce(len(task_ids))
        limits.DEPOTS.enforce(len(depot_ids))
        chosen = task_ids + depot_ids
        order = list(range(len(ids))) if chosen == ids else rows_of(chosen, rows)

        starts = Starts(ground, rows, order, len(task_ids))
        robots = list_robots(given.get("robots", 1), *map(given.get, ("start", "end", "charge")))
        fleet = tuple(starts.place(robot) for robot in robots)
        places = np.array(order + starts.rows, dtype=np.int64)
        in_order = np.array_equal(places, np.arange(len(starts.ground)))
        self._set(
            base_ground=starts.ground if in_order else starts.ground.take(places),
            ids=(*chosen, *starts.ids),
            tasks=tuple(task_ids),
            depots=tuple(depot_ids),
            fleet=fleet,
        )

    def _set_amounts(self, given: dict[str, Any], unit: units.Unit) -> None:
        if "battery" not in given:
            raise InputError("battery is required: the travel time, or range, on a full charge")
        clock = Clock.of(self.base_ground, given["battery"])
        if unit is not None:
            clock = Clock(self.base_ground.unit or unit, clock.speed)

        def for_depots(name: str, parse: Any) -> SettledEach:
            return for_each(given.get(name, 0), name, "depot", self.depots, parse)

        battery = clock.time(given["battery"], "battery")
        each = {
            "service": for_each(given.get("service", 0), "service", "task", self.tasks, clock.time),
            "recharge_time": for_depots("recharge_time", clock.time),
            "recharge_rate": for_depots("recharge_rate", units.parse_ratio),
            "fee": for_depots("fee", clock.time),
        }
        self._set(
            unit=clock.unit,
            battery=battery,
            reserve=units.parse_share(given.get("reserve", 0), "reserve"),
            service_drain=units.parse_ratio(given.get("service_drain", 1), "service_drain"),
            launch=clock.time(given.get("launch", 0), "launch"),
            largest={name: amounts.largest for name, amounts in each.items()},
            **{name: amounts.values for name, amounts in each.items()},
        )
        if self.battery < 1 / LARGEST_NUMBER:
            raise InputError(f"battery must be above zero (at least {1 / LARGEST_NUMBER:g})")
        if self.reserve == 1:
            raise InputError("reserve must be under 100%")

    @classmethod
    def from_coordinates(
        cls,
        tasks: ArrayLike,
        depots: ArrayLike,
        *,
        task_ids: Ids | None = None,
        depot_ids: Ids | None = None,
        metric: str = "euclidean",
        rounding: str = "none",
        speed: float | str | None = None,
        wind: str | tuple[float | str, float] | None = None,
        avoid: Any = None,
        margin: float | str | None = None,
        **options: Unpack[Options],
    ) -> Problem:
        """From rows of x, y and perhaps z. With a speed they are metres, and times are seconds.

        Ids default to "0", "1", ... for tasks and "d0", "d1", ... for depots.
        """
        ground, task_names, depot_names = build.open_ground(
            tasks, depots, task_ids, depot_ids, metric, rounding, speed, wind, avoid, margin
        )
        given = build.beside_frames(options, (tasks, task_ids), (depots, depot_ids))
        return cls(ground, ids=task_names + depot_names, depots=depot_names, **given)

    @classmethod
    def from_latlon(
        cls,
        tasks: ArrayLike,
        depots: ArrayLike,
        *,
        task_ids: Ids | None = None,
        depot_ids: Ids | None = None,
        speed: float | str | None = None,
        wind: str | tuple[float | str, float] | None = None,
        avoid: Any = None,
        margin: float | str | None = None,
        **options: Unpack[Options],
    ) -> Problem:
        """From rows of latitude and longitude, in degrees. The battery needs a unit."""
        return cls.from_coordinates(
            tasks,
            depots,
            task_ids=task_ids,
            depot_ids=depot_ids,
            metric="geodesic",
            speed=speed,
            wind=wind,
            avoid=avoid,
            margin=margin,
            **options,
        )

    @classmethod
    def from_matrix(
        cls,
        matrix: ArrayLike,
        depots: Ids,
        *,
        tasks: Ids | None = None,
        ids: Ids | None = None,
        positions: ArrayLike | None = None,
        speed: float | str | None = None,
        **options: Unpack[Options],
    ) -> Problem:
        """From travel times, or with a speed from metres. None or infinity is a missing leg.

        `ids` names the rows, "0", "1", ... by default. Every row that is not a depot is a task,
        unless `tasks` names them. `positions` are only for drawing.
        """
        depots = as_ids(depots, "depots")
        ground, names = build.matrix_ground(matrix, ids, depots, positions, speed)
        return cls(ground, ids=names, depots=depots, tasks=tasks, **options)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        tasks: Iterable[Any] | None,
        depots: Iterable[Any],
        *,
        task_ids: Ids | None = None,
        depot_ids: Ids | None = None,
        weight: str | None = None,
        speed: float | str | None = None,
        **options: Unpack[Options],
    ) -> Problem:
        """From a networkx graph. Tasks and depots are nodes, or positions to snap to the nearest.

        With `tasks` None, every node that is not a depot is a task. The edge attribute `weight`
        holds times, or with a speed metres.
        """
        ground, task_names, depot_names = build.graph_ground(
            graph, tasks, depots, task_ids, depot_ids, weight, speed
        )
        return cls(ground, ids=task_names + depot_names, depots=depot_names, **options)

    @classmethod
    def from_grid(
        cls,
        blocked: ArrayLike,
        tasks: ArrayLike,
        depots: ArrayLike,
        *,
        task_ids: Ids | None = None,
        depot_ids: Ids | None = None,
        resolution: float | str = 1.0,
        origin: Sequence[float] = (0.0, 0.0),
        robot_radius: float | str = 0.0,
        speed: float | str | None = None,
        **options: Unpack[Options],
    ) -> Problem:
        """From an occupancy grid, true where a cell is blocked, and rows of x, y in metres."""
        ground, task_names, depot_names = build.grid_ground(
            blocked, tasks, depots, task_ids, depot_ids, resolution, origin, robot_radius, speed
        )
        given = build.beside_frames(options, (tasks, task_ids), (depots, depot_ids))
        return cls(ground, ids=task_names + depot_names, depots=depot_names, **given)

    def replace(
        self,
        *,
        tasks: Ids | None = None,
        depots: Ids | None = None,
        add: Mapping[Any, Any] | None = None,
        **options: Unpack[Options],
    ) -> Problem:
        """A changed copy. `tasks` and `depots` choose among the ids, which `add` extends.

        `add` maps new ids to positions; they are tasks unless `depots` names them. A new task or
        depot gets the largest service, recharge time, rate and fee of the old ones, unless given.
        A mapping by id changes only the ids in it.
        """
        if not isinstance(add, Mapping | None):
            raise InputError("add must map each new id to its position")
        ground, added = self.base_ground, as_ids(add or (), "add")
        if add:
            ground = ground.extend([as_location(location) for location in add.values()])
        depot_ids = self.depots if depots is None else as_ids(depots, "depots")
        if tasks is None:
            is_depot = set(depot_ids)
            task_ids = [name for name in (*self.tasks, *added) if name not in is_depot]
        else:
            task_ids = as_ids(tasks, "tasks")
        kept: dict[str, Any] = {
            "battery": Settled(self.battery),
            "reserve": self.reserve,
            "service_drain": self.service_drain,
            "launch": Settled(self.launch),
            "keep_order": self.keep_order,
            "mission": self.mission,
        }
        given: dict[str, Any] = {
            name: value for name, value in options.items() if value is not None
        }
        for name in self.largest:
            old, new = (self.tasks, task_ids) if name == "service" else (self.depots, depot_ids)
            kept[name] = carried(getattr(self, name), self.largest[name], old, new)
            if isinstance(some := given.get(name), Mapping) and None not in some:
                rest = dict(zip(new, map(Settled, kept[name].values), strict=True))
                given[name] = rest | {str(key): value for key, value in some.items()}
        return type(self)(
            ground,
            ids=(*self.ids, *added),
            tasks=task_ids,
            depots=depot_ids,
            unit=self.unit,
            **(kept | given | changed_robots(self.robots, options)),
        )

    @property
    def robots(self) -> tuple[Robot, ...]:
        """Each robot's start, end and charge, by id."""
        return tuple(
            Robot(
                start=None if start is None else self.ids[start],
                end=end if isinstance(end, str) else DepotId(self.ids[end]),
                charge=charge,
            )
            for start, end, charge in self.fleet
        )

    @cached_property
    def ground(self) -> Ground:
        """`base_ground`, with what the mission adds: a survey resumes a line where it broke off."""
        if not (self.keep_order and self.mission.has_stretches):
            return self.base_ground
        from ..grounds.survey import resuming

        waypoints = map(self.mission.waypoints.get, self.tasks)
        return resuming(self.base_ground, [one.line_from if one else None for one in waypoints])

    @property
    def positions(self) -> Floats | None:
        """A row for each of `ids`, if the ground has positions."""
        return self.base_ground.positions

    @cached_property
    def place_of(self) -> Mapping[str, int]:
        return dict(zip(self.ids, range(len(self.ids)), strict=True))

    @cached_property
    def instance(self) -> _core.Instance:
        """The problem in the core's terms."""
        self.require_depots()
        return _core.Instance(
            self.ground.travel,
            battery=self.battery,
            reserve=self.reserve,
            service=self.service,
            service_drain=self.service_drain,
            launch=self.launch,
            recharge_time=self.recharge_time,
            recharge_rate=self.recharge_rate,
            fee=self.fee,
            robots=self.fleet,
        )

    @property
    def capacity(self) -> float:
        """The most that a trip may use from a full battery, with the core's room for rounding."""
        return self.battery * (1 - self.reserve) + min(5e-10 * self.battery, 0.25)

    def require_depots(self) -> None:
        """A problem may be without depots only until `site` has chosen them."""
        if not self.depots:
            raise InputError("there are no depots: name some, or let `chargeroute site` place them")

    def show(self, time: float) -> str:
        """A time of this problem, in the units that a person would use."""
        return units.show(time, self.unit)

    def __repr__(self) -> str:
        counts = {"task": self.tasks, "depot": self.depots, "robot": self.fleet}
        listed = ", ".join(counted(len(items), noun) for noun, items in counts.items())
        return f"<Problem: {listed}, battery {self.show(self.battery)}>"

"""The problem: tasks, depots, robots, and the ground that they move on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from ..base import units
from ..base.arrays import Floats, Places
from ..base.errors import InputError, counted, first_few
from ..base.ids import Ids, as_ids
from ..base.options import HELD
from ..grounds import build
from ..grounds.base import Ground
from ..grounds.movement import Movement
from .amounts import Clock
from .changes import changed
from .covering import collapsed
from .features import PLAIN, unsupported, used_by, wording
from .job import job_of, most_robots
from .keywords import Options
from .model import Model, as_stopwatch
from .movements import movement_of
from .parsers import Parsers
from .passes import Passes, shapes
from .passes.keeping import kept_passes
from .places import as_location, tasks_among
from .profiles import with_profiles
from .settling import settle, settle_all

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

_SAID_BY_AN_INSTANCE = PLAIN | {"terrain"}


class Problem(Model):
    """What is to be planned. Make one with `read` or with one of the `from_` methods.

    Places are numbered: tasks, then depots, then starts that are off a depot. `ids` and the ground
    follow that order. Times are plain numbers, in `unit`.
    """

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
        if unknown := options.keys() - Options.__annotations__.keys() - {"passes"}:
            raise InputError(f"unknown option: {first_few(sorted(unknown))}")
        self._set(**settle_all(ground, as_ids(ids, "ids"), depots, tasks, unit, options))
        if options.get("terrain") is not None:
            from .terrain import terrain_under

            self._set(terrain=terrain_under(self, options["terrain"]))
        if self.terrain is not None or self.ceiling is not None:
            _ = self.movements  # These refuse heights that cannot be flown.

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An option that is newer than the pickle takes its default."""
        super().__setstate__(state)
        newer = [option for option in HELD if option.attribute not in state]
        defaults = settle(newer, {}, Parsers(Clock(self.unit, None)), self.tasks, self.depots)
        self._set(**defaults | {"largest": defaults["largest"] | self.largest})

    @classmethod
    def from_coordinates(
        cls,
        tasks: ArrayLike | Iterable[Any],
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

        Ids default to "0", "1", ... for tasks and "d0", "d1", ... for depots. A task may also be
        a line or an area: a Shapely geometry, GeoJSON, or well-known text.
        """
        speed, given = with_profiles(speed, options)
        positions, drawn = shapes.among(tasks, task_ids, metric == "geodesic")
        ground, task_names, depot_names = build.open_ground(
            positions, depots, task_ids, depot_ids, metric, rounding, speed, wind, avoid, margin
        )
        given = build.beside_frames(given, (tasks, task_ids), (depots, depot_ids))
        if drawn:
            given["passes"] = Passes({task_names[row]: shape for row, shape in drawn.items()})
        return cls(ground, ids=task_names + depot_names, depots=depot_names, **given)

    @classmethod
    def from_latlon(
        cls,
        tasks: ArrayLike | Iterable[Any],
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
        speed, given = with_profiles(speed, options)
        depots = as_ids(depots, "depots")
        ground, names = build.matrix_ground(matrix, ids, depots, positions, speed)
        return cls(ground, ids=names, depots=depots, tasks=tasks, **given)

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
        speed, given = with_profiles(speed, options)
        ground, task_names, depot_names = build.graph_ground(
            graph, tasks, depots, task_ids, depot_ids, weight, speed
        )
        return cls(ground, ids=task_names + depot_names, depots=depot_names, **given)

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
        speed, given = with_profiles(speed, options)
        ground, task_names, depot_names = build.grid_ground(
            blocked, tasks, depots, task_ids, depot_ids, resolution, origin, robot_radius, speed
        )
        given = build.beside_frames(given, (tasks, task_ids), (depots, depot_ids))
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
        old, passes = self, self.passes
        if passes.shapes:
            named = None if tasks is None else as_ids(tasks, "tasks")
            old, (tasks, passes) = (
                self._with(**collapsed(self)),
                kept_passes(passes, named, options),
            )
        ground, added = old.base_ground, as_ids(add or (), "add")
        if add:
            ground = ground.extend([as_location(location) for location in add.values()])
        depot_ids = self.depots if depots is None else as_ids(depots, "depots")
        task_ids = tasks_among((*old.tasks, *added), tasks, depot_ids)
        return type(self)(
            ground,
            ids=(*old.ids, *added),
            tasks=task_ids,
            depots=depot_ids,
            unit=self.unit,
            passes=passes,
            **changed(old, options, task_ids, depot_ids),
        )

    @cached_property
    def ground(self) -> Ground:
        """`base_ground`, and then each pass's far end. Or one on which a survey resumes a line."""
        if self.passes:
            return self.base_ground.extend([path[-1] for path in self.passes.paths])
        if not (self.keep_order and self.mission.has_stretches):
            return self.base_ground
        from ..grounds.survey import resuming

        waypoints = map(self.mission.waypoints.get, self.tasks)
        return resuming(self.base_ground, [one.line_from if one else None for one in waypoints])

    @cached_property
    def movements(self) -> tuple[Movement, ...]:
        """What legs and passes take, for each of `kinds`."""
        return tuple(movement_of(self, kind) for kind in self.kinds)

    @cached_property
    def far_end(self) -> Places:
        """For each task, the place of `ground` where it ends: its own, unless it is a pass."""
        ends = np.arange(len(self.tasks), dtype=np.int64)
        ends[self.passes.tasks] = len(self.ids) + np.arange(len(self.passes))
        return ends

    @property
    def positions(self) -> Floats | None:
        """A row for each of `ids`, if the ground has positions."""
        return self.base_ground.positions

    @cached_property
    def features(self) -> frozenset[str]:
        """The names of what it uses beyond the paper's model."""
        return used_by(self)

    @cached_property
    def place_of(self) -> Mapping[str, int]:
        return dict(zip(self.ids, range(len(self.ids)), strict=True))

    @cached_property
    def is_plain(self) -> bool:
        """Whether `instance` says all of it."""
        return not unsupported(self, _SAID_BY_AN_INSTANCE)

    @cached_property
    def instance(self) -> _core.Instance:
        """A plain problem in the core's terms, in which the battery is a time."""
        self.require_depots()
        if not self.is_plain:
            raise InputError(f"this cannot take {wording(unsupported(self, PLAIN | {'terrain'}))}")
        return _core.Instance(self.movements[0].travel, robots=self.fleet, **as_stopwatch(self))

    @cached_property
    def job(self) -> _core.Job:
        """Any problem in the core's terms."""
        return job_of(self, most_robots(self))

    @property
    def capacity(self) -> float:
        """The most that a trip may use from a full battery, with the core's room for rounding."""
        return self.battery * (1 - self.reserve) + min(5e-10 * self.battery, 0.25)

    def require_depots(self) -> None:
        """A problem may be without depots only until `site` has chosen them."""
        if not self.depots:
            raise InputError("there are no depots: name some, or let `chargeroute site` place them")

    def __repr__(self) -> str:
        counts = {"task": self.tasks, "depot": self.depots, "robot": self.fleet}
        listed = ", ".join(counted(len(items), noun) for noun, items in counts.items())
        return f"<Problem: {listed}, battery {self.show_energy(self.battery)}>"

"""Numbers a problem's places: tasks, then depots, then starts that are off a depot."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from ..base import limits
from ..base.errors import InputError, first_few
from ..base.ids import Ids, as_ids, repeated, rows_of, unused_id
from ..base.options import OPTIONS
from ..base.units import parse_share
from ..grounds.base import Ground
from .energy import leg_energies
from .robots import DepotId, PlacedRobot, Robot


def number_places(
    ground: Ground,
    ids: list[str],
    depots: Ids,
    tasks: Ids | None,
    robots: Iterable[Robot],
    energy_matrix: object,
) -> dict[str, Any]:
    """A problem's ground, ids, fleet and legs' energies, by the names of its attributes."""
    if len(ids) != len(ground):
        raise InputError(f"there are {len(ids):,} ids for {len(ground):,} places")
    rows = dict(zip(ids, range(len(ids)), strict=True))
    if len(rows) < len(ids):
        raise repeated(ids)
    depot_ids = as_ids(depots, "depots")
    task_ids = tasks_among(ids, tasks, depot_ids)
    limits.TASKS.enforce(len(task_ids))
    limits.DEPOTS.enforce(len(depot_ids))
    chosen = task_ids + depot_ids
    order = list(range(len(ids))) if chosen == ids else rows_of(chosen, rows)

    starts = _Starts(ground, rows, order, len(task_ids))
    fleet = tuple(map(starts.place, robots))
    places = np.array(order + starts.rows, dtype=np.int64)
    in_order = np.array_equal(places, np.arange(len(starts.ground)))
    return {
        "base_ground": starts.ground if in_order else starts.ground.take(places),
        "ids": (*chosen, *starts.ids),
        "tasks": tuple(task_ids),
        "depots": tuple(depot_ids),
        "fleet": fleet,
        "energy_matrix": None
        if energy_matrix is None
        else leg_energies(energy_matrix, starts.ground, ids, places),
    }


def tasks_among(ids: Iterable[str], named: Ids | None, depots: Iterable[str]) -> list[str]:
    """Those that are named, or else all that are not depots."""
    if named is not None:
        return as_ids(named, "tasks")
    is_depot = set(depots)
    return [name for name in ids if name not in is_depot]


def as_location(value: Any) -> Any:
    """The position that text such as '47.4,8.5' spells, or else the value itself."""
    if isinstance(value, str) and "," in value:
        try:
            return tuple(float(part) for part in value.split(","))
        except ValueError:
            return value
    return tuple(value) if isinstance(value, list | np.ndarray) and np.ndim(value) else value


class _Starts:
    """Gives robots their places, and gathers the starts that are off a depot."""

    def __init__(self, ground: Ground, rows: Mapping[str, int], order: list[int], tasks: int):
        """`rows` has the ground's places by id, and `order` the tasks' and then the depots'."""
        self.ground = ground
        self.ids: list[str] = []
        self.rows: list[int] = []
        self._known = rows
        self._order = order
        self._depots = {row: tasks + number for number, row in enumerate(order[tasks:])}
        self._placed: dict[str, int] = {}

    def place(self, robot: Robot) -> PlacedRobot:
        start = None
        if robot.start is not None:
            location = as_location(robot.start)
            name = str(robot.start if str(robot.start) in self._known else location)
            if name not in self._placed:
                self._placed[name] = self._place_start(name, location)
            start = self._placed[name]
        charge = OPTIONS["charge"].default if robot.charge is None else robot.charge
        share = parse_share(charge, "charge")
        on_depot = start is None or start < len(self._order)
        return PlacedRobot(start, self._place_end(robot.end, on_depot), share)

    def _place_start(self, name: str, location: Any) -> int:
        row = self._known.get(name)
        if row is None:
            try:
                ground = self.ground.with_start(location, list(self._depots))
            except InputError as error:
                if isinstance(location, tuple):
                    raise InputError(f"start: {error}") from None
                raise InputError(
                    f"start: {name!r} is no known id, and no position; "
                    f"the depots are {self._depot_ids() or 'none'}"
                ) from None
            row = self._depot_at(location, ground)
            if row is None:
                self.ground, row = ground, len(ground) - 1
        if row in self._depots:
            return self._depots[row]
        has_own_id = name in self._known and row not in self._order
        self.ids.append(name if has_own_id else unused_id("start", self._known, self.ids))
        self.rows.append(row)
        return len(self._order) + len(self.rows) - 1

    def _depot_at(self, location: Any, extended: Ground) -> int | None:
        """The row of a depot that stands exactly on the newest place."""
        if extended.positions is None or not isinstance(location, tuple):
            return None
        rows = list(self._depots)
        same = (extended.positions[rows] == extended.positions[-1]).all(axis=1)
        return rows[int(same.argmax())] if same.any() else None

    def _depot_ids(self) -> str:
        return first_few(name for name, row in self._known.items() if row in self._depots)

    def _place_end(self, end: object, on_depot: bool) -> int | Literal["start", "any"]:
        if end is None:
            return "start" if on_depot else "any"
        if not isinstance(end, DepotId):
            if str(end) == "any":
                return "any"
            if str(end) == "start" and on_depot:
                return "start"
            if str(end) == "start":
                raise InputError("end cannot be 'start' when the start is not a depot")
        if (row := self._known.get(str(end))) not in self._depots:
            depots = self._depot_ids()
            raise InputError(f"end must be 'start', 'any' or a depot ({depots}), not {end!r}")
        assert row is not None
        return self._depots[row]

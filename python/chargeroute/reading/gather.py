"""Gathers tasks, depots, zones and ground from their files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..base import units
from ..base.arrays import Floats
from ..base.errors import InputError, first_few, warn
from ..base.files import PathLike
from ..base.input.file import File
from ..base.input.text import is_stream
from ..base.options import OPTIONS, Option
from ..grounds.base import Ground
from ..problem import Problem
from ..problem.amounts import FromFile
from ..problem.passes import Passes
from ..problem.profiles import fleet_speed, written_out
from . import depots as depot_sources
from . import sense, stated, travel
from .detect import read_places, syntax
from .hinting import refuse_unused, take_hints, take_length
from .objects import is_source, open_source
from .places import Places

if TYPE_CHECKING:
    from ..grounds.grid import Grid
    from ..grounds.network import Graph

_YAML_MAP = re.compile(r"^[ \t]*(image|resolution|levels|building_name)[ \t]*:", re.MULTILINE)


class Reading:
    """Takes its own options out of those given. The rest are the problem's."""

    def __init__(self, path: Any, options: Mapping[str, Any]) -> None:
        self.options = written_out(options)
        self.encoding = self.options.pop("encoding", None)
        self.chart: Graph | Grid | None = None
        self.chart_name = ""
        self.graph: Graph | None = None
        self.matrix: travel.Times | None = None
        self.hints = take_hints(self.options)
        self.is_plane = self.hints.planar
        file = open_source(path, "tasks", self.encoding)
        self.places = self._read_ground(file) or self._read_tasks(file)
        stated.settle(self.places, self.options, self.hints.asked)
        self.hints = replace(
            self.hints,
            secondary=True,
            ids_suffice=bool(self.graph or self.matrix),
            with_z=self.places.positions is not None and self.places.positions.shape[1] == 3,
        )
        self._read_depots()
        self._read_zones()

    def _open(self, path: PathLike) -> File:
        return File(path, encoding=self.encoding)

    def _read_ground(self, tasks: File) -> Places | None:
        """Read the map or matrix. Where the tasks' file is one itself, return its places."""
        chart, matrix = (self.options.pop(name, None) for name in ("map", "matrix"))
        radius = take_length(self.options, "robot_radius")
        own = _kind_of_ground(tasks)
        if sum(one is not None for one in (chart, matrix, own)) > 1:
            mine = f", and {tasks.name} is a {own} itself" if own else ""
            raise InputError(f"travel times come from one map or one matrix{mine}")
        if chart is not None or own == "map":
            self._read_map(tasks if own else self._open(chart), radius)
        elif radius is not None:
            raise InputError("--robot-radius needs an occupancy map, given with --map")
        if matrix is not None or own == "matrix":
            from .maps import read_matrix

            file = tasks if own else self._open(matrix)
            self.matrix = read_matrix(file, decimal=self.hints.decimal)
        if own and self.matrix:
            ids = self.matrix.ids or map(str, range(len(self.matrix.times)))
            return Places(tasks.name, list(ids), self.matrix.positions, latlon=True)
        if own and not self.graph:
            raise tasks.error(
                "is an occupancy map, with no tasks; give it with --map, beside a table"
            )
        return self._all_nodes(self.graph) if own and self.graph else None

    def _read_map(self, file: File, robot_radius: float | None) -> None:
        from ..grounds.network import Graph
        from .maps import read_map

        self.chart, self.chart_name = read_map(file, robot_radius=robot_radius), file.name
        self.graph = self.chart if isinstance(self.chart, Graph) else None
        self.hints = replace(self.hints, planar=not self.chart.geographic)

    def _all_nodes(self, graph: Graph) -> Places:
        places = depot_sources.on_nodes(graph, graph.ids, self.chart_name)
        places.depots = list(graph.chargers)
        return places

    def _read_tasks(self, file: File) -> Places:
        places = read_places(file, replace(self.hints, ids_suffice=bool(self.graph or self.matrix)))
        if places.matrix is not None and not self.chart and not self.matrix:
            self.matrix = travel.Times(file.name, places.matrix)
        return places

    def _read_depots(self) -> None:
        places = self.places
        ids, files = depot_sources.sort_out(self.options.pop("depots", None), places)
        if ids is not None:
            depot_sources.choose(places, ids, self.graph)
        elif self.graph and self.graph.chargers:
            chargers = depot_sources.on_nodes(self.graph, self.graph.chargers, self.chart_name)
            depot_sources.add(places, chargers)
        for path in files:
            self.add_depots(path)
        if (positions := self.options.pop("depot", None)) is not None:
            if self.matrix:
                raise InputError("a matrix has no travel times for --depot; use --depots with ids")
            if self.chart and places.positions is None:
                places.latlon = self.chart.geographic
            depot_sources.add(places, depot_sources.typed(positions, places))

    def add_depots(self, source: Any, role: str = "depots") -> list[str]:
        file = open_source(source, role, self.encoding)
        if _kind_of_ground(file):
            raise file.error("is a map or a matrix, not depots; give it with --map or --matrix")
        return depot_sources.add(
            self.places, read_places(file, replace(self.hints, role=role)), by_row=bool(self.matrix)
        )

    def _read_zones(self) -> None:
        avoid = self.options.pop("avoid", ())
        several = isinstance(avoid, Iterable) and not (isinstance(avoid, str) or is_source(avoid))
        for source in avoid if several else [avoid]:
            from ..grounds.grid import Grid
            from .zones import is_mask, read_zones

            file = open_source(source, "avoid", self.encoding)
            if isinstance(self.chart, Grid) and is_mask(file):
                from .maps.masks import lay_over

                self.chart = lay_over(self.chart, file, self.places)
                continue
            zones = read_zones(file, self.hints, self.places)
            mission = self.places.mission
            self.places.mission = replace(mission, fence=(*mission.fence, *zones))

    def problem(self, *, survey_needs_order: bool = True) -> Problem:
        places, options = self.places, self.options
        refuse_unused(self.hints, places, is_plane=self.is_plane)
        sense.settle_heights(places)
        is_survey = places.mission.triggers_by_distance
        if is_survey and survey_needs_order and not options.get("keep_order"):
            raise InputError(
                f"{places.source}: the camera fires by distance along the survey's lines, so its "
                "waypoints must stay in their order; add --keep-order"
            )
        ground = self._ground()
        depots = set(places.depots)
        home = places.defaults.get("start")
        if home not in depots:
            places.defaults.pop("start", None)
        # A mission's home has no flight height, so unlike other former depots it is no task.
        tasks = [
            one for one in places.ids if one not in depots and not (one == home and places.latlon)
        ]
        unasked = []
        if places.rules:
            from .rules import heed

            unasked = heed(places, tasks, ground, places.defaults | options)
        energies = options.get("energy_matrix")
        if isinstance(energies, str | os.PathLike) or is_stream(energies):
            options["energy_matrix"] = self._energies(options["energy_matrix"])
        for name, by_id in places.times.items():
            ids = OPTIONS[name].among(tasks, places.depots)
            options[name] = _merged(places.source, OPTIONS[name], by_id, ids, options.get(name))
        given = {name: value for name, value in options.items() if value is not None}
        given = {"mission": places.mission, **places.defaults, **given}
        if drawn := [one for one in places.depots if one in places.shapes]:
            raise InputError(f"{places.source}: depot {first_few(drawn)} must be a point")
        given["passes"] = Passes(places.shapes)
        problem = Problem(ground, ids=places.ids, tasks=tasks, depots=places.depots, **given)
        problem._set(heeded_columns=tuple(unasked))
        if self.matrix:
            sense.check_matrix(places, problem, self.matrix)
        elif not self.hints.planar and not places.latlon:
            sense.check_plane(places, problem, has_units=self.hints.has_units)
        return problem

    def _energies(self, path: PathLike) -> Floats:
        from .maps import read_matrix

        if self.matrix is None:
            raise InputError("--energy-matrix goes beside --matrix; else give --power")
        matrix = read_matrix(self._open(path), decimal=self.hints.decimal)
        return travel.energies(self.places, matrix, self.matrix)

    def _ground(self) -> Ground:
        speed, wind, rounding = (
            self.options.pop(one, None) for one in ("speed", "wind", "rounding")
        )
        speed = fleet_speed(speed, self.options.get("robots"))
        motion = travel.Motion(
            speed=None if speed is None else units.parse_speed(speed),
            wind=None if wind is None else units.parse_wind(wind),
            rounding=rounding,
            margin=take_length(self.options, "margin"),
        )
        if self.chart:
            return travel.on_map(self.places, self.chart, self.chart_name, motion)
        if self.matrix:
            return travel.on_matrix(self.places, self.matrix, motion)
        return travel.in_the_open(self.places, motion)


def _kind_of_ground(file: File) -> str | None:
    """ "map" or "matrix". Their readers take long to import, so plain tables never ask them."""
    if file.data.startswith(b"\x93NUMPY"):
        return "matrix"
    kind = syntax(file)
    if kind not in ("json", "xml") and not (
        kind == "text" and _YAML_MAP.search(file.text, 0, 100_000)
    ):
        return None
    from .maps import is_map, is_matrix

    return "map" if is_map(file) else "matrix" if is_matrix(file) else None


def _merged(
    source: str, option: Option, in_file: Mapping[str, Any], ids: list[str], given: Any
) -> Any:
    """One value that is given fills the file's blanks, or where it has none replaces them all."""
    own: dict[Any, Any] = {one: in_file[one] for one in ids if one in in_file}
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        return given
    by_id = given if isinstance(given, Mapping) else {} if given is None else {None: given}
    if None in by_id and len(own) == len(ids):
        if own:
            what = "times" if option.kind in ("time", "moment", "charging") else "values"
            warn(f"{source}: {option.flag} replaces the {what} that the file gives")
        return given
    return (
        FromFile(own | {None if key is None else str(key): value for key, value in by_id.items()})
        if own
        else given
    )

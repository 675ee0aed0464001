"""The largest inputs that are accepted. docs/limits.md lists the same figures."""

from __future__ import annotations

from dataclasses import dataclass

from .errors import InputError


@dataclass(frozen=True)
class Limit:
    most: int
    what: str
    advice: str = ""

    def enforce(self, count: float, where: str = "") -> None:
        """Refuse `count` if it is too many. Call this before allocating for them."""
        if count > self.most:
            parts = (where, f"more than the limit of {self.most:,} {self.what}")
            message = ": ".join(filter(None, parts))
            raise InputError(f"{message}; {self.advice}" if self.advice else message)


MOST_THREADS = 1024

TASKS = Limit(1_000_000, "tasks", "split the mission into areas")
DEPOTS = Limit(5_000, "depots", "keep those near the tasks")
ROBOTS = Limit(1_000, "robots")
MATRIX = Limit(10_000, "places in a matrix of travel times", "split the mission into areas")
GRID_CELLS = Limit(100_000_000, "cells in a map", "crop it or lower its resolution")
GRAPH_NODES = Limit(5_000_000, "nodes in a graph", "crop it to the mission")
GRAPH_EDGES = Limit(20_000_000, "edges in a graph", "crop it to the mission")
COVER = Limit(1_000_000, "tasks from --cover", "use a wider spacing")
PASSES = Limit(200_000, "passes", "use a wider swath, or split the mission into areas")
SHAPE_CORNERS = Limit(1_000_000, "corners of lines and areas", "simplify them")
LINE_MEETINGS = Limit(2_000_000, "places where lines meet", "simplify them")
ZONE_CORNERS = Limit(20_000, "corners of keep-out zones", "simplify their outlines")
CURVE_POINTS = Limit(16, "points in a charge curve", "keep those where it bends most")
NAMES = Limit(100, "names in has or needs")
PROFILE_BYTES = Limit(100_000, "bytes in a profile")
TERRAIN_TILES = Limit(2_000, "terrain tiles", "name those under the mission")
TERRAIN_SAMPLES = Limit(
    50_000_000, "samples of terrain under the mission", "lower its resolution, or split the mission"
)
TERRAIN_PLACES = Limit(10_000, "different places with a terrain", "split the mission into areas")
TERRAIN_CROSSINGS = Limit(
    1_000_000_000,
    "cells of terrain crossed by the legs between all places",
    "lower its resolution, or split the mission",
)
JOBS = Limit(100_000, "jobs in a batch", "sweep fewer values")

POINTS = Limit(TASKS.most + DEPOTS.most, "points in one file", "split the mission into areas")
LAYERS = Limit(1_000, "layers in a file", "save the one that you need by itself")
FEATURES = Limit(5_000_000, "features in a layer or data frame", "clip it to the mission")
FEATURE_CORNERS = Limit(5_000_000, "corners of a layer's features", "choose some with --where")
SELECTION_LETTERS = Limit(100_000, "characters in --layer or --where")
COLUMNS = Limit(16_384, "columns in a table")
FILE_BYTES = Limit(500_000_000, "bytes in a file")
UNPACKED_BYTES = Limit(500_000_000, "bytes once unpacked")
PLAN_BYTES = Limit(2_500_000_000, "bytes in a plan file")
PLAN_VALUES = Limit(250_000_000, "values in a plan file")
ARRAY_BYTES = Limit(8 * MATRIX.most**2, "bytes in an array of a plan file")
NESTING = Limit(100, "levels of nesting")
VALUES = Limit(50_000_000, "values in a JSON file or table")
LINES = Limit(5_000_000, "lines in a table or list of points")
XML_ELEMENTS = Limit(10_000_000, "XML elements")
YAML_VALUES = Limit(1_000_000, "YAML values, with aliases written out")

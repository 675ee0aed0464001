"""The flags on files, depots and ground."""

from __future__ import annotations

import argparse
from typing import Any

# For each group of the help, its flags: name, name of the value, and help.
_GROUPS = {
    "depots": (
        (
            "depots",
            "IDS|FILE",
            "points of TASKS, as in 3,17,40, or a file of depots; may be repeated",
        ),
        ("depot", "LAT,LON", "a depot at this position, or at X,Y on a plane; may be repeated"),
    ),
    "reading files": (
        ("columns", "ROLE=NAME,...", "a table's columns by name or number, as in x=East,y=North"),
        ("crs", "EPSG:CODE", "the projection of x and y, as in EPSG:25832; none for a plain plane"),
        ("cover", "SPACING", "fill polygons with a grid of tasks this far apart, as in 30m"),
        ("sheet", "NAME", "the sheet of a workbook, where several hold places"),
        (
            "layer",
            "NAME",
            "the layer of a GeoPackage, or shapefile of a zip; depots:NAME and avoid:NAME are for "
            "those files; may be repeated",
        ),
        (
            "where",
            "CONDITION",
            "only the features that meet it, as in \"crop = 'wheat'\"; may begin with depots: or "
            "avoid:, and be repeated",
        ),
        ("encoding", "NAME", "the code page of files that are not Unicode, as in cp1251"),
        ("decimal", "point|comma", "the decimal mark, where a number such as 1,234 leaves doubt"),
        ("windows", "file", "obey the time windows of a Solomon or VRPLIB file"),
    ),
    "ground": (
        ("map", "FILE", "a ROS map's YAML, a Nav2 route graph, an Open-RMF nav graph, or GraphML"),
        ("robot_radius", "R", "the robot's radius on a ROS map, as in 0.3m"),
        ("matrix", "FILE", "travel times: an OSRM table reply, CSV or .npy"),
        (
            "avoid",
            "FILE",
            "keep-out zones: polygons, a .plan's fence, or a Nav2 mask; may be repeated",
        ),
        (
            "margin",
            "M",
            "clearance from the zones (default 5m with latitude and longitude, else 0)",
        ),
        ("rounding", "RULE", "of each leg: none, nearest, up or tenths (default: the file's rule)"),
    ),
}
_REPEATABLE = ("depots", "depot", "avoid", "layer", "where")
_ONE_FILE = ("map", "matrix")
_CHOICES = {
    "rounding": ("none", "nearest", "up", "tenths"),
    "decimal": ("point", "comma"),
    "windows": ("file",),
}


class Once(argparse.Action):
    """For a flag that names one file. Were the last to win, the first would be lost in silence."""

    def __call__(
        self, parser: argparse.ArgumentParser, arguments: Any, name: Any, flag: str | None = None
    ) -> None:
        if (earlier := getattr(arguments, self.dest)) not in (None, name):
            parser.error(f"{flag} is given twice, as {earlier} and {name}, but takes only one")
        setattr(arguments, self.dest, name)


def add_tasks(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "tasks",
        metavar="TASKS",
        help="a table (.csv, .xlsx) with the columns lat and lon, or x and y; or GeoJSON, KML, "
        "GPX, a shapefile, a GeoPackage, a drone mission, a graph or a TSPLIB file; - reads "
        "standard input",
    )


def add(parser: argparse.ArgumentParser) -> None:
    for title, flags in _GROUPS.items():
        group = parser.add_argument_group(title)
        for name, metavar, text in flags:
            group.add_argument(
                "--" + name.replace("_", "-"),
                metavar=metavar,
                help=text,
                choices=_CHOICES.get(name),
                action="append" if name in _REPEATABLE else Once if name in _ONE_FILE else "store",
            )


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """`read`'s keywords for the flags that were given."""
    given = {name: getattr(arguments, name) for flags in _GROUPS.values() for name, _, _ in flags}
    return {
        name: value[0] if name in _REPEATABLE and len(value) == 1 else value
        for name, value in given.items()
        if value is not None
    }


def files(arguments: argparse.Namespace) -> list[str]:
    """Whatever may name an input file, so that no output overwrites one."""
    named = [*(arguments.depots or ()), *(arguments.avoid or ()), arguments.map, arguments.matrix]
    robots = (word.partition("=") for words in arguments.robot or () for word in words)
    named += [arguments.energy_matrix, arguments.profile]
    named += [value for key, _, value in robots if key == "profile"]
    return [name for name in named if name]

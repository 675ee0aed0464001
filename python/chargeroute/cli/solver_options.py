"""The flags that steer a solve."""

from __future__ import annotations

import argparse
from collections.abc import Collection
from typing import Any

from ..plan.plan import OBJECTIVES
from ..solving.methods import METHODS

_FLAGS: dict[str, dict[str, Any]] = {
    "objective": {
        "choices": OBJECTIVES,
        "help": "least cost (time, the default), fewest recharges, the last robot done soonest, "
        "least time on the move, fewest robots, or most value within --shift and --max-recharges",
    },
    "method": {
        "choices": METHODS,
        "help": "search (default), exact for a proof, the paper's algorithm2 or algorithm3 as "
        "printed, or approx and heuristic, which improve on those",
        "metavar": "NAME",
    },
    "bundle": {
        "type": int,
        "metavar": "B",
        "help": "for algorithm3: the classes in a bundle (default: the best of 1 to t)",
    },
    "max_trees": {
        "type": int,
        "metavar": "K",
        "help": "for algorithm3: try forests of up to K trees, to save time on large inputs",
    },
    "time_limit": {
        "metavar": "S",
        "help": "stop after this long, as in 10s or 2min (default: by the size)",
    },
    "iterations": {"type": int, "metavar": "N", "help": "stop after N steps, for repeatable runs"},
    "seed": {"type": int, "metavar": "N", "help": "for the random numbers (default 0)"},
    "threads": {"type": int, "metavar": "N", "help": "how many to use (default: all cores)"},
    "skip_unreachable": {
        "action": "store_true",
        "default": None,
        "help": "plan the rest, and list each task that cannot be served with its reason",
    },
}


def add(
    parser: argparse.ArgumentParser, without: Collection[str] = (), **helps: str
) -> argparse._ArgumentGroup:
    """Add the flags, but for the keywords in `without`. `helps` reword the help of some."""
    group = parser.add_argument_group("solver")
    if "method" in without:
        without = {*without, "bundle", "max_trees"}
    for name, settings in _FLAGS.items():
        if name not in without:
            worded: dict[str, Any] = settings | {"help": helps.get(name, settings["help"])}
            group.add_argument("--" + name.replace("_", "-"), **worded)
    return group


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `solve` for the flags that were given."""
    given = {name: getattr(arguments, name, None) for name in _FLAGS}
    return {name: value for name, value in given.items() if value is not None}

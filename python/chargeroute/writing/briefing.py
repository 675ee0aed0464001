"""What must hold as a trip sets out: the time, the charge and the load."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path

from ..base import daytime
from ..base.tables import spreadsheet
from ..plan.route import Trip
from ..plan.stops import tidy
from ..problem import Problem
from ..problem.features import BASIC, CLOCK, FEATURES, unsupported

SIGNATURE = re.compile(rb"(\xef\xbb\xbf)?file,robot,trip,from,start,")


def briefing(trip: Trip) -> dict[str, float | str]:
    """Empty for a problem in which a battery is a stopwatch and a task is a point."""
    problem, kind = trip.route.problem, trip.route.kind
    if not unsupported(problem, BASIC):
        return {}
    start, charge = float(trip.departures[0]), float(trip.battery_left[0])
    facts: dict[str, float | str] = {"start": tidy(start)}
    if problem.begin is not None:
        is_dated = isinstance(problem.begin, datetime)
        dated = daytime.at(problem.begin, start).isoformat()
        facts["start_time"] = dated if is_dated else problem.show_clock(start)
    facts["battery_percent"] = _up(100 * charge / kind.battery)
    if problem.energy_unit:
        facts["battery_wh"] = _up(charge)
    if kind.capacity < math.inf:
        facts["load"] = tidy(trip.load_left[0])
        facts["load_used"] = tidy(trip.load_left[0] - trip.load_left[-1])
        facts |= {"load_unit": problem.load_unit} if problem.load_unit else {}
    return facts


def needs_sheet(problem: Problem) -> bool:
    """Whether a trip may begin otherwise than at once, from a full charge and a full load."""
    is_partly_served = not (problem.recharges.all() and problem.refills.all())
    return is_partly_served or any(FEATURES[name].is_used(problem) for name in CLOCK)


def sheet_text(files: Mapping[Trip, Iterable[Path]]) -> str:
    """A row for each trip, by its first file."""
    rows = [
        {"file": min(paths).name, "robot": trip.route.robot + 1, "trip": trip.number + 1}
        | {"from": trip.start, **briefing(trip)}
        for trip, paths in files.items()
    ]
    titles = list(dict.fromkeys(title for row in rows for title in row))
    return spreadsheet([titles, *([row.get(title, "") for title in titles] for row in rows)])


def _up(amount: float) -> float:
    """Rounded so that whoever charges to it has enough."""
    return tidy(math.ceil(amount * 100 - 1e-6) / 100)

"""The summary's lines on energy, loads, value, the clock and the kinds of robot."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from ..base.errors import counted, first_few, printable
from ..base.units import show_metres, show_number
from ..problem import Problem
from ..problem.kinds import SECONDS_IN_AN_HOUR
from .plan import Plan
from .work_done import work_lines

#: A wait under this share of the makespan is only rounding.
DUST = 1e-9


class Waits(NamedTuple):
    """Summed over the robots, from when each first sets out."""

    at_tasks: float
    on_depots: float
    for_plugs: float


def waits(plan: Plan) -> Waits:
    at_tasks = on_depots = for_plugs = 0.0
    for route in plan.routes:
        timeline = route.timeline
        at_tasks += timeline.waits[route.places < len(plan.problem.tasks)].sum()
        on_depots += timeline.waits[timeline.ends[1:]].sum()
        for_plugs += timeline.queued.sum()
    least = DUST * plan.makespan
    return Waits(*(float(time) * (time > least) for time in (at_tasks, on_depots, for_plugs)))


def details(plan: Plan) -> list[str]:
    """A line for each subject that the problem has."""
    lines = (
        *work_lines(plan),
        _value(plan),
        _energy(plan),
        _loads(plan),
        _hours(plan),
        _waits(plan),
        _terrain(plan),
        _heeded(plan),
    )
    return [line for line in lines if line]


def _terrain(plan: Plan) -> str | None:
    if plan.problem.terrain is None:
        return None
    from .clearance import clearance_line

    return clearance_line(plan)


def _value(plan: Plan) -> str | None:
    if plan.objective != "value":
        return None
    return f"Value served: {show_number(plan.value)} of {show_number(plan.problem.value.sum())}"


def _energy(plan: Plan) -> str | None:
    if not plan.problem.counts_energy:
        return None
    show = plan.problem.show_energy
    charged = sum(float(route.timeline.charged.sum()) for route in plan.routes)
    return f"Energy: {show(plan.energy)} used" + f", {show(charged)} charged" * bool(charged)


def _loads(plan: Plan) -> str | None:
    problem = plan.problem
    if not problem.has_loads:
        return None
    served, refills = 0.0, 0
    for route in plan.routes:
        served += problem.load[route.places[route.places < len(problem.tasks)]].sum()
        refills += int((route.timeline.load_after > route.timeline.load_left).sum())
    return f"Load: {problem.show_load(served)} served, {counted(refills, 'refill')}"


def _hours(plan: Plan) -> str | None:
    problem, busy = plan.problem, [route for route in plan.routes if len(route.places) > 1]
    if not busy or (problem.begin is None and problem.shift == math.inf):
        return None
    clock, parts = problem.show_clock, []
    if problem.begin is not None:
        first = min(float(route.timeline.departures[0]) for route in busy)
        parts.append(f"from {clock(first)} to {clock(plan.makespan)}")
    if problem.shift < math.inf:
        spare = problem.show(round(max(problem.shift - plan.makespan, 0), 6))
        parts.append(f"{spare} to spare in a shift that ends at {clock(problem.shift)}")
    return f"Clock: {', '.join(parts)}"


def _waits(plan: Plan) -> str | None:
    if plan.problem.is_plain:
        return None
    places = ("at tasks", "on depots", "in queues for a plug")
    times = zip(waits(plan), places, strict=True)
    parts = [f"{plan.problem.show(time)} {where}" for time, where in times if time]
    return f"Waits: {', '.join(parts)}" if parts else None


def _heeded(plan: Plan) -> str | None:
    titles = plan.problem.heeded_columns
    line = f"Columns heeded: {', '.join(titles)} (--columns ROLE= turns one off)"
    return printable(line) if titles else None


def kinds(plan: Plan) -> list[str]:
    """A line for each kind of robot, with what sets the kinds apart."""
    problem = plan.problem
    if len(problem.kinds) == 1:
        return []
    differing = {
        name: show
        for name, show in _wordings(problem).items()
        if len({getattr(kind, name) for kind in problem.kinds}) > 1
    }
    lines = []
    for number, kind in enumerate(problem.kinds):
        robots = [robot + 1 for robot, own in enumerate(problem.kind_of) if own == number]
        values = ((getattr(kind, name), show) for name, show in differing.items())
        traits = [show(value) for value, show in values if value and value != math.inf]
        who = f"Robot{'s' * (len(robots) > 1)} {first_few(robots)}"
        lines.append(printable(f"{who}: {', '.join(traits) or 'standard'}"))
    return lines


def _wordings(problem: Problem) -> dict[str, Callable[[Any], str]]:
    """By attribute of a kind."""

    def power(draw: float) -> str:
        if problem.energy_unit and problem.unit == "s":
            return f"{show_number(draw * SECONDS_IN_AN_HOUR)} W"
        return show_number(draw)

    wordings: dict[str, Callable[[Any], str]] = {
        "battery": lambda amount: f"battery {problem.show_energy(amount)}",
        "reserve": lambda share: f"reserve {share:.0%}",
        "speed": lambda speed: f"speed {show_number(speed)} m/s",
        "work_speed": lambda speed: f"work speed {show_number(speed)} m/s",
        "acceleration": lambda rate: f"acceleration {show_number(rate)} m/s2",
        "climb_rate": lambda speed: f"climb rate {show_number(speed)} m/s",
        "draw": lambda draw: f"draw {power(draw)}",
        "hover_draw": lambda draw: f"draw at tasks {power(draw)}",
        "capacity": lambda amount: f"capacity {problem.show_load(amount)}",
        "launch": lambda time: f"launch {problem.show(time)}",
        "altitude": lambda height: f"altitude {show_metres(height)}",
        "transit_altitude": lambda height: f"transit altitude {show_metres(height)}",
        "has": lambda things: f"has {' and '.join(sorted(things))}",
    }
    if all(kind.hover_draw == kind.draw for kind in problem.kinds):
        del wordings["hover_draw"]
    return wordings

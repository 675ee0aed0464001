"""A plan in a few lines, for people."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..base.errors import counted, first_few, printable
from ..base.tables import aligned
from ..base.units import show_metres
from .course import passes_in
from .details import DUST, details, kinds, waits
from .meetings import meetings_of
from .plan import Plan
from .route import Trip

MOST_ROWS = 20
MOST_MEETINGS = 6
WIDEST_NAME = 24
#: A bound that is further off than this is more likely weak than the plan is, and is not shown.
WIDEST_GAP_PERCENT = 50


def summary(plan: Plan) -> str:
    parts = (headline(plan), kinds(plan), _trip_table(plan), _meetings(plan), _skipped(plan))
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def quality(plan: Plan) -> str | None:
    """How far from the best the plan can be, if anything is known, and among which plans."""
    limits = ["for this order"] * plan.problem.keep_order
    limits += ["without the tasks left out"] * bool(plan.skipped and plan.objective != "value")
    verdict = _verdict(plan)
    return verdict and f"{verdict} {', '.join(limits)}".rstrip()


def _verdict(plan: Plan) -> str | None:
    bound = plan.lower_bound
    if plan.status == "optimal":
        return "proven the best possible"
    if bound is None:
        return None
    if plan.objective == "recharges":
        fewest = math.ceil(bound - 1e-9)
        if fewest >= plan.recharges:
            return "no plan has fewer"
        return f"at least {fewest:,} {'is' if fewest == 1 else 'are'} needed" if fewest else None
    if bound <= plan.value * 1e-6:  # So low a bound says nothing.
        return None
    percent = math.ceil((plan.value / bound - 1) * 1000 - 1e-6) / 10
    if percent <= 0:
        better = {"makespan": "is done sooner", "travel": "travels less"}
        return f"no plan {better.get(plan.objective, 'costs less')}"
    if percent > WIDEST_GAP_PERCENT:
        return None
    return f"at most {percent:.1f}% above the best possible"


def headline(plan: Plan) -> list[str]:
    problem = plan.problem
    counts = [
        *_served(plan),
        counted(sum(not trip.is_top_up for trip in plan.trips), "trip"),
        counted(plan.recharges, "recharge"),
    ]
    if len(plan.routes) > 1 or problem.any_robots:
        idle = sum(not route.trips for route in plan.routes)
        counts.append(counted(len(plan.routes), "robot") + (f" ({idle} at home)" if idle else ""))
    totals = [f"cost {problem.show(plan.cost)}"]
    if not math.isclose(plan.travel, plan.cost) or plan.objective == "travel":
        totals.append(f"travel {problem.show(plan.travel)}")
    if problem.unit == "s" and (distance := plan.distance) is not None:
        totals.append(f"distance {show_metres(distance)}")
    if not math.isclose(plan.makespan, plan.cost):
        totals.append(f"done after {problem.show(plan.makespan)}")
    lines = [", ".join(counts), ", ".join(totals).capitalize(), *details(plan)]
    if verdict := quality(plan):
        term = "Cost" if plan.objective == "time" else plan.objective.capitalize()
        lines.append(f"{term}: {verdict}")
    return lines


def _served(plan: Plan) -> list[str]:
    problem = plan.problem
    passes = sum(len(passes_in(problem, route.places)[0]) for route in plan.routes)
    points = len(problem.tasks) - len(plan.skipped) - passes
    counts = [counted(points, "task")] * bool(points or not passes)
    return counts + [f"{passes:,} pass{'' if passes == 1 else 'es'}"] * bool(passes)


def _trip_table(plan: Plan) -> list[str]:
    trips = plan.trips
    if not trips:
        return []
    shown = trips if len(trips) <= MOST_ROWS else trips[: MOST_ROWS // 2]
    work = "Passes" if 0 < len(plan.problem.passes) == len(plan.problem.tasks) else "Tasks"
    header = ["Robot", "Trip", "From", "To", work, "Leaves", "Takes", "Margin", "Battery left"]
    further = further_columns(plan)
    rows = [
        [*header, *further],
        *([*_row(trip), *(cell(trip) for cell in further.values())] for trip in shown),
    ]
    first = 0 if len(plan.routes) > 1 else 1
    lines = aligned([row[first:] for row in rows], left={2 - first, 3 - first})
    if rest := [trip for trip in trips[len(shown) :] if not trip.is_top_up]:
        least = plan.problem.show_energy(min(trip.margin for trip in rest))
        lines.append(f"... and {len(rest):,} more trips, whose least margin is {least}")
    return lines


def _row(trip: Trip) -> list[str]:
    problem = trip.route.problem
    return [
        str(trip.route.robot + 1),
        str(trip.number + 1),
        _name(trip.start),
        "(tops up)" if trip.is_top_up else _name(trip.end),
        str(len(trip.tasks)),
        problem.show_clock(trip.departures[0]),
        problem.show(trip.duration),
        "" if trip.is_top_up else problem.show_energy(trip.margin),
        _share(trip, trip.battery_left[-1]),
    ]


def _share(trip: Trip, energy: float) -> str:
    return f"{energy / trip.route.kind.battery + 1e-9:.0%}"


def further_columns(plan: Plan) -> dict[str, Callable[[Trip], str]]:
    """By title, those that this plan has a use for."""
    problem, timelines = plan.problem, [route.timeline for route in plan.routes]

    def load(trip: Trip) -> str:
        left = trip.load_left
        return problem.show_load(left[0] - left[-1]) if left[0] < math.inf else ""

    def time(amount: float) -> str:
        return problem.show(amount) if amount > DUST * plan.makespan else ""

    def level(trip: Trip) -> str:
        return _share(trip, trip.battery_left[-1] + trip.charged) if trip.charged else ""

    if problem.is_plain:
        return {}
    stops_early = problem.partial or problem.charge_to < 1 or not problem.recharges.all()
    columns: dict[str, tuple[object, Callable[[Trip], str]]] = {
        "Load": (problem.has_loads, load),
        "Waits": (waits(plan).at_tasks, lambda trip: time(trip.waits[1:].sum())),
        "Queues": (waits(plan).for_plugs, lambda trip: time(trip.queued)),
        "Charges to": (stops_early and any(one.charged.any() for one in timelines), level),
    }
    return {title: cell for title, (is_used, cell) in columns.items() if is_used}


def _name(name: str) -> str:
    name = printable(name)
    return name if len(name) <= WIDEST_NAME else name[: WIDEST_NAME - 3] + "..."


def _meetings(plan: Plan) -> list[str]:
    meetings = meetings_of(plan)
    if not (lines := meetings.lines(MOST_MEETINGS)):
        return []
    return [f"{meetings.title.capitalize()}:", *(f"  {line}" for line in lines)]


def _skipped(plan: Plan) -> list[str]:
    if not plan.skipped:
        return []
    if plan.objective == "value" or not plan.problem.is_plain:
        return [f"Left out ({len(plan.skipped):,}):", *_by_reason(plan)]
    reasons = (printable(f"  {name}: {reason}") for name, reason in plan.skipped.items())
    return [f"Left out as unreachable ({len(plan.skipped):,}):", *reasons]


def _by_reason(plan: Plan) -> list[str]:
    """A line or an area that is left out whole is named once, in place of its passes."""
    problem, skipped = plan.problem, plan.skipped
    passes = map(problem.ids.__getitem__, problem.passes.tasks.tolist())
    feature_of = dict(zip(passes, problem.passes.feature, strict=True))
    begun = {feature for name, feature in feature_of.items() if name not in skipped}
    names: dict[str, dict[str, None]] = {}
    for name, reason in skipped.items():
        is_whole = name in feature_of and feature_of[name] not in begun
        names.setdefault(reason, {})[f"all of {feature_of[name]}" if is_whole else name] = None
    return [printable(f"  {first_few(some, 10)}: {reason}") for reason, some in names.items()]

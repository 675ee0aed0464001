"""A plan in a few lines, for people."""

from __future__ import annotations

import math

from ..base.errors import counted, printable
from ..base.tables import aligned
from ..base.units import show_metres
from .meetings import meetings_of
from .plan import Plan
from .route import Trip

MOST_ROWS = 20
MOST_MEETINGS = 6
WIDEST_NAME = 24


def summary(plan: Plan) -> str:
    parts = (headline(plan), _trip_table(plan), _meetings(plan), _skipped(plan))
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def quality(plan: Plan) -> str | None:
    """How far from the best the plan can be, if anything is known, and among which plans."""
    limits = ["for this order"] * plan.problem.keep_order
    limits += ["without the tasks left out"] * bool(plan.skipped)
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
        return "no plan is done sooner" if plan.objective == "makespan" else "no plan costs less"
    return f"at most {percent:.1f}% above the best possible"


def headline(plan: Plan) -> list[str]:
    problem = plan.problem
    counts = [
        counted(len(problem.tasks) - len(plan.skipped), "task"),
        counted(sum(not trip.is_top_up for trip in plan.trips), "trip"),
        counted(plan.recharges, "recharge"),
    ]
    if len(plan.routes) > 1:
        idle = sum(not route.trips for route in plan.routes)
        counts.append(counted(len(plan.routes), "robot") + (f" ({idle} at home)" if idle else ""))
    totals = [f"cost {problem.show(plan.cost)}"]
    if not math.isclose(plan.travel, plan.cost):
        totals.append(f"travel {problem.show(plan.travel)}")
    if problem.unit == "s" and (distance := plan.distance) is not None:
        totals.append(f"distance {show_metres(distance)}")
    if not math.isclose(plan.makespan, plan.cost):
        totals.append(f"done after {problem.show(plan.makespan)}")
    lines = [", ".join(counts), ", ".join(totals).capitalize()]
    if verdict := quality(plan):
        term = "Cost" if plan.objective == "time" else plan.objective.capitalize()
        lines.append(f"{term}: {verdict}")
    return lines


def _trip_table(plan: Plan) -> list[str]:
    trips = plan.trips
    if not trips:
        return []
    shown = trips if len(trips) <= MOST_ROWS else trips[: MOST_ROWS // 2]
    header = ["Robot", "Trip", "From", "To", "Tasks", "Leaves", "Takes", "Margin", "Battery left"]
    rows = [header, *map(_row, shown)]
    first = 0 if len(plan.routes) > 1 else 1
    lines = aligned([row[first:] for row in rows], left={2 - first, 3 - first})
    if rest := [trip for trip in trips[len(shown) :] if not trip.is_top_up]:
        least = plan.problem.show(min(trip.margin for trip in rest))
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
        problem.show(trip.departures[0]),
        problem.show(trip.duration),
        "" if trip.is_top_up else problem.show(trip.margin),
        f"{trip.battery_left[-1] / problem.battery + 1e-9:.0%}",
    ]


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
    reasons = (printable(f"  {name}: {reason}") for name, reason in plan.skipped.items())
    return [f"Left out as unreachable ({len(plan.skipped):,}):", *reasons]

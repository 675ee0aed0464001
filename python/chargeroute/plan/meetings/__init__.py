"""Where robots meet: on one depot at once, or passing close at one height.

No solver keeps robots apart, so a meeting is a warning, and never makes a plan invalid.
"""

from __future__ import annotations

import math
from weakref import WeakKeyDictionary

from ...base.errors import warn
from ..plan import Plan
from ..route import Route
from .meeting import Meetings

MOST_IN_A_WARNING = 3

# One command may ask for the solve, the summary and each export. The key is a plan's first route,
# which its copies with other notes share.
_found: WeakKeyDictionary[Route, dict[float | None, Meetings]] = WeakKeyDictionary()


def meetings_of(plan: Plan, *, altitude: float | None = None) -> Meetings:
    """`altitude` is the height above take-off of the tasks that have none of their own."""
    if sum(len(route.places) > 1 for route in plan.routes) < 2 or not math.isfinite(plan.makespan):
        return Meetings(plan.problem)
    mission = plan.problem.mission
    if not (mission.waypoints or mission.elevations):
        altitude = None  # Whatever it is, all robots fly at it.
    known = _found.setdefault(plan.routes[0], {})
    if altitude not in known:
        from .finding import find

        known[altitude] = find(plan, altitude)
    return known[altitude]


def warn_of_meetings(plan: Plan, *, altitude: float | None = None) -> None:
    meetings = meetings_of(plan, altitude=altitude)
    if lines := meetings.lines(MOST_IN_A_WARNING):
        warn(f"{meetings.title}: {'; '.join(lines)}")

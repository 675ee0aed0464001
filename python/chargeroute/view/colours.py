"""The colours that every picture, page and map of a plan shares."""

from collections.abc import Sequence

from ..plan.route import Trip

INK = "#1f2933"
FAINT = "#9aa5b1"
RULE = "#e4e7eb"
DANGER = "#c62828"
WALL = "#52606d"
FIELD = "#eef2e2"
HEDGE = "#7d8a5c"
EARTH = "#d9d0c1"

# No red: that is for the reserve, keep-out zones and tasks left out.
_PALETTE = (
    "#1f6fc4",
    "#e8820c",
    "#1b9e5a",
    "#8e4fc2",
    "#12a5b8",
    "#d9539b",
    "#8c6239",
    "#9aa614",
    "#34408f",
)
_SHADES = (0.0, -0.35, 0.3)


def are_numbered(trips: Sequence[Trip]) -> bool:
    """Whether one robot's trips outnumber the hues, yet are few enough to carry their numbers."""
    return len(_PALETTE) < len(trips) <= 50 and len(trips[0].route.problem.fleet) == 1


def robot_colour(robot: int) -> str:
    return _PALETTE[robot % len(_PALETTE)]


def trip_colour(trip: Trip) -> str:
    """A hue for each trip; in a fleet, a hue for each robot and a shade of it for each trip."""
    if len(trip.route.problem.fleet) == 1:
        return _PALETTE[trip.number % len(_PALETTE)]
    shade = _SHADES[trip.number % len(_SHADES)]
    channels = bytes.fromhex(robot_colour(trip.route.robot)[1:])
    toward = 255 if shade > 0 else 0
    return "#" + bytes(round(one + abs(shade) * (toward - one)) for one in channels).hex()

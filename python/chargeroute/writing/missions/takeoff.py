"""How a trip begins: what is done on the ground, the climb, and the payload's first state."""

from __future__ import annotations

from collections.abc import Sequence

from ...base.errors import InputError
from ...plan.route import Trip
from ...problem import payload
from ...problem.mavlink import FIXED_WING, MOVES, OUTPUTS, Code
from ...problem.mission import HOME
from ...problem.payload import Action
from . import wings
from .airframe import Airframe
from .course import Course
from .heights import Height
from .refusals import named
from .script import Script


def set_out(airframe: Airframe, trip: Trip, course: Course, height: Height) -> Script:
    """A trip's first items, which leave the vehicle at `height` with all work off."""
    dialect, heights, pad = airframe.dialect, course.heights, course.track[0]
    script = Script(airframe, heights, pad, Height(0))
    opening = _opening(airframe, trip)
    lift = next((n for n, one in enumerate(opening) if one.command.code == Code.TAKEOFF), -1)
    if dialect.takeoff:
        # A latch that the source shuts on the ground must not wait until the vehicle is up.
        outputs = (one for one in airframe.programme.grounded if one.command.code in OUTPUTS)
        script.act(opening[: lift + 1] or [one for one in outputs if one.role != "start"])
        opening = opening[lift + 1 :]
        height = heights.higher(height, Height(dialect.lowest_takeoff))
        if dialect.has_wings:
            pitch = wings.TAKEOFF_PITCH if dialect.vehicle == FIXED_WING else 0
            ahead = wings.climb_out(airframe, course.track)
            script.take_off(dialect.takeoff, ahead, heights.over_pad(height), pitch)
        else:
            script.take_off(dialect.takeoff, pad, height)
    # The vehicle may still be in whatever state an aborted trip left it. A servo is moved
    # before its time only if the source does the same.
    at_home = {action.matter for action in airframe.programme.opening}
    script.act(
        stop
        for matter, stop in airframe.programme.stops.items()
        if matter not in script.state and (stop.command.code != Code.SERVO or matter in at_home)
    )
    if airframe.switch:
        script.act([airframe.switch.reset])
    script.act(opening)
    script.rest()
    return script


def _opening(airframe: Airframe, trip: Trip) -> Sequence[Action]:
    """What the source does at home, which is done once, by the robot that begins its work."""
    actions = payload.up_to_last_event(airframe.programme.opening)
    events = [a.command for a in actions if a.role == "event" and a.command.code not in MOVES]
    if not events or next(iter(airframe.mission.waypoints), None) not in trip.route.walk:
        return ()
    if any(not earlier.is_top_up for earlier in trip.route.trips[: trip.number]):
        return ()
    if trip.start != HOME and HOME in airframe.problem.place_of:
        raise InputError(
            f"{named(events[0])} happens at home, and the plan starts at {trip.start}; "
            "give --start home, or remove the item from the source"
        )
    return actions

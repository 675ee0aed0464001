"""What each autopilot takes in a mission for each kind of vehicle, as data for the one writer."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from ...problem import dji, mavlink
from ...problem.mavlink import Code, Frame


@dataclass(frozen=True)
class Dialect:
    autopilot: int
    name: str
    commands: frozenset[int]
    """Those that it takes besides moves and changes of speed."""
    frames: frozenset[Frame]
    rally_height: Literal["site", "flight"] | None
    """Whether a rally point's height is that of its ground, or the one to fly there at."""
    whole_seconds: bool
    """Whether holds and loiters lose their fractions."""
    items: int
    home_is_an_item: bool
    fence_points: int
    longest_leg: float | None = None
    top_speed: float | None = None
    takes_rates: bool = False
    """Whether a mission can set its speeds of climb and descent."""

    vehicle: int = mavlink.MULTIROTOR
    takeoff: Code | None = Code.TAKEOFF
    landing: Code | None = Code.LANDING
    hold: Code = Code.WAYPOINT
    """What keeps it at a place for a time."""
    speed: Literal["ground", "air"] = "ground"
    loses_speed_at_takeoff: bool = False
    lowest_takeoff: float = 0
    needs_time_for_commands: bool = False
    """Whether, of several commands before a move that takes no time, only the first is run."""
    heading: Code | None = None
    """What makes it face a given way at a waypoint."""
    lift_off: Code | None = None
    """What gets it back into the air after a landing on the way."""

    @property
    def is_dji(self) -> bool:
        return self.autopilot in dji.APPS.values()

    @property
    def flies(self) -> bool:
        return self.takeoff is not None

    @property
    def has_wings(self) -> bool:
        return self.speed == "air"


_PX4 = Dialect(
    mavlink.PX4,
    "PX4",
    commands=mavlink.TAKEN_BY_BOTH | mavlink.ONLY_PX4,
    frames=frozenset({"home", "sea"}),
    rally_height="site",
    whole_seconds=False,
    items=500,
    home_is_an_item=False,
    fence_points=64,
    longest_leg=900,
    top_speed=12,
    lowest_takeoff=3,
    heading=Code.WAYPOINT,
    lift_off=Code.WAYPOINT,
)
_ARDUPILOT = Dialect(
    mavlink.ARDUPILOT,
    "ArduPilot",
    commands=mavlink.TAKEN_BY_BOTH | mavlink.ONLY_ARDUPILOT,
    frames=frozenset({"home", "sea", "terrain"}),
    rally_height="flight",
    whole_seconds=True,
    items=600,
    home_is_an_item=True,
    fence_points=70,
    takes_rates=True,
    loses_speed_at_takeoff=True,
    needs_time_for_commands=True,
    heading=Code.CONDITION_YAW,
    lift_off=Code.TAKEOFF,
)
_BOTH = replace(
    _PX4,
    autopilot=mavlink.ANY_AUTOPILOT,
    name="PX4 and ArduPilot alike",
    commands=mavlink.TAKEN_BY_BOTH,
    rally_height=None,
    whole_seconds=True,
    home_is_an_item=True,
    loses_speed_at_takeoff=True,
    needs_time_for_commands=True,
    heading=None,
    lift_off=None,
)
_FLY = Dialect(
    dji.FLY,
    "DJI Fly",
    commands=frozenset(
        {
            *(Code.DELAY, Code.MOUNT_ANGLE, Code.GIMBAL_ANGLE, Code.START_VIDEO, Code.STOP_VIDEO),
            *(Code.SHUTTER, Code.TRIGGER_DISTANCE, Code.START_PHOTOS, Code.STOP_PHOTOS),
        }
    ),
    frames=frozenset({"home", "sea"}),
    rally_height=None,
    whole_seconds=False,
    items=200,
    home_is_an_item=False,
    fence_points=0,
    top_speed=15,
    lowest_takeoff=1.2,
    heading=Code.WAYPOINT,
)
_PILOT = replace(
    _FLY,
    autopilot=dji.PILOT,
    name="DJI Pilot 2",
    commands=_FLY.commands | {Code.CONDITION_YAW, Code.ZOOM},
    items=65_535,
)


def _family(multirotor: Dialect) -> list[Dialect]:
    """An autopilot's vehicles, by how they differ from its multirotor."""
    other = replace(
        multirotor,
        commands=multirotor.commands - {Code.CONDITION_YAW, Code.DELAY},
        hold=Code.TIMED_LOITER,
        top_speed=None,
        takes_rates=False,
        loses_speed_at_takeoff=False,
        heading=None,
        lift_off=None,
    )
    wing = replace(other, vehicle=mavlink.FIXED_WING, speed="air")
    if multirotor.lowest_takeoff:  # A metre over the radius at which it counts as reached.
        wing = replace(wing, lowest_takeoff=11)
    vtol = replace(wing, vehicle=mavlink.VTOL, takeoff=Code.VTOL_TAKEOFF, landing=Code.VTOL_LANDING)
    rover = replace(other, vehicle=mavlink.ROVER, takeoff=None, landing=None)
    if multirotor.autopilot == mavlink.ARDUPILOT:
        rover = replace(rover, hold=Code.WAYPOINT, commands=rover.commands | {Code.DELAY})
    return [multirotor, wing, vtol, rover]


DIALECTS = {
    (dialect.autopilot, dialect.vehicle): dialect
    for dialect in (*_family(_PX4), *_family(_ARDUPILOT), *_family(_BOTH), _PILOT, _FLY)
}

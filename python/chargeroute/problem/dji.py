"""DJI's aircraft, and how MAVLink's commands stand for what they do."""

from typing import NamedTuple

#: In place of a MAVLink autopilot's number, which is a byte: Pilot 2 and the docks, and DJI Fly.
PILOT, FLY = 256, 257
APPS = {"dji": PILOT, "dji-fly": FLY}

#: The flag by which a gimbal's yaw is from north, and the kind of zoom that is in millimetres.
YAW_FROM_NORTH, FOCAL_LENGTH = 16, 3
#: DJI finishes a turn before its next action. In MAVLink, that takes a delay after the turn.
TURN_SECONDS = 3.0


class Drone(NamedTuple):
    """The numbers are those by which a mission names an aircraft and its camera."""

    family: int
    variant: int
    camera: int | None
    lenses: str
    pitches: tuple[int, int]
    """The lowest and highest of its gimbal, in degrees."""
    has_dock: bool = False


DRONES = {
    "M30": Drone(67, 0, 52, "wide", (-120, 45), has_dock=True),
    "M30T": Drone(67, 1, 53, "wide,ir", (-120, 45), has_dock=True),
    "M300": Drone(60, 0, 42, "wide", (-120, 45)),
    "M350": Drone(89, 0, 42, "wide", (-120, 45)),
    "M3E": Drone(77, 0, 66, "wide", (-90, 35)),
    "M3T": Drone(77, 1, 67, "wide,ir", (-90, 35)),
    "M3M": Drone(77, 2, 68, "visable,narrow_band", (-90, 35)),  # As DJI spells it.
    "M3D": Drone(91, 0, 80, "wide", (-90, 30), has_dock=True),
    "M3TD": Drone(91, 1, 81, "wide,ir", (-90, 30), has_dock=True),
    "M4E": Drone(99, 0, 88, "wide", (-90, 35)),
    "M4T": Drone(99, 1, 89, "wide,ir", (-90, 35)),
    "M4D": Drone(100, 0, 98, "wide", (-90, 30), has_dock=True),
    "M4TD": Drone(100, 1, 99, "wide,ir", (-90, 30), has_dock=True),
}
#: DJI Fly gives every aircraft the same number.
FLY_DRONE = Drone(68, 0, None, "", (-90, 35))

"""MAVLink's numbers, as both the readers and the writers of missions know them."""

from enum import IntEnum
from typing import Literal

Frame = Literal["home", "sea", "terrain"]
"""What an altitude is measured from: the take-off point, mean sea level, or the ground below."""

FRAME_NUMBERS: dict[Frame, int] = {"sea": 0, "home": 3, "terrain": 10}
FRAMES: dict[int, Frame] = {0: "sea", 5: "sea", 3: "home", 6: "home", 10: "terrain", 11: "terrain"}
NO_POSITION = 2
#: What a change of speed is a change of.
SPEED_KINDS = {"air": 0, "ground": 1, "climb": 2, "descent": 3}

ANY_AUTOPILOT, ARDUPILOT, PX4 = 0, 3, 12
AUTOPILOTS = {"px4": PX4, "ardupilot": ARDUPILOT}

FIXED_WING, MULTIROTOR, ROVER, BOAT, VTOL = 1, 2, 10, 11, 22
VEHICLES = {"multirotor": MULTIROTOR, "vtol": VTOL, "fixed-wing": FIXED_WING, "rover": ROVER}


def kind_of_vehicle(number: int) -> int:
    """Which of `VEHICLES` a type of vehicle is flown as."""
    if number in range(19, 26):
        return VTOL
    return {FIXED_WING: FIXED_WING, ROVER: ROVER, BOAT: ROVER}.get(number, MULTIROTOR)


def vehicle_name(kind: int) -> str:
    return next(name for name, number in VEHICLES.items() if number == kind)


class Code(IntEnum):
    """The commands of a mission."""

    WAYPOINT = 16
    ENDLESS_LOITER = 17
    LOITER_TURNS = 18
    TIMED_LOITER = 19
    RETURN_TO_LAUNCH = 20
    LANDING = 21
    TAKEOFF = 22
    LOITER_TO_HEIGHT = 31
    SPLINE = 82
    VTOL_TAKEOFF = 84
    VTOL_LANDING = 85
    DELAY = 93
    CONDITION_DELAY = 112
    CONDITION_DISTANCE = 114
    CONDITION_YAW = 115
    JUMP = 177
    SPEED = 178
    SET_HOME = 179
    RELAY = 181
    RELAY_CYCLE = 182
    SERVO = 183
    SERVO_CYCLE = 184
    ACTUATOR = 187
    LANDING_START = 189
    ROI_LOCATION = 195
    ROI_NEXT_WAYPOINT = 196
    ROI_NONE = 197
    VIDEO_CONTROL = 200
    ROI = 201
    CAMERA_SETUP = 202
    SHUTTER = 203
    MOUNT_SETUP = 204
    MOUNT_ANGLE = 205
    TRIGGER_DISTANCE = 206
    GRIPPER = 211
    TRIGGER_INTERVAL = 214
    SPRAYER = 216
    CAMERA_MODE = 530
    ZOOM = 531
    FOCUS = 532
    CAMERA_STORAGE = 533
    CAMERA_SOURCE = 534
    JUMP_TAG = 600
    GIMBAL_ANGLE = 1000
    GIMBAL_SETUP = 1001
    START_PHOTOS = 2000
    STOP_PHOTOS = 2001
    TRIGGER_CONTROL = 2003
    START_VIDEO = 2500
    STOP_VIDEO = 2501
    TRANSITION = 3000
    GATE = 4501


TAKEOFFS = frozenset({Code.TAKEOFF, Code.VTOL_TAKEOFF})
LANDINGS = frozenset({Code.LANDING, Code.VTOL_LANDING})
LOITERS = frozenset({Code.ENDLESS_LOITER, Code.LOITER_TURNS, Code.LOITER_TO_HEIGHT})
VISITS = frozenset({Code.WAYPOINT, Code.TIMED_LOITER, Code.SPLINE, *LOITERS})
MOVES = TAKEOFFS | LANDINGS | VISITS
OUTPUTS = frozenset({Code.SERVO, Code.ACTUATOR})

# What happens at or between waypoints, by the autopilots that take it in a mission.
TAKEN_BY_BOTH = frozenset(
    {
        *(Code.DELAY, Code.GRIPPER, Code.MOUNT_ANGLE, Code.GIMBAL_ANGLE),
        *(Code.SHUTTER, Code.TRIGGER_DISTANCE, Code.ZOOM, Code.FOCUS, Code.CAMERA_SOURCE),
        *(Code.START_PHOTOS, Code.STOP_PHOTOS, Code.START_VIDEO, Code.STOP_VIDEO),
    }
)
ONLY_ARDUPILOT = frozenset(
    {
        *(Code.CONDITION_DELAY, Code.CONDITION_DISTANCE, Code.CONDITION_YAW),
        *(Code.RELAY, Code.RELAY_CYCLE, Code.SERVO, Code.SERVO_CYCLE, Code.SPRAYER),
        *(Code.ROI, Code.CAMERA_SETUP),
    }
)
ONLY_PX4 = frozenset(
    {
        *(Code.ROI_LOCATION, Code.ROI_NEXT_WAYPOINT, Code.ROI_NONE, Code.GATE, Code.ACTUATOR),
        *(Code.MOUNT_SETUP, Code.GIMBAL_SETUP, Code.CAMERA_MODE, Code.VIDEO_CONTROL),
        *(Code.TRIGGER_INTERVAL, Code.TRIGGER_CONTROL),
    }
)
ACTIONS = TAKEN_BY_BOTH | ONLY_ARDUPILOT | ONLY_PX4 | {Code.CAMERA_STORAGE}


def command_name(code: int) -> str:
    """'command 216, sprayer'."""
    if code not in set(Code):
        return f"command {code}"
    words = Code(code).name.lower().replace("_", " ").replace("roi", "region of interest")
    return f"command {code}, {words}"

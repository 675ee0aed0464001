"""A payload's actions in the words of one dialect."""

from __future__ import annotations

from dataclasses import replace

from ...problem import dji
from ...problem.mavlink import FRAME_NUMBERS, FRAMES, NO_POSITION, PX4, Code
from ...problem.mission import Command
from .dialects import Dialect

# A camera or gimbal does its work without these, so they may be left out.
DISPENSABLE = frozenset({Code.CAMERA_MODE, Code.MOUNT_SETUP, Code.GIMBAL_SETUP})
_AIMS = (Code.ROI, Code.ROI_LOCATION)
_MOUNT_OBEYS_MISSION = 2


def plain(code: int, *values: float | None) -> Command:
    """A command with no position."""
    return Command(int(code), NO_POSITION, (*values, *[0] * (7 - len(values))))


def worded(command: Command, dialect: Dialect) -> Command | None:
    """The item that means `command` to the dialect, if there is one."""
    code, params = command.code, command.params
    if code in (*_AIMS, Code.ROI_NONE):
        wanted = (Code.ROI_LOCATION if code in _AIMS else Code.ROI_NONE, Code.ROI)
        spoken = next((one for one in wanted if one in dialect.commands), None)
        if spoken is None or code == Code.ROI_NONE:
            return None if spoken is None else plain(spoken)
        return _placed(Command(int(spoken), command.frame, (0, 0, 0, 0, *params[4:])), dialect)
    if code not in dialect.commands or not _takes_parameters(command, dialect):
        return None
    if code == Code.GATE:
        return _placed(command, dialect)
    if code == Code.ACTUATOR:  # NaN leaves an actuator alone, where zero would move it.
        return replace(command, frame=NO_POSITION)
    if code == Code.MOUNT_ANGLE and not params[6]:  # ArduPilot's files omit it, and PX4 would stow.
        params = (*params[:6], _MOUNT_OBEYS_MISSION)
    return plain(code, *(value or 0 for value in params))


def gimbal_angles(command: Command) -> tuple[float, float, bool]:
    """Its pitch and yaw, and whether the yaw is from north and not from the nose."""
    pitch, second, third, _, flags = (value or 0 for value in command.params[:5])
    if command.code == Code.MOUNT_ANGLE:
        return pitch, third, False
    return pitch, second, bool(int(flags) & dji.YAW_FROM_NORTH)


def _takes_parameters(command: Command, dialect: Dialect) -> bool:
    code, (first, second, third, fourth) = command.code, (one or 0 for one in command.params[:4])
    if code == Code.ZOOM and first == dji.FOCAL_LENGTH:
        return second > 0 and dialect.autopilot in (PX4, dji.PILOT)
    if not dialect.is_dji:
        return True
    if code in (Code.GIMBAL_ANGLE, Code.MOUNT_ANGLE):
        _, yaw, from_north = gimbal_angles(command)
        rolls = code == Code.MOUNT_ANGLE and second
        return dialect.autopilot == dji.PILOT if from_north else not (yaw or rolls)
    if code == Code.START_PHOTOS:  # One photo, or a series with no end of its own.
        return third == 1 or (third == 0 and second > 0)
    is_relative_turn = code == Code.CONDITION_YAW and fourth
    return not (is_relative_turn or code == Code.ZOOM)


def _placed(command: Command, dialect: Dialect) -> Command | None:
    frame = FRAMES.get(command.frame, "sea")
    if frame not in dialect.frames:
        return None
    return Command(command.code, FRAME_NUMBERS[frame], tuple(one or 0 for one in command.params))

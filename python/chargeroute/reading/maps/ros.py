"""A ROS map: a YAML file and the image that it names, read as Nav2's map server does."""

from __future__ import annotations

import io
import os
import warnings
from pathlib import PureWindowsPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base import limits
from ...base.errors import InputError, import_optional
from ...base.input.file import File, quoted
from ...grounds.grid import Grid
from ...grounds.routed import spelled
from ..numbers import optional_number, plain_number

_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF")
_SAVED_UNKNOWN = 205
# Greys are held as whole numbers up to this, which 8 bits, 16 bits and a mean of three all fit.
_WHITE = 65_535


def _frame(file: File, settings: dict[Any, Any]) -> tuple[float, tuple[float, float]]:
    """The resolution and the origin."""
    if missing := [key for key in _REQUIRED if settings.get(key) is None]:
        raise file.error(f"a ROS map needs {', '.join(missing)}")
    resolution = plain_number(file, settings["resolution"], "resolution")
    if not isinstance(settings["origin"], list) or len(settings["origin"]) not in (2, 3):
        raise file.error(f"{quoted(settings['origin'])} is not [x, y, yaw]", "origin")
    x, y = (plain_number(file, value, "origin") for value in settings["origin"][:2])
    # ROS's own saver writes the yaw of an unset orientation as -nan.
    yaw = [optional_number(file, value, "origin") for value in settings["origin"][2:]]
    if any(yaw):
        file.warn(f"the origin's yaw of {yaw[0]:g} is ignored, as Nav2's costmap ignores it")
    return resolution, (x, y)


def read_mask(file: File, settings: Any) -> Grid:
    """In a keep-out mask only occupied cells are blocked, and unknown ones are not."""
    if not isinstance(settings, dict):
        raise file.error("is not a ROS map")
    resolution, origin = _frame(file, settings)
    _, is_occupied, is_between = _meanings(file, settings)
    greys, is_opaque = _pixels(_image_file(file, settings["image"]))
    if count := np.count_nonzero(is_between[greys] & is_opaque):
        file.warn(f"{count:,} cells only raise Nav2's cost, and are not avoided")
    try:
        return Grid((is_occupied[greys] & is_opaque)[::-1], resolution=resolution, origin=origin)
    except InputError as fault:
        raise file.error(str(fault)) from None


def read(file: File, settings: dict[Any, Any], robot_radius: float | None) -> Grid:
    resolution, origin = _frame(file, settings)
    is_free, _, _ = _meanings(file, settings)
    greys, is_opaque = _pixels(_image_file(file, settings["image"]))
    free = is_free[greys] & is_opaque
    grid = Grid(~free[::-1], resolution=resolution, origin=origin, robot_radius=robot_radius or 0.0)

    if robot_radius is None:
        file.warn("the robot is taken to be a point; give its size with --robot-radius")
    if (unknown := free & (greys == _SAVED_UNKNOWN * _WHITE // 255)).any():
        rows, columns = np.divmod(np.flatnonzero(unknown)[:3], unknown.shape[1])
        centres = (
            grid.origin + np.column_stack([columns + 0.5, len(free) - rows - 0.5]) * resolution
        )
        file.warn(
            f"{np.count_nonzero(unknown):,} cells of grey {_SAVED_UNKNOWN}, the usual mark of "
            f"unknown space, load as free (first at {', '.join(map(spelled, centres))}); "
            "set free_thresh to 0.196 to keep out of them"
        )
    return grid


def _meanings(file: File, settings: dict[Any, Any]) -> tuple[NDArray[np.bool_], ...]:
    """For each grey, whether it is free, whether occupied, and whether it has a cost between."""
    free, occupied = (
        plain_number(file, settings[key], key) for key in ("free_thresh", "occupied_thresh")
    )
    if not (0 <= free <= 1 and 0 <= occupied <= 1):
        raise file.error("free_thresh and occupied_thresh must be from 0 to 1")
    mode, negate = (str(settings.get(key)).strip().lower() for key in ("mode", "negate"))
    if mode not in ("none", "trinary", "scale", "raw"):
        raise file.error(f"{quoted(settings['mode'])} is not trinary, scale or raw", "mode")
    if negate not in ("0", "1", "false", "true"):
        raise file.error(f"{quoted(settings['negate'])} is not 0 or 1", "negate")
    greys = np.arange(_WHITE + 1)
    if mode == "raw":
        occupancy = np.round(greys * 255 / _WHITE) / 100
    else:
        occupancy = (greys if negate in ("1", "true") else _WHITE - greys) / _WHITE
    is_free = (occupancy <= free) & (occupancy < occupied)
    if mode == "raw":  # It has no thresholds, and what is over 100 is unknown.
        return is_free, occupancy == 1, (occupancy > 0) & (occupancy < 1)
    is_occupied = occupancy >= occupied
    return is_free, is_occupied, ~is_free & ~is_occupied & (mode == "scale")


def _image_file(file: File, name: object) -> File:
    if not isinstance(name, str) or not name.strip() or "\0" in name:
        raise file.error(f"{quoted(name)} is not a file's name", "image")
    # Maps are often saved with a path that holds only on the robot.
    stated, beside = file.path.parent / name, file.path.parent / PureWindowsPath(name).name
    if os.path.isfile(stated):
        return File(stated)
    if not os.path.isfile(beside):
        raise file.error(f"its image {quoted(name)} is not found; put it beside this file")
    file.warn(f"its image {quoted(name)} is not found, so {beside} is used")
    return File(beside)


def _pixels(file: File) -> tuple[NDArray[np.uint16], NDArray[np.bool_] | bool]:
    """Each pixel's grey, from the top row down, and whether it is wholly opaque."""
    pillow = import_optional("PIL.Image", "maps", "reading a ROS map")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="PIL")  # About sizes within our own limit.
            image = pillow.open(io.BytesIO(file.data), formats=_FORMATS)
            limits.GRID_CELLS.enforce(image.width * image.height, file.name)
            image.load()
    except InputError:
        raise
    except pillow.DecompressionBombError:
        limits.GRID_CELLS.enforce(np.inf, file.name)
    except pillow.UnidentifiedImageError:
        raise file.error("is not a PGM, PNG, BMP, JPEG or TIFF image") from None
    except Exception as fault:  # A damaged image can raise nearly anything.
        raise file.error(f"the image is damaged or cut off ({fault})") from None
    if image.mode == "F":
        raise file.error("the image has floating-point pixels; save it with 8 bits")
    if image.mode.startswith("I"):
        return np.clip(np.asarray(image), 0, _WHITE).astype(np.uint16), True
    if image.mode in ("1", "L") and "transparency" not in image.info:
        return np.asarray(image.convert("L")).astype(np.uint16) * np.uint16(_WHITE // 255), True
    pixels = np.asarray(image.convert("RGBA"))
    means = (np.arange(3 * 255 + 1) * _WHITE // (3 * 255)).astype(np.uint16)
    return means[pixels[..., :3].sum(axis=2, dtype=np.uint16)], pixels[..., 3] == 255

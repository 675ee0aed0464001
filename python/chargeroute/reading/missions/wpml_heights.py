"""What a DJI mission's heights are measured from. Those above the ellipsoid are converted."""

from __future__ import annotations

from functools import cached_property
from statistics import median

from ...base.input.documents import Node
from ...base.input.file import File, quoted
from ...problem.mavlink import Frame
from .wpml_values import children, number, optional, position, word

_FRAMES: dict[str, Frame] = {
    "relativeToStartPoint": "home",
    "EGM96": "sea",
    "aboveGroundLevel": "terrain",
    "realTimeFollowSurface": "terrain",
}
_ELLIPSOID = "WGS84"
# The sea is nowhere further from the ellipsoid, and within one mission hardly varies.
_MOST_SEPARATION, _MOST_SPREAD = 110.0, 2.0


class Datums:
    """`template` is what the mission was edited as, which may be the file itself."""

    def __init__(self, file: File, template: File) -> None:
        self._file, self._template = file, template

    def height(self, folder: Node, mark: Node) -> tuple[float, Frame]:
        file = self._file
        if mark.find("executeHeight") is not None:
            mode, height = word(folder, "executeHeightMode"), number(file, mark, "executeHeight")
        else:
            mode = word(folder, "waylineCoordinateSysParam/heightMode")
            is_global = word(mark, "useGlobalHeight") == "1"
            shared = optional(file, folder, ".//globalHeight") if is_global else None
            height = number(file, mark, "height") if shared is None else shared
        if mode in _FRAMES:
            return height, _FRAMES[mode]
        if mode != _ELLIPSOID:
            cause = f"the height mode is {quoted(mode)}, not {', '.join(_FRAMES)} or {_ELLIPSOID}"
            raise file.error(cause, folder.line)
        if len(self._takeoff) == 3 and self._takeoff[2]:
            return round(height - self._takeoff[2], 3), "home"
        if self._separation is not None:
            return round(height - self._separation, 3), "sea"
        raise file.error(
            "its heights are above the WGS84 ellipsoid, which is up to 107 m from sea level, and "
            "it has no take-off point or sea-level heights to convert them by. Save it with a "
            "reference take-off point, or with heights relative to the take-off",
            folder.line,
        )

    @property
    def home(self) -> tuple[float | None, ...]:
        """Its latitude, longitude and height above the sea, as far as they are known."""
        if not self._takeoff:
            return None, None, None
        latitude, longitude, height = (*self._takeoff, 0)[:3]
        if not height or self._separation is None:
            return latitude, longitude, None
        return latitude, longitude, round(height - self._separation, 3)

    @cached_property
    def _takeoff(self) -> list[float]:
        """Its height is above the ellipsoid."""
        for file in (self._template, self._file):
            for settings in file.xml.all("missionConfig"):
                if word(settings, "takeOffRefPoint"):
                    point = position(file, settings, "takeOffRefPoint")
                    return point if any(point[:2]) else []
        return []

    @cached_property
    def _separation(self) -> float | None:
        """The sea's height above the ellipsoid, where the template has waypoints in both."""
        file = self._template
        gaps = [
            number(file, mark, "ellipsoidHeight") - number(file, mark, "height")
            for folder in file.xml.all("Folder")
            if word(folder, "waylineCoordinateSysParam/heightMode") == "EGM96"
            for mark in children(folder, "Placemark")
            if word(mark, "ellipsoidHeight") and word(mark, "height")
        ]
        # Programs that know nothing of the geoid write one number twice.
        is_told = any(gaps) and max(gaps) - min(gaps) <= _MOST_SPREAD
        return median(gaps) if is_told and abs(gaps[0]) <= _MOST_SEPARATION else None

"""A wayline as a .kmz: the template that DJI's apps edit, and the waylines that are flown."""

from __future__ import annotations

import io
import re
import struct
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, groupby
from typing import Any, Literal

from ....problem.dji import Drone
from .wayline import PHOTO, SHORTEST_LEG, Act, Mark

#: A name, and its text or the elements within it. Names in lower case are DJI's.
Element = tuple[str, Any]

_PILOT_NAMESPACE, _FLY_NAMESPACE = "http://www.dji.com/wpmz/1.0.2", "http://www.uav.com/wpmz/1.0.2"
_ABOVE_TAKEOFF = "relativeToStartPoint"
_STOPS, _PASSES = (
    "toPointAndStopWithDiscontinuityCurvature",
    "toPointAndPassWithContinuityCurvature",
)
_TURN_METRES = 0.4 * SHORTEST_LEG  # A leg must be longer than those at its two ends together.
_LOWEST_RETURN, _HIGHEST = 20.0, 1500.0
# A field of the archive's first entry, which other programs pass over and do not keep.
_OUR_MARK = struct.pack("<2sH", b"cr", 11) + b"chargeroute"
SIGNATURE = re.compile(rb"PK\x03\x04.{26}wpmz/template\.kml" + re.escape(_OUR_MARK), re.DOTALL)


@dataclass(frozen=True)
class Upload:
    marks: Sequence[Mark]
    drone: Drone
    finish: Literal["goHome", "autoLand", "noAction"]
    returns: bool
    """Whether the trip ends where it took off."""
    highest: float
    """Of the whole trip, which a return must clear."""

    @property
    def is_for_fly(self) -> bool:
        return self.drone.camera is None


def kmz_bytes(upload: Upload) -> bytes:
    template = [("author", "chargeroute"), _settings(upload)]
    template += [] if upload.is_for_fly else [_template(upload)]
    documents = {"template.kml": template, "waylines.wpml": [_settings(upload), _wayline(upload)]}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, elements in documents.items():
            entry = zipfile.ZipInfo(f"wpmz/{name}")
            entry.extra, entry.external_attr = _OUR_MARK, 0o644 << 16
            archive.writestr(entry, _document(upload, elements), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _settings(upload: Upload) -> Element:
    drone, first = upload.drone, upload.marks[0]
    camera = [("payloadEnumValue", drone.camera), ("payloadPositionIndex", 0)]
    return "missionConfig", [
        ("flyToWaylineMode", "safely"),
        ("finishAction", upload.finish),
        # The battery was planned for the rest of the trip, and not for a flight back.
        ("exitOnRCLost", "goContinue"),
        ("executeRCLostAction", "goBack" if upload.returns else "landing"),
        ("takeOffSecurityHeight", min(max(first.height, 1.2), _HIGHEST)),
        ("globalTransitionalSpeed", first.speed),
        ("globalRTHHeight", min(max(upload.highest, _LOWEST_RETURN), _HIGHEST)),
        ("droneInfo", [("droneEnumValue", drone.family), ("droneSubEnumValue", drone.variant)]),
        *([] if upload.is_for_fly else [("payloadInfo", camera)]),
    ]


def _template(upload: Upload) -> Element:
    first = upload.marks[0]
    datums = [("coordinateMode", "WGS84"), ("heightMode", _ABOVE_TAKEOFF)]
    return "Folder", [
        ("templateType", "waypoint"),
        ("templateId", 0),
        ("waylineCoordinateSysParam", datums),
        ("autoFlightSpeed", first.speed),
        ("globalHeight", first.height),
        ("gimbalPitchMode", "manual"),
        ("globalWaypointHeadingParam", _heading(0, is_set=False)),
        ("globalWaypointTurnMode", _STOPS),
        ("globalUseStraightLine", 1),
        *_placemarks(upload, in_template=True),
        ("payloadParam", [("payloadPositionIndex", 0), ("imageFormat", _lenses(upload))]),
    ]


def _wayline(upload: Upload) -> Element:
    return "Folder", [
        ("templateId", 0),
        ("executeHeightMode", _ABOVE_TAKEOFF),
        ("waylineId", 0),
        ("autoFlightSpeed", upload.marks[0].speed),
        *_placemarks(upload, in_template=False),
    ]


def _placemarks(upload: Upload, *, in_template: bool) -> Iterator[Element]:
    marks, ids, lenses = upload.marks, count(), _lenses(upload)
    series = _photo_series(marks)
    for index, mark in enumerate(marks):
        heights: list[Element] = [("executeHeight", mark.height)]
        if in_template:  # With heights above the take-off, Pilot 2 too writes the one number twice.
            heights = [("ellipsoidHeight", mark.height), ("height", mark.height)]
            own = ("Height", "Speed", "HeadingParam", "TurnParam")
            heights += [(f"useGlobal{name}", 0) for name in own]
        is_set = any(one.yaw is not None for one in marks[index : index + 2])
        arrival = marks[index - 1].bearing_to(mark) if index else mark.bearing_to(marks[1])
        turn = [
            ("waypointTurnMode", _STOPS if mark.stops else _PASSES),
            ("waypointTurnDampingDist", _TURN_METRES),
        ]
        groups = [(index, [("actionTriggerType", "reachPoint")], mark.acts)] * bool(mark.acts)
        groups += [(last, trigger, [PHOTO]) for last, trigger in series.get(index, ())]
        latitude, longitude = mark.position
        yield (
            "Placemark",
            [
                ("Point", [("coordinates", f"{longitude:.9f},{latitude:.9f}")]),
                ("index", index),
                *heights,
                ("waypointSpeed", mark.speed),
                (
                    "waypointHeadingParam",
                    _heading(arrival if mark.yaw is None else mark.yaw, is_set),
                ),
                ("waypointTurnParam", turn),
                ("useStraightLine", 1),
                *(_group(next(ids), index, *group, lenses) for group in groups),
            ],
        )


def _photo_series(marks: Sequence[Mark]) -> dict[int, list[tuple[int, list[Element]]]]:
    """By its first waypoint, the last waypoint and the trigger of each run of photos."""
    series: dict[int, list[tuple[int, list[Element]]]] = {}
    for kind, intervals in (
        ("multipleDistance", [mark.photo_metres for mark in marks[:-1]]),
        ("multipleTiming", [mark.photo_seconds for mark in marks[:-1]]),
    ):
        for interval, run in groupby(range(len(intervals)), intervals.__getitem__):
            legs, trigger = (
                list(run),
                [("actionTriggerType", kind), ("actionTriggerParam", interval)],
            )
            if interval:
                series.setdefault(legs[0], []).append((legs[-1] + 1, trigger))
    return series


def _heading(angle: float, is_set: bool) -> list[Element]:
    return [
        ("waypointHeadingMode", "smoothTransition" if is_set else "followWayline"),
        ("waypointHeadingAngle", _signed(angle)),
        ("waypointPoiPoint", "0.000000,0.000000,0.000000"),
        ("waypointHeadingAngleEnable", int(is_set)),
        ("waypointHeadingPathMode", "followBadArc"),
    ]


def _group(
    number: int, first: int, last: int, trigger: Sequence[Element], acts: list[Act], lenses: str
) -> Element:
    actions = (
        [
            ("actionId", index),
            ("actionActuatorFunc", act.name),
            ("actionActuatorFuncParam", _parameters(act, first, lenses)),
        ]
        for index, act in enumerate(acts)
    )
    return "actionGroup", [
        ("actionGroupId", number),
        ("actionGroupStartIndex", first),
        ("actionGroupEndIndex", last),
        ("actionGroupMode", "sequence"),
        ("actionTrigger", trigger),
        *(("action", action) for action in actions),
    ]


def _parameters(act: Act, index: int, lenses: str) -> list[Element]:
    camera: list[Element] = [("payloadPositionIndex", 0)]
    stored: list[Element] = [("payloadLensIndex", lenses)] * bool(lenses)
    match act.name:
        case "hover":
            return [("hoverTime", act.value)]
        case "rotateYaw":
            heading = _signed(act.value)
            way = "counterClockwise" if heading < 0 else "clockwise"
            return [("aircraftHeading", heading), ("aircraftPathMode", way)]
        case "zoom":
            return [*camera, ("focalLength", act.value)]
        case "gimbalRotate":
            return [*camera, *_gimbal(act)]
        case "stopRecord":
            return camera + stored
    return [*camera, ("fileSuffix", f"point{index + 1}"), *stored, ("useGlobalPayloadLensIndex", 1)]


def _gimbal(act: Act) -> Iterator[Element]:
    yield from [("gimbalHeadingYawBase", "north"), ("gimbalRotateMode", "absoluteAngle")]
    yaw = None if act.yaw is None else _signed(act.yaw)
    for axis, angle in (("Pitch", act.value), ("Roll", None), ("Yaw", yaw)):
        yield f"gimbal{axis}RotateEnable", int(angle is not None)
        yield f"gimbal{axis}RotateAngle", angle or 0
    yield from [("gimbalRotateTimeEnable", 0), ("gimbalRotateTime", 0)]


def _lenses(upload: Upload) -> str:
    zooms = any(act.name == "zoom" for mark in upload.marks for act in mark.acts)
    return upload.drone.lenses.replace("wide", "wide,zoom" if zooms else "wide")


def _signed(degrees: float) -> float:
    return round((degrees + 180) % 360 - 180, 2)


def _document(upload: Upload, elements: Sequence[Element]) -> str:
    namespace = _FLY_NAMESPACE if upload.is_for_fly else _PILOT_NAMESPACE
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:wpml="{namespace}">',
        *_lines([("Document", elements)], "  "),
        "</kml>\n",
    ]
    return "\n".join(lines)


def _lines(elements: Iterable[Element], indent: str) -> Iterator[str]:
    """No text is the user's, so none needs escaping."""
    for name, content in elements:
        tag = name if name[0].isupper() or name == "coordinates" else f"wpml:{name}"
        if isinstance(content, list):
            yield from (f"{indent}<{tag}>", *_lines(content, indent + "  "), f"{indent}</{tag}>")
            continue
        if isinstance(content, float):
            content = f"{content:.6f}".rstrip("0").rstrip(".")
        yield f"{indent}<{tag}>{content}</{tag}>"

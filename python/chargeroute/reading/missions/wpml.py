"""DJI's missions (WPML): the waylines that are flown, or else the template that they come from."""

from __future__ import annotations

from ...base.input import archives
from ...base.input.documents import Node
from ...base.input.file import File
from ...base.input.text import held
from ...problem import dji
from ..places import Places
from .recorder import CURVES, SPEEDS, Recorder
from .wpml_actions import Actions
from .wpml_heights import Datums
from .wpml_values import children, number, optional, position, word


def read_wpml(file: File) -> Places:
    recorder, datums = Recorder(file), Datums(file, _template(file))
    folders = [one for one in file.xml.all("Folder") if one.find("Placemark/Point") is not None]
    if not folders:
        raise file.error(
            "is a DJI mission with no waypoints; give the whole .kmz as DJI's app saves it, with "
            "its waylines.wpml, or give its area as plain KML"
        )
    for folder in folders:
        _follow(file, folder, recorder, datums)
    family, variant = (optional(file, file.xml, f".//drone{one}EnumValue") for one in ("", "Sub"))
    named = (name for name, drone in dji.DRONES.items() if drone[:2] == (family, variant or 0))
    app = dji.FLY if family == dji.FLY_DRONE.family else dji.PILOT
    return recorder.places(app, next(named, None), datums.home)


def _template(file: File) -> File:
    found = archives.members(file.archive, ("template.kml",), file.name) if file.archive else {}
    for data in found.values():
        return File(held(f"{file.name} (template.kml)", data), encoding=file.encoding)
    return file


def _follow(file: File, folder: Node, recorder: Recorder, datums: Datums) -> None:
    marks: dict[float, Node] = {}
    for mark in children(folder, "Placemark"):
        if marks.setdefault(index := number(file, mark, "index"), mark) is not mark:
            raise file.error(f"two waypoints have the index {index:g}", mark.line)
    indices = sorted(marks)
    actions = Actions(file, folder, indices, recorder)
    settings = _without_marks(folder)
    speed = optional(file, marks[indices[0]], "waypointSpeed")
    for place, mark in enumerate(map(marks.__getitem__, indices)):
        longitude, latitude = position(file, mark, "Point/coordinates")[:2]
        recorder.visit(mark.line, (latitude, longitude), *datums.height(settings, mark))
        _face(file, settings, mark, recorder)
        if word(settings, "gimbalPitchMode") == "usePointSetting":
            recorder.tilt(optional(file, mark, "gimbalPitchAngle"))
        if optional(file, mark, "waypointSpeed") != speed:
            recorder.note(SPEEDS)
        if _is_curved(settings, mark):
            recorder.note(CURVES)
        actions.take(place)


def _without_marks(folder: Node) -> Node:
    """What holds for all its waypoints, to look up without going through them each time."""
    settings = Node(folder.tag)
    settings.extend(one for one in folder if one.tag != "Placemark")
    settings.line = folder.line
    return settings


def _face(file: File, folder: Node, mark: Node, recorder: Recorder) -> None:
    own = children(mark, "waypointHeadingParam")
    shared = children(folder, "globalWaypointHeadingParam")
    for heading in (shared if word(mark, "useGlobalHeadingParam") == "1" else own)[:1]:
        if (mode := word(heading, "waypointHeadingMode")) == "smoothTransition":
            recorder.face(number(file, heading, "waypointHeadingAngle"))
        elif mode == "towardPOI":
            latitude, longitude = position(file, heading, "waypointPoiPoint")[:2]
            recorder.face_towards((latitude, longitude))


def _is_curved(folder: Node, mark: Node) -> bool:
    turn = word(mark, "*/waypointTurnMode") or word(folder, "globalWaypointTurnMode")
    straight = word(mark, "useStraightLine") or word(folder, "globalUseStraightLine")
    return turn == "coordinateTurn" or ("WithContinuity" in turn and straight != "1")

"""A DJI .kmz, held to the elements and ranges of DJI's reference for WPML 1.0.2."""

import math
import re
import zipfile
from xml.etree import ElementTree

from .files import Rejected

KML = "{http://www.opengis.net/kml/2.2}"
NAMESPACES = {"dji": "http://www.dji.com/wpmz/1.0.2", "dji-fly": "http://www.uav.com/wpmz/1.0.2"}
STOPS, PASSES = "toPointAndStopWithDiscontinuityCurvature", "toPointAndPassWithContinuityCurvature"
CAMERAS = {
    **dict.fromkeys([(60, 0), (89, 0)], (42, 43, 61, 82, 83)),
    **{(67, 0): [52], (67, 1): [53], (77, 0): [66], (77, 1): [67], (77, 2): [68]},
    **{(91, 0): [80], (91, 1): [81], (99, 0): [88], (99, 1): [89], (100, 0): [98], (100, 1): [99]},
}


def within(low, high):
    return lambda text: low <= float(text) <= high and math.isfinite(float(text))


def one_of(words):
    return lambda text: text in words.split()


def whole(text):
    return text.isdecimal() and int(text) <= 65535


def lenses(text):
    return set(text.split(",")) <= {"wide", "zoom", "ir", "narrow_band", "visable"}


flag, number, positive = one_of("0 1"), within(-math.inf, math.inf), within(1e-9, math.inf)
speed, angle = within(1e-9, 15), within(-180, 180)
MOUNT = {"payloadPositionIndex": one_of("0 1 2")}
SETTINGS = {
    "flyToWaylineMode": one_of("safely pointToPoint"),
    "finishAction": one_of("goHome noAction autoLand gotoFirstWaypoint"),
    "exitOnRCLost": one_of("goContinue executeLostAction"),
    "executeRCLostAction": one_of("goBack landing hover"),
    "takeOffSecurityHeight": within(1.2, 1500),
    "globalTransitionalSpeed": speed,
    "globalRTHHeight": within(2, 1500),
    "droneInfo": {"droneEnumValue": whole, "droneSubEnumValue": whole},
}
HEADING = {
    "waypointHeadingMode": one_of("followWayline manually fixed smoothTransition towardPOI"),
    "waypointHeadingAngle": angle,
    "waypointHeadingPathMode": one_of("clockwise counterClockwise followBadArc"),
}
WAYPOINT = {
    "index": whole,
    "waypointSpeed": speed,
    "waypointHeadingParam": HEADING,
    "waypointTurnParam": {
        "waypointTurnMode": one_of(f"{STOPS} {PASSES}"),
        "waypointTurnDampingDist": positive,
    },
    "useStraightLine": one_of("1"),
}
WAYLINE = {
    "templateId": whole,
    "waylineId": whole,
    "autoFlightSpeed": speed,
    "executeHeightMode": one_of("relativeToStartPoint"),
}
TEMPLATE = {
    "templateType": one_of("waypoint"),
    "templateId": whole,
    "autoFlightSpeed": speed,
    "waylineCoordinateSysParam": {
        "coordinateMode": one_of("WGS84"),
        "heightMode": one_of("relativeToStartPoint"),
    },
    "globalWaypointTurnMode": one_of(STOPS),
    "gimbalPitchMode": one_of("manual"),
    "globalHeight": number,
    "globalWaypointHeadingParam": HEADING,
    "payloadParam": MOUNT | {"imageFormat": lenses},
}
EDITED = {"ellipsoidHeight": number, "height": number} | {
    f"useGlobal{name}": one_of("0") for name in ("Height", "Speed", "HeadingParam", "TurnParam")
}
GROUP = {
    **dict.fromkeys(("actionGroupId", "actionGroupStartIndex", "actionGroupEndIndex"), whole),
    "actionGroupMode": one_of("sequence"),
    "actionTrigger": {"actionTriggerType": one_of("reachPoint multipleTiming multipleDistance")},
}
SHOT = MOUNT | {"fileSuffix": re.compile(r"[^\W_]+").fullmatch, "useGlobalPayloadLensIndex": flag}
STORING = ("takePhoto", "startRecord", "stopRecord")
ACTIONS = {
    "takePhoto": SHOT,
    "startRecord": SHOT,
    "stopRecord": MOUNT,
    "zoom": MOUNT | {"focalLength": positive},
    "hover": {"hoverTime": positive},
    "rotateYaw": {
        "aircraftHeading": angle,
        "aircraftPathMode": one_of("clockwise counterClockwise"),
    },
    "gimbalRotate": {
        **MOUNT,
        "gimbalHeadingYawBase": one_of("north"),
        "gimbalRotateMode": one_of("absoluteAngle"),
        **{f"gimbal{name}Enable": flag for name in ("PitchRotate", "RollRotate", "YawRotate")},
        "gimbalPitchRotateAngle": within(-120, 45),
        "gimbalRollRotateAngle": number,
        "gimbalYawRotateAngle": angle,
        "gimbalRotateTimeEnable": flag,
        "gimbalRotateTime": within(0, math.inf),
    },
}


def demand(condition, what):
    if not condition:
        raise Rejected(what)


def check(element, rules):
    for name, rule in rules.items():
        found = element.findall(name)
        demand(len(found) == 1, f"{element.tag} has {len(found)} of {name}")
        if isinstance(rule, dict):
            check(found[0], rule)
        else:
            demand(rule(found[0].text), f"{name} cannot be {found[0].text}")


def _document(archive, name, app):
    root = ElementTree.fromstring(archive.read(f"wpmz/{name}"))
    for element in root.iter():
        local = element.tag.partition("}")[2]
        is_kml = local in ("kml", "Document", "Folder", "Placemark", "Point", "coordinates")
        demand(element.tag.startswith(KML if is_kml else f"{{{NAMESPACES[app]}}}"), element.tag)
        element.tag = local
    check(root, {"Document": {"missionConfig": SETTINGS}})
    return root.find("Document")


def _check_waypoints(folder, rules, app):
    marks = folder.findall("Placemark")
    demand(2 <= len(marks) <= 65535, f"{len(marks)} waypoints")
    for index, mark in enumerate(marks):
        check(mark, WAYPOINT | rules)
        longitude, latitude = mark.findtext("Point/coordinates").split(",")
        demand(angle(longitude) and within(-90, 90)(latitude), "a position is out of range")
        demand(int(mark.findtext("index")) == index, "the indices have a gap")
    groups = folder.findall("Placemark/actionGroup")
    demand(len({one.findtext("actionGroupId") for one in groups}) == len(groups), "a repeated id")
    for group in groups:
        check(group, GROUP)
        first, last = (int(group.findtext(f"actionGroup{end}Index")) for end in ("Start", "End"))
        demand(first <= last < len(marks), "an action group is out of range")
        if group.findtext("*/actionTriggerType") != "reachPoint":
            demand(app == "dji", "DJI Fly takes no photos at intervals")
            check(group, {"actionTrigger": {"actionTriggerParam": positive}})
        for index, action in enumerate(group.findall("action")):
            name = action.findtext("actionActuatorFunc")
            stored = {"payloadLensIndex": lenses} if app == "dji" and name in STORING else {}
            rules = {
                "actionId": one_of(str(index)),
                "actionActuatorFuncParam": ACTIONS[name] | stored,
            }
            check(action, rules)


def _as_flown(mark, height):
    parts = ("Point", "waypointSpeed", "waypointHeadingParam", "waypointTurnParam", "actionGroup")
    texts = ["".join(one.itertext()).split() for name in parts for one in mark.findall(name)]
    return mark.findtext(height), texts


def load(path, app):
    """The mission's settings, and its waypoints."""
    with zipfile.ZipFile(path) as archive:
        demand(archive.testzip() is None, "the archive is damaged")
        template, flown = (
            _document(archive, one, app) for one in ("template.kml", "waylines.wpml")
        )
    settings, marks = flown.find("missionConfig"), flown.findall("Folder/Placemark")
    check(flown, {"Folder": WAYLINE})
    _check_waypoints(flown.find("Folder"), {"executeHeight": number}, app)
    drone = tuple(int(one.text) for one in settings.find("droneInfo"))
    if app == "dji-fly":
        demand(drone == (68, 0) and settings.find("payloadInfo") is None, "not DJI Fly's aircraft")
        demand(template.find("Folder") is None, "DJI Fly's template has no waypoints")
        return settings, marks
    check(
        settings, {"payloadInfo": MOUNT | {"payloadEnumValue": lambda n: int(n) in CAMERAS[drone]}}
    )
    check(template, {"Folder": TEMPLATE})
    _check_waypoints(template.find("Folder"), EDITED, app)
    edited = [_as_flown(mark, "height") for mark in template.findall("Folder/Placemark")]
    demand(edited == [_as_flown(mark, "executeHeight") for mark in marks], "the template differs")
    return settings, marks

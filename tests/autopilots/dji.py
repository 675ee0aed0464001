"""A DJI aircraft on paper, written from DJI's reference for WPML.

A waypoint's speed is taken to be along the leg's slope, which is the slower reading. Photos at
intervals are the payload's "trigger" or "timer", and its "aim" has a yaw from north or None.
"""

import math

from . import dji_files
from .flight import Flight, Mishap, Point

INTERVALS = {"multipleDistance": "trigger", "multipleTiming": "timer"}
SHORTEST_LEG = 0.499
LANDS_AT_ONCE = 5  # Metres from home, within which a return does not climb first.


class DJI(Flight):
    CRUISE = {"rotor": 5}  # noqa: RUF012

    def __init__(self, app, home, **conditions):
        super().__init__("multirotor", home, **conditions)
        self.app, self.heading, self.waypoints = app, None, []
        self._is_on_wayline = False

    def seconds_to(self, target):
        slope = math.hypot(self.at.distance(target), target.alt - self.at.alt)
        return max(super().seconds_to(target), self._is_on_wayline * slope / self.speed)

    def run(self, path):
        settings, marks = dji_files.load(path, self.app)
        points = [self._point(mark) for mark in marks]
        self.speed = float(settings.findtext("globalTransitionalSpeed"))
        if not self.airborne:
            safe = self.home.alt + float(settings.findtext("takeOffSecurityHeight"))
            self.take_off(max(safe, points[0].alt))
        self.move(points[0]._replace(alt=self.at.alt))
        self._is_on_wayline = True
        groups = [group for mark in marks for group in mark.findall("actionGroup")]
        for index, (mark, point) in enumerate(zip(marks, points, strict=True)):
            if index:
                self._fly_leg(marks[index - 1], mark, point)
            self._arrive(index, mark, groups)
            self.speed = float(mark.findtext("waypointSpeed"))
        self._is_on_wayline = False
        self._finish(settings)

    def _point(self, mark):
        longitude, latitude = map(float, mark.findtext("Point/coordinates").split(","))
        return Point(latitude, longitude, self.home.alt + float(mark.findtext("executeHeight")))

    def _fly_leg(self, last, mark, point):
        length = math.hypot(self.at.distance(point), point.alt - self.at.alt)
        turns = sum(float(one.findtext("*/waypointTurnDampingDist")) for one in (last, mark))
        dji_files.demand(length > max(turns, SHORTEST_LEG), f"a leg of {length} m is too short")
        is_set = last.findtext("*/waypointHeadingMode") == "smoothTransition"
        self.heading = float(mark.findtext("*/waypointHeadingAngle")) % 360 if is_set else None
        self.move(point)

    def _arrive(self, index, mark, groups):
        self.waypoints.append(self.at)
        self.note("visit", self.heading)
        intervals = {}
        for key in INTERVALS.values():
            self.payload.pop(key, None)
        for group in groups:
            first, last = (int(group.findtext(f"actionGroup{n}Index")) for n in ("Start", "End"))
            trigger = group.findtext("*/actionTriggerType")
            if trigger in INTERVALS and first <= index < last:
                intervals[INTERVALS[trigger]] = float(group.findtext("*/actionTriggerParam"))
            elif trigger == "reachPoint" and first <= index <= last:
                for action in group.findall("action"):
                    self._act(action, mark.findtext("*/waypointTurnMode") == dji_files.STOPS)
        self.payload |= intervals

    def _act(self, action, has_stopped):
        def value(name):
            return float(action.findtext(f"*/{name}"))

        name = action.findtext("actionActuatorFunc")
        if not has_stopped and name != "takePhoto":
            raise Mishap(f"{name} at a waypoint that is flown through")
        match name:
            case "takePhoto":
                self.note("photo", self.heading)
            case "hover":
                self.wait(value("hoverTime"))
            case "rotateYaw":
                self.heading = value("aircraftHeading") % 360
                self.note("turn", self.heading)
            case "zoom":
                self.payload["zoom"] = value("focalLength")
            case "gimbalRotate":
                yaw = value("gimbalYawRotateAngle") if value("gimbalYawRotateEnable") else None
                self.payload["aim"] = ("angles", value("gimbalPitchRotateAngle"), yaw)
            case _:
                if self.payload.pop("video", False) == (name == "startRecord"):
                    raise Mishap(f"{name} fails, as the camera is in that state already")
                self.payload |= {"video": True} if name == "startRecord" else {}

    def _finish(self, settings):
        action = settings.findtext("finishAction")
        if action == "goHome" and self.at.distance(self.home) > LANDS_AT_ONCE:
            self.take_off(self.home.alt + float(settings.findtext("globalRTHHeight")))
        if action == "goHome":
            self.return_home()
        elif action == "autoLand":
            self.touch_down()


def fly_dji(app, home, *files, **conditions):
    """No file says where the aircraft stands, so `home` does: latitude, longitude, elevation."""
    flight = DJI(app, home, **conditions)
    for path in files:
        flight.run(path)
    return flight

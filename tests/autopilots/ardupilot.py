"""ArduPilot, which runs the commands that come before a navigation item while it flies that item.

The facts are from ArduPilot/ardupilot: libraries/AP_Mission/AP_Mission.cpp, mode_auto.cpp in
ArduCopter and Rover, and commands_logic.cpp and quadplane.cpp in ArduPlane.
"""

import math
from typing import ClassVar

from .files import require
from .flight import HOME, SEA, TERRAIN, Flight, Mishap, Point

CAPACITY = 650
LAST_NAVIGATION = 95
TAKE_OFFS, LANDINGS, WAYPOINTS = (22, 84), (21, 85), (16, 17, 19, 31, 82)
# Releases since 2025 take 195 and 197 too.
COMMANDS = {
    *(16, 17, 18, 19, 20, 21, 22, 30, 31, 82, 83, 84, 85, 92, 93, 94, 112, 114, 115, 177, 178),
    *(179, 181, 182, 183, 184, 189, 191, 194, 201, 202, 203, 205, 206, 207, 208, 210, 211, 212),
    *(213, 215, 216, 217, 218, 222, 223, 531, 532, 534, 1000, 2000, 2001, 2500, 2501, 3000, 42600),
}
WITH_POSITION = {*WAYPOINTS, *TAKE_OFFS, *LANDINGS, 18, 30, 94, 179, 189, 201}
MAY_BE_NAN = {16: [4], 21: [4], 22: [4], 84: [4], 85: [3, 4]}
# A vehicle passes over the navigation items that it does not know. Plane knows 93 only if disarmed.
KNOWN = {
    "multirotor": {*WAYPOINTS, *TAKE_OFFS, *LANDINGS, 20, 93},
    "vtol": {16, 17, 19, 31, *TAKE_OFFS, *LANDINGS, 20},
    "fixed-wing": {16, 17, 19, 31, 22, 21, 20},
    "rover": {16, 17, 19, 20, 93},
}
AIRSPEEDS = (9, 22)


class ArduPilot(Flight):
    CRUISE: ClassVar = {"rotor": 5, "wing": 12, "rover": 2}

    def run(self, mission):
        items = mission.items
        self._upload(items)
        if self.vehicle == "multirotor" and not self.airborne:
            require(_takes_off(items), "the mission does not start with a take-off")
        self.speed, self.rates, self.under_way = None, self.set_rates, False
        commands = []
        for index, item in enumerate(items):
            if item.command > LAST_NAVIGATION:
                commands.append(item)
                continue
            self._navigate(item, commands)
            commands, rest = [], items[index + 1 :]
            landed = item.command in LANDINGS and item.command in KNOWN[self.vehicle]
            if landed and self.vehicle != "fixed-wing" and _takes_off(rest):
                self.needs.add("MIS_OPTIONS")  # Or else it disarms.
            elif landed or item.command in (17, 20):
                self.lost += rest
                return
        self._start_first(commands)
        self.lost += commands
        if self.airborne and self.vehicle in ("vtol", "fixed-wing"):
            self.return_home()

    def _upload(self, items):
        require(0 < len(items) <= CAPACITY, f"{len(items)} items")
        for item in items:
            require(item.command in COMMANDS, f"unsupported command in {item}")
            for number, value in enumerate(item[2:6], 1):
                unset = math.isnan(value) and number in MAY_BE_NAN.get(item.command, [])
                require(math.isfinite(value) or unset, f"invalid param {number} in {item}")
            if item.command in WITH_POSITION:
                require(item.frame in (2, *SEA, *HOME, *TERRAIN), f"unsupported frame in {item}")
                placed = abs(item.lat) <= 90 and abs(item.lon) <= 180 and abs(item.alt) < 83_000
                require(placed, f"invalid position in {item}")

    def _start_first(self, commands):
        """The first command starts before the navigation item, and the others in later ticks."""
        if commands and commands[0].command not in (112, 114):
            self._do(commands.pop(0))

    def _navigate(self, item, commands):
        self.heading = None  # A turn lasts until the next navigation item.
        self._start_first(commands)
        if item.command in (18, 30, 83, 92, 94):
            raise Mishap(f"{item} cannot be flown on paper")
        if item.command not in KNOWN[self.vehicle]:
            self.lost += [*commands, item]
            return
        self._set_out(item)
        stays = self.at.distance(self.target) < 0.1 and abs(self.at.alt - self.target.alt) < 0.1
        if item.command in (16, 19, 31, 82, 93) and stays and not self.hold:
            self.lost += commands
        else:
            self._run_alongside(commands)
        self._advance(math.inf)
        if item.command in TAKE_OFFS:
            self._take_off(item)
        elif item.command in LANDINGS:
            self.touch_down()
        elif item.command == 20:
            self.return_home()

    def _set_out(self, item):
        """Sets the `target` to reach, and the seconds to `hold` there."""
        self.target, self.hold, self.visiting = self.at, 0, item.command in WAYPOINTS
        place = Point(item.lat, item.lon) if item.lat or item.lon else self.at
        if item.command == 93:
            self.hold = max(item.p1, 0)
        elif item.command in LANDINGS:
            self.target = self.approach(place)
            if self.vehicle == "multirotor" and item.frame in TERRAIN:  # Level in that frame.
                clearance = self.at.alt - self.grounded(self.at).alt
                self.target = place._replace(alt=self.grounded(place).alt + clearance)
        elif self.visiting:
            here = item._replace(lat=place.lat, lon=place.lon)
            self.target = place._replace(alt=self.altitude(here) if item.alt else self.at.alt)
            if self.vehicle == "rover":
                self.target = self.grounded(place)
            plane = self.vehicle in ("vtol", "fixed-wing")
            if item.command == 19 or (item.command in (16, 82) and not plane):
                self.hold = int(item.p1)
        if self.vehicle == "multirotor" and item.command in (*WAYPOINTS, *LANDINGS):
            if not self.under_way:  # Starting the waypoint controller resets its speeds.
                self.speed, self.rates = None, self.set_rates
            self.under_way = True

    def _run_alongside(self, commands):
        for index, item in enumerate(commands):
            if item.command == 112:
                in_time = self._advance(item.p1)
            elif item.command == 114:
                left = self.at.distance(self.target)
                if in_time := item.p1 > 0:
                    self._advance(self.seconds_to(self.target) * (1 - item.p1 / max(left, item.p1)))
            else:
                self._do(item)
                continue
            if not in_time:
                self.lost += commands[index + 1 :]
                return

    def _advance(self, seconds):
        """Goes on with the navigation item, and returns whether any of it is left."""
        travel = self.seconds_to(self.target)
        if seconds < travel:
            self.move(self.at.toward(self.target, seconds / travel))
            return True
        if self.target != self.at:
            self.move(self.target)
        if self.visiting:
            self.note("visit", self.heading)
            self.visiting = False
        held = min(seconds - travel, self.hold)
        self.wait(held)
        self.hold -= held
        return self.hold > 0

    def _take_off(self, item):
        """The item's position is ignored, and a QuadPlane ignores its frame too."""
        here = item._replace(lat=self.at.lat, lon=self.at.lon)
        self.take_off(self.at.alt + item.alt if self.vehicle == "vtol" else self.altitude(here))
        self.winged, self.under_way = self.vehicle != "multirotor", False

    def _do(self, item):
        match item.command:
            case 178 if item.p2 > 0:
                self._change_speed(item.p1, item.p2)
            case 115 if self.vehicle == "multirotor":
                self.heading = item.p1
                self.note("turn", item.p1)
            case 3000 if self.vehicle == "vtol":
                self.winged = item.p1 == 4
            case 177:
                raise Mishap(f"the flight may never get past {item}")
            case _:
                self.work(item)

    def _change_speed(self, kind, speed):
        if self.vehicle in ("multirotor", "rover"):
            if kind in (0, 1):
                self.speed = speed
            elif self.vehicle == "multirotor":
                self.rates = (speed, self.rates[1]) if kind == 2 else (self.rates[0], speed)
        elif kind == 1:
            self.least_ground_speed = speed
        elif kind == 0 and AIRSPEEDS[0] <= speed <= AIRSPEEDS[1]:
            self.speed = speed


def _takes_off(items):
    moves = (one.command for one in items if one.command <= LAST_NAVIGATION and one.command != 93)
    return next(moves, None) in TAKE_OFFS

"""PX4, which runs its items strictly one after another.

The facts are from PX4/PX4-Autopilot, under src/modules: mavlink/mavlink_mission.cpp for the upload,
and in navigator, MissionFeasibility/FeasibilityChecker.cpp, mission.cpp and mission_block.cpp.
"""

import math
from itertools import pairwise
from typing import ClassVar

from .files import Item, require
from .flight import HOME, SEA, Flight, Mishap, Point

CAPACITY = 500
GATE = 4501
TAKE_OFFS, LANDINGS = (22, 84), (21, 85)
PLACES = (16, 17, 19, 31, *TAKE_OFFS, *LANDINGS)
WITH_POSITION = {*PLACES, 195, 201, GATE}
# 112 and 114 upload as well, but then fail the feasibility check.
WITHOUT_POSITION = {
    *(20, 93, 177, 178, 179, 187, 189, 196, 197, 200, 201, 203, 204, 205, 206, 211, 214, 260),
    *(530, 531, 532, 534, 1000, 1001, 2000, 2001, 2003, 2500, 2501, 3000, 42600),
}
NOT_BEFORE_TAKE_OFF = {*PLACES, 20, 211, GATE, 42600}
STEEPEST_GLIDE = math.tan(math.radians(5.1))


def _place(item):
    return Point(item.lat, item.lon)


class PX4(Flight):
    CRUISE: ClassVar = {"rotor": 5, "wing": 15, "rover": 2}

    def __init__(self, vehicle, home, *, top_speed=12, **conditions):
        """`top_speed` is the parameter MPC_XY_VEL_MAX."""
        super().__init__(vehicle, home, **conditions)
        self.top_speed = top_speed

    def limited(self, speed):
        return min(max(speed, 10), 20) if self.winged else min(speed, self.top_speed)

    def run(self, mission):
        items = mission.items
        self._upload(items)
        self._check_take_off(items)
        self._check_landing(items)
        self._check_places(mission)
        self.speed = None
        self.work(Item(197))  # A new mission clears the region of interest.
        for index, item in enumerate(items):
            if item.command == GATE:
                self._pass_gate(item, items[index:])
            else:
                self._do(item)
            if item.command in (17, 20):  # It waits there for another mission.
                self.lost += items[index + 1 :]
                break

    def _upload(self, items):
        require(0 < len(items) <= CAPACITY, f"{len(items)} items")
        for item in items:
            placed = item.frame in SEA + HOME
            require(placed or item.frame == 2, f"unsupported frame in {item}")
            taken = WITH_POSITION if placed else WITHOUT_POSITION
            require(item.command in taken, f"unsupported command in {item}")
            if item.command == 201:
                require(item.p1 in ((0, 3) if placed else (0, 1, 2)), f"unknown mode in {item}")

    def _check_take_off(self, items):
        acceptance = 2 if self.vehicle in ("multirotor", "rover") else 10
        for index, item in enumerate(items):
            if item.command in TAKE_OFFS:
                require(self.altitude(item) - self.home.alt >= acceptance + 1, "take-off too low")
                before = {one.command for one in items[:index]}
                require(not before & NOT_BEFORE_TAKE_OFF, "take-off is not the first waypoint")

    def _check_landing(self, items):
        require(self.airborne or items[0].command not in LANDINGS, "starts with a landing")
        if self.vehicle not in ("vtol", "fixed-wing"):
            return
        commands = [item.command for item in items]
        require(commands.count(189) <= 1, "more than one start of the landing")
        if not set(commands) & set(LANDINGS):
            self.needs.add("MIS_TKO_LAND_REQ")
        for entry, item in pairwise(items):
            if item.command == 21 and self.vehicle == "fixed-wing":
                require(entry.command in (16, 31), "the approach is not from a waypoint or orbit")
                drop = self.altitude(entry) - self.altitude(item)
                radius = abs(entry.p2) if entry.command == 31 else 0
                run = math.sqrt(max(_place(entry).distance(_place(item)) ** 2 - radius**2, 0))
                require(drop > 0, "the approach is not above the landing")
                require(drop <= run * STEEPEST_GLIDE, f"a glide of {drop:.0f} m in {run:.0f} m")

    def _check_places(self, mission):
        placed = [item for item in mission.items if item.command in (*PLACES, GATE)]
        for pair in pairwise(placed):
            if GATE in (pair[0].command, pair[1].command):
                require(_place(pair[0]).distance(_place(pair[1])) >= 0.05, "a gate on a waypoint")
        for item in placed:
            require(_allowed(_place(item), mission), f"the fence forbids {item}")

    def _target(self, item):
        target = Point(item.lat, item.lon, self.altitude(item))
        if not self.home.distance(target) < 1e6:  # 0,0 is a place like any other.
            raise Mishap(f"the vehicle sets out for {target}")
        return self.approach(target) if item.command in LANDINGS else target

    def _do(self, item):
        match item.command:
            case 22 | 84:
                self._take_off(item)
            case 16 | 17 | 19 | 31:
                self._visit(item)
            case 21 | 85:
                self.move(self._target(item))
                if self.vehicle != "rover":
                    self.touch_down()
            case 20:
                self.return_home()
            case 93:
                self.wait(item.p1)
            case 178:
                self.speed = item.p2 if item.p2 > 0 else None  # Whatever kind of speed it names.
            case 3000 if self.vehicle == "vtol":
                self.winged, self.speed = item.p1 == 4, None
            case 201 if item.p1 != 3:
                self.work(Item(197))
            case 177:
                raise Mishap(f"the flight may never get past {item}")
            case _:
                self.work(item)

    def _take_off(self, item):
        target = self._target(item)
        if self.vehicle != "rover":
            self.take_off(target.alt)
        if item.command == 84:
            if self.vehicle != "vtol":
                raise Mishap("the vehicle waits for a transition that it cannot make")
            if self.at.distance(target) < 10:
                raise Mishap("the transition has no direction")
            self.winged, self.speed = True, None
        if self.vehicle != "fixed-wing":  # A wing is done once it has the height.
            self.move(target)

    def _visit(self, item):
        target = self._target(item)
        hovers = not self.winged and self.vehicle != "rover"
        if hovers and not self.airborne:
            self.take_off(target.alt)
        self.move(target)
        heading = hovers and item.command != 31 and not math.isnan(item.p4)
        self.note("visit", item.p4 % 360 if heading else None)
        if item.command == 19 or (item.command == 16 and hovers):
            self.wait(item.p1)

    def _pass_gate(self, gate, later):
        """The vehicle makes for the next place until it is level with the gate."""
        target = next((self._target(item) for item in later if item.command in PLACES), None)
        if target is None:
            return
        here, there = _place(gate).offset(self.at), _place(gate).offset(target)
        behind = -(here[0] * there[0] + here[1] * there[1])
        if behind > 0:
            self.move(self.at.toward(target, behind / (behind + math.hypot(*there) ** 2)))


def _allowed(point, mission):
    shapes = [(one["inclusion"], _inside(point, one["polygon"])) for one in mission.polygons]
    for one in mission.circles:
        inside = point.distance(Point(*one["circle"]["center"])) < one["circle"]["radius"]
        shapes.append((one["inclusion"], inside))
    return all(inclusion == inside for inclusion, inside in shapes)


def _inside(point, ring):
    crossings = sum(
        point.lon < a[1] + (b[1] - a[1]) * (point.lat - a[0]) / (b[0] - a[0])
        for a, b in pairwise([*ring, ring[0]])
        if (a[0] > point.lat) != (b[0] > point.lat)
    )
    return crossings % 2 == 1

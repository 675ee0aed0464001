"""Random source missions, written as an operator would for one autopilot and vehicle."""

import json
import math
from itertools import pairwise

from autopilots import Item, Point

HOME = Point(47.4, 8.5, 500)
NAN = math.nan
FIRMWARES = {"px4": 12, "ardupilot": 3}
TYPES = {"multirotor": 2, "vtol": 20, "fixed-wing": 1, "rover": 10}
SWITCHES = {
    "trigger": (Item(206, 2, 25, 0, 1), Item(206)),
    "timer": (Item(2000, 2, 0, 3), Item(2001)),
    "video": (Item(2500), Item(2501)),
    "sprayer": (Item(216, 2, 1), Item(216)),
    "relay": (Item(181, 2, 1, 1), Item(181, 2, 1, 0)),
    "servo": (Item(183, 2, 9, 1900), Item(183, 2, 9, 1100)),
    "actuator": (Item(187, 2, 1, NAN, NAN, NAN), Item(187, 2, -1, NAN, NAN, NAN)),
}
SHARED = ["trigger", "timer", "video", "photo", "hold", "delay", "gripper", "gimbal", "roi", "zoom"]
OWN = {
    "px4": ["actuator", "gate"],
    "ardupilot": ["sprayer", "relay", "servo", "after seconds", "before metres", "terrain"],
}


def terrain(lat, lon):
    """It rises to the north, so that the frames differ. Depots lie level, east and west of home."""
    return HOME.alt + (lat - HOME.lat) * 500


def _happens_once(item):
    return item.command in (115, 203, 211) or (item.command == 2000 and item.p3 == 1)


class Source:
    def __init__(self, random, autopilot, vehicle, *, size, calm):
        """`size` is in metres. What happens after some seconds has a place only if it is `calm`."""
        self.random, self.autopilot, self.vehicle = random, autopilot, vehicle
        self.winged = vehicle in ("vtol", "fixed-wing")
        choices = SHARED + OWN[autopilot] + ["sea"]
        choices += ["delivery", "delivery", "heading"] * (vehicle == "multirotor")
        choices += ["zeros"] * (autopilot == "ardupilot" and not self.winged)
        barred = ["delay"] * self.winged + ["after seconds"] * (not calm)
        choices = [one for one in choices if one not in barred]
        self.features = set(random.sample(choices, random.randint(1, 4)))
        if self.features & {"gate", "after seconds", "before metres"}:
            self.features.add(random.choice(["trigger", "video", "photo"]))
        if self.features & {"gimbal", "roi", "zoom", "heading"}:
            self.features.add("photo")
        self.on, self.used = set(), set()
        self.items = self._mission(self._places(size))

    def _uses(self, feature, chance=0.4):
        if using := feature in self.features and self.random.random() < chance:
            self.used.add(feature)
        return using

    def _places(self, size):
        places, count = [], self.random.randint(4, 9)
        while len(places) < count:
            north, east = self.random.uniform(0.3, 1), self.random.uniform(-0.5, 0.5)
            place = Point(*(round(one, 7) for one in HOME.moved(north * size, east * size)))
            if all(place.distance(other) > size / 6 for other in places):
                places.append(place)
        return places

    def _mission(self, places):
        items = self._take_off(places[0])
        if self.random.random() < 0.25:  # Set up on the ground, or on the way out.
            # A servo that moves so early may as well be shutting a latch as opening a valve.
            early = [one for one in self._commands() if one.command not in (183, 187)]
            early = [one for one in early if not _happens_once(one)]
            self.on -= {"servo", "actuator"}
            items = self.random.choice([early + items, items + early])
        for index, (here, there) in enumerate(pairwise(places)):
            delivers = index > 0 and self._uses("delivery", 0.3)
            items += self._delivery(here) if delivers else [self._waypoint(here)]
            if index > 0 and not delivers and self._uses("zeros"):  # Keep the height.
                items[-1] = items[-1]._replace(frame=3, alt=0)
            items += self._commands()
            if self._uses("zeros"):  # Wait here.
                items += [Item(19, 3, 6), *self._commands()]
            if self._uses("delay", 0.3):
                items += [Item(93, 2, self.random.randint(2, 20), -1, -1, -1), *self._commands()]
            items += self._on_the_way(here, there)
        items += [self._waypoint(places[-1]), *self._commands()]
        if self.on & {"servo", "actuator"} or self.random.random() < 0.8:
            items += [SWITCHES[one][1] for one in sorted(self.on)]
        items.append(Item(85, 3, 0, 0, 0, NAN, *HOME[:2]) if self.vehicle == "vtol" else Item(20))
        if self.autopilot == "ardupilot" and self.random.random() < 0.5:  # As Mission Planner does.
            items = [one._replace(frame=3) if one.frame == 2 else one for one in items]
        return items

    def _take_off(self, first):
        if self.vehicle == "rover":
            return []
        toward = HOME.toward(first, 0.3 if self.winged else 0)
        return [Item(84 if self.vehicle == "vtol" else 22, 3, 0, 0, 0, NAN, *toward[:2], 30)]

    def _waypoint(self, place):
        frame, height = 3, self.random.choice([30, 40, 55])
        if self._uses("sea", 0.7):
            frame, height = 0, height + HOME.alt
        elif self._uses("terrain", 0.7):
            frame = 10
        hold = 0
        if self._uses("hold"):
            hold = self.random.choice([3, 10, 25] + [4.5] * (self.autopilot == "px4"))
        yaw = NAN if self.autopilot == "px4" else 0
        if self.autopilot == "px4" and self._uses("heading"):
            yaw = self.random.choice([0, 90, 225])
        loiters = hold and self.vehicle != "multirotor"
        return Item(19 if loiters else 16, frame, hold, 0, 0, yaw, *place[:2], height)

    def _delivery(self, place):
        frame = 10 if self._uses("terrain", 0.7) else 3
        items = [Item(21, frame, 0, 0, 0, NAN, *place[:2]), Item(211, 2, 1, 0)]
        if self.random.random() < 0.5:
            items.append(Item(93, 2, 8, -1, -1, -1))
        lift = 16 if self.autopilot == "px4" else 22
        return [*items, Item(lift, 3, 0, 0, 0, NAN, *place[:2], 30)]

    def _commands(self):
        random, items = self.random, []
        if self._uses("gimbal"):
            items.append(Item(1000, 2, random.choice([-90, -45, -20]), random.choice([0, 90])))
        if self._uses("roi"):
            spot = HOME.moved(random.uniform(0, 500), random.uniform(-200, 200))
            point, cancel = (195, Item(197)) if self.autopilot == "px4" else (201, Item(201, 3))
            aim = Item(point, 3, lat=round(spot.lat, 5), lon=round(spot.lon, 5), alt=5)
            items.append(aim if random.random() < 0.7 else cancel)
        if self._uses("zoom"):
            items.append(Item(531, 2, 2, random.choice([10, 50, 100])))
        if self._uses("gripper", 0.25):
            items.append(Item(211, 2, 1, random.randint(0, 1)))
        if self.autopilot == "ardupilot" and self._uses("heading"):
            items.append(Item(115, 2, random.choice([0, 90, 225]), 0, 1))
        return self._shuffled(items + self._work())

    def _work(self):
        items = []
        for name, (on, off) in SWITCHES.items():
            if self._uses(name, 0.5):
                items.append(off if name in self.on else on)
                self.on ^= {name}
        if self._uses("photo", 0.6):
            items.append(self.random.choice([Item(2000, p3=1), Item(203, lat=1)]))
        return items

    def _on_the_way(self, here, there):
        items = []
        for share in (self.random.uniform(0.1, 0.4), self.random.uniform(0.6, 0.9)):
            if self._uses("gate"):
                gate = here.toward(there, share)
                items += [Item(4501, 3, 0, 1, 0, 0, *gate[:2], 40), *self._work()]
            elif self._uses("before metres"):
                items += [Item(114, 2, round(here.distance(there) * (1 - share))), *self._work()]
            elif not items and self._uses("after seconds"):
                items += [Item(112, 2, self.random.randint(1, 4)), *self._work()]
        return items

    def _shuffled(self, items):
        return self.random.sample(items, len(items))

    def save(self, path):
        path.write_text(self._plan() if path.suffix == ".plan" else self._waypoints())
        return path

    def _waypoints(self):
        rows = [
            (number, int(number == 0), item.frame, item.command, *item[2:], 1)
            for number, item in enumerate([Item(16, 0, 0, 0, 0, 0, *HOME), *self.items])
        ]
        return "QGC WPL 110\n" + "".join("\t".join(map(str, row)) + "\n" for row in rows)

    def _plan(self):
        items = [
            {
                "type": "SimpleItem",
                "autoContinue": True,
                "doJumpId": number,
                "command": item.command,
                "frame": item.frame,
                "params": [None if math.isnan(value) else value for value in item[2:]],
            }
            for number, item in enumerate(self.items, 1)
        ]
        mission = {
            "version": 2,
            "firmwareType": FIRMWARES[self.autopilot],
            "vehicleType": TYPES[self.vehicle],
            "plannedHomePosition": HOME,
            "items": items,
        }
        return json.dumps(
            {
                "fileType": "Plan",
                "version": 1,
                "mission": mission,
                "geoFence": {"version": 2, "circles": [], "polygons": []},
                "rallyPoints": {"version": 2, "points": []},
            }
        )

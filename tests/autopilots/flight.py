"""What every vehicle has in common: where it is, how it moves, and the log of its flight."""

import math
from typing import NamedTuple

from . import payload

SEA, HOME, TERRAIN = (0, 5), (3, 6), (10, 11)
INSTANT = (math.inf, math.inf)


class Mishap(Exception):
    """The mission loads, but nobody could want what the vehicle then does."""


class Point(NamedTuple):
    lat: float
    lon: float
    alt: float = 0.0
    """Above sea level."""

    def offset(self, other):
        """Metres north and east to `other`."""
        north, east = _metres_per_degree((self.lat + other.lat) / 2)
        return (other.lat - self.lat) * north, ((other.lon - self.lon + 180) % 360 - 180) * east

    def distance(self, other):
        return math.hypot(*self.offset(other))

    def moved(self, north, east):
        per_lat, per_lon = _metres_per_degree(self.lat)
        return Point(self.lat + north / per_lat, self.lon + east / per_lon, self.alt)

    def toward(self, other, share):
        return Point(*(a + (b - a) * share for a, b in zip(self, other, strict=True)))


def _metres_per_degree(latitude):
    """On WGS84."""
    angle = math.radians(latitude)
    return (
        111_132.954 - 559.822 * math.cos(2 * angle) + 1.175 * math.cos(4 * angle),
        111_412.84 * math.cos(angle) - 93.5 * math.cos(3 * angle),
    )


class Leg(NamedTuple):
    start: Point
    end: Point
    time: float
    seconds: float
    speed: float
    """Over the ground."""
    airspeed: float
    payload: dict
    climbing: float
    """Of its seconds, those that its gain of height takes."""


class Event(NamedTuple):
    kind: str
    """take-off, landing, visit, wait, photo, grab, release, pulse or turn."""
    at: Point
    time: float
    value: float | None
    """A wait's seconds; the heading, if any, of a visit or turn; a gripper's or pulse's number."""
    payload: dict


class Flight:
    """`terrain` gives the ground's height at a latitude and longitude, and is level by default.

    `wind` is a speed and the bearing that it blows from. `cruise` replaces the default speed.
    `rates` are the speeds of climb and descent that its parameters are set to.
    """

    CRUISE: dict

    def __init__(self, vehicle, home, *, terrain=None, wind=(0, 0), cruise=None, rates=INSTANT):
        self.vehicle, self.wind, self.cruise = vehicle, wind, cruise
        self.set_rates = self.rates = rates
        self.terrain = terrain or (lambda lat, lon: home[2])
        self.home = self.at = self.grounded(Point(*home))
        self.airborne = False
        self.winged = vehicle == "fixed-wing"
        self.time = 0.0
        self.speed = None
        self.least_ground_speed = 0
        self.payload = {}
        self.log = []
        self.files = 0
        self.lost = []
        """Items that never ran."""
        self.needs = set()
        """Parameters that must be changed from their defaults for this flight."""

    @property
    def legs(self):
        return [entry for entry in self.log if isinstance(entry, Leg)]

    def events(self, *kinds):
        return [entry for entry in self.log if isinstance(entry, Event) and entry.kind in kinds]

    def note(self, kind, value=None):
        self.log.append(Event(kind, self.at, self.time, value, dict(self.payload)))

    def work(self, item):
        for kind, value in payload.apply(self.payload, item, self.altitude):
            self.note(kind, value)

    def grounded(self, point):
        return point._replace(alt=self.terrain(point.lat, point.lon))

    def altitude(self, item):
        if item.frame in TERRAIN:
            return item.alt + self.terrain(item.lat, item.lon)
        return item.alt + (self.home.alt if item.frame in HOME else 0)

    def speeds(self, target):
        """Over the ground and through the air. Wings hold the second, and the rest the first."""
        kind = "rover" if self.vehicle == "rover" else "wing" if self.winged else "rotor"
        speed = self.limited(self.speed or self.cruise or self.CRUISE[kind])
        north, east = self.at.offset(target)
        angle = math.radians(self.wind[1]) - math.atan2(east, north)
        head, cross = self.wind[0] * math.cos(angle), self.wind[0] * math.sin(angle)
        if self.winged:
            if self.wind[0] >= speed:
                raise Mishap("the wind is faster than the aircraft")
            speed = max(math.sqrt(speed**2 - cross**2) - head, self.least_ground_speed)
        return speed, math.hypot(speed + head, cross)

    def limited(self, speed):
        return speed

    def seconds_to(self, target):
        """The line is straight, and flown as slowly as its change of height needs."""
        rise, (up, down) = target.alt - self.at.alt, self.rates
        return max(self.at.distance(target) / self.speeds(target)[0], rise / up, -rise / down)

    def move(self, target):
        if self.vehicle == "rover":
            target = self.grounded(target)
        elif not self.airborne:
            raise Mishap("the vehicle is sent on its way without taking off")
        elif target.alt < self.grounded(target).alt - 0.01:
            raise Mishap(f"{target} is under the ground")
        if target != self.at:
            seconds, state = self.seconds_to(target), dict(self.payload)
            speeds, climbing = self.speeds(target), max(target.alt - self.at.alt, 0) / self.rates[0]
            self.log.append(Leg(self.at, target, self.time, seconds, *speeds, state, climbing))
            self.at, self.time = target, self.time + seconds

    def wait(self, seconds):
        if seconds > 0:
            self.note("wait", seconds)
            self.time += seconds

    def take_off(self, altitude):
        if not self.airborne:
            self.note("take-off")
        self.airborne = True
        self.move(self.at._replace(alt=max(altitude, self.at.alt)))

    def approach(self, site):
        """Where the flight to a landing ends: a wing glides down, and the rest stay level."""
        gliding = self.vehicle == "fixed-wing"
        return self.grounded(site) if gliding else site._replace(alt=self.at.alt)

    def touch_down(self):
        self.rates = self.set_rates
        self.move(self.grounded(self.at))
        self.airborne, self.winged = False, self.vehicle == "fixed-wing"
        self.note("landing")

    def return_home(self):
        if self.vehicle == "rover":
            self.move(self.home)
        elif self.airborne:
            self.move(self.home._replace(alt=self.at.alt))
            if self.vehicle != "fixed-wing":  # A wing circles over home.
                self.touch_down()

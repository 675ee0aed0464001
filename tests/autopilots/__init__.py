"""Autopilots on paper: they load a mission file, check it as the real ones do, and fly it.

They are written from the source of PX4 and ArduPilot and from DJI's documents, and use nothing of
chargeroute, so that they can judge what it writes. Where releases differ they take the stricter
behaviour. Turns are sharp, and accelerating takes no time. Nor does climbing, unless the flight is
given `rates`.
"""

from .ardupilot import ArduPilot
from .dji import fly_dji
from .files import Item, Rejected, load
from .flight import Event, Flight, Leg, Mishap, Point
from .px4 import PX4

AUTOPILOTS = {"px4": PX4, "ardupilot": ArduPilot}
VEHICLES = ("multirotor", "vtol", "fixed-wing", "rover")

__all__ = [
    "AUTOPILOTS",
    "VEHICLES",
    "Event",
    "Flight",
    "Item",
    "Leg",
    "Mishap",
    "Point",
    "Rejected",
    "fly",
    "fly_dji",
    "load",
]


def fly(autopilot, vehicle, first, *later, **conditions):
    """One flight from the first file's home. `later` files are loaded as each before them ends."""
    missions = [load(path) for path in (first, *later)]
    flight = AUTOPILOTS[autopilot](vehicle, missions[0].home, **conditions)
    for mission in missions:
        flight.run(mission)
        flight.files += 1
    return flight

"""What a flight did, measured from its log alone."""

import math
from itertools import groupby

import numpy as np

from .flight import Leg


def is_level(leg):
    """Whether it goes anywhere, and not only up or down."""
    return leg.start.distance(leg.end) > 0.01


def under_way(flight):
    """The legs between the vertical take-off and the vertical landing."""
    return flight.legs[1:-1]


def clearances(flight, step=10):
    """Metres over the ground, every `step` metres between take-off and landing."""
    points = [
        leg.start.toward(leg.end, share)
        for leg in under_way(flight)
        for share in np.linspace(0, 1, math.ceil(leg.start.distance(leg.end) / step) + 1)
    ]
    return np.array([point.alt - flight.terrain(point.lat, point.lon) for point in points])


def runs(flight, is_on):
    """Each unbroken list of legs over which `is_on(payload)` holds."""
    grouped = groupby(
        flight.log, lambda entry: bool(is_on(entry.payload)) if entry.payload else False
    )
    found = ([one for one in entries if isinstance(one, Leg)] for on, entries in grouped if on)
    return [legs for legs in found if legs]


def metres(legs):
    return sum(leg.start.distance(leg.end) for leg in legs)


def watt_hours(flight, power, hover_power, climb_power):
    climbing = sum(leg.climbing for leg in flight.legs)
    moving = sum(leg.seconds for leg in flight.legs) - climbing
    waiting = sum(wait.value for wait in flight.events("wait"))
    return (moving * power + climbing * climb_power + waiting * hover_power) / 3600


def seconds_to_accelerate(flight, acceleration):
    """What stopping at every waypoint adds to a flight on the level."""
    lost = 0.0
    for leg in filter(is_level, flight.legs):
        length = leg.start.distance(leg.end)
        if length >= leg.speed**2 / acceleration:
            lost += leg.speed / acceleration
        else:
            lost += 2 * math.sqrt(length / acceleration) - length / leg.speed
    return lost

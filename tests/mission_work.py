"""Whether flights on paper together do the work of another, no more and no less."""

import math
from itertools import groupby
from typing import NamedTuple

from autopilots import Event, Point, fly

METRES = 1.0
CAMERAS = ("trigger", "timer", "video")
SETTINGS = ("aim", "zoom")


def working(payload, *, photo=False):
    """What is on, and the camera's settings while they matter."""
    on = {
        key: value
        for key, value in payload.items()
        if key not in (*SETTINGS, "mode") and value > (1500 if key.startswith("servo") else 0)
    }
    if photo or on.keys() & CAMERAS:
        on |= {key: payload[key] for key in SETTINGS if key in payload}
    return on


def fly_trips(autopilot, vehicle, paths, **conditions):
    """A flight for each trip, whose files may be several parts."""
    trips = groupby(paths, lambda path: path.stem.partition("_part")[0])
    return [fly(autopilot, vehicle, *parts, **conditions) for _, parts in trips]


class Act(NamedTuple):
    kind: str
    at: Point
    value: float | None
    payload: dict


def acts(flight):
    """What happens at a place. A photo's value is the heading, if one is set."""
    found, heading = [], None
    for entry in flight.log:
        if not isinstance(entry, Event):
            heading = None if entry.start.distance(entry.end) > METRES else heading
        elif entry.kind in ("visit", "turn"):
            heading = entry.value if entry.value is not None else heading
        elif entry.kind == "take-off":
            heading = None
        elif entry.kind != "landing" or entry is not flight.log[-1]:
            photo = entry.kind == "photo"
            value = heading if photo else entry.value
            act = Act(entry.kind, entry.at, value, working(entry.payload, photo=photo))
            if found and act.kind == "wait" and act._replace(value=found[-1].value) == found[-1]:
                act = act._replace(value=value + found.pop().value)
            found.append(act)
    # An idle second is how a mission makes a vehicle stop.
    return [act for act in found if act.kind != "wait" or act.value > 1 or act.payload]


class Comparison:
    """With `ordered`, the trips must also keep the order of the places."""

    def __init__(self, source, trips, *, ordered, headings=True):
        self.source, self.trips, self.ordered = source, trips, ordered
        self.heights = "rover" not in (source.vehicle, trips[0].vehicle)
        self.headings = headings and source.vehicle == trips[0].vehicle

    def check(self):
        self._waypoints()
        self._stretches()
        self._acts()

    def _legs(self):
        return [leg for trip in self.trips for leg in trip.legs]

    def _same_place(self, one, other):
        level = not self.heights or abs(one.alt - other.alt) < METRES
        return level and one.distance(other) < METRES

    def _waypoints(self):
        reached = [leg.end for leg in self._legs()]
        for visit in self.source.events("visit"):
            assert any(self._same_place(visit.at, one) for one in reached), f"missed: {visit}"
        wanted = {one.value for one in self.source.events("visit", "turn")} | {None}
        held = {one.value for trip in self.trips for one in trip.events("visit", "turn")}
        assert held <= wanted, f"headings that the source does not ask for: {held - wanted}"

    def _stretches(self):
        """Near both ends and in the middle of every working leg, both do the same, as often."""
        wanted, flown = _working_legs(_on_site(self.source)), _working_legs(self._legs())
        for leg in wanted + flown:
            margin = 2 * METRES / leg.start.distance(leg.end)
            for share in (margin, 0.47, 1 - margin) if margin < 0.4 else ():
                point = leg.start.toward(leg.end, share)
                asked, done = (self._work_at(point, leg, legs) for legs in (wanted, flown))
                assert done == asked, f"at {point} the trips work {done}, and the source {asked}"
        asked, done = (sum(one.start.distance(one.end) for one in legs) for legs in (wanted, flown))
        assert abs(done - asked) <= METRES * len(wanted), f"{done} m are worked, for {asked} m"

    def _work_at(self, point, along, legs):
        found = []
        for leg in legs:
            course, offset = leg.start.offset(leg.end), leg.start.offset(point)
            share = _dot(course, offset) / _dot(course, course)
            same_way = math.cos(_bearing(leg) - _bearing(along)) > 0.9999
            if same_way and 0 <= share < 1:
                passing = leg.start.toward(leg.end, share)
                found += [sorted(working(leg.payload).items())] * self._same_place(passing, point)
        return sorted(found, key=repr)

    def _acts(self):
        wanted, done = acts(self.source), [act for trip in self.trips for act in acts(trip)]
        if not self.ordered:  # Then only what happens at one place has an order.
            places = [act.at for act in wanted]

            def place(act):
                return next(
                    (n for n, one in enumerate(places) if one.distance(act.at) < METRES), -1
                )

            wanted, done = sorted(wanted, key=place), sorted(done, key=place)
        for asked, act in zip(wanted, done, strict=False):
            assert self._same_act(asked, act), f"the trips have {act}, and the source {asked}"
        assert not wanted[len(done) :], f"not done: {wanted[len(done) :]}"
        assert not done[len(wanted) :], f"not asked for: {done[len(wanted) :]}"

    def _same_act(self, asked, act):
        if (asked.kind, asked.payload) != (act.kind, act.payload):
            return False
        if act.kind == "wait":  # ArduPilot has whole seconds only.
            same = asked.value - 0.01 <= act.value <= math.ceil(asked.value) + (not act.payload)
        else:
            same = act.value == asked.value or (act.kind == "photo" and not self.headings)
        return same and self._same_place(asked.at, act.at)


def _on_site(flight):
    """The way out and the way home are no part of the work, whatever is on."""
    first, last = (flight.events("visit")[end].time for end in (0, -1))
    return [leg for leg in flight.legs if first <= leg.time < last]


def _working_legs(legs):
    return [leg for leg in legs if working(leg.payload) and leg.start.distance(leg.end) > 0.01]


def _dot(one, other):
    return one[0] * other[0] + one[1] * other[1]


def _bearing(leg):
    return math.atan2(*leg.start.offset(leg.end))

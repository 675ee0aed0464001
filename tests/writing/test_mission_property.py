"""A mission cut into trips is refused, or does its source's work within the battery.

Sources and trips alike are flown by the autopilots on paper. To try more missions than the default,
set CHARGEROUTE_MISSIONS to their number for each vehicle.
"""

import json
import os
import warnings
from collections import Counter
from contextlib import suppress
from random import Random

import pytest
from autopilots import AUTOPILOTS, VEHICLES, Mishap, Rejected, fly
from mission_work import METRES, Comparison, fly_trips, working
from random_missions import HOME, SWITCHES, Source, terrain

import chargeroute as cr

MISSIONS = int(os.environ.get("CHARGEROUTE_MISSIONS", 60))
SPEEDS = {"multirotor": (7, 9, 13), "vtol": (16, 19), "fixed-wing": (16, 19), "rover": (3, 4)}
SIZES = {"multirotor": 600, "vtol": 2400, "fixed-wing": 2400, "rover": 300}
SEARCH = {"iterations": 30, "threads": 1}

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")


class Job:
    """A random source, and a plan for it."""

    def __init__(self, vehicle, seed, folder):
        self.random = random = Random(f"{vehicle} {seed}")
        self.vehicle, self.folder = vehicle, folder
        self.speed = random.choice(SPEEDS[vehicle])
        windy = vehicle != "rover" and random.random() < 0.3
        self.wind = (2.5, random.randrange(360)) if windy else (0, 0)
        self.launch, self.reserve = random.choice([10, 40]), random.choice([0.1, 0.2])
        self.autopilot = random.choice(list(AUTOPILOTS))
        drawn_for = vehicle if random.random() < 0.8 else "multirotor"
        self.source = Source(random, self.autopilot, drawn_for, size=SIZES[vehicle], calm=not windy)
        self.path = self.source.save(folder / random.choice(["source.plan", "source.waypoints"]))
        self.wanted = fly(self.autopilot, drawn_for, self.path, terrain=terrain, cruise=self.speed)
        self.depots = [HOME] + [self._level_place() for _ in range(random.choice([0, 0, 1, 2]))]
        self.robots = random.choice([1, 1, 1, 2, 3])
        self.keep_order = random.random() < (0.85 if self.source.used & SWITCHES.keys() else 0.5)
        self.battery = (self.wanted.time * random.uniform(0.4, 1.1) + self.launch) / 0.8
        self.zone = self._zone() if random.random() < 0.2 else None
        self.plan = self._solve()
        self.top_speed = {"top_speed": 16} if seed % 2 else {}
        self.rest = self._replan() if random.random() < 0.25 else None

    def _level_place(self):
        return HOME.moved(0, self.random.choice([-1, 1]) * self.random.uniform(100, 400))

    def _zone(self):
        """Two corners of a keep-out zone between the depots and the site."""
        size = SIZES[self.vehicle]
        return HOME.moved(0.1 * size, -0.15 * size), HOME.moved(0.2 * size, 0.15 * size)

    def _crosses_zone(self, leg):
        low, high = self.zone[0].moved(METRES, METRES), self.zone[1].moved(-METRES, -METRES)
        points = (leg.start.toward(leg.end, step / 50) for step in range(51))
        return any(low.lat < one.lat < high.lat and low.lon < one.lon < high.lon for one in points)

    def _solve(self):
        options = {"speed": f"{self.speed}m/s", "launch": f"{self.launch}s", "robots": self.robots}
        options["reserve"] = f"{self.reserve:.0%}"
        if self.wind[0]:
            options["wind"] = "{}m/s@{}".format(*self.wind)
        known = self.random.choice([HOME.alt, ""])
        if rows := [f"d{n},{one.lat},{one.lon},{known}" for n, one in enumerate(self.depots[1:])]:
            options["depots"] = self.folder / "depots.csv"
            options["depots"].write_text("\n".join(["id,lat,lon,elevation", *rows]))
        if self.zone:
            (south, west, _), (north, east, _) = self.zone
            ring = [(west, south), (east, south), (east, north), (west, north), (west, south)]
            options["avoid"] = self.folder / "zone.geojson"
            options["avoid"].write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
        search = {**SEARCH, "objective": "makespan"} if self.robots > 1 else SEARCH
        for _ in range(20):
            try:
                options |= {"battery": f"{self.battery}s", "keep_order": self.keep_order}
                return cr.solve(cr.read(self.path, **options), **search)
            except cr.Infeasible:
                self.battery *= 1.15
            except cr.InputError:
                if self.keep_order:
                    return None
                self.keep_order = True
        raise AssertionError("no battery is enough")

    def _replan(self):
        """After the first trip, the robot is carried elsewhere and has less than a full charge."""
        if not self.plan or self.robots > 1 or sum(bool(one.tasks) for one in self.plan.trips) < 2:
            return None
        first = self.plan.trips[0]
        at = self.random.choice([first.end, self._level_place()[:2]])
        with suppress(cr.Infeasible):
            return cr.replan(self.plan, done=list(first.tasks), at=at, charge="70%", **SEARCH)

    def export(self, autopilot):
        """The files, with what was said while they were written."""
        options = {"autopilot": autopilot, "vehicle": self.vehicle, **self.top_speed}
        if self.random.random() < 0.25:
            options["split_items"] = self.random.randint(14, 24)
        name = f"{autopilot}{self.random.choice(['.plan', '.waypoints'])}"
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            paths = self.plan.save(self.folder / name, **options)
            if self.rest:
                paths = [path for path in paths if "trip01" in path.name]
                paths += self.rest.save(self.folder / f"rest-{name}", **options)
        return paths, " ".join(str(one.message) for one in caught)

    def pilots(self, autopilot):
        """Who must be able to fly an export. A source that names or betrays its own settles it."""
        if autopilot:
            return [autopilot]
        return [self.autopilot] if self._betrays_its_autopilot() else list(AUTOPILOTS)

    def _betrays_its_autopilot(self):
        own = {112, 114, 115, 181, 183, 201, 216} if self.autopilot == "ardupilot" else {187, 4501}
        marks = any(item.command in own or item.frame == 10 for item in self.source.items)
        marks |= self.autopilot == "ardupilot" and "delivery" in self.source.used
        return marks or self.path.suffix == ".plan"

    def check(self, pilot, paths, said, *, for_both):
        """The vehicle has the top speed that the export was told of, or else its default."""
        raised = self.top_speed if pilot == "px4" else {}
        flights = fly_trips(pilot, self.vehicle, paths, terrain=terrain, wind=self.wind, **raised)
        charges = [1.0] * len(flights)
        if self.rest and not self.rest.trips[0].is_top_up:
            charges[1] = 0.7
        for flight, charge in zip(flights, charges, strict=True):
            self._check_trip(flight, self.battery * (charge - self.reserve))
            unsaid = [one for one in flight.needs - self.wanted.needs if one not in said]
            assert not unsaid, f"the flight depends on {unsaid}, and no warning says so"
        # No item gives a heading to both autopilots: a file for both may say that it is left out.
        headings = not (for_both and "yaw" in said)
        ordered = self.keep_order and self.robots == 1
        Comparison(self.wanted, flights, ordered=ordered, headings=headings).check()
        return flights

    def _check_trip(self, flight, usable):
        # The second's stop that ends a part belongs to the wait for the next upload.
        used = self.launch + flight.time - (flight.files - 1)
        assert used <= usable * 1.001, f"{used} s of {usable} s"
        assert not flight.lost, f"never run: {flight.lost}"
        assert not flight.airborne, "the trip ends in the air"
        assert min(flight.at.distance(depot) for depot in self.depots) < METRES, "not at a depot"
        assert not working(flight.payload), f"still on at the depot: {flight.payload}"
        ceiling = max(leg.end.alt for leg in self.wanted.legs) + 15
        for leg in flight.legs:
            assert leg.end.alt < ceiling, f"too high: {leg}"
            assert not (self.zone and self._crosses_zone(leg)), f"through the zone: {leg}"
            if leg.start.distance(leg.end) > METRES and working(leg.payload):
                capped = leg.speed == getattr(flight, "top_speed", None)
                as_planned = leg.airspeed == pytest.approx(self.speed, rel=0.02)
                assert as_planned or capped, f"wrong speed: {leg}"


def try_mission(vehicle, seed, folder, tally):
    job = Job(vehicle, seed, folder)
    assert not job.wanted.lost or job.source.features & {"after seconds"}
    for autopilot in (*AUTOPILOTS, None):
        kinds = [autopilot or ("both" if len(job.pilots(None)) > 1 else "the source's")]
        if autopilot == job.autopilot and job.source.vehicle == vehicle:
            kinds.append("as drawn")
        tally.update(("tried", kind) for kind in kinds)
        if not job.plan:
            continue
        try:
            paths, said = job.export(autopilot)
        except cr.InputError:
            continue
        for pilot in job.pilots(autopilot):
            try:
                flights = job.check(pilot, paths, said, for_both=kinds[0] == "both")
            except (AssertionError, Mishap, Rejected) as error:
                raise AssertionError(f"{paths[0]}, flown by {pilot}: {error}") from error
        tally.update(("written", kind) for kind in kinds)
        tally.update(job.source.used if len(flights) > 1 else ())
        tally.update(
            cut=len(flights) > 1, split=len(paths) > len(flights), replanned=bool(job.rest)
        )


@pytest.mark.parametrize("vehicle", VEHICLES)
def test_trips_do_the_work_of_their_source(vehicle, tmp_path):
    tally = Counter()
    for seed in range(MISSIONS):
        (folder := tmp_path / str(seed)).mkdir()
        try_mission(vehicle, seed, folder, tally)
    shares = {"px4": 0.4, "ardupilot": 0.4, "both": 0.4, "the source's": 0.6, "as drawn": 0.7}
    for kind, share in shares.items():
        assert tally["written", kind] >= share * tally["tried", kind] > 0, (kind, tally)
    for kind in ("cut", "split", "replanned", "trigger", "video", "sprayer", "photo", "hold"):
        assert tally[kind], (kind, tally)

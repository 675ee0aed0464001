"""Jobs of lines and areas, and what their exported files do when flown on paper."""

import warnings

import autopilots
import numpy as np
import shapely
from autopilots import accounts
from flights import at

import chargeroute as cr


def drawn(kind, *rings):
    """A line or an area, from metres east and north."""
    first, *holes = ([at(*corner)[::-1] for corner in ring] for ring in rings)
    return shapely.LineString(first) if kind == "line" else shapely.Polygon(first, holes)


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def solved(problem, **settings):
    return cr.solve(problem, iterations=50, threads=1, **settings)


def export(plan, path, **options):
    """The files, and the warnings as one text. The plan goes by way of its own file."""
    saved = path.with_name("saved.json")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plan.save(saved)
        files = cr.Plan.load(saved).save(path, **options)
    return files, "\n".join(str(one.message) for one in caught)


def flown(files, autopilot, vehicle="multirotor", **conditions):
    flights = [autopilots.fly(autopilot, vehicle, file, **conditions) for file in files]
    for flight in flights:
        assert not flight.lost
        assert not flight.airborne
    return flights


class Chart:
    """Metres east and north of an origin, for measuring."""

    def __init__(self, latitude, longitude):
        self.origin = autopilots.Point(latitude, longitude)

    def xy(self, point):
        return self.origin.offset(point)[::-1]

    def of(self, geometry):
        """From longitude and latitude."""
        return shapely.transform(
            geometry,
            lambda rows: np.array([self.xy(autopilots.Point(lat, lon)) for lon, lat in rows]),
        )

    def worked(self, flights, is_on):
        """A line for each leg that is flown with the payload on."""
        runs = (run for flight in flights for run in accounts.runs(flight, is_on))
        return self.lines(leg for run in runs for leg in run)

    def lines(self, legs):
        level = filter(accounts.is_level, legs)
        return [shapely.LineString([self.xy(leg.start), self.xy(leg.end)]) for leg in level]


def share_covered(geometry, lines, width):
    """By a swath that reaches half its width past each end."""
    swept = shapely.union_all(shapely.buffer(lines, width / 2, cap_style="square"))
    left = geometry.difference(swept)
    return 1 - (left.area / geometry.area if geometry.area else left.length / geometry.length)


def metres_outside(geometry, lines, margin):
    return float(shapely.length(shapely.difference(lines, geometry.buffer(margin))).sum())


def srtm(data, south, west):
    """The ground's height at a latitude and longitude, from the bytes of an SRTM tile."""
    side = round((len(data) / 2) ** 0.5)
    samples = np.frombuffer(data, ">i2").reshape(side, side)

    def height(latitude, longitude):
        row, down = divmod((south + 1 - latitude) * (side - 1), 1)
        column, right = divmod((longitude - west) * (side - 1), 1)
        corners = samples[int(row) : int(row) + 2, int(column) : int(column) + 2]
        return float([1 - down, down] @ corners @ [1 - right, right])

    return height

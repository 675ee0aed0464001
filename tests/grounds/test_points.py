import numpy as np
import pytest

import chargeroute as cr
from chargeroute.grounds.points import METRICS, ROUNDINGS, Points


def both_ways_of_timing(ground, origins, destinations):
    return ground.legs(origins, destinations), ground.travel.legs(origins, destinations)


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("metric", METRICS)
def test_the_core_and_the_check_time_legs_alike(metric, rounding):
    rng = np.random.default_rng(1)
    scale = {"geodesic": 80, "tsplib-geo": 1.4}.get(metric, 500)
    ground = Points(rng.uniform(-scale, scale, (450, 2)), metric=metric, rounding=rounding)
    ours, cores = both_ways_of_timing(ground, *rng.integers(450, size=(2, 3000)))
    np.testing.assert_allclose(ours, cores, rtol=1e-11)


def random_legs(latitudes, longitudes, longest):
    geod = pytest.importorskip("pyproj").Geod(ellps="WGS84")
    rng = np.random.default_rng(2)
    count = 2000
    latitude, longitude = rng.uniform(*latitudes, count), rng.uniform(*longitudes, count)
    length, bearing = np.geomspace(1, longest, count), rng.uniform(0, 360, count)
    far_longitude, far_latitude, _ = geod.fwd(longitude, latitude, bearing, length)
    _, _, back_from_middle = geod.fwd(longitude, latitude, bearing, length / 2)
    positions = np.c_[np.r_[latitude, far_latitude], np.r_[longitude, far_longitude]]
    return positions, np.arange(count), np.arange(count) + count, length, back_from_middle + 180


@pytest.mark.parametrize(
    ("latitudes", "longitudes"),
    [
        ((-90, 90), (-180, 180)),
        ((-60, 60), (179.99, 180)),
        ((89.9, 90), (-180, 180)),
        ((-90, -89.9), (-180, 180)),
    ],
    ids=["anywhere", "antimeridian", "north pole", "south pole"],
)
def test_distances_follow_the_wgs84_geodesic(latitudes, longitudes):
    positions, origins, destinations, length, _ = random_legs(latitudes, longitudes, 500_000)
    for found in both_ways_of_timing(Points(positions, metric="geodesic"), origins, destinations):
        np.testing.assert_allclose(found, length, rtol=1e-5)


def test_wind_on_the_earth_follows_the_wind_triangle():
    positions, origins, destinations, length, track = random_legs((-75, 75), (-180, 180), 50_000)
    problem = cr.Problem.from_latlon(
        positions[:-1], positions[-1:], battery="1h", speed="12m/s", wind="7m/s@300"
    )
    off_the_nose = np.radians(300 - track)
    ground_speed = np.sqrt(12**2 - (7 * np.sin(off_the_nose)) ** 2) - 7 * np.cos(off_the_nose)
    for found in both_ways_of_timing(problem.ground, origins, destinations):
        np.testing.assert_allclose(found, length / ground_speed, rtol=5e-3)


def test_a_west_wind_speeds_the_way_east():
    problem = cr.Problem.from_coordinates([[80, 0]], [[0, 0]], battery=99, speed=5, wind=(3, 270))
    plan = cr.Plan(problem, [["d0", "0", "d0"]])
    assert plan.trips[0].arrivals == pytest.approx([0, 10, 50])
    assert plan.distance == 160


def test_places_in_one_spot_are_no_time_apart_in_wind():
    ground = Points([[90, 0], [90, 0], [5, 5], [5, 5]], metric="geodesic", speed=5, wind=(1, 1))
    for found in both_ways_of_timing(ground, np.array([0, 2]), np.array([1, 3])):
        assert found.tolist() == [0, 0]

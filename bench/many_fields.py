"""Time and memory for many fields with keep-out zones among them.

    python -m bench.many_fields [--fields N] [--zones N] [--time-limit S] [--lay-only]

The fields are uneven polygons of some 4 ha, a third of them concave, and are sprayed from docks
that stand 2.5 km apart. Most zones lie between the fields, and some reach into one.
"""

import argparse
import math
import resource
import time
import warnings

import numpy as np
import shapely

import chargeroute as cr

PLOT = 300.0


def landscape(fields, zones, seed=0):
    """Fields, zones and docks, in metres."""
    random = np.random.default_rng(seed)
    side = math.ceil(math.sqrt(fields))
    centres = (np.array([divmod(number, side) for number in range(fields)]) + 0.5) * PLOT

    def polygon(centre, radius, corners, dent=1.0):
        turns = (np.arange(corners) + random.uniform(0, 0.6, corners)) * math.tau / corners
        turns += random.uniform(0, math.tau)
        radii = radius * random.uniform(0.85, 1, corners) * [dent, *[1] * (corners - 1)]
        return shapely.Polygon(centre + (radii * np.array([np.cos(turns), np.sin(turns)])).T)

    areas = [polygon(at, 140, random.integers(5, 9), random.choice([0.3, 1, 1])) for at in centres]
    corners = centres[random.choice(fields, zones, replace=False)] + PLOT / 2
    avoid = [polygon(at + random.uniform(-50, 50, 2), 50, 5) for at in corners]
    grid = np.arange(4 * PLOT, side * PLOT + 2 * PLOT, 8 * PLOT)
    return areas, avoid, [(x, y + PLOT / 2) for x in grid for y in grid]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--fields", type=int, default=1000)
    parser.add_argument("--zones", type=int, default=300)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--lay-only", action="store_true")
    given = parser.parse_args()
    areas, avoid, docks = landscape(given.fields, given.zones)
    warnings.simplefilter("ignore", cr.ChargerouteWarning)
    began = time.perf_counter()

    def report(what):
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        elapsed, busy = time.perf_counter() - began, time.process_time()
        print(f"{what} after {elapsed:.1f} s ({busy:.1f} s of processor), in {megabytes:.0f} MB")

    robot = {"battery": "20min", "speed": 10, "work_speed": 7, "capacity": "40L"}
    problem = cr.Problem.from_coordinates(
        areas, docks, avoid=avoid, margin=5, swath=7, dose="20L/ha", **robot
    )
    report(f"{len(problem.passes):,} passes")
    if not given.lay_only:
        plan = cr.solve(problem, time_limit=given.time_limit, threads=2)
        report(f"{len(plan.trips):,} trips of {problem.show(plan.cost)}")


if __name__ == "__main__":
    main()

"""A real mission of 1,412 signal cabinets and 34 fire stations: one drone, four, and replanning.

    python bench/city.py [SECONDS]

The files come from CHARGEROUTE_SHARED, or ../shared.
"""

import os
import statistics
import sys
import time
from pathlib import Path

import chargeroute as cr

SHARED = Path(os.environ.get("CHARGEROUTE_SHARED", Path(__file__).resolve().parents[2] / "shared"))


def replan_times(plan):
    """Replan from the middle of each trip, with a twentieth less charge than was planned."""
    for trip in (trip for trip in plan.trips if len(trip.tasks) > 1):
        middle = len(trip.stops) // 2
        here = trip.stops[middle]
        charge = trip.battery_left[middle] / plan.problem.battery - 0.05
        began = time.perf_counter()
        try:
            cr.replan(plan, done_through=[here], at=here, charge=charge)
        except cr.Infeasible as error:
            print(f"from {here}: {error}")
        else:
            yield time.perf_counter() - began


def main(seconds=10):
    folder = SHARED / "real" / "geojson"
    problem = cr.read(
        folder / "traffic-signal-cabinets.geojson",
        depots=folder / "fire-stations.geojson",
        battery="25min",
        speed="12m/s",
        reserve="20%",
        service="30s",
    )
    alone = cr.solve(problem, time_limit=seconds)
    print(f"one robot: {alone.distance / 1000:.1f} km of flight, {len(alone.trips)} trips")
    fleet = cr.solve(problem.replace(robots=4), objective="makespan", time_limit=seconds)
    print(f"four robots: done in {fleet.makespan / alone.makespan:.1%} of the time")
    times = list(replan_times(alone))
    print(f"{len(times)} replans: median {statistics.median(times):.3f} s, most {max(times):.3f} s")


if __name__ == "__main__":
    if not SHARED.is_dir():
        sys.exit(f"no data in {SHARED}: set CHARGEROUTE_SHARED")
    main(*sys.argv[1:])

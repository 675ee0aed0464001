"""A real mission of 1,412 signal cabinets and 34 fire stations: one drone, four, and replanning.

The files are Washington's, from opendata.dc.gov. The repository benbalter/dc-maps on GitHub has
them as maps/traffic-signal-cabinets.geojson and maps/fire-stations.geojson.
"""

import argparse
import statistics
import time

import chargeroute as cr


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


def main():
    parser = argparse.ArgumentParser(prog="python -m bench.city", description=__doc__)
    parser.add_argument("cabinets", help="the file of tasks")
    parser.add_argument("stations", help="the file of depots")
    parser.add_argument("--time-limit", type=float, default=10, metavar="S", help="default: 10")
    arguments = parser.parse_args()
    seconds = arguments.time_limit
    problem = cr.read(
        arguments.cabinets,
        depots=arguments.stations,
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
    main()

"""A real mission of 1,412 signal cabinets and 34 fire stations: one drone, four, and replanning.

The files are Washington's, from opendata.dc.gov. The repository benbalter/dc-maps on GitHub has
them as maps/traffic-signal-cabinets.geojson and maps/fire-stations.geojson.
"""

import argparse
import statistics
import sys
import time

import chargeroute as cr

from .report import markdown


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
            print(f"from {here}: {error}", file=sys.stderr)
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
    fleet = cr.solve(problem.replace(robots=4), objective="makespan", time_limit=seconds)
    times = list(replan_times(alone))
    places = f"{len(problem.tasks):,} signal cabinets and {len(problem.depots)} fire stations"
    rows = {
        f"{places}, one drone, {seconds:g} s": f"{alone.distance / 1000:.1f} km of flight",
        "The same with four drones and `makespan`": (
            f"done in {fleet.makespan / alone.makespan:.1%} of the time"
        ),
        f"Replanning it from the middle of {len(times)} trips": (
            f"{statistics.median(times):.2f} s in the median, {max(times):.2f} s at most"
        ),
    }
    print(markdown(["What", "Result"], rows.items(), labels=2))


if __name__ == "__main__":
    main()

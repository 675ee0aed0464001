"""Site depots for the wind turbines of Schleswig-Holstein, beside a plain greedy cover.

The data is from opendata.schleswig-holstein.de, by way of the repository
uwegeercken/windkraftanlagen-SH on GitHub. The targets: an answer within a minute, no more depots
than the greedy cover, and a plan that serves every turbine.
"""

import argparse
import csv
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np

import chargeroute as cr

from .runs import timed_process

FLAGS = [
    "--columns",
    "x=Ostwert,y=Nordwert",
    "--crs",
    "EPSG:4647",
    "--battery",
    "30min",
    "--speed",
    "15m/s",
]
RANGE = 30 * 60 * 15
MOST_SECONDS = 60


def greedy_cover(turbines):
    """How many depots it takes, and into how many linked groups they fall."""
    with open(turbines, encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["Ostwert"]]
    points = np.array([complex(float(row["Ostwert"]), float(row["Nordwert"])) for row in rows])
    distances = np.abs(points[:, None] - points)
    serves, unserved, depots = distances <= RANGE / 2, np.ones(len(points), bool), []
    while unserved.any():
        depots.append(serves[:, unserved].sum(axis=1).argmax())
        unserved &= ~serves[depots[-1]]
    hops = nx.from_numpy_array(distances[np.ix_(depots, depots)] <= RANGE)
    return len(depots), nx.number_connected_components(hops)


def timed(*words):
    return timed_process([sys.executable, "-m", "chargeroute", *words, "-q"])


def main():
    parser = argparse.ArgumentParser(prog="python -m bench.site_turbines", description=__doc__)
    parser.add_argument("turbines", type=Path, help="the file WKA-OpenData_2019-12-10.csv")
    parser.add_argument("--budget", help="passed to site")
    parser.add_argument("--time-limit", default="10", help="passed to solve")
    arguments = parser.parse_args()
    if not (turbines := arguments.turbines).is_file():
        parser.error(f"there is no file {turbines}")

    greedy, groups = greedy_cover(turbines)
    print(f"greedy cover: {greedy} depots, in {groups} linked group(s)")
    with tempfile.TemporaryDirectory() as folder:
        depots, saved = Path(folder, "depots.csv"), Path(folder, "plan.json")
        budget = ["--budget", arguments.budget] if arguments.budget else []
        seconds, cpu = timed("site", turbines, *FLAGS, *budget, "-o", depots)
        limit = ["--time-limit", arguments.time_limit]
        timed("solve", turbines, *FLAGS, "--depots", depots, *limit, "-o", saved)
        plan = cr.Plan.load(saved)
    cr.check(plan)
    problem = plan.problem
    print(f"site: {len(problem.depots)} depots in {seconds:.1f} s ({cpu:.1f} s of CPU)")
    print(f"solve: {len(problem.tasks):,} tasks in {problem.show(plan.cost)}")
    return int(not budget and (seconds > MOST_SECONDS or len(problem.depots) > greedy))


if __name__ == "__main__":
    sys.exit(main())

"""Resident memory over a thousand solves in a row, for each method. Linux only.

python bench/memory_growth.py
"""

import gc
import os
from pathlib import Path

import numpy as np

import chargeroute as cr

SOLVES = 1000
WARM_UP = 500  # The allocator takes this long to settle.
DEPOTS = [(25, 25), (75, 25), (25, 75), (75, 75)]


def resident_megabytes():
    gc.collect()
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def solve(method, seed):
    tasks = np.random.default_rng(seed).uniform(0, 100, (60, 2))
    problem = cr.Problem.from_coordinates(tasks, DEPOTS, battery=120)
    cr.solve(problem, method=method, iterations=100, on_progress=lambda _: False).to_json()


def main():
    for method in ("search", "heuristic", "approx"):
        for seed in range(WARM_UP):
            solve(method, seed)
        before = resident_megabytes()
        for seed in range(SOLVES):
            solve(method, seed)
        print(f"{method}: {before:.1f} MB, and {resident_megabytes():.1f} MB {SOLVES} solves later")


if __name__ == "__main__":
    main()

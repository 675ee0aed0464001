"""What each device of the search is worth: the same time with it and without, on drawn cases.

A figure is the mean length over that of the best plan that any run found. A run with a trip more
than that plan counts as 2% over. `--set` tries any parameter of rust/core/src/search/params.rs.
"""

from __future__ import annotations

import argparse
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np

import chargeroute as cr
from chargeroute import _core

from .drawn import KINDS, drawn
from .report import markdown

EXTRA_TRIP_PERCENT = 2
WITHOUT = {
    "EAX children": "children=0",
    "EAX districts in mutants": "district=0",
    "Set partitioning": "pool_tightness=2",
    "Kicks": "kicks=0",
    "Repairing kicks": "repair_steps=0",
    "Moving stops": "stop_shifts=0",
    "Heedless chains": "heedless_chains=0",
    "Many steps on a patch": "patch_steps=1",
    "Heat by spacing": "locality=0",
    "Lin–Kernighan chains": "chains=0,region_chains=0",
    "Aiming at overloaded trips": "aimed_steps=0",
    "Guided penalties": "penalty=0,region_penalty=0",
}


def score(problem: cr.Problem, kind: str, seed: int, settings: str) -> tuple[float, float]:
    """The trips that count, and the length."""
    _, objective, seconds = KINDS[kind]
    pairs = (setting.split("=") for setting in settings.split(",") if setting)
    walks, _ = _core.search(
        problem.instance,
        objective,
        time_limit=seconds,
        iterations=None,
        seed=seed,
        threads=1,
        initial=[],
        on_progress=None,
        parameters={name: float(value) for name, value in pairs},
    )
    plan = cr.Plan(problem, [[problem.ids[place] for place in walk] for walk in walks])
    cr.check(plan)
    length = plan.makespan if objective == "makespan" else plan.travel
    return (plan.recharges if objective == "recharges" else 0), length


def column(kind: str, variants: list[str], cases: int, seeds: int) -> list[str]:
    """For each variant, its mean excess and the standard error of that."""
    excess = []
    for problem in (drawn(kind, case) for case in range(cases)):
        runs = [(problem, kind, *run) for run in product(range(seeds), variants)]
        with ThreadPoolExecutor(2) as pool:
            scores = list(pool.map(score, *zip(*runs, strict=True)))
        (trips, lengths), (fewest, shortest) = np.transpose(scores), min(scores)
        over = np.where(trips > fewest, EXTRA_TRIP_PERCENT, 100 * (lengths / shortest - 1))
        excess.append(over.reshape(seeds, -1))
    errors = np.sqrt(np.var(excess, axis=1, ddof=1).mean(axis=0) / (cases * seeds))
    means = np.mean(excess, axis=(0, 1))
    return [f"{mean:.2f} ± {error:.2f}%" for mean, error in zip(means, errors, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.ablation", description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--seconds", type=float, default=2, help="for one seed of each kind")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--set", nargs="+", metavar="NAME=VALUE,...", help="in place of the devices"
    )
    arguments = parser.parse_args()
    variants = {"Nothing": ""} | ({one: one for one in arguments.set} if arguments.set else WITHOUT)
    cases = {
        kind: max(round(arguments.seconds / KINDS[kind].seconds), 1) for kind in arguments.kinds
    }
    columns = [column(kind, [*variants.values()], cases[kind], arguments.seeds) for kind in cases]
    header = [
        "Changed" if arguments.set else "Left out",
        *(f"{kind} ({n})" for kind, n in cases.items()),
    ]
    print(markdown(header, zip(variants, *columns, strict=True)))


if __name__ == "__main__":
    main()

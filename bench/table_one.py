"""Print the paper's Table I beside our methods, as Markdown."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import fmean

from .cases import RESULTS, all_cases, matching
from .runs import Result, markdown, save, solve

METHODS = ("approx", "heuristic", "search", "exact")

#: From Asghar and Tokekar: instance, depots, battery; then seconds and cost of the ILP and of
#: Algorithm 3. Their "eil262" is TSPLIB's gil262.
TABLE_I = [
    ("eil23", 5, 200, 0.7, 463, 0.8, 509),
    ("eil23", 3, 300, 0.7, 471, 1.3, 498),
    ("eil30", 4, 150, 3.2, 368, 3.0, 406),
    ("eil30", 8, 80, 18.5, 363, 1.55, 479),
    ("att48", 5, 8000, 300, 34452, 13.7, 48718),
    ("att48", 7, 4000, 300, 39748, 15.1, 56681),
    ("eil51", 5, 100, 300, 443, 20.8, 552),
    ("eil51", 10, 50, 300, 491, 15.2, 609),
    ("eilB76", 10, 100, 300, 534, 10.5, 764),
    ("eilB76", 15, 50, 300, 557, 12.3, 774),
    ("eilA101", 7, 200, 300, 624, 8.21, 960),
    ("eilA101", 10, 100, 300, 649, 10.8, 945),
    ("gil262", 60, 150, None, None, 112, 3130),
    ("gil262", 40, 250, None, None, 115, 3050),
]

CAVEAT = """\
Each cell is a length, with the seconds in brackets. Ours are means over each row's draws of depots.
The paper's draws are not published and its machine was another, so its columns compare with ours
only roughly."""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.table_one", description=__doc__)
    add = parser.add_argument
    add("--methods", nargs="+", choices=METHODS, default=METHODS)
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'eil23*' or '*-a'")
    add("--search-limit", type=float, default=1, metavar="S", help="default: 1")
    add("--exact-limit", type=float, default=10, metavar="S", help="default: 10; the paper: 300")
    add("--threads", type=int, default=2, metavar="N")
    add("--output", "-o", type=Path, default=RESULTS / "table_one.json", metavar="JSON")
    return parser.parse_args()


def published(seconds: float | None, cost: int | None) -> str:
    return "none found" if cost is None else f"{cost:,} ({seconds:g})"


def ours(results: list[Result]) -> str:
    if any(result.fault for result in results):
        return "none found"
    seconds = fmean(result.seconds for result in results)
    length = fmean(result.length or 0 for result in results)
    cell = f"{length:,.0f} ({seconds:.3f})" if seconds < 1 else f"{length:,.0f} ({seconds:.1f})"
    if results[0].solver == "exact":
        cell += f", {sum(result.proven for result in results)} of {len(results)} proven"
    return cell


def main() -> None:
    arguments = parse_arguments()
    limits = {"search": arguments.search_limit, "exact": arguments.exact_limit}
    cases = matching(all_cases(), arguments.cases)
    rows, saved = [], {method: [] for method in arguments.methods}
    for name, depots, battery, *paper in TABLE_I:
        draws = matching(cases, [f"{name.lower()}-m{depots}-D{battery}-*"])
        if not draws:
            continue
        row = [name, depots, battery, published(*paper[:2]), published(*paper[2:])]
        for method in arguments.methods:
            options = {"time_limit": limits.get(method), "threads": arguments.threads}
            results = [solve(case, method=method, **options) for case in draws]
            print(*results, sep="\n", file=sys.stderr)
            saved[method] += results
            row.append(ours(results))
        rows.append(row)
        save(arguments.output, saved)
    header = ["Instance", "Depots", "Battery", "Paper's ILP", "Paper's Algorithm 3"]
    print(markdown([*header, *(f"`{method}`" for method in arguments.methods)], rows))
    print(f"\n{CAVEAT}")


if __name__ == "__main__":
    main()

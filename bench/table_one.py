"""Print the paper's Table I beside our methods, as Markdown: first lengths, then seconds."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import fmean

from .cases import RESULTS, cases_of, matching
from .report import markdown, save, share
from .runs import Result, solve

METHODS = ("algorithm3", "algorithm2", "approx", "heuristic", "search", "exact")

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
Ours are means over each row's draws of depots. The paper's draws are not published and its machine
was another, so its columns compare with ours only roughly."""


def parse_arguments(words: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.table_one", description=__doc__)
    add = parser.add_argument
    add("--methods", nargs="+", choices=METHODS, default=METHODS)
    add("--cases", nargs="+", metavar="PATTERN", help="only these, such as 'eil23*' or '*-a'")
    add("--search-limit", type=float, default=1, metavar="S", help="default: 1")
    add("--exact-limit", type=float, default=5, metavar="S", help="default: 5; the paper: 300")
    add("--threads", type=int, default=2, metavar="N")
    add("--output", "-o", type=Path, default=RESULTS / "table_one.json", metavar="JSON")
    return parser.parse_args(words)


def length_cell(results: list[Result]) -> str:
    if any(result.fault for result in results):
        return "none found"
    cell = f"{fmean(result.length for result in results):,.0f}"
    if results[0].solver == "exact":
        cell += f", {share(result.proven for result in results)} proven"
    return cell


def seconds_cell(results: list[Result]) -> str:
    seconds = fmean(result.seconds for result in results)
    return f"{seconds:.3f}" if seconds < 1 else f"{seconds:.1f}"


def main(words: list[str] | None = None) -> int:
    arguments = parse_arguments(words)
    limits = {"search": arguments.search_limit, "exact": arguments.exact_limit}
    cases = matching(cases_of("paper"), arguments.cases) or sys.exit("no case fits that selection")
    lengths, seconds, saved = [], [], []
    for name, depots, battery, *paper in TABLE_I:
        if not (draws := matching(cases, [f"{name.lower()}-m{depots}-D{battery}-*"])):
            continue
        label = [name, depots, battery]
        lengths.append(label + [f"{cost:,}" if cost else "none found" for cost in paper[1::2]])
        seconds.append(label + [f"{time:g}" if time else "" for time in paper[::2]])
        for method in arguments.methods:
            options = {"time_limit": limits.get(method), "threads": arguments.threads}
            results = [solve(case, method=method, **options) for case in draws]
            print(*results, sep="\n", file=sys.stderr)
            lengths[-1].append(length_cell(results))
            seconds[-1].append(seconds_cell(results))
            saved += results
        save(arguments.output, saved)
    header = ["Instance", "Depots", "Battery", "Paper's ILP", "Paper's Algorithm 3"]
    header += [f"`{method}`" for method in arguments.methods]
    tables = ["Lengths:", markdown(header, lengths), "Seconds:", markdown(header, seconds)]
    print(*tables, CAVEAT, sep="\n\n")
    return int(any(result.fault for result in saved))


if __name__ == "__main__":
    sys.exit(main())

"""A progress bar with the best plan so far, on a terminal only."""

from __future__ import annotations

import argparse
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..base.errors import counted
from ..base.units import parse_seconds
from ..problem import Problem
from ..solving.solve import Progress

SECONDS_BETWEEN_FRAMES = 0.1


@contextmanager
def progress_bar(
    arguments: argparse.Namespace, problem: Problem, objective: str
) -> Iterator[Callable[[Progress], None] | None]:
    """Yield an `on_progress` for `solve`."""
    if arguments.quiet or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    limit = parse_seconds(arguments.time_limit or 0, "time_limit") or None
    layout = "{percentage:3.0f}%|{bar:20}| {elapsed}  {desc}" if limit else "{elapsed}  {desc}"
    bar = tqdm(total=limit, desc="looking for a first plan", bar_format=layout, leave=False)
    began, finished = time.perf_counter(), threading.Event()

    def tick() -> None:
        while not finished.wait(SECONDS_BETWEEN_FRAMES):
            bar.n = min(time.perf_counter() - began, limit or 0)
            bar.refresh()

    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield lambda best: bar.set_description_str(_words(best, problem, objective), refresh=False)
    finally:
        finished.set()
        ticker.join()
        bar.close()


def _words(best: Progress, problem: Problem, objective: str) -> str:
    words = [f"best cost {problem.show(best.cost)}", counted(best.recharges, "recharge")]
    value, bound = best.cost, best.lower_bound
    if objective == "makespan":
        value = best.makespan
        words.append(f"done after {problem.show(value)}")
    elif objective == "recharges":
        if bound is not None:
            words.append(f"at least {bound:.0f} needed")
        bound = best.cost_bound
    elif objective != "time":
        bound = None
    if bound:
        words.append(f"bound {problem.show(bound)}, gap {max(value / bound - 1, 0):.1%}")
    return ", ".join(words)

"""One run of a peer, or of chargeroute, in a process of its own: peers crash at times."""

from __future__ import annotations

import importlib
import time
from dataclasses import replace
from functools import partial
from itertools import groupby

from ..cases import Case
from ..runs import ChildFailed, Result, in_child, judged, solve
from .model import Model

US = "chargeroute"
#: Each peer's module here, and the package that it needs.
PEERS = {
    "or-tools": ("or_tools", "ortools"),
    "vrp-cli": ("vrp", "vrp_cli"),
    "lkh": ("lkh", "elkai"),
}
#: A run is ended this long after three times its limit.
GRACE_SECONDS = 30


def run(solver: str, case: Case, seconds: float) -> Result:
    work = partial(_run, solver, case, seconds)
    try:
        return in_child(work, timeout=3 * seconds + GRACE_SECONDS)
    except ChildFailed as error:
        return Result(case=case.name, solver=solver, time_limit=seconds, fault=str(error)[:200])


def _run(solver: str, case: Case, seconds: float) -> Result:
    if solver == US:
        return replace(solve(case, time_limit=seconds, threads=2), solver=US)
    # Imports and the matrix are not held against a peer.
    peer, model = importlib.import_module(f"{__package__}.{PEERS[solver][0]}"), Model(case)
    began, cpu_began = time.perf_counter(), time.process_time()
    walk = peer.solve(model, seconds)
    result = Result(
        case=case.name,
        solver=solver,
        time_limit=seconds,
        seconds=time.perf_counter() - began,
        cpu_seconds=time.process_time() - cpu_began,
    )
    if left_out := len(set(range(model.tasks)) - set(walk)):
        return replace(result, fault=f"{left_out} of {model.tasks} tasks left out")
    # Two copies of one depot in a row are one stop.
    return judged(case, [model.ids[place] for place, _ in groupby(walk)], result)

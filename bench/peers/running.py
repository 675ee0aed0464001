"""One run of a peer, or of chargeroute, in a process of its own: peers crash at times."""

from __future__ import annotations

import importlib
import os
import time
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import NamedTuple

from ..runs import ChildFailed, Result, in_child, judged, solve
from .model import FixedStart, Model


class Peer(NamedTuple):
    module: str
    package: str
    needs_matrix: bool = True


US = "chargeroute"
PEERS = {
    "or-tools": Peer("or_tools", "ortools"),
    "vrp-cli": Peer("vrp", "vrp_cli"),
    "lkh": Peer("lkh", "elkai"),
    "lkh-tour": Peer("lkh_tour", "elkai", needs_matrix=False),
    "pyvrp": Peer("py_vrp", "pyvrp"),
}
#: A run is ended this long after three times its limit.
GRACE_SECONDS = 15


class Entry(NamedTuple):
    case: FixedStart
    solver: str
    seconds: float
    seed: int

    @property
    def key(self) -> tuple[str, str, float, int]:
        return self.case.name, self.solver, self.seconds, self.seed

    def result(self, **findings: object) -> Result:
        name, solver, seconds, seed = self.key
        return Result(case=name, solver=solver, time_limit=seconds, seed=seed, **findings)


def run(entry: Entry) -> Result:
    # The child inherits these, which hold its libraries to one thread.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", RAYON_NUM_THREADS="1")
    try:
        return in_child(partial(_run, entry), timeout=3 * entry.seconds + GRACE_SECONDS)
    except ChildFailed as error:
        return entry.result(fault=str(error)[:200])


def _run(entry: Entry) -> Result:
    case, solver, seconds, seed = entry
    if solver == US:
        return replace(solve(case, time_limit=seconds, seed=seed, threads=1), solver=US)
    # Imports and the matrix are not held against a peer.
    peer = importlib.import_module(f"{__package__}.{PEERS[solver].module}")
    model = Model(case, seed)
    if PEERS[solver].needs_matrix:
        _ = model.travel
    began, cpu_began = time.perf_counter(), time.process_time()
    walk = peer.solve(model, seconds)
    result = entry.result(
        seconds=time.perf_counter() - began, cpu_seconds=time.process_time() - cpu_began
    )
    # Two copies of one depot in a row are one stop.
    return judged(case, [[model.ids[place] for place, _ in groupby(walk)]], result)

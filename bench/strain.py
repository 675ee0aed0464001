"""Inputs that strain one step or another: the time to an answer, and to stop on a signal.

python -m bench.strain [NAME...]
"""

from __future__ import annotations

import argparse
import resource
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .report import markdown

SIDE = 1000
PATIENCE = 20
SIGNAL_AFTER = 1.5


class Trial(NamedTuple):
    command: str
    #: The wall-clock seconds within which it should end.
    target: float
    #: The exit status: 1 where there is no plan to find.
    status: int = 0


FLEET = "--recharge-time 50 --keep-order --objective makespan --time-limit 2"
TRIALS = {
    "many-depots": Trial("depots.csv --battery 70 --robots 100 --time-limit 1", 3),
    "many-robots": Trial(
        "depots.csv --battery 70 --robots 1000 --objective makespan --time-limit 1", 3
    ),
    "long-hops": Trial(
        "depots.csv --battery 500 --robots 100 --objective recharges --time-limit 1", 3
    ),
    "open-ends": Trial(
        "depots.csv --battery 70 --robots 100 --start d0 --end any --time-limit 1", 3
    ),
    "depots-in-order": Trial("depots.csv --battery 70 --keep-order --robots 5 --time-limit 1", 3),
    "islands": Trial("depots.csv --battery 12 --robots 100 --time-limit 1", 5, status=1),
    "ten-tasks": Trial("ten.csv --battery 70 --recharge-time 10", 3),
    "ten-long-hops": Trial("ten.csv --battery 400 --recharge-time 10", 3),
    "ten-idle-robots": Trial("ten.csv --battery 70 --robots 1000 --time-limit 1", 3),
    "ten-in-order": Trial("ten.csv --battery 70 --recharge-time 10 --keep-order --time-limit 1", 3),
    "lanes": Trial(f"lanes.csv --battery 1500 --robots 10 {FLEET}", 5),
    "lanes-swarm": Trial(f"lanes.csv --battery 1500 --robots 1000 {FLEET}", 5),
    "lanes-one-trip": Trial(f"lanes.csv --battery 1e6 --robots 3 {FLEET}", 5),
}


def write_inputs(folder: Path) -> None:
    random = np.random.default_rng(7)

    def scatter(count: int) -> np.ndarray:
        return random.uniform(0, SIDE, (count, 2))

    def mown(rows: int) -> np.ndarray:
        """A square of points, row after row, to and fro."""
        row, step = np.divmod(np.arange(rows * rows), rows)
        column = np.where(row % 2, rows - 1 - step, step)
        return (np.column_stack([column, row]) + 0.5) * SIDE / rows

    for name, tasks, depots in [
        ("depots", scatter(5000), scatter(5000)),
        ("ten", scatter(10), scatter(5000)),
        ("lanes", mown(316), mown(5)),
    ]:
        lines = ["id,kind,x,y"]
        for kind, points in [("task", tasks), ("depot", depots)]:
            lines += (f"{kind[0]}{n},{kind},{x:.2f},{y:.2f}" for n, (x, y) in enumerate(points))
        (folder / f"{name}.csv").write_text("\n".join(lines))


def timed(
    command: str, folder: Path, signal_after: float | None = None
) -> tuple[int, float, float]:
    """The exit status, the wall-clock seconds from the start or the signal, and the CPU seconds."""

    def cpu() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    began, cpu_before = time.perf_counter(), cpu()
    words = [sys.executable, "-m", "chargeroute", "solve", *command.split(), "-q"]
    with subprocess.Popen(words, cwd=folder, stderr=subprocess.DEVNULL) as process:
        if signal_after is not None:
            time.sleep(signal_after)
            process.send_signal(signal.SIGTERM)
            began = time.perf_counter()
        try:
            process.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            process.kill()
    return process.returncode, time.perf_counter() - began, cpu() - cpu_before


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(TRIALS)}")
    rows, misses = [], 0
    with tempfile.TemporaryDirectory() as scratch:
        names = parser.parse_args().names or TRIALS
        write_inputs(folder := Path(scratch))
        for name in names:
            command, target, expected = TRIALS[name]
            status, wall, cpu = timed(command, folder)
            # The last limit counts, so the signal finds the command at work.
            _, stopping, _ = timed(f"{command} --time-limit 600", folder, SIGNAL_AFTER)
            is_met = status == expected and wall <= target
            misses += not is_met
            figures = [f"{seconds:.1f}" for seconds in (wall, cpu, stopping)]
            rows.append([f"`{name}`", status, target if is_met else f"{target}: missed", *figures])
            print(*rows[-1], file=sys.stderr)
    print(markdown(["Trial", "Status", "Target, s", "Wall, s", "Processor, s", "To stop, s"], rows))
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())

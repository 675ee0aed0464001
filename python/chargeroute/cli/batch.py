"""`chargeroute batch`: many files, or a sweep of one."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from ..base.errors import InputError, printable, warn
from ..base.files import refuse_overwriting
from ..batch import Batch, JobResult, solve_many
from ..batch.workers import cluster
from . import batch_jobs
from .input_options import Once
from .streams import BAD_INPUT, INTERRUPTED, NO_PLAN, say

EXAMPLES = """\
examples:
  Every field, ten seconds each, on all cores:
    chargeroute batch fields/*.csv --battery 25min --speed 12m/s --time-limit 10 -o plans
  Which battery to buy, and how many robots:
    chargeroute batch field.csv --speed 12m/s --objective makespan \\
        --sweep battery 15min 20min 25min --sweep robots 1 2 3 -o study
  A list of jobs, each with its own options, on a Dask cluster:
    chargeroute batch --list jobs.csv --scheduler tcp://127.0.0.1:8786 -o plans

The same command, run again, skips the jobs that are done and unchanged.

exit status:
  0 every job has a plan, 1 some are impossible, 2 some failed or bad input, 130 interrupted
"""
TABLE, PLOT = "results.csv", "sweep.png"


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "batch",
        help="solve many files, or sweep the options of one",
        usage="%(prog)s JOBS... [--sweep FLAG VALUE...]... [--scheduler ADDRESS] [options] "
        "[-o FOLDER]",
        description="Solve many problems side by side, with the flags of `solve`. Each job uses\n"
        "one thread unless --threads says otherwise, and --time-limit is for each job.",
        epilog=EXAMPLES,
    )
    parser.add_argument("jobs", nargs="*", metavar="JOBS", help="files of tasks, as for solve")
    group = parser.add_argument_group("batch")
    group.add_argument(
        "--sweep",
        nargs="+",
        action="append",
        default=[],
        metavar=("FLAG", "VALUE"),
        help="try each value, as in --sweep battery 20min 25min; repeat it for all combinations",
    )
    group.add_argument(
        "--list",
        action=Once,
        metavar="FILE",
        help="a .csv file with a job in each row: a column `file`, perhaps `name`, and any flags",
    )
    where = group.add_mutually_exclusive_group()
    where.add_argument(
        "--workers", type=int, metavar="N", help="jobs at a time here (default: as cores allow)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    batch_jobs.add_job_flags(parser)
    group = parser.add_argument_group("output")
    group.add_argument(
        "-o",
        "--output",
        action=Once,
        metavar="FOLDER",
        help=f"write each plan here as it finishes, then {TABLE} and for a sweep {PLOT}",
    )
    group.add_argument("-q", "--quiet", action="store_true", help="no progress and no table")


def run(arguments: argparse.Namespace) -> int:
    jobs: list[Any] = [*arguments.jobs]
    if arguments.list:
        jobs += batch_jobs.listed(arguments.list)
    if not jobs:
        raise InputError("name at least one file of tasks, before any --sweep, or give --list")
    options, sweep = batch_jobs.keywords(arguments), batch_jobs.sweep(arguments.sweep)
    if arguments.output:
        folder = Path(arguments.output)
        if folder.suffix.lower() in (".csv", ".json", ".png") and not folder.is_dir():
            raise InputError(f"-o takes a folder, for the plans and {TABLE}, not the file {folder}")
        refuse_overwriting([folder / TABLE], [*arguments.jobs, arguments.list])
    asked = [options, *(job for job in jobs if isinstance(job, dict))]
    threads = [*sweep.get("threads", ()), *(each.get("threads", 1) for each in asked)]
    if arguments.scheduler and max(threads) > 1:
        raise InputError("Dask runs a job on each core, so --threads would oversubscribe them")

    try:
        with ExitStack() as stack:
            client = (
                stack.enter_context(cluster(arguments.scheduler)) if arguments.scheduler else None
            )
            batch = solve_many(
                jobs,
                sweep=sweep,
                output=arguments.output,
                executor=client,
                workers=arguments.workers,
                on_result=None if arguments.quiet else stack.enter_context(_progress()),
                **options,
            )
    except KeyboardInterrupt:
        advice = "run the same command to go on" if arguments.output else "without -o, none is kept"
        say("interrupted", f"some jobs are not done; {advice}")
        return INTERRUPTED
    written = _write(batch, Path(arguments.output)) if arguments.output else ""
    if not arguments.quiet:
        print(batch, *filter(None, [printable(written)]), sep="\n")
    statuses = {result.status for result in batch}
    return BAD_INPUT if "error" in statuses else NO_PLAN if "infeasible" in statuses else 0


def _write(batch: Batch, folder: Path) -> str:
    batch.save(folder / TABLE)
    written = [TABLE]
    if batch[0].swept:
        try:
            batch.save(folder / PLOT)
            written.append(PLOT)
        except InputError as error:
            warn(str(error))
    return f"Wrote to {folder}: each plan, {' and '.join(written)}"


@contextmanager
def _progress() -> Iterator[Callable[[JobResult, int, int], None]]:
    """A bar on a terminal, and a line for each job in a log."""

    def words(result: JobResult) -> str:
        return printable(f"{result.name}: {result.status}{' (done before)' * result.resumed}")

    if not sys.stderr.isatty():
        yield lambda result, done, total: print(
            f"[{done}/{total}] {words(result)}", file=sys.stderr, flush=True
        )
        return
    from tqdm import tqdm

    with tqdm(unit="job", leave=False, mininterval=0) as bar:

        def advance(result: JobResult, done: int, total: int) -> None:
            bar.total = total
            bar.set_postfix_str(words(result), refresh=False)
            bar.update()

        yield advance

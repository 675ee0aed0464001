"""Real processes, killed in mid-batch. Everything listens on loopback only."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest
from test_batch import walks, write_field

import chargeroute as cr

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
SEEDS = range(8)
ITERATIONS = 3000


@contextmanager
def running(*words, **settings):
    words = [sys.executable, "-m", *map(str, words)]
    with subprocess.Popen(words, text=True, **settings) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


@pytest.fixture(scope="module")
def tasks(tmp_path_factory):
    return write_field(tmp_path_factory.mktemp("input") / "field.csv")


@pytest.fixture(scope="module")
def expected(tasks):
    options = {"depots": ["d0", "d1"], "battery": 150, "iterations": ITERATIONS}
    batch = cr.solve_many(tasks, sweep={"seed": SEEDS}, **options)
    return {f"{result.name}.plan.json": walks(result.plan) for result in batch}


def batch(tasks, folder, *more):
    words = ["--depots", "d0,d1", "--battery", 150, "--iterations", ITERATIONS, "-o", folder]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    sweep = ["--sweep", "seed", *SEEDS]
    return running("chargeroute", "batch", tasks, *words, *more, *sweep, **pipes)


def plans_in(folder):
    """Every file but the summaries must be a whole, valid plan."""
    names = set(os.listdir(folder)) - {".receipts", "results.csv", "sweep.png"}
    plans = {name: cr.Plan.load(folder / name) for name in names}
    for plan in plans.values():
        cr.check(plan)
    return {name: walks(plan) for name, plan in plans.items()}


@pytest.mark.parametrize("ending", ["SIGKILL", "SIGINT"])
def test_a_killed_batch_resumes(tasks, expected, tmp_path, tmp_path_factory, ending):
    # Endless jobs at the back keep the batch from finishing before the signal comes.
    endless = tmp_path_factory.mktemp("list") / "jobs.csv"
    endless.write_text(f"file,iterations\n{tasks},{10**15}\n")
    with batch(tasks, tmp_path, "--workers", 1, "--list", endless) as process:
        assert [process.stderr.readline()[:3] for _ in range(2)] == ["[1/", "[2/"]
        process.send_signal(getattr(signal, ending))
        # The pipes close only once the workers, which share them, are gone too.
        _, errors = process.communicate(timeout=120)
    if ending == "SIGINT":
        assert (process.returncode, "Traceback" in errors) == (130, False)
    assert len(plans_in(tmp_path)) >= 2
    first = {path: path.read_bytes() for path in tmp_path.glob("*seed=[01].plan.json")}

    with batch(tasks, tmp_path, "--workers", 1) as process:
        table, _ = process.communicate(timeout=120)
    assert process.returncode == 0
    assert "from an earlier run" in table
    assert {path: path.read_bytes() for path in first} == first
    assert plans_in(tmp_path) == expected


def test_a_cluster_that_loses_a_worker_gives_every_plan(tasks, expected, tmp_path):
    distributed = pytest.importorskip("distributed")
    contact, folder = tmp_path / "scheduler.json", tmp_path / "plans"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def address():
        try:
            return json.loads(contact.read_text())["address"]
        except (OSError, ValueError):
            return None

    with ExitStack() as stack:
        scheduler = ["distributed.cli.dask_scheduler", "--port", 0, "--scheduler-file", contact]
        stack.enter_context(running(*scheduler, *local))
        worker = ["distributed.cli.dask_worker", wait_for(address), "--nthreads", 1, "--no-nanny"]
        worker += ["--local-directory", tmp_path / "scratch", *local]
        doomed, _ = (stack.enter_context(running(*worker, "--name", name)) for name in "ab")
        client = stack.enter_context(distributed.Client(address(), set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        workers = client.scheduler_info()["workers"]
        (doomed_address,) = (at for at, worker in workers.items() if worker["name"] == "a")

        # Frozen, it is sure to hold a job when it dies.
        doomed.send_signal(signal.SIGSTOP)
        process = stack.enter_context(batch(tasks, folder, "--scheduler", address()))
        wait_for(lambda: client.processing()[doomed_address] and any(folder.glob("*.plan.json")))
        assert process.poll() is None
        doomed.kill()
        _, errors = process.communicate(timeout=120)
        assert process.returncode == 0, errors
    assert plans_in(folder) == expected

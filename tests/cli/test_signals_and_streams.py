"""The command as a process: signals, closed streams, and rival exports."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import chargeroute as cr
from chargeroute.base import files
from chargeroute.cli import main

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals"),
    pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning"),
]

FARM = str(Path(__file__).parents[2] / "examples" / "farm.csv")
SOLVE = ["solve", FARM, "--battery", "12min", "--speed", "8m/s"]
QUICK = [*SOLVE, "--iterations", "50"]
# Too small a battery for some tasks, so that a warning comes before the plan is written.
WARNING = [*QUICK, "--battery", "5min", "--skip-unreachable"]
COMMAND = [sys.executable, "-m", "chargeroute"]
SIGNALS = pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_without(stream, how, words):
    reader, writer = os.pipe()
    os.close(reader)
    closing = {"stdout": ">&-", "stderr": "2>&-"}[stream] if how == "closed" else ""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: writer}
    shell = ["sh", "-c", f'exec "$@" {closing}', "sh"]
    done = subprocess.run([*shell, *COMMAND, *words], text=True, check=False, timeout=60, **pipes)
    os.close(writer)
    return done


@pytest.mark.parametrize("how", ["closed", "unread"])
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_lost_stream_costs_no_file(stream, how):
    done = run_without(stream, how, [*WARNING, "-o", "plan.json"])
    assert done.returncode == 0
    assert cr.Plan.load("plan.json").skipped
    if stream == "stdout":
        assert "warning" in done.stderr
        assert "Traceback" not in done.stderr
    else:
        assert "Wrote plan.json" in done.stdout
        assert "warning" not in done.stdout


@pytest.mark.parametrize("how", ["closed", "unread"])
def test_a_lost_stream_does_not_hide_a_failure(how):
    assert run_without("stderr", how, [*QUICK, "--battery", "1min"]).returncode == 1


def test_a_plan_is_not_printed_to_nowhere():
    done = run_without("stdout", "closed", [*QUICK, "-o", "-"])
    assert done.returncode == 2
    assert "standard output is closed" in done.stderr


def test_sigterm_keeps_the_best_plan():
    """Sent twice, as `timeout` does."""
    script = """
import os, signal, sys
from chargeroute import cli
from chargeroute.cli import solve as command

def terminate(*_):
    os.kill(os.getpid(), signal.SIGTERM)

def solve(problem, on_progress, **options):
    plan = real_solve(problem, on_progress=terminate, **options)
    terminate()
    return plan

real_solve, command.solve = command.solve, solve
sys.exit(cli.main())
"""
    words = [sys.executable, "-c", script, *SOLVE, "--time-limit", "600", "-o", "plan.json"]
    done = subprocess.run(words, capture_output=True, text=True, check=False, timeout=60)
    assert (done.returncode, os.listdir()) == (130, ["plan.json"])
    assert cr.Plan.load("plan.json").interrupted


@SIGNALS
def test_a_signal_during_start_up_is_no_traceback(name):
    Path("numpy.py").write_text(f"import signal; signal.raise_signal(signal.{name})")
    done = subprocess.run([*COMMAND, *QUICK], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (130, "interrupted: there is no result yet\n")


def test_importing_the_package_leaves_a_program_its_signals():
    script = (
        "import signal, chargeroute\n"
        "assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL\n"
        "assert signal.getsignal(signal.SIGINT) == signal.default_int_handler"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def before_each_rename(monkeypatch, action):
    rename = os.replace
    monkeypatch.setattr(files.os, "replace", lambda *paths: (action(), rename(*paths)))


@SIGNALS
@pytest.mark.parametrize(("output", "left"), [("a.json", ["a.json"]), ("a.csv", [])])
def test_a_signal_while_writing_leaves_no_scrap(monkeypatch, name, output, left):
    before_each_rename(monkeypatch, lambda: signal.raise_signal(getattr(signal, name)))
    assert main([*QUICK, "-o", output, "-o", "b.gpx"]) == 130
    assert os.listdir() == left


def plans():
    problem = cr.read(FARM, battery="12min", speed="8m/s")
    return [cr.solve(problem.replace(battery=f"{n}min"), iterations=50) for n in (12, 9)]


def trip_files(folder):
    return {path.name: path.read_text() for path in Path(folder).iterdir()}


def test_an_interrupt_does_not_mix_two_plans_trips(monkeypatch):
    old, new = plans()
    old.save("both/m.waypoints", altitude="30m")
    new.save("alone/m.waypoints", altitude="30m")
    signals = iter([signal.SIGINT])
    before_each_rename(monkeypatch, lambda: [*map(signal.raise_signal, signals)])
    with pytest.raises(KeyboardInterrupt):
        new.save("both/m.waypoints", altitude="30m")
    assert trip_files("both") == trip_files("alone")


def test_two_exports_to_one_name_take_turns(monkeypatch):
    first, second = plans()
    second.save("alone/m.waypoints", altitude="30m")
    rival = threading.Thread(target=lambda: second.save("both/m.waypoints", altitude="30m"))

    def let_the_rival_in():
        if rival.ident is None:
            rival.start()
            rival.join(0.5)

    before_each_rename(monkeypatch, let_the_rival_in)
    first.save("both/m.waypoints", altitude="30m")
    rival.join()
    assert trip_files("both") == trip_files("alone")


INTERRUPTED_AS_A_LINE_IS_WRITTEN = """
import sys
from chargeroute.cli import streams

def write(self, data, usual=streams._Outlet.write):
    streams._Outlet.write = usual
    usual(self, data)
    raise KeyboardInterrupt

streams._Outlet.write = write
with streams.forgiving():
    try:
        print("one", file=sys.stderr)
    except KeyboardInterrupt:
        print("two", file=sys.stderr)
"""


def test_an_interrupt_repeats_no_line():
    words = [sys.executable, "-c", INTERRUPTED_AS_A_LINE_IS_WRITTEN]
    assert subprocess.run(words, capture_output=True, text=True).stderr == "one\ntwo\n"


def test_sigterm_to_a_whole_batch_ends_it_cleanly():
    sweep = ["--sweep", "iterations", "10", str(10**15), "--workers", "1", "-o", "plans"]
    words = [*COMMAND, "batch", *SOLVE[1:], *sweep]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, start_new_session=True) as run:
        assert run.stderr.readline().startswith("[1/2]")
        os.killpg(run.pid, signal.SIGTERM)
        _, errors = run.communicate(timeout=60)
    assert run.returncode == 130
    assert errors == "interrupted: some jobs are not done; run the same command to go on\n"
    assert sorted(path.name for path in Path("plans").rglob(".*")) == [".receipts"]
    assert len(list(Path("plans").glob("*.plan.json"))) == 1

"""A dash in place of a file."""

import io
import json
import subprocess
import sys

import pytest
from input_files import TABLE, save

from chargeroute.cli import main

JOB = ["--speed", "10m/s", "--iterations", "1", "--battery"]


@pytest.fixture
def run(monkeypatch, capsys):
    def run(text, *words):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return main(list(map(str, words))), *capsys.readouterr()

    return run


def test_tasks_and_plans_pass_through_pipes(run):
    status, plan, _ = run(TABLE, "solve", "-", *JOB, "20min", "-o", "-")
    assert (status, json.loads(plan)["problem"]["tasks"]) == (0, ["a", "b", "c"])
    assert run(plan, "check", "-")[1].startswith("The plan is valid")
    assert run(plan, "export", "-", "-o", "-")[1] == plan
    rest = run(plan, "replan", "-", "--drop", "a", "--iterations", "1", "-o", "-")[1]
    assert json.loads(rest)["problem"]["tasks"] == ["b", "c"]


def test_another_file_may_be_the_one_that_is_piped(run, tmp_path):
    tasks = save(tmp_path, "a.csv", TABLE.replace("dock,47.4,8.5,depot\n", ""))
    words = ["solve", tasks, "--depots", "-", *JOB, "20min", "-o", "-"]
    assert json.loads(run("id,lat,lon\npad,47.4,8.5", *words)[1])["problem"]["depots"] == ["pad"]


def test_no_plan_is_json_too(run):
    table = TABLE + "far,48,9,task\n"
    status, printed, said = run(table, "solve", "-", *JOB, "20min", "-o", "-")
    reason = said.removeprefix("error: ").strip()
    expected = {"status": "infeasible", "proven": True, "reason": reason, "tasks": ["far"]}
    assert (status, json.loads(printed)) == (1, expected)
    assert "standard input: holds no plan" in run(printed, "check", "-")[2]
    assert run(table, "solve", "-", *JOB, "20min")[:2] == (1, "")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve", "-"], "standard input: has no positions: it is empty"),
        (["solve", "-", "--avoid", "-"], "more than once"),
        (["batch", "-", "-o", "unwritten"], "its own files"),
    ],
)
def test_what_cannot_be_piped_is_refused(run, words, cause):
    status, printed, said = run("", *words, *JOB, "20min")
    assert (status, printed) == (2, "") and cause in said


@pytest.mark.skipif(sys.platform != "linux", reason="only there is a redirected file known")
def test_a_redirected_file_is_not_overwritten(tmp_path):
    path = save(tmp_path, "a.csv", TABLE)
    command = [sys.executable, "-m", "chargeroute", "solve", "-", *JOB, "20min", "-o", path]
    with open(path) as stream:
        done = subprocess.run(command, stdin=stream, capture_output=True, text=True)
    assert "would overwrite" in done.stderr and path.read_text() == TABLE

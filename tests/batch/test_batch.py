import csv
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import chargeroute as cr
from chargeroute.batch.workers import LocalWorkers
from chargeroute.cli import main

QUICK = {"iterations": 50}


def field(seed=0):
    tasks = np.random.default_rng(seed).integers(0, 100, (12, 2))
    return cr.Problem.from_coordinates(tasks, [[30, 50], [70, 50]], battery=150)


def write_field(path, seed=0):
    problem = field(seed)
    rows = (f"{name},{x},{y}" for name, (x, y) in zip(problem.ids, problem.positions, strict=True))
    path.write_text("\n".join(["id,x,y", *rows]))
    return str(path)


def walks(plan):
    return [route.walk for route in plan.routes]


@pytest.fixture
def executor():
    with ThreadPoolExecutor(1) as threads:
        yield threads


def test_a_sweep_on_local_cores_equals_single_solves():
    sweep = {"seed": [1, 2], "battery": [150, 200], "depots": [["d0"], ["d0", "d1"]], "robots": [2]}
    batch = cr.solve_many(field(), sweep=sweep, battery=1, **QUICK)
    assert len({result.name for result in batch}) == 8
    for result in batch:
        changes = dict(result.swept)
        seed = changes.pop("seed")
        if result.plan is None:
            assert (result.status, changes["battery"]) == ("infeasible", 150)
            continue
        alone = cr.solve(field().replace(**changes), seed=seed, threads=1, **QUICK)
        assert walks(result.plan) == walks(alone)
    assert sum(result.plan is not None for result in batch) >= 6


def test_bad_and_impossible_jobs_are_rows(executor, tmp_path):
    jobs = [
        tmp_path / "missing.csv",
        {"problem": field(), "name": "flat", "battery": 10},
        {"problem": field(), "method": "guess"},
        field(),
    ]
    heard = []
    batch = cr.solve_many(
        jobs, executor=executor, on_result=lambda _, *counts: heard.append(counts), **QUICK
    )
    assert [result.status for result in batch[:3]] == ["error", "infeasible", "error"]
    assert "missing.csv" in batch[0].reason
    assert "guess" in str(batch)
    assert str(batch).endswith("4 jobs: 1 infeasible, 1 planned, 2 failed")
    cr.check(batch[3].plan)
    assert heard == [(1, 4), (2, 4), (3, 4), (4, 4)]


def test_only_what_changed_is_solved_again(executor, tmp_path):
    files = [write_field(tmp_path / f"{name}.csv") for name in "abc"]

    def resumed(**options):
        options = {"depots": ["d0", "d1"], "battery": 150, **QUICK, **options}
        batch = cr.solve_many(files, output=tmp_path / "out", executor=executor, **options)
        return [result.resumed for result in batch]

    assert resumed() == [False, False, False]
    assert resumed() == [True, True, True]
    write_field(tmp_path / "a.csv", seed=1)
    (tmp_path / "out/c.plan.json").write_text("{")
    assert resumed() == [False, True, False]
    assert resumed(seed=1) == [False, False, False]
    assert resumed(battery=10) == [False, False, False]
    assert not list(tmp_path.glob("out/*.json")), "plans of the jobs as they were must go"
    assert resumed(battery=10) == [True, True, True]


def test_names_are_distinct_and_stay_in_the_folder(executor, tmp_path):
    names = ["a", "A", "a-2", "../up", "é" * 300, ""]
    jobs = [{"problem": field(), "name": name} for name in names]
    cr.solve_many(jobs, output=tmp_path / "out", executor=executor, **QUICK)
    assert len({path.name.lower() for path in tmp_path.glob("out/*.plan.json")}) == len(names)
    assert os.listdir(tmp_path) == ["out"]


def test_a_process_that_dies_takes_only_its_own_job():
    with LocalWorkers(1) as workers:
        dying, next_one = workers.submit(os._exit, 1), workers.submit(abs, -2)
        assert isinstance(dying.exception(), ChildProcessError)
        assert next_one.result() == 2


def test_the_plot_has_mission_time_against_the_swept_value(executor):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    sweep = {"seed": [0, 1], "battery": [10, 150, 400]}
    batch = cr.solve_many(field(), sweep=sweep, executor=executor, **QUICK)
    ax = batch.plot(figure.subplots())
    best = [min(result.plan.makespan for result in batch[at : at + 2]) for at in (2, 4)]
    np.testing.assert_equal(ax.lines[0].get_data(), ([10, 150, 400], [np.nan, *best]))
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["no plan"]


@pytest.mark.parametrize(
    "options",
    [
        {"sweep": {"battery": "20"}},
        {"sweep": {"battery": []}},
        {"sweep": {"seed": range(10**9)}},
        {"workers": 0},
        {"executor": "tcp://"},
        {"on_progress": print},
    ],
)
def test_bad_options(options):
    with pytest.raises(cr.InputError):
        cr.solve_many(field(), **options)


def test_the_command_sweeps_a_list(tmp_path, capsys):
    write_field(tmp_path / "a.csv")
    (tmp_path / "jobs.csv").write_text('file,name,depots\na.csv,both,"d0,d1"\nb.csv,,d0\n')
    words = ["batch", "--list", tmp_path / "jobs.csv", "--iterations", 50, "-o", tmp_path / "out"]
    assert main([*map(str, words), "--sweep", "battery", "10", "150"]) == 2
    with open(tmp_path / "out/results.csv") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows if not row["cost"]] == ["infeasible", "error", "error"]
    plan = cr.Plan.load(tmp_path / "out/both_battery=150.plan.json")
    assert float(rows[1]["cost"]) == pytest.approx(plan.cost)
    assert (tmp_path / "out/sweep.png").read_bytes().startswith(b"\x89PNG")
    assert "[4/4]" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["--sweep", "colour", "red"], "'colour' is not a flag"),
        (["--sweep", "robots", "two"], "--sweep robots"),
        (["--sweep", "battery"], "a flag and its values"),
        (["--scheduler", "tcp://127.0.0.1:8786", "--threads", "2"], "oversubscribe"),
    ],
)
def test_bad_flags(words, fault, capsys):
    assert main(["batch", "a.csv", *words]) == 2
    assert fault in capsys.readouterr().err


def test_the_table_gives_the_first_cause_and_the_csv_all_of_it(tmp_path):
    reason = "no plan exists.\n2 of 2 tasks cannot be served:\n  Zürich is far"
    batch = cr.Batch(
        [cr.JobResult(name="a", source="a", swept={}, status="infeasible", reason=reason)]
    )
    assert str(batch).splitlines()[1].endswith("no plan exists. 2 of 2 tasks cannot be served")
    batch.save(tmp_path / "a.csv")
    text = (tmp_path / "a.csv").read_text("utf-8")
    assert text.startswith("\ufeffjob,")
    assert reason in text

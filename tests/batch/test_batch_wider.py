"""Batches of the wider model."""

import csv
from concurrent.futures import ThreadPoolExecutor

import chargeroute as cr
from chargeroute.cli import main


def test_a_sweep_of_fleets_and_tanks(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job.csv").write_text("id,x,y,load\nhome,0,0,0\na,100,0,2\nb,200,0,2\n")
    flags = "--depots home --battery 20Wh --power 360W --speed 10m/s --iterations 200 --workers 1"
    sweeps = ["--sweep", "capacity", "1", "4", "--sweep", "robot", "count=2", "has=a + has=b"]
    assert (
        main(["batch", "job.csv", *flags.split(), "--objective=robots", *sweeps, "-o", "out"]) == 1
    )
    printed = capsys.readouterr().out
    assert all(
        words in printed for words in ("robots used", "4 Wh", "has=a + has=b", "2 of 2 tasks")
    )
    with open("out/results.csv", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [row["robots_used"] for row in rows] == ["", "", "1", "1"]


def test_a_job_runs_again_when_only_its_values_change(tmp_path):
    def served(value):
        problem = cr.Problem.from_coordinates(
            [(4, 0), (-4, 0)], [(0, 0)], battery=9, value=value, max_recharges=0
        )
        with ThreadPoolExecutor(1) as executor:
            batch = cr.solve_many(
                problem, objective="value", iterations=100, output=tmp_path, executor=executor
            )
        return batch[0].plan.trips[0].tasks, batch[0].resumed

    assert [served([1, 5]), served([5, 1]), served([5, 1])] == [
        (("1",), False),
        (("0",), False),
        (("0",), True),
    ]

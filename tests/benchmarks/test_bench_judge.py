"""The benchmarks' judge, their tables of cases, and the commands that print results."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from bench import compare, table_one
from bench.cases import BENCH, Case, NoData, case_named, cases_of
from bench.instances import from_hotels, from_tsplib
from bench.judge import Instance, Invalid, Score
from bench.peers import report
from bench.runs import Result, judged

import chargeroute as cr

LINE = Instance({"A": (0, 0), "B": (10, 0), "x": (3, 0), "y": (8, 0)}, ["A", "B"], 10, "nearest")


def test_a_hop_is_a_trip_and_a_full_battery_is_enough():
    assert LINE.score("AxyBA") == Score(trips=2, length=20)
    assert LINE.score("ByBxAB") == Score(trips=3, length=24)


@pytest.mark.parametrize(
    ("walk", "changes", "reason"),
    [
        ("AxyA", {}, "takes 16, and the battery holds 10"),
        ("AxyBA", {"service": {"x": 0.1}}, "takes 10.1"),
        ("AxAyBA", {"battery": 9.9}, "from A by y"),
        ("AxA", {}, "1 of 2 tasks are left out"),
        ("", {}, "2 of 2 tasks are left out"),
        ("AxyBxA", {}, "x is served twice"),
        ("AxyBzA", {}, "no place 'z'"),
        ("AxyB", {}, "ends at B"),
        ("xyBA", {}, "must start at a depot"),
        ("AxyBA", {"start": "B"}, "must start at B"),
    ],
)
def test_a_walk_that_breaks_a_rule_is_refused(walk, changes, reason):
    with pytest.raises(Invalid, match=reason):
        replace(LINE, **changes).score(walk)


@pytest.mark.parametrize(("rounding", "length"), [("nearest", 4), ("up", 6), ("tenths", 4.4)])
def test_each_leg_is_rounded(rounding, length):
    assert Instance({"A": (0, 0), "x": (1, 2)}, ["A"], 9, rounding).score("AxA").length == length


def test_the_judge_does_not_load_the_product():
    code = "import sys, bench.instances; sys.exit('chargeroute' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=BENCH.parent).returncode == 0


def test_the_readers():
    row = {"depots": "2", "battery": "7", "rounding": "up"}
    text = "NAME : t\nNODE_COORD_SECTION \n 1 0 1e1\n 2 3 4\nDEMAND_SECTION\n1 0\nEOF\n"
    assert from_tsplib(text, row) == Instance({"1": (0, 10), "2": (3, 4)}, ["2"], 7, "up")
    places = {"0": (1, 2), "1": (3, 4), "20": (5, 6)}
    hotels = Instance(places, ["0", "1"], 50, "up", {"20": 10}, start="0")
    assert from_hotels("2 1 50\n0 1 2\n1\t3\t4\n20 5 6 10", row) == hotels


def test_every_case_has_its_own_name_and_every_reference_a_source():
    cases = cases_of()
    assert len({case.name for case in cases}) == len(cases)
    for case in cases:
        if case.reference:
            assert case.standing in ("proven", "published", "ours")
            assert case.row["source"]
        else:
            assert case.standing in ("unsolved", "infeasible")


def test_the_hotel_suites_rank_by_trips_first():
    longer_with_fewer_trips = Score(2, 101)
    assert Case("hotels", "", reference=Score(3, 100)).is_matched_by(longer_with_fewer_trips)
    assert not Case("paper", "", reference=Score(3, 100)).is_matched_by(longer_with_fewer_trips)


def test_the_peers_table_has_the_mean_and_each_case_s_worst_seed():
    gaps = {"a": [0, 2], "b": [4, 10]}
    runs = [
        Result(case=case, solver="lkh", time_limit=1, seconds=1, length=100 + gap, gap=gap)
        for case in gaps
        for gap in gaps[case]
    ]
    runs.append(Result(case="b", solver="lkh", time_limit=1, fault="crashed"))
    assert "| paper | lkh | 1 | 1.0 | 4 of 5 | +4.000% | +6.000% |" in report.by_gap(
        {"paper": runs}
    )
    assert "| b | lkh | 1 | 1.0 | 2 of 3 | 107 | 110 |" in report.by_length(runs)


@pytest.fixture
def data(tmp_path, monkeypatch):
    """In place of eil23, 23 points in a row, 10 apart."""
    (tmp_path / "tsplib").mkdir()
    head = "TYPE : TSP\nDIMENSION : 23\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    nodes = "".join(f"{node} {10 * node} 0\n" for node in range(1, 24))
    (tmp_path / "tsplib/eil23.vrp").write_text(f"{head}{nodes}EOF\n")
    monkeypatch.setenv("CHARGEROUTE_BENCH_DATA", str(tmp_path))
    return tmp_path


def test_a_missing_file_names_the_command_that_gets_it(data):
    with pytest.raises(NoData, match=r"python -m bench\.fetch"):
        case_named("eil51-m5-D100-a").instance()


def test_a_plan_under_a_proven_optimum_is_a_fault(data):
    case = case_named("eil23-m5-D200-a")
    walks = [cr.solve(case.problem()).routes[0].walk]
    blank = Result(case=case.name, solver="search")
    assert "under a proven optimum" in judged(case, walks, blank).fault
    assert judged(replace(case, standing="ours"), walks, blank).gap == 100 * (440 / 520 - 1)


def test_table_one_puts_our_lengths_beside_the_paper_s(data, capsys):
    words = ["--cases", "eil23-m3-D300-a", "--methods", "heuristic"]
    assert table_one.main([*words, "-o", str(data / "table.json")]) == 0
    printed = capsys.readouterr().out
    assert "| eil23 | 3 | 300 | 471 | 498 | 440 |" in printed
    assert "| eil23 | 3 | 300 | 0.7 | 1.3 | " in printed


def test_two_builds_are_compared_each_from_its_own_folder(data, capsys):
    """The old build is this one, but with a worse method."""
    ours, old = Path(cr.__file__).parent, data / "old/chargeroute"
    old.mkdir(parents=True)
    (old / "__init__.py").write_text(
        f"__path__ = [{str(ours)!r}]\n"
        f"exec(open({str(ours / '__init__.py')!r}, encoding='utf-8').read())\n"
        "from .solving.solve import solve as real\n"
        "def solve(problem, **_):\n"
        "    order = sorted(problem.tasks)\n"
        "    return real(problem.replace(tasks=order, keep_order=True))\n"
    )
    words = ["--cases", "eil23-m3-D300-a", "--seeds", "0", "1", "--iterations", "500"]
    assert compare.main([str(old.parent), str(ours.parent), *words, "--starts", "0"]) == 0
    printed = capsys.readouterr().out
    assert f"old: {old}\nnew: {ours}\n" in printed
    assert "| 2 | 0 | 0 |\n" in printed
    assert printed.endswith("% of the old one's iterations a second\n")

"""The benchmarks of fleets, plain tours and sparse matrices, and unequal time limits."""

from dataclasses import replace
from pathlib import Path

import pytest
from bench import compare, suites
from bench.cases import case_named, cases_of
from bench.generated import SparseCase, SwarmCase
from bench.instances import from_fleet
from bench.judge import Instance, Invalid, Score
from bench.runs import Result, solve
from bench.targets import each_gap_within, makespan_under

import chargeroute as cr

PAIR = Instance({"A": (0, 0), "x": (3, 4), "y": (-1, 1)}, ["A"], 11, "none", robots=2)


def test_a_fleet_scores_its_slowest_robot_s_unrounded_time():
    assert PAIR.score("AxA", "AyA") == Score(trips=2, length=10)
    slow = replace(PAIR, service={"y": 8}, recharge_time=100)
    assert slow.score("AxA", "AyA").length == pytest.approx(8 + 2 * 2**0.5)
    assert slow.score("AxAyA", "A").length == pytest.approx(118 + 2 * 2**0.5)


@pytest.mark.parametrize(
    ("walks", "changes", "reason"),
    [
        ("AxA AyA", {"robots": 1}, "2 robots set out"),
        ("AxA AyAxA", {}, "x is served twice"),
        ("AxA A", {}, "1 of 2 tasks are left out"),
        ("AxA Ay", {}, "ends at y"),
        ("A AxyA", {}, "the battery holds 11"),
        ("AxA AyA", {"legs": {("A", "x"), ("x", "A"), ("A", "y")}}, "no leg from y to A"),
    ],
)
def test_a_fleet_that_breaks_a_rule_is_refused(walks, changes, reason):
    with pytest.raises(Invalid, match=reason):
        replace(PAIR, **changes).score(*walks.split())


def test_a_fleet_s_size_is_the_table_s_and_not_the_file_s():
    text = "t EUC_2D 3\r\n\r\n 1\t0\t1e1\r\n2 3.5 4\r\nEOF\r\n"
    instance = from_fleet(text, {"robots": "5", "rounding": "none"})
    assert instance.places == {"1": (0, 10), "2": (3.5, 4)}
    assert (instance.depots, instance.robots) == (["1"], 5)


@pytest.mark.parametrize(
    ("name", "length", "matches", "beats"),
    [
        ("kroa200_10", 6223.216, True, False),
        ("kroa200_10", 6223.24, False, False),
        ("kroa200_10", 6223.2, True, True),
        ("kroa200_3", 10691.03, True, False),
        ("pr2392-tour", 378_033, False, False),
    ],
)
def test_only_a_rounded_record_is_in_doubt_by_its_last_digit(name, length, matches, beats):
    case, score = case_named(name), Score(1, length)
    assert (case.is_matched_by(score), case.is_beaten_by(score)) == (matches, beats)


def test_each_tour_has_its_own_time_limit():
    assert [case.seconds for case in cases_of("tours")] == [5, 10, 20, 20, 60]


def test_the_judge_and_the_product_agree_on_a_swarm_s_makespan():
    case = SwarmCase("swarm", "swarm", tasks=200, robots=4)
    plan = cr.solve(case.problem(), objective="makespan", iterations=100, threads=1)
    assert plan.recharges > 0
    assert solve(case, iterations=100, threads=1).length == pytest.approx(plan.makespan)


def test_the_sparse_matrix_hides_a_plan():
    case = SparseCase("sparse", "sparse", tasks=60, neighbours=4)
    walk = ["60", *(str(place) for trip in case.hidden_trips() for place in trip[1:])]
    assert len(case.instance().legs) < 76**2 / 10
    assert case.instance().score(walk).length == pytest.approx(cr.Plan(case.problem(), [walk]).cost)


def test_a_case_s_row_has_its_mean_and_owns_up_to_runs_without_a_plan():
    case, blank = case_named("kroa200_3"), Result(case="kroa200_3", solver="search", time_limit=10)
    runs = [(case, replace(blank, length=11_000 + gap, gap=gap)) for gap in (1, 4)]
    assert each_gap_within(4)(runs)[0]
    assert not each_gap_within(3)(runs)[0]
    failed = [(case, replace(blank, fault="none found"))]
    assert not makespan_under(600)(failed)[0]
    assert "| 10,691 | no plan |" in suites.by_case(failed)
    assert "| 11,002.50 (2 of 3 runs) | +2.500% |" in suites.by_case(runs + failed)


def test_the_new_build_runs_at_each_fraction_of_each_suite_s_limit(tmp_path, monkeypatch, capsys):
    nodes = "".join(f"{node} {10 * node} 0\n" for node in range(1, 24))
    for name in ("tsplib/eil23.vrp", "field/fleet/kroa200_3.txt"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(f"NODE_COORD_SECTION\n{nodes}")
    monkeypatch.setenv("CHARGEROUTE_BENCH_DATA", str(tmp_path))
    build = str(Path(cr.__file__).parent.parent)
    words = "--suites paper fleet --cases eil23-m3-D300-a kroa200_3 --time-limit 0.03 0.06"
    compare.main([build, build, *words.split(), "--fractions", "1", "1/3", "--starts", "0"])
    rows = [line.split(" | ")[:3] for line in capsys.readouterr().out.splitlines()[-4:]]
    assert rows == [
        ["| paper", "0.03 s → 0.03 s", "1"],
        ["| paper", "0.03 s → 0.01 s", "1"],
        ["| fleet", "0.06 s → 0.06 s", "1"],
        ["| fleet", "0.06 s → 0.02 s", "1"],
    ]


def test_limits_that_do_not_fit_the_suites_are_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        compare.main(["old", "new", "--time-limit", "1", "2"])
    assert "one for each" in capsys.readouterr().err

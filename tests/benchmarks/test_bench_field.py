"""The judges of the field's suites, on cases small enough to reckon by hand."""

import subprocess
import sys
from dataclasses import replace

import pytest
import shapely
from bench.cases import BENCH
from bench.field import instances, plugs
from bench.field.cases import field_cases
from bench.field.flown import Flown, Survey, segments
from bench.field.judge import Trip
from bench.judge import Instance, Invalid, Score
from electric_files import EVRP, SCHNEIDER, VRP_REP
from input_files import save


def route(*trips):
    return [Trip(trip.split()) if isinstance(trip, str) else trip for trip in trips]


@pytest.fixture
def evrp(tmp_path):
    return instances.from_evrp(save(tmp_path, "case", EVRP), {})


@pytest.fixture
def schneider(tmp_path):
    return instances.from_schneider(save(tmp_path, "case", SCHNEIDER), {"charging": "full"})


def test_the_judges_import_nothing_of_the_product():
    code = "import sys, bench.field.instances; sys.exit('chargeroute' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=BENCH.parent).returncode == 0


def test_a_valid_plan_is_measured(evrp, schneider):
    assert evrp.score(route("1 2 4", "4 1", "1 3 1")) == Score(3, 121)
    assert schneider.score(route("D0 C3 S7", "S7 D0"), [], route("D0 C12 D0")) == Score(2, 120)


@pytest.mark.parametrize(
    ("trips", "fault"),
    [
        (["1 2 1", "1 3 1"], "runs flat"),
        (["1 2 4", "4 3 1"], "over the capacity"),
        (["1 2 4", "4 1"], "left out"),
        (["1 2 4", "4 1", "1 3 1", "1 3 1"], "twice"),
        (["1 2 4", "1 3 1"], "the next starts at 1"),
        (["1 3 1", "1 2 4"], "must start at 1 and end at 1"),
    ],
)
def test_a_broken_rule_is_named(evrp, trips, fault):
    with pytest.raises(Invalid, match=fault):
        evrp.score(route(*trips))


def test_charging_counts_on_the_clock(schneider):
    # Full at S7 takes 30 more, so C3 is reached at 70. Ten more units of 100 take only 5.
    others = route("D0 C12 D0")
    with pytest.raises(Invalid, match="C3 is reached at 70"):
        schneider.score(route("D0 S7", "S7 C3 S7", "S7 D0"), others)
    topped_up = route("D0 S7", Trip(["S7", "C3", "S7"], 0.5), "S7 D0")
    assert replace(schneider, partial=True).score(topped_up, others) == Score(2, 120)
    with pytest.raises(Invalid, match="after the shift"):
        replace(schneider, partial=True, shift=100).score(topped_up, others)
    with pytest.raises(Invalid, match="neither recharges nor refills"):
        schneider.score(route("D0 C12 D0", "D0 C3 S7", "S7 D0"))


def test_a_stop_takes_the_difference_of_its_levels_on_the_curve(tmp_path):
    rules = instances.from_vrp_rep(save(tmp_path, "case", VRP_REP), {})
    # From 3 to 9 kWh is 5/8 of half an hour, and half of the next.
    assert rules.score(route("0 1 2", Trip(["2", "0"], 0.9))).length == 4 + 0.3125 + 0.25


def test_a_case_of_value_has_optional_tasks_and_few_trips(tmp_path):
    text = "4 0 1\n9\n9\n\n0 0 0\n8 0 0\n4 0 30\n4 9 50\n"
    rules = instances.from_ophs(save(tmp_path, "case", text), {})
    assert rules.score(route("1 3 2")).length == 30
    with pytest.raises(Invalid, match="may have 1"):
        rules.score(route("1 1", "1 3 2"))


def test_lines_are_timed_by_direction_and_must_be_flown_whole():
    line = ((0, 0), (90, 0))
    survey = Survey(docks=[(0, 0)], lines=[line], battery=99, speed=11, work_speed=7, wind=(2, 0))
    there_and_back = segments([(0, 0), (90, 0), (0, 0)])
    assert survey.score(Flown([there_and_back], [line])) == Score(1, 10 + 10)
    assert survey.score(Flown([there_and_back], [line[::-1]])).length == 90 / 13 + 18
    short = segments([(0, 0), (89, 0), (0, 0)])
    with pytest.raises(Invalid, match="from end to end"):
        survey.score(Flown([short], short[:1]))
    with pytest.raises(Invalid, match="no part of a trip"):
        survey.score(Flown([short], [line]))


def test_an_area_must_be_swept_within_the_battery_and_outside_zones():
    field = shapely.box(0, -2, 30, 6)
    survey = Survey(
        docks=[(0, 0)], areas=[field], swath=4, battery=40, speed=3, work_speed=3, acceleration=1
    )
    trip = segments([(0, 0), (30, 0), (30, 4), (0, 4), (0, 0)])
    assert survey.score(Flown([trip], trip[::2])).length == 2 * 13 + 2 * 4
    for changed, working, fault in [
        (survey, trip[:1], "only 50.00% of area 1"),
        (replace(survey, battery=33), trip[::2], "the battery lasts 33"),
        (replace(survey, keep_out=shapely.box(29, 1, 31, 2)), trip[::2], "keep-out zone"),
    ]:
        with pytest.raises(Invalid, match=fault):
            changed.score(Flown([trip], working))


def test_robots_queue_for_a_plug_in_the_order_of_their_arrival():
    places = {"dock": (0, 0), "near": (10, 0), "far": (0, 15)}
    instance = Instance(places, ["dock"], 99, "none", robots=2, recharge_time=100)
    walks = [["dock", task, "dock", task, "dock"] for task in ("far", "near")]
    assert plugs.queued_makespan(instance, walks, [[0] * 5] * 2) == 20 + 100 + 100 + 30


def test_more_value_and_fewer_robots_rank_better():
    ophs, evrptw = field_cases("ophs")[0], field_cases("evrptw-small")[0]
    more = Score(1, 1.1 * ophs.reference.length)
    assert ophs.is_beaten_by(more)
    assert ophs.gap(more) == pytest.approx(-10)
    robots, length = evrptw.reference
    assert evrptw.is_matched_by(Score(robots, length + 0.009))
    assert not evrptw.is_matched_by(Score(robots + 1, length / 2))

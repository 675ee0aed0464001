"""Quick seeded runs of fuzz_problems.py, and the faults that the fuzzers have found."""

import json
import math
from pathlib import Path

import fuzz_problems
import fuzz_readers
import pytest
from input_files import save

import chargeroute as cr


@pytest.mark.parametrize("ground", fuzz_problems.GROUNDS)
def test_odd_problems_are_solved_or_refused(tmp_path: Path, ground: str) -> None:
    assert {fuzz_problems.trial(tmp_path, ground, seed) for seed in range(8)} == {True, False}


def test_a_battery_too_small_for_a_plan_file_is_refused() -> None:
    with pytest.raises(cr.InputError, match="at least 1e-15"):
        cr.Problem.from_coordinates([(0, 0)], [(0, 0)], battery=1e-300)


@pytest.mark.parametrize("battery", [1e9, 1e15])
def test_the_plan_file_of_a_vast_battery_passes_check(tmp_path: Path, battery: float) -> None:
    problem = cr.Problem.from_coordinates([(1, 1)], [(0, 0)], battery=battery)
    (path,) = cr.solve(problem, iterations=1).save(tmp_path / "plan.json")
    cr.check(cr.Plan.load(path))
    (trip,) = json.loads(path.read_text())["routes"][0]["trips"]
    assert trip["arrivals"] == [0, 1.4142, 2.8284]


def test_a_zone_whose_corners_line_up_is_refused() -> None:
    line = [(0.1 * 3, 0.5), (0.5, 0.1), (0.2, 0.1 * 7)]
    problem = cr.Problem.from_coordinates([(1, 1)], [(0, 0)], avoid=[line], margin=0.03, battery=9)
    with pytest.raises(cr.InputError, match="zone 1 has no area"):
        cr.solve(problem)


def test_a_margin_that_swallows_its_zone_is_refused() -> None:
    speck = [(0, 0), (1e-9, 0), (0, 1e-9)]
    problem = cr.Problem.from_coordinates([(1, 1)], [(2, 2)], avoid=[speck], margin=1e9, battery=9)
    with pytest.raises(cr.InputError, match="zone 1 is too small"):
        cr.solve(problem)


@pytest.mark.filterwarnings("ignore::chargeroute.ChargerouteWarning")
@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("nav2", ("ground", "graph", "edges", 0, 0)),
        ("survey.plan", ("mission", "takeoff", "altitude")),
    ],
)
def test_nan_in_a_plan_file_is_damage(
    tmp_path: Path, name: str, keys: tuple[str | int, ...]
) -> None:
    record = json.loads(fuzz_readers.plan_text(tmp_path, name))
    holder = record["problem"]
    for key in keys[:-1]:
        holder = holder[key]
    holder[keys[-1]] = math.nan
    with pytest.raises(cr.InputError, match="damaged"):
        cr.Plan.load(save(tmp_path, "plan.json", record))

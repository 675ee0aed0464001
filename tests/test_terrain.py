"""Following the ground, held to arithmetic of the tests' own."""

import itertools
import json
import math
import pickle

import numpy as np
import pytest
from hills import SIDE, clearances, hgt_height, over, rough, write_hgt, write_tiff

from chargeroute import (
    ChargerouteWarning,
    InputError,
    InvalidPlan,
    Plan,
    Problem,
    check,
    solve,
)
from chargeroute.grounds.terrain import OverTerrain, flights
from chargeroute.problem.mission import Mission, Waypoint

SAMPLES = rough(SIDE, SIDE)
GROUND = hgt_height(SAMPLES)
PLACES = (42.5, 1.5) + np.random.default_rng(3).random((8, 2)) * 0.03
LEGS = np.array(list(itertools.permutations(range(8), 2))).T
ZONE = [(42.506, 1.508), (42.506, 1.512), (42.518, 1.512), (42.518, 1.508)]


@pytest.fixture(scope="module")
def tile(tmp_path_factory):
    return write_hgt(tmp_path_factory.mktemp("hills") / "N42E001.hgt", SAMPLES)


def on_a_ridge(folder, tasks=((1500, 100),), **options):
    """Along x, the ground rises 300 m from 500 to 1,000, and falls again up to 1,500."""
    pytest.importorskip("rasterio")
    row = np.maximum(0, 300 - 0.6 * abs(np.arange(0, 2001, 50) - 1000))
    path = write_tiff(folder / "ridge.tif", np.tile(row, (5, 1)), None, -25, 225, 50)
    usual = {"speed": 10, "battery": "1h", "climb_rate": 3, "altitude": 60}
    return Problem.from_coordinates(tasks, [(500, 100)], terrain=path, **usual | options)


def test_a_ridge_worked_by_hand(tmp_path):
    powers = {"battery": "200Wh", "power": "360W", "climb_power": "720W", "descent_rate": 10}
    movement = on_a_ridge(tmp_path, **powers).movements[0]
    (profile,) = movement.profiles([1], [0])
    _, _, (x, _), _ = profile.positions
    pad, lifted, top, end = profile.heights
    assert (pad, lifted, end) == pytest.approx((0, 60, 60))
    assert 1000 <= x <= 1025
    assert 350 <= top <= 370
    # The climb is slower than its track, and the descent quicker.
    climbing, descending = top / 3, (1500 - x) / 10
    expected = [climbing + descending, (climbing * 720 + descending * 360) / 3600]
    assert np.ravel(movement.legs([1], [0])) == pytest.approx(expected)


def test_an_even_slope_needs_no_waypoint_even_at_the_ceiling(tmp_path):
    movement = on_a_ridge(tmp_path, [(600, 100), (900, 120)], ceiling=60).movements[0]
    assert len(movement.profiles([0], [1])[0].heights) == 2


@pytest.mark.parametrize(
    ("options", "least", "most"),
    [
        ({}, 50, 70),
        ({"altitude": 6}, 5, 7),
        ({"altitude": 120, "ceiling": 120}, 100, 120),
        ({"avoid": [ZONE]}, 50, 70),
    ],
)
def test_every_leg_holds_its_height(tile, options, least, most):
    movement = over(tile, PLACES[:6], PLACES[6:], **options).movements[0]
    profiles = movement.profiles(*LEGS[:, ::4])
    heights = np.concatenate([clearances(one, GROUND, 15) for one in profiles])
    assert least <= heights.min() < heights.max() <= most


def test_passes_hold_the_altitude_and_transits_their_own(tile):
    line = "LINESTRING (1.5 42.5, 1.52 42.51, 1.52 42.52)"
    problem = over(tile, [line], PLACES[:1], lines=True, altitude=30, transit_altitude=90)
    movement = problem.movements[0]
    for profile in movement.profiles_along(problem.passes.paths, problem.passes.tasks):
        assert clearances(profile, GROUND) == pytest.approx(30, abs=5)
    (transit,) = movement.profiles([problem.place_of["d0"]], [0])
    assert clearances(transit, GROUND) == pytest.approx(90, abs=15)
    assert (transit.heights - transit.ground)[[0, 1, -2, -1]] == pytest.approx([0, 90, 90, 30])


def test_the_waypoints_are_as_few_as_will_do(tile):
    """Against a search over four points a cell and nine heights, which leaves no room to spare."""
    ends = [(42.5, 1.5), (42.5, 1.54)]
    (profile,) = over(tile, ends, ends[:1]).movements[0].profiles([0], [1])
    ground = np.array([GROUND(42.5, lon) for lon in np.linspace(1.5, 1.54, 193)])
    offsets, pieces = np.linspace(50, 70, 9), np.full((193, 9), np.inf)
    pieces[0, 4] = 0
    for at, level in itertools.product(range(192), range(9)):
        rises, runs = ground[at + 1 :, None] - ground[at] - offsets[level], np.arange(1, 193 - at)
        slopes = (rises + offsets) / runs[:, None]
        fits = slopes >= np.maximum.accumulate(slopes[:, :1])
        fits &= slopes <= np.minimum.accumulate(slopes[:, -1:])
        pieces[at + 1 :][fits] = np.minimum(pieces[at + 1 :][fits], pieces[at, level] + 1)
    assert len(profile.heights) - 1 <= pieces[-1, 4] + 1


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"wind": "4m/s@70", "acceleration": 2, "descent_rate": 2, "transit_altitude": 90},
        {"avoid": [ZONE], "wind": "3m/s@0", "mission": Mission(waypoints={"1": Waypoint(20.0)})},
    ],
)
@pytest.mark.parametrize("most", [0, math.inf], ids=["on demand", "table"])
def test_the_solvers_legs_are_the_waypoints_and_never_less(tile, options, most, monkeypatch):
    monkeypatch.setattr(flights, "MOST_TABULATED", most)
    powers = {"battery": "500Wh", "power": "200W", "climb_power": "500W"}
    movement = over(tile, PLACES[:6], PLACES[6:], **powers, **options).movements[0]
    for table, flown in zip((movement.travel, movement.energy), movement.legs(*LEGS), strict=True):
        assert (table.legs(*LEGS) >= flown).all()
        assert table.legs(*LEGS) == pytest.approx(flown, rel=1e-6)
        backwards = table.among(range(7, -1, -1))
        assert (backwards.legs(*7 - LEGS) == table.legs(*LEGS)).all()


def test_a_line_that_only_the_climbs_make_too_long_for_one_trip_is_cut(tile):
    line, options = "LINESTRING (1.5 42.5, 1.56 42.5)", {"lines": True, "climb_rate": 1}
    depots = [(42.5, 1.5), (42.5, 1.53), (42.5, 1.56)]
    problem = over(tile, [line], depots, battery="19min", end="any", **options)
    assert problem.movements[0].along(problem.passes.paths)[0].sum() > 19 * 60
    check(solve(problem, iterations=50))


def test_a_survey_resumes_its_line_over_the_ground(tile):
    own = {"0": Waypoint(60.0), "1": Waypoint(60.0, line_from=tuple(PLACES[0]))}
    problem = over(tile, PLACES[:2], PLACES[2:3], mission=Mission(waypoints=own), keep_order=True)
    (resumed,) = problem.movements[0].profiles([2], [1])
    assert (resumed.positions == PLACES[0]).all(axis=1).any()
    assert clearances(resumed, GROUND) == pytest.approx(60, abs=10)
    check(solve(problem))


def test_a_height_above_the_sea_is_kept(tile):
    level = GROUND(*PLACES[0]) + 90
    problem = over(
        tile, PLACES[:1], PLACES[1:2], mission=Mission(waypoints={"0": Waypoint(level, "sea")})
    )
    assert problem.movements[0].profiles([1], [0])[0].heights[-1] == pytest.approx(level)


def test_a_saved_plan_needs_no_tiles(tmp_path):
    path = write_hgt(tmp_path / "N42E001.hgt", SAMPLES)
    plan = solve(over(path, PLACES[:6], PLACES[6:], battery="20min", ceiling=100), iterations=50)
    plan.save(tmp_path / "plan.json")
    path.unlink()
    assert json.loads((tmp_path / "plan.json").read_text())["version"] == 2
    assert (tmp_path / "plan.json").stat().st_size < 100_000
    for again in (Plan.load(tmp_path / "plan.json"), pickle.loads(pickle.dumps(plan))):
        check(again)
        assert (again.cost, again.problem.ceiling) == (plan.cost, 100)
    assert "m above the ground" in str(plan)
    with pytest.raises(InputError, match=r"far at .* the saved part of N42E001.hgt"):
        Plan.load(tmp_path / "plan.json").problem.replace(add={"far": (42.9, 1.9)})


def test_a_place_added_later_has_more_of_the_tiles_read(tile):
    wider = over(tile, PLACES[:1], PLACES[1:2]).replace(add={"far": (42.7, 1.8)})
    assert wider.terrain.heights(np.array([(42.7, 1.8)])) == pytest.approx(GROUND(42.7, 1.8))


@pytest.mark.parametrize(("shift", "fault"), [(-15, "under the least of 50 m"), (15, "ceiling")])
def test_the_check_measures_the_clearance_itself(tile, monkeypatch, shift, fault):
    plan = solve(over(tile, PLACES[:2], PLACES[2:3], ceiling=75), iterations=10)
    true = OverTerrain.profiles

    def shifted(*arguments):
        return [one._replace(heights=one.heights + shift) for one in true(*arguments)]

    monkeypatch.setattr(OverTerrain, "profiles", shifted)
    with pytest.raises(InvalidPlan, match=fault):
        check(plan)


def test_passing_120_m_is_a_warning_only_without_a_ceiling(tile):
    with pytest.warns(ChargerouteWarning, match="over the 120 m"):
        solve(over(tile, PLACES[:2], PLACES[2:3], altitude=115), iterations=10)
    check(solve(over(tile, PLACES[:2], PLACES[2:3], altitude=115, ceiling=150), iterations=10))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"climb_rate": None}, "terrain needs a climb_rate"),
        ({"altitude": None}, "terrain needs a height for 2 tasks"),
        ({"altitude": "0.5m"}, "followed at 1 m or more"),
        ({"ceiling": 50}, "altitude is 60 m above the ground, but the ceiling is 50 m"),
        ({"ceiling": 70, "transit_altitude": 80}, "transit_altitude is 80 m"),
        ({"mission": Mission(waypoints={"1": Waypoint(5.0, "sea")})}, "task 1 is .* under the"),
    ],
)
def test_what_cannot_be_flown_is_refused_by_cause(tile, options, cause):
    with pytest.raises(InputError, match=cause):
        over(tile, PLACES[:2], PLACES[2:3], **options)


def test_a_ceiling_holds_without_a_terrain_too():
    with pytest.raises(InputError, match="the ceiling is 50 m"):
        over(None, PLACES[:2], PLACES[2:3], ceiling=50)


def test_a_matrix_has_no_ground_to_follow(tile):
    with pytest.raises(InputError, match="cannot be used with a matrix"):
        Problem.from_matrix(np.ones((2, 2)), ["0"], battery=9, speed=1, climb_rate=1, terrain=tile)


def test_no_leg_crosses_ground_that_is_unknown(tmp_path):
    samples = SAMPLES.copy()
    samples[590:610, 610:630] = -32768
    path = write_hgt(tmp_path / "N42E001.hgt", samples)
    movement = over(path, [(42.5, 1.5), (42.5, 1.53)], [(42.53, 1.515)]).movements[0]
    with pytest.warns(ChargerouteWarning, match="are not flown"):
        assert movement.travel.legs(np.array([0]), np.array([1])) == math.inf
    assert np.isinf(movement.legs([0, 2], [1, 1])[0]).tolist() == [True, False]

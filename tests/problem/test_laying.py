"""Where passes are laid and cut, measured with plain Shapely."""

import math
import os
import warnings

import numpy as np
import pytest

import chargeroute as cr
from chargeroute.base import earth
from chargeroute.plan.coverage import coverage_faults

shapely = pytest.importorskip("shapely")
pytestmark = pytest.mark.filterwarnings("error::chargeroute.ChargerouteWarning")

SEEDS = int(os.environ.get("CHARGEROUTE_FIELDS", "4"))


def lay(*tasks, **options):
    given = {"battery": "100h", "speed": 10} | options
    ids = list("abcdef"[: len(tasks)])
    return cr.Problem.from_coordinates(list(tasks), [(0, -10)], task_ids=ids, **given)


def flown(problem):
    return shapely.MultiLineString(problem.passes.paths)


def covered(problem, area):
    reach = problem.passes.pattern.swath / 2
    seen = shapely.union_all(shapely.buffer(flown(problem).geoms, reach, cap_style="square"))
    return seen.intersection(area).area / area.area


def bearings(problem):
    steps = (path[-1] - path[0] for path in problem.passes.paths)
    return {round(math.degrees(math.atan2(*step))) % 180 for step in steps}


def test_passes_follow_the_long_side_or_the_angle():
    field = shapely.affinity.rotate(shapely.box(0, 0, 400, 100), 30)
    assert bearings(lay(field, swath=10)) == {60}
    assert bearings(lay(field, swath=10, angle=150)) == {150}


def test_each_arm_gets_its_own_direction():
    field = shapely.box(0, 0, 500, 40) | shapely.box(0, 0, 40, 500)
    problem = lay(field, swath=10, acceleration=1)
    assert bearings(problem) == {0, 90} and len(problem.passes) == 8
    assert covered(problem, field) == pytest.approx(1)


@pytest.mark.parametrize(("wind", "bearing"), [("6@270", 0), ("6@0", 90)])
def test_passes_run_across_the_wind(wind, bearing):
    assert bearings(lay(shapely.box(0, 0, 400, 400), swath=10, wind=wind)) == {bearing}


def blob(random, centre, radius, corners):
    turns = np.sort(random.uniform(0, math.tau, corners))
    radii = radius * random.uniform(0.4, 1, corners)
    ring = shapely.Polygon(centre + (radii * np.array([np.cos(turns), np.sin(turns)])).T)
    return ring.convex_hull if not ring.is_valid or random.random() < 0.3 else ring


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_area_is_covered_and_its_holes_and_zones_are_shunned(seed):
    random = np.random.default_rng(seed)
    ponds, zones = (
        [blob(random, random.uniform(-70, 70, 2), 25, 5) for _ in range(random.integers(1, 4))]
        for _ in range(2)
    )
    whole = blob(random, np.zeros(2), 150, random.integers(6, 40))
    field, zone = whole - shapely.union_all(ponds), shapely.union_all(zones)
    margin, dose = random.choice([0, 4]), random.choice([None, "20L/ha"])
    options = {"swath": random.choice([3, 9, 35]), "acceleration": random.choice([None, 1])}
    options |= {"angle": random.choice([None, None, 17]), "dose": dose, "margin": margin}
    warnings.simplefilter("ignore", cr.ChargerouteWarning)
    problem = cr.Problem.from_coordinates(
        [field], [(0, 200)], battery="1h", speed=5, avoid=zone, **options
    )
    assert covered(problem, field - zone.buffer(1.03 * margin + 0.01)) >= 0.995
    assert flown(problem).distance(zone) > margin
    holes = [shapely.Polygon(ring) for part in shapely.get_parts(field) for ring in part.interiors]
    assert not flown(problem).intersects(shapely.union_all(holes) - field.buffer(1e-9))
    assert not dose or field.covers(flown(problem))
    assert not problem.ground.obstructed() and not list(coverage_faults(problem))

    origin = [(56, 10), (-17, 180), (78, -20)][seed % 3]

    def on_earth(shape):
        size = earth.metres_per_degree(origin[0])
        return shapely.transform(
            shape, lambda xy: earth.wrapped(xy[:, ::-1] / size + origin)[:, ::-1]
        )

    dock = on_earth(shapely.Point(0, 200)).coords[0][::-1]
    options["avoid"] = on_earth(zone)
    problem = cr.Problem.from_latlon([on_earth(field)], [dock], battery="1h", speed=5, **options)
    assert not problem.ground.obstructed() and not list(coverage_faults(problem))


def test_a_ring_that_crosses_itself_is_mended():
    with pytest.warns(cr.ChargerouteWarning, match=r"cross themselves.*: a"):
        problem = lay("POLYGON ((0 0, 100 100, 100 0, 0 100, 0 0))", swath=5)
    halves = shapely.make_valid(shapely.Polygon([(0, 0), (100, 100), (100, 0), (0, 100)]))
    assert covered(problem, halves) >= 0.995


def test_repeated_points_do_no_harm():
    assert len(lay("POLYGON ((0 0, 0 0, 90 0, 90 20, 90 20, 0 20, 0 0))", swath=10).passes) == 2


def test_a_field_narrower_than_the_swath_gets_one_pass_down_its_middle():
    with pytest.warns(cr.ChargerouteWarning, match="narrower than the swath"):
        (path,) = lay(shapely.box(0, 0, 100, 2), swath=10, dose="1L/ha").passes.paths
    assert path[:, 1] == pytest.approx([1, 1])


@pytest.mark.parametrize(
    ("task", "options", "cause"),
    [
        ("POLYGON ((0 0, 5 5, 9 9, 0 0))", {"swath": 3}, "area a encloses nothing"),
        (shapely.box(0, 0, 9, 9), {}, "area a needs a swath"),
        (shapely.box(0, 0, 9000, 9000), {"swath": "1mm"}, "limit of 200,000 passes"),
        (
            shapely.box(1, 1, 5, 5),
            {"swath": 3, "avoid": shapely.box(0, 0, 9, 9)},
            "all in keep-out",
        ),
        ("LINESTRING (1 1, 5 5)", {"avoid": shapely.box(0, 0, 9, 9)}, "no length outside"),
        ("LINESTRING (1 1, 5 5)", {"metric": "manhattan"}, "need open ground"),
        ("LINESTRING (1 1, 5 5)", {"dose": "20L/ha"}, "dose needs a swath"),
        ("LINESTRING (1 1, 5 5)", {"dose": "20", "swath": 3}, "as in 20L/ha"),
        ("LINESTRING (1 1, 5 5)", {"camera": "20MP"}, "camera must be"),
        ("LINESTRING (1 1, 5 5)", {"camera": "9x6,9x6,9", "gsd": 2}, "as in 2cm"),
        (
            "LINESTRING (1 1, 5 5)",
            {"camera": "9x6,9x6,9", "gsd": "2cm", "altitude": 9},
            "or the other",
        ),
        ("MULTIPOINT (1 1, 5 5)", {}, "one point, or else"),
    ],
)
def test_what_cannot_be_flown_is_refused(task, options, cause):
    with pytest.raises(cr.InputError, match=cause):
        lay(task, **options)


def test_lines_are_split_where_they_meet_or_cross():
    problem = lay(
        "LINESTRING (0 0, 50 0, 100 0)", "LINESTRING (30 0, 30 40)", "LINESTRING (80 -5, 80 5)"
    )
    assert problem.tasks == ("a/1", "a/2", "a/3", "b/1", "c/1", "c/2")
    assert problem.passes.lengths == pytest.approx([30, 50, 20, 40, 5, 5])


def test_a_shared_stretch_is_flown_once_unless_its_terms_differ():
    lines = ("LINESTRING (0 0, 100 0)", "LINESTRING (150 0, 60 0)", "LINESTRING (10 0, 20 0)")
    with pytest.warns(cr.ChargerouteWarning, match=r"flown once \(2\): b, c"):
        problem = lay(*lines)
    assert problem.passes.lengths.sum() == pytest.approx(150)
    assert not list(coverage_faults(problem))
    assert lay(*lines[:2], latest={"b": 60}).passes.lengths.sum() == pytest.approx(190)
    assert lay(*lines[:2], oneway=True).passes.lengths.sum() == pytest.approx(190)


def test_a_line_leaves_out_a_zone():
    with pytest.warns(cr.ChargerouteWarning, match="keep-out zone or its margin are left out"):
        problem = lay("LINESTRING (100 0, 0 0)", avoid=shapely.box(40, -5, 60, 5), margin=2)
    ends = np.concatenate(problem.passes.paths)[:, 0]
    assert ends == pytest.approx([100, 62, 38, 0], abs=0.01)
    assert not list(coverage_faults(problem))


def test_a_long_pass_is_cut_the_finer_the_farther_it_is_from_a_depot():
    problem = lay("LINESTRING (0 0, 4000 0)", battery="900s")
    paths, lengths = problem.passes.paths, problem.passes.lengths
    assert lengths.sum() == pytest.approx(4000) and lengths[0] > 4 * lengths[-1]
    assert all(2 * path[-1, 0] + length < 9000 for path, length in zip(paths, lengths, strict=True))


def test_a_pass_is_cut_for_a_tank_and_for_a_fleet_but_not_needlessly():
    line = "LINESTRING (0 0, 4000 0)"
    assert len(lay(line, battery="1h").passes) == 1
    assert lay(line, swath=5, dose="50L/ha", capacity="40L").load.max() <= 5 + 1e-9
    assert len(lay(line, robots=2).passes) >= 4


def test_with_acceleration_a_pass_is_cut_only_where_that_is_cheap_or_needed():
    line = "LINESTRING (-1000 0, 1000 0)"
    assert len(lay(line, battery="700s", charge=0.9).passes) > 1
    assert len(lay(line, battery="700s", acceleration=1).passes) == 1
    assert len(lay(line, battery="300s", acceleration=1).passes) > 1


@pytest.mark.parametrize("wind", [None, "3@40"])
def test_many_passes_among_zones_have_the_legs_that_a_table_has(wind):
    random = np.random.default_rng(1)
    zones = [blob(random, random.uniform(0, 1000, 2), 40, 6) for _ in range(20)]
    warnings.simplefilter("ignore", cr.ChargerouteWarning)
    ground = lay(shapely.box(0, 0, 1000, 1000), swath=2, avoid=zones, margin=3, wind=wind).ground
    places = random.choice(len(ground), 60, replace=False)
    assert ground._is_on_demand and not (few := ground.take(places))._is_on_demand
    here, there = (one.ravel() for one in np.mgrid[:60, :60])
    assert ground.legs(places[here], places[there]) == pytest.approx(few.legs(here, there))

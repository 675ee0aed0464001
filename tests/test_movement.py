"""What legs and passes take: worked by hand, and the core held to the same figures."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

from chargeroute import ChargerouteWarning, InputError, Problem, Robot, check, solve
from chargeroute.problem.mission import Mission, Waypoint


def flat(tasks, depots=((0, 0),), **options):
    return Problem.from_coordinates(tasks, depots, **{"speed": 10, "battery": "1h"} | options)


def leg(problem, origin, destination, kind=0):
    """Its time and energy, once the core has agreed."""
    movement, ends = problem.movements[kind], (np.array([origin]), np.array([destination]))
    (time,), (energy,) = movement.legs(*ends)
    assert movement.travel.legs(*ends)[0] == pytest.approx(time)
    priced = movement.energy.legs(*ends)[0] if movement.energy else time * movement.draw
    assert priced == pytest.approx(energy)
    return time, energy


def test_acceleration_on_a_long_leg_and_a_short_one():
    problem = flat([(200, 0), (8, 0)], acceleration="2m/s2")
    assert leg(problem, 2, 0)[0] == pytest.approx(200 / 10 + 10 / 2)
    assert leg(problem, 2, 1)[0] == pytest.approx(2 * math.sqrt(8 / 2))


def test_acceleration_is_to_the_speed_over_the_ground_which_top_speed_caps():
    problem = flat([(600, 0)], acceleration=2, wind="4m/s@270", top_speed=12)
    assert leg(problem, 1, 0)[0] == pytest.approx(600 / 12 + 12 / 2)
    assert leg(problem, 0, 1)[0] == pytest.approx(600 / 6 + 6 / 2)


def test_take_off_and_landing_are_vertical_and_only_the_climb_draws_more():
    rates = {"climb_rate": 3, "descent_rate": 2, "power": "180W", "climb_power": "360W"}
    problem = flat([(500, 0)], [(0, 0), (100, 0)], battery="77Wh", altitude=60, **rates)
    assert leg(problem, 1, 0) == pytest.approx((20 + 50, (20 * 360 + 50 * 180) / 3600))
    assert leg(problem, 0, 1) == pytest.approx((50 + 30, 80 * 180 / 3600))
    assert leg(problem, 1, 2)[0] == pytest.approx(20 + 10 + 30)
    assert leg(problem, 1, 1) == (0, 0)


def test_a_leg_lasts_as_long_as_the_slower_of_its_track_and_its_climb():
    problem = flat([(0, 0, 10), (100, 0, 70), (900, 0, 70)], [(0, 0, 0)], climb_rate=2)
    assert leg(problem, 0, 1)[0] == pytest.approx(60 / 2)
    assert leg(problem, 0, 2)[0] == pytest.approx(900 / 10)


def test_without_a_climb_rate_a_z_is_only_a_third_axis():
    assert leg(flat([(30, 0, 40)], [(0, 0, 0)]), 1, 0)[0] == pytest.approx(5)


def test_a_tasks_own_height_wins_over_the_altitude():
    mission = Mission(waypoints={"0": Waypoint(90.0)})
    problem = flat([(100, 0), (100, 0)], altitude=30, climb_rate=3, mission=mission)
    assert [leg(problem, 2, task)[0] for task in (0, 1)] == pytest.approx([30 + 10, 10 + 10])


def test_heights_above_the_sea_count_from_the_depots_elevation():
    waypoints = {"0": Waypoint(560.0, "sea")}
    mission = Mission(waypoints=waypoints, elevations={"d0": 500.0})
    assert leg(flat([(100, 0)], climb_rate=3, mission=mission), 1, 0)[0] == pytest.approx(20 + 10)
    with pytest.raises(InputError, match="above sea level"):
        solve(flat([(100, 0)], climb_rate=3, mission=Mission(waypoints=waypoints)))


def test_a_climb_rate_with_no_height_is_warned_of():
    with pytest.warns(ChargerouteWarning, match="give an altitude"):
        assert leg(flat([(100, 0)], climb_rate=3), 1, 0)[0] == 10


def test_transits_are_to_depots_and_between_features_but_not_within_one_or_where_lines_meet():
    shapes = ["POLYGON ((0 50, 200 50, 200 70, 0 70, 0 50))"]
    shapes += ["LINESTRING (0 200, 100 200)", "LINESTRING (100 200, 100 300)"]
    heights = {"altitude": 4, "transit_altitude": 20, "climb_rate": 2}
    problem = flat(shapes, task_ids=["field", "a", "b"], swath=10, angle=90, lines=True, **heights)
    first, second, a, b = (problem.place_of[one] for one in ("field/1", "field/2", "a/1", "b/1"))

    def climbing(*ends):
        return leg(problem, *ends)[0] - problem.ground.legs(*np.array([ends]).T)[0]

    assert climbing(problem.place_of["d0"], first) == pytest.approx((20 + 16) / 2)
    assert climbing(problem.far_end[first], second) == pytest.approx(0)
    assert climbing(problem.far_end[second], a) == pytest.approx((16 + 16) / 2)
    assert climbing(problem.far_end[a], b) == pytest.approx(0)
    assert climbing(a, problem.far_end[b]) == pytest.approx((16 + 16) / 2)


def test_a_profile_has_its_heights_without_a_climb_rate_too():
    problem = flat([(100, 0)], altitude=4, transit_altitude=20)
    (profile,) = problem.movements[0].profiles([1], [0])
    assert profile.positions[:, 0].tolist() == [0, 0, 100, 100]
    assert profile.heights.tolist() == [0, 20, 20, 4]
    assert leg(problem, 1, 0)[0] == 10


def test_a_pass_is_flown_at_work_speed_and_stops_only_where_it_bends():
    movement = flat([(1, 1)], work_speed=5, acceleration=1).movements[0]
    times, _ = movement.along([np.array([(0, 0), (40, 0), (100, 0), (100, 9.0)])])
    assert times == pytest.approx([100 / 5 + 5 + 2 * math.sqrt(9)])


def test_a_stop_at_each_corner_of_a_zone():
    wall = [(100, -75), (200, -75), (200, 500), (100, 500)]
    problem = flat([(300, 0)], avoid=[wall], acceleration=2)
    assert leg(problem, 1, 0)[0] == pytest.approx((125 + 100 + 125) / 10 + 3 * 5)
    assert problem.movements[0].ground.lengths([1], [0]) == pytest.approx([350])


def test_on_a_graph_a_robot_goes_straight_through_nodes_and_takes_few_turns():
    lattice = nx.grid_2d_graph(5, 5)
    graph = nx.Graph((f"{a}{b}", f"{c}{d}") for (a, b), (c, d) in lattice.edges)
    for name in graph:
        graph.nodes[name].update(x=10.0 * int(name[0]), y=10.0 * int(name[1]))
    problem = Problem.from_graph(graph, ["44"], ["00"], speed=2, acceleration=1, battery="1h")
    assert leg(problem, 1, 0)[0] == pytest.approx(2 * (40 / 2 + 2))
    assert len(problem.movements[0].paths([1], [0])[0]) == 9
    assert solve(problem, iterations=10).distance == pytest.approx(160)


def test_on_a_grid_the_time_is_that_of_the_path_with_a_stop_at_each_bend():
    blocked = np.zeros((20, 30), dtype=bool)
    blocked[:15, 8:10] = blocked[5:, 18:20] = True
    tasks = [(28.5, 18.5), (2.5, 10.5), (2.5, 18.5), (14.5, 2.5)]
    options = {"speed": 2, "acceleration": 0.5, "battery": "1h"}
    problem = Problem.from_grid(blocked, tasks, [(2.5, 2.5)], **options)
    for ends in itertools.permutations(range(5), 2):
        (path,) = problem.movements[0].paths(*np.array([ends]).T)
        runs = [math.dist(*pair) for pair in itertools.pairwise(path)]
        expected = sum(run / 2 + 4 if run >= 8 else 2 * math.sqrt(run / 0.5) for run in runs)
        assert leg(problem, *ends)[0] == pytest.approx(expected)


def test_each_kind_has_its_own_speed_on_a_matrix_of_metres():
    robots = [Robot(), Robot(speed=5, acceleration=1)]
    options = {"speed": 10, "battery": "1h", "robots": robots}
    problem = Problem.from_matrix([[0, 100], [200, 0]], ["1"], **options)
    assert [leg(problem, 1, 0, kind)[0] for kind in (0, 1)] == pytest.approx([20, 40 + 5])


def test_an_energy_matrix_gives_each_legs_energy():
    energies = [[0, 3], [7, 0]]
    problem = Problem.from_matrix([[0, 1], [2, 0]], ["1"], battery=50, energy_matrix=energies)
    assert leg(problem, 1, 0) == (2, 7)


@pytest.mark.parametrize("count", [30, 450])
@pytest.mark.parametrize("wind", [None, "4m/s@200"])
@pytest.mark.parametrize("transit", [None, 50])
def test_the_core_and_the_waypoints_agree_on_the_earth(count, wind, transit):
    rng = np.random.default_rng(count)
    places = (47, 8) + rng.random((count + 3, 2)) / 100
    own = {str(task): Waypoint(float(rng.integers(5, 120))) for task in range(0, count, 2)}
    problem = Problem.from_latlon(
        places[:count], places[count:], speed=10, wind=wind, battery="99Wh", power=200,
        climb_power=350, climb_rate=2, descent_rate=1.5, acceleration=1.5, altitude=30,
        transit_altitude=transit, mission=Mission(waypoints=own),
    )  # fmt: skip
    movement, some = problem.movements[0], np.arange(count - 7, count + 3)
    ends = np.repeat(some, 10), np.tile(some, 10)
    times, energies = movement.legs(*ends)
    assert movement.travel.legs(*ends) == pytest.approx(times)
    assert movement.energy.legs(*ends) == pytest.approx(energies)
    assert movement.travel.among(some).legs(*np.subtract(ends, some[0])) == pytest.approx(times)
    flown = [np.sum(movement.flown(*one[:2]), axis=1) for one in movement.profiles(*ends)]
    assert np.array(flown) == pytest.approx(np.column_stack([times, energies]))


def test_a_high_task_that_only_a_sloping_approach_reaches_is_planned():
    # Straight there and back takes 4 x 50 s. By way of the low tasks, the climbs are on the way.
    tasks = [(1, 0, 1), (500, 0, 100), (1, 1, 1)]
    plan = solve(flat(tasks, [(0, 0, 0)], climb_rate=2, battery="110s"), iterations=200, seed=1)
    check(plan)
    assert plan.routes[0].places[2] == 1

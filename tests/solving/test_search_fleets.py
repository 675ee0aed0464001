"""Fleets and sparse matrices, at sizes that brute force cannot reach."""

import numpy as np
import pytest

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore::chargeroute.errors.ChargerouteWarning")


@pytest.mark.parametrize(("robots", "each"), [(4, 30), (12, 50)])
def test_a_fleet_comes_close_to_flying_one_spoke_each(robots, each):
    """No plan beats the way to the furthest task and back, which is what one spoke takes."""
    rng = np.random.default_rng(robots)
    spokes = np.exp(2j * np.pi * np.arange(robots) / robots)[:, None]
    reach = np.hstack([rng.uniform(1, 100, (robots, each - 1)), np.full((robots, 1), 100)])
    tasks = rng.permutation((spokes * reach).ravel())
    problem = cr.Problem.from_coordinates(
        np.column_stack([tasks.real, tasks.imag]), [(0, 0)], battery=1e6, robots=robots
    )
    plan = cr.solve(problem, objective="makespan", iterations=60_000, threads=2)
    assert 200 - 1e-6 <= plan.makespan <= 204


def test_a_swarms_first_plan_allows_for_the_way_out_and_back():
    """Equal slices of the tour would leave the robots in the corners last by far."""
    tasks = np.random.default_rng(0).uniform(-100, 100, (3000, 2))
    problem = cr.Problem.from_coordinates(tasks, [(0, 0)], battery=1e6, service=5, robots=60)
    plan = cr.solve(problem, objective="makespan", iterations=0)
    assert plan.makespan <= 1.1 * np.mean([route.duration for route in plan.routes])


@pytest.mark.parametrize(("count", "seed"), [(200, 0), (600, 1), (600, 2)])
def test_a_plan_is_found_where_most_legs_are_missing(count, seed):
    """Each place keeps its 12 nearest, and the legs of loops that are known to make a plan."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 1000, (count + 6, 2))
    full = np.linalg.norm(places[:, None] - places, axis=2)
    is_kept = full <= np.sort(full)[:, 12:13]
    strips = np.lexsort((places[:count, 1], places[:count, 0] // 100))
    loops = [[count, *strips[at : at + 20], count] for at in range(0, count, 20)]
    for loop in loops:
        is_kept[loop[:-1], loop[1:]] = True
    battery = max(full[loop[:-1], loop[1:]].sum() for loop in loops) + 1
    matrix = np.where(is_kept, full, np.inf)
    problem = cr.Problem.from_matrix(matrix, range(count, count + 6), battery=battery)
    plan = cr.solve(problem, iterations=60_000, threads=2)
    assert plan.travel < sum(full[loop[:-1], loop[1:]].sum() for loop in loops)

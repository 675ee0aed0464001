"""The search on 50 to 200 tasks, against what the method `exact` has proven.

Each stored figure is the `lower_bound` of `solve(drawn(...), method="exact", iterations=30_000,
time_limit=30)`. On 50 tasks that is the optimum. On more the proof ran out of time, so the figure
is at most the optimum, and a plan that is within a gap of it is within that gap of the optimum.
"""

import random
from statistics import median

import pytest

import chargeroute as cr


def drawn(tasks, battery):
    chance = random.Random(tasks)
    points = [(int(1000 * chance.random()), int(1000 * chance.random())) for _ in range(tasks)]
    depots = [(250, 250), (750, 250), (250, 750), (750, 750)]
    return cr.Problem.from_coordinates(points, depots, battery=battery, rounding="nearest")


def searched(problem, **options):
    return [cr.solve(problem, iterations=30_000, seed=n, threads=1, **options) for n in range(3)]


# Each gap is narrower than the first plan's, so a search that does nothing fails.
@pytest.mark.parametrize(
    ("tasks", "battery", "least_cost", "gap"),
    [
        (50, 1500, 6340, 0.015),
        (75, 2000, 7593, 0.03),
        (100, 3000, 7759, 0.025),
        (150, 5000, 9221, 0.022),
        (200, 6000, 10921, 0.022),
    ],
)
def test_the_cost_is_near_the_least_possible(tasks, battery, least_cost, gap):
    costs = [plan.cost for plan in searched(drawn(tasks, battery))]
    assert least_cost <= min(costs)
    assert median(costs) <= (1 + gap) * least_cost


def test_the_recharges_are_the_fewest_possible():
    plans = searched(drawn(75, 2000), objective="recharges")
    assert median(plan.recharges for plan in plans) == plans[0].lower_bound == 3

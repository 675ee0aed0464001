"""The search against brute force. `python tests/brute_force.py SEED` shows a case."""

import pytest
from brute_force import OBJECTIVES, agrees, optimum, random_case, rank_of

import chargeroute as cr

pytestmark = pytest.mark.filterwarnings("ignore:depots where robots recharge")


def searched(case, objective):
    try:
        return rank_of(cr.solve(case.problem(), objective=objective, threads=1))
    except cr.Infeasible as error:
        assert error.proven
        return None


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_search_equals_brute_force(objective):
    first = 1000 * OBJECTIVES.index(objective)
    cases = {seed: random_case(seed) for seed in range(first, first + 100)}
    results = {seed: (searched(c, objective), optimum(c, objective)) for seed, c in cases.items()}
    assert {seed: pair for seed, pair in results.items() if not agrees(*pair)} == {}
    assert sum(expected is not None for _, expected in results.values()) > 50

"""Holds `solve` to the brute force and to the simulation."""

import json
import warnings

from wider_brute_force import CLOSE, BruteForce, is_better
from wider_cases import problem_of, record_of
from wider_rules import Rules
from wider_simulation import simulate

import chargeroute as cr

ITERATIONS = 2000
MOST_STOPS = 4


class Missed(AssertionError):
    """What `solve` said is true, but there is a better plan."""


def hold_to_brute_force(case, objective, effort=120_000):
    """The plan, or None if there is none."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cr.ChargerouteWarning)
        problem = problem_of(case)
        try:
            plan = cr.solve(problem, objective=objective, iterations=ITERATIONS, threads=1)
        except cr.Infeasible as error:
            plan, is_proven = None, error.proven
    found = plan and simulate(json.loads(plan.to_json()))
    stops = max(MOST_STOPS, *(route.recharges for route in plan.routes)) if plan else MOST_STOPS
    brute = BruteForce(Rules(record_of(case, problem)), objective, found, stops, effort)

    story = f"solve has {found}, and the brute force {brute.best}"
    story += f" by {[' '.join(map(_named, walk)) for walk in brute.walks or ()]}"
    if plan:
        story += f" against {[' '.join(route.walk) for route in plan.routes]}"
        assert brute.best and not is_better(found, brute.best), f"out of its sight: {story}"
        if plan.lower_bound is not None and objective != "value":
            assert plan.lower_bound <= brute.best[0] + CLOSE, f"a false bound: {story}"
        is_proven = plan.status == "optimal"
    if brute.best and (not plan or is_better(brute.best, found)):
        assert not is_proven, f"a false proof: {story}"
        raise Missed(story)
    return plan


def _named(visit):
    return f"{visit.id}{'<' * visit.backward}{'+' * visit.charges}"

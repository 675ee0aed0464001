"""`solve` changes no plan, and works out its routes once."""

import pytest

import chargeroute as cr
from chargeroute.plan import route
from chargeroute.plan.meetings import finding
from chargeroute.solving import bound


@pytest.fixture
def problem():
    tasks, depots = [(1, 0), (2, 1), (101, 0), (102, 1)], [(0, 0), (100, 0)]
    return cr.Problem.from_coordinates(tasks, depots, battery=9, robots=2)


def first_arguments(monkeypatch, owner, name):
    seen, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: seen.append(a[0]) or real(*a, **k))
    return seen


def test_no_plan_is_set_twice(problem, monkeypatch, tmp_path):
    plans = first_arguments(monkeypatch, cr.Plan, "_set")
    cr.solve(problem, iterations=10).save(tmp_path / "plan.json")
    assert cr.Plan.load(tmp_path / "plan.json").solve_seconds > 0
    assert len(set(plans)) == len(plans) > 0


def test_routes_and_meetings_are_worked_out_once(problem, monkeypatch):
    timelines = first_arguments(monkeypatch, route, "timeline_of")
    searches = first_arguments(monkeypatch, finding, "find")
    str(cr.solve(problem, iterations=10))
    assert (len(timelines), len(searches)) == (2, 1)


def test_ctrl_c_during_the_bound_leaves_the_plan(problem, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(bound, "lower_bound", interrupt)
    plan = cr.solve(problem, iterations=10)
    cr.check(plan)
    assert (plan.interrupted, plan.status, plan.lower_bound) == (True, "feasible", None)

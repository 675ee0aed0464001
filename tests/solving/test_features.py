"""A problem knows its features, and whatever does not list one refuses it by name."""

import numpy as np
import pytest

import chargeroute as cr
from chargeroute import paper, writing
from chargeroute.problem.features import BASIC, FEATURES, Feature
from chargeroute.solving import no_plan, supported
from chargeroute.solving.methods import METHODS
from chargeroute.writing.formats import FORMATS


def small(**options):
    tasks, depots = [(3, 0), (3, 4)], [(0, 0), (0, 4)]
    return cr.Problem.from_coordinates(tasks, depots, **{"battery": 20, "service": 1} | options)


@pytest.mark.parametrize(
    ("options", "used"),
    [
        ({}, ""),
        ({"reserve": 0.1, "launch": 1, "recharge_time": 2, "service_drain": 0.5}, ""),
        ({"start": "d0", "end": "d0"}, ""),
        ({"robots": 2}, "robots"),
        ({"start": (1, 1)}, "start"),
        ({"start": "d0", "end": "d1"}, "end"),
        ({"robots": [{}, {"start": "d0", "charge": 0.5}]}, "robots charge"),
        ({"service_drain": 2}, "service_drain"),
        ({"recharge_time": [1, 2]}, "recharge_time"),
        ({"recharge_rate": 1, "fee": [0, 1]}, "recharge_rate fee"),
        ({"keep_order": True}, "keep_order"),
        ({"speed": 2, "wind": (1, 90)}, "one_way"),
    ],
    ids=str,
)
def test_a_problem_knows_its_features(options, used):
    assert small(**options).features == {"xy", *used.split()}


def test_the_ground_has_features_too():
    times = [[0, np.inf, 1], [np.inf, 0, 1], [1, 1, 0]]
    assert cr.Problem.from_matrix(times, [2], battery=9).features == {
        "no_positions",
        "missing_legs",
    }
    assert cr.Problem.from_latlon([(1, 1)], [(1, 1.01)], battery="9km").features == {"latlon"}


def test_the_lists_name_only_features_that_exist():
    lists = [*supported.BY_METHOD.values(), *(form.supports for form in FORMATS.values())]
    assert BASIC.union(*lists) == FEATURES.keys()


def test_exact_supports_no_more_than_the_search_and_the_bound_that_it_starts_from():
    assert supported.BY_METHOD["exact"] <= supported.BY_METHOD["search"] & supported.BOUND


@pytest.fixture
def cargo(monkeypatch):
    """A feature that every problem uses, and that nothing lists."""
    monkeypatch.setitem(FEATURES, "cargo", Feature("cargo", lambda _: True))


@pytest.fixture
def feasible_cargo(cargo, monkeypatch):
    monkeypatch.setattr(no_plan, "FEASIBILITY", BASIC | {"cargo"})


@pytest.mark.parametrize(
    ("subject", "call"),
    [
        ("the method 'search'", cr.solve),
        ("site", cr.site),
        ("chargeroute.paper", paper.classes),
        ("check", lambda problem: cr.check(cr.Plan(problem, [["d0", "0", "1", "d0"]]))),
    ],
)
def test_a_new_feature_is_refused(cargo, subject, call):
    with pytest.raises(cr.InputError, match=f"{subject} cannot take cargo: leave that out"):
        call(small())


@pytest.mark.parametrize("method", supported.BY_METHOD)
def test_each_method_refuses_a_new_feature(feasible_cargo, method):
    problem = small(keep_order=method not in METHODS)
    with pytest.raises(cr.InputError, match=f"'{method}' cannot take cargo: leave that out"):
        cr.solve(problem, method=method if method in METHODS else "search")


@pytest.mark.parametrize("extension", sorted(FORMATS.keys() - {".json"}))
def test_each_format_refuses_a_new_feature(cargo, extension, tmp_path):
    with pytest.raises(cr.InputError, match=r"cannot take .*cargo: use another, such as \.json"):
        writing.prepare([tmp_path / f"plan{extension}"], small())


def test_once_the_search_lists_it_there_is_a_plan_but_no_bound(monkeypatch, request):
    assert cr.solve(small()).lower_bound > 0
    request.getfixturevalue("feasible_cargo")
    monkeypatch.setitem(supported.BY_METHOD, "search", BASIC | {"cargo"})
    monkeypatch.setattr("chargeroute.problem.problem.PLAIN", BASIC | {"cargo"})
    monkeypatch.setattr("chargeroute.plan.check.CHECKED", BASIC | {"cargo"})
    plan = cr.solve(small())
    assert (plan.cost, plan.lower_bound, plan.status) == (14, None, "feasible")
    with pytest.raises(cr.InputError, match="cargo: use the method 'search'"):
        cr.solve(small(), method="exact")

from datetime import timedelta

import pytest

import chargeroute as cr
from chargeroute.base import units

FIELD = ([[47.0, 8.0]], [[47.01, 8.0]])
PLANE = ([[3, 4]], [[0, 0]])


@pytest.mark.parametrize(
    ("text", "amount", "kind"),
    [
        ("25min", 1500, "s"),
        (" 1.5 H ", 5400, "s"),
        ("1h30min", 5400, "s"),
        ("2 min 5 s", 125, "s"),
        (timedelta(minutes=2), 120, "s"),
        ("18km", 18_000, "m"),
        ("100ft", 30.48, "m"),
        ("2nmi", 3704, "m"),
        ("36km/h", 10, "m/s"),
        ("10mph", 4.4704, "m/s"),
        ("36 knots", 18.52, "m/s"),
        ("1e3", 1000, None),
        (".5", 0.5, None),
    ],
)
def test_quantities(text, amount, kind):
    assert units.parse(text, "it") == (pytest.approx(amount), kind)


@pytest.mark.parametrize(
    "bad",
    [
        "",
        "min",
        "1,5min",
        "5 5",
        "1km 3s",
        "1h-5min",
        "1:30",
        "3 parsecs",
        "-1",
        "nan",
        "1e999",
        float("nan"),
        float("inf"),
        -1,
        10**400,
        True,
        [1],
        b"1",
    ],
)
def test_what_is_no_quantity(bad):
    with pytest.raises(cr.InputError, match="battery"):
        cr.Problem.from_coordinates(*PLANE, battery=bad)


def test_a_range_and_a_time_meet_through_the_speed():
    problem = cr.Problem.from_latlon(
        *FIELD, battery="18km", speed="12m/s", reserve="20%", service=30, launch="0.12km"
    )
    assert (problem.unit, problem.battery, problem.reserve) == ("s", 1500, 0.2)
    assert (problem.service[0], problem.launch) == (30, 10)


def test_a_range_alone_counts_in_metres():
    problem = cr.Problem.from_latlon(*FIELD, battery="18km", launch="100m")
    plan = cr.Plan(problem, [["d0", "0", "d0"]])
    assert (problem.unit, problem.battery) == ("m", 18_000)
    assert plan.cost == pytest.approx(plan.distance + 100)
    assert "2.32 km" in str(plan)


def test_a_matrix_takes_the_unit_of_its_battery():
    times = [[0, 60], [60, 0]]
    assert cr.Problem.from_matrix(times, [0], battery="5min", service="10s").unit == "s"
    assert cr.Problem.from_matrix(times, [0], battery=300).unit is None
    metres = cr.Problem.from_matrix(times, [0], battery="5min", speed="2m/s")
    assert cr.Plan(metres, [[0, 1, 0]]).travel == 60


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"battery": 25, "speed": 12}, "ambiguous"),
        ({"battery": "25"}, "ambiguous"),
        ({"battery": "25min"}, "speed"),
        ({"battery": "18km", "service": "30s"}, "speed"),
        ({"battery": "18km", "service": [30]}, "speed"),
        ({"battery": "12m/s"}, "a time or a distance"),
        ({"battery": "9km", "reserve": 20}, "20%"),
        ({"battery": "9km", "reserve": "100%"}, "under 100%"),
        ({"battery": "9km", "speed": "5min"}, "a speed"),
        ({"battery": "9km", "speed": 0}, "above zero"),
        ({"battery": "9km", "wind": "5m/s@270"}, "airspeed"),
        ({"battery": "9km", "speed": "5m/s", "wind": "18km/h@33"}, "below the speed"),
        ({"battery": "9km", "speed": 9, "wind": "5m/s"}, "5m/s@270"),
        ({"battery": "9km", "speed": 9, "wind": "5m/s@400"}, "360"),
    ],
)
def test_units_that_do_not_add_up(options, cause):
    with pytest.raises(cr.InputError, match=cause):
        cr.Problem.from_latlon(*FIELD, **options)


def test_units_on_a_plane():
    with pytest.raises(cr.InputError, match="speed"):
        cr.Problem.from_coordinates(*PLANE, battery="25min")
    with pytest.raises(cr.InputError, match="battery needs one"):
        cr.Problem.from_coordinates(*PLANE, battery=25, service="30s")


@pytest.mark.parametrize(
    ("amount", "unit", "text"),
    [
        (4.25, "s", "4.25 s"),
        (59.99, "s", "1 min"),
        (754, "s", "12 min 34 s"),
        (3599.9, "s", "1 h"),
        (27_000, "s", "7 h 30 min"),
        (306_000, "m", "306.0 km"),
        (412.3, "m", "412 m"),
        (1200, None, "1,200"),
        (517.30001, None, "517.3"),
        (0, None, "0"),
    ],
)
def test_amounts_as_people_read_them(amount, unit, text):
    assert units.show(amount, unit) == text

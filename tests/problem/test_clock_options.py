"""Times of day, windows and the ways in which depots charge."""

import math
from datetime import datetime, time, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import chargeroute as cr

HOUR = 3600


def make(**options):
    options = {"battery": "1h", "speed": 1} | options
    return cr.Problem.from_coordinates([(3, 0), (0, 4)], [(0, 0), (9, 0)], **options)


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("8:30", 0.5),
        ("08:30:00", 0.5),
        ("2:15 pm", 6.25),
        ("2:15PM", 6.25),
        ("9 a.m.", 1),
        ("12:30 pm", 4.5),
        ("noon", 4),
        ("24:00", 16),
        ("midnight", 16),
        ("90min", 1.5),
        (1800, 0.5),
        (time(9), 1),
        (timedelta(hours=2), 2),
        ("2026-05-05 08:30", 24.5),
        ("05.05.2026 8:30", 24.5),
        ("5 May 2026 08:30", 24.5),
        ("May 5, 2026, 8:30 AM", 24.5),
        ("2026-05-04T08:30:00+02:00", 0.5),
        ("2026-05-04T08:30Z", 2.5),
        ("2026-05-04T03:30-0500", 2.5),
        (datetime(2026, 5, 4, 7, tzinfo=timezone.utc), 1),
        (np.datetime64("2026-05-04T09:00"), 1),
    ],
)
def test_a_time_is_read_as_people_write_it(written, hours):
    problem = make(begin="2026-05-04T08:00+02:00", latest={"0": written})
    assert problem.latest.tolist() == [hours * HOUR, math.inf]


@pytest.mark.parametrize(
    ("begin", "window", "hours"),
    [
        ("22:00", ("23:30", "1:00"), (1.5, 3)),
        ("22:00", ("0:30", "2:00"), (2.5, 4)),
        ("22:00", (None, "12:30 am"), (0, 2.5)),
        ("8:00", ("22:00", "2:00"), (14, 18)),
        ("1:00", ("23:00", "2:00"), (0, 1)),
        ("9:00", ("8:30", "10:00"), (0, 1)),
        ("21:00", ("8:00", "22:00"), (0, 1)),
        ("8:00", ("9:00", "24:00"), (1, 16)),
        ("8:00", ("0:00", "24:00"), (0, 16)),
        ("0:00", ("0:00", "24:00"), (0, 24)),
        ("0:00", (None, "24:00"), (0, 24)),
        ("8:00", ("8:00", "8:00"), (0, 0)),
        ("18:00", ("5:00", "9:00"), (11, 15)),
    ],
)
def test_a_window_may_cross_midnight(begin, window, hours):
    problem = make(begin=begin, earliest=window[0], latest=window[1])
    assert (problem.earliest[0] / HOUR, problem.latest[0] / HOUR) == hours


def test_summer_time_is_counted():
    zone = pytest.importorskip("zoneinfo").ZoneInfo("Europe/Zurich")
    problem = make(begin=datetime(2026, 3, 29, 1, tzinfo=zone), latest="4:00")
    assert (problem.latest[0], problem.show_clock(2 * HOUR)) == (2 * HOUR, "04:00")


def test_a_missing_date_in_a_frame_is_no_window():
    due = pd.Series(pd.to_datetime([None, "2026-05-04 09:00"]))
    for given in (due, due.to_numpy(), [math.nan, HOUR]):
        assert make(begin="2026-05-04 8:00", latest=given).latest.tolist() == [math.inf, HOUR]


def test_the_clock_is_shown_as_a_time_of_day():
    problem = make(begin="22:00")
    shown = [problem.show_clock(second) for second in (0, 75, 3 * HOUR)]
    assert shown == ["22:00", "22:01:15", "01:00 (+1 day)"]
    assert make().show_clock(75) == "1 min 15 s"


def test_windows_count_from_a_changed_begin_with_a_warning():
    with pytest.warns(cr.ChargerouteWarning, match="windows move with begin"):
        assert make(begin="8:00", latest="9:00").replace(begin="8:30").latest[0] == HOUR


def test_a_curve_for_one_depot_wins_over_a_rate_for_all():
    problem = make(recharge_rate=2, charge_curve={"d1": "0%:0s, 80%:30min, 100%:1h"})
    assert problem.charge_curve == (None, ((0.8, 1800), (1, 3600)))
    assert problem.recharge_rate.tolist() == [2, 0]
    assert problem.replace(recharge_rate=3).charge_curve == (None, None)
    assert not problem.replace(charge_curve=[(0.5, 10), (1, "1min")]).recharge_rate.any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"latest": "8:30"}, "give begin too"),
        ({"begin": "8"}, "begin must be a time such as"),
        ({"begin": "2026-05-04"}, "date with no time"),
        ({"begin": "8:00", "battery": 50, "speed": None}, "needs times in seconds"),
        ({"begin": "8:00", "latest": "25:00"}, "is not a time"),
        ({"begin": "8:00", "latest": "13:00 pm"}, "is not a time"),
        ({"begin": "8:00", "latest": "08:30-10:00"}, "window"),
        ({"begin": "8:00+02:00", "latest": "08:30-10:00"}, "window"),
        ({"begin": "8:00", "latest": "04/05/2026 9:00"}, "day first or month first"),
        ({"begin": "8:00", "latest": "2026-05-04T09:00"}, "has a date, so begin needs one"),
        ({"begin": "2026-05-04T08:00", "latest": "2026-05-04T09:00Z"}, "time zone"),
        ({"begin": "9:00", "latest": "8:30"}, "before begin"),
        ({"begin": "8:00", "earliest": "10:00", "latest": "9:00"}, "before its earliest"),
        ({"begin": "8:00", "earliest": "11:00", "latest": "2:00"}, "before its earliest"),
        ({"earliest": "20min", "latest": "10min"}, "10 min, before its earliest at 20 min"),
        ({"begin": "8:00", "shift": "16:00"}, "is a length of time"),
        ({"shift": 0}, "above zero"),
        ({"plugs": 0}, "at least 1"),
        ({"charge_to": "20%", "reserve": "20%"}, "nothing above the reserve"),
        ({"charge_curve": "80%:30min,100%:20min"}, "must rise"),
        ({"charge_curve": "80%:30min,60%:40min"}, "must rise"),
        ({"charge_curve": "80%:30min"}, "ends at 80%"),
        ({"charge_curve": "80%"}, "levels with their times"),
        ({"charge_curve": [(n / 17, n) for n in range(1, 18)]}, "limit of 16"),
        ({"charge_curve": "100%:1h", "recharge_rate": 1}, "both"),
    ],
)
def test_what_cannot_be_read_right_is_refused_by_cause(options, cause):
    with pytest.raises(cr.InputError, match=cause):
        make(**options)

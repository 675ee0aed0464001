"""Columns that state loads, needs, values and the clock."""

import datetime
import json
import math
import warnings

import pytest

import chargeroute as cr
from chargeroute.plan.problem_record import version_of

INF = math.inf


@pytest.fixture
def read(tmp_path):
    """From a depot's cells and two tasks'. Also gives the warnings."""

    def read(titles, depot, first, second, mark=",", **options):
        rows = [f"id,x,y,kind,{titles}", f"d,0,0,depot,{depot}"]
        rows += [f"a,500,0,task,{first}", f"b,0,700,task,{second}"]
        text = "\n".join(row.replace(",", mark, 4) for row in rows)
        (path := tmp_path / "t.csv").write_text(text, "utf-8")
        return read_file(path, **options)

    return read


def read_file(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = cr.read(path, **{"battery": "1h", "speed": 2} | options)
    return problem, [str(one.message) for one in caught]


@pytest.mark.parametrize(
    ("title", "cells", "flag"),
    [
        ("load", ("", "2", "3"), "--capacity"),
        ("Demand (kg)", ("", "heavy", "-3"), "--capacity"),
        ("refills", ("no", "", ""), "--capacity"),
        ("refill time", ("2min", "", ""), "--capacity"),
        ("needs", ("", "zoom", ""), "has="),
        ("deadline", ("", "100", "200"), "--columns latest=deadline"),
        ("latest (min)", ("", "10", "20"), "--columns 'latest=latest (min)'"),
        ("latest", ("", "8:30", ""), "--begin"),
        ("latest", ("", "soon", "100"), "line 3: latest: 'soon'"),
        ("recharges", ("0", "", ""), "--columns recharges=recharges"),
        ("plugs", ("CCS", "", ""), "--columns plugs="),
        ("oneway", ("", "yes", ""), "--lines"),
        ("priority", ("", "1", "2"), "--objective value"),
    ],
)
def test_a_table_that_planned_before_gives_the_same_problem(read, title, cells, flag):
    problem, said = read(title, *cells)
    assert version_of(problem) == 1 and problem.is_plain
    assert len(said) == 1 and f"will not obey {title!r}" in said[0] and flag in said[0]
    assert read(title, *cells, columns={title: ""})[1] == []


def test_plain_titles_of_the_clock_are_heeded_unasked(read):
    cells = ("Earliest,latest,plugs,charge_curve", ',,2,"80%:30min,100%:1h"', "60,2h,,", ",,,")
    problem, said = read(*cells)
    assert (problem.earliest.tolist(), problem.latest.tolist()) == ([60, 0], [7200, INF])
    assert (problem.plugs.tolist(), problem.charge_curve) == ([2], (((0.8, 1800), (1, 3600)),))
    assert said == [] and problem.heeded_columns == tuple(cells[0].split(","))
    assert read(*cells, columns="latest=")[0].latest.tolist() == [INF, INF]
    assert read("recharges", "No", "", "")[0].recharges.tolist() == [False]


def test_a_unit_that_the_problem_cannot_take_does_not_stop_it(read):
    problem, said = read("latest", "", "10min", "", battery=9000, speed=None)
    assert problem.is_plain and "the battery needs one too" in said[0]


def test_loads_take_the_unit_of_the_cell_or_the_title(read):
    problem, said = read("weight (g)", "", "1500", "2 kg", capacity="9kg")
    assert (problem.load.tolist(), problem.load_unit, said) == ([1.5, 2], "kg", [])
    assert read("load", "", "1,5", "2", mark=";", capacity=9)[0].load.tolist() == [1.5, 2]
    assert read("load", "", "4", "", capacity=9, load=1)[0].load.tolist() == [4, 1]
    assert "taken to need none" in read("load", "", "4", "NaN", capacity=9)[1][0]
    assert read("load", "", "4", "5")[0].replace(capacity=9).load.tolist() == [4, 5]
    assert read("kilos", "", "4", "5", capacity=9, columns="load=kilos")[0].load.tolist() == [4, 5]


@pytest.mark.parametrize(
    ("title", "cells", "options", "cause"),
    [
        ("load", ("", "2", "-3"), {"capacity": 5}, "line 4: load must be from 0"),
        ("load", ("", "2L", "3kg"), {"capacity": 5}, "both litres and kilograms"),
        ("load (kg)", ("", "2", "3"), {"capacity": "5L"}, "in kilograms"),
        ("weight,quantity", (",", "2,1", "3,1"), {"capacity": 5}, "choose one"),
        ("due", ("", "8:30", ""), {"columns": "latest=due"}, "give begin too"),
        ("latest", ("", "0.375", "0.5"), {"begin": "8:00"}, "as a spreadsheet counts days"),
        ("latest", ("", "4/5/2026 9:00", ""), {"begin": "8:00"}, "day first"),
        ("earliest,latest", (",", "200,100", ","), {}, "before its earliest"),
        ("slot", ("", "1-3 pm", ""), {"begin": "8:00", "columns": "window=slot"}, "at both"),
        ("load", ("", "2", "3"), {"columns": "latest=due"}, "no column 'due'"),
    ],
)
def test_a_column_that_was_asked_for_must_parse(read, title, cells, options, cause):
    with pytest.raises(cr.InputError, match=cause):
        read(title, *cells, **options)


@pytest.mark.parametrize(
    "cell", ["8:30-14:00", "08:30 - 14:00", "8:30 am to 2 pm", "8:30\u201314:00", "30min-6h"]
)
def test_one_column_may_hold_both_ends(read, cell):
    problem, said = read("Time window", "", cell, "", begin="8:00")
    assert (problem.earliest.tolist(), problem.latest.tolist()) == ([1800, 0], [21600, INF])
    assert said == []


def test_bare_numbers_beside_a_time_of_day_are_warned_of(read):
    assert "taken as seconds from begin" in read("latest", "", "930", "17", begin="8:00")[1][0]


def test_values_are_warned_of_under_another_objective(read):
    problem, said = read("prize", "", "3", "5")
    assert (problem.value.tolist(), said) == ([3, 5], [])
    with pytest.warns(cr.ChargerouteWarning, match="--objective value"):
        assert json.loads(cr.solve(problem, iterations=0).to_json())["version"] == 1


def test_a_depot_has_no_window(read):
    assert "--shift" in read("latest", "900", "100", "")[1][0]


def test_a_charger_may_be_given_by_its_power(read):
    robot = {"battery": "77Wh", "power": "90W"}
    assert read("recharge_rate", "200 W", "", "", **robot)[0].recharge_rate.tolist() == [18]
    problem, _ = read("charger (kW)", "0.4", "", "", columns="recharge_rate=5", **robot)
    assert problem.recharge_rate.tolist() == [9]


def test_a_workbook_has_times_of_day(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["id", "x", "y", "kind", "earliest", "latest"])
    book.active.append(["d", 0, 0, "depot"])
    book.active.append(["a", 500, 0, "task", datetime.time(9), datetime.datetime(2026, 5, 5, 8)])
    book.save(tmp_path / "t.xlsx")
    problem, said = read_file(tmp_path / "t.xlsx", begin="2026-05-04 08:00")
    assert (problem.earliest[0], problem.latest[0], said) == (3600, 86400, [])


def test_properties_and_a_file_of_depots_state_rules_too(tmp_path):
    def collection(name, at, **properties):
        point = {"type": "Point", "coordinates": at}
        feature = {"type": "Feature", "geometry": point, "properties": properties}
        (tmp_path / name).write_text(
            json.dumps({"type": "FeatureCollection", "features": [feature]})
        )
        return tmp_path / name

    tasks = collection("t.json", [8.5, 47.4], needs=["zoom", "IR"], load=1.125, value=7, latest=90)
    docks = collection("d.json", [8.501, 47.4], plugs=2, refills=False, charge_curve=[[1, 60]])
    problem, said = read_file(tasks, depots=docks, has="zoom", capacity=5)
    assert (problem.needs, said) == (({"zoom", "ir"},), [])
    assert (problem.load[0], problem.value[0], problem.latest[0]) == (1.125, 7, 90)
    assert (problem.plugs[0], problem.refills[0], problem.charge_curve) == (2, False, (((1, 60),),))


def test_a_line_is_one_way_only_with_lines(tmp_path):
    text = 'id,wkt,oneway\na,"LINESTRING (0 0, 90 0)",yes\nb,"LINESTRING (0 9, 90 9)",{}\n'
    (path := tmp_path / "t.csv").write_text(text.format("no"))
    passes = read_file(path, depot="0,20", lines=True, crs="none")[0].passes
    assert dict(zip(passes.feature, passes.oneway, strict=True)) == {"a": True, "b": False}
    path.write_text(text.format("-1"))
    with pytest.raises(cr.InputError, match="line 3: oneway must be yes or no"):
        read_file(path, depot="0,20", lines=True, crs="none")


def test_a_placemark_states_rules_in_its_data(tmp_path):
    data = '<ExtendedData><Data name="latest"><value>9:00</value></Data></ExtendedData>'
    point = "<Point><coordinates>8.5,47.4</coordinates></Point>"
    (tmp_path / "t.kml").write_text(f"<kml><Placemark>{data}{point}</Placemark></kml>")
    assert read_file(tmp_path / "t.kml", depot="47.4,8.501", begin="8:00")[0].latest[0] == 3600


def test_an_energy_matrix_is_matched_to_the_times_by_id(tmp_path):
    (tmp_path / "t.csv").write_text("id,kind\nd,depot\na,task\n")
    (tmp_path / "times.csv").write_text(",d,a\nd,0,60\na,70,0\n")
    (tmp_path / "wh.csv").write_text(",a,d\na,0,3\nd,5,0\n")
    files = {"matrix": tmp_path / "times.csv", "energy_matrix": tmp_path / "wh.csv"}
    problem = cr.read(tmp_path / "t.csv", battery="9Wh", **files)
    assert (problem.ids, problem.energy_matrix.tolist()) == (("a", "d"), [[0, 3], [5, 0]])

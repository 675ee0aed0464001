"""TSPLIB and hotel-selection files."""

import csv
import gzip
import itertools

import numpy as np
import pytest
from input_files import HOTELS, TSP, refusal, save

import chargeroute as cr


def times(problem):
    """By node number, whatever the order of the places."""
    places = [problem.place_of[one] for one in sorted(problem.ids, key=int)]
    origins, destinations = np.array(list(itertools.product(places, places))).T
    return problem.ground.legs(origins, destinations).reshape(len(places), -1)


def two_nodes(rule, first, second):
    return f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {rule}\nNODE_COORD_SECTION\n1 {first}\n2 {second}\n"


@pytest.mark.parametrize(
    ("rule", "first", "second", "expected"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # 2.5 rounds up.
        ("EUC_2D", "0 0", "1 1", 1),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_2D", "0 0", "3 -4.4", 7),
        ("MAN_3D", "0 0 0", "1 2 3", 6),
        ("MAX_2D", "0 0", "3 -4", 4),
        ("MAX_3D", "0 0 0", "3 4 9", 9),
        ("ATT", "0 0", "30 40", 16),  # The square root of 250, rounded up.
        ("GEO", "0 0", "0 0.30", 56),  # Thirty minutes of the equator are 55.66 km.
        ("GEO", "0 -0.30", "0 0.30", 112),
    ],
)
def test_distance_rules(tmp_path, rule, first, second, expected):
    path = save(tmp_path, "two.tsp", two_nodes(rule, first, second))
    assert times(cr.read(path, depots="1", battery=999))[0, 1] == expected


LAYOUTS = {
    "FULL_MATRIX": "9999 1 2 3 1 9999 4 5 2 4 9999 6 3 5 6 9999",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}


def explicit(layout, weights, count=4):
    return (
        f"DIMENSION: {count}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout} \n"
        f"EDGE_WEIGHT_SECTION\n{weights}\nEOF"
    )


@pytest.mark.parametrize("layout", LAYOUTS)
def test_matrix_layouts(tmp_path, layout):
    path = save(tmp_path, "m.tsp", explicit(layout, LAYOUTS[layout].replace("2 ", "2\n")))
    expected = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert times(cr.read(path, depots=[2], battery=99)).tolist() == expected


def test_one_way_times_run_from_row_to_column(tmp_path):
    path = save(tmp_path, "m.atsp", explicit("FULL_MATRIX", "0 1\n7 0", 2))
    assert times(cr.read(path, depots="1", battery=9)).tolist() == [[0, 1], [7, 0]]


def test_depots_by_id_replace_those_of_the_file(tmp_path):
    path = save(tmp_path, "four.vrp.gz", gzip.compress(TSP.encode()))
    assert cr.read(path, battery=30).depots == ("1",)
    problem = cr.read(path, depots="4, 2", battery=30)
    assert (problem.tasks, problem.depots) == (("1", "3"), ("4", "2"))


@pytest.mark.parametrize(
    ("rounding", "expected"), [(None, 1), ("none", 2**0.5), ("up", 2), ("tenths", 1.4)]
)
def test_rounding_overrides_the_files_rule(tmp_path, rounding, expected):
    problem = cr.read(save(tmp_path, "no-extension", TSP), battery=30, rounding=rounding)
    assert times(problem)[0, 2] == expected


def test_service_times_are_read_and_time_windows_warned_of(tmp_path):
    more = "SERVICE_TIME_SECTION\n1 0\n2 5\n3 6\n4 7\nTIME_WINDOW_SECTION\n1 0 9\nDEPOT_SECTION"
    with pytest.warns(cr.ChargerouteWarning, match="TIME_WINDOW_SECTION"):
        problem = cr.read(save(tmp_path, "a.vrp", TSP.replace("DEPOT_SECTION", more)), battery=50)
    assert problem.service.tolist() == [5, 6, 7]


def test_a_hotel_file_brings_depots_battery_start_and_service(tmp_path):
    path = save(tmp_path, "case.txt", HOTELS)
    problem = cr.read(path)
    assert (problem.tasks, problem.depots, problem.battery) == (("5", "9"), ("0", "1"), 50)
    assert (problem.robots[0].start, problem.service.tolist()) == ("0", [2, 3])
    changed = cr.read(path, battery=60, depots="1")
    assert (changed.battery, changed.robots[0].start) == (60, None)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TSP.replace("3 1 1", "3 nan 1"), "line 8: 'nan' is not a finite number"),
        (TSP.replace("3 1 1", "2 1 1"), "line 8: id '2' is repeated from line 7"),
        (TSP.replace("3 1 1", "3 1"), "line 8: expected a node's number and 2 values"),
        (TSP.replace("2 3 4\n3 1 1", "2 3\n5 3 1 1"), "line 7: expected a node's number"),
        (TSP[: TSP.index("4 10")], "line 8: the section has 3 nodes, but DIMENSION is 4"),
        (TSP[: TSP.index("NODE")], "has no NODE_COORD_SECTION"),
        (TSP.replace("\n1\n-1", "\n7\n-1"), "line 11: depot '7' is not one of the nodes"),
        (TSP.replace("EUC_2D", "XRAY1"), "line 4: EDGE_WEIGHT_TYPE 'XRAY1'"),
        (TSP.replace(": 4", ": -4"), "line 3: DIMENSION must be"),
        (TSP.replace("CVRP", "TOUR"), "line 2: TYPE TOUR is not read"),
        (TSP[: TSP.index("DEPOT")], "there are no depots"),
        (explicit("UPPER_ROW", "1 2 3\n4 5"), "only 5 of 6 weights"),
        (explicit("UPPER_ROW", "1 2 3\n4 5 6 7"), "more than the 6 weights"),
        (explicit("UPPER_ROW", "1 2 3\n4 x 6"), "line 6: 'x' is not"),
        (explicit("UPPER_ROW", "1 2 3\n4 -5 6"), "from node 2 to node 4 is negative"),
        (HOTELS[: HOTELS.index("9 7")], "2 hotels and 2 tasks, but 3 lines follow"),
        (HOTELS.replace("7 1 3", "7 1"), "line 5: expected `id x y service`"),
        (HOTELS.replace("7 1 3", "7 1 -3"), "line 5: the service time -3 is negative"),
        (HOTELS.replace("9 7", "5 7"), "line 5: id '5' is repeated from line 4"),
        ("", "has no positions"),
    ],
)
def test_bad_files_are_refused_by_line_and_cause(tmp_path, text, words):
    message = refusal(save(tmp_path, "bad.txt", text))
    assert "bad.txt" in message
    assert words in message


def test_the_shortest_tour_of_gr17_is_the_published_one(shared):
    """By Held and Karp's recursion, so that only the distances are on trial."""
    table = times(cr.read(shared / "data/tsplib/gr17.tsp", depots="1", battery=1e9))
    count = len(table) - 1
    sets, nodes = np.arange(1 << count), np.arange(count)
    sizes = (sets[:, None] >> nodes & 1).sum(axis=1)
    best = np.full((len(sets), count), np.inf)
    best[1 << nodes, nodes] = table[count, :count]
    for size, last in itertools.product(range(1, count), nodes):
        before = sets[(sizes == size) & (sets >> last & 1 == 0)]
        best[before | 1 << last, last] = (best[before] + table[:count, last]).min(axis=1)
    assert (best[-1] + table[:count, count]).min() == 2085


def test_every_hotel_case_is_read(shared):
    with open(shared / "data/cases.csv", newline="") as cases:
        paths = {
            shared / "data" / row["file"] for row in csv.DictReader(cases) if not row["depots"]
        }
    assert paths
    for path in paths:
        problem = cr.read(path)
        found = [len(problem.depots), len(problem.tasks), problem.battery]
        assert found == [float(word) for word in path.read_text().split()[:3]]

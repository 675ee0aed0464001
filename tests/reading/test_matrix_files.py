import json

import numpy as np
import pytest
from ground_files import NAMED, OSRM, STOPS, TIMES, npy

import chargeroute as cr
from chargeroute.base.input.file import File
from chargeroute.reading import maps


@pytest.fixture
def read(tmp_path):
    def read(content):
        text = json.dumps(content) if isinstance(content, dict) else content
        (tmp_path / "times").write_bytes(text.encode() if isinstance(text, str) else text)
        return maps.read_matrix(File(tmp_path / "times"))

    return read


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("0,1.5,2\n3,0,\n5,6,0\n", None),
        (",1.5,2\n3,,inf\n5,6,\n", None),
        ("# seconds\n0 1.5e0  2\n3 0 inf\n5 6 9999\n", None),
        (NAMED, "abc"),
        (NAMED.replace("a,b,c", "A,B,C"), "abc"),
        (NAMED.encode("utf-16"), "abc"),
        ("Fahrzeiten;;;\n\nvon;a;b;c;\na;-;1,5;2;\nb;3;-;n/a;\nc;5;6;-;\n", "abc"),
        ("id\tc\ta\tb\na\t2\t0\t1.5\nb\t\t3\t0\nc\t0\t5\t6\n", "abc"),
        ("a,b,c\n0,1.5,2\n3,0,\n5,6,0\n", "abc"),
        ("a,0,1.5,2\nb,3,0,\nc,5,6,0\n", "abc"),
        ('"a" "b" "c"\n"a" 0 1.5 2\n"b" 3 0 NA\n"c" 5 6 0\n', "abc"),
        (",7,8,9\n7,0,1.5,2\n8,3,0,\n9,5,6,0\n", "789"),
        ("0,1,2\n0,1.5,2\n3,0,\n5,6,0\n", "012"),
        (json.dumps(OSRM["durations"], indent=1), None),
        (npy(np.array(TIMES, ">f4", order="F")), None),
    ],
)
def test_each_form_gives_the_same_times(read, content, ids):
    table = read(content)
    assert (table.times.tolist(), table.ids) == (TIMES, ids and tuple(ids))


def test_an_osrm_reply_has_seconds_and_positions(read):
    table = read(OSRM)
    assert (table.times.tolist(), table.positions[1].tolist(), table.unit) == (
        TIMES,
        [47, 8.1],
        "s",
    )
    bare = read({"code": "Ok", "distances": OSRM["durations"]})
    assert (bare.positions, bare.unit) == (None, "m")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (OSRM | {"fallback_speed_cells": [[0, 1]]}, "straight-line estimates"),
        (OSRM | {"sources": [STOPS[0] | {"distance": 900}, *STOPS[1:]]}, r"200 m.*: row 1"),
        (npy([[0, np.nan], [1, 0]]), "NaN, and taken as missing legs.*row 1, column 2"),
    ],
)
def test_warnings(read, content, message):
    with pytest.warns(UserWarning, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"code": "TooBig", "message": "Too many"}, "error reply from OSRM .'TooBig'"),
        (OSRM | {"durations": [[0, 1, 2]]}, "row 1: has 3 entries, but a square needs 1"),
        (OSRM | {"sources": STOPS[::-1]}, "all to all"),
        ("0,1,2\n3,0,4\n", "must be square"),
        ("0,1,2\n3,0\n5,6,0\n", "line 2: has 2 entries"),
        ("0,1,2\n3,0,soon\n5,6,0\n", "line 2: 'soon' is not a finite number"),
        ("0,-1\n1,0\n", "row 1, column 2: -1 is not a travel time"),
        (",1,2\n1,,3\n2,3,\n", "may be ids or times"),
        (NAMED.replace("\nc", "\nd"), "the row 'd' has no column"),
        ("0,1,#REF!\n1,0,4\n#REF!,4,0\n", "line 1: '#REF!' is not a finite number"),
        ("0,1\n" * 10_002, "limit of 10,000"),
        (npy(np.zeros(3)), "must be square"),
        (npy(np.zeros((3, 3)))[:-1], "cut off"),
        (npy(np.zeros((3, 3))).replace(b"(3, 3), }        ", b"(99999, 99999), }"), "limit of"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_matrices(read, content, message):
    with pytest.raises(cr.InputError, match=message):
        read(content)


def test_a_pickle_is_never_loaded(read, tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "loaded").touch, ()

    with pytest.raises(cr.InputError, match="pickled objects"):
        read(npy(np.array([[Marker()]])))
    assert not (tmp_path / "loaded").exists()


def test_real_osrm_replies(shared):
    folder = shared / "real" / "osrm_table"
    table = maps.read_matrix(File(folder / "table_response_full.json"))
    assert (table.times.shape, table.times[0, 1], table.times[1, 0]) == ((3, 3), 39, 39.5)
    assert table.positions[0].tolist() == [40.714703, -73.990195]
    with pytest.raises(cr.InputError, match="InvalidQuery"):
        maps.read_matrix(File(folder / "invalid_query_response.json"))
